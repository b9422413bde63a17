//! Builds a [`Model`] state by state, in the order of their numbers, without moving anything.

use std::sync::Arc;

use super::edges::Edges;
use super::labelling::Labelling;
use super::variables::Valuations;
use super::{Model, State, Transition};

#[derive(Clone, Debug, Default)]
pub struct StateLists {
    pub initial: Vec<State>,
    /// What is pushed here and below belongs to the state that was opened last.
    pub transitions: Vec<Transition>,
    /// The indices of the propositions, ascending for each state.
    pub holding: Vec<u32>,
    offsets: Vec<u32>,
    holding_offsets: Vec<u32>,
}

impl StateLists {
    pub fn open_state(&mut self) {
        self.offsets.push(self.transitions.len() as u32);
        self.holding_offsets.push(self.holding.len() as u32);
    }

    pub fn opened(&self) -> usize {
        self.offsets.len()
    }

    /// The states that were not opened have no transitions and no propositions.
    pub fn finish(
        mut self,
        states: usize,
        propositions: Vec<String>,
        labels: Vec<String>,
        valuations: Option<Arc<dyn Valuations>>,
    ) -> Model {
        (self.opened()..=states).for_each(|_| self.open_state());
        self.transitions.shrink_to_fit();
        Model {
            initial: self.initial,
            offsets: self.offsets,
            transitions: self.transitions,
            labelling: Labelling::of_lists(propositions, self.holding_offsets, self.holding),
            valuations,
            ..Model::new(0, Vec::new(), Edges::default(), labels)
        }
    }
}
