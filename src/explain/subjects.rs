//! Which initial states an explanation, evidence or a proof is about.

use super::route::{Purpose, Router};
use super::{Evidence, Explanation};
use crate::budget::{Budget, LimitError};
use crate::check::{Position, SolvedQuery};
use crate::game::Player;
use crate::model::{Model, State};

impl SolvedQuery<'_> {
    /// The initial state that is nearest to a failure.
    fn culprit(&self, budget: &Budget) -> Result<Option<State>, LimitError> {
        let start = |s| Position { q: self.query.body, s };
        let starts: Vec<_> = self.initial_with(Some(false)).map(start).collect();
        if starts.is_empty() {
            return Ok(None);
        }
        let mut router = Router::new(&self.acceptance, Player::Odd, Purpose::Explanation, budget);
        Ok(Some(router.nearest(&starts)?.s))
    }

    /// The initial states that a proof of the answer must cover.
    pub fn subjects(&self, budget: &Budget) -> Result<Vec<State>, LimitError> {
        Ok(self.culprit(budget)?.map_or_else(|| self.model().initial().to_vec(), |s| vec![s]))
    }

    /// Why the property fails in the culprit, or else why it holds in the first initial state.
    /// There is nothing to explain if every initial state is left out.
    pub fn explain(&self, budget: &Budget) -> Result<Option<Explanation>, LimitError> {
        self.explain_up_to(super::steps::LONGEST_ROUTE, budget)
    }

    /// The same, where only a route of more than `longest` transitions is cut.
    pub fn explain_up_to(
        &self,
        longest: usize,
        budget: &Budget,
    ) -> Result<Option<Explanation>, LimitError> {
        let subject = self.culprit(budget)?.or_else(|| self.initial_with(Some(true)).next());
        subject
            .map(|s| self.acceptance.explain(Position { q: self.query.body, s }, longest, budget))
            .transpose()
    }

    /// The part of the model that proves the joint answer to several queries: that the first
    /// failing one fails, or that all hold. The verdicts that it proves come with it.
    pub fn evidence<'v>(
        verdicts: &'v [Self],
        budget: &Budget,
    ) -> Result<(Model, &'v [Self]), LimitError> {
        let failing = verdicts.iter().find(|verdict| !verdict.holds());
        let proved = failing.map_or(verdicts, std::slice::from_ref);
        let mut evidence = Evidence::new(proved[0].model(), proved[0].subjects(budget)?);
        proved.iter().try_for_each(|verdict| evidence.prove(&verdict.acceptance, budget))?;
        Ok((evidence.into_model(), proved))
    }
}
