//! Regular modalities. The state of what follows a path is handed down, so nothing is copied.

use super::{Rank, Translator};
use crate::automaton::{Origin, StateId, TransitionCondition};
use crate::formula::{ActionFormula, Choice, Fixpoint, Kind, NodeId, ParseError, deeper};

/// The fixpoint of "`goal` after any number of steps": least for a diamond, greatest for a box.
pub(super) fn reaching(choice: Choice) -> Fixpoint {
    Fixpoint::Least.dual_if(choice == Choice::All)
}

impl Translator<'_> {
    /// A new state for `[path]goal` or `<path>goal`.
    pub(super) fn regular(
        &mut self,
        choice: Choice,
        path: NodeId,
        goal: StateId,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        self.valuation.spend(path, 1)?;
        deeper(|| match *self.property.formula().kind(path) {
            Kind::Sequence(ref paths) => {
                paths.iter().try_rfold(goal, |goal, &path| self.regular(choice, path, goal, at))
            }
            Kind::Alternatives(ref paths) => {
                let states: Result<Vec<_>, _> =
                    paths.iter().map(|&path| self.regular(choice, path, goal, at)).collect();
                Ok(self.join(choice, states?, at))
            }
            ref kind @ (Kind::Star(body) | Kind::Plus(body)) => {
                let repeat = self.open_loop(Rank::Loop, reaching(choice), at);
                let once = self.regular(choice, body, repeat, at)?;
                self.builder
                    .define(repeat, TransitionCondition::junction(choice, vec![goal, once]));
                Ok(if matches!(kind, Kind::Star(_)) { repeat } else { once })
            }
            _ => {
                let action = self.action(path)?;
                let action = self.builder.action(action);
                Ok(self.add(TransitionCondition::modality(choice, action, goal), at))
            }
        })
    }

    pub(super) fn action(&mut self, node: NodeId) -> Result<ActionFormula, ParseError> {
        match self.valuation.action(node) {
            Err(_) if self.is_outline => {
                Ok(ActionFormula::label(self.property.formula().place(node).text()))
            }
            action => action,
        }
    }
}
