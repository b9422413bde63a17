//! `musaic check`, as a whole process: beside mCRL2, with data, on awkward shapes, and at scale.

mod mcrl2;
mod shapes;
#[path = "../support/mod.rs"]
mod support;

use std::ffi::OsStr;
use std::path::Path;
use std::time::Duration;

use shapes::Shape;
use support::{Measurement, Scratch, Table, best_of, corpus, geometric_mean, musaic, section, tsv};

const LIMIT: Duration = Duration::from_secs(900);

const NO_DEADLOCK: &str = "[true*]<true>true";
/// On some path `a` happens infinitely often, from every state.
const SOME_PATH: &str = "[true*] nu X. mu Y. <a>X | <!a>Y";
/// On every path `a` happens only finitely often.
const EVERY_PATH: &str = "mu X. nu Y. [a]X & [!a]Y";
/// Both players choose in the next two.
const GAME_2: &str = "nu X. mu Y. <a>X | (<c>Y & [b]Y)";
const GAME_3: &str = "mu Z. nu X. mu Y. (<b>Z | <a>X | <c>Y) & [b]Z";
const FAIR_DELIVERY: &str = "[true*.a] nu X. mu Y. [b]X & [!a && !b]Y";

/// Checks that the verdict is the expected one.
fn check(runs: usize, model: &Path, arguments: &[&OsStr], holds: bool) -> Measurement {
    let mut command = musaic();
    let run = best_of(runs, command.arg("check").arg(model).args(arguments), LIMIT);
    assert_eq!(run.status, Some(i32::from(!holds)), "{command:?}");
    run
}

fn check_text(runs: usize, model: &Path, formula: &str, holds: bool) -> Measurement {
    check(runs, model, &["-e", formula].map(OsStr::new), holds)
}

fn met(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn beside_mcrl2(scratch: &Scratch) {
    let Some(folder) = corpus().map(|corpus| corpus.join("lts")) else {
        return println!("Skipped: MUSAIC_CORPUS is not set.");
    };
    let table = Table::new(&[
        "model",
        "property",
        "s",
        "MB",
        "mCRL2 s",
        "mCRL2 MB",
        "times faster",
        "mCRL2",
    ]);
    let (mut speedups, mut largest_share) = (Vec::new(), 0f64);
    for row in tsv::read(&folder.join("peer-times.tsv")) {
        let (model, formula) =
            (scratch.unpacked(&folder.join(&row["model"])), folder.join(&row["formula"]));
        let ours = check(7, &model, &[formula.as_os_str()], row["verdict"] == "true");
        let recorded = |key: &str| row[key].parse::<f64>().expect("a number");
        let (cpu, megabytes, source) = match mcrl2::run(scratch, &model, &formula) {
            Some(theirs) => {
                assert_eq!(theirs.stdout.trim(), row["verdict"]);
                (theirs.cpu, theirs.megabytes, "run here")
            }
            None => (recorded("cpu_s"), recorded("peak_mb"), "recorded"),
        };
        speedups.push(cpu / ours.cpu);
        largest_share = largest_share.max(ours.megabytes / megabytes);
        let [model, formula] =
            [model, formula].map(|path| path.file_stem().unwrap_or_default().display().to_string());
        let [a, b, c, d, e] =
            [ours.cpu, ours.megabytes, cpu, megabytes, cpu / ours.cpu].map(Table::figure);
        table.row(&[&model, &formula.trim_start_matches("bench_"), &a, &b, &c, &d, &e, &source]);
    }
    let (mean, least) =
        (geometric_mean(&speedups), speedups.iter().copied().fold(f64::MAX, f64::min));
    println!("\nGeometric mean: {mean:.0} times faster (target 100: {}).", met(mean >= 100.0));
    println!("Least: {least:.0} times faster (target 40: {}).", met(least >= 40.0));
    println!(
        "Memory: at most {:.0}% of mCRL2's (target 25%: {}).",
        100.0 * largest_share,
        met(largest_share <= 0.25)
    );
}

fn with_data(scratch: &Scratch) {
    let Some(folder) = corpus().map(|corpus| corpus.join("lts")) else {
        return println!("Skipped: MUSAIC_CORPUS is not set.");
    };
    let table = Table::new(&["property", "s", "MB", "within 2 s"]);
    for row in tsv::read(&folder.join("expected.tsv")).iter().filter(|row| row["class"] == "data") {
        let name = row["formula"].trim_start_matches("formulas/");
        let system = name.split('/').next().unwrap_or(name);
        let (formula, data) =
            (folder.join(&row["formula"]), folder.join(format!("specs/{system}.mcrl2")));
        let arguments = [formula.as_os_str(), "--data".as_ref(), data.as_os_str()];
        let model = scratch.unpacked(&folder.join(&row["model"]));
        let run = check(3, &model, &arguments, row["verdict"] == "true");
        let [cpu, megabytes] = [run.cpu, run.megabytes].map(Table::figure);
        table.row(&[&name, &cpu, &megabytes, &met(run.cpu <= 2.0)]);
    }
}

/// Properties with their verdicts.
type Questions = &'static [(&'static str, bool)];

