//! Why an operation on tree automata gives no result.

use crate::budget::LimitError;
use crate::diagnostic::{Diagnose, Diagnostic, Located, Place, abridged, one_of};
use crate::notation::TextError;

#[derive(Debug)]
pub enum TreeError {
    Text(TextError),
    /// A tree or an automaton that was computed has no place.
    Refused(Box<TreeInputError>, Option<Place>),
    Exhausted(LimitError),
    /// A self-check failed. The text says which.
    Bug(&'static str),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum TreeInputError {
    #[error("the letter `{}` is not in the alphabet", abridged(letter))]
    UnknownLetter { letter: String, near: Option<String>, alphabet: Place },
    #[error("this has {}, but a node must have {}", children_text(*children), one_of(degrees))]
    WrongDegree { children: usize, degrees: Vec<u32> },
    #[error("there is no direction {direction} in a node with {}", children_text(*degree as usize))]
    NoDirection { direction: u32, degree: u32 },
    #[error("the alphabets differ: only one has the letter `{}`", abridged(letter))]
    LettersDiffer { letter: String, other: Place },
    #[error("the degrees differ: only one automaton has {degree}")]
    DegreesDiffer { degree: u32, other: Place },
    #[error("the state `{}` has {}, but a node must have {}",
        abridged(state), children_text(*children), one_of(degrees))]
    StateDegree { state: String, children: usize, degrees: Vec<u32> },
    #[error(
        "no letter stands for the propositions `{}` of the state `{}`",
        abridged(set),
        abridged(state)
    )]
    StateLetter { state: String, set: String },
    #[error("this is no tree in JSON: {0}")]
    Json(String),
    #[error("this modality names actions, and the edges of a tree have none")]
    Actions,
    #[error("{count} propositions would make 2^{count} letters, and the limit is 2^{most}")]
    TooManyPropositions { count: usize, most: usize },
    #[error("the degrees must be one or more numbers up to {0}")]
    BadDegrees(u32),
    #[error(
        "this automaton may have no Büchi equivalent: a cycle through `{}` is accepted inside a \
         larger one that is rejected",
        abridged(state)
    )]
    NotBuchi { state: String },
    #[error("the sets of the Muller condition would list more than {0} states")]
    TooManySets(usize),
    #[error("the rows would be longer than {} MB as text", .0 >> 20)]
    TooLong(usize),
}

fn children_text(count: usize) -> String {
    if count == 1 { "1 child".into() } else { format!("{count} children") }
}

impl TreeInputError {
    pub fn at(self, place: &Place) -> TreeError {
        self.maybe_at(Some(place.clone()))
    }

    pub fn maybe_at(self, place: Option<Place>) -> TreeError {
        TreeError::Refused(Box::new(self), place)
    }

    pub fn report(self, place: Option<Place>) -> Diagnostic {
        match place {
            Some(place) => Located { problem: self, place }.into(),
            None => Diagnostic { help: self.help(), ..Diagnostic::error(self.to_string()) },
        }
    }
}

impl Diagnose for TreeInputError {
    fn label(&self) -> String {
        match self {
            Self::LettersDiffer { .. } | Self::DegreesDiffer { .. } => "this one has it",
            Self::StateDegree { .. } | Self::StateLetter { .. } => "what the automaton reads",
            _ => "here",
        }
        .into()
    }

    fn related(&self) -> Option<(Place, String)> {
        match self {
            Self::UnknownLetter { alphabet, .. } => Some((alphabet.clone(), "the alphabet".into())),
            Self::LettersDiffer { other, .. } | Self::DegreesDiffer { other, .. } => {
                Some((other.clone(), "this one lacks it".into()))
            }
            _ => None,
        }
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::UnknownLetter { near: Some(near), .. } => {
                return Some(format!("did you mean `{near}`?"));
            }
            Self::UnknownLetter { .. } => "use a letter of the `alphabet` line, or add it there",
            Self::WrongDegree { .. } => {
                "trees are binary unless the automaton has a line such as `degrees 1 2 3`"
            }
            Self::NoDirection { .. } => "directions count from 0",
            Self::LettersDiffer { .. } => {
                "list the same letters in both; for `tree from`, use `--props` or `--alphabet`"
            }
            Self::DegreesDiffer { .. } => "give both the same `degrees` line; without one it is 2",
            Self::StateDegree { .. } => {
                "each transition is a child: add that number to the `degrees` line, or to \
                 `tree from --degrees`"
            }
            Self::StateLetter { .. } => {
                "a letter `a` stands for the proposition `a` alone, and `{p,q}` for those two"
            }
            Self::Json(_) => {
                r#"write {"root": "n", "nodes": [{"name": "n", "letter": "a", "children": ["n", "n"]}]}"#
            }
            Self::Actions => "use `<>` and `[]`, and put the actions into propositions",
            Self::TooManyPropositions { .. } => "list the letters that occur with `--alphabet`",
            Self::BadDegrees(_) => "write them as in `--degrees 1,2,3`",
            Self::NotBuchi { .. } => {
                "Büchi tree automata are weaker: none accepts \"finitely many b on every path\"; \
                 use `--to parity`"
            }
            Self::TooManySets(_) => "a Muller condition lists every good cycle; use `--to rabin`",
            Self::TooLong(_) => "a row has no way to share its parts; split the formula",
        };
        Some(help.into())
    }
}

impl From<TextError> for TreeError {
    fn from(error: TextError) -> Self {
        Self::Text(error)
    }
}

impl From<LimitError> for TreeError {
    fn from(limit: LimitError) -> Self {
        Self::Exhausted(limit)
    }
}
