//! The library's public surface. Each type wraps an inner one, so that the inside can change.

mod arena;
mod automaton;
mod check;
mod error;
mod limits;
mod model;
mod parity;
mod property;
mod sat;
mod tree;

use std::path::Path;
use std::sync::Arc;

pub use crate::game::Player;
pub use arena::{Arena, ArenaSolution};
pub use automaton::{Automaton, Profile};
pub use check::{Certificate, Checker, Verdict};
pub use error::{Error, ErrorKind};
pub use limits::Limits;
pub use model::{Model, ModelBuilder, State, Transition};
pub use parity::{ParityGame, ParitySolution};
pub use property::Property;
pub use sat::{Decider, Decision};
pub use tree::{ConditionKind, Tree, TreeAutomaton, TreeNode};

use crate::diagnostic::Source;
use crate::file::{Format, Input, Role};

/// The whole text of a file, and its format.
fn read_text(path: &Path, role: Role) -> Result<(Arc<Source>, Format), Error> {
    let input = Input::open_file(path, role, None)?;
    let format = input.format();
    Ok((input.text()?, format))
}
