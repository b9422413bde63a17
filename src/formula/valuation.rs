//! Evaluates data, and turns action formulas with quantifiers into plain ones.
//!
//! A value is the canonical text of an argument, so values are equal iff their texts are. That
//! holds for constructors only: where that is not enough, the translation starts again with a
//! [`Computation`], which types and evaluates each term.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::action::{ActionFormula, Symbol};
use super::comparison;
use super::data::{Computation, Quantified, ValueId};
use super::error::{Feature, FormulaError, MOST_INSTANCES, ParseError};
use super::label;
use super::negation;
use super::pattern::{NEGATIONS, Pattern, REST, WILDCARD, together};
use super::property::Property;
use super::regex::Regex;
use super::syntax::{Arithmetic, Choice, Formula, Kind, NodeId, VariableId, deeper};
use super::usage::{Usage, usages_on};
use super::vocabulary::Vocabulary;
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, abridged};
use crate::file::Format;

/// The values of the quantified variables of one property, while it is being translated.
pub struct Valuation<'a> {
    pub(super) property: &'a Property,
    pub(super) formula: &'a Formula,
    pub(super) model: Option<&'a Vocabulary<'a>>,
    pub(super) domains: FxHashMap<VariableId, Rc<[String]>>,
    pub(super) notes: Vec<Diagnostic>,
    /// The candidate values of variables; `None` where nothing gives any.
    pub(super) pools: FxHashMap<VariableId, Option<Rc<[String]>>>,
    pub(super) values: FxHashMap<VariableId, String>,
    pub(super) computation: Option<Box<Computation<'a>>>,
    /// For a computation: each quantifier with whether it has had its note, and the values of all.
    pub(super) quantified: FxHashMap<VariableId, (Quantified, bool)>,
    pub(super) by_text: FxHashMap<String, ValueId>,
    /// How variables are used, if the model's labels change that.
    usages: OnceCell<Option<FxHashMap<VariableId, Usage>>>,
    regexes: FxHashMap<NodeId, Regex>,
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
            pools: FxHashMap::default(),
            values: FxHashMap::default(),
            computation: None,
            quantified: FxHashMap::default(),
            by_text: FxHashMap::default(),
            usages: OnceCell::new(),
            regexes: FxHashMap::default(),
            instances: Vec::new(),
            steps: 0,
        }
    }

    /// From now on, terms are typed and evaluated.
    pub fn compute(&mut self, budget: &'a Budget) -> Result<(), ParseError> {
        self.computation = Some(Box::new(Computation::new(self.property, self.model, budget)?));
        Ok(())
    }

    pub fn computes(&self) -> bool {
        self.computation.is_some()
    }

    pub fn computation(&mut self) -> Result<&mut Computation<'a>, ParseError> {
        let none = || FormulaError::Unsupported(Feature::Arithmetic).at(self.property.place());
        self.computation.as_deref_mut().ok_or_else(none)
    }

    /// An action that only idle values would fill in has no instance, but its name can still be a slip.
    fn add_unused_actions(&mut self) {
        let (formula, used) =
            (self.formula, FxHashSet::from_iter(self.instances.iter().map(|it| it.0)));
        for node in formula.parts(self.property.root()).filter(|it| !used.contains(it)) {
            if let (Kind::Action(terms), None) =
                (formula.kind(node), negation::operand(formula, node, self.model))
            {
                let names = terms.iter().filter_map(|&it| match formula.kind(it) {
                    Kind::Term(name, all) if all.is_empty() => Some(label::name(name).into_owned()),
                    Kind::Term(name, _) => Some(format!("{}({REST})", label::name(name))),
                    _ => None,
                });
                let names: smallvec::SmallVec<_> = names.collect();
                let is_open = names.len() < terms.len();
                self.instances.push((node, together(names, is_open)));
            }
        }
    }

    /// What the user should know: names that the model lacks, and values that were taken from it.
    pub fn into_notes(mut self) -> Vec<Diagnostic> {
        let root = self.property.root();
        let Some(model) = self.model else {
            return self
                .notes
                .into_iter()
                .chain(comparison::independence(self.formula, root))
                .collect();
        };
        if self.computes() {
            self.add_unused_actions();
        }
        let mut notes = model.proposition_slips(self.formula, root);
        notes.extend(model.action_slips(self.formula, root, &self.instances, &self.regexes));
        notes.extend(self.notes);
        notes
    }

    /// The model's name for the proposition `name` at `node`, and the value that the node gives it.
    pub fn literal(&self, node: NodeId, name: &'a str) -> (Cow<'a, str>, bool) {
        match self.model.and_then(|model| model.proposition(self.formula, node)) {
            Some(literal) => literal,
            None if comparison::is_bare(self.formula, node) => comparison::literal(name),
            None => (name.into(), true),
        }
    }

    pub(super) fn usage(&self, variable: VariableId) -> Option<&Usage> {
        let has_not =
            |model: &&Vocabulary| NEGATIONS.iter().any(|it| model.named(it).next().is_some());
        let own = || self.model.filter(has_not).map(|model| usages_on(self.formula, Some(model)));
        match self.usages.get_or_init(own) {
            Some(usages) => usages.get(&variable),
            None => self.property.usage(variable),
        }
    }

    pub fn bind(&mut self, variable: VariableId, value: &str) {
        match &mut self.computation {
            Some(computation) => {
                _ = computation.environment().insert(variable, self.by_text[value])
            }
            None => _ = self.values.insert(variable, value.to_owned()),
        }
    }

    /// Counts work on `node`. Without quantifiers, each node is met at most twice.
    pub fn spend(&mut self, node: NodeId, steps: usize) -> Result<(), ParseError> {
        self.steps += if self.values.is_empty() && !self.computes() { 0 } else { steps };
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
        if let Some(operand) = negation::operand(self.formula, node, self.model) {
            out.push(Symbol::Not);
            return deeper(|| self.write_action(operand, out));
        }
        let kind = self.formula.kind(node);
        if let Some(value) =
            self.computation.as_mut().map(|it| it.decided(node)).transpose()?.flatten()
        {
            out.push(Symbol::constant(value));
            return Ok(());
        }
        match *kind {
            // Within `not (…)`, a choice of actions parses as a sum.
            Kind::Arithmetic(Arithmetic::Add, ..) => out.push(Symbol::Junction(Choice::Some, 2)),
            Kind::Not(_) => out.push(Symbol::Not),
            Kind::Junction(choice, ref all) => out.push(Symbol::Junction(choice, all.len())),
            Kind::Implies(..) => out.extend([Symbol::Junction(Choice::Some, 2), Symbol::Not]),
            Kind::Iff(left, right) => {
                let [left, right] = [left, right].map(|operand| deeper(|| self.action(operand)));
                let (left, right) = (&left?.symbols[..], &right?.symbols[..]);
                self.steps += left.len() + right.len();
                let both = &[Symbol::Junction(Choice::All, 2)][..];
                out.push(Symbol::Junction(Choice::Some, 2));
                out.extend(
                    [both, left, right, both, &[Symbol::Not], left, &[Symbol::Not], right].concat(),
                );
                return self.spend(node, 0);
            }
            Kind::Quantifier(choice, variable, body) => {
                let domain = self.domain(node, variable)?;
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
            Kind::Regex(text) => {
                if !self.regexes.contains_key(&node) {
                    self.regexes.insert(node, Regex::new(text, self.formula.place(node))?);
                }
                return Ok(Symbol::Regex(self.regexes[&node].clone()));
            }
            Kind::Action(terms) => self.pattern(terms)?,
            // A term stands for an action only within `not (…)`, where these are parsed as data.
            Kind::Term(name, arguments) => {
                match (self.formula.place(node).text(), &arguments[..]) {
                    (word @ ("tt" | "ff"), _) => return Ok(Symbol::constant(word == "tt")),
                    (_, &[condition]) if &**name == "val" => {
                        return Ok(Symbol::constant(self.truth(condition)?));
                    }
                    _ => self.pattern(&[node])?,
                }
            }
            _ => return Ok(Symbol::constant(self.truth(node)?)),
        };
        if self.model.is_some() {
            self.instances.push((node, pattern.key.clone()));
        }
        Ok(Symbol::Action(pattern))
    }

    fn pattern(&mut self, terms: &[NodeId]) -> Result<Pattern, ParseError> {
        let (mut parts, mut is_open) = (smallvec::SmallVec::new(), false);
        for &term in terms {
            match self.formula.kind(term) {
                Kind::Term(name, arguments) if arguments.is_empty() => {
                    parts.extend(label::split(&label::canonical(name), b'|').map(str::to_owned));
                }
                Kind::Term(name, arguments) => {
                    let mut part = label::name(name).into_owned();
                    match &mut self.computation {
                        Some(computation) => part += &computation.action_arguments(term)?,
                        None => self.write_items(arguments, ['(', ')'], false, &mut part)?,
                    }
                    parts.push(part);
                }
                _ => is_open = true,
            }
        }
        Ok(Pattern { key: together(parts, is_open), written: None })
    }

    /// The value of a condition. Every operand is evaluated, so that no refusal depends on luck.
    pub fn truth(&mut self, node: NodeId) -> Result<bool, ParseError> {
        self.spend(node, 1)?;
        if let Some(computation) = &mut self.computation {
            return computation.truth(node);
        }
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
            Kind::Wildcard | Kind::Rest if exact => {
                return Err(self.refuse(node, FormulaError::Unsupported(Feature::ComparedWildcard)));
            }
            Kind::Wildcard => out.push_str(WILDCARD),
            Kind::Rest => out.push_str(REST),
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
            Kind::Operation(..) | Kind::Quantifier(..) => {
                return Err(self.refuse(node, FormulaError::Unsupported(Feature::Arithmetic)));
            }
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
