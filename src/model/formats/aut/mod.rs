//! The Aldebaran format: `des (INITIAL, TRANSITIONS, STATES)`, then `(FROM, LABEL, TO)` lines.

mod line;
mod read;
mod scan;
mod write;

pub use read::read;
pub use write::{AutWriteError, caveats, write};
