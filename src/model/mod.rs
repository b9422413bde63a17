//! Finite transition systems, their file formats, and bisimulation.

mod bisimulation;
mod builder;
mod edges;
mod formats;
mod labelling;
mod names;
mod part;
mod predecessors;
mod system;
mod twins;

pub use builder::ModelBuilder;
pub use formats::{AutWriteError, ModelError, ReadError, aut_caveats, read, write};
pub use predecessors::Predecessors;
pub use system::{Label, Model, State, Transition};
