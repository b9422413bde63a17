//! The binary operators, on Booleans, integers, symbols, words and sets.

use super::scope::{FlatTerm, Flattener, ScopeId, Typed};
use crate::formula::Choice;
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Infix, PhraseForm, PhraseId, word_type};
use crate::smv::system::{BinaryOperator, ExprId, Failure, Op, Type, Value};

/// The range on the left of `in` is tested value by value.
const LONGEST_SUBSET: Value = 100_000;

fn truth(expr: ExprId) -> Typed {
    Typed { expr, ty: Type::Boolean }
}

impl Flattener {
    pub(super) fn infix(
        &mut self,
        at: PhraseId,
        infix: Infix,
        [a, b]: [PhraseId; 2],
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let operator = match infix {
            Infix::Add => BinaryOperator::Add,
            Infix::Subtract => BinaryOperator::Subtract,
            Infix::Multiply => BinaryOperator::Multiply,
            Infix::Divide => BinaryOperator::Divide,
            Infix::Mod => BinaryOperator::Remainder,
            Infix::ShiftLeft => return self.shift(at, BinaryOperator::ShiftLeft, [a, b], scope),
            Infix::ShiftRight => return self.shift(at, BinaryOperator::ShiftRight, [a, b], scope),
            Infix::Concatenate => {
                let (high, low) = (self.single(a, scope)?, self.single(b, scope)?);
                return self.concatenate(high, low, at);
            }
            Infix::Range => {
                let (low, high) = self.range(at, scope)?;
                return Ok(Typed { expr: self.build().between(low, high), ty: Type::Integer });
            }
            Infix::Xor | Infix::Iff | Infix::Implies => {
                return self.connective(at, infix, [a, b], scope);
            }
            _ => return self.comparison(at, infix, [a, b], scope).map(truth),
        };
        let is_bare_mod = matches!(self.phrases[b].form, PhraseForm::Infix(Infix::Mod, ..))
            && self.place(b).span.end == self.place(at).span.end;
        if is_bare_mod && self.style.loose_mod.is_none() {
            self.style.loose_mod = Some(self.place(at).clone());
        }
        let (x, y) = (self.number(a, scope)?, self.number(b, scope)?);
        let ty = self.join(&[x, y], at)?;
        let value = Typed { expr: self.build().binary(operator, ty, x.expr, y.expr), ty };
        if !matches!(operator, BinaryOperator::Divide | BinaryOperator::Remainder) {
            return Ok(value);
        }
        let by_zero = self.build().within(y.expr, 0, 0);
        let guard = self.build().not(by_zero);
        Ok(self.guarded(guard, value, Failure::DivisionByZero, at))
    }

    fn connective(
        &mut self,
        at: PhraseId,
        infix: Infix,
        [a, b]: [PhraseId; 2],
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let (mut x, y) = (self.single(a, scope)?, self.single(b, scope)?);
        if infix == Infix::Implies {
            x = self.complement(x, a)?;
            return self.junction(Choice::Some, &[(x, a), (y, b)], at);
        }
        let (value, is_xor) = if matches!(x.ty, Type::Word { .. }) {
            let ty = self.join(&[x, y], at)?;
            (
                Typed { expr: self.build().binary(BinaryOperator::BitXor, ty, x.expr, y.expr), ty },
                true,
            )
        } else {
            let (x, y) = (self.as_boolean(x, a)?, self.as_boolean(y, b)?);
            (truth(self.build().equal(x, y)), false)
        };
        if is_xor == (infix == Infix::Xor) { Ok(value) } else { self.complement(value, at) }
    }

    fn comparison(
        &mut self,
        at: PhraseId,
        infix: Infix,
        [a, b]: [PhraseId; 2],
        scope: ScopeId,
    ) -> Result<ExprId, SmvReadError> {
        // The older style reads `!x = 1` as `!(x = 1)`, which matters only if `x` has no `!`.
        let (left, negated) = match self.phrases[a].form {
            PhraseForm::Not(operand) if self.place(a).span.start == self.place(at).span.start => {
                let value = self.single(operand, scope)?;
                if matches!(value.ty, Type::Boolean | Type::Word { .. }) {
                    (FlatTerm::Value(self.complement(value, operand)?), false)
                } else {
                    self.mark_old_style(a);
                    (FlatTerm::Value(value), true)
                }
            }
            _ => (self.term(a, scope)?, false),
        };
        let right = self.term(b, scope)?;
        let (left, right) =
            (self.beside_selector(&left, &right), self.beside_selector(&right, &left));
        let (holds, flipped) = if infix == Infix::In {
            let (x, y) = (self.as_values(&left, a)?, self.as_values(&right, b)?);
            self.comparable(x, y, at)?;
            (self.subset(x.expr, y.expr, at)?, false)
        } else {
            let (x, y) = (self.as_single(&left, a)?, self.as_single(&right, b)?);
            if matches!(infix, Infix::Equal | Infix::Unequal) {
                self.comparable(x, y, at)?;
                (self.build().equal(x.expr, y.expr), infix == Infix::Unequal)
            } else {
                let (x, y) = (self.as_number(x, a)?, self.as_number(y, b)?);
                self.join(&[x, y], at)?;
                let (x, y) =
                    if matches!(infix, Infix::Less | Infix::AtLeast) { (x, y) } else { (y, x) };
                (self.build().less(x.expr, y.expr), matches!(infix, Infix::AtLeast | Infix::AtMost))
            }
        };
        Ok(if negated != flipped { self.build().not(holds) } else { holds })
    }

