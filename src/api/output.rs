//! Results on their way out: reports as text and JSON, and files in the format that is asked for.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Diagnostic, Error, ErrorKind, Limits};
use crate::diagnostic::Escapes;
use crate::file::{self, Format};
use crate::picture::Picture;
use crate::render::Palette;

/// How an answer is reported. The default is plain text.
///
/// ```
/// use musaic::{Decider, Property, Report, Style};
///
/// let decision = Decider::new().valid(&Property::parse("AG p -> AF p")?)?;
/// assert_eq!(decision.report(&Style::text()).to_string(), "valid (total structures)\n");
/// assert!(decision.report(&Style::json()).to_string().contains(r#""answer":true"#));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Style {
    pub(super) is_json: bool,
    pub(super) colour: bool,
    pub(super) saved_as: Option<PathBuf>,
}

impl Style {
    /// Lines for a person.
    pub fn text() -> Self {
        Self::default()
    }

    /// One JSON object on one line.
    pub fn json() -> Self {
        Self { is_json: true, ..Self::default() }
    }

    /// Sets whether text has the colours of a terminal.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Says that the result is in this file, so that the report need not repeat it.
    #[must_use]
    pub fn saved_as(self, path: impl Into<PathBuf>) -> Self {
        Self { saved_as: Some(path.into()), ..self }
    }

    pub(super) fn palette(&self) -> Palette {
        Palette { colour: self.colour }
    }

    /// The report that this style asks for, of the two.
    pub(super) fn choose<'a, J: Serialize>(
        &self,
        text: impl Fn(&mut dyn Write) -> io::Result<()> + 'a,
        json: impl Fn() -> J + 'a,
    ) -> Document<'a> {
        if !self.is_json {
            return self.escape(text);
        }
        self.escape(move |out| {
            file::write_json(&mut *out, &json())?;
            writeln!(out)
        })
    }

    /// A report in this style, made safe for a terminal.
    pub(super) fn escape<'a>(
        &self,
        write: impl Fn(&mut dyn Write) -> io::Result<()> + 'a,
    ) -> Document<'a> {
        let escapes = self.escapes();
        Document::new(move |out| escapes.filter(out, &write))
    }

    pub(super) fn escapes(&self) -> Escapes {
        if self.is_json { Escapes::Json } else { Escapes::Report }
    }
}

/// An answer that can be told as the command tells it. See [`Style`] for an example.
pub trait Report {
    /// The answer as text or as JSON, ending in a newline.
    fn report(&self, style: &Style) -> Document<'_>;
}

/// A result that can be written as a file or drawn, as `-o` does.
///
/// ```
/// use musaic::{Export, Format, Limits, Model};
///
/// let model = Model::parse("init a \n a -> b [go]")?;
/// assert!(model.export(Format::Svg, Limits::default())?.to_string().contains("<svg"));
/// assert!(model.export(Format::Pg, Limits::default()).is_err());
/// # Ok::<(), musaic::Error>(())
/// ```
pub trait Export {
    /// The formats that it can take, the usual one first.
    const FORMATS: &'static [Format];

    /// The result in one of those formats. Any other is an error.
    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error>;
}

/// Refuses a format that `T` cannot take.
pub(super) fn check_format<T: Export>(format: Format) -> Result<(), Error> {
    if T::FORMATS.contains(&format) {
        return Ok(());
    }
    let message = format!("this can be written as {}, but not {format}", Format::list(T::FORMATS));
    Err(Error::new(ErrorKind::Invalid, message))
}

type Writer<'a> = dyn Fn(&mut dyn Write) -> io::Result<()> + 'a;

/// Text that only remains to be written. It is made as it is written, so a large one is never
/// held in memory, unless it is displayed.
///
/// ```
/// use musaic::{Export, Format, Limits, Model};
///
/// let (model, mut bytes) = (Model::parse("init a \n a -> a [tick]")?, Vec::new());
/// model.export(Format::Aut, Limits::default())?.write_to(&mut bytes)?;
/// assert!(bytes.starts_with(b"des"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Document<'a> {
    write: Box<Writer<'a>>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'a> Document<'a> {
    pub(super) fn new(write: impl Fn(&mut dyn Write) -> io::Result<()> + 'a) -> Self {
        Self { write: Box::new(write), diagnostics: Vec::new() }
    }

    pub(super) fn of_picture(picture: Picture, format: Format) -> Self {
        Self::new(move |out| picture.write(format, out))
    }

    /// Notes on what the format cannot hold.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Writes it in many small pieces, so `out` should be buffered.
    pub fn write_to(&self, mut out: impl Write) -> io::Result<()> {
        (self.write)(&mut out)
    }

    /// Writes an export with an escape for each character that a terminal would obey. A report
    /// has none to begin with.
    pub fn write_to_terminal(&self, mut out: impl Write) -> io::Result<()> {
        Escapes::All.filter(&mut out, &self.write)
    }

    /// Writes a file, whole or not at all, and gzipped if its name ends in `.gz`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        file::write_atomically(path, &self.write).map_err(|why| {
            Error::new(ErrorKind::Io, format!("cannot write `{}`: {why}", path.display()))
        })
    }

    /// Removes the temporary file of every [`Document::save`] that is under way, and makes later
    /// ones fail. A process calls it just before it exits without unwinding, as at a signal.
    pub fn abandon_saves() {
        file::abandon_writes();
    }
}

impl From<String> for Document<'_> {
    fn from(text: String) -> Self {
        Self::new(move |out| out.write_all(text.as_bytes()))
    }
}

impl fmt::Display for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write_to(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").finish_non_exhaustive()
    }
}
