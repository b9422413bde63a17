//! What a winning strategy in 𝒢′ tells the user: explanations, evidence, proofs and vacuity. And
//! what a refutation does.

mod dead_end;
mod evidence;
mod fairness;
mod lasso;
mod marks;
mod premises;
mod proof;
pub mod refutation;
mod route;
mod steps;
mod subjects;
#[cfg(test)]
mod tests;
mod tree;
mod vacuity;

pub use dead_end::way_to_dead_end;
pub use evidence::Evidence;
pub use premises::{Premise, Trigger};
pub use tree::{Explanation, Remark, Step};
pub use vacuity::{
    Demand, Probe, Standing, Vacuity, idle_subformulas, idle_subformulas_by, vacuities,
};
