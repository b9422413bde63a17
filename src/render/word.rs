//! A lasso as an infinite word: its letters up to the loop, and those of the loop.

use serde_json::{Value, json};

use super::quotation::short;
use crate::model::{Model, State};

/// A longer word is left to the model's own lines.
const MOST_LETTERS: usize = 40;

/// A model in which each state leads to the next, and the last one back.
pub struct Word<'a>(pub &'a Model);

impl Word<'_> {
    fn halves(&self) -> [Vec<State>; 2] {
        let mut prefix = Vec::from_iter(self.0.states());
        let round = prefix.split_off(self.0.transitions(prefix[prefix.len() - 1])[0].to.index());
        [prefix, round]
    }

    fn action(&self, s: State) -> Option<&str> {
        Some(self.0.labels()[self.0.transitions(s)[0].label.index()].as_str())
            .filter(|it| !it.is_empty())
    }

    /// As in `{req} --send--> ({} {ack})^ω`.
    pub fn text(&self) -> Option<String> {
        let letter = |&s: &State| {
            let names = Vec::from_iter(self.0.holding(s).map(short)).join(", ");
            let action = self.action(s).map_or(String::new(), |it| format!(" --{}-->", short(it)));
            format!("{{{names}}}{action}")
        };
        (self.0.state_count() <= MOST_LETTERS).then(|| {
            let [prefix, round] =
                self.halves().map(|it| Vec::from_iter(it.iter().map(letter)).join(" "));
            format!("{prefix} ({round})^ω").trim_start().to_owned()
        })
    }

    pub fn json(&self) -> Value {
        let letter = |&s: &State| json!({ "props": Vec::from_iter(self.0.holding(s)), "action": self.action(s) });
        let [prefix, round] = self.halves().map(|it| Value::from_iter(it.iter().map(letter)));
        json!({ "prefix": prefix, "loop": round })
    }
}
