//! Reading models in each format, and minimising them, each at two sizes a factor of ten apart.

#[path = "../support/mod.rs"]
mod support;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use support::{Measurement, Scratch, Table, best_of, measure, musaic, peer, section};

const LIMIT: Duration = Duration::from_secs(600);

/// The source, label and target of transition `i` out of `m`, among `m / 5` states.
type Shape = fn(i: u64, m: u64) -> (u64, u64, u64);

/// Sorted by source, with 40 labels and targets nearby, as a generator's search writes them.
const GENERATED: Shape = |i, m| (i / 5, mix(i) % 40, (i / 5 + mix(!i) % 1000) % (m / 5));
const SHUFFLED: Shape = |i, m| (mix(i) % (m / 5), mix(i + m) % 40, mix(!i) % (m / 5));
const DISTINCT_LABELS: Shape = |i, m| (i / 5, i, mix(i) % (m / 5));
/// Each state differs from the next only far ahead, so refining in rounds would be quadratic.
const MARKED_RING: Shape = |i, m| (i / 5, i % 5 + u64::from(i == 0), (i / 5 + 1) % (m / 5));
/// Every state is bisimilar to its remainder by 1,000.
const COPIES: Shape = |i, m| {
    let (state, original) = (i / 5, i % 5000);
    (state, mix(original) % 3, mix(!original) % 1000 + 1000 * (mix(i) % (m / 5000)))
};

fn mix(seed: u64) -> u64 {
    testkit::Rng::with_seed(seed).u64(..)
}

fn write_aut(out: &mut impl Write, shape: Shape, m: u64) -> io::Result<()> {
    writeln!(out, "des (0,{m},{})", m / 5)?;
    (0..m)
        .map(|i| shape(i, m))
        .try_for_each(|(from, label, to)| writeln!(out, "({from},\"send(d{label})\",{to})"))
}

fn generate(scratch: &Scratch, shape: Shape, m: u64, extension: &str) -> PathBuf {
    let aut = scratch.file("model.aut", |out| write_aut(out, shape, m));
    if extension == "aut" {
        return aut;
    }
    let path = scratch.path(&format!("model.{extension}"));
    let run = measure(musaic().args(["model", "convert"]).arg(aut).arg("-o").arg(&path), LIMIT);
    assert_eq!(run.status, Some(0));
    path
}

fn cost(run: &Measurement) -> String {
    assert_eq!(run.status, Some(0));
    format!("{} s, {:.0} MB", Table::figure(run.cpu), run.megabytes)
}

fn reading(scratch: &Scratch) {
    let table = Table::new(&["file", "1 million transitions", "10 million", "MB/s"]);
    for (name, shape, extension) in [
        (".aut", GENERATED, "aut"),
        (".aut, lines in random order", SHUFFLED, "aut"),
        (".aut, every label distinct", DISTINCT_LABELS, "aut"),
        (".aut.gz", GENERATED, "aut.gz"),
        (".kripke", GENERATED, "kripke"),
        (".json", GENERATED, "json"),
        (".dot", GENERATED, "dot"),
    ] {
        let [small, large] = [(1_000_000, 3), (10_000_000, 1)].map(|(m, runs)| {
            let path = generate(scratch, shape, m, extension);
            let run = best_of(runs, musaic().arg("check").arg(&path).args(["-e", "true"]), LIMIT);
            (cost(&run), path.metadata().unwrap().len() as f64 / 1e6 / run.cpu)
        });
        table.row(&[&name, &small.0, &large.0, &Table::figure(large.1)]);
    }
}

fn minimising(scratch: &Scratch) {
    let ltsconvert = peer("ltsconvert");
    if ltsconvert.is_none() {
        println!("mCRL2's ltsconvert is not on PATH.\n");
    }
    let output = scratch.path("quotient.aut");
    let ours = |path: &Path| {
        let mut command = musaic();
        measure(command.args(["model", "minimize"]).arg(path).arg("-o").arg(&output), LIMIT)
    };
    let theirs = |path: &Path| {
        let mut command = std::process::Command::new(ltsconvert.as_ref()?);
        Some(cost(&measure(command.arg("-ebisim").arg(path).arg(&output), LIMIT)))
    };
    let table = Table::new(&["model", "1 million transitions", "ltsconvert", "10 million"]);
    for (name, shape) in [
        ("random, hardly any merging", GENERATED),
        ("copies of 1,000 states", COPIES),
        ("a ring with one mark", MARKED_RING),
    ] {
        let small = generate(scratch, shape, 1_000_000, "aut");
        let (small, peer) = (cost(&ours(&small)), theirs(&small).unwrap_or("–".into()));
        let large = cost(&ours(&generate(scratch, shape, 10_000_000, "aut")));
        table.row(&[&name, &small, &peer, &large]);
    }
}

