//! LTL, as a whole process: the size of its automata, and the cost of checking beside CTL's.

#[path = "../check/shapes.rs"]
#[allow(dead_code)]
mod shapes;
mod spot;
#[path = "../support/mod.rs"]
mod support;

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use support::{Measurement, Scratch, Table, best_of, corpus, musaic, section};

const LIMIT: Duration = Duration::from_secs(900);

/// An LTL property and its counterpart in CTL, about the actions `a` and `b`. The first three
/// mean the same.
const PAIRS: [[&str; 2]; 6] = [
    ["G (<a>true | <!a>true)", "AG (<a>true | <!a>true)"],
    ["G (<a>true -> F <b>true)", "AG (<a>true -> AF <b>true)"],
    ["G F <true>true", "AG AF <true>true"],
    ["G ({a} -> F {b})", "AG [a]AF <b>true"],
    ["F G <a>true", "AF AG <a>true"],
    ["G F {a} -> G F {b}", "AG (AG AF <a>true -> AF <b>true)"],
];

fn check(runs: usize, model: &Path, property: &str, fair: &[String]) -> Measurement {
    let mut command = musaic();
    command.arg("check").arg(model).args(["-e", property]);
    let run = best_of(runs, command.args(fair.iter().flat_map(|it| ["--fair", it])), LIMIT);
    assert!(matches!(run.status, Some(0 | 1)), "{command:?}");
    run
}

fn answer(run: &Measurement) -> &'static str {
    if run.status == Some(0) { "holds" } else { "fails" }
}

fn quoted(property: &str) -> String {
    format!("`{}`", property.replace('|', "\\|"))
}

fn beside_ctl(scratch: &Scratch) {
    let Some(corpus) = corpus() else { return println!("Skipped: MUSAIC_CORPUS is not set.") };
    let model = scratch.unpacked(&corpus.join("lts/models/onebit_d3.aut.gz"));
    let table = Table::new(&["LTL", "answer", "s", "MB", "CTL", "s", "MB"]);
    for pair in PAIRS {
        let [ltl, ctl] = pair.map(|it| {
            let named = |it: String, (old, new): (char, &str)| {
                ['>', '}', ']']
                    .iter()
                    .fold(it, |it, end| it.replace(&format!("{old}{end}"), &format!("{new}{end}")))
            };
            [('a', "ra(_)"), ('b', "sb(_)")].into_iter().fold(it.to_owned(), named)
        });
        let [ours, theirs] = [&ltl, &ctl].map(|it| check(5, &model, it, &[]));
        let [a, b, c, d] =
            [ours.cpu, ours.megabytes, theirs.cpu, theirs.megabytes].map(Table::figure);
        table.row(&[&quoted(pair[0]), &answer(&ours), &a, &b, &quoted(pair[1]), &c, &d]);
    }
    println!("\nTarget: at most twice CTL's time and memory, and the same where the two agree.");
}

fn growth(scratch: &Scratch) {
    let table =
        Table::new(&["shape", "property", "answer", "s", "MB", "s, tenfold", "MB, tenfold"]);
    let cases: [(&str, shapes::Shape); 2] =
        [("counters", shapes::counters), ("chain of cycles", shapes::chain_of_cycles)];
    for (name, shape) in cases {
        let models = [1_800_000, 18_000_000]
            .map(|size| scratch.file(&format!("{size}.aut"), |out| shape(out, size)));
        for property in ["G ({a} -> F {b})", "G F {a} -> G F {c}"] {
            let [small, large] = models.each_ref().map(|model| check(1, model, property, &[]));
            let [a, b, c, d] =
                [small.cpu, small.megabytes, large.cpu, large.megabytes].map(Table::figure);
            table.row(&[&name, &quoted(property), &answer(&small), &a, &b, &c, &d]);
        }
    }
}

/// A scheduler that serves any of 48 clients, each in a loop of two steps. It may also idle.
fn strong_fairness(scratch: &Scratch) {
    const CLIENTS: usize = 48;
    let model = scratch.file("scheduler.kripke", |out| {
        writeln!(out, "init idle\nidle -> idle")?;
        (0..CLIENTS).try_for_each(|it| {
            writeln!(
                out,
                "idle -> asks{it} [ask{it}]\nasks{it} -> idle\nasks{it} -> idle [serve{it}]"
            )
        })
    });
    let table = Table::new(&[
        "constraints",
        "with `--fair`, s",
        "in the formula, s",
        "a lasso through all, s",
    ]);
    for count in [3, 12, 24, CLIENTS] {
        let strong = |it| format!("(G F <serve{it}>true -> G F {{serve{it}}})");
        let all = |each: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(each));
        let (fair, served) = (all(&strong), "(G F {ask0} -> G F {serve0})");
        let runs = [
            check(5, &model, served, &fair),
            check(5, &model, &format!("{} -> {served}", fair.join(" & ")), &[]),
            check(5, &model, &all(&|it| format!("F G !{{ask{it}}}")).join(" | "), &fair),
        ];
        assert_eq!(runs.each_ref().map(answer), ["holds", "holds", "fails"]);
        let [a, b, c] = runs.map(|run| Table::figure(run.cpu));
        table.row(&[&count, &a, &b, &c]);
    }
}

type Section = (&'static str, fn(&Scratch));

fn main() {
    let scratch = Scratch::new();
    let sections: [Section; 5] = [
        ("Sizes of word automata", spot::sizes),
        ("Cross-check by ltlcross", spot::cross),
        ("Beside CTL, on onebit_d3", beside_ctl),
        ("Growth", growth),
        ("Strong fairness", strong_fairness),
    ];
    sections.into_iter().filter(|it| section(it.0)).for_each(|it| it.1(&scratch));
}
