//! The Büchi word automaton of an LTL property.

use std::fmt;

use serde_json::json;

use super::output::check_format;
use super::{Document, Error, Export, Limits, Property, Report, Style};
use crate::diagnostic::Diagnostic;
use crate::file::Format;
use crate::formula::Choice;
use crate::word::Shown;

/// A Büchi automaton on infinite words, with its accepting marks on states. It displays in the
/// Hanoi format (HOA).
///
/// ```
/// use musaic::{Limits, Property, WordAutomaton};
///
/// let automaton = WordAutomaton::of(&Property::parse("G (req -> F ack)")?, &Limits::default())?;
/// assert_eq!(automaton.state_count(), 2);
/// assert!(automaton.to_string().contains("AP: 2 \"req\" \"ack\""));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone)]
pub struct WordAutomaton(Shown);

impl WordAutomaton {
    /// The automaton of the words that satisfy an LTL property, which can be exponentially larger.
    /// Any other property is an error.
    pub fn of(property: &Property, limits: &Limits) -> Result<Self, Error> {
        let property = &property.inner;
        let exists = (property.quantifier() == Some(Choice::Some)).then(|| property.root());
        if let Some(node) = exists.or_else(|| property.branching_part()) {
            let report = Diagnostic::error("only an LTL property has a word automaton")
                .at(property.formula().place(node), "this is no LTL")
                .help("`musaic automaton from` gives the tree automaton of any property");
            return Err(report.into());
        }
        Ok(Self(Shown::new(property, &limits.budget())?))
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.0.picture.nodes.len()
    }
}

impl Export for WordAutomaton {
    const FORMATS: &'static [Format] = &[Format::Hoa, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(match format {
            Format::Hoa => Document::new(move |out| write!(out, "{self}")),
            _ => Document::of_picture(self.0.picture.clone(), format),
        })
    }
}

impl Report for WordAutomaton {
    fn report(&self, style: &Style) -> Document<'_> {
        let json =
            || json!({ "answer": true, "states": self.state_count(), "automaton": self.0.hoa });
        style.choose(move |out| write!(out, "{self}"), json)
    }
}

impl fmt::Display for WordAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.hoa)
    }
}

impl fmt::Debug for WordAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
