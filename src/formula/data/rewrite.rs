//! Evaluates expressions, innermost first, by the first equation that applies.
//!
//! A term without a value is a value too, so that `false && head([]) == d` is false in either order.
//! The results of calls are kept. One evaluation has a bounded number of steps.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::builtin::{NoValue, Operations};
use super::error::DataError;
use super::expression::{Builtin, DataSort, Expression, ExpressionId, FunctionId};
use super::range::{MOST_VALUES, relevant_numbers};
use super::typing::Program;
use super::value::{NormalForm, ValueId};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::abridged;
use crate::formula::error::{FormulaError, ParseError};
use crate::formula::syntax::{Choice, DataOperator, VariableId, deeper};
use crate::omega::sorted;

const MOST_STEPS: usize = 20_000_000;
const DEEPEST_CALL: usize = 200_000;
/// A call on abstract values may recurse for ever where each concrete one ends.
const MOST_ABSTRACT_CALLS: usize = 200;
/// Enough of a value for a message.
pub const EXCERPT: usize = 200;

type Values = SmallVec<[ValueId; 4]>;
type Evaluated = Result<ValueId, ParseError>;

pub struct Rewriter<'a> {
    pub program: Program<'a>,
    /// The values of the formula's own variables.
    pub outer: FxHashMap<VariableId, ValueId>,
    budget: &'a Budget,
    /// A variable of an equation is `None` until it is matched.
    locals: Vec<Option<ValueId>>,
    /// Where those of the equation at hand start.
    base: usize,
    calls: Vec<FunctionId>,
    results: FxHashMap<(FunctionId, Values), ValueId>,
    steps: usize,
    abstract_calls: usize,
}

impl<'a> Rewriter<'a> {
    pub fn new(program: Program<'a>, budget: &'a Budget) -> Self {
        let (outer, locals, calls, results) = Default::default();
        Self {
            program,
            outer,
            budget,
            locals,
            base: 0,
            calls,
            results,
            steps: 0,
            abstract_calls: 0,
        }
    }

    /// It fails only at a limit.
    pub fn value(&mut self, expression: ExpressionId) -> Evaluated {
        (self.steps, self.abstract_calls, self.base) = (0, 0, 0);
        self.locals.clear();
        self.calls.clear();
        self.evaluate(expression)
    }

    fn error(&self, error: DataError, at: ExpressionId) -> ParseError {
        FormulaError::Data(error).at(self.program.expressions[at].1.clone())
    }

    fn exhausted(&self, limit: LimitError, at: ExpressionId) -> ParseError {
        // What recurs is on the stack many times, and a helper of it only at the top.
        match self.calls.get(self.calls.len() / 2) {
            Some(&function) => self.error(
                DataError::Endless {
                    name: abridged(&self.program.functions[function].name).into(),
                    limit,
                },
                at,
            ),
            None => FormulaError::Limit(limit).at(self.program.expressions[at].1.clone()),
        }
    }

    fn spend(&mut self, steps: usize, at: ExpressionId) -> Result<(), ParseError> {
        self.steps += steps;
        if self.steps > MOST_STEPS || self.calls.len() > DEEPEST_CALL {
            return Err(self.exhausted(LimitError::Size, at));
        }
        self.budget.tick().map_err(|limit| self.exhausted(limit, at))
    }

    fn undefined(&mut self, term: &str, reason: &'static str, at: ExpressionId) -> ValueId {
        let fault = self.error(DataError::Undefined { term: abridged(term).into(), reason }, at);
        self.program.store.undefined(fault)
    }

    fn undefined_here(&mut self, reason: &'static str, at: ExpressionId) -> ValueId {
        let place = self.program.expressions[at].1.clone();
        self.undefined(place.text(), reason, at)
    }

    fn all(&mut self, expressions: &[ExpressionId]) -> Result<Values, ParseError> {
        expressions.iter().map(|&it| self.evaluate(it)).collect()
    }

    fn first_undefined(&self, values: &[ValueId]) -> Option<ValueId> {
        values.iter().copied().find(|&it| self.program.store.fault(it).is_some())
    }

