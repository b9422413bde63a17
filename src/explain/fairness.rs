//! The states that fairness adds to a property's automaton, told apart from those of its text.
//!
//! The translation gives no origin to the loops that mean "a fair path starts here", and a
//! constraint has a text of its own. One pass over the automaton finds both.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::automaton::StateId;
use crate::check::Acceptance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Duty {
    /// It stands for a part of the property, or lies inside a constraint.
    Text,
    /// It says that a fair path starts here, or that none does.
    FairPath,
    /// It is the whole of a constraint, or of its negation.
    Constraint,
}

impl Acceptance<'_> {
    pub(super) fn duties(&self) -> IndexVec<StateId, Duty> {
        let states = &self.product.automaton.states;
        let source = |q: StateId| states[q].origin.as_ref().map(|it| Arc::as_ptr(&it.place.source));
        let mut duties = index_vec![Duty::Text; states.len()];
        for component in self.layout.components.iter().filter(|it| it.is_cyclic()) {
            let members = || component.members.iter().map(|member| member.state);
            let mut is_fair = false;
            for q in members() {
                for &next in states[q].condition.successors() {
                    if !self.layout.together(q, next)
                        && source(next).is_some_and(|text| source(q) != Some(text))
                    {
                        (duties[next], is_fair) = (Duty::Constraint, true);
                    }
                }
            }
            if is_fair && members().all(|q| source(q).is_none()) {
                members().for_each(|q| duties[q] = Duty::FairPath);
            }
        }
        let unnamed = self.product.automaton.paths.iter().filter(|it| source(it.state).is_none());
        unnamed.for_each(|it| duties[it.state] = Duty::FairPath);
        duties
    }
}
