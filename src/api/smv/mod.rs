//! Models with variables: reading them, and putting questions to an engine.

mod agenda;
mod check;
mod choice;
mod convert;
mod engine;
mod explicit;
mod hollowness;
mod listing;
mod model;
mod monitor;
mod portfolio;
mod questions;
mod race;
mod relay;
mod symbolic;

pub(super) use choice::with_engine;
pub(super) use convert::convert;
pub use engine::Engine;
pub(super) use explicit::{value_error, way};
pub use model::{SmvModel, Specification};
pub(super) use monitor::Audience;
