//! Why a model could not be read.

use crate::budget::LimitError;
use crate::diagnostic::{Diagnose, Located, Place, SyntaxError, abridged, counted};
use crate::file::{Format, InputError};
use crate::model::system::CAPACITY;

#[derive(Debug)]
pub enum ReadError {
    Input(InputError),
    Invalid(Located<ModelError>),
    Exhausted(LimitError),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum ModelError {
    #[error(transparent)]
    Syntax(SyntaxError),
    #[error("the model has no initial state")]
    NoInitialState(Format),
    #[error("the model is too large: the limit is {CAPACITY} states and as many transitions")]
    TooLarge,
    #[error("the edges of this graph have no direction")]
    Undirected,
    #[error("this is nested more than {0} deep")]
    TooDeep(usize),
    #[error("probabilistic transitions are not supported")]
    Probabilities,
    #[error("state {state} is out of range: the header counts {}", counted(*states, "state"))]
    StateOutOfRange { state: String, states: usize },
    #[error(
        "the header promises {}, but the file ends after {found}",
        counted(*promised, "transition")
    )]
    TooFewTransitions { promised: usize, found: usize },
    #[error("the header promises {}, but there are more", counted(*.0, "transition"))]
    TooManyTransitions(usize),
    #[error("{0}")]
    Json(String),
    #[error("the state `{}` is not listed under \"states\"", abridged(.0))]
    UnlistedState(String),
    #[error("the state `{}` is listed twice", abridged(.0))]
    RepeatedState(String),
}

impl ModelError {
    pub fn at(self, place: Place) -> ReadError {
        ReadError::Invalid(Located { problem: self, place })
    }
}

impl Diagnose for ModelError {
    fn help(&self) -> Option<String> {
        let help = match self {
            Self::Syntax(error) => return error.help(),
            Self::NoInitialState(Format::Json) => r#"name one, as in `"initial": ["idle"]`"#,
            Self::NoInitialState(Format::Dot) => "the graph needs a node that can be seen",
            Self::Undirected => "a model is a `digraph`, and its edges are written `->`",
            Self::TooDeep(_) => "close each subgraph before the next begins",
            Self::NoInitialState(_) => "add a line such as `init idle`, with no colon or arrow",
            Self::TooLarge => "reduce the model in the tool that made it",
            Self::Probabilities => "give each transition one target, and the header one start",
            Self::StateOutOfRange { .. } => {
                "states are numbered from 0, and the header is `des (INITIAL, TRANSITIONS, STATES)`"
            }
            Self::TooFewTransitions { .. } => {
                "if the file is not cut off, correct the second number of the header"
            }
            Self::TooManyTransitions(_) => "correct the second number of the header",
            Self::Json(_) => {
                r#"a model is {"initial": ["a"], "states": [{"name": "a", "props": ["p"]}], "transitions": [{"from": "a", "to": "a", "action": "go"}]}"#
            }
            Self::UnlistedState(_) => r#"correct the name, or add it to "states""#,
            Self::RepeatedState(_) => "give each state one entry, with all its propositions",
        };
        Some(help.to_owned())
    }
}

impl From<InputError> for ReadError {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl From<LimitError> for ReadError {
    fn from(limit: LimitError) -> Self {
        Self::Exhausted(limit)
    }
}

impl From<Located<SyntaxError>> for ReadError {
    fn from(Located { problem, place }: Located<SyntaxError>) -> Self {
        Self::Invalid(Located { problem: ModelError::Syntax(problem), place })
    }
}
