//! The transitions of a model, indexed by their target.
//!
//! One counting sort builds the index, which takes as much memory as the transitions themselves.
//! Those into one state are in the order of their sources.

use super::{Label, State, Transition};

/// A transition, seen from its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incoming {
    pub label: Label,
    pub from: State,
}

#[derive(Clone, Debug)]
pub struct Predecessors {
    offsets: Vec<u32>,
    incoming: Vec<Incoming>,
}

impl Predecessors {
    /// The transitions of state s are those from `starts[s]` to `starts[s + 1]`.
    pub(super) fn new(starts: &[u32], transitions: &[Transition]) -> Self {
        // Shifted by one, so that filling leaves each cursor at the start of the next state.
        let mut offsets = vec![0u32; starts.len() + 1];
        for transition in transitions {
            offsets[transition.to.index() + 2] += 1;
        }
        for state in 2..offsets.len() {
            offsets[state] += offsets[state - 1];
        }
        let blank = Incoming { label: Label::new(0), from: State::new(0) };
        let mut incoming = vec![blank; transitions.len()];
        for (from, range) in (0..).map(State::from_raw).zip(starts.windows(2)) {
            for transition in &transitions[range[0] as usize..range[1] as usize] {
                let cursor = &mut offsets[transition.to.index() + 1];
                incoming[*cursor as usize] = Incoming { label: transition.label, from };
                *cursor += 1;
            }
        }
        offsets.pop();
        Self { offsets, incoming }
    }

    /// The positions of the transitions into `state`, counted over the whole index.
    #[inline]
    pub fn range(&self, state: State) -> std::ops::Range<usize> {
        self.offsets[state.index()] as usize..self.offsets[state.index() + 1] as usize
    }

    #[inline]
    pub fn of(&self, state: State) -> &[Incoming] {
        &self.incoming[self.range(state)]
    }
}
