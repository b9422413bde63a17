//! The answer to a question about all models, as text, as JSON and as a file.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::model_output::Exhibit;
use super::{
    Certificate, Document, Error, ErrorKind, Export, Limits, Model, Progress, Property, Report,
    Style,
};
use crate::diagnostic::{Diagnostic, Place, abridged, counted};
use crate::explain::refutation::Argument;
use crate::file::Format;
use crate::model;
use crate::render::{Arguments, Word, one_line};
use crate::sat::{Statistics, Structures};

/// How many conjuncts of a core the text shows.
const MOST_CONJUNCTS: usize = 25 * Diagnostic::MOST_PLACES;

/// The answer of a [`Decider`](crate::Decider). It exports its model, if it has one, or else its
/// explanation as a page.
#[derive(Clone, Debug)]
pub struct Decision {
    pub(super) answer: bool,
    pub(super) word: &'static str,
    pub(super) keys: Value,
    pub(super) titles: Vec<String>,
    pub(super) structures: Structures,
    /// The question is about words, so its model is a lasso.
    pub(super) is_linear: bool,
    pub(super) exhibit: Option<Exhibit>,
    /// Whether each property holds in the model.
    pub(super) holds: Vec<bool>,
    pub(super) is_smallest: bool,
    pub(super) wants_smallest: bool,
    pub(super) statistics: Option<Statistics>,
    pub(super) shows_statistics: bool,
    /// The conjuncts that conflict, and whether that set is proved minimal.
    pub(super) core: Option<(Vec<Property>, bool)>,
    /// Why there is no model, if that was asked.
    pub(super) arguments: Vec<Argument>,
    /// The answer as a sentence.
    pub(super) statement: String,
    pub(super) certificate: Option<Certificate>,
}

impl Decision {
    /// True for satisfiable, valid, implied and equivalent.
    pub fn answer(&self) -> bool {
        self.answer
    }

    /// The model or counter-model. The model checker has confirmed it.
    pub fn model(&self) -> Option<&Model> {
        self.exhibit.as_ref().map(|it| &it.model)
    }

    /// Whether the question was about total structures.
    pub fn is_total(&self) -> bool {
        self.structures == Structures::Total
    }

    /// Whether there is a model, and it is proved that none has fewer states.
    pub fn is_smallest(&self) -> bool {
        self.is_smallest
    }

    /// The work of the search that gave the answer.
    pub fn progress(&self) -> Option<Progress> {
        self.statistics.as_ref().map(Progress::from)
    }

    /// Top-level conjuncts that have no common model, if the decider was asked for them.
    pub fn core(&self) -> Option<&[Property]> {
        self.core.as_ref().map(|core| &core.0[..])
    }

    /// Whether there is a core, and none of it can be left out. Only a limit leaves that open.
    pub fn is_core_minimal(&self) -> bool {
        self.core.as_ref().is_some_and(|core| core.1)
    }

    /// The proof of the answer, if the decider was to keep one. The checker has accepted it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// Whether its report says why there is no model.
    pub fn is_explained(&self) -> bool {
        !self.arguments.is_empty()
    }

