//! Models in the SMV language: reading, flattening and typing them, and listing their states.

mod error;
mod explicit;
mod file;
mod flatten;
mod packing;
mod run;
mod space;
mod syntax;
mod system;
#[cfg(test)]
mod tests;

pub use error::{SmvError, SmvReadError};
pub use explicit::{Exploration, ExploreError, Extent, Moves, Walker, explore};
pub use file::SmvFile;
pub use flatten::{Question, Specification};
pub use run::{Run, ValueError};
pub use space::{ListedStep, StateSpace};
pub use system::*;