    /// A process that is compared with the selector stands for its index.
    fn beside_selector(&mut self, term: &FlatTerm, other: &FlatTerm) -> FlatTerm {
        if let (&FlatTerm::Scope(scope), FlatTerm::Value(other), Some(selector)) =
            (term, other, self.system.selector)
            && self.system.expressions[other.expr].op == Op::Current(selector)
        {
            let index = self.scopes[scope].process as Value;
            return FlatTerm::Value(Typed { expr: self.build().integer(index), ty: Type::Integer });
        }
        term.clone()
    }

    fn subset(
        &mut self,
        members: ExprId,
        set: ExprId,
        at: PhraseId,
    ) -> Result<ExprId, SmvReadError> {
        let (mut left, mut tests) = (LONGEST_SUBSET, 0);
        let holds = self.build().quantify(true, members, &mut |build, part| {
            let Op::Between(low, high) = build[part].op else {
                tests += 1;
                return build.member(part, set);
            };
            left -= high - low;
            let values = (low..=high).take_while(|_| left >= 0).map(|value| {
                let value = build.integer(value);
                build.member(value, set)
            });
            let each = Vec::from_iter(values);
            build.and(each)
        });
        if left < 0 {
            let (what, most) = ("values on the left of one `in`", LONGEST_SUBSET as usize);
            return self.error(at, SmvError::TooMany { what, most });
        }
        self.spend(tests, at).map(|()| holds)
    }

    fn shift(
        &mut self,
        at: PhraseId,
        operator: BinaryOperator,
        [a, b]: [PhraseId; 2],
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let (word, distance) = (self.single(a, scope)?, self.number(b, scope)?.expr);
        let (_, width) = self.as_word(word, a)?;
        let guard = self.build().within(distance, 0, width.into());
        let expr = self.build().binary(operator, word.ty, word.expr, distance);
        Ok(self.guarded(guard, Typed { expr, ..word }, Failure::Shift(distance, width), at))
    }

    /// The `width` bits of a word from bit `low` on, unsigned.
    pub(super) fn slice(&mut self, word: Typed, low: u32, width: u32) -> Typed {
        let (ty, build) = (Type::Word { signed: false, width }, self.build());
        let mut expr = word.expr;
        if low > 0 {
            let distance = build.integer(low.into());
            expr = build.binary(BinaryOperator::ShiftRight, word.ty, expr, distance);
        }
        Typed { expr: build.convert(ty, expr), ty }
    }

    /// `word[high:low]`.
    pub(super) fn bits(
        &mut self,
        at: PhraseId,
        word: PhraseId,
        [high, low]: [PhraseId; 2],
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let value = self.single(word, scope)?;
        let (_, width) = self.as_word(value, word)?;
        let (high, low) = (self.constant(high, scope)?, self.constant(low, scope)?);
        if low < 0 || high < low || high >= width.into() {
            let problem = format!("{} has no bits {high} down to {low}", value.ty);
            let help = format!("the higher comes first, and all are `[{}:0]`", width - 1);
            return self.error(at, SmvError::constant(problem, help));
        }
        Ok(self.slice(value, low as u32, (high - low + 1) as u32))
    }

    pub(super) fn concatenate(
        &mut self,
        high: Typed,
        low: Typed,
        at: PhraseId,
    ) -> Result<Typed, SmvReadError> {
        // A Boolean counts as one bit.
        let width = |it: Typed| {
            if it.ty == Type::Boolean { Ok(1) } else { self.as_word(it, at).map(|it| it.1) }
        };
        let (upper, lower) = (width(high)?, width(low)?);
        let ty = word_type(false, (upper + lower).into()).map_err(|it| it.at(self.place(at)))?;
        let (high, low) = (self.slice(high, 0, upper).expr, self.slice(low, 0, lower).expr);
        let build = self.build();
        let (high, low) = (build.convert(ty, high), build.convert(ty, low));
        let distance = build.integer(lower.into());
        let high = build.binary(BinaryOperator::ShiftLeft, ty, high, distance);
        Ok(Typed { expr: build.binary(BinaryOperator::BitOr, ty, high, low), ty })
    }
}
