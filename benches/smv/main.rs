//! `musaic check` with no flags on the corpus's SMV models, beside NuSMV at its best; and the rate at
//! which the explicit engine lists states.

#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use support::{
    Measurement, Scratch, Table, best_of, geometric_mean, measure, musaic, section, tsv,
};

const CPU_SECONDS: f64 = 20.0;
/// A model is small if NuSMV takes no longer than this with its defaults.
const INSTANT: f64 = 0.03;
const MEGABYTES: &str = "4096";
/// Runs are ended by the clock, and compared by their CPU time.
const LIMIT: Duration = Duration::from_secs(40);
/// NuSMV's settings, each with the column of its recorded time.
const SETTINGS: [(&str, &[&str]); 4] = [
    ("default_s", &[]),
    ("tuned_s", &["-dynamic", "-coi", "-df"]),
    ("dynamic_s", &["-dynamic", "-coi"]),
    ("ord_s", &["-i"]),
];

fn main() {
    match (section("SMV models"), support::corpus()) {
        (true, Some(corpus)) => models(&corpus.join("smv")),
        (true, None) => println!("Left out: MUSAIC_CORPUS is not set."),
        (false, _) => {}
    }
    if section("Listing states") {
        listing();
    }
}

/// A letter for each specification with a verdict, as in the tables, if the run has answered all.
fn verdicts(run: &Measurement) -> Option<String> {
    matches!(run.status, Some(0 | 1) if run.cpu <= CPU_SECONDS).then(|| {
        // Each line is read as text, since the output may be cut within a long trace.
        let answers = run.stdout.lines().filter(|line| !line.contains(r#""kind":"compute""#));
        let answers = answers.filter(|line| line.starts_with(r#"{"property""#));
        // The first answer is the verdict. Those of initial states follow it.
        let holds =
            |line: &str| line.split(r#""answer":"#).nth(1).is_some_and(|it| it.starts_with("true"));
        let letter = |line: &str| if holds(line) { 'T' } else { 'F' };
        answers.map(letter).collect()
    })
}

/// The CPU time of NuSMV in the setting that was recorded as its best.
fn time_peer(peer: &Path, model: &Path, is_best: impl Fn(&str) -> bool) -> Option<f64> {
    let (_, flags) = SETTINGS.iter().find(|(column, _)| is_best(column))?;
    let mut command = Command::new(peer);
    command
        .arg("-dcx")
        .args(*flags)
        .args(flags.contains(&"-i").then(|| model.with_extension("ord")));
    let run = measure(command.arg(model), 5 * LIMIT);
    (run.status == Some(0)).then_some(run.cpu)
}

fn models(corpus: &Path) {
    let peer = support::peer("NuSMV");
    match peer {
        Some(_) => println!("NuSMV runs here, in the setting that was recorded as its best.\n"),
        None => println!("NuSMV is not on PATH, so its times are the recorded ones.\n"),
    }
    let table = Table::new(&["model", "verdicts", "CPU s", "MB", "NuSMV s", "times faster"]);
    // The rows that NuSMV finishes and those that it does not, and how many of each are answered.
    let (mut rows, mut answered, mut ratios) = ([0, 0], [0, 0], Vec::new());
    // The most time and memory among the rows that NuSMV finishes at once.
    let mut small = (0f64, 0f64);
    for row in ["examples.tsv", "families.tsv"].iter().flat_map(|it| tsv::read(&corpus.join(it))) {
        let (name, path) = (row["model"].trim_end_matches(".smv"), corpus.join(&row["model"]));
        let mut command = musaic();
        command.args(["check", "--json", "--memory", MEGABYTES]).arg(&path);
        let mut run = measure(&mut command, LIMIT);
        if run.status == Some(2) && row["verdicts"].is_empty() {
            // It has no specification, so its states are counted.
            command = musaic();
            command.args(["model", "info", "--json"]).arg(&path);
            run = measure(&mut command, LIMIT);
        }
        if run.cpu < 0.5 {
            run = best_of(3, &mut command, LIMIT);
        }
        assert!(matches!(run.status, None | Some(0 | 1 | 3)), "{name}: status {:?}", run.status);
        let found = verdicts(&run);
        if let Some(found) = found.as_ref().filter(|_| !row["verdicts"].contains('?')) {
            assert_eq!(*found, row["verdicts"], "{name} is wrong");
        }

        let recorded = row["best_s"].parse::<f64>().ok();
        let is_best = |column: &str| row.get(column) == Some(&row["best_s"]);
        let seconds = recorded.map(|recorded| {
            let timed = |peer: &PathBuf| time_peer(peer, &path, is_best).expect("NuSMV finishes");
            peer.as_ref().map_or(recorded, timed)
        });
        let ratio = seconds.filter(|_| found.is_some()).map(|seconds| seconds / run.cpu);
        let [theirs, faster] = [(seconds, ">20"), (ratio, "")]
            .map(|(value, none)| value.map_or(none.into(), Table::figure));
        let (letters, cpu) = (found.as_deref().unwrap_or("none"), Table::figure(run.cpu));
        table.row(&[&name, &letters, &cpu, &run.megabytes.round(), &theirs, &faster]);

        if row["default_s"].parse().is_ok_and(|seconds: f64| seconds <= INSTANT) {
            small = (small.0.max(run.cpu), small.1.max(run.megabytes));
        }
        rows[usize::from(recorded.is_none())] += 1;
        answered[usize::from(recorded.is_none())] += usize::from(found.is_some());
        ratios.extend(seconds.filter(|_| recorded >= Some(0.5)).map(|seconds| seconds / run.cpu));
    }
    println!("\nOf the {} rows that NuSMV finishes in some setting: {}.", rows[0], answered[0]);
    println!("Of the {} that it finishes in none: {}.", rows[1], answered[1]);
    let (seconds, megabytes) = (Table::figure(small.0), small.1.round());
    println!(
        "On the rows that it finishes within {INSTANT} s: at most {seconds} s and {megabytes} MB."
    );
    println!(
        "On the {} rows recorded at half a second or more: {} times as fast in the geometric mean, {} at least.",
        ratios.len(),
        Table::figure(geometric_mean(&ratios)),
        Table::figure(ratios.iter().copied().fold(f64::INFINITY, f64::min)),
    );
}

/// Decimal counters that take turns, so each state has a step for each of them.
fn listing() {
    let (scratch, table) = (
        Scratch::new(),
        Table::new(&["states", "steps", "CPU s", "states a second", "bytes a state"]),
    );
    for digits in [6, 7] {
        let model = scratch.file("counters.smv", |out| {
            writeln!(out, "MODULE digit(moves) VAR n : 0..9;")?;
            writeln!(out, "ASSIGN init(n) := 0; next(n) := moves ? (n + 1) mod 10 : n;")?;
            writeln!(out, "MODULE main IVAR turn : 1..{digits}; VAR")?;
            (1..=digits).try_for_each(|it| writeln!(out, "d{it} : digit(turn = {it});"))?;
            writeln!(out, "INVARSPEC d1.n + d2.n < 19")
        });
        let mut command = musaic();
        let run = measure(
            command.args(["check", "--json", "--engine", "explicit"]).arg(model),
            10 * LIMIT,
        );
        let answer: Value = serde_json::from_str(&run.stdout).expect("an answer");
        assert_eq!(answer["answer"], true);
        let states = 10f64.powi(digits);
        let figures = [run.cpu, states / run.cpu, run.megabytes * f64::from(1 << 20) / states]
            .map(Table::figure);
        table.row(&[&states, &(states * f64::from(digits)), &figures[0], &figures[1], &figures[2]]);
    }
}
