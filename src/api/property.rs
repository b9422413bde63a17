//! Properties, from text and from files.

use std::fmt;
use std::path::Path;

use super::error::plain;
use super::{Error, read_text};
use crate::file::Role;
use crate::formula;

/// A formula of the μ-calculus and CTL, or an alternating tree automaton.
#[derive(Clone)]
pub struct Property(pub(super) formula::Property);

impl Property {
    /// Reads a formula, as it would stand after `-e` on the command line.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self(formula::Property::from_text(text)?))
    }

    /// Reads a `.mu`, `.ctl`, `.mcf` or `.ata` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (source, format) = read_text(path.as_ref(), Role::Property)?;
        Ok(Self(formula::Property::parse(&source, format)?))
    }

    /// What is doubtful in the text, such as a variable that no binder binds.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.warnings().iter().map(plain)
    }
}

impl fmt::Debug for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Property").field(&self.0.place().text()).finish()
    }
}
