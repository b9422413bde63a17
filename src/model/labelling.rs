//! Which propositions hold where.
//!
//! Each state has a sorted list, so memory follows the input even if every state has a
//! proposition of its own. Sets of states are made only for the propositions that are asked for.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Model, State};
use crate::file::folded;

#[derive(Clone, Debug, Default)]
pub struct Labelling {
    names: Vec<String>,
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

impl Model {
    /// Every proposition that holds somewhere, in the order of first mention.
    pub(crate) fn proposition_names(&self) -> &[String] {
        &self.labelling.names
    }

    /// The propositions that hold in `state`.
    pub(crate) fn holding(&self, state: State) -> impl Iterator<Item = &str> {
        self.labelling.at(state).iter().map(|&p| self.labelling.names[p as usize].as_str())
    }

    /// For each of `names`, the states where it holds in any spelling; `None` if the model lacks it.
    pub(crate) fn truth<'a>(
        &self,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Vec<Option<FixedBitSet>> {
        let mut asked = FxHashMap::default();
        let firsts: Vec<usize> = (names.into_iter().zip(0..))
            .map(|(name, slot)| *asked.entry(folded(name)).or_insert(slot))
            .collect();
        let mut sets = vec![None; firsts.len()];
        let slots: Vec<_> =
            self.proposition_names().iter().map(|name| asked.get(&*folded(name))).collect();
        if slots.iter().any(Option::is_some) {
            for state in self.states() {
                for &slot in self.labelling.at(state).iter().filter_map(|&p| slots[p as usize]) {
                    sets[slot]
                        .get_or_insert_with(|| FixedBitSet::with_capacity(self.state_count()))
                        .insert(state.index());
                }
            }
        }
        for (slot, first) in firsts.into_iter().enumerate().filter(|(slot, first)| slot != first) {
            sets[slot] = sets[first].clone();
        }
        sets
    }
}
