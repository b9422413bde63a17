//! Seeded formulas whose satisfiability is known from the way in which they are made.

mod branching;
mod linear;

use crate::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// Things that are true in a given model.
    Theory,
    /// The negation of an instance of Park's induction or coinduction.
    Induction,
    /// That a formula differs from a rewritten copy of itself.
    Rewriting,
}

impl Construction {
    pub const ALL: [Self; 3] = [Self::Theory, Self::Induction, Self::Rewriting];

    pub fn is_satisfiable(self) -> bool {
        self == Self::Theory
    }

    /// A formula of the μ-calculus or CTL, whose parts have about `size` operators each.
    pub fn branching(self, rng: &mut Rng, size: usize, is_total: bool) -> String {
        match self {
            Self::Theory => branching::theory(rng, size, is_total),
            Self::Induction => branching::induction(rng, size),
            Self::Rewriting => branching::rewriting(rng, size),
        }
        .to_string()
    }

    /// A formula of LTL, for total structures.
    pub fn linear(self, rng: &mut Rng, size: usize) -> String {
        match self {
            Self::Theory => linear::theory(rng, size),
            Self::Induction => linear::induction(rng, size),
            Self::Rewriting => linear::rewriting(rng, size),
        }
        .to_string()
    }
}
