//! The automaton that the passes rewrite, and the steps that several of them share.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::order;
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::omega::Rank;
use crate::sat::alphabet::Alphabet;
use crate::sat::closure::{Image, Images, Layers};

/// The automaton between passes.
pub struct Draft {
    pub conditions: IndexVec<StateId, TransitionCondition>,
    pub ranks: IndexVec<StateId, Rank>,
    pub complements: IndexVec<StateId, Option<StateId>>,
    pub sources: IndexVec<StateId, Option<StateId>>,
    pub images: Images,
    pub start: StateId,
}

/// Which classes of actions a diamond may choose from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Classes {
    /// Enough to find a model if there is one.
    Quietest,
    /// Enough to describe every model.
    All,
}

impl Draft {
    pub fn new(automaton: &Automaton) -> Self {
        let states = automaton.states.iter();
        let top = states.clone().map(|state| state.priority).max().unwrap_or(0);
        let condition = |condition: &TransitionCondition| match condition {
            TransitionCondition::State(q) => TransitionCondition::And(vec![*q]),
            other => other.clone(),
        };
        Self {
            conditions: states.clone().map(|state| condition(&state.condition)).collect(),
            ranks: states.map(|state| top - state.priority + top % 2).collect(),
            complements: index_vec![None; automaton.states.len()],
            sources: automaton.states.indices().map(Some).collect(),
            images: Images {
                of: automaton.states.indices().map(Image::State).collect(),
                picks: Vec::new(),
            },
            start: automaton.start,
        }
    }

    pub fn add(&mut self, condition: TransitionCondition, rank: Rank) -> StateId {
        self.ranks.push(rank);
        self.complements.push(None);
        self.sources.push(None);
        self.conditions.push(condition)
    }

    pub fn layers(&self, budget: &Budget) -> Result<Layers, LimitError> {
        let successors = |q: StateId| self.conditions[q].successors().iter().copied();
        Layers::new(self.conditions.len(), |q| self.ranks[q], successors, budget)
    }

    /// Passes that skip states must start from the ranks that they compare.
    pub fn take_ranks(&mut self, layers: &Layers) {
        self.ranks = self.conditions.indices().map(|q| layers.rank(q)).collect();
    }

    /// The tiler cannot tell two equal options apart.
    pub fn drop_repeated_options(&mut self) {
        let mut last_named_by = index_vec![None; self.conditions.len()];
        for (q, condition) in self.conditions.iter_mut_enumerated() {
            if let TransitionCondition::Or(options) = condition {
                options.retain(|&it| last_named_by[it].replace(q) != Some(q));
            }
        }
    }

    /// Drops the states that nothing demands, and repeated operands.
    pub fn trim(&mut self) {
        let mut number = index_vec![None; self.conditions.len()];
        let mut order = IndexVec::<StateId, StateId>::new();
        let mut pending = vec![self.start];
        while let Some(q) = pending.pop() {
            if number[q].is_none() {
                number[q] = Some(order.push(q));
                pending.extend(self.conditions[q].successors().iter().rev());
            }
        }
        order::pair_literals(&mut order.raw, &self.conditions);
        order.iter_enumerated().for_each(|(new, &q)| number[q] = Some(new));
        let new = |q: StateId| number[q].expect("it is reached");
        let mut last_named_by = index_vec![None; order.len()];
        let renumber = |&q: &StateId| {
            let mut condition = self.conditions[q].map(new);
            if let Some(operands) = operands(&mut condition) {
                operands.retain(|&it| last_named_by[it].replace(q) != Some(q));
            }
            condition
        };
        let gone = |q: StateId| Image::Constant(self.conditions[q] != TransitionCondition::False);
        self.images.follow(|q| number[q].map_or_else(|| gone(q), Image::State));
        *self = Self {
            conditions: order.iter().map(renumber).collect(),
            ranks: order.iter().map(|&q| self.ranks[q]).collect(),
            complements: order.iter().map(|&q| number[self.complements[q]?]).collect(),
            sources: order.iter().map(|&q| self.sources[q]).collect(),
            images: std::mem::take(&mut self.images),
            start: new(self.start),
        };
    }

    /// Makes each diamond a choice between diamonds of one class each.
    pub fn split_diamonds(
        &mut self,
        alphabet: &Alphabet,
        classes: Classes,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let mut boxed = FixedBitSet::with_capacity(alphabet.set_count());
        for condition in &self.conditions {
            if let TransitionCondition::Box(set, _) = condition {
                boxed.insert(set.index());
            }
        }
        let mut choices = FxHashMap::default();
        for q in self.conditions.indices() {
            let TransitionCondition::Diamond(set, target) = self.conditions[q] else { continue };
            budget.tick()?;
            let choices: &Vec<_> = match choices.entry(set) {
                std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                std::collections::hash_map::Entry::Vacant(new) => new.insert(match classes {
                    Classes::Quietest => alphabet.quietest(set, &boxed, budget)?,
                    Classes::All => alphabet.members(set).to_vec(),
                }),
            };
            let diamond = |class| TransitionCondition::Diamond(alphabet.only(class), target);
            self.conditions[q] = match choices[..] {
                [class] => diamond(class),
                _ => {
                    let rank = self.ranks[q];
                    let options = choices.iter().map(|&class| self.add(diamond(class), rank));
                    TransitionCondition::Or(options.collect())
                }
            };
        }
        Ok(())
    }
}

pub fn operands(condition: &mut TransitionCondition) -> Option<&mut Vec<StateId>> {
    match condition {
        TransitionCondition::And(operands) | TransitionCondition::Or(operands) => Some(operands),
        _ => None,
    }
}
