//! Strong bisimulation: the classes of states that no formula tells apart, and the quotient.
//!
//! Two states are bisimilar if they have the same propositions and each can match every transition
//! of the other, with the same label, into bisimilar states.

mod partition;
mod refine;
#[cfg(test)]
mod tests;

use super::edges::Edges;
use super::labelling::Labelling;
use super::{Model, State, Transition};
use crate::budget::{Budget, LimitError};

impl Model {
    /// The state of the quotient that each state becomes. Classes are numbered in the order of
    /// their first members. Takes O(m log n) time for n states and m transitions.
    pub(crate) fn bisimulation(&self, budget: &Budget) -> Result<Vec<State>, LimitError> {
        let partition = refine::coarsest(self, budget)?;
        let mut classes = vec![None; partition.block_count()];
        let mut count = 0;
        let class = |state| {
            *classes[partition.block_of(state).index()].get_or_insert_with(|| {
                count += 1;
                State::new(count - 1)
            })
        };
        Ok(self.states().map(class).collect())
    }

    pub(crate) fn quotient(&self, budget: &Budget) -> Result<Self, LimitError> {
        let classes = self.bisimulation(budget)?;
        let lift = |t: &Transition| Transition { label: t.label, to: classes[t.to.index()] };
        let merged = self.merged(&classes, |first, moves| {
            moves.extend(self.transitions(first).iter().map(lift))
        });
        Ok(merged.with_labels(self.labels.clone()))
    }

    /// One state for each class, under the name of its first member, for which `fill` lists the
    /// class's transitions. Classes must be numbered in the order of their first members. States
    /// that are named by their numbers are numbered afresh. The labels have no text yet.
    pub(crate) fn merged(
        &self,
        classes: &[State],
        mut fill: impl FnMut(State, &mut Vec<Transition>),
    ) -> Self {
        let (mut firsts, mut edges, mut facts) = (Vec::new(), Edges::default(), Vec::new());
        let mut moves = Vec::new();
        for (state, &class) in self.states().zip(classes) {
            if class.index() < firsts.len() {
                continue;
            }
            firsts.push(state);
            facts.extend(self.labelling.at(state).iter().map(|&p| (class, p)));
            fill(state, &mut moves);
            moves.sort_unstable();
            moves.dedup();
            moves.drain(..).for_each(|transition| edges.push(class, transition));
        }
        let initial = self.initial.iter().map(|state| classes[state.index()]).collect();
        let names = self.names.as_ref();
        Self {
            labelling: Labelling::new(self.proposition_names().to_vec(), firsts.len(), facts),
            names: names.map(|names| firsts.iter().map(|s| names.get(s.index())).collect()),
            ..Self::new(firsts.len(), initial, edges, Vec::new())
        }
    }

    pub(crate) fn with_labels(self, labels: Vec<String>) -> Self {
        Self { labels, ..self }
    }

    /// The propositions of `state`, by their indices in [`Model::proposition_names`].
    pub(crate) fn proposition_numbers(&self, state: State) -> &[u32] {
        self.labelling.at(state)
    }
}
