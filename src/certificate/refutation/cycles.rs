//! Whether a graph has an endless walk on which no trace is bad.
//!
//! Each arc says which rank each of two traces meets on it, if that trace moves. Looking at simple
//! cycles would not do, since two bad loops can alternate into a good walk. So this is the emptiness test
//! for Streett automata (Emerson and Lei, 1987): if the least rank of a trace in a strongly connected
//! component is odd, a good walk must in the end avoid those arcs. The cost is the graph's size times
//! the number of ranks.

use crate::budget::{Budget, LimitError};
use crate::omega::{Rank, strongly_connected};

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: usize,
    pub to: usize,
    pub ranks: [Option<Rank>; 2],
}

/// A vertex that such a walk passes for ever.
pub(super) fn good_walk(
    vertices: usize,
    arcs: Vec<Arc>,
    budget: &Budget,
) -> Result<Option<usize>, LimitError> {
    let (mut local, mut pending) = (vec![None; vertices], vec![arcs]);
    while let Some(arcs) = pending.pop() {
        budget.check()?;
        for mut inside in components(&arcs, &mut local) {
            let least = [0, 1].map(|side| inside.iter().filter_map(|arc| arc.ranks[side]).min());
            let Some(side) = least.iter().position(|rank| rank.is_some_and(|it| it % 2 == 1))
            else {
                return Ok(Some(inside[0].from));
            };
            inside.retain(|arc| arc.ranks[side] != least[side]);
            pending.push(inside);
        }
    }
    Ok(None)
}

/// The arcs inside each component that has any. `local` is blank before and after.
fn components(arcs: &[Arc], local: &mut [Option<usize>]) -> Vec<Vec<Arc>> {
    let mut count = 0;
    let mut number = |vertex: usize| {
        *local[vertex].get_or_insert_with(|| {
            count += 1;
            count - 1
        })
    };
    let ends = Vec::from_iter(arcs.iter().map(|arc| (number(arc.from), number(arc.to))));
    arcs.iter().for_each(|arc| (local[arc.from], local[arc.to]) = (None, None));
    let mut component = vec![0; count];
    for (index, members) in strongly_connected(count, ends.iter().copied()).enumerate() {
        members.into_iter().for_each(|vertex| component[vertex] = index);
    }
    let mut inside = vec![Vec::new(); count];
    for (&arc, (from, to)) in arcs.iter().zip(ends) {
        if component[from] == component[to] {
            inside[component[from]].push(arc);
        }
    }
    inside.retain(|arcs| !arcs.is_empty());
    inside
}

#[cfg(test)]
mod tests {
    use super::*;

    fn has_good_walk(arcs: &[Arc]) -> bool {
        good_walk(4, arcs.to_vec(), &Budget::unlimited()).unwrap().is_some()
    }

    #[test]
    fn two_bad_loops_can_alternate_into_a_good_walk() {
        let loops = [[1, 0], [0, 1]].map(|ranks| Arc { from: 0, to: 0, ranks: ranks.map(Some) });
        assert!(
            !has_good_walk(&loops[..1]) && !has_good_walk(&loops[1..]) && has_good_walk(&loops)
        );
    }

    /// The arcs that a walk takes for ever are any set in which each leads to each.
    #[test]
    fn it_agrees_with_trying_every_set_of_arcs() {
        let mut answers = [0, 0];
        testkit::cases(1, 1000, |rng| {
            let mut arc = |_| {
                let ranks = [(); 2].map(|()| {
                    [None, Some(0), Some(1), Some(1), Some(2), Some(3), Some(3)][rng.usize(..7)]
                });
                Arc { from: rng.usize(..4), to: rng.usize(..4), ranks }
            };
            let arcs = Vec::from_iter((0..6).map(&mut arc));
            let is_good = |bits: usize| {
                let set = Vec::from_iter(
                    (0..arcs.len()).filter(|it| bits >> it & 1 == 1).map(|it| arcs[it]),
                );
                let onward = |seen: u8| {
                    set.iter()
                        .filter(|it| seen >> it.from & 1 == 1)
                        .fold(seen, |seen, it| seen | 1 << it.to)
                };
                let reach = |arc: &Arc| (0..4).fold(1 << arc.to, |seen, _| onward(seen));
                let least = |side: usize| set.iter().filter_map(|it| it.ranks[side]).min();
                set.iter().all(|one| set.iter().all(|other| reach(one) >> other.from & 1 == 1))
                    && (0..2).all(|side| least(side).is_none_or(|rank| rank % 2 == 0))
            };
            let expected = (1..1 << arcs.len()).any(is_good);
            assert_eq!(has_good_walk(&arcs), expected);
            answers[usize::from(expected)] += 1;
        });
        assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
    }
}
