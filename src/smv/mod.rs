//! Models in the SMV language: reading, flattening and typing them, and listing their states.

mod system;

pub use system::*;
