//! Whole numbers that depend on variables: a function for each bit, in two's complement.
//!
//! The last bit is the sign, and stands for all higher ones. An operation is given the width of its
//! result and gets those bits right, as a circuit would: linear in the width for a sum, quadratic
//! for a product or a quotient.

use super::gates::{Gates, Signal};
use crate::budget::LimitError;
use crate::smv::system::{BinaryOperator, Value};

/// The lowest bit first. It is never empty.
#[derive(Clone)]
pub struct Vector<S>(pub Vec<S>);

/// The bits that the numbers from `low` to `high` need, the sign included.
pub fn width(low: Value, high: Value) -> usize {
    let bits = |value: Value| Value::BITS - (value ^ (value >> (Value::BITS - 1))).leading_zeros();
    1 + bits(low).max(bits(high)) as usize
}

impl<S: Signal> Vector<S> {
    pub fn constant(m: &impl Gates<Signal = S>, value: Value) -> Self {
        Self((0..width(value, value)).map(|index| m.constant(value >> index & 1 == 1)).collect())
    }

    pub fn unsigned(m: &impl Gates<Signal = S>, bits: impl IntoIterator<Item = S>) -> Self {
        Self(bits.into_iter().chain([m.constant(false)]).collect())
    }

    pub fn bit(&self, index: usize) -> &S {
        &self.0[index.min(self.0.len() - 1)]
    }

    fn sign(&self) -> &S {
        self.bit(usize::MAX)
    }

    fn widest(&self, other: &Self) -> usize {
        self.0.len().max(other.0.len())
    }

    fn from_bits(
        width: usize,
        bit: impl FnMut(usize) -> Result<S, LimitError>,
    ) -> Result<Self, LimitError> {
        (0..width).map(bit).collect::<Result<_, _>>().map(Self)
    }

    /// The number from `low` to `high` that has the same low bits.
    pub fn fitted(&self, m: &impl Gates<Signal = S>, low: Value, high: Value) -> Self {
        let width = width(low, high);
        let sign = if low < 0 { self.bit(width - 1).clone() } else { m.constant(false) };
        Self((0..width - 1).map(|index| self.bit(index).clone()).chain([sign]).collect())
    }

    /// This number where `condition` holds, and the other elsewhere.
    pub fn or_else(
        &self,
        m: &impl Gates<Signal = S>,
        condition: &S,
        other: &Self,
    ) -> Result<Self, LimitError> {
        Self::from_bits(self.widest(other), |index| {
            m.ite(condition, self.bit(index), other.bit(index))
        })
    }

    pub fn equal(&self, m: &impl Gates<Signal = S>, other: &Self) -> Result<S, LimitError> {
        (0..self.widest(other)).try_fold(m.constant(true), |equal, index| {
            m.and(&equal, &!m.xor(self.bit(index), other.bit(index))?)
        })
    }

    pub fn less(&self, m: &impl Gates<Signal = S>, other: &Self) -> Result<S, LimitError> {
        let width = self.widest(other);
        (0..width).try_fold(m.constant(false), |less, index| {
            let (a, b) = (self.bit(index), other.bit(index));
            m.ite(&m.xor(a, b)?, if index + 1 == width { a } else { b }, &less)
        })
    }

    /// The sum, or else the difference.
    pub fn add(
        &self,
        m: &impl Gates<Signal = S>,
        other: &Self,
        plus: bool,
        width: usize,
    ) -> Result<Self, LimitError> {
        let mut carry = m.constant(!plus);
        Self::from_bits(width, |index| {
            let differ = m.xor(self.bit(index), &other.bit(index).equal_to(plus))?;
            let sum = m.xor(&differ, &carry)?;
            if index + 1 < width {
                carry = m.ite(&differ, &carry, self.bit(index))?;
            }
            Ok(sum)
        })
    }

