//! Comparing models, and reducing one, by a behavioural equivalence.

use serde_json::json;

use super::output::check_format;
use super::{
    Checker, Diagnostic, Document, Error, ErrorKind, Export, Limits, Model, OpenQuestion, Property,
    Report, Severity, Style,
};
use crate::budget::LimitError;
use crate::diagnostic::{abridged, nearest};
use crate::equivalence::{self, Difference, Equivalence};
use crate::file::Format;
use crate::formula::{ActionFormula, LabelSet, action_of};

/// A formula is checked only if its bytes times the states of the models are at most this.
const LARGEST_CHECK: usize = 1 << 34;
const SIDES: [&str; 2] = ["A", "B"];

/// Compares and minimises models by one [`Equivalence`].
///
/// ```
/// use musaic::{Comparer, Equivalence, Model};
///
/// let direct = Model::parse("init a \n a -> b [pay]")?;
/// let slow = Model::parse("init a \n a -> b [think] \n b -> c [pay]")?;
/// assert_eq!(Comparer::default().compare(&direct, &slow)?.formula(), Some("[think]false"));
/// let branching = Comparer::new(Equivalence::Branching).tau("think");
/// assert!(branching.compare(&direct, &slow)?.answer());
/// assert_eq!(branching.minimize(&slow)?.states().len(), 2);
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Comparer {
    equivalence: Equivalence,
    silent: Vec<String>,
    limits: Limits,
}

impl Comparer {
    /// With `tau` as the only silent action.
    pub fn new(equivalence: Equivalence) -> Self {
        Self { equivalence, ..Self::default() }
    }

    /// Makes a further action the same as `tau`. It is written as in a formula, so `send(...)`
    /// takes any arguments.
    #[must_use]
    pub fn tau(mut self, action: &str) -> Self {
        self.silent.push(action.to_owned());
        self
    }

    /// Sets the limits of each question.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// What [`Comparer::compare`] asks.
    pub fn question(&self) -> OpenQuestion {
        OpenQuestion(json!({ "equivalence": self.equivalence.name() }))
    }

    /// The warnings of silent actions that none of the models has.
    pub fn diagnostics(&self, models: &[&Model]) -> Vec<Diagnostic> {
        let labels = || models.iter().flat_map(|model| model.inner.labels()).map(String::as_str);
        let is_present = |action: ActionFormula| {
            let has = |labels: &[String]| {
                let set = LabelSet::matching(std::slice::from_ref(&action), labels).remove(0);
                (0..labels.len()).any(|label| set.contains(label))
            };
            models.iter().any(|model| has(model.inner.labels()))
        };
        let warning = |name: &String| {
            let is_call = |label: &str| {
                label
                    .strip_prefix(&**name)
                    .is_some_and(|it| it.trim_start().starts_with(['(', '!']))
            };
            let help = match nearest(name, labels()) {
                _ if labels().any(is_call) => {
                    format!("it has arguments; write `{}(...)`", abridged(name))
                }
                Some(near) => format!("did you mean `{}`?", abridged(near)),
                None => "give `--tau` once for each action, as a formula would name it".to_owned(),
            };
            let message = format!("no transition has the silent action `{}`", abridged(name));
            Diagnostic::new(Severity::Warning, message).with_help(help)
        };
        let mut reports: Vec<_> =
            self.silent.iter().filter(|it| !is_present(action_of(it))).map(warning).collect();
        let is_hiding = self.silent.is_empty() && self.equivalence.hides_silent_steps();
        if is_hiding && labels().any(|it| it == "i") && !labels().any(|it| it == "tau") {
            let note =
                Diagnostic::new(Severity::Note, "`i` is a visible action, and there is no `tau`");
            reports.push(note.with_help("if it is CADP's silent one, add `--tau i`"));
        }
        reports
    }

    fn silent_actions(&self) -> Vec<ActionFormula> {
        std::iter::once("tau")
            .chain(self.silent.iter().map(String::as_str))
            .map(action_of)
            .collect()
    }

