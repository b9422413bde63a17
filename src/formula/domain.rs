//! The values that a quantified variable ranges over.
//!
//! They are those of its sort if that is `Bool` or declared. Otherwise they are those that the model
//! has where the variable is used, and those of whatever the formula compares it with, as far as
//! they fit its sort. Variables that are compared, however indirectly, are settled together.

use std::rc::Rc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::data::Computation;
use super::error::{FormulaError, ParseError};
use super::label::number;
use super::lint::MOST_WARNINGS;
use super::pattern::{ABSENT, WILDCARD, capture, outline, wildcard_of};
use super::syntax::{Choice, Formula, Kind, NodeId, VariableId, deeper};
use super::valuation::Valuation;
use super::vocabulary::{Vocabulary, listing};
use crate::diagnostic::{Diagnostic, abridged};
use crate::interner::Interner;

/// Variables that comparisons tie together.
struct Circle {
    members: Interner<VariableId>,
    /// A member, and what it must equal for some comparison to hold.
    equations: Vec<(VariableId, NodeId)>,
}

impl Valuation<'_> {
    /// The values that the quantifier at `node` must try, as text.
    pub fn domain(
        &mut self,
        node: NodeId,
        variable: VariableId,
    ) -> Result<Rc<[String]>, ParseError> {
        let Some(mut computation) = self.computation.take() else {
            return self.written_domain(variable);
        };
        let domain = self.computed_domain(&mut computation, node, variable);
        self.computation = Some(computation);
        domain
    }

    fn computed_domain(
        &mut self,
        computation: &mut Computation,
        node: NodeId,
        variable: VariableId,
    ) -> Result<Rc<[String]>, ParseError> {
        if !self.quantified.contains_key(&variable) {
            let quantified = computation.quantified(node, self.usage(variable))?;
            self.quantified.insert(variable, (quantified, false));
        }
        let (quantified, is_noted) = self.quantified.get_mut(&variable).expect("it was just made");
        let (values, by_labels) = computation.domain(quantified)?;
        if by_labels && !std::mem::replace(is_noted, true) {
            let [values, misfits] = [&quantified.in_labels, &quantified.misfits]
                .map(|all| Vec::from_iter(all.iter().map(|&it| computation.text(it))));
            self.note_values(variable, &values, &misfits);
        }
        self.spend(node, values.len())?;
        let texts: Rc<[String]> = values.iter().map(|&it| computation.text(it)).collect();
        self.by_text.extend(texts.iter().cloned().zip(values.iter().copied()));
        Ok(texts)
    }

    /// Where values are only compared as text. Never empty, as no sort is.
    fn written_domain(&mut self, variable: VariableId) -> Result<Rc<[String]>, ParseError> {
        if let Some(domain) = self.domains.get(&variable) {
            return Ok(Rc::clone(domain));
        }
        let domain: Rc<[String]> = self.find_domain(variable)?.into();
        self.domains.insert(variable, Rc::clone(&domain));
        Ok(domain)
    }

    fn sort(&self, variable: VariableId) -> &str {
        self.formula.variables[variable].sort.as_deref().expect("it is quantified")
    }

    fn unknown(&self, variable: VariableId, reason: &'static str) -> ParseError {
        let name = abridged(&self.formula.variables[variable].name).into_owned();
        let sort = abridged(self.sort(variable)).into_owned();
        FormulaError::UnknownValues { name, sort, reason }.at(self.formula.binder(variable))
    }

    fn declared(&self, variable: VariableId) -> Result<Option<Vec<String>>, ParseError> {
        let values = self.formula.declarations.values(self.sort(variable));
        values.map_err(|reason| self.unknown(variable, reason))
    }

    fn find_domain(&mut self, variable: VariableId) -> Result<Vec<String>, ParseError> {
        const UNUSED: &str = "its sort is not declared, and it is no argument of an action";
        let formula = self.formula;
        let Some(usage) = self.usage(variable) else { return Ok(vec![ABSENT.to_owned()]) };
        if let Some(values) = self.declared(variable)? {
            return Ok(values);
        }
        let (is_wildcard, is_argument) = (usage.is_wildcard, !usage.positions.is_empty());
        if !is_argument && !usage.quantifier.is_some_and(|it| is_guarded(formula, it)) {
            return Err(self.unknown(variable, UNUSED));
        }
        let Some(model) = self.model else {
            let reason = "its sort is not declared, and there is no model to take them from";
            let wildcard = wildcard_of(formula.declarations.resolved(self.sort(variable)));
            return if is_wildcard {
                Ok(vec![wildcard])
            } else {
                Err(self.unknown(variable, reason))
            };
        };
        if !self.pools.contains_key(&variable) {
            self.fill_pools(variable, model)?;
        }
        let Some(pool) = &self.pools[&variable] else { return Err(self.unknown(variable, UNUSED)) };
        let fits = |value: &String| formula.declarations.admits(self.sort(variable), value);
        let (values, misfits): (Vec<_>, Vec<_>) = pool.iter().cloned().partition(fits);
        self.note_values(variable, &values, &misfits);
        Ok(match values {
            _ if is_wildcard && misfits.is_empty() => vec![WILDCARD.to_owned()],
            values if values.is_empty() => vec![ABSENT.to_owned()],
            values => values,
        })
    }

    fn note_values(&mut self, variable: VariableId, values: &[String], misfits: &[String]) {
        if self.notes.len() >= MOST_WARNINGS || values.len() + misfits.len() == 0 {
            return;
        }
        let name = abridged(&self.formula.variables[variable].name);
        let [values, misfits] = [values, misfits].map(|it| listing(it.iter().map(String::as_str)));
        let values = if values.is_empty() { "none" } else { &values };
        let note = Diagnostic::note(format!("`{name}` ranges over the model's values: {values}"));
        if self.notes.iter().any(|it| it.message == note.message) && misfits.is_empty() {
            return;
        }
        let label = match &*misfits {
            "" => "its sort is not declared, so no other value is tried".to_owned(),
            _ => format!(
                "no other value is tried, and `{}` leaves out {misfits}",
                abridged(self.sort(variable))
            ),
        };
        self.notes.push(note.at(self.formula.binder(variable), label));
    }

    fn circle(&self, variable: VariableId) -> Circle {
        let mut circle = Circle { members: Interner::from_iter([variable]), equations: Vec::new() };
        let (formula, mut seen, mut next) = (self.formula, FxHashSet::default(), 0);
        while let Some(&member) = circle.members.get_index(next) {
            let comparisons = self.usage(member).into_iter().flat_map(|it| &it.comparisons);
            let mut pairs: Vec<_> = comparisons.copied().filter(|&it| seen.insert(it)).collect();
            while let Some([left, right]) = pairs.pop() {
                let (this, that) = (formula.kind(left), formula.kind(right));
                match (this, that) {
                    (&Kind::DataVariable(it), _) => circle.add(formula, it, right),
                    (_, &Kind::DataVariable(it)) => circle.add(formula, it, left),
                    (Kind::Term(_, these), Kind::Term(_, those))
                    | (Kind::List(these), Kind::List(those)) => {
                        pairs.extend(these.iter().zip(those).map(|(&a, &b)| [a, b]));
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        circle
    }

    /// Finds the candidate values of `variable`, and of all that it is compared with.
    fn fill_pools(&mut self, variable: VariableId, model: &Vocabulary) -> Result<(), ParseError> {
        let (formula, Circle { members, equations }) = (self.formula, self.circle(variable));
        let index = |it: VariableId| members.get_index_of(&it).expect("it is a member");
        let (mut groups, mut terms) = (UnionFind::new(members.len()), Vec::new());
        for (member, other) in equations {
            match *formula.kind(other) {
                Kind::DataVariable(other) => _ = groups.union(index(member), index(other)),
                _ => terms.push((member, other, variables(formula, other))),
            }
        }
        let group = |it: VariableId| groups.find(index(it));
        let (mut pools, mut has_source) =
            (vec![Interner::<String>::default(); members.len()], false);
        for &member in &members {
            let (pool, declared) = (&mut pools[group(member)], self.declared(member)?);
            let positions = self.usage(member).into_iter().flat_map(|it| &it.positions);
            let positions: Vec<_> = positions.filter(|_| declared.is_none()).collect();
            has_source |= declared.is_some() || !positions.is_empty();
            pool.extend(positions.iter().flat_map(|it| model.values_at(it)).map(str::to_owned));
            pool.extend(declared.into_iter().flatten());
        }
        // A value passes at most once through each term, inwards or outwards. Only comparisons
        // such as `x == f(x)` could go on for ever.
        let outer = self.values.clone();
        for _ in 0..=terms.iter().filter(|it| !it.2.is_empty()).count() {
            for (member, term, inside) in &terms {
                for &(occurrence, inner) in inside {
                    let pattern = outline(formula, *term, Some(occurrence));
                    let parts = pools[group(*member)].iter().filter_map(|it| capture(&pattern, it));
                    let parts: Vec<_> =
                        parts.filter(|it| !it.is_empty()).map(str::to_owned).collect();
                    pools[group(inner)].extend(parts);
                }
                let inside: Interner<_> = inside.iter().map(|it| it.1).collect();
                let choices: Vec<_> = inside.iter().map(|&it| (it, &pools[group(it)])).collect();
                let mut instances = Vec::new();
                self.instantiate(*term, &choices, &mut instances)?;
                pools[group(*member)].extend(instances);
            }
        }
        self.values = outer;
        let sorted = |pool: Interner<String>| {
            let mut values = Vec::from_iter(pool);
            values.sort_unstable();
            values.sort_by_cached_key(|value| number(value));
            has_source.then(|| Rc::from(values))
        };
        let pools: Vec<_> = pools.into_iter().map(sorted).collect();
        self.pools.extend(members.iter().map(|&it| (it, pools[group(it)].clone())));
        Ok(())
    }

    /// Adds the value of `term` for each choice of values for its variables.
    fn instantiate(
        &mut self,
        term: NodeId,
        choices: &[(VariableId, &Interner<String>)],
        instances: &mut Vec<String>,
    ) -> Result<(), ParseError> {
        let Some((&(variable, values), rest)) = choices.split_first() else {
            return self.value(term).map(|value| instances.push(value));
        };
        values.iter().try_for_each(|value| {
            self.bind(variable, value);
            self.spend(term, 1)?;
            deeper(|| self.instantiate(term, rest, instances))
        })
    }
}

impl Circle {
    fn add(&mut self, formula: &Formula, member: VariableId, other: NodeId) {
        self.members.insert(member);
        self.members.extend(variables(formula, other).into_iter().map(|it| it.1));
        self.equations.push((member, other));
    }
}

/// Each occurrence of a variable in `term`.
fn variables(formula: &Formula, term: NodeId) -> Vec<(NodeId, VariableId)> {
    let occurrence = |node| match *formula.kind(node) {
        Kind::DataVariable(variable) => Some((node, variable)),
        _ => None,
    };
    formula.below(term).filter_map(occurrence).collect()
}

/// Whether a value that equals nothing else cannot matter to a quantifier, as in
/// `exists e: D. val(e == d) && f`.
fn is_guarded(formula: &Formula, quantifier: NodeId) -> bool {
    fn forced(formula: &Formula, node: NodeId, fresh: VariableId) -> Option<bool> {
        let of = |node| deeper(|| forced(formula, node, fresh));
        let junction = |choice: Choice, values: &[Option<bool>]| {
            let is_decided = values.contains(&Some(!choice.unit()));
            (is_decided || !values.contains(&None)).then_some(choice.unit() != is_decided)
        };
        match *formula.kind(node) {
            Kind::Equal(left, right) => {
                let has = |side| variables(formula, side).iter().any(|it| it.1 == fresh);
                let is = |side| *formula.kind(side) == Kind::DataVariable(fresh);
                ((is(left) && !has(right)) || (is(right) && !has(left))).then_some(false)
            }
            Kind::Val(f) | Kind::Quantifier(_, _, f) => of(f),
            Kind::Not(f) => of(f).map(|value| !value),
            Kind::Implies(f, g) => junction(Choice::Some, &[of(f).map(|value| !value), of(g)]),
            Kind::Junction(choice, ref all) => {
                junction(choice, &all.iter().map(|&f| of(f)).collect::<Vec<_>>())
            }
            Kind::Modality(choice, _, f) => of(f).filter(|&value| value == choice.unit()),
            _ => None,
        }
    }
    matches!(*formula.kind(quantifier), Kind::Quantifier(choice, variable, body)
        if forced(formula, body, variable) == Some(choice.unit()))
}
