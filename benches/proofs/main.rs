//! What it costs to save and to verify a refutation, beside the plain search, on each row of the corpus
//! that has no model.

#[path = "../support/mod.rs"]
mod support;

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use support::{Measurement, Scratch, Table, geometric_mean, measure, musaic, tsv};

/// Saving and verifying may each take so many times the search, or so many seconds.
const FACTOR: f64 = 4.0;
const GRACE: f64 = 0.4;

/// A table, the command for its rows, and the seconds that a search gets.
const TABLES: [(&str, &str, u64); 4] = [
    ("sat/benchmarks.tsv", "sat", 20),
    ("sat/lwb.tsv", "valid", 10),
    ("sat/short-but-slow.tsv", "sat", 10),
    ("ltl/benchmarks.tsv", "sat", 10),
];

struct Costs {
    name: String,
    plain: f64,
    /// `None` where that failed.
    saving: Option<f64>,
    verifying: Option<f64>,
    bytes: u64,
}

impl Costs {
    fn meets_target(&self) -> bool {
        [self.saving, self.verifying]
            .iter()
            .all(|it| it.is_some_and(|it| it <= GRACE.max(FACTOR * self.plain)))
    }
}

/// `None` if the plain search has no answer in time.
fn costs(
    name: String,
    command: &str,
    property: &[OsString],
    seconds: u64,
    scratch: &Scratch,
) -> Option<Costs> {
    let (proof, expected) = (scratch.path("proof.json"), Some(i32::from(command == "sat")));
    let run = |first: &[&Path], seconds| {
        measure(musaic().args(first).args(property), Duration::from_secs(seconds))
    };
    let cost = |it: Measurement, expected| (it.status == expected).then_some(it.cpu);
    let _ = std::fs::remove_file(&proof);
    let plain = cost(run(&[command.as_ref()], seconds), expected)?;
    let saving =
        cost(run(&[command.as_ref(), "--certificate".as_ref(), &proof], 20 * seconds), expected);
    let verifying = cost(run(&["verify".as_ref(), &proof], 20 * seconds), Some(0));
    Some(Costs { name, plain, saving, verifying, bytes: proof.metadata().map_or(0, |it| it.len()) })
}

fn main() {
    let Some(corpus) = support::corpus() else { return println!("MUSAIC_CORPUS is not set") };
    let scratch = Scratch::new();
    for (title, command, seconds) in TABLES.into_iter().filter(|it| support::section(it.0)) {
        let (path, mut all, mut unsolved) = (corpus.join(title), Vec::new(), 0);
        let table =
            Table::new(&["row", "search s", "with proof s", "verify s", "MB of proof", "target"]);
        for (index, row) in tsv::read(&path).into_iter().enumerate() {
            if row["verdict"] != if command == "sat" { "unsat" } else { "valid" } {
                continue;
            }
            let (name, property) = match row.get("file") {
                Some(file) => (
                    file.rsplit('/').next().unwrap_or(file).to_owned(),
                    vec![path.with_file_name(file).into()],
                ),
                None => (
                    format!("row {}", index + 1),
                    [&row["flag"], "-e", &row["formula"]].map(Into::into).into(),
                ),
            };
            let Some(it) = costs(name, command, &property, seconds, &scratch) else {
                unsolved += 1;
                continue;
            };
            if it.plain > GRACE / FACTOR || !it.meets_target() {
                let [plain, saving, verifying] = [Some(it.plain), it.saving, it.verifying]
                    .map(|it| it.map_or("failed".into(), Table::figure));
                let (size, target) = (
                    Table::figure(it.bytes as f64 / 1e6),
                    if it.meets_target() { "met" } else { "missed" },
                );
                table.row(&[&it.name, &plain, &saving, &verifying, &size, &target]);
            }
            all.push(it);
        }
        let mean = |cost: fn(&Costs) -> Option<f64>| {
            let slow = all.iter().filter(|it| it.plain > GRACE / FACTOR);
            Table::figure(geometric_mean(&Vec::from_iter(
                slow.filter_map(|it| Some(cost(it)? / it.plain)),
            )))
        };
        let count = |test: fn(&Costs) -> bool| all.iter().filter(|it| test(it)).count();
        println!(
            "\n{} solved, {unsolved} not; {} verified; {} within the target.",
            all.len(),
            count(|it| it.verifying.is_some()),
            count(Costs::meets_target)
        );
        if count(|it| it.plain > GRACE / FACTOR) > 0 {
            println!(
                "On the rows shown, saving takes {} and verifying {} times the search.",
                mean(|it| it.saving),
                mean(|it| it.verifying)
            );
        }
    }
}