    fn evaluate(&mut self, at: ExpressionId) -> Evaluated {
        self.spend(1, at)?;
        deeper(|| match self.program.expressions[at].0.clone() {
            Expression::Value(value) => Ok(value),
            Expression::Outer(variable) => Ok(self
                .outer
                .get(&variable)
                .copied()
                .unwrap_or_else(|| self.program.store.unknown())),
            Expression::Local(index) => Ok(self.locals[self.base + index]
                .unwrap_or_else(|| self.undefined_here("the left side does not bind it", at))),
            Expression::Construct(symbol, fields) => {
                let fields = self.all(&fields)?;
                Ok(self.first_undefined(&fields).unwrap_or_else(|| {
                    self.program.store.add(NormalForm::Constructed(symbol, fields[..].into()))
                }))
            }
            Expression::Call(function, arguments) => {
                self.all(&arguments).and_then(|it| self.call(function, it, at))
            }
            Expression::Apply(builtin, operands) => {
                self.all(&operands).and_then(|it| self.apply(builtin, &it, at))
            }
            Expression::Project(_, operand) | Expression::Recognise(_, operand) => {
                self.evaluate(operand).map(|it| self.inspect(it, at))
            }
            Expression::Junction(choice, all) => self.junction(choice, &all, Self::evaluate, at),
            Expression::If([condition, then, otherwise]) => {
                let condition = self.evaluate(condition)?;
                match self.program.store.truth(condition) {
                    Some(holds) => self.evaluate(if holds { then } else { otherwise }),
                    None => Ok(self.no_truth(condition, at)),
                }
            }
            Expression::Quantifier(choice, variable, body) => {
                self.quantifier(choice, &variable, body, at)
            }
            Expression::Where(body, values) => {
                self.all(&values).and_then(|it| self.with(&it, body))
            }
        })
    }

    fn with(&mut self, values: &[ValueId], body: ExpressionId) -> Evaluated {
        let outer = self.locals.len();
        self.locals.extend(values.iter().copied().map(Some));
        let value = self.evaluate(body);
        self.locals.truncate(outer);
        value
    }

    /// What follows from a condition that is neither true nor false.
    fn no_truth(&mut self, condition: ValueId, at: ExpressionId) -> ValueId {
        match self.program.store.is_concrete(condition) {
            true => self.undefined_here("a condition in it is neither true nor false", at),
            false => {
                self.first_undefined(&[condition]).unwrap_or_else(|| self.program.store.unknown())
            }
        }
    }

    fn junction<T: Copy>(
        &mut self,
        choice: Choice,
        all: &[T],
        mut evaluate: impl FnMut(&mut Self, T) -> Evaluated,
        at: ExpressionId,
    ) -> Evaluated {
        let mut result = self.program.store.boolean(Some(choice.unit()));
        for &operand in all {
            let value = evaluate(self, operand)?;
            match self.program.store.truth(value) {
                Some(truth) if truth != choice.unit() => return Ok(value),
                Some(_) => {}
                // What is not known may yet decide it, so it counts for more than what is undefined.
                None if matches!(self.program.store[result], NormalForm::Other(_)) => {}
                None => result = self.no_truth(value, at),
            }
        }
        Ok(result)
    }

    fn apply(&mut self, builtin: Builtin, operands: &[ValueId], at: ExpressionId) -> Evaluated {
        if let Some(undefined) = self.first_undefined(operands) {
            return Ok(undefined);
        }
        let is_quick = matches!(
            builtin,
            Builtin::Head
                | Builtin::Tail
                | Builtin::Equal
                | Builtin::Operator(DataOperator::Cons | DataOperator::Length)
        );
        let size = |&it: &ValueId| match &self.program.store[it] {
            NormalForm::Cons(.., length) if !is_quick => *length as usize,
            NormalForm::Set(all) => all.len(),
            NormalForm::Number(number) => number.bits() as usize / 64,
            _ => 0,
        };
        self.spend(operands.iter().map(size).sum(), at)?;
        match (Operations { store: &mut self.program.store, ranks: &self.program.signature.ranks })
            .apply(builtin, operands)
        {
            Ok(value) => Ok(value),
            Err(NoValue::Undefined(reason)) => Ok(self.undefined_here(reason, at)),
            Err(NoValue::TooLarge) => Err(self.exhausted(LimitError::Size, at)),
        }
    }

    /// A projection or a recogniser.
    fn inspect(&mut self, value: ValueId, at: ExpressionId) -> ValueId {
        let NormalForm::Constructed(symbol, fields) = &self.program.store[value] else {
            return self.no_truth(value, at);
        };
        let field = match &self.program.expressions[at].0 {
            Expression::Project(places, _) => {
                places.iter().find(|it| it.0 == *symbol).and_then(|it| fields.get(it.1))
            }
            Expression::Recognise(own, _) => {
                return self.program.store.boolean(Some(own.contains(&(*symbol, fields.len()))));
            }
            _ => None,
        };
        field.copied().unwrap_or_else(|| self.undefined_here("the value has no such field", at))
    }

