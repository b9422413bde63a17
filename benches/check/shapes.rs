//! Generated models, as `.aut` text. Each takes about the number of transitions that it is to have.

use std::io::{self, Write};

pub type Shape = fn(&mut dyn Write, u64) -> io::Result<()>;

fn write(
    out: &mut dyn Write,
    (states, transitions): (u64, u64),
    transition: impl Fn(u64) -> (u64, &'static str, u64),
) -> io::Result<()> {
    writeln!(out, "des (0,{transitions},{states})")?;
    (0..transitions)
        .map(transition)
        .try_for_each(|(from, label, to)| writeln!(out, "({from},\"{label}\",{to})"))
}

/// One cycle of `a`, closed by a single `b`.
pub fn ring(out: &mut dyn Write, size: u64) -> io::Result<()> {
    write(out, (size, size), |s| (s, if s + 1 == size { "b" } else { "a" }, (s + 1) % size))
}

/// Cycles of `a` and `c`, each joined to the next by `b`. The last has `c` alone. A solver that peels
/// one cycle in each round takes quadratic time.
pub fn chain_of_cycles(out: &mut dyn Write, size: u64) -> io::Result<()> {
    let cycles = size / 3;
    write(out, (2 * cycles + 1, 3 * cycles + 1), |i| {
        let first = i / 3 * 2;
        match i % 3 {
            _ if i == 3 * cycles => (first, "c", first),
            0 => (first, "c", first + 1),
            1 => (first + 1, "a", first),
            _ => (first + 1, "b", first + 2),
        }
    })
}

/// Like [`chain_of_cycles`], but every cycle is a loop of `c`, and the steps between them are `a`.
pub fn chain_of_loops(out: &mut dyn Write, size: u64) -> io::Result<()> {
    let last = size / 2;
    write(out, (last + 1, 2 * last + 1), |i| match (i / 2, i % 2) {
        (s, 0) => (s, "c", s),
        (s, _) => (s, "a", s + 1),
    })
}

/// One state with a successor for every second transition, each of which leads back.
pub fn star(out: &mut dyn Write, size: u64) -> io::Result<()> {
    let rays = size / 2;
    write(out, (rays + 1, 2 * rays), |i| match i.checked_sub(rays) {
        None => (0, "a", i + 1),
        Some(ray) => (ray + 1, if ray + 1 == rays { "c" } else { "b" }, 0),
    })
}

/// A ring on which no two transitions have the same label.
pub fn distinct_labels(out: &mut dyn Write, size: u64) -> io::Result<()> {
    writeln!(out, "des (0,{size},{size})")?;
    (0..size).try_for_each(|s| writeln!(out, "({s},\"a({s})\",{})", (s + 1) % size))
}

/// A ring of a hundred states, in which every transition has a label of its own with two arguments.
pub fn many_labels(out: &mut dyn Write, size: u64) -> io::Result<()> {
    writeln!(out, "des (0,{size},100)")?;
    (0..size).try_for_each(|i| writeln!(out, "({},\"a({i},x)\",{})", i % 100, (i + 1) % 100))
}

/// Five counters modulo n that step independently, as the processes of a protocol do. The first
/// does `a` and the second `b` when they wrap around.
pub fn counters(out: &mut dyn Write, size: u64) -> io::Result<()> {
    let n = (size as f64 / 5.0).powf(0.2).ceil() as u64;
    write(out, (n.pow(5), 5 * n.pow(5)), |i| {
        let (s, counter) = (i / 5, i % 5);
        let unit = n.pow(counter as u32);
        match (s / unit % n + 1 == n, counter) {
            (false, _) => (s, "c", s + unit),
            (true, _) => (s, ["a", "b", "c", "c", "c"][counter as usize], s - (n - 1) * unit),
        }
    })
}
