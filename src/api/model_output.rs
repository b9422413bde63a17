//! Models on their way out: as files, as pictures, and as the witness or evidence of an answer.

use std::io::{self, Write};
use std::path::Path;

use super::output::check_format;
use super::{Diagnostic, Document, Error, ErrorKind, Export, Limits, Model, Report, Style, Trace};
use crate::automaton::Automaton;
use crate::diagnostic::{self, Place, counted};
use crate::file::Format;
use crate::model::{self, AutWriteError};
use crate::render;

const FILES: &[Format] = &[Format::Kripke, Format::Json, Format::Aut];

impl Model {
    /// Writes a `.kripke`, `.json` or `.aut` file, as the extension says, whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let refuse = |why: &str| {
            Error::new(ErrorKind::Invalid, format!("cannot write `{}`: {why}", path.display()))
        };
        let Some(format) = Format::of_path(path).filter(|format| FILES.contains(format)) else {
            return Err(refuse(&format!("a model is a {} file", Format::list(FILES))));
        };
        let document = self.export(format, Limits::default());
        document.map_err(|error| refuse(error.diagnostic().message()))?.save(path)
    }

    /// With the model's own keys in it, the answer is also a `.json` model.
    fn write_answer(&self, with_model: bool, out: &mut dyn Write) -> io::Result<()> {
        let (states, transitions) = (self.inner.state_count(), self.inner.transition_count());
        write!(out, "{{")?;
        if with_model {
            model::write(&self.inner, Format::Json, &mut render::Members::new(&mut *out))?;
            write!(out, ",")?;
        }
        writeln!(out, r#""answer":true,"state_count":{states},"transition_count":{transitions}}}"#)
    }
}

impl Export for Model {
    const FORMATS: &'static [Format] =
        &[Format::Kripke, Format::Json, Format::Aut, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, limits: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        let model = &self.inner;
        if !FILES.contains(&format) {
            return Ok(Document::new(move |out| render::draw_model(model, format, out)));
        }
        let valued = model.valuations().map(|_| model.labelled_by_values(true, &limits.budget()));
        let valued = valued.transpose()?;
        let mut document =
            Document::new(move |out| model::write(valued.as_ref().unwrap_or(model), format, out));
        if format == Format::Aut {
            if let Some(reason) = AutWriteError::of(model) {
                let report = diagnostic::Diagnostic::error(reason.to_string());
                return Err(report.help("write .kripke or .json, which hold any model").into());
            }
            let notes = model::aut_caveats(model).map(diagnostic::Diagnostic::note);
            document.diagnostics = Diagnostic::cautions(notes);
        }
        Ok(document)
    }
}

/// Its size. JSON also has the model itself, unless that is saved.
impl Report for Model {
    fn report(&self, style: &Style) -> Document<'_> {
        if style.is_json {
            let with_model = style.saved_as.is_none();
            return style.escape(move |out| self.write_answer(with_model, out));
        }
        let transitions = counted(self.inner.transition_count(), "transition");
        format!("{} and {transitions}\n", counted(self.inner.state_count(), "state")).into()
    }
}

/// A model that answers a question: a witness, a counter-model, or evidence.
#[derive(Clone, Debug)]
pub(super) struct Exhibit {
    /// The answer, as in `not valid`.
    pub title: String,
    pub model: Model,
    /// The text and the automaton of each property that the answer is about.
    pub claims: Vec<(Place, Automaton)>,
}

impl Exhibit {
    /// Evidence is drawn within the `whole` model that it is a part of.
    pub fn export<'a>(
        &'a self,
        whole: Option<&'a Model>,
        trace: Option<&'a Trace>,
        format: Format,
        limits: Limits,
    ) -> Result<Document<'a>, Error> {
        if !matches!(format, Format::Dot | Format::Svg | Format::Html) {
            return self.model.export(format, limits);
        }
        let exhibit = render::Exhibit {
            trace: trace.map(|it| &*it.0).filter(|it| it.model.valuations().is_some()),
            title: &self.title,
            model: &whole.unwrap_or(&self.model).inner,
            evidence: whole.map(|_| &self.model.inner),
            claims: self.claims.iter().map(|(place, it)| (place.clone(), it)).collect(),
        };
        let drawing = exhibit.draw(format, &limits.budget())?;
        Ok(Document::new(move |out| drawing.write(out)))
    }
}
