//! The certificate of `check` as a JSON file; docs/evidence.md describes it.
//!
//! A proof spells out its automaton, so that it says what it proves whatever made it.

use serde::{Deserialize, Serialize};

use super::fingerprint::fingerprint;
use super::name::StateName;
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::file::{folded, unquote};
use crate::model::Model;

pub(super) const FORMAT: &str = "musaic-certificate";
pub(super) const VERSION: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub(super) format: String,
    pub(super) version: u64,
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
    pub(super) condition: String,
    pub(super) priority: u32,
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

impl Certificate {
    pub(crate) fn new(model: &Model, fair: Vec<String>, proofs: Vec<Proof>) -> Self {
        Self { format: FORMAT.into(), version: VERSION, model: fingerprint(model), fair, proofs }
    }
}
