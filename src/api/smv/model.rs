//! Models in the SMV language, and their specifications.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use crate::api::{Diagnostic, Error, Input, Property};
use crate::diagnostic::{self, Source, nearest};
use crate::file::{Format, Role};
use crate::smv::{self, SmvFile, SmvQuestion};

/// A model with variables, in the language of NuSMV. Its states are made only when it is checked.
///
/// ```
/// use musaic::{Checker, Property, SmvModel};
///
/// let model = SmvModel::parse(
///     "MODULE main VAR x : 0..3; ASSIGN init(x) := 0; next(x) := (x + 1) mod 4;
///      INVARSPEC NAME small := x < 3",
/// )?;
/// let checker = Checker::of_smv(&model);
/// assert!(checker.check(&Property::parse("AG EF x = 2")?)?.holds());
///
/// let verdict = checker.answer(&model.specification("small")?)?;
/// assert_eq!(verdict.answer(), Some(false));
/// assert_eq!(verdict.trace().unwrap().steps().len(), 4);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct SmvModel {
    pub(in crate::api) file: Arc<SmvFile>,
    diagnostics: Vec<Diagnostic>,
}

impl SmvModel {
    /// Reads a file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Input(crate::file::Input::open_file(
            path.as_ref(),
            Role::Model,
            Some(Format::Smv),
        )?))
    }

    /// Reads a text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of_source(&Source::new("<model>", text))
    }

    /// Reads an input as SMV.
    pub fn load(input: Input) -> Result<Self, Error> {
        Self::of_source(&input.text(Role::Model)?)
    }

    fn of_source(source: &Arc<Source>) -> Result<Self, Error> {
        let file = SmvFile::read(source).map_err(|error| *error)?;
        Ok(Self { diagnostics: Diagnostic::cautions(file.remarks.clone()), file: Arc::new(file) })
    }

    /// What is unusual in its text, such as the older style.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// As [`Property::parse_as`], but a name of the model is one word even if it holds `#` or `--`.
    pub fn parse_property(&self, origin: &str, text: &str) -> Result<Property, Error> {
        Property::parse_among(origin, text, &self.file.unusual_names())
    }

    /// As [`Property::load`], with the names of the model likewise.
    pub fn load_property(&self, input: Input) -> Result<Property, Error> {
        Property::load_among(input, &self.file.unusual_names())
    }

    /// In the order of their text. One in a module comes once for each instance.
    pub fn specifications(&self) -> impl ExactSizeIterator<Item = Specification> {
        (0..self.file.specifications.len())
            .map(|index| Specification { file: Arc::clone(&self.file), index })
    }

    /// The specification with this `NAME`, or with this number, counted from 1.
    pub fn specification(&self, name: &str) -> Result<Specification, Error> {
        let is_meant =
            |it: &Specification| it.name() == Some(name) || name.parse() == Ok(it.number());
        self.specifications().find(is_meant).ok_or_else(|| {
            let names = || self.file.specifications.iter().filter_map(|it| it.name.as_deref());
            let inner =
                names().find(|it| it.strip_suffix(name).is_some_and(|it| it.ends_with('.')));
            let help =
                match (inner.or_else(|| nearest(name, names())), self.file.specifications.len()) {
                    (Some(near), _) => format!("did you mean `{near}`?"),
                    (None, 0) => "it has none at all".into(),
                    (None, 1) => "its only one has the number 1".into(),
                    (None, count) => format!(
                        "they have the numbers 1 to {count}; `musaic model info` lists them"
                    ),
                };
            let message =
                format!("the model has no specification `{}`", diagnostic::abridged(name));
            diagnostic::Diagnostic::error(message).help(help).into()
        })
    }
}

impl fmt::Debug for SmvModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SmvModel").field("variables", &self.file.system().variables.len()).finish()
    }
}

/// A specification of an [`SmvModel`], for one instance. It displays as reports call it.
///
/// ```
/// let model = musaic::SmvModel::parse("MODULE main VAR b : boolean; LTLSPEC NAME live := G F b")?;
/// let live = model.specifications().next().unwrap();
/// assert_eq!((live.number(), live.name(), live.kind()), (1, Some("live"), "ltl"));
/// assert_eq!(live.to_string(), "live := G F b");
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct Specification {
    pub(super) file: Arc<SmvFile>,
    index: usize,
}

impl Specification {
    pub(super) fn inner(&self) -> &smv::FlatSpecification {
        &self.file.specifications[self.index]
    }

    /// Its position in the model, counted from 1.
    pub fn number(&self) -> usize {
        self.index + 1
    }

    /// Its `NAME`, after that of its instance.
    pub fn name(&self) -> Option<&str> {
        self.inner().name.as_deref()
    }

    /// `ctl`, `ltl`, `invariant`, `compute` or `psl`.
    pub fn kind(&self) -> &'static str {
        match self.inner().question {
            SmvQuestion::Ctl(_) => "ctl",
            SmvQuestion::Ltl(_) => "ltl",
            SmvQuestion::Invariant(..) => "invariant",
            SmvQuestion::Compute { .. } => "compute",
            SmvQuestion::Psl => "psl",
        }
    }

    /// The keys that name it in JSON.
    pub(in crate::api) fn keys(&self) -> Value {
        let smv::FlatSpecification { name, instance, place, .. } = self.inner();
        let instance = Some(instance).filter(|it| !it.is_empty());
        json!({
            "property": smv::one_line(place.text()),
            "kind": self.kind(),
            "name": name,
            "index": self.number(),
            "instance": instance,
        })
    }
}

impl fmt::Display for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 200;
        let smv::FlatSpecification { name, instance, place, .. } = self.inner();
        let text = crate::formula::shortened(smv::one_line(place.text()), LONGEST);
        match (name, instance.as_str()) {
            (Some(name), _) => write!(f, "{name} := {text}"),
            (None, "") => f.write_str(&text),
            (None, instance) => write!(f, "{text} IN {instance}"),
        }
    }
}

impl fmt::Debug for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Specification").field(&self.to_string()).finish()
    }
}
