//! Finds a cycle that a strategy loses, for the checkers of solutions and of certificates. It shares
//! no code with the solvers.
//!
//! Halving the range of priorities (King, Kupferman and Vardi, 2001) takes O(m log d).

use super::{Player, Priority, Vertex};
use crate::budget::{Budget, LimitError};

const UNSEEN: u32 = u32::MAX;

/// A move that the strategies allow. Its ends stand for sets of vertices, once cycles are merged.
#[derive(Clone, Copy)]
pub struct AllowedMove {
    ends: [u32; 2],
    source: Vertex,
    priority: Priority,
}

impl AllowedMove {
    /// The priority is that of the source.
    pub fn new(source: Vertex, target: Vertex, priority: Priority) -> Self {
        Self { ends: [source.raw(), target.raw()], source, priority }
    }
}

/// A vertex with the greatest priority on a cycle of these moves that `winner` loses.
pub fn losing_cycle(
    winner: Player,
    moves: Vec<AllowedMove>,
    budget: &Budget,
) -> Result<Option<Vertex>, LimitError> {
    let mut losing: Vec<_> =
        moves.iter().map(|m| m.priority).filter(|&p| Player::of(p) != winner).collect();
    losing.sort_unstable();
    losing.dedup();
    cycle_topped_by(&losing, moves, budget)
}

/// A vertex whose priority is one of `tops` (which ascend) and is the greatest on some cycle.
///
/// Take the components of the moves up to the middle priority. A cycle with a lower top lies within
/// one of them, and one with a higher top survives when each is merged into a point. Every move so
/// goes to just one half, and the recursion is log d deep.
fn cycle_topped_by(
    tops: &[Priority],
    mut moves: Vec<AllowedMove>,
    budget: &Budget,
) -> Result<Option<Vertex>, LimitError> {
    let (lower, [middle, higher @ ..]) = tops.split_at(tops.len() / 2) else { return Ok(None) };
    budget.check()?;
    let count = renumber(&mut moves);
    let component = components(count, moves.iter().filter(|m| m.priority <= *middle), budget)?;
    let merged = |m: &AllowedMove| m.ends.map(|end| component[end as usize]);
    let (mut within, mut between) = (Vec::new(), Vec::new());
    for m in moves {
        let ends @ [from, to] = merged(&m);
        if from != to || m.priority > *middle {
            between.push(AllowedMove { ends, ..m });
        } else if m.priority < *middle {
            within.push(m);
        } else {
            return Ok(Some(m.source));
        }
    }
    match cycle_topped_by(lower, within, budget)? {
        None => cycle_topped_by(higher, between, budget),
        found => Ok(found),
    }
}

/// Numbers the ends of the moves densely and in their order, and counts them.
fn renumber(moves: &mut [AllowedMove]) -> usize {
    let ends = || moves.iter().flat_map(|m| m.ends).map(|end| end as usize);
    let mut numbers = vec![0; ends().max().map_or(0, |last| last + 1)];
    ends().for_each(|end| numbers[end] = 1);
    let mut count = 0;
    numbers.iter_mut().for_each(|number| count += std::mem::replace(number, count));
    moves.iter_mut().for_each(|m| m.ends = m.ends.map(|end| numbers[end as usize]));
    count as usize
}

/// The strongly connected component of each of `count` ends, named by a member, by the path-based
/// search of Gabow (2000).
fn components<'a>(
    count: usize,
    moves: impl Iterator<Item = &'a AllowedMove> + Clone,
    budget: &Budget,
) -> Result<Vec<u32>, LimitError> {
    let mut starts = vec![0u32; count + 1];
    moves.clone().for_each(|m| starts[m.ends[0] as usize] += 1);
    (0..count).for_each(|end| starts[end + 1] += starts[end]);
    let mut targets = vec![0; starts[count] as usize];
    for &AllowedMove { ends: [from, to], .. } in moves {
        starts[from as usize] -= 1;
        targets[starts[from as usize] as usize] = to;
    }

    let (mut heights, mut component) = (vec![UNSEEN; count], vec![UNSEEN; count]);
    // The ends without a component yet, and the heights among them at which one may begin.
    let (mut open, mut bounds, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..count as u32 {
        path.push((root, starts[root as usize]));
        while let Some((from, cursor)) = path.last_mut() {
            let at = *from as usize;
            if heights[at] == UNSEEN {
                budget.tick()?;
                heights[at] = open.len() as u32;
                bounds.push(heights[at]);
                open.push(*from);
            }
            if component[at] != UNSEEN {
                path.pop();
            } else if *cursor < starts[at + 1] {
                let to = targets[*cursor as usize];
                *cursor += 1;
                if heights[to as usize] == UNSEEN {
                    path.push((to, starts[to as usize]));
                } else if component[to as usize] == UNSEEN {
                    while bounds.pop_if(|bound| *bound > heights[to as usize]).is_some() {}
                }
            } else {
                if let Some(bound) = bounds.pop_if(|bound| *bound == heights[at]) {
                    open.drain(bound as usize..)
                        .for_each(|end| component[end as usize] = at as u32);
                }
                path.pop();
            }
        }
    }
    Ok(component)
}
