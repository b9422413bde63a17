//! The meaning of LTL and CTL*, computed as plainly as possible, and seeded formulas of both.
//!
//! Nothing here uses the crate under test: formulas and models cross over as text.

mod formula;
mod generate;
mod lasso;
mod tableau;

pub use formula::Temporal;
pub use generate::{Logic, random_constraint};
pub use lasso::{Lasso, Letter};
pub use tableau::Tableau;
