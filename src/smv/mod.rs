//! Models in the SMV language: reading, flattening and typing them, and listing their states.

mod error;
mod file;
mod flatten;
mod syntax;
mod system;

pub use error::{ReadError, SmvError};
pub use file::SmvFile;
pub use flatten::{Question, Specification};
pub use system::*;
