//! Which labels of a model the action formulas of an automaton match.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::{ActionSet, Automaton};
use crate::formula::{ActionFormula, Choice, LabelSet};
use crate::model::Model;

impl Automaton {
    /// A model that was made from variables says itself where each action holds.
    pub fn labels_in(&self, model: &Model) -> IndexVec<ActionSet, LabelSet> {
        let Some(valuations) = model.valuations() else { return self.match_labels(model.labels()) };
        let sized = |mut set: FixedBitSet| {
            set.grow(model.labels().len());
            set
        };
        let not = |mut set: FixedBitSet| {
            set.toggle_range(..);
            set
        };
        let junction = |choice, sets: Vec<FixedBitSet>| {
            let none = sized(FixedBitSet::new());
            match choice {
                Choice::All => sets.iter().fold(not(none), |all, set| sized(&all & set)),
                Choice::Some => sets.iter().fold(none, |any, set| &any | set),
            }
        };
        let matching = |action: &ActionFormula| {
            LabelSet::of_bits(action.fold(
                |name| sized(valuations.labels_with(name)),
                not,
                junction,
            ))
        };
        self.actions.iter().map(matching).collect()
    }
}