fn growth(scratch: &Scratch) {
    let cases: [(&str, Shape, u64, Questions); 6] = [
        (
            "ring",
            shapes::ring,
            1_000_000,
            &[(NO_DEADLOCK, true), (SOME_PATH, true), (EVERY_PATH, false)],
        ),
        (
            "chain of cycles",
            shapes::chain_of_cycles,
            1_000_000,
            &[(SOME_PATH, false), (GAME_2, true), (GAME_3, false)],
        ),
        (
            "chain of loops",
            shapes::chain_of_loops,
            1_000_000,
            &[(EVERY_PATH, true), (GAME_2, false), (GAME_3, false)],
        ),
        (
            "star",
            shapes::star,
            1_000_000,
            &[("[true*.c]false", false), (SOME_PATH, true), (GAME_3, true)],
        ),
        (
            "distinct labels",
            shapes::distinct_labels,
            100_000,
            &[("[true*.a(7)]<true*.a(6)>true", true), ("nu X. <a(_)>X", true)],
        ),
        ("many labels", shapes::many_labels, 3_000, &[("forall d:D. [a(d,_)]<a(d,_)>true", false)]),
    ];
    let table =
        Table::new(&["shape", "property", "transitions", "s", "MB", "s, tenfold", "MB, tenfold"]);
    for (name, shape, size, questions) in cases {
        let models = [size, 10 * size]
            .map(|size| scratch.file(&format!("{size}.aut"), |out| shape(out, size)));
        for &(formula, holds) in questions {
            let [small, large] = [0, 1].map(|index| check_text(3, &models[index], formula, holds));
            let [a, b, c, d] =
                [small.cpu, small.megabytes, large.cpu, large.megabytes].map(Table::figure);
            table.row(&[
                &name,
                &format!("`{}`", formula.replace('|', "\\|")),
                &size,
                &a,
                &b,
                &c,
                &d,
            ]);
        }
    }
}

/// What it costs to write evidence and a certificate, and to verify that.
fn proofs(scratch: &Scratch) {
    let table = Table::new(&[
        "property",
        "transitions",
        "s",
        "with `-o`",
        "with `--certificate`",
        "`verify`",
    ]);
    [200_000, 2_000_000].into_iter().for_each(|size| proofs_at(size, &table, scratch));
    println!("\nTargets: `-o` at most 2.5 times the first figure, and `verify` at most 4 times.");
}

fn proofs_at(size: u64, table: &Table, scratch: &Scratch) {
    let model = scratch.file("model.aut", |out| shapes::counters(out, size));
    let [evidence, proof] = ["evidence.aut", "proof.json"].map(|name| scratch.path(name));
    for (formula, holds) in [(NO_DEADLOCK, true), (SOME_PATH, true), (FAIR_DELIVERY, false)] {
        let with = |flag: &str, path: &Path| {
            check(
                3,
                &model,
                &["-e".as_ref(), formula.as_ref(), flag.as_ref(), path.as_os_str()],
                holds,
            )
        };
        let (plain, shown) = (check_text(3, &model, formula, holds), with("-o", &evidence));
        let certified = with("--certificate", &proof);
        let verified =
            best_of(3, musaic().arg("verify").args([&proof, &model]).args(["-e", formula]), LIMIT);
        assert_eq!(verified.status, Some(0));
        let [a, b, c, d] = [plain, shown, certified, verified].map(|run| Table::figure(run.cpu));
        table.row(&[&format!("`{}`", formula.replace('|', "\\|")), &size, &a, &b, &c, &d]);
    }
}

fn at_scale(scratch: &Scratch) {
    let model = scratch.file("model.aut", |out| shapes::counters(out, 100_000_000));
    let table = Table::new(&["property", "s", "MB", "within 2.5 GB"]);
    let both = ["-e", NO_DEADLOCK, "-e", FAIR_DELIVERY].map(OsStr::new);
    for (name, run) in [
        ("deadlock freedom", check_text(1, &model, NO_DEADLOCK, true)),
        ("depth 2, holds", check_text(1, &model, SOME_PATH, true)),
        ("deadlock freedom and depth 2, fails", check(1, &model, &both, false)),
    ] {
        let fits = met(run.megabytes * f64::from(1 << 20) <= 2.5e9);
        table.row(&[&name, &Table::figure(run.cpu), &Table::figure(run.megabytes), &fits]);
    }
}

fn main() {
    let sections = [
        ("Checking beside mCRL2", beside_mcrl2 as fn(&Scratch)),
        ("Checking with data", with_data),
        ("Checking awkward shapes", growth),
        ("Checking with proofs", proofs),
        ("Checking 100 million transitions", at_scale),
    ];
    for (title, run) in sections {
        if section(title) {
            run(&Scratch::new());
        }
    }
}
