//! Which propositions hold in a state, and in which states a proposition holds.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Model, State};
use crate::file::folded;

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
