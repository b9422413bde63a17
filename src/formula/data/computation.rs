//! The data of one property while it is translated: its typed terms, and the values of its variables.
//!
//! Every term is checked at the start, so that no refusal of a sort depends on the model.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::error::DataError;
use super::expression::{DataSort, ExpressionId};
use super::rewrite::{EXCERPT, Rewriter};
use super::signature::Signature;
use super::typing::Program;
use super::value::ValueId;
use crate::budget::Budget;
use crate::diagnostic::abridged;
use crate::formula::error::{Feature, FormulaError, LONGEST_FORMULA, ParseError};
use crate::formula::negation;
use crate::formula::property::Property;
use crate::formula::syntax::{Choice, Formula, Kind, NodeId, VariableId, deeper};
use crate::formula::vocabulary::Vocabulary;

pub type Environment = FxHashMap<VariableId, ValueId>;

pub struct Computation<'a> {
    pub(super) formula: &'a Formula,
    pub(super) rewriter: Rewriter<'a>,
    /// A condition, or the arguments of an action or a call.
    terms: FxHashMap<NodeId, Rc<[ExpressionId]>>,
}

impl<'a> Computation<'a> {
    pub fn new(
        property: &'a Property,
        model: Option<&'a Vocabulary<'a>>,
        budget: &'a Budget,
    ) -> Result<Self, ParseError> {
        let (formula, program) =
            (property.formula(), Program::new(Signature::new(property.specifications()), model));
        let mut this =
            Self { formula, rewriter: Rewriter::new(program, budget), terms: FxHashMap::default() };
        let mut pending = Vec::from_iter(
            formula.equations.iter().map(|it| it.condition).chain([property.root()]),
        );
        while let Some(node) = pending.pop() {
            match formula.kind(node) {
                Kind::Action(_) if negation::operand(formula, node, model).is_some() => {}
                Kind::Action(terms) => {
                    terms.iter().try_for_each(|&it| this.terms(it, true).map(drop))?
                }
                Kind::Val(_) => _ = this.terms(node, false)?,
                Kind::Call(callee, _) => pending.push(this.terms(node, false).map(|_| *callee)?),
                kind => {
                    if let Kind::Quantifier(_, variable, _) = kind {
                        this.sort(*variable)?;
                    }
                    pending.extend(kind.operands().into_iter().rev());
                }
            }
        }
        Ok(this)
    }

    pub(super) fn sort(&self, variable: VariableId) -> Result<DataSort, ParseError> {
        let sort = self.formula.variables[variable].sort.as_deref().unwrap_or_default();
        self.rewriter.program.signature.sort(sort, &self.formula.binder(variable))
    }

    fn terms(&mut self, node: NodeId, is_action: bool) -> Result<Rc<[ExpressionId]>, ParseError> {
        if let Some(known) = self.terms.get(&node) {
            return Ok(Rc::clone(known));
        }
        let (formula, mut wanted) = (self.formula, vec![(node, DataSort::Bool)]);
        if let Kind::Call(callee, arguments) = formula.kind(node) {
            let sorts = formula.parameters(*callee).iter().map(|&it| self.sort(it));
            wanted = arguments.iter().copied().zip(sorts.collect::<Result<Vec<_>, _>>()?).collect();
        }
        let terms = self.rewriter.program.typing(formula, |typing| match is_action {
            true => typing.action(node),
            false => wanted.iter().map(|(node, sort)| typing.check(*node, sort)).collect(),
        })?;
        Ok(Rc::clone(self.terms.entry(node).or_insert(terms)))
    }

    /// Each may be abstract or undefined.
    pub(super) fn values(
        &mut self,
        node: NodeId,
        is_action: bool,
    ) -> Result<Vec<ValueId>, ParseError> {
        self.terms(node, is_action)?.iter().map(|&it| self.rewriter.value(it)).collect()
    }

