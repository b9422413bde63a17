//! What expressions are compiled to: diagrams, or the wires of a circuit.

use std::ops::Not;

use crate::bdd::{Bdd, Manager};
use crate::budget::LimitError;

/// A Boolean function.
pub trait Signal: Clone + Not<Output = Self> {
    /// If it is not, the function may be constant all the same.
    fn is_false(&self) -> bool;

    /// The function, or its negation.
    fn equal_to(&self, value: bool) -> Self {
        if value { self.clone() } else { !self.clone() }
    }
}

pub trait Gates {
    type Signal: Signal;

    fn constant(&self, value: bool) -> Self::Signal;
    fn and(&self, f: &Self::Signal, g: &Self::Signal) -> Result<Self::Signal, LimitError>;
    fn xor(&self, f: &Self::Signal, g: &Self::Signal) -> Result<Self::Signal, LimitError>;
    fn ite(
        &self,
        f: &Self::Signal,
        g: &Self::Signal,
        h: &Self::Signal,
    ) -> Result<Self::Signal, LimitError>;

    fn or(&self, f: &Self::Signal, g: &Self::Signal) -> Result<Self::Signal, LimitError> {
        Ok(!self.and(&!f.clone(), &!g.clone())?)
    }

    /// The conjunction of functions that each read few variables.
    fn stack(&self, operands: Vec<Self::Signal>) -> Result<Self::Signal, LimitError> {
        operands.iter().try_fold(self.constant(true), |all, f| self.and(&all, f))
    }
}

impl Signal for Bdd {
    fn is_false(&self) -> bool {
        self.is_false()
    }
}

impl Gates for Manager<'_> {
    type Signal = Bdd;

    fn constant(&self, value: bool) -> Bdd {
        self.constant(value)
    }

    fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.and(f, g)
    }

    fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.or(f, g)
    }

    fn stack(&self, operands: Vec<Bdd>) -> Result<Bdd, LimitError> {
        self.stack(operands)
    }

    fn xor(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, LimitError> {
        self.xor(f, g)
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd, LimitError> {
        self.ite(f, g, h)
    }
}
