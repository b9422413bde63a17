//! The places in an automaton where a trace can go wrong.
//!
//! Take a component, remove its most significant states, and repeat: the components nest. A *layer*
//! is a nest whose most significant state is odd, as wide as it can be. Its *marks* are the states
//! that lie in no even nest inside it. A trace is bad exactly if it ends up inside some layer and
//! passes marks of that layer for ever. This is the decomposition of Carton and Maceiras (1999).
//! The cost is the automaton's size times its alternation depth.

use std::collections::VecDeque;

use index_vec::{Idx, IndexVec, index_vec};

use super::cycles::strongly_connected;
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;

index_vec::define_index_type! {
    pub struct Layer = u32;
}

/// A priority under min-parity: of the ranks that a trace sees for ever, the least must be even.
pub type Rank = u32;

#[derive(Debug)]
struct Nest {
    parent: Option<Layer>,
    outermost: Layer,
    marks: usize,
    /// All its states are marks.
    is_pure: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Nesting {
    rank: Rank,
    is_cyclic: bool,
    innermost: Option<Layer>,
}

#[derive(Debug)]
pub struct Layers<Q: Idx> {
    states: IndexVec<Q, Nesting>,
    nests: IndexVec<Layer, Nest>,
}

impl<Q: Idx> Layers<Q> {
    /// The layers of the graph on the states `0..count`.
    pub fn new<I: IntoIterator<Item = Q>>(
        count: usize,
        rank: impl Fn(Q) -> Rank,
        successors: impl Fn(Q) -> I,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut layers =
            Self { states: index_vec![Nesting::default(); count], nests: IndexVec::new() };
        let mut number: IndexVec<Q, _> = index_vec![None; count];
        let mut pending =
            vec![((0..count).map(Q::from_usize).collect::<Vec<_>>(), Nesting::default())];
        while let Some((states, around)) = pending.pop() {
            budget.check()?;
            states.iter().enumerate().for_each(|(index, &q)| number[q] = Some(index));
            let mut edges = Vec::new();
            for (from, &q) in states.iter().enumerate() {
                edges.extend(successors(q).into_iter().filter_map(|to| Some((from, number[to]?))));
            }
            states.iter().for_each(|&q| number[q] = None);
            for component in strongly_connected(states.len(), edges.into_iter()) {
                let first = states[component[0]];
                if component.len() == 1 && successors(first).into_iter().all(|to| to != first) {
                    continue;
                }
                let mut members: Vec<_> = component.into_iter().map(|it| states[it]).collect();
                let top = members.iter().map(|&q| rank(q)).fold(Rank::MAX, Rank::min);
                let nesting = layers.enter(around, top);
                members.iter().for_each(|&q| layers.states[q] = nesting);
                let opposed = members.iter().map(|&q| rank(q)).filter(|rank| (rank ^ top) & 1 == 1);
                if let Some(next) = opposed.min() {
                    members.retain(|&q| rank(q) >= next);
                    pending.push((members, nesting));
                }
            }
        }
        for q in layers.states.indices() {
            if let Some(layer) = layers.marked(q) {
                layers.nests[layer].marks += 1;
            }
        }
        Ok(layers)
    }

    /// What a state gets in a nest whose most significant rank is `top`.
    fn enter(&mut self, around: Nesting, top: Rank) -> Nesting {
        let mut nesting = Nesting { is_cyclic: true, ..around };
        if (top ^ around.rank) & 1 == 1 {
            nesting.rank += 1;
            let parent = around.innermost;
            if top & 1 == 1 {
                let outermost = parent.map_or(self.nests.next_idx(), |it| self.nests[it].outermost);
                let nest = Nest { parent, outermost, marks: 0, is_pure: true };
                nesting.innermost = Some(self.nests.push(nest));
            } else if let Some(parent) = parent {
                self.nests[parent].is_pure = false;
            }
        }
        nesting
    }

