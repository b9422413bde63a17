//! The four questions about all models, and what reports call them and their answers.

use serde_json::{Value, json};

use super::Property;
use crate::automaton;
use crate::certificate::QuestionKind;
use crate::diagnostic::abridged;
use crate::render::one_line;
use crate::sat::Structures;

/// What a [`Decider`](crate::Decider) can be asked.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Has it a model?
    Satisfiable(&'a Property),
    /// Does it hold in every model?
    Valid(&'a Property),
    /// Does the second hold wherever the first does?
    Implies(&'a Property, &'a Property),
    /// Do the two hold in the same models?
    Equivalent(&'a Property, &'a Property),
}

impl<'a> Question<'a> {
    pub(super) fn properties(self) -> Vec<&'a Property> {
        match self {
            Self::Satisfiable(only) | Self::Valid(only) => vec![only],
            Self::Implies(left, right) | Self::Equivalent(left, right) => vec![left, right],
        }
    }

    pub(super) fn kind(self) -> QuestionKind {
        match self {
            Self::Satisfiable(_) => QuestionKind::Sat,
            Self::Valid(_) => QuestionKind::Valid,
            Self::Implies(..) => QuestionKind::Implies,
            Self::Equivalent(..) => QuestionKind::Equiv,
        }
    }

    /// `None` if the kind takes another number of properties.
    pub(super) fn of(kind: QuestionKind, properties: &'a [Property]) -> Option<Self> {
        Some(match kind.about(properties)? {
            automaton::Question::Satisfiable(only) => Self::Satisfiable(only),
            automaton::Question::Valid(only) => Self::Valid(only),
            automaton::Question::Implies(left, right) => Self::Implies(left, right),
            automaton::Question::Equivalent(left, right) => Self::Equivalent(left, right),
        })
    }

    /// The same question, about other forms of its properties.
    pub(super) fn about<T>(self, forms: &[T]) -> automaton::Question<'_, T> {
        self.kind().about(forms).expect("each property has a form")
    }

    /// The answer as a sentence without its full stop.
    pub(super) fn statement(self, answer: bool) -> String {
        let name = |it: &Property| format!("`{}`", abridged(&one_line(&it.title())));
        match self {
            Self::Satisfiable(only) | Self::Valid(only) => {
                format!("{} is {}", name(only), self.word(answer))
            }
            Self::Implies(left, right) if answer => {
                format!("{} implies {}", name(left), name(right))
            }
            Self::Implies(left, right) => format!("{} does not imply {}", name(left), name(right)),
            Self::Equivalent(left, right) => {
                format!("{} and {} are {}", name(left), name(right), self.word(answer))
            }
        }
    }

    pub(super) fn word(self, answer: bool) -> &'static str {
        let words = match self {
            Self::Satisfiable(_) => ["unsatisfiable", "satisfiable"],
            Self::Valid(_) => ["not valid", "valid"],
            Self::Implies(..) => ["not implied", "implied"],
            Self::Equivalent(..) => ["not equivalent", "equivalent"],
        };
        words[usize::from(answer)]
    }

    /// The keys that name it in JSON.
    pub(super) fn keys(self, structures: Structures) -> Value {
        let titles: Vec<_> = self.properties().into_iter().map(Property::title).collect();
        json!({ "question": self.kind(), "properties": titles, "total": structures == Structures::Total })
    }
}
