//! What can be wrong with the text of an automaton, a tree or an arena.

use crate::diagnostic::{Diagnose, Diagnostic, Located, Place, SyntaxError, abridged};

pub type TextError = Box<Located<NotationError>>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum NotationError {
    #[error(transparent)]
    Syntax(SyntaxError),
    #[error("there is no `{keyword}` line")]
    Missing { keyword: &'static str, example: &'static str },
    #[error("{what} is given twice")]
    Repeated { what: String, first: Place },
    #[error("the {kind} `{}` is never defined", abridged(name))]
    Undefined { kind: &'static str, name: String, near: Option<String> },
    #[error("`{}` has no colour in the parity condition", abridged(name))]
    NoColour { name: String, accept: Place },
    #[error("this number is greater than {0}")]
    TooLarge(u32),
    #[error("this bracket has no partner")]
    Unbalanced,
}

impl NotationError {
    pub fn at(self, place: Place) -> TextError {
        Box::new(Located { problem: self, place })
    }
}

impl From<Located<SyntaxError>> for TextError {
    fn from(Located { problem, place }: Located<SyntaxError>) -> Self {
        NotationError::Syntax(problem).at(place)
    }
}

impl From<TextError> for Diagnostic {
    fn from(error: TextError) -> Self {
        (*error).into()
    }
}

impl Diagnose for NotationError {
    fn label(&self) -> String {
        if matches!(self, Self::Missing { .. }) { "in this file" } else { "here" }.into()
    }

    fn related(&self) -> Option<(Place, String)> {
        match self {
            Self::Repeated { first, .. } => Some((first.clone(), "first here".into())),
            Self::NoColour { accept, .. } => Some((accept.clone(), "the condition".into())),
            _ => None,
        }
    }

    fn help(&self) -> Option<String> {
        Some(match self {
            Self::Syntax(error) => return error.help(),
            Self::Missing { example, .. } => format!("add one, such as `{example}`"),
            Self::Repeated { .. } => "keep one of the two".into(),
            Self::Undefined { near: Some(near), .. } => format!("did you mean `{near}`?"),
            Self::Undefined { kind, .. } => format!("each {kind} needs a line of its own"),
            Self::NoColour { name, .. } => {
                format!("add `{}:0`, or another number, to the `accept` line", abridged(name))
            }
            Self::TooLarge(_) => "use a smaller one".into(),
            Self::Unbalanced => "a row ends with its line; add or remove a bracket".into(),
        })
    }
}
