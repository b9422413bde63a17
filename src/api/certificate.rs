//! Saved proofs, and what a check of one finds.

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use super::output::check_format;
use super::{Document, Error, ErrorKind, Export, Input, Limits, Property, Report, Style};
use crate::certificate::{self, Proof, SavedProof};
use crate::diagnostic::Source;
use crate::file::{Format, Role};
use crate::model;

/// A saved proof of an answer. It displays as the JSON of its file.
#[derive(Clone, Debug)]
pub struct Certificate(pub(super) SavedProof);

impl Certificate {
    pub(super) fn new(model: &model::Model, fair: &[Property], proofs: Vec<Proof>) -> Self {
        let fair = fair.iter().map(Property::text).collect();
        Self(SavedProof::Check(certificate::Certificate::new(model, fair, proofs)))
    }

    /// Whether it proves answers about one model, which a [`Checker`](crate::Checker) verifies. Any other
    /// is for a [`Decider`](crate::Decider).
    pub fn needs_model(&self) -> bool {
        matches!(self.0, SavedProof::Check(_))
    }

    pub(super) fn of_check(&self) -> Result<&certificate::Certificate, Error> {
        let SavedProof::Check(certificate) = &self.0 else {
            let message = "this certificate is about all models; `Decider::verify` checks it";
            return Err(Error::new(ErrorKind::Invalid, message));
        };
        Ok(certificate)
    }

    /// Reads a file that [`Certificate::write`] or a command's `--certificate` wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input::of_file(path, Role::Certificate)?)
    }

    /// Reads an input that holds such a file.
    pub fn load(input: Input) -> Result<Self, Error> {
        Ok(Self(SavedProof::parse(&input.text(Role::Certificate)?)?))
    }

    /// Reads the text of such a file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self(SavedProof::parse(&Source::new("<certificate>", text))?))
    }

    /// Writes the file, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.export(Format::Json, Limits::default())?.save(path)
    }
}

impl Export for Certificate {
    const FORMATS: &'static [Format] = &[Format::Json];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(Document::new(|out| self.0.write(out)))
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(&self.0).map_err(|_| fmt::Error)?)
    }
}

/// Whether a proof is right, be it a certificate or the solution of a game.
///
/// ```
/// use musaic::{Checker, Model, Property, Report, Style};
///
/// let model = Model::parse("init s \n s -> s")?;
/// let properties = [Property::parse("AG false")?, Property::parse("AG true")?];
/// let checker = Checker::new(&model);
/// let found = checker.verify_all(&checker.certify(&properties[0])?, &properties, |_| Ok(()))?;
/// assert_eq!(found[0].report(&Style::text()).to_string(), "verified: AG false fails\n");
/// assert_eq!(found[0].holds(), Some(false));
/// assert!(found[1].flaw().is_some());
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verification {
    line: String,
    object: Value,
}

impl Verification {
    /// `keys` name the question in JSON, and `more` follow the answer.
    pub(super) fn new(is_verified: bool, what: &str, mut keys: Value, more: Value) -> Self {
        keys["answer"] = json!(is_verified);
        for (key, value) in more.as_object().into_iter().flatten() {
            keys[key] = value.clone();
        }
        let word = if is_verified { "verified" } else { "not verified" };
        Self { line: format!("{word}: {what}"), object: keys }
    }

    /// What is wrong with the proof, or `None` if it is right.
    pub fn flaw(&self) -> Option<&str> {
        self.object["flaw"].as_str()
    }

    /// The answer that a right certificate proves: whether the property holds, or is satisfiable,
    /// valid, implied or equivalent.
    pub fn holds(&self) -> Option<bool> {
        self.object["holds"].as_bool().or(self.object["result"].as_bool())
    }
}

impl Report for Verification {
    fn report(&self, style: &Style) -> Document<'_> {
        style.choose(|out| writeln!(out, "{}", self.line), || &self.object)
    }
}
