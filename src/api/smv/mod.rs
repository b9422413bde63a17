//! Models with variables: reading them, and putting questions to an engine.

mod check;
mod choice;
mod convert;
mod engine;
mod explicit;
mod listing;
mod model;
mod questions;
mod symbolic;

pub(super) use choice::start;
pub(super) use convert::convert;
pub use engine::Engine;
pub(super) use explicit::{value_error, way};
pub use model::{SmvModel, Specification};
