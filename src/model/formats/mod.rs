//! Reads and writes a model in any of its formats.
//!
//! Every reader streams, in time linear in the file and in the memory of the model. Whatever is
//! written is read back as the same model.

mod aut;
mod dot;
mod error;
mod json;
mod kripke;

use std::io::{self, Write};

pub use aut::{AutWriteError, caveats as aut_caveats};
pub use error::{ModelError, ReadError};

use super::Model;
use crate::budget::Budget;
use crate::file::{Format, Input};

pub fn read(input: Input, budget: &Budget) -> Result<Model, ReadError> {
    match input.format() {
        Format::Aut => aut::read(input, budget),
        Format::Dot => dot::read(input, budget),
        Format::Json => json::read(input, budget),
        _ => kripke::read(input, budget),
    }
}

/// Writes `.aut`, `.json`, or else `.kripke`. Only `.aut` can be [`AutWriteError`].
pub fn write(model: &Model, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Aut => aut::write(model, out),
        Format::Json => json::write(model, out),
        _ => kripke::write(model, out),
    }
}
