//! The winning strategy as a certificate holds it: its moves in the plays that keep to it.

use crate::automaton::TransitionCondition;
use crate::budget::{Budget, LimitError};
use crate::certificate::{Entry, Proof, StateName};
use crate::check::SolvedQuery;

impl SolvedQuery<'_> {
    pub fn proof(&self, budget: &Budget) -> Result<Proof, LimitError> {
        let (acceptance, automaton) = (&self.acceptance, &self.query.automaton);
        let product = &acceptance.product;
        let name = |s| StateName::of(product.model, s);
        let mut entries: Vec<_> =
            automaton.states.indices().map(|q| Entry::new(automaton, q)).collect();
        let subjects = self.subjects(budget)?;
        let starts = subjects.iter().map(|&s| product.start(s)).collect();
        acceptance.follow_strategy(starts, budget, |at, step| {
            let is_forced = matches!(product.condition(at.q), TransitionCondition::State(_));
            let entry = &mut entries[at.q.index()];
            match step.transition {
                _ if is_forced || product.owner(at) != acceptance.winner(at) => {}
                Some(_) => entry.steps.push((name(at.s), name(step.to.s))),
                None => entry.picks.push((name(at.s), step.to.q.raw())),
            }
        })?;
        let initial = subjects.into_iter().map(name).collect();
        Ok(Proof { holds: self.holds(), initial, automaton: entries })
    }
}
