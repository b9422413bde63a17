//! What can be wrong in a `.pg` or `.sol` file.

use crate::diagnostic::{Diagnose, Located, Place, SyntaxError};

/// The number that a file gives a vertex. There may be gaps between them.
pub type Id = u64;

#[derive(Clone, Debug, thiserror::Error)]
pub enum PgError {
    #[error(transparent)]
    Syntax(SyntaxError),
    #[error("this number is too large")]
    TooLarge,
    #[error("this name has no closing quote")]
    UnclosedName,
    #[error("the game has no vertex")]
    Empty,
    #[error("the game has no vertex {0}")]
    Undefined(Id),
    /// Only a warning in a game, where the later record replaces the earlier one.
    #[error("vertex {id} has two records")]
    Repeated { id: Id, earlier: Place },
    /// Only a warning. Tools put the highest id or the count there, and this is beyond both.
    #[error("the header says {header}, but the last vertex is {highest}: the file may be cut off")]
    CutOff { header: u64, highest: Id },
}

impl Diagnose for PgError {
    fn related(&self) -> Option<(Place, String)> {
        let Self::Repeated { earlier, .. } = self else { return None };
        Some((earlier.clone(), "the earlier one".into()))
    }

    fn help(&self) -> Option<String> {
        Some(match self {
            Self::Syntax(error) => return error.help(),
            Self::TooLarge => format!("numbers go up to {}", Id::MAX),
            Self::UnclosedName => "end the name with `\"`".into(),
            Self::Empty => "write a record such as `0 2 0 0;` for each vertex".into(),
            Self::Undefined(id) => {
                format!("correct the number, or give the game a record for {id}")
            }
            Self::Repeated { .. } => "remove one of them; in a game, the later one counts".into(),
            Self::CutOff { highest, .. } => {
                format!("copy the file again; if it is whole, write `parity {highest};`")
            }
        })
    }
}

impl From<Located<SyntaxError>> for Located<PgError> {
    fn from(Located { problem, place }: Located<SyntaxError>) -> Self {
        Self { problem: PgError::Syntax(problem), place }
    }
}
