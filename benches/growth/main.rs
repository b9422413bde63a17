//! Inputs on which a careless method is quadratic or keeps too much, each at two sizes a factor of ten
//! apart.

#[path = "../support/mod.rs"]
mod support;

use std::io::{self, Write};
use std::time::Duration;

use support::{Scratch, Table, best_of, musaic, section};

const LIMIT: Duration = Duration::from_secs(120);

/// The name of a file, and what writes it at a given size.
type Input = (&'static str, fn(&mut dyn Write, usize) -> io::Result<()>);

const LABELS: Input = ("m.aut", |out, size| {
    writeln!(out, "des (0,{},2)", 2 * size)?;
    (0..2 * size).try_for_each(|i| writeln!(out, "({},\"a({},x)\",1)", i / size, i % size))
});
const RING: Input = ("m.aut", |out, size| {
    writeln!(out, "des (0,{size},{size})")?;
    (0..size).try_for_each(|s| writeln!(out, "({s},\"a\",{})", (s + 1) % size))
});
const WHOLE_FORMULA: Input = ("f.mu", |out, bytes| write!(out, "{}p", "p & ".repeat(bytes / 4)));
const CUT_FORMULA: Input = ("f.mu", |out, bytes| write!(out, "{})", "p & ".repeat(bytes / 4)));
const DIAMONDS: Input = ("f.mu", |out, size| conjuncts(out, size, |i| format!("<>p{i}"), "[]!p7"));
const CHAIN: Input = ("f.mu", |out, size| {
    conjuncts(out, size, |i| format!("(p{i} -> p{})", i + 1), &format!("p0 & !p{size}"))
});

fn conjuncts(
    out: &mut dyn Write,
    size: usize,
    each: fn(usize) -> String,
    last: &str,
) -> io::Result<()> {
    (0..size).try_for_each(|i| writeln!(out, "{} &", each(i)))?;
    writeln!(out, "{last}")
}

const FORALL: &str = "forall d:D. [a(d,_)]<a(d,_)>true";

/// What the size counts, the smaller size, the input, the arguments before it, and the exit status.
const ROWS: [(&str, usize, Input, &[&str], i32); 8] = [
    ("labels `a(i,x)`", 3_000, LABELS, &["check", "-e", FORALL], 0),
    ("bytes of a formula", 1_600_000, WHOLE_FORMULA, &["formula"], 0),
    ("bytes, and then an error", 1_600_000, CUT_FORMULA, &["formula"], 2),
    ("transitions", 200_000, RING, &["model", "convert", "--to", "json"], 0),
    ("transitions", 200_000, RING, &["model", "convert", "--json"], 0),
    ("conjuncts, 2 in conflict", 10_000, DIAMONDS, &["sat", "--core"], 1),
    ("conjuncts, all in conflict", 10_000, CHAIN, &["sat", "--core"], 1),
    ("conjuncts", 10_000, DIAMONDS, &["automaton", "tiles"], 0),
];

fn main() {
    if !section("Growth with the input") {
        return;
    }
    let table = Table::new(&["command", "input", "s", "MB", "s, tenfold", "MB, tenfold"]);
    let scratch = Scratch::new();
    for (unit, size, (name, write), arguments, status) in ROWS {
        let [[a, b], [c, d]] = [(size, 3), (10 * size, 1)].map(|(size, runs)| {
            let input = scratch.file(name, |out| write(out, size));
            let run = best_of(runs, musaic().args(arguments).arg(input), LIMIT);
            assert_eq!(run.status, Some(status), "{arguments:?} on {size} {unit}");
            [run.cpu, run.megabytes].map(Table::figure)
        });
        let (command, input) = (format!("`{}`", arguments.join(" ")), format!("{size} {unit}"));
        table.row(&[&command, &input, &a, &b, &c, &d]);
    }
}
