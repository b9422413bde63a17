//! Alternating tree automata, and the forms and measures of a formula that come from them.

use std::fmt;

use super::{Error, Limits, Property};
use crate::automaton::{self, Form, Translation};
use crate::file::{Format, typed};
use crate::formula;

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
}

impl Automaton {
    pub(super) fn new(inner: automaton::Automaton) -> Self {
        Self { inner, is_basic: false }
    }

    /// The automaton that accepts the states where the property holds, of linear size.
    /// A quantifier whose values only a model could give is an error.
    pub fn of(property: &Property) -> Result<Self, Error> {
        Ok(Self::new(property.0.automaton(&Translation::default())?.automaton))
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
        Self { inner: self.inner.complement(), ..*self }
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
        Self { inner: self.inner.basic(), is_basic: true }
    }

    /// An equivalent automaton with the priorities 1 and 2. It is an error if fixpoints alternate.
    pub fn buchi(&self) -> Result<Self, Error> {
        Ok(Self { inner: self.inner.buchi()?, ..*self })
    }

    /// The text of an equivalent μ-calculus formula, which can be exponentially longer.
    pub fn to_formula(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.inner.to_formula(&limits.budget())?)
    }
}

fn read_ata(text: &str) -> Result<Property, Error> {
    Ok(Property(formula::Property::parse(&typed("<automaton>", text), Format::Ata)?))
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

/// The measures of a property, as `musaic formula` reports them.
///
/// ```
/// let profile = musaic::Property::parse("nu X. mu Y. (p & <>X) | <>Y")?.profile()?;
/// assert_eq!((profile.alternation_depth(), profile.is_guarded()), (2, true));
/// assert_eq!(profile.closure().len(), 7);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profile(automaton::Profile);

impl Profile {
    /// The name of the least well-known logic that has the property, such as `CTL`.
    pub fn fragment(&self) -> String {
        self.0.fragment.to_string()
    }

    /// 0 without recursion, 1 if it is alternation-free, and 1 more for each alternation.
    pub fn alternation_depth(&self) -> usize {
        self.0.alternation_depth as usize
    }

    /// Whether each recursion passes a modality.
    pub fn is_guarded(&self) -> bool {
        self.0.is_guarded
    }

    /// The closure, for people to read: a variable stands for its fixpoint, and long texts are cut.
    pub fn closure(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.closure.iter().map(String::as_str)
    }
}

impl Property {
    /// Its closure, alternation depth, fragment and guardedness.
    pub fn profile(&self) -> Result<Profile, Error> {
        Ok(Profile(self.0.profile()?))
    }

    /// The text of an equivalent formula in which only atoms are negated.
    pub fn to_nnf(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.0.in_form(Form::NegationNormal, &limits.budget())??)
    }

    /// The text of an equivalent formula without CTL, regular modalities and quantifiers.
    pub fn to_mu(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.0.in_form(Form::Mu, &limits.budget())??)
    }

    /// As [`Property::to_mu`], with a modality between each binder and its variable.
    pub fn to_guarded(&self, limits: &Limits) -> Result<String, Error> {
        Ok(self.0.in_form(Form::Guarded, &limits.budget())??)
    }
}

/// As it was read, fully bracketed.
impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.bracketed())
    }
}
