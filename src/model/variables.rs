//! The values behind the states and labels of a model that was made from variables.
//!
//! In such a model an action is a condition on a step, so several may hold on one transition.

use std::fmt::{self, Debug};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use serde::Serialize;

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Datum {
    /// `TRUE` or `FALSE`.
    Boolean(bool),
    /// An integer.
    Integer(i64),
    /// A symbol, a word such as `0ud8_5`, or the name of a process.
    Text(String),
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(truth) => f.write_str(if *truth { "TRUE" } else { "FALSE" }),
            Self::Integer(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// Variables by their full names, in the order of their declaration.
pub type Values<'a> = Vec<(&'a str, Datum)>;

/// Answers for the states and labels by their numbers.
pub trait Valuations: Debug + Send + Sync + RefUnwindSafe {
    fn values(&self, state: usize) -> Values<'_>;
    /// The definitions that these atoms mention, or else all.
    fn definitions(&self, state: usize, atoms: Option<&[String]>) -> Values<'_>;
    fn inputs(&self, label: usize) -> Values<'_>;
    fn process(&self, label: usize) -> Option<&str>;
    /// The labels on which an action holds.
    fn labels_with(&self, action: &str) -> FixedBitSet;
    /// Whether no step leaves a state. The model may lack steps that exist.
    fn is_dead_end(&self, state: usize) -> bool;
}

/// The valuations of a whole, for those of its states and labels that a part has.
#[derive(Debug)]
pub(super) struct Selected {
    pub whole: Arc<dyn Valuations>,
    pub states: Vec<usize>,
    pub labels: Vec<usize>,
}

impl Valuations for Selected {
    fn values(&self, state: usize) -> Values<'_> {
        self.whole.values(self.states[state])
    }

    fn definitions(&self, state: usize, atoms: Option<&[String]>) -> Values<'_> {
        self.whole.definitions(self.states[state], atoms)
    }

    fn inputs(&self, label: usize) -> Values<'_> {
        self.whole.inputs(self.labels[label])
    }

    fn process(&self, label: usize) -> Option<&str> {
        self.whole.process(self.labels[label])
    }

    fn labels_with(&self, action: &str) -> FixedBitSet {
        let whole = self.whole.labels_with(action);
        (0..self.labels.len()).filter(|&label| whole.contains(self.labels[label])).collect()
    }

    fn is_dead_end(&self, state: usize) -> bool {
        self.whole.is_dead_end(self.states[state])
    }
}
