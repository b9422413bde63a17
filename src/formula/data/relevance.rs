//! The values that matter to a quantifier of a formula.
//!
//! A value is *idle* for `forall` if its instance follows from that of any other value, and dually for
//! `exists`. One pass over the body shows that for an abstract value: by the guards, or because no label has
//! it. Leaving out idle values changes no answer, and a quantifier with endlessly many others is refused.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::computation::Computation;
use super::error::DataError;
use super::expression::{DataSort, Numbers};
use super::range::{MOST_VALUES, relevant_numbers};
use super::typing_rules::builtin_named;
use super::value::{NormalForm, ValueId};
use crate::diagnostic::abridged;
use crate::formula::error::{FormulaError, ParseError};
use crate::formula::pattern::{WILDCARD, wildcard_of};
use crate::formula::syntax::{Choice, Formula, Kind, NodeId, VariableId, deeper};
use crate::formula::usage::Usage;
use crate::formula::{label, negation};
use crate::omega::sorted;

/// Guards that leave more values than this are tried only after the labels.
const FEW_VALUES: usize = 1000;
/// The most values of an inner variable that are tried one by one.
const MOST_INNER: usize = 64;

/// What a part of the body is for an abstract value, beside what it is for any value.
#[derive(Clone, Copy, PartialEq)]
struct Effect {
    constant: Option<bool>,
    is_weaker: bool,
    is_stronger: bool,
}

impl Effect {
    const SAME: Self = Self { constant: None, is_weaker: true, is_stronger: true };
    const UNKNOWN: Self = Self { constant: None, is_weaker: false, is_stronger: false };

    fn constant(value: bool) -> Self {
        Self { constant: Some(value), is_weaker: value, is_stronger: !value }
    }

    fn negated_if(self, negated: bool) -> Self {
        let dual = Self {
            constant: self.constant.map(|it| !it),
            is_weaker: self.is_stronger,
            is_stronger: self.is_weaker,
        };
        if negated { dual } else { self }
    }

    fn monotone(all: &[Self]) -> Self {
        Self {
            constant: None,
            is_weaker: all.iter().all(|it| it.is_weaker),
            is_stronger: all.iter().all(|it| it.is_stronger),
        }
    }

    fn junction(choice: Choice, all: &[Self]) -> Self {
        let count = |value| all.iter().filter(|it| it.constant == Some(value)).count();
        match (count(!choice.unit()) > 0, count(choice.unit()) == all.len()) {
            (true, _) => Self::constant(!choice.unit()),
            (_, true) => Self::constant(choice.unit()),
            _ => Self::monotone(all),
        }
    }

    fn is_idle(self, choice: Choice) -> bool {
        if choice == Choice::All { self.is_weaker } else { self.is_stronger }
    }
}

/// What is known of a quantifier whatever the values around it.
pub struct Quantified {
    choice: Choice,
    variable: VariableId,
    body: NodeId,
    /// The nodes that have the variable.
    mentions: FxHashSet<NodeId>,
    inner: Vec<VariableId>,
    /// The terms that it is said to equal.
    equals: Vec<NodeId>,
    /// The values of its sort at the argument positions where it stands, and the other values there.
    pub in_labels: Vec<ValueId>,
    pub misfits: Vec<ValueId>,
    is_wildcard: bool,
}

/// The values of a variable, and whether the model's labels gave them.
pub type Domain = (Rc<[ValueId]>, bool);

struct Probe<'q> {
    of: &'q Quantified,
    /// The value is none of those in the labels.
    by_labels: bool,
    may_split: bool,
}

fn mentions(formula: &Formula, body: NodeId, variable: VariableId) -> FxHashSet<NodeId> {
    let mut found = FxHashSet::default();
    for node in Vec::from_iter(formula.below(body)).into_iter().rev() {
        let kind = formula.kind(node);
        if *kind == Kind::DataVariable(variable)
            || kind.operands().iter().any(|it| found.contains(it))
        {
            found.insert(node);
        }
    }
    found
}

