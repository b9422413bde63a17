//! Makes expressions: folds constants, bounds values, and derives when an expression fails.
//!
//! A simplification keeps both the value and the failures of an expression, so it drops an operand
//! that may fail only where the language lets that failure vanish. Operands must be well typed.

use rustc_hash::FxHashMap;

use super::expression::{BinaryOperator, ExprId, Expressions, FailureId, Op, Reads};
use super::value::{Domain, Type, Value};
use super::variable::{Var, VarId, VarRole};
use crate::interner::Interner;
use crate::stack::deeper;

/// A junction takes over the operands of another only if they are few, or chains would be quadratic.
const LONGEST_MERGED: usize = 16;

impl Expressions {
    /// A node that is replaced by its value if its bounds leave only one.
    fn node(&mut self, op: Op, ty: Type, (low, high): (Value, Value)) -> ExprId {
        if low == high && op.operands().iter().all(|&operand| !self[operand].reads.failure) {
            return self.constant(ty, low);
        }
        self.add(op, ty, (low, high), Reads::default())
    }

    fn bounds(&self, expression: ExprId) -> (Value, Value) {
        (self[expression].low, self[expression].high)
    }

    fn hull(&self, all: &[ExprId]) -> (Value, Value) {
        let bounds = all.iter().map(|&expression| self.bounds(expression));
        bounds.fold((Value::MAX, Value::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    pub fn constant(&mut self, ty: Type, value: Value) -> ExprId {
        self.add(Op::Constant(value), ty, (value, value), Reads::default())
    }

    pub fn integer(&mut self, value: Value) -> ExprId {
        self.constant(Type::Integer, value)
    }

    /// The current value of a variable.
    pub fn variable(&mut self, id: VarId, variable: &Var) -> ExprId {
        let (reads, bounds) = (Reads::default(), variable.domain.bounds());
        if bounds.0 == bounds.1 {
            return self.constant(variable.ty, bounds.0);
        }
        let reads = Reads { input: variable.role == VarRole::Input, ..reads };
        self.add(Op::Current(id), variable.ty, bounds, reads)
    }

    /// A missing value that stands beside `like`, and widens no bounds.
    pub fn fail(&mut self, failure: FailureId, like: ExprId) -> ExprId {
        let (ty, low) = (self[like].ty, self[like].low);
        self.add(Op::Fail(failure), ty, (low, low), Reads { failure: true, ..Reads::default() })
    }

    pub fn not(&mut self, a: ExprId) -> ExprId {
        match self[a].op {
            Op::Not(operand) => operand,
            _ => self.node(Op::Not(a), Type::Boolean, (1 - self[a].high, 1 - self[a].low)),
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = ExprId>) -> ExprId {
        self.junction(true, operands)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = ExprId>) -> ExprId {
        self.junction(false, operands)
    }

    fn junction(&mut self, all: bool, operands: impl IntoIterator<Item = ExprId>) -> ExprId {
        let (unit, zero) =
            if all { (ExprId::TRUE, ExprId::FALSE) } else { (ExprId::FALSE, ExprId::TRUE) };
        let mut kept = Interner::default();
        for operand in operands {
            match (&self[operand].op, all) {
                _ if operand == zero => return zero,
                _ if operand == unit => {}
                (Op::And(inner), true) | (Op::Or(inner), false)
                    if inner.len() <= LONGEST_MERGED =>
                {
                    kept.extend(inner.iter().copied());
                }
                _ => drop(kept.insert(operand)),
            }
        }
        let kept: Box<[ExprId]> = kept.into_iter().collect();
        match *kept {
            [] => unit,
            [only] => only,
            _ => self.node(if all { Op::And(kept) } else { Op::Or(kept) }, Type::Boolean, (0, 1)),
        }
    }

    /// The same condition, but counted as one on steps even if it reads only the state.
    pub fn on_step(&mut self, a: ExprId) -> ExprId {
        if self[a].reads.step() {
            return a;
        }
        self.add(
            Op::And([a].into()),
            Type::Boolean,
            (0, 1),
            Reads { next: true, ..Reads::default() },
        )
    }

    /// `a` if the condition holds, else `b`.
    pub fn branch(&mut self, ty: Type, condition: ExprId, a: ExprId, b: ExprId) -> ExprId {
        match (condition, a, b) {
            (ExprId::TRUE, ..) => a,
            (ExprId::FALSE, ..) => b,
            _ if a == b && !self[condition].reads.failure => a,
            (_, ExprId::TRUE, ExprId::FALSE) => condition,
            (_, ExprId::FALSE, ExprId::TRUE) => self.not(condition),
            _ => self.node(Op::If(condition, a, b), ty, self.hull(&[a, b])),
        }
    }

    pub fn equal(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let (a, b) = if self.as_constant(a).is_some() { (b, a) } else { (a, b) };
        let (x, y) = (self.bounds(a), self.bounds(b));
        match b {
            ExprId::TRUE if self[a].ty == Type::Boolean => return a,
            ExprId::FALSE if self[a].ty == Type::Boolean => return self.not(a),
            _ => {}
        }
        let (must, may) = (a == b || (x == y && x.0 == x.1), x.0 <= y.1 && y.0 <= x.1);
        self.node(Op::Equal(a, b), Type::Boolean, (must.into(), may.into()))
    }

    pub fn less(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let (x, y) = (self.bounds(a), self.bounds(b));
        self.node(Op::Less(a, b), Type::Boolean, ((x.1 < y.0).into(), (x.0 < y.1).into()))
    }

    /// Whether `a` lies from `low` to `high`.
    pub fn within(&mut self, a: ExprId, low: Value, high: Value) -> ExprId {
        // The ends need not fit the type of `a`, so those that decide nothing are left out.
        let (ty, (least, greatest)) = (self[a].ty, self.bounds(a));
        let (low, high) = (low.max(least), high.min(greatest));
        if low > high {
            return self.node(Op::Less(a, a), Type::Boolean, (0, 0));
        }
        let (low, high) = (self.constant(ty, low), self.constant(ty, high));
        if low == high {
            return self.equal(a, low);
        }
        let outside = [self.less(a, low), self.less(high, a)];
        let outside = self.or(outside);
        self.not(outside)
    }

    pub fn binary(&mut self, operator: BinaryOperator, ty: Type, a: ExprId, b: ExprId) -> ExprId {
        let ((x0, x1), (y0, y1)) = (self.bounds(a), self.bounds(b));
        let magnitude = |low: Value, high: Value| low.abs().max(high.abs());
        let corners = || {
            let all = [(x0, y0), (x0, y1), (x1, y0), (x1, y1)].map(|(x, y)| operator.apply(x, y));
            (all.into_iter().fold(all[0], Value::min), all.into_iter().fold(all[0], Value::max))
        };
        let small = magnitude(x0, x1) < 1 << 62;
        let bounds = match operator {
            _ if x0 == x1 && y0 == y1 => (ty.wrap(corners().0), ty.wrap(corners().0)),
            BinaryOperator::Add | BinaryOperator::Subtract | BinaryOperator::ShiftRight => {
                corners()
            }
            BinaryOperator::Multiply | BinaryOperator::ShiftLeft if small => corners(),
            BinaryOperator::Divide if y0 > 0 || y1 < 0 => corners(),
            BinaryOperator::Divide if x0 >= 0 && y0 >= 0 => (0, x1),
            BinaryOperator::Divide => (-magnitude(x0, x1), magnitude(x0, x1)),
            BinaryOperator::Remainder => {
                let most = (magnitude(y0, y1) - 1).max(0);
                (x0.clamp(-most, 0), x1.clamp(0, most))
            }
            BinaryOperator::BitAnd if x0 >= 0 && y0 >= 0 => (0, x1.min(y1)),
            _ => ty.bounds(),
        };
        self.node(Op::Binary(operator, a, b), ty, fitted(bounds, ty))
    }

    pub fn convert(&mut self, ty: Type, a: ExprId) -> ExprId {
        let bounds = match self.bounds(a) {
            _ if self[a].ty == ty => return a,
            (low, high) if low == high => (ty.wrap(low), ty.wrap(low)),
            bounds => fitted(bounds, ty),
        };
        self.node(Op::Convert(a), ty, bounds)
    }

    /// The set of all values of at least one operand.
    pub fn union(&mut self, ty: Type, operands: &[ExprId]) -> ExprId {
        let members: Box<[ExprId]> = Interner::from_iter(operands).into_iter().copied().collect();
        match *members {
            [only] => only,
            _ => self.node(Op::Union(members), ty, self.hull(operands)),
        }
    }

    pub fn between(&mut self, low: Value, high: Value) -> ExprId {
        self.node(Op::Between(low, high), Type::Integer, (low, high))
    }

    /// Whether `all` or some of the members of `set` pass a test, which is given single values and
    /// ranges. It fails where the set does.
    pub fn quantify(
        &mut self,
        all: bool,
        set: ExprId,
        test: &mut dyn FnMut(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        let parts = self.parts(set);
        let mut passes = FxHashMap::default();
        for part in parts {
            let result = match self[part].op.clone() {
                Op::If(condition, a, b) if self[part].is_set => {
                    self.branch(Type::Boolean, condition, passes[&a], passes[&b])
                }
                Op::Union(members) => {
                    let results = Vec::from_iter(members.iter().map(|member| passes[member]));
                    let mut result = self.junction(all, results.iter().copied());
                    // A member that decides must not absorb the failure of another.
                    for fallible in results {
                        if self[fallible].reads.failure {
                            result = self.branch(Type::Boolean, fallible, result, result);
                        }
                    }
                    result
                }
                _ => test(self, part),
            };
            passes.insert(part, result);
        }
        passes[&set]
    }

    /// `set`, the sets within it, and their single values, operands first.
    fn parts(&self, set: ExprId) -> Vec<ExprId> {
        let (mut parts, mut done) = (Interner::from_iter([set]), 0);
        while let Some(&part) = parts.get_index(done) {
            match self[part].op {
                Op::If(_, a, b) if self[part].is_set => parts.extend([a, b]),
                Op::Union(ref members) => parts.extend(members.iter().copied()),
                _ => {}
            }
            done += 1;
        }
        parts.sort_unstable();
        parts.into_iter().collect()
    }

    /// Whether the single value `a` is in `set`.
    pub fn member(&mut self, a: ExprId, set: ExprId) -> ExprId {
        self.quantify(false, set, &mut |this, part| match this[part].op {
            Op::Between(low, high) => this.within(a, low, high),
            _ => this.equal(a, part),
        })
    }

    /// Whether `set` offers a value outside `domain`.
    pub fn escapes(&mut self, set: ExprId, domain: &Domain) -> ExprId {
        let runs: Vec<(Value, Value)> = match domain {
            Domain::Range(low, high) => vec![(*low, *high)],
            Domain::Listed(values) => values
                .chunk_by(|a, b| a + 1 == *b)
                .map(|run| (run[0], run[run.len() - 1]))
                .collect(),
        };
        self.quantify(false, set, &mut |this, part| {
            let (low, high) = this.bounds(part);
            if runs.iter().any(|run| run.0 <= low && high <= run.1) {
                return ExprId::FALSE;
            } else if this[part].is_set {
                return ExprId::TRUE;
            }
            let inside = Vec::from_iter(runs.iter().map(|run| this.within(part, run.0, run.1)));
            let inside = this.or(inside);
            this.not(inside)
        })
    }

    /// When a failure reaches the top of an expression. The result is to be read as total.
    pub fn fails(&mut self, expression: ExprId) -> ExprId {
        if !self[expression].reads.failure {
            return ExprId::FALSE;
        } else if let Some(&known) = self.failing.get(&expression) {
            return known;
        }
        let op = self[expression].op.clone();
        let operands = op.operands();
        let failing = Vec::from_iter(operands.iter().map(|&a| deeper(|| self.fails(a))));
        let fails = match op {
            Op::Fail(_) => ExprId::TRUE,
            Op::If(condition, ..) => {
                let branch = self.branch(Type::Boolean, condition, failing[1], failing[2]);
                self.or([failing[0], branch])
            }
            Op::And(_) | Op::Or(_) => {
                let mut needed = vec![self.or(failing.iter().copied())];
                for (operand, fails) in operands.into_iter().zip(failing) {
                    let open = if matches!(op, Op::And(_)) { operand } else { self.not(operand) };
                    needed.push(self.or([fails, open]));
                }
                self.and(needed)
            }
            _ => self.or(failing),
        };
        self.failing.insert(expression, fails);
        fails
    }

    /// An expression of a state, read after the step. `changes` tells the variables that can.
    pub fn after_step(&mut self, expression: ExprId, changes: &dyn Fn(VarId) -> bool) -> ExprId {
        if let Some(&known) = self.shifted.get(&expression) {
            return known;
        }
        let node = self[expression].clone();
        let mut op = node.op;
        let mut reads = Reads { failure: node.reads.failure, ..Reads::default() };
        let mut shift = |a: &mut ExprId| *a = deeper(|| self.after_step(*a, changes));
        match &mut op {
            Op::Current(variable) if changes(*variable) => {
                (op, reads.next) = (Op::Next(*variable), true);
            }
            Op::Not(a) | Op::Convert(a) => shift(a),
            Op::Equal(a, b) | Op::Less(a, b) | Op::Binary(_, a, b) => {
                [a, b].into_iter().for_each(shift)
            }
            Op::If(a, b, c) => [a, b, c].into_iter().for_each(shift),
            Op::And(all) | Op::Or(all) | Op::Union(all) => all.iter_mut().for_each(shift),
            _ => {}
        }
        let shifted = self.add(op, node.ty, (node.low, node.high), reads);
        self.shifted.insert(expression, shifted);
        shifted
    }
}

/// The bounds of a result after wrapping.
fn fitted((low, high): (Value, Value), ty: Type) -> (Value, Value) {
    let (least, greatest) = ty.bounds();
    if least <= low && high <= greatest { (low, high) } else { (least, greatest) }
}
