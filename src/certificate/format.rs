//! The certificate as a JSON file; docs/evidence.md describes it.
//!
//! A proof spells out its automaton, so that it says what it proves whatever made it.

use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fingerprint::fingerprint;
use super::name::StateName;
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::diagnostic::{Diagnose, Located, Source, Span, abridged};
use crate::file::{folded, unquote, write_json};
use crate::model::Model;

const FORMAT: &str = "musaic-certificate";
const VERSION: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    format: String,
    version: u64,
    /// The model's fingerprint.
    pub(super) model: String,
    /// The text of each fairness constraint.
    pub(crate) fair: Vec<String>,
    pub(super) proofs: Vec<Proof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    pub holds: bool,
    /// Every initial state if the property holds, and otherwise one in which it fails.
    pub initial: Vec<StateName>,
    /// State 0 is the start.
    pub automaton: Vec<Entry>,
}

/// An automaton state, with the winner's moves in the model states where a play can meet it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    condition: String,
    priority: u32,
    /// At a conjunction or a disjunction: a model state, and the automaton state to go on with.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub picks: Vec<(StateName, u32)>,
    /// At a modality: a model state, and the model state to move to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<(StateName, StateName)>,
}

impl Entry {
    /// The entry of `q`, without moves.
    pub fn new(automaton: &Automaton, q: StateId) -> Self {
        let state = &automaton.states[q];
        let mut condition = match state.condition {
            TransitionCondition::False => "false".into(),
            TransitionCondition::True => "true".into(),
            TransitionCondition::Literal(p, true) => format!("has {}", automaton.propositions[p]),
            TransitionCondition::Literal(p, false) => {
                format!("lacks {}", automaton.propositions[p])
            }
            TransitionCondition::State(_) => "is".into(),
            TransitionCondition::And(_) => "and".into(),
            TransitionCondition::Or(_) => "or".into(),
            TransitionCondition::Box(action, _) => format!("[{}]", automaton.actions[action]),
            TransitionCondition::Diamond(action, _) => format!("<{}>", automaton.actions[action]),
        };
        condition.extend(state.condition.successors().iter().map(|q| format!(" {}", q.index())));
        Self { condition, priority: state.priority, picks: Vec::new(), steps: Vec::new() }
    }

    pub(super) fn is_state_of(&self, other: &Self) -> bool {
        (&self.condition, self.priority) == (&other.condition, other.priority)
    }

    /// Whether the two differ only in how names are spelled.
    pub(super) fn resembles(&self, other: &Self) -> bool {
        let bare = |entry: &Self| {
            folded(&unquote(&format!("\"{}\"", entry.condition))).replace([' ', '"'], "")
        };
        self.is_state_of(other) || (self.priority == other.priority && bare(self) == bare(other))
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum CertificateError {
    #[error("this is not a certificate: {0}")]
    Malformed(String),
    #[error("this certificate has version {0}, and only version {VERSION} is known")]
    Version(u64),
}

impl Diagnose for CertificateError {
    fn help(&self) -> Option<String> {
        Some(match self {
            Self::Malformed(_) => "`musaic check --certificate FILE` writes one".into(),
            Self::Version(_) => "a newer musaic may read it".into(),
        })
    }
}

impl Certificate {
    pub(crate) fn new(model: &Model, fair: Vec<String>, proofs: Vec<Proof>) -> Self {
        Self { format: FORMAT.into(), version: VERSION, model: fingerprint(model), fair, proofs }
    }

    pub(crate) fn parse(source: &Arc<Source>) -> Result<Self, Located<CertificateError>> {
        /// What every version has.
        #[derive(Deserialize)]
        #[serde(expecting = "a JSON object")]
        struct Head {
            format: String,
            version: u64,
        }
        let text = &source.text;
        let at = |offset: usize, problem| {
            let start = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or_default();
            Located { problem, place: source.place(Span::new(start, start)) }
        };
        let malformed = |error: serde_json::Error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            at(offset, CertificateError::Malformed(abridged(cause).into()))
        };
        let whole = match serde_json::from_str::<Self>(text) {
            Ok(it) if it.format == FORMAT && it.version == VERSION => return Ok(it),
            other => other,
        };
        match serde_json::from_str(text).map_err(malformed)? {
            Head { format, .. } if format != FORMAT => {
                Err(at(0, CertificateError::Malformed(format!("its `format` is not `{FORMAT}`"))))
            }
            Head { version: VERSION, .. } => whole.map_err(malformed),
            Head { version, .. } => Err(at(0, CertificateError::Version(version))),
        }
    }

    pub(crate) fn write(&self, mut out: impl Write) -> io::Result<()> {
        write_json(&mut out, self)?;
        writeln!(out)
    }
}
