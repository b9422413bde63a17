//! Tree automata and arenas: large acceptance and emptiness games, and complements of small automata.

#[path = "../support/mod.rs"]
mod support;

// The benchmark draws its inputs from the generators of the tests, and needs only a part of them.
#[allow(dead_code)]
#[path = "../../tests/suite/trees/generate.rs"]
mod generate;
#[allow(dead_code)]
#[path = "../../tests/suite/trees/oracle.rs"]
mod oracle;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use testkit::Rng;

use generate::{KINDS, Shape};
use oracle::{Condition, Formula, Game};
use support::{Measurement, Scratch, Table, best_of, measure, musaic, section};

const LIMIT: Duration = Duration::from_secs(120);
const TRANSITIONS: usize = 100_000;
const SEEDS: u64 = 40;

fn main() {
    let scratch = Scratch::new();
    if section("Tree automata with 100,000 transitions") {
        large(&scratch);
    }
    if section("Tree automata: complements") {
        complements(&scratch);
    }
    if section("Arenas with 100,000 vertices") {
        arenas(&scratch);
    }
}

fn file(scratch: &Scratch, name: &str, text: &str) -> PathBuf {
    scratch.file(name, |out| out.write_all(text.as_bytes()))
}

fn seconds(run: &Measurement) -> String {
    if matches!(run.status, Some(0 | 1)) { Table::figure(run.cpu) } else { "no answer".into() }
}

fn binary(kind: usize, states: usize, rows: std::ops::RangeInclusive<usize>) -> Shape {
    Shape { kind, states, letters: 2, degrees: vec![2], is_alternating: false, rows }
}

fn large(scratch: &Scratch) {
    let table = Table::new(&["parity automaton", "`empty`, s", "`accepts`, s", "MB"]);
    for (states, colours, is_chain) in
        [(25_000, 8, false), (25_000, 25_000, false), (1_000, 8, false), (25_000, 8, true)]
    {
        let (rng, rows) = (&mut Rng::with_seed(1), TRANSITIONS / 2 / states);
        let shape = binary(1, states, rows..=rows);
        let mut automaton = shape.automaton(rng);
        automaton.condition = Condition::Min((0..states).map(|_| rng.usize(..colours)).collect());
        for row in automaton.rows.iter_mut().filter(|_| is_chain) {
            let near = |d| Formula::Move(d, (row.state + rng.usize(..5)).clamp(1, states) - 1);
            row.formula = Formula::All([0, 1].map(near).into());
        }
        let automaton = file(scratch, "large.nta", &automaton.to_text());
        let tree = file(scratch, "large.tree", &shape.tree(rng, 10).to_text());
        let empty = best_of(3, musaic().args(["tree", "empty"]).arg(&automaton), LIMIT);
        let accepts = best_of(3, musaic().args(["tree", "accepts"]).args([automaton, tree]), LIMIT);
        let layout = if is_chain { "a chain of small cycles" } else { "random" };
        table.row(&[
            &format!("{layout}, {states} states, {colours} colours"),
            &seconds(&empty),
            &seconds(&accepts),
            &Table::figure(empty.megabytes.max(accepts.megabytes)),
        ]);
    }
}

fn complements(scratch: &Scratch) {
    let table = Table::new(&["automata", "count", "median, s", "slowest, s", "most states"]);
    let row = |name: &str, texts: Vec<String>| {
        let complement = |text: &String| {
            let (input, output) = (file(scratch, "small.nta", text), scratch.path("not.nta"));
            let mut command = musaic();
            command.args(["tree", "complement"]).arg(input).arg("-o").arg(&output);
            let run = measure(&mut command, LIMIT);
            let result = std::fs::read_to_string(output).unwrap_or_default();
            let accept = result.lines().find(|line| line.starts_with("accept"));
            (run, accept.map_or(0, |line| line.matches(':').count()))
        };
        let (mut runs, states): (Vec<_>, Vec<_>) = texts.iter().map(complement).unzip();
        runs.sort_by(|a, b| b.status.cmp(&a.status).then(a.cpu.total_cmp(&b.cpu)));
        let (median, slowest) = (seconds(&runs[runs.len() / 2]), seconds(&runs[runs.len() - 1]));
        table.row(&[&name, &runs.len(), &median, &slowest, states.iter().max().unwrap_or(&0)]);
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models/trees");
    let paths = folder.read_dir().expect("the examples").flatten().map(|entry| entry.path());
    let examples = paths.filter(|path| path.extension().is_some_and(|it| it == "nta"));
    row("`models/trees`", examples.flat_map(std::fs::read_to_string).collect());
    for (kind, name) in KINDS.into_iter().enumerate() {
        let states = if kind > 2 { 2 } else { 3 };
        let sparse = binary(kind, states, 1..=2);
        let alternating = Shape { is_alternating: true, ..sparse.clone() };
        let shapes = [sparse, binary(kind, states, 2..=5), alternating];
        let texts = shapes.iter().flat_map(|shape| {
            (0..SEEDS).map(move |seed| shape.automaton(&mut Rng::with_seed(seed)).to_text())
        });
        row(&format!("{name}, {states} states"), texts.collect());
    }
}

fn arenas(scratch: &Scratch) {
    let table = Table::new(&["condition on 6 colours", "`game solve`, s", "MB"]);
    for (kind, name) in KINDS.into_iter().enumerate().skip(2) {
        let game = Game::random(&mut Rng::with_seed(1), kind, 100_000, 6);
        let arena = file(scratch, "large.arena", &game.to_text());
        let run = best_of(3, musaic().args(["game", "solve"]).arg(arena), LIMIT);
        table.row(&[&name, &seconds(&run), &Table::figure(run.megabytes)]);
    }
}
