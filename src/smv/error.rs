//! What can be wrong with the text of an SMV model, with the cause and the mend.

use super::system::Type;
use crate::diagnostic::{Diagnose, Located, Place, SyntaxError};

/// Boxed, since it travels up through every level of an expression.
pub type SmvReadError = Box<Located<SmvError>>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum SmvError {
    #[error(transparent)]
    Syntax(SyntaxError),
    #[error("{what} not supported")]
    Unsupported { what: &'static str, help: &'static str },
    #[error("the model has more than {most} {what}")]
    TooMany { what: &'static str, most: usize },
    #[error("{problem}")]
    Constant { problem: String, help: String },

    #[error("there is no module `main`")]
    NoMain,
    #[error("there is no module `{name}`")]
    UnknownModule { name: String, nearest: Option<String> },
    #[error("the module `{name}` takes {expected}, but is given {given}")]
    Arguments { name: String, expected: String, given: usize, module: Place },
    #[error("`{name}` is not declared")]
    UnknownName { name: String, help: String },
    #[error("`{name}` is declared twice")]
    DeclaredTwice { name: String, first: Place },
    #[error("`{name}` is both a value of an enumeration and {other}")]
    Ambiguous { name: String, other: &'static str, declared: Place },
    #[error("{what} form a cycle: {}", .names.join(" → "))]
    Cycle { what: &'static str, names: Vec<String> },

    #[error("expected {expected}, but this is {found}")]
    Mismatch { expected: String, found: String, help: Option<&'static str> },
    #[error("{left} and {right} do not go together")]
    Incompatible { left: Type, right: Type },
    #[error("a Boolean is used as a number")]
    BooleanAsNumber,
    #[error("this must be a constant")]
    NotConstant,

    #[error("{what} cannot be assigned{how}")]
    NotAssignable { what: &'static str, how: &'static str, help: &'static str },
    #[error("`{name}` is assigned twice")]
    AssignedTwice { name: String, first: Place },
    #[error("{context} cannot read `{name}`, which belongs to a step")]
    ReadsStep { context: &'static str, name: String },
    #[error("{what} cannot stand here")]
    Misplaced { what: &'static str, help: &'static str },
}

impl SmvError {
    pub fn at(self, place: &Place) -> SmvReadError {
        Box::new(Located { problem: self, place: place.clone() })
    }

    pub fn mismatch(expected: impl ToString, found: impl ToString) -> Self {
        Self::Mismatch { expected: expected.to_string(), found: found.to_string(), help: None }
    }

    /// The names go round once, and end with the first. The middle of a long cycle is left out.
    pub fn cycle(what: &'static str, mut names: Vec<String>) -> Self {
        if names.len() > 12 {
            names.splice(8..names.len() - 3, ["…".to_owned()]);
        }
        Self::Cycle { what, names }
    }

    pub fn constant(problem: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Constant { problem: problem.into(), help: help.into() }
    }
}

impl Diagnose for SmvError {
    fn related(&self) -> Option<(Place, String)> {
        let (place, label) = match self {
            Self::Arguments { module, .. } => (module, "the module"),
            Self::DeclaredTwice { first, .. } => (first, "first declared here"),
            Self::Ambiguous { declared, .. } => (declared, "declared here"),
            Self::AssignedTwice { first, .. } => (first, "first assigned here"),
            _ => return None,
        };
        Some((place.clone(), label.into()))
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::Syntax(error) => &error.help,
            Self::Unsupported { help, .. }
            | Self::NotAssignable { help, .. }
            | Self::Misplaced { help, .. } => *help,
            Self::Constant { help, .. } | Self::UnknownName { help, .. } => help,
            Self::Mismatch { help, .. } => (*help)?,
            Self::TooMany { .. } => "this is a limit of musaic; make the model smaller",
            Self::NoMain => "call the outermost module `main`, and give it no parameters",
            Self::UnknownModule { nearest: Some(name), .. } => {
                return Some(format!("did you mean `{name}`?"));
            }
            Self::UnknownModule { .. } => {
                "a type is `boolean`, `0..7`, `{a, b}`, `word[8]`, `array 0..3 of` a type, or a module"
            }
            Self::Arguments { .. } => "give one argument for each parameter",
            Self::DeclaredTwice { .. } | Self::Ambiguous { .. } => "rename one of them",
            Self::Cycle { .. } => {
                "nothing may depend on itself, even in a branch that is never taken"
            }
            Self::Incompatible { left: Type::Word { .. }, right: Type::Word { .. } } => {
                "convert one with `resize(w, n)`, `signed(w)` or `unsigned(w)`"
            }
            Self::Incompatible { left: Type::Word { .. }, .. }
            | Self::Incompatible { right: Type::Word { .. }, .. } => {
                "write a constant as a word, as in `0ud8_1`, or convert with `toint(w)` or `word1(b)`"
            }
            Self::Incompatible { .. } => "both must be Booleans, both integers, or both symbols",
            Self::BooleanAsNumber => "convert it with `toint(b)`",
            Self::NotConstant => {
                "it may use numbers, and definitions and parameters that are constant"
            }
            Self::AssignedTwice { .. } => {
                "a variable has one `init` and, in each process, one `next`, or else one plain assignment"
            }
            Self::ReadsStep { .. } => {
                "inputs and `next` may stand in `TRANS`, `next(x) :=`, `LTLSPEC`, `INVARSPEC` and \
                 actions, and inputs in fairness constraints too"
            }
        };
        Some(help.into())
    }
}
