//! The explicit engine: lists the states of a system by solving its constraints, one state at a time.

mod candidates;
mod explore;
mod lanes;
mod machine;
mod program;
mod schedule;
mod search;
mod walk;

pub use explore::{Exploration, ExploreError, ListingExtent, explore};
pub use walk::{NextMoves, Walker};
