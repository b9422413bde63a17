//! Evaluates data, and turns action formulas with quantifiers into plain ones.
//!
//! A value is the canonical text of an argument, so values are equal iff their texts are. That
//! holds for constructors only: a name that may be one of the model's functions is refused.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::action::{ActionFormula, Symbol};
use super::error::{Feature, FormulaError, MOST_INSTANCES, ParseError};
use super::label;
use super::pattern::{Pattern, WILDCARD};
use super::property::Property;
use super::syntax::{Arithmetic, Choice, Formula, Kind, NodeId, VariableId, deeper};
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Diagnostic, abridged};
use crate::file::Format;

/// The values of the quantified variables of one property, while it is being translated.
pub struct Valuation<'a> {
    pub(super) property: &'a Property,
    pub(super) formula: &'a Formula,
    pub(super) model: Option<&'a Vocabulary<'a>>,
    pub(super) domains: FxHashMap<VariableId, Rc<[String]>>,
    pub(super) notes: Vec<Diagnostic>,
    values: FxHashMap<VariableId, String>,
    /// Each action of the text, with each pattern that it has stood for.
    instances: Vec<(NodeId, String)>,
    steps: usize,
}

impl<'a> Valuation<'a> {
    pub fn new(property: &'a Property, model: Option<&'a Vocabulary<'a>>) -> Self {
        Self {
            property,
            formula: property.formula(),
            model,
            domains: FxHashMap::default(),
            notes: Vec::new(),
            values: FxHashMap::default(),
            instances: Vec::new(),
            steps: 0,
        }
    }

    /// What the user should know: names that the model lacks, and values that were taken from it.
    pub fn into_notes(self) -> Vec<Diagnostic> {
        let Some(model) = self.model else { return self.notes };
        let mut notes = model.missing_propositions(self.formula, self.property.root());
        notes.extend(model.missing_actions(self.formula, &self.instances));
        notes.extend(self.notes);
        notes
    }

    pub fn bind(&mut self, variable: VariableId, value: &str) {
        self.values.insert(variable, value.to_owned());
    }

    /// Counts work on `node`. Without quantifiers, each node is met at most twice.
    pub fn spend(&mut self, node: NodeId, steps: usize) -> Result<(), ParseError> {
        self.steps += if self.values.is_empty() { 0 } else { steps };
        if self.steps > MOST_INSTANCES {
            return Err(self.refuse(node, FormulaError::TooManyInstances));
        }
        Ok(())
    }

    fn refuse(&self, node: NodeId, error: FormulaError) -> ParseError {
        error.at(self.formula.place(node))
    }

    pub fn action(&mut self, node: NodeId) -> Result<ActionFormula, ParseError> {
        let mut symbols = Vec::new();
        self.write_action(node, &mut symbols)?;
        Ok(ActionFormula { symbols })
    }

    fn write_action(&mut self, node: NodeId, out: &mut Vec<Symbol>) -> Result<(), ParseError> {
        self.spend(node, 1)?;
        let kind = self.formula.kind(node);
        match *kind {
            Kind::Not(_) => out.push(Symbol::Not),
            Kind::Junction(choice, ref all) => out.push(Symbol::Junction(choice, all.len())),
            Kind::Implies(..) => out.extend([Symbol::Junction(Choice::Some, 2), Symbol::Not]),
            Kind::Quantifier(choice, variable, body) => {
                let domain = self.domain(variable)?;
                out.extend((domain.len() != 1).then_some(Symbol::Junction(choice, domain.len())));
                return domain.iter().try_for_each(|value| {
                    self.bind(variable, value);
                    deeper(|| self.write_action(body, out))
                });
            }
            _ => {
                out.push(self.single_action(node)?);
                return Ok(());
            }
        }
        kind.operands()
            .into_iter()
            .try_for_each(|operand| deeper(|| self.write_action(operand, out)))
    }

    fn single_action(&mut self, node: NodeId) -> Result<Symbol, ParseError> {
        let pattern = match self.formula.kind(node) {
            Kind::Label(text) => Pattern::of_label(text),
            Kind::Action(terms) => {
                let mut parts = smallvec::SmallVec::new();
                for &term in terms {
                    let Kind::Term(name, arguments) = self.formula.kind(term) else { continue };
                    if arguments.is_empty() {
                        parts
                            .extend(label::split(&label::canonical(name), b'|').map(str::to_owned));
                    } else {
                        let mut part = label::name(name).into_owned();
                        self.write_items(arguments, ['(', ')'], false, &mut part)?;
                        parts.push(part);
                    }
                }
                Pattern { key: label::multi_action(parts), written: None }
            }
            _ => return Ok(Symbol::constant(self.truth(node)?)),
        };
        if self.model.is_some() {
            self.instances.push((node, pattern.key.clone()));
        }
        Ok(Symbol::Action(pattern))
    }

