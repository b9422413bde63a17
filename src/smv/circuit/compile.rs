//! Expressions as diagrams or as wires: one for a truth value, a [`Vector`] for any other.
//!
//! Each shared subexpression is compiled once. A result means nothing on codes outside the domains.

use rustc_hash::FxHashMap;

use super::gates::Gates;
use super::vector::{Vector, width};
use crate::bdd::Time;
use crate::budget::LimitError;
use crate::smv::system::{Domain, ExprId, Op, System, Type, Value, VarId};
use crate::stack::deeper;

type SignalOf<E> = <<E as BitEncoding>::Gates as Gates>::Signal;

/// A model's variables as Boolean functions. Each holds the number of its value, in binary.
pub trait BitEncoding {
    type Gates: Gates;

    fn system(&self) -> &System;
    fn gates(&self) -> &Self::Gates;
    /// The lowest bit first.
    fn code_bits(&self, variable: VarId, time: Time) -> Vec<SignalOf<Self>>;
    /// The variable has the value of this number.
    fn has_code(&self, variable: VarId, time: Time, number: u64) -> SignalOf<Self>;
    /// Whether it may be an operand more than once.
    fn is_shared(&self, expression: ExprId) -> bool;
}

pub struct ExpressionCompiler<'s, E: BitEncoding> {
    encoding: &'s E,
    truths: FxHashMap<ExprId, SignalOf<E>>,
    numbers: FxHashMap<ExprId, Vector<SignalOf<E>>>,
    equalities: FxHashMap<(ExprId, ExprId), SignalOf<E>>,
}

impl<'s, E: BitEncoding> ExpressionCompiler<'s, E> {
    pub fn new(encoding: &'s E) -> Self {
        let (truths, numbers, equalities) = Default::default();
        Self { encoding, truths, numbers, equalities }
    }

    /// Where a Boolean expression, free of sets, is true.
    pub fn truth(&mut self, expression: ExprId) -> Result<SignalOf<E>, LimitError> {
        if let Some(known) = self.truths.get(&expression) {
            return Ok(known.clone());
        }
        let truth = deeper(|| self.new_truth(expression))?;
        self.truths.insert(expression, truth.clone());
        Ok(truth)
    }

    /// The conjunction or the disjunction, as a balanced tree. An operand that nothing else reads is
    /// dropped once it is used, since there may be thousands of them.
    fn junction(&mut self, operands: &[ExprId], all: bool) -> Result<SignalOf<E>, LimitError> {
        match *operands {
            [] => Ok(self.encoding.gates().constant(all)),
            [only] if self.encoding.is_shared(only) => self.truth(only),
            [only] => deeper(|| self.new_truth(only)),
            _ => {
                let (first, second) = operands.split_at(operands.len() / 2);
                let (first, second) = (self.junction(first, all)?, self.junction(second, all)?);
                if all {
                    self.encoding.gates().and(&first, &second)
                } else {
                    self.encoding.gates().or(&first, &second)
                }
            }
        }
    }

    fn new_truth(&mut self, expression: ExprId) -> Result<SignalOf<E>, LimitError> {
        let m = self.encoding.gates();
        match self.encoding.system().expressions[expression].op {
            Op::Not(a) => Ok(!self.truth(a)?),
            Op::And(ref all) if all.iter().all(|&it| self.is_of_one_variable(it)) => {
                m.stack(all.iter().map(|&it| self.truth(it)).collect::<Result<_, _>>()?)
            }
            Op::And(ref all) => self.junction(all, true),
            Op::Or(ref all) => self.junction(all, false),
            Op::If(test, a, b) => m.ite(&self.truth(test)?, &self.truth(a)?, &self.truth(b)?),
            Op::Equal(a, b) => self.equal(a, b),
            Op::Less(a, b) => self.number(a)?.less(m, &self.number(b)?),
            _ => Ok(self.new_number(expression)?.bit(0).clone()),
        }
    }

    /// Whether it gives a variable a value, or keeps it as it is.
    fn is_of_one_variable(&self, expression: ExprId) -> bool {
        let expressions = &self.encoding.system().expressions;
        let owner = |it| self.variable(it).map(|variable| variable.0);
        match expressions[expression].op {
            Op::Equal(a, b) => {
                owner(a).is_some() && (owner(a) == owner(b) || expressions.as_constant(b).is_some())
            }
            Op::Not(a) => owner(a).is_some(),
            _ => owner(expression).is_some(),
        }
    }