    /// Whether each initial state of either model has an equivalent in the other. The trace kinds
    /// can take exponential time.
    pub fn compare(&self, a: &Model, b: &Model) -> Result<Comparison, Error> {
        let (equivalence, budget) = (self.equivalence, self.limits.budget());
        let found = equivalence::compare(
            [&a.inner, &b.inner],
            equivalence,
            &self.silent_actions(),
            &budget,
        )?;
        let mut comparison = Comparison {
            equivalence,
            answer: found.is_none(),
            formula: None,
            diagnostics: Vec::new(),
        };
        let Some(Difference { formula, holds_in }) = found else { return Ok(comparison) };
        let formula = formula.map_err(Error::from);
        match formula.and_then(|text| self.confirm(text, [a, b], holds_in)) {
            Ok(text) => comparison.formula = Some((text, holds_in)),
            Err(error) if error.kind() == ErrorKind::Bug => return Err(error),
            Err(error) => {
                let note = format!("no formula is shown: {}", error.diagnostic().message());
                comparison.diagnostics.push(Diagnostic::new(Severity::Note, note));
            }
        }
        Ok(comparison)
    }

    fn confirm(&self, text: String, models: [&Model; 2], holds_in: usize) -> Result<String, Error> {
        let states: usize = models.iter().map(|model| model.states().len()).sum();
        if text.len().saturating_mul(states) > LARGEST_CHECK {
            return Err(LimitError::Size.into());
        }
        let property = Property::parse(&text)?;
        for (side, model) in models.into_iter().enumerate() {
            if Checker::new(model).limits(self.limits).check(&property)?.holds()
                != (side == holds_in)
            {
                let message =
                    "the model checker rejects the formula that should tell the models apart";
                return Err(Error::new(ErrorKind::Bug, message));
            }
        }
        Ok(text)
    }

    /// The quotient: a state for each class, under the name of its first member. Silent steps within
    /// a class are dropped, but for one loop where [`Equivalence::DivergenceBranching`] needs it.
    /// A trace kind is an error.
    pub fn minimize(&self, model: &Model) -> Result<Model, Error> {
        if !self.equivalence.is_bisimulation() {
            let message = format!(
                "`{}` is no bisimulation, so a model has no quotient by it",
                self.equivalence.name()
            );
            let nearest = if self.equivalence == Equivalence::Trace { "strong" } else { "weak" };
            let help = format!("the quotient by `{nearest}` has the same traces");
            return Err(Diagnostic::new(Severity::Error, message).with_help(help).into());
        }
        if self.equivalence == Equivalence::Strong && self.silent.is_empty() {
            return model.minimize(self.limits);
        }
        let (silent, budget) = (self.silent_actions(), self.limits.budget());
        Ok(model.derived(equivalence::minimize(&model.inner, self.equivalence, &silent, &budget)?))
    }
}

/// The answer of [`Comparer::compare`], which has an example.
#[derive(Clone, Debug)]
pub struct Comparison {
    equivalence: Equivalence,
    answer: bool,
    /// With the model where it holds.
    formula: Option<(String, usize)>,
    diagnostics: Vec<Diagnostic>,
}

impl Comparison {
    /// Whether the models are equivalent.
    pub fn answer(&self) -> bool {
        self.answer
    }

    /// If not, a formula that the checker has found to hold in one and to fail in the other. It is
    /// missing, with a note, only where it is too large or a limit came first.
    pub fn formula(&self) -> Option<&str> {
        self.formula.as_ref().map(|it| it.0.as_str())
    }

    /// Whether that formula holds in the second model and fails in the first. That is so only where
    /// several initial states allow no other.
    pub fn is_reversed(&self) -> bool {
        self.formula.as_ref().is_some_and(|it| it.1 == 1)
    }

    /// The note on why there is no formula.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Report for Comparison {
    fn report(&self, style: &Style) -> Document<'_> {
        let kind = self.equivalence.name();
        let json = move || {
            let mut object = json!({ "equivalence": kind, "answer": self.answer });
            if let Some((formula, side)) = &self.formula {
                (object["formula"], object["holds_in"]) = (json!(formula), json!(SIDES[*side]));
            }
            object
        };
        let text = move |out: &mut dyn std::io::Write| {
            writeln!(out, "{}equivalent ({kind})", if self.answer { "" } else { "not " })?;
            let Some((formula, side)) = &self.formula else { return Ok(()) };
            let [holds, fails] = [*side, 1 - side].map(|side| ["first", "second"][side]);
            writeln!(
                out,
                "  this holds in the {holds} model, and fails in the {fails}:\n  {formula}"
            )
        };
        style.choose(text, json)
    }
}

/// The formula, if there is one.
impl Export for Comparison {
    const FORMATS: &'static [Format] = &[Format::Mu];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        let formula = self
            .formula()
            .ok_or_else(|| Error::new(ErrorKind::Invalid, "there is no formula to write"))?;
        Ok(format!("{formula}\n").into())
    }
}
