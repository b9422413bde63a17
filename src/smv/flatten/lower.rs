//! Lowers an expression of the text, read in one instance, to a term.

use super::scope::{FlatTerm, Flattener, ScopeId, Typed};
use crate::formula::Choice;
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Function, PhraseForm, PhraseId};
use crate::smv::system::{BinaryOperator, ExprId, Failure, Op, Type, Value, VarRole};
use crate::stack::deeper;

impl Flattener {
    pub(super) fn term(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<FlatTerm, SmvReadError> {
        self.spend(1, phrase)?;
        deeper(|| self.lower(phrase, scope))
    }

    /// A value or a set.
    pub(super) fn choices(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let term = self.term(phrase, scope)?;
        self.as_values(&term, phrase)
    }

    pub(super) fn single(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let term = self.term(phrase, scope)?;
        self.as_single(&term, phrase)
    }

    pub(super) fn boolean(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<ExprId, SmvReadError> {
        let value = self.single(phrase, scope)?;
        self.as_boolean(value, phrase)
    }

    pub(super) fn number(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<Typed, SmvReadError> {
        let value = self.single(phrase, scope)?;
        self.as_number(value, phrase)
    }

    pub(super) fn constant(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<Value, SmvReadError> {
        let value = self.single(phrase, scope)?;
        self.as_constant(value, phrase)
    }

    fn lower(&mut self, phrase: PhraseId, scope: ScopeId) -> Result<FlatTerm, SmvReadError> {
        Ok(FlatTerm::Value(match self.phrases[phrase].form.clone() {
            PhraseForm::Name => return self.name(phrase, scope),
            PhraseForm::Member(base, name) => {
                let owner = self.term(base, scope)?;
                return self.member(self.as_scope(&owner, base)?, name);
            }
            PhraseForm::Index(base, index) => return self.index(phrase, base, index, scope),
            PhraseForm::List(elements) => return self.list(phrase, &elements, scope),
            PhraseForm::Call(Function::Next, operand) => {
                self.steps_met += 1;
                let term = self.term(operand[0], scope)?;
                return self.map_values(&term, phrase, &mut |this, value| {
                    this.of_state(value.expr, "`next`", phrase)?;
                    Ok(Typed { expr: this.after_step(value.expr), ..value })
                });
            }
            PhraseForm::Case(branches, otherwise) => {
                return self.case(phrase, &branches, otherwise, scope);
            }
            PhraseForm::Constant(ty, value) => Typed { expr: self.build().constant(ty, value), ty },
            PhraseForm::Bits(word, high, low) => self.bits(phrase, word, [high, low], scope)?,
            PhraseForm::Not(operand) => {
                let value = self.single(operand, scope)?;
                self.complement(value, operand)?
            }
            PhraseForm::Negate(operand) => {
                let Typed { expr, ty } = self.number(operand, scope)?;
                let zero = self.build().constant(ty, 0);
                Typed { expr: self.build().binary(BinaryOperator::Subtract, ty, zero, expr), ty }
            }
            PhraseForm::Junction(choice, operands) => {
                let values = operands.iter().map(|&it| Ok((self.single(it, scope)?, it)));
                let values: Vec<_> = values.collect::<Result<_, SmvReadError>>()?;
                self.junction(choice, &values, phrase)?
            }
            PhraseForm::Infix(infix, a, b) => self.infix(phrase, infix, [a, b], scope)?,
            PhraseForm::Call(function, arguments) => {
                self.call(phrase, function, &arguments, scope)?
            }
            PhraseForm::Set(members) => {
                let members = members.iter().map(|&member| self.choices(member, scope));
                let members: Vec<_> = members.collect::<Result<_, _>>()?;
                let ty = self.join(&members, phrase)?;
                let members = Vec::from_iter(members.iter().map(|member| member.expr));
                Typed { expr: self.build().union(ty, &members), ty }
            }
            PhraseForm::Temporal(_) => {
                let help = "it stands in a `SPEC` or `LTLSPEC`, under only `!`, `&`, `|`, `xor`, \
                            `xnor`, `->`, `<->` and other temporal operators";
                return self
                    .error(phrase, SmvError::Misplaced { what: "a temporal operator", help });
            }
        }))
    }

    /// `!`, on a Boolean or a word.
    pub(super) fn complement(&mut self, value: Typed, at: PhraseId) -> Result<Typed, SmvReadError> {
        if let ty @ Type::Word { .. } = value.ty {
            let ones = self.build().constant(ty, ty.wrap(-1));
            return Ok(Typed {
                expr: self.build().binary(BinaryOperator::BitXor, ty, value.expr, ones),
                ty,
            });
        }
        let operand = self.as_boolean(value, at)?;
        Ok(Typed { expr: self.build().not(operand), ty: Type::Boolean })
    }

    /// `&` or `|`, on Booleans or words.
    pub(super) fn junction(
        &mut self,
        choice: Choice,
        operands: &[(Typed, PhraseId)],
        at: PhraseId,
    ) -> Result<Typed, SmvReadError> {
        let all = choice == Choice::All;
        if matches!(operands[0].0.ty, Type::Word { .. }) {
            let values = Vec::from_iter(operands.iter().map(|operand| operand.0));
            let ty = self.join(&values, at)?;
            let operator = if all { BinaryOperator::BitAnd } else { BinaryOperator::BitOr };
            let rest = values[1..].iter();
            let expr =
                rest.fold(values[0].expr, |a, b| self.build().binary(operator, ty, a, b.expr));
            return Ok(Typed { expr, ty });
        }
        let operands = operands.iter().map(|&(value, at)| self.as_boolean(value, at));
        let operands: Vec<_> = operands.collect::<Result<_, _>>()?;
        let expr = if all { self.build().and(operands) } else { self.build().or(operands) };
        Ok(Typed { expr, ty: Type::Boolean })
    }

    fn case(
        &mut self,
        phrase: PhraseId,
        branches: &[(PhraseId, PhraseId)],
        otherwise: Option<PhraseId>,
        scope: ScopeId,
    ) -> Result<FlatTerm, SmvReadError> {
        let (mut conditions, mut terms) = (Vec::new(), Vec::new());
        let otherwise = otherwise.map(|value| (None, value));
        for (condition, value) in branches.iter().map(|&(a, b)| (Some(a), b)).chain(otherwise) {
            conditions.push(condition.map_or(Ok(ExprId::TRUE), |it| self.boolean(it, scope))?);
            terms.push(match self.term(value, scope)? {
                term @ FlatTerm::Scope(_) => FlatTerm::Value(self.as_values(&term, value)?),
                term => term,
            });
        }
        self.zip_values(&terms, phrase, &mut |this, values| {
            let ty = this.join(values, phrase)?;
            let mut expr = values[values.len() - 1].expr;
            if !conditions.contains(&ExprId::TRUE) {
                expr = this.missing(expr, Failure::NoCase, phrase);
            }
            for (&condition, value) in conditions.iter().zip(values).rev() {
                expr = this.build().branch(ty, condition, value.expr, expr);
            }
            Ok(Typed { expr, ty })
        })
    }

    pub(super) fn after_step(&mut self, expr: ExprId) -> ExprId {
        let variables = &self.system.variables;
        self.system
            .expressions
            .after_step(expr, &|variable| variables[variable].role == VarRole::State)
    }

    /// Refuses an expression that reads an input or a next value, in the named context.
    pub(super) fn of_state(
        &self,
        expr: ExprId,
        context: &'static str,
        at: PhraseId,
    ) -> Result<(), SmvReadError> {
        self.refuse_reads(expr, true, context, at)
    }

    /// Refuses an expression that reads a next value, or with `inputs` an input.
    pub(super) fn refuse_reads(
        &self,
        mut expr: ExprId,
        inputs: bool,
        context: &'static str,
        at: PhraseId,
    ) -> Result<(), SmvReadError> {
        let expressions = &self.system.expressions;
        let offends = |expr: &ExprId| {
            expressions[*expr].reads.next || inputs && expressions[*expr].reads.input
        };
        if !offends(&expr) {
            return Ok(());
        }
        while let Some(operand) = expressions[expr].op.operands().into_iter().find(offends) {
            expr = operand;
        }
        let name = match expressions[expr].op {
            Op::Next(variable) => format!("next({})", self.system.variables[variable].name),
            Op::Current(input) if Some(input) != self.system.selector => {
                self.system.variables[input].name.clone()
            }
            _ => "running".into(),
        };
        self.error(at, SmvError::ReadsStep { context, name })
    }
}
