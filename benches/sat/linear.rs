//! `musaic sat` on the corpus's LTL table, beside the best of aalta, BLACK and NuSMV.

use std::path::Path;

use crate::peers::LinearPeer;
use crate::run::Run;
use crate::support::{Table, geometric_mean, tsv};

const CPU_SECONDS: f64 = 10.0;
/// Below this, a time is mostly that of starting the program.
const COMPARABLE: f64 = 0.2;

pub fn table(corpus: &Path) {
    let table = Table::new(&["formula", "answer", "CPU s", "MB", "best peer s", "which is"]);
    let (mut solved, mut unsolved, mut ratios) = (0, Vec::new(), Vec::new());
    for row in tsv::read(&corpus.join("ltl/benchmarks.tsv")) {
        let path = corpus.join("ltl").join(&row["file"]);
        let run = Run::new(&["sat"], &path, CPU_SECONDS);
        let answer = run.answer(["sat", "unsat"], &row["verdict"]);
        let times = LinearPeer::ALL.into_iter().filter_map(|peer| {
            let recorded = row[peer.column()].as_str();
            match (recorded != "-").then(|| peer.time(&path, CPU_SECONDS))? {
                Some(seconds) => (seconds <= CPU_SECONDS).then_some((seconds, "measured")),
                None => Some((recorded.parse().ok()?, "recorded")),
            }
        });
        let best = times.min_by(|a, b| a.0.total_cmp(&b.0));
        let (peer, source) = best.map_or(("none".to_owned(), ""), |it| (Table::figure(it.0), it.1));
        table.row(&[&run.name, &answer, &Table::figure(run.cpu), &run.megabytes, &peer, &source]);
        match run.verdict {
            Some(_) => solved += 1,
            None => unsolved.push(run.name),
        }
        ratios.extend(best.filter(|it| it.0 >= COMPARABLE).map(|it| it.0 / run.cpu));
    }
    println!("\nSolved: {solved}. Not solved: {unsolved:?}.");
    println!(
        "On the {} rows where the best peer needs {COMPARABLE} s: {} times as fast in the geometric mean.",
        ratios.len(),
        Table::figure(geometric_mean(&ratios)),
    );
}