    /// The least rank that keeps the parity of every cycle through `q`.
    #[inline]
    pub fn rank(&self, q: Q) -> Rank {
        self.states[q].rank
    }

    #[inline]
    pub fn is_cyclic(&self, q: Q) -> bool {
        self.states[q].is_cyclic
    }

    /// Whether a trace may skip `q` if it always passes `other` next to it.
    pub fn is_covered_by(&self, q: Q, other: Q) -> bool {
        !self.is_cyclic(q) || self.rank(q) >= self.rank(other)
    }

    /// The layer of which `q` is a mark.
    #[inline]
    pub fn marked(&self, q: Q) -> Option<Layer> {
        self.states[q].innermost.filter(|_| self.rank(q) & 1 == 1)
    }

    /// The rank of its marks.
    pub fn rank_of(&self, layer: Layer) -> Rank {
        2 * std::iter::successors(Some(layer), |&it| self.nests[it].parent).count() as Rank - 1
    }

    /// The layers that hold `q`, from the inside out.
    pub fn around(&self, q: Q) -> impl Iterator<Item = Layer> {
        std::iter::successors(self.states[q].innermost, |&layer| self.nests[layer].parent)
    }

    #[inline]
    pub fn is_in_any(&self, q: Q) -> bool {
        self.states[q].innermost.is_some()
    }

    pub fn contains(&self, layer: Layer, q: Q) -> bool {
        self.around(q).find(|&around| around <= layer) == Some(layer)
    }

    /// Whether some layer holds both.
    #[inline]
    pub fn share(&self, q: Q, other: Q) -> bool {
        let outermost = |q: Q| self.states[q].innermost.map(|it| self.nests[it].outermost);
        self.is_in_any(q) && outermost(q) == outermost(other)
    }

    /// Whether both are marks of one layer.
    #[inline]
    pub fn share_marks(&self, q: Q, other: Q) -> bool {
        self.marked(q).is_some() && self.marked(q) == self.marked(other)
    }

    pub fn count(&self) -> usize {
        self.nests.len()
    }

    pub fn mark_count(&self, layer: Layer) -> usize {
        self.nests[layer].marks
    }

    /// Whether every trace that stays in the layer is bad.
    pub fn is_pure(&self, layer: Layer) -> bool {
        self.nests[layer].is_pure
    }

    /// Whether the automaton is in effect a Büchi automaton.
    pub fn are_all_pure(&self) -> bool {
        self.nests.iter().all(|nest| nest.is_pure)
    }
}

/// A cycle among these states whose least rank is odd, in its order.
pub fn bad_cycle<'a, Q: Idx>(
    states: impl IntoIterator<Item = Q>,
    rank: impl Fn(Q) -> Rank,
    moves: impl Fn(Q) -> &'a [Q],
    budget: &Budget,
) -> Result<Option<Vec<Q>>, LimitError> {
    // The states are numbered anew, in the same type.
    let states = Interner::from_iter(states);
    let state = |at: Q| states[at.index()];
    let moves = |at| {
        moves(state(at)).iter().filter_map(|next| states.get_index_of(next).map(Q::from_usize))
    };
    let layers = Layers::new(states.len(), |at| rank(state(at)), moves, budget)?;
    let marked = |at| Some((at, layers.marked(at)?));
    let Some((mark, layer)) = (0..states.len()).map(Q::from_usize).find_map(marked) else {
        return Ok(None);
    };
    let (mut before, mut queue) = (vec![None; states.len()], VecDeque::from([mark]));
    while let Some(at) = queue.pop_front() {
        for next in moves(at).filter(|&next| layers.contains(layer, next)) {
            if before[next.index()].is_none() {
                before[next.index()] = Some(at);
                queue.push_back(next);
            }
        }
    }
    let step_back = |at: &Q| before[at.index()].filter(|&it| it != mark);
    let mut cycle = Vec::from_iter(std::iter::successors(Some(mark), step_back).map(state));
    cycle[1..].reverse();
    Ok(Some(cycle))
}
