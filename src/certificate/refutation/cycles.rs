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