    /// The value of a condition. Every operand is evaluated, so that no refusal depends on luck.
    pub fn truth(&mut self, node: NodeId) -> Result<bool, ParseError> {
        self.spend(node, 1)?;
        deeper(|| {
            Ok(match *self.formula.kind(node) {
                Kind::Constant(value) => value,
                Kind::Val(condition) => self.truth(condition)?,
                Kind::Not(operand) => !self.truth(operand)?,
                Kind::Implies(left, right) => !self.truth(left)? | self.truth(right)?,
                Kind::Equal(left, right) => self.value(left)? == self.value(right)?,
                Kind::Junction(choice, ref all) => {
                    let mut decided = false;
                    for &operand in all {
                        decided |= self.truth(operand)? != choice.unit();
                    }
                    choice.unit() != decided
                }
                _ => {
                    let value = self.value(node)?;
                    let error = FormulaError::NotBoolean { value: abridged(&value).into_owned() };
                    value.parse().map_err(|_| self.refuse(node, error))?
                }
            })
        })
    }

    /// A value that is computed with, and not only matched.
    pub(super) fn value(&mut self, node: NodeId) -> Result<String, ParseError> {
        let mut value = String::new();
        self.write_value(node, true, &mut value)?;
        Ok(value)
    }

    fn write_value(
        &mut self,
        node: NodeId,
        exact: bool,
        out: &mut String,
    ) -> Result<(), ParseError> {
        self.spend(node, 1)?;
        match *self.formula.kind(node) {
            Kind::Wildcard if exact => {
                return Err(self.refuse(node, FormulaError::Unsupported(Feature::ComparedWildcard)));
            }
            Kind::Wildcard => out.push_str(WILDCARD),
            Kind::DataVariable(variable) => out.push_str(&self.values[&variable]),
            Kind::List(ref items) => self.write_items(items, ['[', ']'], exact, out)?,
            Kind::Term(ref name, ref arguments) => {
                if self.may_be_function(name, arguments, exact) {
                    let name = abridged(name).into_owned();
                    return Err(self.refuse(node, FormulaError::UnknownFunction { name }));
                }
                out.push_str(&label::argument(name));
                if !arguments.is_empty() {
                    self.write_items(arguments, ['(', ')'], exact, out)?;
                }
            }
            Kind::Arithmetic(..) => out.push_str(&self.number(node)?.to_string()),
            _ => out.push_str(&self.truth(node)?.to_string()),
        }
        Ok(())
    }

    fn write_items(
        &mut self,
        items: &[NodeId],
        [open, close]: [char; 2],
        exact: bool,
        out: &mut String,
    ) -> Result<(), ParseError> {
        out.push(open);
        for (index, &item) in items.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            deeper(|| self.write_value(item, exact, out))?;
        }
        out.push(close);
        Ok(())
    }

    /// A constant that no label has is only warned of while it is an action's argument: most often
    /// it is a value that the model never takes.
    fn may_be_function(&self, name: &str, arguments: &[NodeId], exact: bool) -> bool {
        let declared = &self.formula.declarations;
        let is_applied = || {
            let is_variable = |&it: &NodeId| self.property.shape(it).innermost_free.is_some();
            let is_mcrl2 = self.formula.format == Format::Mcf && !arguments.is_empty();
            self.model.is_some() && (is_mcrl2 || arguments.iter().any(is_variable))
        };
        declared.functions.contains(name)
            || ((exact || is_applied())
                && label::number(name).is_none()
                && !declared.constructors.contains(name)
                && !self.model.is_some_and(|model| model.has_constructor(&label::argument(name))))
    }

    fn number(&mut self, node: NodeId) -> Result<i128, ParseError> {
        let number = match *self.formula.kind(node) {
            Kind::Arithmetic(operator, left, right) => {
                let (left, right) = (deeper(|| self.number(left))?, deeper(|| self.number(right))?);
                match operator {
                    Arithmetic::Add => left.checked_add(right),
                    Arithmetic::Subtract => left.checked_sub(right),
                    Arithmetic::Multiply => left.checked_mul(right),
                }
            }
            Kind::Term(..) => label::number(&self.value(node)?),
            _ => None,
        };
        number.ok_or_else(|| self.refuse(node, FormulaError::Unsupported(Feature::Arithmetic)))
    }
}
