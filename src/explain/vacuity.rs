//! Parts of a property that play no part in its answer.
//!
//! The quick test looks at *guards*: the left side of an implication, and the path of a box. One
//! search of 𝒢′, which ends as soon as every guard has been passed, finds those that are asked and
//! never passed. Only then is the game solved once more, to see that the answer rests on them.
//!
//! The full analysis solves the game once for each subformula, with that subformula replaced by the
//! constant that works against the answer (Beer, Ben-David, Eisner and Rodeh).

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::premises::{Premise, premises};
use crate::automaton::{Automaton, Operator, Origin, Query, Setting, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Position, SolvedQuery, StateSets};
use crate::diagnostic::{Place, Span};
use crate::formula::{FormulaError, Kind, ParseError, Property};
use crate::model::Model;

/// A guard that never occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Vacuity {
    /// The left side of this implication.
    Premise(Place),
    /// The path of this box.
    Path(Place),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Unasked,
    Asked,
    Passed,
}

/// An implication or a box of the text. Under a quantifier it has several instances.
pub struct Demand<'a> {
    pub origin: &'a Origin,
    instances: Vec<StateId>,
    pub standing: Standing,
}

/// The origin of a state, if it lies in the property and not in a fairness constraint.
fn origin(query: &Query, q: StateId) -> Option<&Origin> {
    let origin = query.automaton.states[q].origin.as_ref();
    origin.filter(|origin| Arc::ptr_eq(&origin.place.source, &query.place.source))
}

fn covers(outer: Span, inner: Span) -> bool {
    outer.to(inner) == outer
}

/// The searches that the quick test makes in a solved game, on arrays or on diagrams.
pub trait Probe {
    fn query(&self) -> &Query;
    /// Whether another automaton accepts in every initial state.
    fn accepts(&self, automaton: &Automaton) -> Result<bool, LimitError>;
    /// Follows the moves of both players, but not to a conclusion whose premise fails.
    fn pass(
        &self,
        guards: &mut [Demand],
        guard_of: &IndexVec<StateId, Option<usize>>,
    ) -> Result<(), LimitError>;
    /// The premises that no path triggers. There are none if no initial state counts.
    fn untriggered(&self, premises: Vec<Premise>) -> Result<Vec<Premise>, LimitError>;
}

struct OnArrays<'a> {
    solved: &'a SolvedQuery<'a>,
    budget: &'a Budget,
}

/// The query's automaton, with a constant for these states.
fn with_constant(query: &Query, states: &[StateId], value: bool) -> Automaton {
    let mut changed = query.automaton.clone();
    states.iter().for_each(|&q| changed.states[q].condition = TransitionCondition::constant(value));
    changed
}

fn accepts(automaton: &Automaton, model: &Model, budget: &Budget) -> Result<bool, LimitError> {
    let acceptance = Acceptance::solve(automaton, model, budget)?;
    Ok(model.initial().iter().all(|&s| acceptance.accepts(s)))
}

impl SolvedQuery<'_> {
    /// The guards that never occur, if the property holds only for that reason.
    pub fn vacuities(&self, budget: &Budget) -> Result<Vec<Vacuity>, LimitError> {
        if self.holds() { vacuities(&OnArrays { solved: self, budget }) } else { Ok(Vec::new()) }
    }
}

/// The guards that never occur, if a property that holds does so only for that reason.
pub fn vacuities(probe: &impl Probe) -> Result<Vec<Vacuity>, LimitError> {
    let query = probe.query();
    let (mut guards, guard_of) = guards(query);
    if !guards.is_empty() {
        probe.pass(&mut guards, &guard_of)?;
    }
    guards.retain(|guard| guard.standing == Standing::Asked);
    let idle: Vec<StateId> = guards.iter().flat_map(|guard| &guard.instances).copied().collect();
    if !idle.is_empty() && probe.accepts(&with_constant(query, &idle, false))? {
        guards.clear();
    }
    let vacuity = |guard: &Demand| match guard.origin.operator {
        Operator::Implies => Vacuity::Premise(guard.origin.place.clone()),
        _ => Vacuity::Path(guard.origin.place.clone()),
    };
    let mut premises = probe.untriggered(premises(query))?;
    premises.dedup_by(|inner, outer| covers(outer.place.span, inner.place.span));
    let premises = premises.into_iter().map(|premise| Vacuity::Premise(premise.place));
    Ok(premises.chain(guards.iter().map(vacuity)).collect())
}

/// The guards in the order of the text, and the guard that each automaton state is a part of.
fn guards(query: &Query) -> (Vec<Demand<'_>>, IndexVec<StateId, Option<usize>>) {
    let states = &query.automaton.states;
    let mut parts: BTreeMap<Span, Vec<(StateId, &Origin)>> = BTreeMap::new();
    for (q, origin) in states.indices().filter_map(|q| Some((q, origin(query, q)?))) {
        if !origin.negated && matches!(origin.operator, Operator::Implies | Operator::Box) {
            parts.entry(origin.place.span).or_default().push((q, origin));
        }
    }
    let (mut guards, mut guard_of) = (Vec::new(), index_vec![None; states.len()]);
    for (span, parts) in parts {
        // `[r]false` and `p -> false` are there to say "never", and `[a]X` only recurses.
        let is_demand = |&q: &StateId| {
            origin(query, q).is_some_and(|goal| {
                !matches!(goal.operator, Operator::Constant | Operator::Equation)
                    && !covers(goal.place.span, span)
            })
        };
        let demands = parts.iter().any(|&(q, origin)| {
            let premises = usize::from(origin.operator == Operator::Implies);
            states[q].condition.successors().iter().skip(premises).any(is_demand)
        });
        if demands {
            parts.iter().for_each(|&(q, _)| guard_of[q] = Some(guards.len()));
            let instances = parts.iter().filter(|part| part.1.whole).map(|part| part.0).collect();
            guards.push(Demand { origin: parts[0].1, instances, standing: Standing::Unasked });
        }
    }
    (guards, guard_of)
}

