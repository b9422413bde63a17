//! `musaic automaton word` beside Spot's `ltl2tgba -B`, and under its `ltlcross`.

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use crate::support::{Scratch, Table, measure, musaic, peer};

const LIMIT: Duration = Duration::from_secs(3600);

/// Each with the command of Spot that prints it.
const SETS: [(&str, &str); 4] = [
    (
        "published patterns",
        "genltl --dac-patterns --eh-patterns --sb-patterns --p-patterns --hkrss-patterns --pos --neg",
    ),
    (
        "scalable families",
        "genltl --and-f=1..6 --and-fg=1..6 --and-gf=1..6 --ccj-alpha=1..5 --ccj-beta=1..5 \
         --ccj-beta-prime=1..5 --gh-q=1..4 --gh-r=1..3 --go-theta=1..6 --or-fg=1..6 --or-g=1..6 \
         --or-gf=1..6 --r-left=1..5 --r-right=1..5 --u-left=1..5 --u-right=1..5 --tv-f1=1..5 \
         --tv-f2=1..5 --tv-g1=1..5 --tv-g2=1..5 --tv-uu=1..4 --pos --neg",
    ),
    ("random, size 15", "randltl -n 1000 --seed 1 --tree-size 15 4"),
    ("random, size 30", "randltl -n 500 --seed 2 --tree-size 30 4"),
];

/// What a command of Spot prints.
fn spot(line: &str, more: &[&std::ffi::OsStr]) -> String {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().expect("a program"));
    command.env("SPOT_TMPDIR", std::env::temp_dir());
    let run = measure(command.args(words).args(more), LIMIT);
    assert_eq!(run.status, Some(0), "{command:?}");
    run.stdout
}

fn is_present() -> bool {
    let found = peer("ltl2tgba").is_some();
    if !found {
        println!("Skipped: Spot is not on PATH.");
    }
    found
}

pub fn sizes(scratch: &Scratch) {
    if !is_present() {
        return;
    }
    let table = Table::new(&["formulas", "count", "states", "Spot's", "ratio", "slowest s"]);
    for (name, generator) in SETS {
        let formulas = spot(generator, &["-p".as_ref()]);
        let all = scratch.file("all.ltl", |out| out.write_all(formulas.as_bytes()));
        let theirs = spot("ltl2tgba -B --stats=%s -F", &[all.as_os_str()]);
        let theirs: u64 = theirs.lines().map(|it| it.parse::<u64>().expect("a number")).sum();
        let (mut ours, mut slowest) = (0, 0f64);
        for formula in formulas.lines() {
            let file = scratch.file("one.ltl", |out| out.write_all(formula.as_bytes()));
            let run = measure(musaic().args(["automaton", "word"]).arg(file), LIMIT);
            let states = run.stdout.lines().find_map(|it| it.strip_prefix("States: "));
            ours += states.expect(formula).parse::<u64>().expect("a number");
            slowest = slowest.max(run.cpu);
        }
        let [ratio, slowest] = [ours as f64 / theirs as f64, slowest].map(Table::figure);
        table.row(&[&name, &formulas.lines().count(), &ours, &theirs, &ratio, &slowest]);
    }
    println!("\nTargets: a ratio of at most 1.25, and under 0.1 s for each published pattern.");
}

pub fn cross(scratch: &Scratch) {
    if !is_present() {
        return;
    }
    let ours =
        format!("'{}' automaton word --input-format ltl %F >%O", env!("CARGO_BIN_EXE_musaic"));
    for (name, generator) in SETS {
        let formulas = spot(generator, &[]);
        let all = scratch.file("all.ltl", |out| out.write_all(formulas.as_bytes()));
        let more = [all.as_os_str(), ours.as_ref(), "ltl2tgba".as_ref()];
        spot("ltlcross --quiet --no-complement --states=30 --stop-on-error -F", &more);
        println!("No error in {} formulas and their negations: {name}.", formulas.lines().count());
    }
}
