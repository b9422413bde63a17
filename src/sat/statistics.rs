//! How far a search has come.

use std::fmt;

use serde::Serialize;

use crate::diagnostic::counted;

/// What follows the traces of a play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum TrackerKind {
    /// No trace can be bad.
    None,
    Breakpoint,
    Safra,
}

/// Its fields are the keys of `stats` in JSON.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Statistics {
    pub automaton_states: usize,
    pub simplified_states: usize,
    pub tracker: TrackerKind,
    pub tiles: u64,
    pub positions: usize,
    pub lemmas: u64,
}

impl Statistics {
    pub fn explored(&self) -> String {
        let Self { positions, tiles, lemmas, .. } = *self;
        let counts =
            [(positions, "position"), (tiles as usize, "tile"), (lemmas as usize, "lemma")];
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tracker = match self.tracker {
            TrackerKind::None => "none",
            TrackerKind::Breakpoint => "breakpoint",
            TrackerKind::Safra => "Safra-Piterman",
        };
        let states = counted(self.automaton_states, "state");
        writeln!(f, "automaton: {states}, {} when simplified", self.simplified_states)?;
        writeln!(f, "tracker: {tracker}")?;
        write!(f, "built: {}", self.explored())
    }
}