    /// The value of a term that is no condition, if it has a concrete one.
    pub(super) fn concrete(&mut self, node: NodeId) -> Result<Option<ValueId>, ParseError> {
        if !self.terms.contains_key(&node) {
            let term = self
                .rewriter
                .program
                .typing(self.formula, |typing| typing.check(node, &DataSort::Any))?;
            self.terms.insert(node, [term].into());
        }
        Ok(self
            .values(node, false)?
            .pop()
            .filter(|&it| self.rewriter.program.store.is_concrete(it)))
    }

    fn undefined(&self, reason: &'static str, node: NodeId) -> ParseError {
        let place = self.formula.place(node);
        FormulaError::Data(DataError::Undefined { term: abridged(place.text()).into(), reason })
            .at(place)
    }

    fn defined(&mut self, node: NodeId, is_action: bool) -> Result<Vec<ValueId>, ParseError> {
        let values = self.values(node, is_action)?;
        let fault = values.iter().find_map(|&it| self.rewriter.program.store.fault(it));
        fault.cloned().map_or(Ok(values), Err)
    }

    pub fn environment(&mut self) -> &mut Environment {
        &mut self.rewriter.outer
    }

    pub fn text(&self, value: ValueId) -> String {
        self.rewriter.program.store.text(value, usize::MAX)
    }

    /// Enough of a value to show.
    pub fn excerpt(&self, value: ValueId) -> String {
        self.rewriter.program.store.text(value, EXCERPT)
    }

    pub fn truth(&mut self, condition: NodeId) -> Result<bool, ParseError> {
        let value = self.defined(condition, false)?[0];
        self.rewriter
            .program
            .store
            .truth(value)
            .ok_or_else(|| self.undefined("it is neither true nor false", condition))
    }

    /// The truth of a state or action formula, if its conditions alone decide it.
    pub fn decided(&mut self, node: NodeId) -> Result<Option<bool>, ParseError> {
        Ok(match *self.formula.kind(node) {
            Kind::Constant(value) => Some(value),
            Kind::Val(_) => {
                self.values(node, false).map(|it| self.rewriter.program.store.truth(it[0]))?
            }
            Kind::Not(operand) => deeper(|| self.decided(operand))?.map(|it| !it),
            _ => {
                let Some((choice, operands)) = self.formula.junction(node) else { return Ok(None) };
                let mut is_decided = true;
                for (operand, negated) in operands {
                    match deeper(|| self.decided(operand))? {
                        Some(value) if (value != negated) != choice.unit() => {
                            return Ok(Some(!choice.unit()));
                        }
                        found => is_decided &= found.is_some(),
                    }
                }
                is_decided.then_some(choice == Choice::All)
            }
        })
    }

    /// The values that a call gives to the parameters.
    pub fn arguments(&mut self, call: NodeId) -> Result<Vec<ValueId>, ParseError> {
        let Kind::Call(callee, arguments) = self.formula.kind(call) else {
            unreachable!("it is a call")
        };
        let values = self.defined(call, false)?;
        for ((&value, &argument), &parameter) in
            values.iter().zip(arguments).zip(self.formula.parameters(*callee))
        {
            // Only a term of no declared sort can fail here. A long value is not read again at each call.
            let (sort, program) = (self.sort(parameter)?, &self.rewriter.program);
            let is_simple = matches!(sort, DataSort::Bool | DataSort::Number(_));
            if is_simple && !program.admits(&sort, value, &self.formula.place(call)) {
                return Err(self.undefined("it is not of the parameter's sort", argument));
            }
        }
        Ok(values)
    }

    /// The arguments of an action as canonical text, between brackets.
    pub fn action_arguments(&mut self, term: NodeId) -> Result<String, ParseError> {
        let values = self.defined(term, true)?;
        let store = &self.rewriter.program.store;
        let texts =
            Vec::from_iter(values.iter().map(|&it| store.text(it, LONGEST_FORMULA))).join(", ");
        if texts.len() >= LONGEST_FORMULA {
            return Err(FormulaError::TooManyInstances.at(self.formula.place(term)));
        } else if crate::formula::label::tokens(&texts).any(|it| it.starts_with('{')) {
            return Err(
                FormulaError::Unsupported(Feature::SetsInActions).at(self.formula.place(term))
            );
        }
        Ok(format!("({texts})"))
    }
}
