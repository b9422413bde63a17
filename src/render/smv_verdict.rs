//! The answer to one question about a model with variables, as text and as JSON.

use serde_json::{Value, json};

use super::explanation::Writer;
use super::style::{Palette, one_line};
use super::values::{changes, object};
use crate::check::SolvedQuery;
use crate::diagnostic::counted;
use crate::explain::Explanation;
use crate::model::Values;
use crate::smv::Distance;

pub struct SmvReport<'a> {
    pub title: &'a str,
    /// What names the question in JSON, and further keys of the answer.
    pub keys: &'a Value,
    pub more: Value,
    pub answer: Option<bool>,
    /// Of `COMPUTE`.
    pub value: Option<Distance>,
    /// Why there is no answer, in a word and in a sentence.
    pub reason: Option<(&'static str, String)>,
    pub initial: Vec<(Values<'a>, Option<bool>)>,
    pub initial_count: Option<String>,
    pub explanation: Option<(&'a SolvedQuery<'a>, Explanation)>,
    /// The states that satisfy the property, and the number of all.
    pub states: Option<(Vec<Values<'a>>, usize)>,
    /// The engine's work, in words and in numbers.
    pub work: Option<(String, Value)>,
}

impl<'a> SmvReport<'a> {
    pub fn new(title: &'a str, keys: &'a Value) -> Self {
        let (more, answer, value, reason, initial, initial_count, explanation, states, work) =
            Default::default();
        Self {
            title,
            keys,
            more,
            answer,
            value,
            reason,
            initial,
            initial_count,
            explanation,
            states,
            work,
        }
    }

    fn writer(&self, palette: Palette) -> Option<Writer<'_>> {
        let (solved, explanation) = self.explanation.as_ref()?;
        let place = &solved.query.place;
        Some(Writer {
            acceptance: &solved.acceptance,
            place,
            explanation,
            title: place.text(),
            palette,
        })
    }

    pub fn text(&self, palette: Palette) -> String {
        let word = match (self.value, self.answer) {
            (Some(value), _) => palette.strong(&value.to_string()),
            (None, Some(holds)) => palette.answer(holds),
            (None, None) => palette.strong("no answer"),
        };
        let mut text = format!("{word}: {}\n", one_line(self.title));
        text.extend(self.reason.iter().map(|(_, why)| format!("  {why}\n")));
        text.extend(self.writer(palette).map(|writer| writer.text()));
        if let Some((states, all)) = &self.states {
            text +=
                &format!("  holds in {} of {}\n", states.len(), counted(*all, "reachable state"));
            text.extend(
                states.iter().map(|it| format!("    {}\n", changes(it, &Vec::new()).join(", "))),
            );
        }
        text.extend(self.work.iter().map(|(words, _)| format!("  {}\n", palette.faint(words))));
        text
    }

    pub fn json(&self) -> Value {
        let mut report = self.keys.clone();
        report["answer"] = self.answer.into();
        let name = |values: &Values| changes(values, &Vec::new()).join(", ");
        let initial = self.initial.iter().map(|(values, answer)| {
            json!({ "state": name(values), "values": object(values.clone()), "answer": answer })
        });
        let value = self.value.map(|value| match value {
            Distance::Steps(steps) => json!(steps),
            other => json!(other.to_string()),
        });
        let optional = [
            ("value", value),
            ("reason", self.reason.as_ref().map(|(word, _)| json!(word))),
            (
                "initial",
                (self.initial_count.is_some() || !self.initial.is_empty())
                    .then(|| initial.collect()),
            ),
            ("initial_count", self.initial_count.as_ref().map(|count| json!(count))),
            ("states", self.states.as_ref().map(|(states, _)| states.iter().map(name).collect())),
            ("explanation", self.writer(Palette::PLAIN).map(|writer| writer.json())),
            ("stats", self.work.as_ref().map(|(_, counts)| counts.clone())),
        ];
        let more = self
            .more
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, it)| (key.as_str(), Some(it.clone())));
        for (key, value) in optional.into_iter().chain(more) {
            value.into_iter().for_each(|value| report[key] = value);
        }
        report
    }
}
