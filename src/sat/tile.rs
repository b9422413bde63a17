//! One way for a state of a model to meet a demand, and what that demands of its successors.
//!
//! A tile holds only what the demand and the axioms generate, with one option for each disjunction.
//! Its literals are consistent and none of its local cycles is bad.

use super::alphabet::Class;
use super::closure::{Closure, local_successors};
use super::demand::Demand;
use crate::automaton::{Proposition, StateId, TransitionCondition};

/// A successor that a diamond asks for, or without one, any successor of a class.
#[derive(Clone, Debug)]
pub struct Port {
    pub diamond: Option<StateId>,
    pub class: Class,
    /// What the diamond sends, and all boxes about the class.
    pub demand: Demand,
}

#[derive(Clone, Debug, Default)]
pub struct Tile {
    pub literals: Vec<StateId>,
    pub boxes: Vec<StateId>,
    /// The option taken at each disjunction where that stays inside a layer. Sorted.
    pub choices: Vec<(StateId, StateId)>,
    pub ports: Vec<Port>,
    /// Every state that meets the demand has these boxes and diamonds.
    pub is_forced: bool,
}

/// A part of a tile. A search can ask for tiles that do not have all of it.
#[derive(Clone, Debug, Default)]
pub struct Footprint {
    pub states: Vec<StateId>,
    pub choices: Vec<(StateId, StateId)>,
}

impl Tile {
    /// The propositions that must be true. A model makes the others false.
    pub fn facts(&self, closure: &Closure) -> impl Iterator<Item = Proposition> {
        self.literals.iter().filter_map(|&q| match closure.conditions[q] {
            TransitionCondition::Literal(proposition, true) => Some(proposition),
            _ => None,
        })
    }

    /// Where a trace can go from `q` within the tile, leaving out options that leave all layers.
    pub fn moves<'a>(&'a self, closure: &'a Closure, q: StateId) -> &'a [StateId] {
        match &closure.conditions[q] {
            TransitionCondition::Or(_) => match self.choices.binary_search_by_key(&q, |it| it.0) {
                Ok(index) => std::slice::from_ref(&self.choices[index].1),
                Err(_) => &[],
            },
            other => local_successors(other),
        }
    }
}

impl Port {
    /// Whether this box or diamond of the tile sends its state through the port.
    #[inline]
    pub fn carries(&self, closure: &Closure, modal: StateId) -> bool {
        match closure.conditions[modal] {
            TransitionCondition::Box(set, _) => closure.alphabet.holds(set, self.class),
            _ => Some(modal) == self.diamond,
        }
    }
}
