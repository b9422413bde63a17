//! A model that answers a question: a witness, a counter-model, or a model with its evidence.

use std::io::{self, Write};

use super::model_view::{ModelView, Proof};
use super::page::{self, Story};
use super::path::Path;
use crate::automaton::Automaton;
use crate::budget::{Budget, LimitError};
use crate::diagnostic::Place;
use crate::file::Format;
use crate::model::{Model, State};
use crate::picture::text::quote;
use crate::picture::{Excerpt, TraceTable, svg};

/// A model with up to so many states and transitions is drawn whole, around its evidence.
const LARGEST_CONTEXT: (usize, usize) = (24, 48);

pub struct Exhibit<'a> {
    /// The answer, as in `not valid`.
    pub title: &'a str,
    pub model: &'a Model,
    /// The part of the model that proves the answer, under the model's names.
    pub evidence: Option<&'a Model>,
    /// The text and the automaton of each property that the answer is about.
    pub claims: Vec<(Place, &'a Automaton)>,
    /// A page shows it as a table.
    pub trace: Option<&'a Path>,
}

/// An exhibit that only remains to be written.
pub struct Drawing<'a>(Form<'a>);

enum Form<'a> {
    Dot(ModelView<'a>),
    Svg(Excerpt),
    Page(Excerpt, Option<TraceTable>, Option<Story>),
}

impl<'a> Exhibit<'a> {
    /// What a file gets that holds just one model.
    pub fn result(&self) -> &'a Model {
        self.evidence.unwrap_or(self.model)
    }

    /// The exhibit as `.svg`, as `.html`, or else as `.dot`. A page solves each claim's game anew.
    pub fn draw(&self, format: Format, budget: &Budget) -> Result<Drawing<'a>, LimitError> {
        let alone = ModelView::new(self.title, self.result(), None);
        if !matches!(format, Format::Svg | Format::Html) {
            return Ok(Drawing(Form::Dot(alone)));
        }
        let model = self.model;
        let proof = self.evidence.map(|evidence| Proof::locate(evidence, model));
        let size = |model: &Model| (model.state_count(), model.transition_count());
        let (part, all) = (size(self.result()), size(model));
        let in_context = part != all && all.0 <= LARGEST_CONTEXT.0 && all.1 <= LARGEST_CONTEXT.1;
        let whole = ModelView::new(self.title, model, proof.as_ref());
        let mut excerpt = Excerpt::of(if in_context { &whole } else { &alone });
        if !self.claims.is_empty() {
            let texts: Vec<_> = self.claims.iter().map(|(place, _)| quote(place)).collect();
            excerpt.title = format!("{}: {}", self.title, texts.join("  ·  "));
        }
        let mut drawn: Vec<_> = excerpt.indices.iter().copied().map(State::new).collect();
        if let Some(proof) = proof.as_ref().filter(|_| !in_context) {
            drawn.iter_mut().for_each(|s| *s = proof.originals[s.index()]);
            let note = match part == all {
                true => "The evidence is the whole model.".to_owned(),
                false => format!("The evidence has {} of the model's {} states.", part.0, all.0),
            };
            excerpt.notes.insert(0, note);
        }
        if format == Format::Svg {
            return Ok(Drawing(Form::Svg(excerpt)));
        }
        let tell = || Story::tell(model, &self.claims, proof.as_ref(), &drawn, budget);
        Ok(Drawing(Form::Page(
            excerpt,
            self.trace.map(Path::page_table),
            (!self.claims.is_empty()).then(tell).transpose()?,
        )))
    }
}

impl Drawing<'_> {
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        match &self.0 {
            Form::Dot(view) => crate::picture::draw(view, Format::Dot, out),
            Form::Svg(excerpt) => svg::write(excerpt, out),
            Form::Page(excerpt, trace, story) => {
                page::write(excerpt, trace.as_ref(), story.as_ref(), out)
            }
        }
    }
}
