//! The answer to a query, read off the solved game: in the initial states, and in every state.

use super::Acceptance;
use crate::automaton::Query;
use crate::budget::{Budget, LimitError};
use crate::model::{Model, State};

#[derive(Debug)]
pub struct SolvedQuery<'a> {
    pub query: &'a Query,
    pub acceptance: Acceptance<'a>,
}

impl<'a> SolvedQuery<'a> {
    pub fn new(query: &'a Query, model: &'a Model, budget: &Budget) -> Result<Self, LimitError> {
        Ok(Self { query, acceptance: Acceptance::solve(&query.automaton, model, budget)? })
    }

    pub fn model(&self) -> &'a Model {
        self.acceptance.product.model
    }

    /// Whether the property holds in `s`; `None` if `s` is left out for want of a fair path.
    pub fn at(&self, s: State) -> Option<bool> {
        let is_unfair = self.query.unfair.is_some_and(|q| self.acceptance.wins(q, s));
        (!is_unfair).then(|| self.acceptance.wins(self.query.body, s))
    }

    /// The initial states with this answer.
    pub fn initial_with(&self, answer: Option<bool>) -> impl Iterator<Item = State> {
        self.model().initial().iter().copied().filter(move |&s| self.at(s) == answer)
    }

    pub fn holds(&self) -> bool {
        self.initial_with(Some(false)).next().is_none()
    }

    pub fn satisfying(&self) -> impl Iterator<Item = State> {
        self.model().states().filter(|&s| self.at(s) == Some(true))
    }
}
