//! The meaning of formulas, computed as plainly as possible, and seeded generators of test cases.
//!
//! Nothing here uses the crate under test: formulas and models cross over as text.

mod evaluate;
mod formula;
mod generate;
mod model;

pub use evaluate::Oracle;
pub use formula::{Action, Connective, Formula, Path, Quantifier, Regular};
pub use generate::{ACTIONS, Grammar, PROPOSITIONS, random_model};
pub use model::{Edge, Kripke};
