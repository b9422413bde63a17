//! Automata on infinite words, as the deterministic memory that games need.

mod condition;
mod cycles;
mod layers;
mod records;
mod safra;
mod tracker;

pub use condition::{Colour, Condition, Escape, Extremum, Pair, Priority, contains, sorted};
pub use cycles::{Graph, strongly_connected};
pub use layers::{Layer, Layers, Rank, bad_cycle};
pub use records::{Record, Records};
pub use safra::SafraTree;
pub use tracker::{Admission, QUIET, Tracker, breakpoint_step};
