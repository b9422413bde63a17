//! The built-in functions, but for `next`.

use super::scope::{Flattener, ScopeId, Typed};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Function, PhraseId, word_type};
use crate::smv::system::{BinaryOperator, Type, Value};

impl Flattener {
    /// The parser has checked the number of arguments.
    pub(super) fn call(
        &mut self,
        at: PhraseId,
        function: Function,
        arguments: &[PhraseId],
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let value = self.single(first, scope)?;
        let sized = |this: &Self, signed, width| {
            word_type(signed, width).map_err(|it| it.at(this.place(at)))
        };
        let (expr, ty) = match function {
            Function::Abs => {
                let Typed { expr, ty } = self.as_number(value, first)?;
                let build = self.build();
                let zero = build.constant(ty, 0);
                let negative = build.less(expr, zero);
                let negated = build.binary(BinaryOperator::Subtract, ty, zero, expr);
                return Ok(Typed { expr: build.branch(ty, negative, negated, expr), ty });
            }
            Function::Min | Function::Max => {
                let (a, b) = (self.as_number(value, first)?, self.number(last, scope)?);
                let (ty, less) = (self.join(&[a, b], at)?, self.build().less(a.expr, b.expr));
                let (a, b) = if function == Function::Min { (a, b) } else { (b, a) };
                return Ok(Typed { expr: self.build().branch(ty, less, a.expr, b.expr), ty });
            }
            Function::Count => {
                let mut sum = self.as_boolean(value, first)?;
                for &argument in &arguments[1..] {
                    let (truth, build) = (self.boolean(argument, scope)?, self.build());
                    let (a, b) =
                        (build.convert(Type::Integer, sum), build.convert(Type::Integer, truth));
                    sum = build.binary(BinaryOperator::Add, Type::Integer, a, b);
                }
                (sum, Type::Integer)
            }
            Function::ToInt if value.ty == Type::Boolean => (value.expr, Type::Integer),
            Function::ToInt => (self.as_number(value, first)?.expr, Type::Integer),
            Function::Bool if value.ty == Type::Boolean => return Ok(value),
            Function::Bool => {
                let number = self.as_number(value, first)?.expr;
                let is_zero = self.build().within(number, 0, 0);
                (self.build().not(is_zero), Type::Boolean)
            }
            Function::Word1 => (self.as_boolean(value, first)?, sized(self, false, 1)?),
            Function::Signed | Function::Unsigned => {
                let (_, width) = self.as_word(value, first)?;
                (value.expr, Type::Word { signed: function == Function::Signed, width })
            }
            Function::Extend => {
                let ((signed, width), more) =
                    (self.as_word(value, first)?, self.constant(last, scope)?);
                if more < 0 {
                    let error =
                        SmvError::constant("`extend` cannot take bits away", "use `resize`");
                    return self.error(last, error);
                }
                (value.expr, sized(self, signed, Value::from(width) + more)?)
            }
            Function::Resize => {
                let ((signed, old), new) =
                    (self.as_word(value, first)?, self.constant(last, scope)?);
                let ty = sized(self, signed, new)?;
                let mut bits = value;
                if signed && new < old.into() {
                    bits = self.slice(value, old - 1, 1);
                    if new > 1 {
                        let rest = self.slice(value, 0, new as u32 - 1);
                        bits = self.concatenate(bits, rest, at)?;
                    }
                }
                (bits.expr, ty)
            }
            Function::SizeOf => {
                let (_, width) = self.as_word(value, first)?;
                (self.build().integer(width.into()), Type::Integer)
            }
            Function::UnsignedConstant | Function::SignedConstant => {
                let (number, width) =
                    (self.as_constant(value, first)?, self.constant(last, scope)?);
                let ty = sized(self, function == Function::SignedConstant, width)?;
                if ty.wrap(number) != number {
                    let problem = format!("{number} does not fit {ty}");
                    return self.error(at, SmvError::constant(problem, "give it more bits"));
                }
                (value.expr, ty)
            }
            Function::Next => unreachable!("`next` is lowered with arrays"),
        };
        Ok(Typed { expr: self.build().convert(ty, expr), ty })
    }
}
