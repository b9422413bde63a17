//! `musaic game solve` beside Oink: the corpus, random games, and shapes that are hard to scale on.

mod generate;
#[path = "../support/mod.rs"]
mod support;

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use support::{Measurement, Scratch, Table, best_of, corpus, measure, musaic, peer, section, tsv};

const LIMIT: Duration = Duration::from_secs(60);
const RUNS: usize = 5;
/// Those of Oink's solvers that do best on large random games.
const OINK_SOLVERS: [&str; 4] = ["zlk", "tl", "pp", "npp"];
const MILLION: usize = 1_000_000;

fn main() {
    if section("Games of the corpus") {
        match corpus() {
            Some(folder) => corpus_games(&folder.join("games")),
            None => println!("Skipped: MUSAIC_CORPUS is not set."),
        }
    }
    if section("Random games of a million vertices and 8 priorities") {
        random_games();
    }
    if section("Games ten times as large") {
        scaling();
    }
    if section("Random games with a priority for each vertex") {
        many_priorities();
    }
}

/// The best run on a game, whose solution must also pass the verifier.
fn solve(game: &Path, scratch: &Scratch) -> Measurement {
    let solution = scratch.path("solution.sol");
    let commands: [&[&OsStr]; 2] = [
        &["solve".as_ref(), game.as_ref(), "-o".as_ref(), solution.as_ref()],
        &["verify".as_ref(), game.as_ref(), solution.as_ref()],
    ];
    for args in commands {
        assert_eq!(measure(musaic().arg("game").args(args), 5 * LIMIT).status, Some(0), "{args:?}");
    }
    best_of(RUNS, musaic().args(["game", "solve"]).arg(game), LIMIT)
}

fn fastest<'a>(times: impl Iterator<Item = (&'a str, f64)>) -> (&'a str, f64) {
    times.min_by(|a, b| a.1.total_cmp(&b.1)).expect("one of Oink's solvers finishes")
}

fn corpus_games(folder: &Path) {
    println!("CPU seconds. Oink's are the corpus's recorded times. Target: 1 s for each game.\n");
    let table = Table::new(&["game", "vertices", "musaic", "Oink's default", "Oink's Zielonka"]);
    let scratch = Scratch::new();
    for row in tsv::read(&folder.join("peer-times.tsv")) {
        let ours = solve(&scratch.unpacked(&folder.join(&row["game"])), &scratch);
        let name = row["game"].trim_start_matches("bench/");
        table.row(&[&name, &row["vertices"], &Table::figure(ours.cpu), &row["tl"], &row["zlk"]]);
    }
    let small = std::fs::read_dir(folder.join("small")).expect("the corpus has small games");
    let times: Vec<_> = small.flatten().map(|file| solve(&file.path(), &scratch).cpu).collect();
    let slowest = Table::figure(times.iter().copied().fold(0.0, f64::max));
    table.row(&[&format!("slowest of {} small games", times.len()), &"", &slowest, &"", &""]);
}

fn random_games() {
    let oink = peer("oink");
    let origin = if oink.is_some() { "measured now" } else { "recorded, as it is not on PATH" };
    println!("CPU seconds. Oink's are {origin}. Target: a ratio of at most 0.67.\n");
    let table = Table::new(&["moves a vertex", "musaic", "MB", "Oink's best", "solver", "ratio"]);
    let scratch = Scratch::new();
    for row in tsv::read(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/games/oink.tsv")))
    {
        let [fewest, most] = ["fewest", "most"].map(|key| row[key].parse().expect("a number"));
        let game = scratch.file("random.pg", |out| generate::random(MILLION, fewest..=most, out));
        let ours = solve(&game, &scratch);
        let (solver, theirs) = match &oink {
            None => (row["solver"].as_str(), row["seconds"].parse().expect("a time")),
            Some(oink) => fastest(OINK_SOLVERS.into_iter().filter_map(|solver| {
                let run =
                    best_of(3, Command::new(oink).arg(format!("--{solver}")).arg(&game), LIMIT);
                (run.status == Some(0)).then_some((solver, run.cpu))
            })),
        };
        let [cpu, megabytes, best, ratio] =
            [ours.cpu, ours.megabytes, theirs, ours.cpu / theirs].map(Table::figure);
        table.row(&[&format!("{fewest} to {most}"), &cpu, &megabytes, &best, &solver, &ratio]);
    }
}

fn scaling() {
    println!("CPU seconds, by the number of vertices. A run is ended after {LIMIT:?}.\n");
    let table = Table::new(&["shape", "200,000", "2,000,000", "factor"]);
    let scratch = Scratch::new();
    for (name, shape) in generate::SHAPES {
        let [small, large] = [MILLION / 5, 2 * MILLION].map(|size| {
            let game = scratch.file("shape.pg", |out| shape(size, out));
            let run = best_of(3, musaic().args(["game", "solve"]).arg(game), LIMIT);
            (run.status == Some(0)).then_some(run.cpu)
        });
        let factor = large.zip(small).map(|(large, small)| large / small);
        let [small, large, factor] =
            [small, large, factor].map(|value| value.map_or("no answer".into(), Table::figure));
        table.row(&[&name, &small, &large, &factor]);
    }
}

fn many_priorities() {
    let Some(oink) = peer("oink") else { return println!("Skipped: Oink is not on PATH.") };
    println!("CPU seconds. A run is ended after {LIMIT:?}. Target: no more than Oink's best.\n");
    let table = Table::new(&[&["vertices", "musaic"], &OINK_SOLVERS[..]].concat());
    let scratch = Scratch::new();
    for size in [MILLION / 5, 2 * MILLION] {
        let game = scratch.file("random.pg", |out| generate::alternating(size, size, out));
        let seconds = |command: &mut Command| match measure(command.arg(&game), LIMIT) {
            Measurement { status: Some(0), cpu, .. } => Table::figure(cpu),
            Measurement { cpu, .. } => format!("over {cpu:.0}"),
        };
        let [a, b, c, d] =
            OINK_SOLVERS.map(|it| seconds(Command::new(&oink).arg(format!("--{it}"))));
        table.row(&[&size, &seconds(musaic().args(["game", "solve"])), &a, &b, &c, &d]);
    }
}
