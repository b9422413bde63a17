//! Files, standard input and other streams, as every reader takes them.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::Error;
use crate::diagnostic::Source;
use crate::file::{self, Format, Role};

/// An open stream of a known format. Gzip, UTF-16 and the marks that editors leave are undone as
/// it is read. The `load` function of each type takes one.
///
/// ```
/// use musaic::{Format, Input, Limits, Model, Role};
///
/// let input = Input::new("pipe", &b"des (0,1,2)\n(0,\"a\",1)\n"[..], Role::Model, None)?;
/// assert_eq!(input.format(), Format::Aut);
/// let bytes_read = input.counter();
/// assert_eq!(Model::load(input, Limits::default())?.states().len(), 2);
/// assert_eq!(bytes_read(), 22);
/// # Ok::<(), musaic::Error>(())
/// ```
pub struct Input(pub(super) file::Input);

impl Input {
    /// Opens a file, or standard input for `-`. The format is the one that the extension names,
    /// else the first of `preferred` that suits the role, else the one that the content shows.
    pub fn open(path: impl AsRef<Path>, role: Role, preferred: &[Format]) -> Result<Self, Error> {
        Ok(Self(file::Input::open(path.as_ref(), role, preferred)?))
    }

    /// Any stream, under the name that reports give it. Without a format, the content must show it.
    pub fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        role: Role,
        format: Option<Format>,
    ) -> Result<Self, Error> {
        Ok(Self(file::Input::new(name, bytes, None, role, format)?))
    }

    /// The name that reports give it.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The format in which it is read.
    pub fn format(&self) -> Format {
        self.0.format()
    }

    /// Its length in bytes before unpacking; `None` for a pipe.
    pub fn size(&self) -> Option<u64> {
        self.0.progress().total
    }

    /// A function that tells, on any thread, how many of those bytes have been read.
    pub fn counter(&self) -> impl Fn() -> u64 + Send + Sync + use<> {
        let progress = self.0.progress();
        move || progress.done()
    }

    /// Opens a file, even if it is named `-`.
    pub(super) fn of_file(path: impl AsRef<Path>, role: Role) -> Result<Self, Error> {
        Ok(Self(file::Input::open_file(path.as_ref(), role, None)?))
    }

    /// The input, if its format can play the role of the reader that it is handed to.
    pub(super) fn playing(self, role: Role) -> Result<file::Input, Error> {
        let (name, found) = (self.name().to_owned(), self.format());
        if role.formats().contains(&found) || Role::of(found) == Some(role) {
            return Ok(self.0);
        }
        Err(file::InputError { name, fault: file::InputErrorKind::WrongRole { found, role } }
            .into())
    }

    pub(super) fn text(self, role: Role) -> Result<Arc<Source>, Error> {
        Ok(self.playing(role)?.text()?)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name()).field(&self.format()).finish()
    }
}
