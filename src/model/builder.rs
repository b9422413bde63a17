//! Builds a [`Model`] from named states and transitions that come in any order, in linear time.

use super::edges::Edges;
use super::labelling::Labelling;
use super::names::NameTable;
use super::system::CAPACITY;
use super::{Label, Model, State, Transition};

#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    states: NameTable,
    labels: NameTable,
    propositions: NameTable,
    facts: Vec<(State, u32)>,
    initial: Vec<State>,
    edges: Edges,
}

impl ModelBuilder {
    /// The state of this name, which is created if it is new. States are numbered in that order.
    pub(crate) fn state(&mut self, name: &str) -> State {
        State::new(self.states.intern(name))
    }

    pub(crate) fn mark_initial(&mut self, state: State) {
        self.initial.push(state);
    }

    pub(crate) fn add_proposition(&mut self, state: State, proposition: &str) {
        let number = self.proposition(proposition);
        self.add_fact(state, number);
    }

    /// The number of a proposition, which is created if it is new.
    pub(crate) fn proposition(&mut self, name: &str) -> u32 {
        self.propositions.intern(name) as u32
    }

    #[inline]
    pub(crate) fn add_fact(&mut self, state: State, proposition: u32) {
        self.facts.push((state, proposition));
    }

    /// An empty `action` stands for a transition without one.
    pub(crate) fn add_transition(&mut self, from: State, action: &str, to: State) {
        let label = Label::new(self.labels.intern(action));
        self.edges.push(from, Transition { label, to });
    }

    /// Whether there is more of anything than a model can number.
    pub(crate) fn is_overfull(&self) -> bool {
        self.states.names.len().max(self.edges.len()).max(self.facts.len()) > CAPACITY
    }

    pub(crate) fn finish(self) -> Model {
        let names = self.states.into_names();
        let (states, labels) = (names.len(), self.labels.into_names().to_strings());
        Model {
            labelling: Labelling::new(self.propositions.names.to_strings(), states, self.facts),
            names: Some(names),
            ..Model::new(states, self.initial, self.edges, labels)
        }
    }
}