    fn quantifier(
        &mut self,
        choice: Option<Choice>,
        (name, sort): &(String, DataSort),
        body: ExpressionId,
        at: ExpressionId,
    ) -> Evaluated {
        let (idle, place) =
            (choice.is_some_and(Choice::unit), self.program.expressions[at].1.clone());
        let values = match (self.program.values_of(sort, &place), sort) {
            (None, &DataSort::Number(numbers)) => {
                let found = relevant_numbers(numbers, MOST_VALUES, |bounds| {
                    let range = self.program.store.range(bounds);
                    self.with(&[range], body).map(|it| self.program.store.truth(it) == Some(idle))
                })?;
                found.map(|all| all.into_iter().map(|it| self.program.store.number(it)).collect())
            }
            (values, _) => values,
        };
        let Some(values) = values else {
            let fault = self.error(DataError::Unbounded { name: abridged(name).into() }, at);
            return Ok(self.program.store.undefined(fault));
        };
        if let Some(choice) = choice {
            return self.junction(choice, &values, |this, value| this.with(&[value], body), at);
        }
        let mut members = Vec::new();
        for &value in values.iter() {
            let is_member = self.with(&[value], body)?;
            let Some(is_member) = self.program.store.truth(is_member) else {
                return Ok(self.no_truth(is_member, at));
            };
            members.extend(is_member.then_some(value));
        }
        Ok(self.program.store.add(NormalForm::Set(sorted(members).into())))
    }

    fn call(&mut self, function: FunctionId, arguments: Values, at: ExpressionId) -> Evaluated {
        let key = (function, arguments);
        if let Some(&known) = self.results.get(&key) {
            return Ok(known);
        }
        let store = &mut self.program.store;
        let is_abstract =
            key.1.iter().any(|&it| !store.is_concrete(it) && store.fault(it).is_none());
        self.abstract_calls += usize::from(is_abstract);
        if is_abstract && self.abstract_calls > MOST_ABSTRACT_CALLS {
            return Ok(store.unknown());
        }
        let outer = std::mem::replace(&mut self.base, self.locals.len());
        self.calls.push(function);
        let result = self.first_rule(function, &key.1, at)?;
        self.calls.pop();
        self.locals.truncate(std::mem::replace(&mut self.base, outer));
        self.results.extend((!is_abstract).then_some((key, result)));
        Ok(result)
    }

    fn first_rule(
        &mut self,
        function: FunctionId,
        arguments: &[ValueId],
        at: ExpressionId,
    ) -> Evaluated {
        let mut undefined = self.first_undefined(arguments);
        for rule in self.program.functions[function].rules.clone().iter() {
            self.spend(1, at)?;
            self.locals.truncate(self.base);
            self.locals.resize(self.base + rule.variables, None);
            let matches = self.match_all(&rule.patterns, arguments);
            let mut condition = self.program.store.boolean(matches);
            if let Some(own) = rule.condition.filter(|_| matches == Some(true)) {
                condition = self.evaluate(own)?;
            }
            match self.program.store.truth(condition) {
                Some(true) => return self.evaluate(rule.result),
                Some(false) => {}
                None if let Some(own) = self.first_undefined(&[condition]) => {
                    undefined = undefined.or(Some(own))
                }
                None => return Ok(self.no_truth(condition, at)),
            }
        }
        let Program { store, functions, .. } = &self.program;
        let texts = Vec::from_iter(arguments.iter().map(|&it| store.text(it, EXCERPT))).join(", ");
        let term = functions[function].name.clone()
            + &if texts.is_empty() { texts } else { format!("({texts})") };
        Ok(undefined.unwrap_or_else(|| self.undefined(&term, "no equation applies", at)))
    }

    /// `None` if that depends on what abstract values stand for.
    fn match_all(&mut self, patterns: &[ExpressionId], values: &[ValueId]) -> Option<bool> {
        let mut is_sure = true;
        for (&pattern, &value) in patterns.iter().zip(values) {
            match deeper(|| self.match_one(pattern, value)) {
                Some(false) => return Some(false),
                found => is_sure &= found.is_some(),
            }
        }
        is_sure.then_some(true)
    }

    fn match_one(&mut self, pattern: ExpressionId, value: ValueId) -> Option<bool> {
        let store = &self.program.store;
        let (patterns, parts) = match (&self.program.expressions[pattern].0, &store[value]) {
            (&Expression::Local(index), _) => {
                let before = self.locals[self.base + index].replace(value);
                return before.map_or(Some(true), |it| store.are_equal(it, value));
            }
            (_, NormalForm::Undefined(_)) => return Some(false),
            (&Expression::Value(wanted), _) => return store.are_equal(wanted, value),
            (_, NormalForm::Other(_)) => return None,
            (Expression::Construct(wanted, patterns), NormalForm::Constructed(symbol, fields))
                if wanted == symbol =>
            {
                (patterns, Values::from_slice(fields))
            }
            (Expression::Apply(Builtin::List, patterns), _)
                if store.length(value) == Some(patterns.len() as u32) =>
            {
                (patterns, store.items(value).collect())
            }
            (
                Expression::Apply(Builtin::Operator(_), patterns),
                &NormalForm::Cons(head, tail, _),
            ) => (patterns, Values::from_slice(&[head, tail])),
            _ => return Some(false),
        };
        if patterns.len() == parts.len() {
            self.match_all(&patterns.clone(), &parts)
        } else {
            Some(false)
        }
    }
}