impl Computation<'_> {
    pub(in crate::formula) fn quantified(
        &mut self,
        node: NodeId,
        usage: Option<&Usage>,
    ) -> Result<Quantified, ParseError> {
        let formula = self.formula;
        let Kind::Quantifier(choice, variable, body) = *formula.kind(node) else {
            unreachable!("it is a quantifier")
        };
        let inner = formula.below(body).flat_map(|it| match formula.kind(it) {
            Kind::Quantifier(_, variable, _) => std::slice::from_ref(variable),
            Kind::Fixpoint(..) => formula.parameters(it),
            _ => &[],
        });
        let sides = usage
            .into_iter()
            .flat_map(|it| &it.comparisons)
            .flat_map(|&[left, right]| [(left, right), (right, left)]);
        let equals = sides
            .filter(|it| *formula.kind(it.0) == Kind::DataVariable(variable))
            .map(|it| it.1)
            .collect();

        let (sort, binder, program) =
            (self.sort(variable)?, formula.binder(variable), &mut self.rewriter.program);
        let positions =
            usage.into_iter().flat_map(|it| &it.positions).zip(program.model.into_iter().cycle());
        let mut texts = sorted(positions.flat_map(|(position, model)| model.values_at(position)));
        texts.sort_by_cached_key(|it| label::number(it));
        let values = Vec::from_iter(texts.into_iter().map(|it| program.store.read(it)));
        let (in_labels, misfits) =
            values.into_iter().partition(|&it| program.admits(&sort, it, &binder));

        let (mentions, inner) = (mentions(formula, body, variable), inner.copied().collect());
        let mut of = Quantified {
            choice,
            variable,
            body,
            mentions,
            inner,
            equals,
            in_labels,
            misfits,
            is_wildcard: false,
        };
        let is_plain = |&it: &NodeId| {
            let is_argument =
                |&it: &NodeId| !of.mentions.contains(&it) || self.is_direct(it, variable);
            let Kind::Action(terms) = formula.kind(it) else { return true };
            terms.iter().all(|&it| formula.kind(it).operands().iter().all(is_argument))
        };
        of.is_wildcard = usage.is_some_and(|it| it.is_wildcard)
            && of.misfits.is_empty()
            && of.mentions.iter().all(is_plain);
        Ok(of)
    }

    /// Whether the term has the variable with only constructors around it.
    fn is_direct(&self, term: NodeId, variable: VariableId) -> bool {
        let (kind, program) = (self.formula.kind(term), &self.rewriter.program);
        let constructs = match kind {
            Kind::Term(name, all) if !program.signature.declares(name) => {
                name.as_ref() != "if" && builtin_named(name, all.len()).is_none()
            }
            Kind::Term(name, _) => program.signature.only_constructs(name),
            _ => matches!(kind, Kind::List(_)),
        };
        *kind == Kind::DataVariable(variable)
            || (constructs
                && kind.operands().iter().any(|&it| deeper(|| self.is_direct(it, variable))))
    }

    /// Under the present values of the variables around it. It is empty if all are idle.
    pub fn domain(&mut self, of: &Quantified) -> Result<Domain, ParseError> {
        let (sort, binder) = (self.sort(of.variable)?, self.formula.binder(of.variable));
        let has_model = self.rewriter.program.model.is_some();
        if let Some(all) = self.rewriter.program.values_of(&sort, &binder) {
            return Ok((all, false));
        } else if of.is_wildcard
            && (has_model || matches!(sort, DataSort::Any | DataSort::Number(_)))
        {
            let wildcard = if has_model { WILDCARD.into() } else { wildcard_of(&sort.to_string()) };
            return Ok(([self.rewriter.program.store.constant(&wildcard)].into(), has_model));
        }
        for (by_labels, most) in [(false, FEW_VALUES), (true, MOST_VALUES), (false, MOST_VALUES)] {
            let probe = &Probe { of, by_labels, may_split: true };
            let found = match sort {
                _ if by_labels && !has_model => None,
                DataSort::Number(numbers) => self.numbers(probe, numbers, most)?,
                _ => self.terms_that_matter(probe, &sort)?,
            };
            if let Some(values) = found {
                return Ok((values.into(), by_labels));
            }
        }
        let name = abridged(&self.formula.variables[of.variable].name).into();
        Err(FormulaError::Data(DataError::Unbounded { name }).at(binder))
    }

    fn probe(&mut self, probe: &Probe, value: ValueId) -> Result<Effect, ParseError> {
        self.forget_inner(probe.of)?;
        self.rewriter.outer.insert(probe.of.variable, value);
        self.effect(probe.of.body, probe)
    }

    fn forget_inner(&mut self, of: &Quantified) -> Result<(), ParseError> {
        for &variable in &of.inner {
            let any = self.sort(variable).map(|sort| self.rewriter.program.any(&sort))?;
            self.rewriter.outer.insert(variable, any);
        }
        Ok(())
    }

    fn numbers(
        &mut self,
        probe: &Probe,
        numbers: Numbers,
        most: usize,
    ) -> Result<Option<Vec<ValueId>>, ParseError> {
        // An idle value follows from another one, so there must be one, unless its instance is a constant.
        let mut needs_one = false;
        let found = relevant_numbers(numbers, most, |bounds| {
            let range = self.rewriter.program.store.range(bounds);
            let effect = self.probe(probe, range)?;
            needs_one |= effect.is_idle(probe.of.choice) && effect.constant.is_none();
            Ok(effect.is_idle(probe.of.choice))
        })?;
        let (Some(found), store) = (found, &mut self.rewriter.program.store) else {
            return Ok(None);
        };
        let in_labels = probe
            .of
            .in_labels
            .iter()
            .filter(|_| probe.by_labels)
            .filter_map(|&it| store.bounds(it)?[0].take());
        let mut all = sorted(found.into_iter().chain(in_labels));
        all.extend((all.is_empty() && needs_one).then(|| numbers.least().unwrap_or_default()));
        Ok(Some(all.into_iter().map(|it| store.number(it)).collect()))
    }

    fn terms_that_matter(
        &mut self,
        probe: &Probe,
        sort: &DataSort,
    ) -> Result<Option<Vec<ValueId>>, ParseError> {
        let Probe { of, by_labels, .. } = *probe;
        let mut values = crate::interner::Interner::from_iter(
            of.in_labels.iter().copied().filter(|_| by_labels),
        );
        let unknown = self.rewriter.program.store.unknown();
        self.forget_inner(of)?;
        self.rewriter.outer.insert(of.variable, unknown);
        for &term in &of.equals {
            // A term that cannot stand alone, as under `whr`, only leaves its comparison unknown.
            let value = self.concrete(term).ok().flatten();
            values.extend(
                value.filter(|&it| {
                    self.rewriter.program.admits(sort, it, &self.formula.place(term))
                }),
            );
        }
        let other = self
            .rewriter
            .program
            .store
            .add(NormalForm::Other(sorted(values.iter().copied()).into()));
        let effect = self.probe(probe, other)?;
        values.extend((values.is_empty() && effect.constant.is_none()).then_some(unknown));
        Ok(effect.is_idle(of.choice).then(|| values.into_iter().collect()))
    }

    fn effects(&mut self, nodes: &[NodeId], probe: &Probe) -> Result<Vec<Effect>, ParseError> {
        nodes.iter().map(|&it| self.effect(it, probe)).collect()
    }

    fn effect(&mut self, node: NodeId, probe: &Probe) -> Result<Effect, ParseError> {
        let (formula, kind) = (self.formula, self.formula.kind(node));
        let otherwise =
            if probe.of.mentions.contains(&node) { Effect::UNKNOWN } else { Effect::SAME };
        deeper(|| {
            Ok(match *kind {
                Kind::Constant(_) | Kind::Val(_) => match self.decided(node)? {
                    Some(value) if otherwise == Effect::UNKNOWN => Effect::constant(value),
                    constant => Effect { constant, ..otherwise },
                },
                _ if otherwise == Effect::SAME => otherwise,
                Kind::Not(operand) => self.effect(operand, probe)?.negated_if(true),
                _ if let Some((choice, operands)) = formula.junction(node) => {
                    let all = operands
                        .into_iter()
                        .map(|(it, negated)| Ok(self.effect(it, probe)?.negated_if(negated)));
                    Effect::junction(choice, &all.collect::<Result<Vec<_>, ParseError>>()?)
                }
                Kind::Quantifier(choice, variable, body) => {
                    self.inner_quantifier(choice, variable, body, probe)?
                }
                Kind::Fixpoint(_, _, body) | Kind::Step(body) => self.effect(body, probe)?,
                Kind::Call(callee, ref arguments) => match self.effect(callee, probe)? {
                    effect
                        if effect.constant.is_some()
                            || !arguments.iter().any(|it| probe.of.mentions.contains(it)) =>
                    {
                        effect
                    }
                    _ => Effect::UNKNOWN,
                },
                Kind::Modality(choice, path, body) => {
                    match (self.effect(path, probe)?, self.effect(body, probe)?) {
                        (path, body)
                            if path.constant == Some(false)
                                || body.constant == Some(choice.unit()) =>
                        {
                            Effect::constant(choice.unit())
                        }
                        (path, body) => {
                            Effect::monotone(&[path.negated_if(choice == Choice::All), body])
                        }
                    }
                }
                Kind::Sequence(_) | Kind::Alternatives(_) | Kind::Plus(_) => {
                    let all = self.effects(&kind.operands(), probe)?;
                    let empty = all.iter().filter(|it| it.constant == Some(false)).count();
                    let is_empty =
                        empty == all.len() || (empty > 0 && matches!(kind, Kind::Sequence(_)));
                    if is_empty { Effect::constant(false) } else { Effect::monotone(&all) }
                }
                Kind::Star(_)
                | Kind::Ctl(..)
                | Kind::Paths(..)
                | Kind::Unary(..)
                | Kind::Binary(..)
                | Kind::Bounded(..) => Effect::monotone(&self.effects(&kind.operands(), probe)?),
                Kind::Action(ref terms)
                    if probe.by_labels
                        && negation::operand(formula, node, self.rewriter.program.model)
                            .is_none() =>
                {
                    for &term in terms.iter().filter(|it| probe.of.mentions.contains(it)) {
                        if self.is_absent(term, probe.of.variable)? {
                            return Ok(Effect::constant(false));
                        }
                    }
                    Effect::UNKNOWN
                }
                _ => Effect::UNKNOWN,
            })
        })
    }

    /// As in `forall i, j: Nat. val(i < j && j < 3) => …`, an inner number may have to be bounded first.
    fn inner_quantifier(
        &mut self,
        choice: Choice,
        variable: VariableId,
        body: NodeId,
        probe: &Probe,
    ) -> Result<Effect, ParseError> {
        let (plain, sort) = (&Probe { may_split: false, ..*probe }, self.sort(variable)?);
        let whole = self.effect(body, plain)?;
        if whole != Effect::UNKNOWN || !probe.may_split {
            return Ok(whole);
        }
        let under = |this: &mut Self, value, probe| {
            this.rewriter.outer.insert(variable, value);
            this.effect(body, probe)
        };
        let values = match sort {
            DataSort::Number(numbers) => {
                let found = relevant_numbers(numbers, MOST_INNER, |bounds| {
                    let range = self.rewriter.program.store.range(bounds);
                    Ok(under(self, range, plain)?.constant == Some(choice.unit()))
                })?;
                found.map(|all| {
                    all.into_iter().map(|it| self.rewriter.program.store.number(it)).collect()
                })
            }
            _ => self
                .rewriter
                .program
                .values_of(&sort, &self.formula.binder(variable))
                .filter(|it| it.len() <= MOST_INNER),
        };
        let all = values
            .map(|all| all.iter().map(|&it| under(self, it, plain)).collect::<Result<Vec<_>, _>>())
            .transpose()?;
        let any = self.rewriter.program.any(&sort);
        self.rewriter.outer.insert(variable, any);
        let left_out = Effect::constant(choice.unit());
        match all.map(|all| Effect::junction(choice, &[&all[..], &[left_out]].concat())) {
            Some(effect) if effect != Effect::UNKNOWN => Ok(effect),
            _ => self.effect(body, probe),
        }
    }

    /// Whether no label has this action.
    fn is_absent(&mut self, term: NodeId, variable: VariableId) -> Result<bool, ParseError> {
        let formula = self.formula;
        let (Kind::Term(name, arguments), Some(model)) =
            (formula.kind(term), self.rewriter.program.model)
        else {
            return Ok(false);
        };
        if arguments.iter().any(|&it| self.is_direct(it, variable)) {
            return Ok(true);
        } else if formula
            .below(term)
            .any(|it| matches!(formula.kind(it), Kind::Wildcard | Kind::Rest))
        {
            return Ok(false);
        }
        let (values, name, store) =
            (self.values(term, true)?, label::name(name), &mut self.rewriter.program.store);
        let symbol = store.symbol(&name);
        let wanted = store.add(NormalForm::Constructed(symbol, values.into()));
        Ok(model.named(&name).all(|action| {
            let present = store.read(action);
            store.are_equal(wanted, present) == Some(false)
        }))
    }
}
