//! Alternating tree automata: from properties, from each other, and back to formulas.

use std::fmt;

use serde_json::json;

use super::output::check_format;
use super::{Diagnostic, Document, Error, Export, Limits, Property, Report, Severity, Style};
use crate::automaton::{self, Translated, Translation};
use crate::budget::Budget;
use crate::diagnostic::{abridged, nearest};
use crate::file::{Format, folded, typed};
use crate::picture::Picture;
use crate::{formula, sat};

/// An alternating tree automaton on transition systems. It displays as an `.ata` file.
///
/// ```
/// use musaic::{Automaton, Limits, Property};
///
/// let reach = Automaton::of(&Property::parse("mu X. p | <>X")?)?;
/// let avoid = reach.complement();
/// assert_eq!(avoid.to_formula(&Limits::default())?, "nu X. !p & []X");
/// assert!(avoid.to_string().starts_with("start X\nX @0 = !p & []X"));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct Automaton {
    pub(super) inner: automaton::Automaton,
    /// Whether it displays with a line for each state.
    is_basic: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Automaton {
    fn new(inner: automaton::Automaton) -> Self {
        Self { inner, is_basic: false, diagnostics: Vec::new() }
    }

    /// The automaton that accepts the states where the property holds, of linear size but for LTL.
    /// A quantifier whose values only a model could give is an error.
    pub fn of(property: &Property) -> Result<Self, Error> {
        Self::within(property, &Limits::default())
    }

    /// As [`Automaton::of`], for a path formula whose automaton may be exponentially larger.
    pub fn within(property: &Property, limits: &Limits) -> Result<Self, Error> {
        Self::translate(property, &limits.budget())
    }

    pub(super) fn translate(property: &Property, budget: &Budget) -> Result<Self, Error> {
        let how = Translation { budget: Some(budget), ..Translation::default() };
        let Translated { automaton, notes, .. } = property.inner.automaton(&how)?;
        Ok(Self { diagnostics: Diagnostic::cautions(notes), ..Self::new(automaton) })
    }

    /// The warnings and notes of the step that made it.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Reads the text of an `.ata` file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of(&read_ata(text)?)
    }

    /// The automaton as a property, to be checked on a model or decided.
    pub fn to_property(&self) -> Result<Property, Error> {
        read_ata(&self.to_string())
    }

    /// The dual automaton, which accepts just what this one rejects.
    pub fn complement(&self) -> Self {
        Self { is_basic: self.is_basic, ..Self::new(self.inner.complement()) }
    }

    /// Accepts what either accepts.
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.inner.union(&other.inner))
    }

    /// Accepts what both accept.
    pub fn intersect(&self, other: &Self) -> Self {
        Self::new(self.inner.intersect(&other.inner))
    }

    /// An equivalent automaton with one operator in each transition condition, and two different
    /// states in each conjunction and disjunction.
    pub fn basic(&self) -> Self {
        Self { is_basic: true, ..Self::new(self.inner.basic()) }
    }

    /// An equivalent automaton with the priorities 1 and 2. It is an error if fixpoints alternate.
    pub fn buchi(&self) -> Result<Self, Error> {
        Ok(Self { is_basic: self.is_basic, ..Self::new(self.inner.buchi()?) })
    }

    /// The strongest consequence that mentions none of the propositions. It can be exponentially
    /// larger. A name that the automaton lacks gets a warning.
    ///
    /// ```
    /// use musaic::{Automaton, Limits, Property};
    ///
    /// let automaton = Automaton::of(&Property::parse("<>p & [](p -> q)")?)?;
    /// let rest = automaton.forget(&["p"], &Limits::default())?;
    /// assert_eq!(rest.to_formula(&Limits::default())?, "<>q");
    /// # Ok::<(), musaic::Error>(())
    /// ```
    pub fn forget(&self, propositions: &[&str], limits: &Limits) -> Result<Self, Error> {
        if self.inner.actions.iter().any(formula::ActionFormula::has_regex) {
            self.to_property()?.inner.refuse_regexes()?;
        }
        let known = || self.inner.propositions.iter().map(String::as_str);
        let is_known = |name: &str| known().any(|it| folded(it) == folded(name));
        let exact_or_trimmed = |&name: &&str| match is_known(name) {
            true => name.to_owned(),
            false => name.trim().trim_matches('"').to_owned(),
        };
        let names: Vec<_> = propositions.iter().map(exact_or_trimmed).collect();
        let unknown = |name: &String| {
            let message = format!("the property has no proposition `{}`", abridged(name));
            let report = Diagnostic::new(Severity::Warning, message);
            match nearest(name, known()) {
                Some(near) => report.with_help(format!("did you mean `{near}`?")),
                None => report,
            }
        };
        let diagnostics = names.iter().filter(|name| !is_known(name)).map(unknown).collect();
        Ok(Self { diagnostics, ..Self::new(sat::forget(&self.inner, &names, &limits.budget())?) })
    }

    /// The text of an equivalent μ-calculus formula, which can be exponentially longer.
    pub fn to_formula(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.inner.to_formula(&limits.budget())?)
    }
}

fn read_ata(text: &str) -> Result<Property, Error> {
    Ok(Property::new(formula::Property::parse(&typed("<automaton>", text), Format::Ata)?))
}

impl Export for Automaton {
    const FORMATS: &'static [Format] = &[Format::Ata, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(match format {
            Format::Ata => Document::new(move |out| write!(out, "{self}")),
            _ => Document::of_picture(Picture::of_automaton(&self.inner), format),
        })
    }
}

impl Report for Automaton {
    fn report(&self, style: &Style) -> Document<'_> {
        let json = || json!({ "answer": true, "automaton": self.to_string() });
        style.choose(move |out| write!(out, "{self}"), json)
    }
}

impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&if self.is_basic { self.inner.to_plain_ata() } else { self.inner.to_ata() })
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
