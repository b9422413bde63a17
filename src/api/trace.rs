//! Traces: paths through a model, as text, as JSON and as a table.

use std::sync::Arc;

use super::output::check_format;
use super::{Document, Error, Export, Limits, Report, Style};
use crate::check::SolvedQuery;
use crate::explain::Explanation;
use crate::file::Format;
use crate::model::Datum;
use crate::render::Path;

/// A path from an initial state, which may end in a loop: the main line of an explanation, or a
/// simulated run. It exports as a table with a row for each step.
///
/// ```
/// use musaic::{Checker, Datum, Export, Format, Limits, Property, SmvModel};
///
/// let model = SmvModel::parse("MODULE main VAR b : boolean; ASSIGN init(b) := TRUE; next(b) := !b;")?;
/// let verdict = Checker::of_smv(&model).check(&Property::parse("AG b")?)?;
/// let trace = verdict.trace().unwrap();
/// assert_eq!(trace.steps().last().unwrap().values(), [("b", Datum::Boolean(false))]);
/// let table = trace.export(Format::Csv, Limits::default())?.to_string();
/// assert!(table.lines().eq(["step,b", "0,TRUE", "1,FALSE"]));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trace(pub(super) Arc<Path>);

/// A state of a [`Trace`], and the step that leads to it.
#[derive(Clone, Copy, Debug)]
pub struct TraceStep<'a> {
    path: &'a Path,
    index: usize,
}

impl Trace {
    pub(super) fn of_explanation(solved: &SolvedQuery, explanation: &Explanation) -> Self {
        let atoms = &solved.query.automaton.propositions.raw;
        Self(Arc::new(Path::of_explanation(solved.model(), explanation, atoms)))
    }

    /// Its states. The middle of a long explanation is left out.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = TraceStep<'_>> + DoubleEndedIterator {
        (0..self.0.steps.len()).map(|index| TraceStep { path: &self.0, index })
    }

    /// The number of the earlier step that the last one repeats, for ever.
    pub fn loops_to(&self) -> Option<usize> {
        self.0.loops_to
    }
}

impl<'a> TraceStep<'a> {
    /// How many transitions lead to it.
    pub fn number(self) -> usize {
        self.path.steps[self.index].number
    }

    /// Each state variable by its full name. A model without variables has `state`.
    pub fn values(self) -> Vec<(&'a str, Datum)> {
        self.path.values(self.index)
    }

    /// The inputs of the step that leads here. A model without variables has `action`.
    pub fn inputs(self) -> Vec<(&'a str, Datum)> {
        self.path.inputs(self.index)
    }
}

impl Report for Trace {
    fn report(&self, style: &Style) -> Document<'_> {
        let palette = style.palette();
        style.choose(move |out| self.0.write_text(palette, out), || self.0.json())
    }
}

impl Export for Trace {
    const FORMATS: &'static [Format] = &[Format::Csv];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(Document::new(|out| self.0.write_csv(out)))
    }
}
