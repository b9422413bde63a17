//! `musaic sat` on the corpus's benchmark table, beside the better peer, and the size of its models.

mod peers;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use support::{Table, best_of, geometric_mean, measure, musaic, section, tsv};

const CPU_SECONDS: f64 = 20.0;
const MEGABYTES: &str = "4096";
/// Runs are ended by the clock, and compared by their CPU time.
const LIMIT: Duration = Duration::from_secs(24);

fn main() {
    let corpus = support::corpus().map(|corpus| corpus.join("sat"));
    for (title, run) in [("Satisfiability", table as fn(&Path)), ("Witness sizes", witness_sizes)] {
        match (section(title), &corpus) {
            (true, Some(corpus)) => run(corpus),
            (true, None) => println!("Left out: MUSAIC_CORPUS is not set."),
            (false, _) => {}
        }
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
    for row in tsv::read(&corpus.join("benchmarks.tsv")) {
        let (file, path) = (&row["file"], corpus.join(&row["file"]));
        let mut command = musaic();
        command.args(["sat", "--memory", MEGABYTES]).arg(&path);
        let mut run = measure(&mut command, LIMIT);
        if run.cpu < 0.5 {
            run = best_of(3, &mut command, LIMIT);
        }
        let answer = match run.status.filter(|_| run.cpu <= CPU_SECONDS) {
            Some(0) => "sat",
            Some(1) => "unsat",
            None | Some(3) => "none",
            Some(status) => panic!("{file}: status {status}"),
        };
        assert!(
            answer == "none" || [answer, "unknown"].contains(&&*row["verdict"]),
            "{file} is wrong"
        );

        let recorded = row["best_peer_s"].parse::<f64>().ok();
        let formula = std::fs::read_to_string(&path).expect(file);
        let measured = recorded.and_then(|_| peers::time(&row["peer"], file, &formula, LIMIT));
        let peer = measured.map_or("not run".to_owned(), Table::figure);
        let name = path.file_stem().unwrap_or_default().display();
        let (cpu, megabytes) = (Table::figure(run.cpu), run.megabytes.round());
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

fn witness_sizes(corpus: &Path) {
    let model_size = |command: &mut Command| {
        let answer: Value =
            serde_json::from_str(&measure(command, LIMIT).stdout).expect("an answer");
        assert_ne!(answer["smallest"], false);
        answer["model"]["states"].as_array().expect("a model").len()
    };
    let (mut formulas, mut given, mut fewest, mut worst) = (0, 0, 0, 1.0);
    for row in tsv::read(&corpus.join("random.tsv")).iter().filter(|row| row["verdict"] == "sat") {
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