impl Probe for OnArrays<'_> {
    fn query(&self) -> &Query {
        self.solved.query
    }

    fn accepts(&self, automaton: &Automaton) -> Result<bool, LimitError> {
        accepts(automaton, self.solved.model(), self.budget)
    }

    fn untriggered(&self, premises: Vec<Premise>) -> Result<Vec<Premise>, LimitError> {
        self.solved.untriggered(premises, self.budget)
    }

    fn pass(
        &self,
        guards: &mut [Demand],
        guard_of: &IndexVec<StateId, Option<usize>>,
    ) -> Result<(), LimitError> {
        let Self { solved, budget } = self;
        let (acceptance, product) = (&solved.acceptance, &solved.acceptance.product);
        let mut open = guards.len();
        let matters = acceptance.layout.leading_to(product.automaton, |q| guard_of[q].is_some());
        let mut seen = StateSets::empty(guard_of.len(), product.model.state_count());
        let starts = solved.initial_with(Some(true)).map(|s| Position { q: solved.query.body, s });
        let mut queue: VecDeque<Position> = starts.collect();
        while open > 0
            && let Some(at) = queue.pop_front()
        {
            budget.tick()?;
            let mut guard = guard_of[at.q].map(|guard| &mut guards[guard]);
            if let Some(guard) = &mut guard {
                if guard.standing == Standing::Unasked {
                    guard.standing = Standing::Asked;
                }
                let premise_fails =
                    || acceptance.wins(product.condition(at.q).successors()[0], at.s);
                if guard.origin.operator == Operator::Implies && premise_fails() {
                    continue;
                }
            }
            for to in product.moves(at).map(|step| step.to).filter(|to| solved.at(to.s).is_some()) {
                if let Some(guard) = &mut guard
                    && guard.standing == Standing::Asked
                    && guard_of[to.q] != guard_of[at.q]
                {
                    guard.standing = Standing::Passed;
                    open -= 1;
                }
                if matters[to.q] && seen.put(to.q.index(), to.s) {
                    queue.push_back(to);
                }
            }
        }
        Ok(())
    }
}

/// The largest subformulas that could be anything without changing the answer, which is `holds`.
pub fn idle_subformulas(
    setting: &Setting,
    property: &Property,
    model: &Model,
    holds: bool,
    budget: &Budget,
) -> Result<Vec<Place>, ParseError> {
    idle_subformulas_by(setting, property, &|it| accepts(it, model, budget), holds, budget)
}

/// The same, with any engine to say whether an automaton accepts in every initial state.
pub fn idle_subformulas_by(
    setting: &Setting,
    property: &Property,
    accepts: &dyn Fn(&Automaton) -> Result<bool, LimitError>,
    holds: bool,
    budget: &Budget,
) -> Result<Vec<Place>, ParseError> {
    let exhausted = |limit| FormulaError::Limit(limit).at(property.place());
    if !property.has_path_formula() {
        let query = setting.query_apart(property, None, budget)?;
        return idle_states(&query, accepts, holds).map_err(exhausted);
    }
    // A word automaton has no state for a subformula, so each replacement is translated anew.
    let (formula, whole) = (property.formula(), property.place().span);
    let (mut pending, mut idle) = (vec![property.root()], Vec::new());
    while let Some(node) = pending.pop() {
        let (kind, place) = (formula.kind(node), formula.place(node));
        if place.span != whole
            && !matches!(kind, Kind::Constant(_) | Kind::Val(_) | Kind::Not(_) | Kind::Variable(_))
        {
            let query = setting.query_apart(property, Some((node, !holds)), budget)?;
            if accepts(&query.automaton).map_err(exhausted)? == holds {
                idle.push(place);
                continue;
            }
        }
        match *kind {
            Kind::Modality(_, _, operand) => pending.push(operand),
            Kind::Call(callee, _) => pending.extend(formula.kind(callee).operands()),
            Kind::Step(_) | Kind::Val(_) => {}
            _ => pending.extend(kind.operands().into_iter().rev()),
        }
    }
    Ok(idle)
}

/// The query must be translated `apart`.
fn idle_states(
    query: &Query,
    accepts: &dyn Fn(&Automaton) -> Result<bool, LimitError>,
    holds: bool,
) -> Result<Vec<Place>, LimitError> {
    // Each subformula comes before its parts.
    let mut subformulas: BTreeMap<_, Vec<StateId>> = BTreeMap::new();
    for (q, origin) in query.automaton.states.indices().filter_map(|q| Some((q, origin(query, q)?)))
    {
        if origin.whole && origin.operator != Operator::Constant && q != query.body {
            let Span { start, end } = origin.place.span;
            subformulas.entry((start, Reverse(end))).or_default().push(q);
        }
    }
    let mut idle: Vec<Place> = Vec::new();
    for ((start, Reverse(end)), states) in subformulas {
        let span = Span { start, end };
        if !idle.last().is_some_and(|outer| covers(outer.span, span))
            && accepts(&with_constant(query, &states, !holds))? == holds
        {
            idle.push(query.place.source.place(span));
        }
    }
    Ok(idle)
}
