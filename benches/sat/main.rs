//! `musaic sat` and `valid` on the corpus's four tables, beside the peers; on generated formulas; and
//! the size of its models.

mod known;
mod linear;
mod peers;
mod run;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use run::{Run, clock_limit};
use serde_json::Value;
use support::{Scratch, Table, geometric_mean, measure, musaic, section, tsv};

const CPU_SECONDS: f64 = 20.0;
const LIMIT: Duration = Duration::from_secs(24);
const MODAL_CPU_SECONDS: f64 = 10.0;
/// The largest sizes that the corpus records for CEGARBox++.
const CEGARBOX: [(&str, u32); 3] = [("k_branch_p", 21), ("k_branch_n", 13), ("k_ph_p", 9)];

fn main() {
    for (title, run) in [
        ("Fixpoints and CTL", table as fn(&Path)),
        ("Linear time", linear::table),
        ("Modal logic", modal),
        ("Short formulas", short),
        ("Witness sizes", witness_sizes),
    ] {
        match (section(title), support::corpus()) {
            (true, Some(corpus)) => run(&corpus),
            (true, None) => println!("Left out: MUSAIC_CORPUS is not set."),
            (false, _) => {}
        }
    }
    if section("Known answers") {
        known::table();
    }
}

#[derive(Default)]
struct Tally {
    rows: usize,
    solved: usize,
}

fn table(corpus: &Path) {
    let table =
        Table::new(&["formula", "answer", "CPU s", "MB", "peer", "its s here", "recorded s"]);
    let (mut with_peer, mut without_peer) = (Tally::default(), Tally::default());
    let mut ratios = Vec::new();
    for row in tsv::read(&corpus.join("sat/benchmarks.tsv")) {
        let (file, path) = (&row["file"], corpus.join("sat").join(&row["file"]));
        let run = Run::new(&["sat"], &path, CPU_SECONDS);
        let answer = run.answer(["sat", "unsat"], &row["verdict"]);
        let recorded = row["best_peer_s"].parse::<f64>().ok();
        let formula = std::fs::read_to_string(&path).expect(file);
        let measured = recorded.and_then(|_| peers::time(&row["peer"], file, &formula, LIMIT));
        let peer = measured.map_or("not run".to_owned(), Table::figure);
        let (name, cpu, megabytes) = (&run.name, Table::figure(run.cpu), run.megabytes);
        table.row(&[&name, &answer, &cpu, &megabytes, &row["peer"], &peer, &row["best_peer_s"]]);

        let tally = if recorded.is_some() { &mut with_peer } else { &mut without_peer };
        tally.rows += 1;
        tally.solved += usize::from(answer != "none");
        if let Some(recorded) = recorded.filter(|&seconds| seconds >= 1.0) {
            // The recorded time may come from settings that suit the row better than ours.
            ratios.push(measured.unwrap_or(recorded).min(recorded) / run.cpu);
        }
    }
    println!("\nOf the {} rows that a peer solves: {}.", with_peer.rows, with_peer.solved);
    println!("Of the {} that neither solves: {}.", without_peer.rows, without_peer.solved);
    println!(
        "On the {} rows recorded at a second or more: {} times as fast in the geometric mean, {} at least.",
        ratios.len(),
        Table::figure(geometric_mean(&ratios)),
        Table::figure(ratios.iter().copied().fold(f64::INFINITY, f64::min)),
    );
}

fn modal(corpus: &Path) {
    let table = Table::new(&["formula", "answer", "CPU s", "MB", "CEGARBox s", "recorded"]);
    for row in tsv::read(&corpus.join("sat/lwb.tsv")) {
        let scratch = Scratch::new();
        let path = scratch.unpacked(&corpus.join("sat").join(&row["file"]));
        let run = Run::new(&["valid"], &path, MODAL_CPU_SECONDS);
        let answer = run.answer(["valid", "invalid"], &row["verdict"]);
        let measured = peers::cegarbox(&path, clock_limit(MODAL_CPU_SECONDS));
        let peer = measured.map_or("not run".to_owned(), Table::figure);
        let (class, size) = run.name.split_once('-').expect("a class and a size");
        let recorded = match CEGARBOX.iter().find(|it| it.0 == class) {
            Some(&(_, most)) if size.parse().is_ok_and(|size: u32| size <= most) => "solved",
            Some(_) => "not solved",
            None => "",
        };
        table.row(&[&run.name, &answer, &Table::figure(run.cpu), &run.megabytes, &peer, &recorded]);
    }
}

fn short(corpus: &Path) {
    let (table, scratch) = (Table::new(&["row", "answer", "CPU s", "MB"]), Scratch::new());
    for (number, row) in (1..).zip(tsv::read(&corpus.join("sat/short-but-slow.tsv"))) {
        let write = |out: &mut std::io::BufWriter<_>| out.write_all(row["formula"].as_bytes());
        let path = scratch.file(&format!("{number}.mu"), write);
        let run = Run::new(&["sat", &row["flag"]], &path, CPU_SECONDS);
        let answer = run.answer(["sat", "unsat"], &row["verdict"]);
        table.row(&[&run.name, &answer, &Table::figure(run.cpu), &run.megabytes]);
    }
}

fn witness_sizes(corpus: &Path) {
    let model_size = |command: &mut Command| {
        let answer: Value =
            serde_json::from_str(&measure(command, LIMIT).stdout).expect("an answer");
        assert_ne!(answer["smallest"], false);
        answer["model"]["states"].as_array().expect("a model").len()
    };
    let (mut formulas, mut given, mut fewest, mut worst) = (0, 0, 0, 1.0);
    for row in
        tsv::read(&corpus.join("sat/random.tsv")).iter().filter(|row| row["verdict"] == "sat")
    {
        let mut command = musaic();
        command.args(["sat", "--json", "-e", &row["formula"]]);
        command.args((row["logic"] == "ctl").then_some("--total"));
        let sizes = (model_size(&mut command), model_size(command.arg("--smallest")));
        (formulas, given, fewest) = (formulas + 1, given + sizes.0, fewest + sizes.1);
        worst = f64::max(worst, sizes.0 as f64 / sizes.1 as f64);
    }
    let table = Table::new(&["formulas", "states given", "fewest possible", "worst ratio"]);
    table.row(&[&formulas, &given, &fewest, &Table::figure(worst)]);
}
