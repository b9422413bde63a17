//! Properties, from text and from files.

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use super::{Diagnostic, Error, Input};
use crate::file::{Format, Role, typed};
use crate::formula;

/// A formula of the μ-calculus and CTL, or an alternating tree automaton.
///
/// ```
/// let property = musaic::Property::parse("AG req -> AF grant")?;
/// assert_eq!(property.title(), "AG req -> AF grant");
/// assert_eq!(property.to_string(), "(AG req) -> (AF grant)");
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct Property {
    pub(super) inner: formula::Property,
    title: Title,
}

/// What reports call a property.
#[derive(Clone)]
enum Title {
    /// Its text, without the comments around it.
    Formula,
    /// Its text, just as it was given.
    Text(String),
    File(String),
}

impl Property {
    /// Reads a formula, as it would stand after `-e` on the command line.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::new(formula::Property::from_text(text)?))
    }

    /// As [`Property::parse`], for one of several texts: a diagnostic gives `origin` as its file.
    pub fn parse_as(origin: &str, text: &str) -> Result<Self, Error> {
        let inner = formula::Property::parse(&typed(origin, text), Format::Mu)?;
        Ok(Self { inner, title: Title::Text(text.to_owned()) })
    }

    /// Reads a `.mu`, `.ctl`, `.mcf` or `.ata` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(Self::load(Input::of_file(path, Role::Property)?)?.inner))
    }

    /// Reads an input, whose name becomes the property's title.
    pub fn load(input: Input) -> Result<Self, Error> {
        let (title, format) = (Title::File(input.0.path().to_owned()), input.format());
        Ok(Self { inner: formula::Property::parse(&input.text(Role::Property)?, format)?, title })
    }

    pub(super) fn new(inner: formula::Property) -> Self {
        Self { inner, title: Title::Formula }
    }

    /// What reports call it: the input that it was loaded from, or else its text.
    pub fn title(&self) -> String {
        match &self.title {
            Title::File(name) => name.clone(),
            _ => self.text(),
        }
    }

    /// What is doubtful in the text, such as a variable that no binder binds.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::cautions(self.inner.warnings().iter().cloned())
    }

    /// The text of each of [`Property::diagnostics`].
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.diagnostics().into_iter().map(|it| it.plain())
    }

    pub(super) fn text(&self) -> String {
        match &self.title {
            Title::Text(text) => text.clone(),
            _ => self.inner.place().text().to_owned(),
        }
    }

    /// The keys that name it in JSON.
    pub(super) fn keys(&self) -> Value {
        json!({ "property": self.title() })
    }
}

/// As it was read, fully bracketed.
impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.inner.bracketed())
    }
}

impl fmt::Debug for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Property").field(&self.inner.place().text()).finish()
    }
}
