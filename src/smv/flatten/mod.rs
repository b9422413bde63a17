//! From modules to one typed system: instances are laid out, names resolved, and each expression
//! checked and lowered.
//!
//! A definition or an argument is lowered once for its instance, so the cost is the size of the
//! text times the number of instances.

mod arrays;
mod constraints;
mod cycles;
mod functions;
mod instances;
mod lower;
mod names;
mod operators;
mod scope;
mod specifications;
mod types;
mod variables;

pub use scope::Flattener;
pub use specifications::{FlatSpecification, SmvQuestion};