    fn explanation(&self) -> Arguments<'_> {
        // "Unsatisfiable" is the one such answer that is no, and needs no further step.
        Arguments { all: &self.arguments, conclusion: self.answer.then_some(&self.statement) }
    }

    fn write_text(&self, style: &Style, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{} ({})", self.word, self.structures)?;
        if let Some(statistics) = self.statistics.filter(|_| self.shows_statistics) {
            writeln!(out, "{statistics}")?;
        }
        if let Some((conjuncts, is_minimal)) = &self.core {
            write_core(conjuncts, *is_minimal, style.colour, out)?;
        }
        if self.is_explained() {
            self.explanation().write_text(out)?;
        }
        let Some(model) = self.model() else { return Ok(()) };
        if let Some(path) = &style.saved_as {
            return writeln!(out, "{}: {}", self.caption(model), path.display());
        }
        writeln!(out, "# {}", self.caption(model))?;
        if let Some(word) = self.is_linear.then(|| Word(&model.inner).text()).flatten() {
            writeln!(out, "# as a word: {word}")?;
        }
        model::write(&model.inner, Format::Kripke, out)
    }

    fn caption(&self, model: &Model) -> String {
        let noun = if self.answer { "model" } else { "counter-model" };
        let mut caption = format!("a {noun} with {}", counted(model.states().len(), "state"));
        if self.wants_smallest {
            caption += match self.is_smallest {
                true => " (the fewest possible)",
                false => " (not proved smallest: a limit ended that search)",
            };
        }
        if let [first, second] = &self.titles[..] {
            let (holds, fails) = if self.holds[0] { (first, second) } else { (second, first) };
            let [holds, fails] = [holds, fails].map(|it| abridged(&one_line(it)).into_owned());
            caption += &format!(", where `{holds}` holds and `{fails}` fails");
        }
        caption
    }

    fn to_json(&self) -> Value {
        let mut object = self.keys.clone();
        object["answer"] = self.answer.into();
        if let Some(model) = self.model() {
            object["holds"] = json!(self.holds);
            if self.wants_smallest {
                object["smallest"] = self.is_smallest.into();
            }
            object["model"] = model.inner.to_json();
            if self.is_linear {
                object["word"] = Word(&model.inner).json();
            }
        }
        if let Some((conjuncts, is_minimal)) = &self.core {
            let places: Vec<_> = conjuncts.iter().map(|it| it.inner.place()).collect();
            let entries = conjuncts.iter().zip(&places).zip(Place::lines_and_columns(&places));
            let entries = entries.map(|((conjunct, place), (line, column))| {
                let mut entry = json!({ "text": place.text(), "line": line, "column": column });
                if let Some(name) = conjunct.name() {
                    entry["name"] = name.into();
                }
                entry
            });
            object["core"] = entries.collect();
            object["minimal"] = (*is_minimal).into();
        }
        if self.is_explained() {
            object["explanation"] = self.explanation().json();
        }
        if let Some(statistics) = self.statistics.filter(|_| self.shows_statistics) {
            object["stats"] = json!(statistics);
        }
        object
    }
}

impl From<&Statistics> for Progress {
    fn from(statistics: &Statistics) -> Self {
        Self::new(statistics.explored(), statistics)
    }
}

impl Report for Decision {
    fn report(&self, style: &Style) -> Document<'_> {
        let kept = style.clone();
        style.choose(move |out| self.write_text(&kept, out), || self.to_json())
    }
}

impl Export for Decision {
    const FORMATS: &'static [Format] = Model::FORMATS;

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        if self.is_explained() && format == Format::Html {
            let title = format!("{} ({})", self.word, self.structures);
            return Ok(Document::new(move |out| self.explanation().write_page(&title, out)));
        }
        let none = || Error::new(ErrorKind::Invalid, format!("`{}` has no model", self.word));
        self.exhibit.as_ref().ok_or_else(none)?.export(None, None, format, limits)
    }
}

fn write_core(
    conjuncts: &[Property],
    is_minimal: bool,
    colour: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = conjuncts.len();
    let mut message = match (count, is_minimal) {
        (1, _) => "this has no model by itself".to_owned(),
        (_, true) => format!("these {count} conjuncts conflict, and none can be left out"),
        (_, false) => {
            format!("these {count} conjuncts conflict; a limit ended the search for fewer")
        }
    };
    // A report shows only so many places.
    for first in (0..count.min(MOST_CONJUNCTS)).step_by(Diagnostic::MOST_PLACES) {
        let shown = conjuncts.iter().zip(1..).skip(first).take(Diagnostic::MOST_PLACES);
        let report = shown.fold(Diagnostic::note(message), |report, (conjunct, number)| {
            let name = conjunct.name().map(|name| format!(", in `{name}`")).unwrap_or_default();
            report.at(conjunct.inner.place(), format!("{number} of {count}{name}"))
        });
        write!(out, "{}", report.render(colour))?;
        message = "and these".to_owned();
    }
    match count.saturating_sub(MOST_CONJUNCTS) {
        0 => Ok(()),
        more => writeln!(out, "and {more} more (`--json` gives all)"),
    }
}
