//! A finite transition system in flat arrays.
//!
//! Transitions are sorted by source, and those of one source keep the order of the input. Each
//! distinct label is stored once. Four bytes a state and eight a transition, beside the names.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

use super::Predecessors;
use super::edges::Edges;
use super::labelling::Labelling;
use super::names::Names;
use super::transition::{State, Transition};
use super::variables::Valuations;
use crate::diagnostic::Diagnostic;

/// The most states that a model may have, and the most transitions. Both are numbered in 32 bits;
/// the margin lets a reader check once for each piece of a file.
pub const CAPACITY: usize = 4_000_000_000;

#[derive(Clone, Debug)]
pub struct Model {
    pub(super) initial: Vec<State>,
    pub(super) offsets: Vec<u32>,
    pub(super) transitions: Vec<Transition>,
    /// The empty text is the label of a transition that has no action.
    pub(super) labels: Vec<String>,
    pub(super) labelling: Labelling,
    /// `None` where states are named by their numbers.
    pub(super) names: Option<Names>,
    pub(super) omitted_states: usize,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) predecessors: OnceLock<Predecessors>,
    pub(super) valuations: Option<Arc<dyn Valuations>>,
}

impl Model {
    /// A model whose states are named by their numbers and have no propositions.
    pub(super) fn new(
        states: usize,
        initial: Vec<State>,
        edges: Edges,
        labels: Vec<String>,
    ) -> Self {
        let (offsets, transitions) = edges.into_adjacency(states);
        let mut seen = FixedBitSet::with_capacity(states);
        Self {
            initial: initial.into_iter().filter(|state| !seen.put(state.index())).collect(),
            offsets,
            transitions,
            labels,
            labelling: Labelling::default(),
            names: None,
            omitted_states: 0,
            warnings: Vec::new(),
            predecessors: OnceLock::new(),
            valuations: None,
        }
    }

    pub fn state_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        (0..self.state_count()).map(State::new)
    }

    pub(crate) fn initial(&self) -> &[State] {
        &self.initial
    }

    /// The values of its variables, if it was made from any.
    pub(crate) fn valuations(&self) -> Option<&dyn Valuations> {
        self.valuations.as_deref()
    }

    /// The numbers of the transitions that leave `state`, counted over the whole model.
    #[inline]
    pub(crate) fn transition_range(&self, state: State) -> Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }

    #[inline]
    pub(crate) fn transitions(&self, state: State) -> &[Transition] {
        &self.transitions[self.transition_range(state)]
    }

    /// The text of each [`Label`]; empty for a transition without an action.
    pub(crate) fn labels(&self) -> &[String] {
        &self.labels
    }

    /// How many states were left out because a header counted them, in their millions, and no line
    /// named them.
    pub(crate) fn omitted_states(&self) -> usize {
        self.omitted_states
    }

    /// What looked like a slip in the file that it was read from.
    pub(crate) fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether each state is named by its number.
    pub(crate) fn is_numbered(&self) -> bool {
        self.names.is_none()
    }

    pub(crate) fn name(&self, state: State) -> Cow<'_, str> {
        match &self.names {
            Some(names) => Cow::Borrowed(names.get(state.index())),
            None => Cow::Owned(state.index().to_string()),
        }
    }

    /// Built on first use, and then shared by every check of this model.
    pub(crate) fn predecessors(&self) -> &Predecessors {
        self.predecessors.get_or_init(|| Predecessors::new(&self.offsets, &self.transitions))
    }
}
