//! Automata on ranked infinite trees, nondeterministic and alternating, under every condition.
//!
//! Each question is a game under the automaton's own condition. Each construction builds only the
//! states that it can reach, and then drops the empty ones and merges those that are alike.

mod acceptance;
mod alphabet;
mod alternation;
mod antichain;
mod automaton;
mod closure;
mod computation;
mod convert;
mod emptiness;
mod error;
mod formats;
mod formulas;
mod guesser;
mod inclusion;
mod partition;
mod reduce;
mod regular;
mod translate;
mod watch;

pub use acceptance::Evidence;
pub use automaton::{Row, TreeAutomaton};
pub use convert::ConditionKind;
pub use error::TreeError;
pub use formulas::{AND, Formula, State};
pub use regular::{NodeId, Tree};
pub use translate::Letters;
