//! The sorts and functions that properties may use, from an mCRL2 specification.

use std::path::Path;
use std::sync::Arc;

use super::{Error, Input};
use crate::diagnostic::Source;
use crate::file::Role;
use crate::formula::{self, Specification};

/// The `sort`, `cons`, `map`, `var` and `eqn` sections of a `.mcrl2` file. Only what a property uses is
/// checked, when that property is.
///
/// ```
/// use musaic::{Data, Model, Property};
///
/// let data = Data::parse("map limit: Nat; eqn limit = 2; init delta;")?;
/// let model = Model::parse("init a \n a -> b [put] \n b -> a [get]")?;
/// let text = "nu X(n: Int = 0). val(n <= limit) && [put]X(n + 1) && [get]X(n - 1)";
/// assert!(model.check(&Property::parse(text)?.with_data(&data))?.holds());
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Data(pub(super) Arc<Specification>);

impl Data {
    /// Reads the text of a specification.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of(&Source::new("<data>", text))
    }

    /// Reads a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::Data)?)
    }

    /// Reads an input.
    pub fn load(input: Input) -> Result<Self, Error> {
        Self::of(&input.text(Role::Data)?)
    }

    fn of(source: &Arc<Source>) -> Result<Self, Error> {
        Ok(Self(Arc::new(formula::parse_specification(source)?)))
    }
}
