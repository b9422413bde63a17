//! Makes an automaton smaller by simulation, and keeps the language of each state.
//!
//! States that simulate each other directly are merged, and an edge loses the letters on which
//! another leads to a stronger state (Somenzi and Bloem). A coarser simulation overlooks the promises
//! on edges between components. It shows only that languages are included, which is enough to move
//! down to a lower component (Clemente and Mayr, "Efficient reduction of nondeterministic automata").
//! A comparison is quadratic, so large automata only have their equal states merged.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::conditions::{Conditions, Letters};
use super::graph::{Components, Generalised, Label, merge};
use crate::budget::LimitError;

/// How many pairs of edges one simulation may look at.
const MOST_COMPARISONS: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strictness {
    Direct,
    WithinComponents,
}

impl Generalised {
    pub fn reduced(self, conditions: &mut Conditions) -> Result<Self, LimitError> {
        let mut automaton = self.trimmed(conditions)?;
        loop {
            let before = automaton.size();
            automaton = automaton.without_twins(conditions).trimmed(conditions)?;
            for strictness in [Strictness::Direct, Strictness::WithinComponents] {
                let components = automaton.components();
                let Some(above) = automaton.simulation(strictness, &components, conditions)? else {
                    return Ok(automaton);
                };
                automaton = automaton.quotient(strictness, &components, &above, conditions);
                automaton = automaton.trimmed(conditions)?;
            }
            if automaton.size() >= before {
                return Ok(automaton);
            }
        }
    }

    /// Merges the states that have the same edges, in one pass from the bottom up.
    fn without_twins(self, conditions: &mut Conditions) -> Self {
        let mut instead: Vec<usize> = (0..self.edges.len()).collect();
        let mut known = FxHashMap::default();
        for q in self.components().members.into_iter().flatten() {
            let mut edges =
                self.edges[q].iter().map(|(to, it)| (instead[*to], it.clone())).collect();
            merge(&mut edges, conditions);
            instead[q] = *known.entry(edges).or_insert(q);
        }
        self.redirected(|q| Some(instead[q]), conditions)
    }

    /// The letters on which the edge `by` answers `edge`, if its target is strong enough.
    fn answer(
        strictness: Strictness,
        Components { of, accepts, .. }: &Components,
        [edge, by]: [(usize, &(usize, Label)); 2],
        conditions: &mut Conditions,
    ) -> Letters {
        let stays = |(from, edge): (usize, &(usize, Label))| of[from] == of[edge.0];
        let counts = |edge: (usize, _)| stays(edge) && accepts[of[edge.0]];
        if !counts(edge) || (strictness == Strictness::WithinComponents && !stays(by)) {
            by.1.1.letters
        } else if counts(by) {
            by.1.1.as_good_as(&edge.1.1, conditions)
        } else {
            Letters::NONE
        }
    }

    /// For each state, those that simulate it; `None` if that is too much work.
    fn simulation(
        &self,
        strictness: Strictness,
        components: &Components,
        conditions: &mut Conditions,
    ) -> Result<Option<Vec<FixedBitSet>>, LimitError> {
        let (count, edge_count) = self.size();
        if edge_count.max(count).saturating_pow(2) > MOST_COMPARISONS {
            return Ok(None);
        }
        let mut all = FixedBitSet::with_capacity(count);
        all.insert_range(..);
        let (mut above, mut effort) = (vec![all; count], 0);
        for states in &components.members {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &q in states.iter().rev() {
                    for other in above[q].ones().filter(|&it| it != q).collect::<Vec<_>>() {
                        conditions.check()?;
                        let is_answered = self.edges[q].iter().all(|edge| {
                            effort += self.edges[other].len();
                            let mut open = edge.1.letters;
                            self.edges[other].iter().filter(|by| above[edge.0][by.0]).any(|by| {
                                let pair = [(q, edge), (other, by)];
                                let taken = Self::answer(strictness, components, pair, conditions);
                                open = conditions.and(open, !taken);
                                open.is_empty()
                            })
                        });
                        above[q].set(other, is_answered);
                        has_changed |= !is_answered;
                    }
                    if effort > MOST_COMPARISONS {
                        return Ok(None);
                    }
                }
            }
        }
        Ok(Some(above))
    }

    fn quotient(
        mut self,
        strictness: Strictness,
        components: &Components,
        above: &[FixedBitSet],
        conditions: &mut Conditions,
    ) -> Self {
        let (of, is_direct) = (&components.of, strictness == Strictness::Direct);
        let lowest = |q: usize| {
            let equal = above[q].ones().filter(|&it| above[it][q]);
            let equal = equal.filter(|&it| is_direct || of[it] < of[q]);
            equal.min_by_key(|&it| of[it]).unwrap_or(q)
        };
        let instead: Vec<usize> = (0..above.len()).map(lowest).collect();
        for (q, edges) in self.edges.iter_mut().enumerate() {
            for (worse, better) in (0..edges.len().pow(2))
                .map(|it| (it / edges.len(), it % edges.len()))
                .collect::<Vec<_>>()
            {
                let Ok([worse, better]) = edges.get_disjoint_mut([worse, better]) else { continue };
                let is_strict = !above[better.0][worse.0];
                if above[worse.0][better.0]
                    && if is_direct { is_strict } else { of[better.0] < of[q] }
                {
                    let pair = [(q, &*worse), (q, &*better)];
                    let taken = Self::answer(strictness, components, pair, conditions);
                    worse.1.remove(taken, conditions);
                }
            }
        }
        self.redirected(|q| Some(instead[q]), conditions)
    }
}
