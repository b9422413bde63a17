//! Finite transition systems, their file formats, and bisimulation.

mod bisimulation;
mod builder;
mod edges;
mod formats;
mod labelling;
mod lists;
mod names;
mod part;
mod predecessors;
mod sweep;
mod system;
mod transition;
mod truth;
mod twins;
mod valued;
mod variables;

pub use builder::ModelBuilder;
pub use formats::{AutWriteError, ModelError, ReadError, aut_caveats, read, write};
pub use lists::StateLists;
pub use predecessors::Predecessors;
pub use sweep::Sweep;
pub use system::{CAPACITY, Model};
pub use transition::{Label, State, Transition};
pub use variables::{Datum, Valuations, Values};