/// Transition `i` out of `m`, as [`Shape`] but with the label's text, in which `tau` is silent.
type SilentShape = fn(i: u64, m: u64) -> (u64, String, u64);

fn hiding(scratch: &Scratch) {
    fn step(i: u64, m: u64, exit: String, to: u64) -> (u64, String, u64) {
        if i.is_multiple_of(2) {
            (i / 2, "tau".into(), (i / 2 + 1).min(m / 2))
        } else {
            (i / 2, exit, to)
        }
    }
    let shapes: [(&str, SilentShape); 4] = [
        ("a chain, every other step silent", |i, _| {
            (i, ["a", "tau"][i as usize % 2].into(), i + 1)
        }),
        ("a silent cycle", |i, m| (i, "tau".into(), (i + 1) % m)),
        ("a silent chain with distinct exits", |i, m| step(i, m, format!("a{i}"), m)),
        ("a silent chain with alternating exits", |i, m| step(i, m, format!("a{}", i % 4), m)),
    ];
    let output = scratch.path("quotient.aut");
    let table = Table::new(&["model", "command", "100,000 transitions", "1 million"]);
    for (name, shape) in shapes {
        let paths = [100_000, 1_000_000].map(|m| {
            scratch.file(&format!("{m}.aut"), |out| {
                writeln!(out, "des (0,{m},{})", m + 1)?;
                let mut all = (0..m).map(|i| shape(i, m));
                all.try_for_each(|(from, label, to)| writeln!(out, "({from},\"{label}\",{to})"))
            })
        });
        for kind in ["branching", "divergence-branching", "weak"] {
            let [small, large] = paths.each_ref().map(|path| cost(&minimize(path, kind, &output)));
            table.row(&[&name, &format!("minimize, {kind}"), &small, &large]);
        }
        let [small, large] = paths.each_ref().map(|path| {
            let mut command = musaic();
            command.args(["model", "compare", "--equivalence", "weak"]).args([path, path]);
            cost(&measure(&mut command, LIMIT))
        });
        table.row(&[&name, &"compare, weak", &small, &large]);
    }
}

fn minimize(path: &Path, kind: &str, output: &Path) -> Measurement {
    let mut command = musaic();
    command.args(["model", "minimize", "--equivalence", kind]).arg(path).arg("-o").arg(output);
    let run = measure(&mut command, LIMIT);
    if run.cpu < 0.5 { best_of(3, &mut command, LIMIT) } else { run }
}

fn reductions(corpus: &Path, scratch: &Scratch) {
    let output = scratch.path("quotient.aut");
    let table = Table::new(&["model", "equivalence", "musaic", "ltsconvert, recorded s", "share"]);
    for row in support::tsv::read(&corpus.join("lts/reductions.tsv")) {
        let path = scratch.unpacked(&corpus.join("lts").join(&row["model"]));
        let run = minimize(&path, &row["equivalence"], &output);
        let sizes = format!(",{},{})", row["transitions"], row["states"]);
        let quotient = std::fs::read_to_string(&output).expect("a quotient");
        assert!(quotient.lines().next().is_some_and(|it| it.ends_with(&sizes)), "{row:?}");
        let share = Table::figure(run.cpu / row["cpu_s"].parse::<f64>().expect("a time"));
        table.row(&[&row["model"], &row["equivalence"], &cost(&run), &row["cpu_s"], &share]);
    }
}

fn main() {
    if section("Reading models") {
        reading(&Scratch::new());
    }
    if section("Minimising models") {
        minimising(&Scratch::new());
    }
    if section("Hiding silent steps") {
        hiding(&Scratch::new());
    }
    if let Some(corpus) = support::corpus().filter(|_| section("Reductions of the corpus")) {
        reductions(&corpus, &Scratch::new());
    }
}
