//! Which propositions hold where.
//!
//! Each state has a sorted list, so memory follows the input even if every state has a
//! proposition of its own. Sets of states are made only for the propositions that are asked for.

use super::State;

#[derive(Clone, Debug, Default)]
pub struct Labelling {
    pub names: Vec<String>,
    /// Empty if there are no propositions.
    offsets: Vec<u32>,
    holding: Vec<u32>,
}

impl Labelling {
    /// From pairs of a state and an index into `names`, in any order and with repeats.
    pub fn new(names: Vec<String>, states: usize, mut facts: Vec<(State, u32)>) -> Self {
        if names.is_empty() {
            return Self::default();
        }
        facts.sort_unstable();
        facts.dedup();
        let mut offsets = vec![0; states + 1];
        facts.iter().for_each(|(state, _)| offsets[state.index() + 1] += 1);
        (0..states).for_each(|state| offsets[state + 1] += offsets[state]);
        Self { names, offsets, holding: facts.iter().map(|fact| fact.1).collect() }
    }

    /// From where each state's ascending list starts, and the lists.
    pub fn of_lists(names: Vec<String>, offsets: Vec<u32>, holding: Vec<u32>) -> Self {
        Self { names, offsets, holding }
    }

    /// The indices of the propositions that hold in `state`, in ascending order.
    pub fn at(&self, state: State) -> &[u32] {
        match self.offsets.get(state.index()..state.index() + 2) {
            Some(&[start, end]) => &self.holding[start as usize..end as usize],
            _ => &[],
        }
    }
}