    /// The low bits of [`BinaryOperator::apply`].
    pub fn apply(
        &self,
        m: &impl Gates<Signal = S>,
        operator: BinaryOperator,
        other: &Self,
        width: usize,
    ) -> Result<Self, LimitError> {
        let width = width.max(1);
        match operator {
            BinaryOperator::Add => self.add(m, other, true, width),
            BinaryOperator::Subtract => self.add(m, other, false, width),
            BinaryOperator::Multiply => self.multiply(m, other, width),
            BinaryOperator::Divide | BinaryOperator::Remainder => self.divide(m, operator, other),
            BinaryOperator::BitAnd => Self::from_bits(width, |i| m.and(self.bit(i), other.bit(i))),
            BinaryOperator::BitOr => Self::from_bits(width, |i| m.or(self.bit(i), other.bit(i))),
            BinaryOperator::BitXor => Self::from_bits(width, |i| m.xor(self.bit(i), other.bit(i))),
            BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight => {
                self.shift(m, operator, other, width)
            }
        }
    }

    fn shifted_left(&self, m: &impl Gates<Signal = S>, distance: usize, width: usize) -> Self {
        let bit = |index: usize| match index.checked_sub(distance) {
            Some(source) => self.bit(source).clone(),
            None => m.constant(false),
        };
        Self((0..width).map(bit).collect())
    }

    fn multiply(
        &self,
        m: &impl Gates<Signal = S>,
        other: &Self,
        width: usize,
    ) -> Result<Self, LimitError> {
        let zero = Self::constant(m, 0);
        let mut rows = (0..width.min(other.0.len())).filter(|&row| !other.0[row].is_false());
        rows.try_fold(zero.clone(), |sum, row| {
            let term = self.shifted_left(m, row, width).or_else(m, &other.0[row], &zero)?;
            sum.add(m, &term, row + 1 < other.0.len(), width)
        })
    }

    fn negated_if(&self, m: &impl Gates<Signal = S>, condition: &S) -> Result<Self, LimitError> {
        if condition.is_false() {
            return Ok(self.clone());
        }
        Self::constant(m, 0).add(m, self, false, self.0.len() + 1)?.or_else(m, condition, self)
    }

    /// Long division of the magnitudes.
    fn divide(
        &self,
        m: &impl Gates<Signal = S>,
        operator: BinaryOperator,
        other: &Self,
    ) -> Result<Self, LimitError> {
        let (dividend, divisor) =
            (self.negated_if(m, self.sign())?, other.negated_if(m, other.sign())?);
        let zero = Self::constant(m, 0);
        let (mut quotient, mut rest) = (zero.clone(), zero.clone());
        for bit in dividend.0.iter().rev() {
            rest.0.insert(0, bit.clone());
            let reduced = rest.add(m, &divisor, false, divisor.0.len() + 1)?;
            rest = rest.or_else(m, reduced.sign(), &reduced)?;
            rest.0.truncate(divisor.0.len());
            quotient.0.insert(0, reduced.sign().equal_to(false));
        }
        let result = match operator {
            BinaryOperator::Divide => quotient.negated_if(m, &m.xor(self.sign(), other.sign())?)?,
            _ => rest.negated_if(m, self.sign())?,
        };
        zero.or_else(m, &other.equal(m, &zero)?, &result)
    }

    /// A barrel shifter, by a distance that is clamped to 0..=64.
    fn shift(
        &self,
        m: &impl Gates<Signal = S>,
        operator: BinaryOperator,
        distance: &Self,
        width: usize,
    ) -> Result<Self, LimitError> {
        let most = Self::constant(m, 64);
        let distance = most.or_else(m, &most.less(m, distance)?, distance)?;
        let mut result = self.clone();
        for power in 0..most.0.len() - 1 {
            let moved = match operator {
                BinaryOperator::ShiftLeft => result.shifted_left(m, 1 << power, width),
                _ => Self(result.0[(1 << power).min(result.0.len() - 1)..].to_vec()),
            };
            result = moved.or_else(
                m,
                &m.and(distance.bit(power), &distance.sign().equal_to(false))?,
                &result,
            )?;
        }
        Ok(result)
    }
}
