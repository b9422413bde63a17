//! Reduced ordered binary decision diagrams with complement edges (Bryant 1986; Brace, Rudell and
//! Bryant 1990), for sets of states and relations between them.
//!
//! Every [`Bit`] has two variables, its current and its next value, which stay side by side in the
//! order. All work is counted in steps, so a run repeats exactly.

mod apply;
mod cache;
mod handle;
mod inspect;
mod kernel;
mod manager;
mod relation;
mod sift;
mod table;
#[cfg(test)]
mod tests;

pub use handle::Bdd;
pub use kernel::Overseer;
pub use manager::{Bit, Events, Manager, Time, Work};
pub use relation::Direction;
