//! The line-based notation that `.nta`, `.tree` and `.arena` share: names, declarations, and the
//! `accept` line. A file is parsed a line at a time, in linear time and without recursion.

mod accept;
mod definitions;
mod error;
mod line;

pub use accept::{AcceptLine, write_condition};
pub use definitions::Definitions;
pub use error::{NotationError, TextError};
pub use line::{Declaration, Line, Rule, Token, lines, name, parts, spelled};
