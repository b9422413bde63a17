//! The answer of `check` to one property, as text and as JSON.

use std::fmt::Write;

use serde_json::{Value, json};

use super::explanation::Writer;
use super::style::{Palette, one_line};
use crate::check::SolvedQuery;
use crate::diagnostic::counted;
use crate::explain::Explanation;
use crate::model::{Model, State};

/// How many initial states are named in a line of text.
const MOST_NAMED: usize = 10;

pub struct Report<'a> {
    /// What the user calls the property.
    pub name: &'a str,
    pub verdict: &'a SolvedQuery<'a>,
    pub explanation: Option<Explanation>,
    /// Whether to list the states that satisfy the property.
    pub states: bool,
}

/// The first few names, and how many more there are.
pub(super) fn some_names(model: &Model, states: &[State]) -> String {
    let names: Vec<_> = states.iter().take(MOST_NAMED).map(|&s| one_line(&model.name(s))).collect();
    match states.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

impl Report<'_> {
    fn writer(&self, palette: Palette) -> Option<Writer<'_>> {
        let (acceptance, place, title) =
            (&self.verdict.acceptance, &self.verdict.query.place, self.name);
        self.explanation.as_ref().map(|explanation| Writer {
            acceptance,
            place,
            explanation,
            title,
            palette,
        })
    }

    pub fn text(&self, palette: Palette) -> String {
        let (verdict, model) = (self.verdict, self.verdict.model());
        let mut text = format!("{}: {}\n", palette.answer(verdict.holds()), one_line(self.name));
        if !verdict.holds() && model.initial().len() > 1 {
            for (answer, word) in [(false, "fails"), (true, "holds")] {
                let states: Vec<_> = verdict.initial_with(Some(answer)).collect();
                if !states.is_empty() {
                    let (count, all) = (states.len(), model.initial().len());
                    let names = some_names(model, &states);
                    let _ = writeln!(text, "  {word} in {count} of {all} initial states: {names}");
                }
            }
        }
        text.extend(self.writer(palette).map(|writer| writer.text()));
        if self.states {
            let (count, all) =
                (verdict.satisfying().count(), counted(model.state_count(), "state"));
            let _ = write!(text, "  holds in {count} of {all}");
            for (index, s) in verdict.satisfying().enumerate() {
                let _ = write!(
                    text,
                    "{} {}",
                    if index == 0 { ':' } else { ',' },
                    one_line(&model.name(s))
                );
            }
            text.push('\n');
        }
        text
    }

    pub fn json(&self) -> Value {
        let (verdict, model) = (self.verdict, self.verdict.model());
        let initial = model
            .initial()
            .iter()
            .map(|&s| json!({ "state": model.name(s), "answer": verdict.at(s) }));
        let mut object = json!({ "property": self.name, "answer": verdict.holds() });
        object["initial"] = initial.collect();
        if self.states {
            object["states"] = verdict.satisfying().map(|s| model.name(s)).collect();
        }
        if let Some(writer) = self.writer(Palette::PLAIN) {
            object["explanation"] = writer.json();
        }
        object
    }
}
