//! The measures of a property, and its equivalent forms.

use std::io::{self, Write};

use serde_json::json;

use super::{Document, Error, Limits, Property, Report, Style};
use crate::automaton::{self, Form};
use crate::diagnostic::counted;

/// A report in text shows no more of a closure than this.
const MOST_LISTED: usize = 50;

/// The measures of a property, as `musaic formula` reports them.
///
/// ```
/// let profile = musaic::Property::parse("nu X. mu Y. (p & <>X) | <>Y")?.profile()?;
/// assert_eq!((profile.alternation_depth(), profile.is_guarded()), (2, true));
/// assert_eq!(profile.closure().len(), 7);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile {
    inner: automaton::Profile,
    property: Property,
}

impl Profile {
    /// The name of the least well-known logic that has the property, such as `CTL`.
    pub fn fragment(&self) -> String {
        self.inner.fragment.to_string()
    }

    /// 0 without recursion, 1 if it is alternation-free, and 1 more for each alternation.
    pub fn alternation_depth(&self) -> usize {
        self.inner.alternation_depth as usize
    }

    /// Whether each recursion passes a modality.
    pub fn is_guarded(&self) -> bool {
        self.inner.is_guarded
    }

    /// The closure, for people to read: a variable stands for its fixpoint, and long texts are cut.
    pub fn closure(&self) -> impl ExactSizeIterator<Item = &str> {
        self.inner.closure.iter().map(String::as_str)
    }

    fn describe(&self, out: &mut dyn Write) -> io::Result<()> {
        let closure = self.closure();
        writeln!(out, "{}", self.property)?;
        writeln!(out, "fragment: {}", self.fragment())?;
        writeln!(out, "alternation depth: {}", self.alternation_depth())?;
        writeln!(out, "guarded: {}", if self.is_guarded() { "yes" } else { "no" })?;
        writeln!(out, "closure: {}", counted(closure.len(), "formula"))?;
        let more = closure.len().saturating_sub(MOST_LISTED);
        closure.take(MOST_LISTED).try_for_each(|member| writeln!(out, "  {member}"))?;
        match more {
            0 => Ok(()),
            more => writeln!(out, "  … and {more} more, which --json lists"),
        }
    }
}

impl Report for Profile {
    fn report(&self, style: &Style) -> Document<'_> {
        let json = || {
            json!({
                "answer": true,
                "formula": self.property.to_string(),
                "fragment": self.fragment(),
                "alternation_depth": self.alternation_depth(),
                "guarded": self.is_guarded(),
                "closure": self.inner.closure,
            })
        };
        style.choose(|out| self.describe(out), json)
    }
}

impl Property {
    /// Its closure, alternation depth, fragment and guardedness.
    pub fn profile(&self) -> Result<Profile, Error> {
        Ok(Profile { inner: self.inner.profile()?, property: self.clone() })
    }

    /// The text of an equivalent formula in which only atoms are negated.
    pub fn to_nnf(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.inner.in_form(Form::NegationNormal, &limits.budget())??)
    }

    /// The text of an equivalent formula without CTL, regular modalities and quantifiers.
    pub fn to_mu(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.inner.in_form(Form::Mu, &limits.budget())??)
    }

    /// As [`Property::to_mu`], with a modality between each binder and its variable.
    pub fn to_guarded(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.inner.in_form(Form::Guarded, &limits.budget())??)
    }
}
