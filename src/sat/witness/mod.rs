//! The finite models that answers come with.
//!
//! A [`Witness`] always holds a model that `check`'s engine has accepted for the user's own
//! automaton, so no slip in preparing, searching or shrinking can show a wrong one.

mod bounded;
mod finder;
mod shrink;
mod structure;

pub use self::finder::ModelFinder;
pub use self::structure::{Contents, ROOT, Structure, World};
use super::closure::Closure;
use crate::automaton::Automaton;
use crate::budget::{Budget, LimitError};
use crate::check::Plan;
use crate::model::Model;

/// Tells models from other structures.
#[derive(Clone, Copy)]
pub struct Validator<'a> {
    pub automaton: &'a Automaton,
    pub plan: &'a Plan<'a>,
    pub closure: &'a Closure,
    pub budget: &'a Budget,
}

impl Validator<'_> {
    fn accepts(&self, structure: &Structure, model: &Model) -> Result<bool, LimitError> {
        let has_dead_end = || structure.worlds.iter().any(|world| world.edges.is_empty());
        if self.closure.totality.is_some() && has_dead_end() {
            return Ok(false);
        }
        Ok(self.plan.solve(model, self.budget)?.accepts(model.initial()[0]))
    }

    /// The steps that a check takes.
    pub fn cost(&self, structure: &Structure) -> u64 {
        let size = structure.size() as u64;
        100 + 10 * size + self.automaton.states.len() as u64 * (4 + size / 4)
    }
}

pub struct Witness<'a> {
    validator: Validator<'a>,
    structure: Structure,
    model: Model,
    /// No model has fewer states.
    lower_bound: usize,
}

impl<'a> Witness<'a> {
    /// The quotient of the structure by bisimulation, if that is a model.
    pub fn new(
        validator: Validator<'a>,
        mut structure: Structure,
        lower_bound: usize,
    ) -> Result<Option<Self>, LimitError> {
        let mut model = structure.to_model(validator.closure);
        if structure.repeats_facts() {
            let classes = model.bisimulation(validator.budget)?;
            let mut firsts = Vec::new();
            for (world, class) in structure.worlds.indices().zip(&classes) {
                firsts.extend((class.index() == firsts.len()).then_some(world));
            }
            if firsts.len() < structure.len() {
                structure = structure.redirected(|world| firsts[classes[world.index()].index()]);
                model = structure.to_model(validator.closure);
            }
        }
        Ok(validator.accepts(&structure, &model)?.then_some(Self {
            validator,
            structure,
            model,
            lower_bound,
        }))
    }

    /// Takes the structure in place of the present one, if it is a model.
    fn adopt(&mut self, structure: Structure) -> Result<bool, LimitError> {
        let model = structure.to_model(self.validator.closure);
        let is_model = self.validator.accepts(&structure, &model)?;
        if is_model {
            (self.structure, self.model) = (structure, model);
        }
        Ok(is_model)
    }

    pub fn is_smallest(&self) -> bool {
        self.structure.len() <= self.lower_bound
    }

    pub fn into_model(self) -> Model {
        self.model
    }
}