    fn variable(&self, expression: ExprId) -> Option<(VarId, Time, &'s Domain)> {
        let system = self.encoding.system();
        let (variable, time) = match system.expressions[expression].op {
            Op::Current(variable) => (variable, Time::Current),
            Op::Next(variable) => (variable, Time::Next),
            _ => return None,
        };
        Some((variable, time, &system.variables[variable].domain))
    }

    fn code(&self, variable: VarId, time: Time) -> Vector<SignalOf<E>> {
        Vector::unsigned(self.encoding.gates(), self.encoding.code_bits(variable, time))
    }

    /// A variable or a constant is compared with each branch of a `case`, and where possible by its
    /// code. That spares the bits of the `case`'s value, which are often far larger than the result.
    fn equal(&mut self, a: ExprId, b: ExprId) -> Result<SignalOf<E>, LimitError> {
        let (m, expressions) = (self.encoding.gates(), &self.encoding.system().expressions);
        let rank = |it: ExprId| match expressions[it].op {
            Op::Current(_) | Op::Next(_) => 0,
            Op::Constant(_) => 1,
            _ => 2,
        };
        let (a, b) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
        if let Some(known) = self.equalities.get(&(a, b)) {
            return Ok(known.clone());
        }
        let equal = match (self.variable(a), self.variable(b), &expressions[b].op) {
            _ if expressions[a].ty == Type::Boolean => !m.xor(&self.truth(a)?, &self.truth(b)?)?,
            (Some((x, time, domain)), _, &Op::Constant(value)) => match domain.number(value) {
                Some(number) => self.encoding.has_code(x, time, number),
                None => m.constant(false),
            },
            (Some(x), Some(y), _) if x.2 == y.2 => {
                self.code(x.0, x.1).equal(m, &self.code(y.0, y.1))?
            }
            (.., &Op::If(test, then, otherwise)) if rank(a) < 2 => {
                let (test, then) = (self.truth(test)?, deeper(|| self.equal(a, then))?);
                m.ite(&test, &then, &deeper(|| self.equal(a, otherwise))?)?
            }
            _ => self.number(a)?.equal(m, &self.number(b)?)?,
        };
        self.equalities.insert((a, b), equal.clone());
        Ok(equal)
    }

    pub fn number(&mut self, expression: ExprId) -> Result<Vector<SignalOf<E>>, LimitError> {
        if self.encoding.system().expressions[expression].ty == Type::Boolean {
            return Ok(Vector::unsigned(self.encoding.gates(), [self.truth(expression)?]));
        } else if let Some(known) = self.numbers.get(&expression) {
            return Ok(known.clone());
        }
        let number = deeper(|| self.new_number(expression))?;
        self.numbers.insert(expression, number.clone());
        Ok(number)
    }

    fn new_number(&mut self, expression: ExprId) -> Result<Vector<SignalOf<E>>, LimitError> {
        let (m, node) = (self.encoding.gates(), &self.encoding.system().expressions[expression]);
        let width = width(node.low, node.high) - usize::from(node.low >= 0);
        let number = match (&node.op, self.variable(expression)) {
            (_, Some((variable, time, Domain::Range(low, _)))) => {
                self.code(variable, time).add(m, &Vector::constant(m, *low), true, width.max(1))?
            }
            (_, Some((variable, time, Domain::Listed(values)))) => {
                self.look_up(values, &self.code(variable, time))?
            }
            (Op::Constant(_) | Op::Fail(_), _) => Vector::constant(m, node.low),
            (&Op::If(test, a, b), _) => {
                self.number(a)?.or_else(m, &self.truth(test)?, &self.number(b)?)?
            }
            (&Op::Binary(operator, a, b), _) => {
                self.number(a)?.apply(m, operator, &self.number(b)?, width)?
            }
            (&Op::Convert(a), _) => self.number(a)?,
            _ => unreachable!("conditions are free of sets, and connectives are Boolean"),
        };
        Ok(number.fitted(m, node.low, node.high))
    }

    fn look_up(
        &self,
        values: &[Value],
        code: &Vector<SignalOf<E>>,
    ) -> Result<Vector<SignalOf<E>>, LimitError> {
        let Some(bit) = (values.len() - 1).checked_ilog2() else {
            return Ok(Vector::constant(self.encoding.gates(), values[0]));
        };
        let (low, high) = values.split_at(1 << bit);
        self.look_up(high, code)?.or_else(
            self.encoding.gates(),
            code.bit(bit as usize),
            &self.look_up(low, code)?,
        )
    }
}
