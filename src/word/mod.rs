//! Path formulas on infinite words: their normal form, and their Büchi automata.
//!
//! A formula is simplified, expanded by a tableau, reduced by simulation, given accepting states,
//! and reduced again. All effort is counted in steps, so the same text gives the same automaton.

mod atoms;
mod buchi;
mod conditions;
mod degeneralise;
mod graph;
mod hoa;
mod lasso;
mod logic;
mod parts;
mod simplify;
mod simulation;
mod streett;
mod tableau;
mod terms;

pub use atoms::{Atoms, Opaque};
pub use buchi::{Buchi, WordStateId};
pub use conditions::{AtomId, Letters, Test};
pub use hoa::Shown;
pub use lasso::{Folding, Values};
pub use parts::{Operation, Part, PartId, PathFormula, Replacement};
pub use simplify::MOST_DELAY;
pub use streett::{Alternatives, Limits, StreettPair, both};
