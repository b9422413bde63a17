//! Properties, from text and from files.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::{Data, Diagnostic, Error, Input};
use crate::diagnostic::abridged;
use crate::file::{Format, Role, typed};
use crate::formula;
use crate::render::one_line;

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
    /// Its number from 1 and its name, if it is a member of a list or a conjunct of one.
    member: Option<(usize, Option<String>)>,
}

/// What reports call a property.
#[derive(Clone)]
enum Title {
    /// Its text, without the comments around it.
    Formula,
    /// Its text, just as it was given.
    Text(Arc<str>),
    File(String),
}

impl Property {
    /// Reads a formula, as it would stand after `-e` on the command line.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::new(formula::Property::from_text(text)?))
    }

    /// As [`Property::parse`], for one of several texts: a diagnostic gives `origin` as its file.
    pub fn parse_as(origin: &str, text: &str) -> Result<Self, Error> {
        Self::parse_among(origin, text, &[])
    }

    /// Each of the `names` is one word, whatever signs it holds.
    pub(super) fn parse_among(origin: &str, text: &str, names: &[&str]) -> Result<Self, Error> {
        let inner = formula::Property::parse_with_names(&typed(origin, text), Format::Mu, names)?;
        Ok(Self { title: Title::Text(text.into()), ..Self::new(inner) })
    }

    /// Reads a `.mu`, `.ctl`, `.ltl`, `.mcf` or `.ata` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(Self::load(Input::of_file(path, Role::Property)?)?.inner))
    }

    /// Reads an input, whose name becomes the property's title.
    pub fn load(input: Input) -> Result<Self, Error> {
        Self::load_among(input, &[])
    }

    pub(super) fn load_among(input: Input, names: &[&str]) -> Result<Self, Error> {
        let (title, format) = (Title::File(input.0.path().to_owned()), input.format());
        let source = input.text(Role::Property)?;
        let inner = match format {
            Format::MuOrMcf if names.is_empty() => formula::Property::parse(&source, format),
            Format::MuOrMcf => formula::Property::parse_with_names(&source, Format::Mu, names),
            _ => formula::Property::parse_with_names(&source, format, names),
        }?;
        Ok(Self { title, ..Self::new(inner) })
    }

    /// The same property, with the sorts and functions of a specification. See [`Data`] for an example.
    #[must_use]
    pub fn with_data(self, data: &Data) -> Self {
        Self { inner: self.inner.with_data(Arc::clone(&data.0)), ..self }
    }

    pub(super) fn new(inner: formula::Property) -> Self {
        Self { inner, title: Title::Formula, member: None }
    }

    /// The properties of a text that has several, of which this is the conjunction; else just this.
    ///
    /// ```
    /// let members = musaic::Property::parse("safe: AG !crash; EF done;")?.members();
    /// assert!(members.iter().map(|it| it.name()).eq([Some("safe"), None]));
    /// assert_eq!(members[1].title(), "EF done");
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn members(&self) -> Vec<Self> {
        let members = self.inner.members();
        if self.member.is_some() || (members.len() == 1 && self.inner.name().is_none()) {
            return vec![self.clone()];
        }
        let member = |(inner, index): (formula::Property, usize)| Self {
            member: Some((index, inner.name().map(str::to_owned))),
            title: self.title.clone(),
            inner,
        };
        members.into_iter().zip(1..).map(member).collect()
    }

    /// The name of one of [`Property::members`], if its text gives it one.
    pub fn name(&self) -> Option<&str> {
        self.member.as_ref()?.1.as_deref()
    }

    /// What reports call it: the input that it was loaded from, or else its text. A member goes by
    /// its name or its own text, after its input.
    pub fn title(&self) -> String {
        let own = || self.name().map_or_else(|| self.text(), str::to_owned);
        match &self.title {
            Title::File(file) if self.member.is_none() => file.clone(),
            Title::File(file) => format!("{file}: {}", abridged(&one_line(&own()))),
            _ => own(),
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
            Title::Text(text) if self.member.is_none() => text.to_string(),
            _ => self.inner.place().text().to_owned(),
        }
    }

    /// The keys that name it in JSON.
    pub(super) fn keys(&self) -> Value {
        let whole = match &self.title {
            Title::File(file) => file.clone(),
            Title::Text(text) => text.to_string(),
            Title::Formula => self.text(),
        };
        match &self.member {
            Some((index, name)) => json!({ "property": whole, "name": name, "index": index }),
            None => json!({ "property": whole }),
        }
    }

    /// The object of a report about it, which begins with its keys.
    pub(super) fn keyed(&self, report: Value) -> Value {
        let mut object = self.keys();
        let Value::Object(entries) = report else { return object };
        for (key, value) in entries {
            if object.get(&key).is_none() {
                object[&key] = value;
            }
        }
        object
    }

    /// The operands of its outermost conjunctions, each with the name of the member that has it.
    pub(super) fn conjuncts(&self) -> Vec<Self> {
        let of_member = |Self { inner, member, .. }: Self| {
            let conjunct = move |inner| Self { member: member.clone(), ..Self::new(inner) };
            inner.conjuncts().into_iter().map(conjunct)
        };
        self.members().into_iter().flat_map(of_member).collect()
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
