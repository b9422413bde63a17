//! The library's public surface, and the only place that strings the steps of a question together.
//!
//! Each type wraps an inner one, so that the inside can change. Nothing here prints: what is to be
//! said goes to the caller as a [`Diagnostic`], an [`Event`] or a [`Document`].

mod arena;
mod automaton;
mod automaton_game;
mod certificate;
mod check;
mod decision;
mod diagnostic;
mod error;
mod event;
mod info;
mod input;
mod limits;
mod model;
mod model_output;
mod output;
mod parity;
mod profile;
mod progress;
mod property;
mod sat;
mod simulate;
mod smv;
mod trace;
mod tree;
mod tree_automaton;
mod tree_questions;
mod verdict;
mod verify;
mod word_automaton;
mod workers;

pub use crate::diagnostic::Severity;
pub use crate::file::{Format, Role};
pub use crate::game::Player;
pub use crate::model::Datum;
pub use crate::smv::Distance;
pub use arena::{Arena, ArenaSolution};
pub use automaton::Automaton;
pub use automaton_game::AutomatonGame;
pub use certificate::{Certificate, Verification};
pub use check::Checker;
pub use decision::{Decision, Question};
pub use diagnostic::{Diagnostic, Location};
pub use error::{Error, ErrorKind, Misuse};
pub use event::{Event, OpenQuestion};
pub use info::ModelInfo;
pub use input::Input;
pub use limits::Limits;
pub use model::{Model, ModelBuilder, State, Transition};
pub use output::{Document, Export, Report, Style};
pub use parity::{Method, ParityGame, ParitySolution};
pub use profile::Profile;
pub use progress::Progress;
pub use property::Property;
pub use sat::Decider;
pub use simulate::Simulator;
pub use smv::{Engine, SmvModel, Specification};
pub use trace::{Trace, TraceStep};
pub use tree::{Tree, TreeNode};
pub use tree_automaton::{ConditionKind, TreeAutomaton};
pub use tree_questions::{TreeDecision, TreeOrModel, TreeRun};
pub use verdict::{Summary, Verdict};
pub use word_automaton::WordAutomaton;
