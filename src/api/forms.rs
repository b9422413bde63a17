//! The properties of a question about all models, translated once for the search and for its proof.

use super::{Automaton, Diagnostic, Error, Event, Property};
use crate::automaton::{self, Linear};
use crate::budget::Budget;
use crate::certificate::QuestionKind;

pub(super) type Listener<'h> = &'h mut dyn FnMut(Event<'static>) -> Result<(), Error>;

pub(super) enum Forms<'a> {
    Trees(Vec<automaton::Automaton>),
    Words(Vec<Linear<'a>>),
}

/// Evaluates the expression with the list of forms, whichever they are.
macro_rules! with_forms {
    ($forms:expr, $all:ident => $body:expr) => {
        match $forms {
            Forms::Trees($all) => $body,
            Forms::Words($all) => $body,
        }
    };
}
pub(super) use with_forms;

/// Whether the question's total models, if it has any, include a lasso.
pub(super) fn is_about_words(kind: QuestionKind, properties: &[&Property]) -> bool {
    let inner = Vec::from_iter(properties.iter().map(|it| it.inner.clone()));
    kind.about(&inner).is_some_and(|question| question.is_about_words())
}

impl<'a> Forms<'a> {
    pub fn new(
        properties: &[&'a Property],
        as_words: bool,
        budget: &Budget,
        on: Listener,
    ) -> Result<Self, Error> {
        let mut forms = if as_words { Self::Words(Vec::new()) } else { Self::Trees(Vec::new()) };
        for (number, property) in properties.iter().enumerate() {
            budget.check()?;
            let diagnostics = match &mut forms {
                Self::Words(all) => {
                    let (translated, notes) = Linear::new(&property.inner, number, budget)?;
                    all.push(translated);
                    Diagnostic::cautions(notes)
                }
                Self::Trees(all) => {
                    let automaton = Automaton::translate(property, budget)?;
                    let diagnostics = automaton.diagnostics().to_vec();
                    all.push(automaton.inner);
                    diagnostics
                }
            };
            diagnostics.into_iter().map(Event::Diagnostic).try_for_each(&mut *on)?;
        }
        Ok(forms)
    }

    pub fn are_words(&self) -> bool {
        matches!(self, Self::Words(_))
    }

    /// The automaton of each property or of its negation, as `holds` says.
    pub fn signed(self, holds: impl Iterator<Item = bool>) -> Vec<automaton::Automaton> {
        match self {
            Self::Words(all) => {
                all.iter().zip(holds).map(|(it, holds)| it.signed(holds).clone()).collect()
            }
            Self::Trees(all) => all
                .into_iter()
                .zip(holds)
                .map(|(it, holds)| if holds { it } else { it.complement() })
                .collect(),
        }
    }

    /// What the page of a witness has panels for. It does without them if they would cost too much.
    pub fn on_witness(self, budget: &Budget) -> Vec<automaton::Automaton> {
        match self {
            Self::Trees(all) => all,
            Self::Words(all) => {
                let on_lassos = all.iter().map(|it| it.on_lassos(budget).ok().flatten());
                on_lassos.collect::<Option<_>>().unwrap_or_default()
            }
        }
    }
}
