//! Models in the SMV language: reading, flattening and typing them, and listing their states.

pub mod circuit;
mod distance;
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

pub use distance::Distance;

pub use explicit::{Exploration, ExploreError, ListingExtent, NextMoves, Walker, explore};
pub use file::SmvFile;
pub use flatten::{FlatSpecification, SmvQuestion};
pub use run::{SmvRun, ValueError};
pub use space::StateSpace;
pub use syntax::one_line;
pub use system::*;
