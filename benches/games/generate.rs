//! Seeded families of parity games, in PGSolver's format.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use testkit::Rng;

type Shape = fn(usize, &mut dyn Write) -> io::Result<()>;

pub const SHAPES: [(&str, Shape); 6] = [
    ("random, 8 priorities", |size, out| random(size, 2..=5, out)),
    ("random, moving in turn", |size, out| alternating(size, 8, out)),
    ("the same, a priority for each vertex", |size, out| alternating(size, size, out)),
    ("random, with short moves only", local),
    ("chain of small cycles", chain),
    ("ring with rising priorities", ring),
];

/// `vertex` gives the priority, the owner and the successors of each vertex.
fn write(
    size: usize,
    out: &mut dyn Write,
    mut vertex: impl FnMut(usize, &mut Rng) -> (usize, usize, Vec<usize>),
) -> io::Result<()> {
    let mut random = Rng::with_seed(1);
    writeln!(out, "parity {size};")?;
    for v in 0..size {
        let (priority, owner, mut successors) = vertex(v, &mut random);
        successors.sort_unstable();
        successors.dedup();
        let successors: Vec<_> = successors.iter().map(usize::to_string).collect();
        writeln!(out, "{v} {priority} {owner} {};", successors.join(","))?;
    }
    Ok(())
}

/// Owners, 8 priorities, the numbers of moves and their targets are all uniform.
pub fn random(size: usize, moves: RangeInclusive<usize>, out: &mut dyn Write) -> io::Result<()> {
    write(size, out, |_, random| {
        let successors = (0..random.usize(moves.clone())).map(|_| random.usize(..size)).collect();
        (random.usize(..8), random.usize(..2), successors)
    })
}

/// The players move in turn, so that neither wins by keeping the play to itself.
pub fn alternating(size: usize, priorities: usize, out: &mut dyn Write) -> io::Result<()> {
    write(size, out, |v, random| {
        let successors = (0..2).map(|_| random.usize(..size / 2) * 2 + 1 - v % 2).collect();
        (random.usize(..priorities), v % 2, successors)
    })
}

/// No move goes further than 20 vertices, so that small dominions lie everywhere.
fn local(size: usize, out: &mut dyn Write) -> io::Result<()> {
    write(size, out, |v, random| {
        let successors = (0..3).map(|_| (v + size - 20 + random.usize(..=40)) % size).collect();
        (random.usize(..8), random.usize(..2), successors)
    })
}

/// Each cycle of two vertices can be left for the next one.
fn chain(size: usize, out: &mut dyn Write) -> io::Result<()> {
    write(size, out, |v, _| {
        let onwards = (v % 2 == 1 && v + 1 < size).then_some(v + 1);
        ([2, 0, 1, 1][v % 4], v / 2 % 2, [v ^ 1].into_iter().chain(onwards).collect())
    })
}

fn ring(size: usize, out: &mut dyn Write) -> io::Result<()> {
    write(size, out, |v, _| (v, v % 2, vec![(v + 1) % size, (v + 2) % size]))
}
