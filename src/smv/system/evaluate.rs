//! The plain meaning of expressions and of a system, on concrete values.
//!
//! It shares nothing with the engines, so replaying a trace here checks them. An evaluator
//! remembers each node's value, which makes it linear in the size of the expressions.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::constraints::{SmvCondition, System};
use super::expression::{ExprId, FailureId, Op};
use super::value::Value;
use super::variable::{VarId, VarRole};
use crate::stack::deeper;

/// A value for every variable: a state, with the inputs of the step that leaves it. Where no step
/// is meant, the inputs have any values of their domains.
pub type VarValues = IndexVec<VarId, Value>;

pub struct Evaluator<'a> {
    system: &'a System,
    current: &'a VarValues,
    next: &'a VarValues,
    known: FxHashMap<ExprId, Result<Value, FailureId>>,
}

impl<'a> Evaluator<'a> {
    pub fn of_step(system: &'a System, current: &'a VarValues, next: &'a VarValues) -> Self {
        Self { system, current, next, known: FxHashMap::default() }
    }

    pub fn of_state(system: &'a System, state: &'a VarValues) -> Self {
        Self::of_step(system, state, state)
    }

    /// The value of an expression of the text, or the failure that reaches its top. A set gives
    /// one of its members. This is not for a [`SmvCondition`]'s `fails`, which looks past failures.
    pub fn value(&mut self, expression: ExprId) -> Result<Value, FailureId> {
        if let Some(&known) = self.known.get(&expression) {
            return known;
        }
        let value = deeper(|| self.compute(expression));
        self.known.insert(expression, value);
        value
    }

    fn compute(&mut self, expression: ExprId) -> Result<Value, FailureId> {
        let node = &self.system.expressions[expression];
        Ok(match node.op {
            Op::Constant(value) | Op::Between(value, _) => value,
            Op::Current(variable) => self.current[variable],
            Op::Next(variable) => self.next[variable],
            Op::Fail(failure) => return Err(failure),
            Op::Not(a) => 1 - self.value(a)?,
            Op::And(ref all) => self.junction(all, 0)?,
            Op::Or(ref all) => self.junction(all, 1)?,
            Op::If(condition, a, b) => {
                let taken = if self.value(condition)? == 1 { a } else { b };
                self.value(taken)?
            }
            Op::Equal(a, b) => (self.value(a)? == self.value(b)?).into(),
            Op::Less(a, b) => (self.value(a)? < self.value(b)?).into(),
            Op::Binary(operator, a, b) => {
                node.ty.wrap(operator.apply(self.value(a)?, self.value(b)?))
            }
            Op::Convert(a) => node.ty.wrap(self.value(a)?),
            Op::Union(ref all) => all.iter().try_fold(0, |_, &member| self.value(member))?,
        })
    }

    /// An operand with the `deciding` value absorbs the failures of the others.
    fn junction(&mut self, operands: &[ExprId], deciding: Value) -> Result<Value, FailureId> {
        let mut result = Ok(1 - deciding);
        for &operand in operands {
            match self.value(operand) {
                Ok(value) if value == deciding => return Ok(deciding),
                Err(failure) if result.is_ok() => result = Err(failure),
                _ => {}
            }
        }
        result
    }

    /// The members of a set, or the one value of another expression, as ranges.
    pub fn members(&mut self, set: ExprId) -> Result<Vec<(Value, Value)>, FailureId> {
        let (mut pending, mut members) = (vec![set], Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(set) = pending.pop() {
            match self.system.expressions[set].op {
                _ if !seen.insert(set) => {}
                Op::Between(low, high) => members.push((low, high)),
                Op::Union(ref all) => pending.extend(all.iter().rev()),
                Op::If(test, a, b) => pending.push(if self.value(test)? == 1 { a } else { b }),
                _ => members.push(self.value(set).map(|value| (value, value))?),
            }
        }
        Ok(members)
    }

    /// Whether it has a value, and that is true.
    pub fn holds(&mut self, condition: &SmvCondition) -> bool {
        self.value(condition.holds) == Ok(1)
    }
}

impl System {
    /// Each variable at its least value.
    pub fn least_valuation(&self) -> VarValues {
        self.variables.iter().map(|variable| variable.domain.value(0)).collect()
    }

    pub fn is_state(&self, state: &VarValues) -> bool {
        let mut evaluator = Evaluator::of_state(self, state);
        self.variables.iter().zip(state).all(|(var, &value)| var.domain.number(value).is_some())
            && self.state_constraints().all(|constraint| evaluator.holds(constraint))
    }

    pub fn is_initial(&self, state: &VarValues) -> bool {
        let mut evaluator = Evaluator::of_state(self, state);
        self.is_state(state) && self.initial_constraints().all(|each| evaluator.holds(each))
    }

    /// Whether the inputs in `from` allow a step from that state to the state `to`.
    pub fn is_step(&self, from: &VarValues, to: &VarValues) -> bool {
        if !self.is_state(from) || !self.is_state(to) {
            return false;
        }
        let process = &self.processes[self.selector.map_or(0, |selector| from[selector] as usize)];
        let frozen =
            self.variables.indices().filter(|&v| self.variables[v].role == VarRole::Frozen);
        let assignments = process.next.iter().map(|assignment| &assignment.constraint);
        let mut evaluator = Evaluator::of_step(self, from, to);
        frozen.chain(process.keeps.iter().copied()).all(|kept| from[kept] == to[kept])
            && assignments.chain(&self.trans).all(|constraint| evaluator.holds(constraint))
    }
}
