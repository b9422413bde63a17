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

use crate::automaton::{Operator, Origin, Query, Setting, StateId, TransitionCondition};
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unasked,
    Asked,
    Passed,
}

/// An implication or a box of the text. Under a quantifier it has several instances.
struct Guard<'a> {
    origin: &'a Origin,
    instances: Vec<StateId>,
    progress: Progress,
}

/// The origin of a state, if it lies in the property and not in a fairness constraint.
fn origin(query: &Query, q: StateId) -> Option<&Origin> {
    let origin = query.automaton.states[q].origin.as_ref();
    origin.filter(|origin| Arc::ptr_eq(&origin.place.source, &query.place.source))
}

fn covers(outer: Span, inner: Span) -> bool {
    outer.to(inner) == outer
}

/// Whether the property would hold in every initial state if these states were constants.
fn holds_with(
    query: &Query,
    model: &Model,
    (states, value): (&[StateId], bool),
    budget: &Budget,
) -> Result<bool, LimitError> {
    let mut changed = query.automaton.clone();
    states.iter().for_each(|&q| changed.states[q].condition = TransitionCondition::constant(value));
    let acceptance = Acceptance::solve(&changed, model, budget)?;
    Ok(model.initial().iter().all(|&s| acceptance.accepts(s)))
}

impl SolvedQuery<'_> {
    /// The guards that never occur, if the property holds only for that reason.
    pub fn vacuities(&self, budget: &Budget) -> Result<Vec<Vacuity>, LimitError> {
        if !self.holds() {
            return Ok(Vec::new());
        }
        let (mut guards, guard_of) = self.guards();
        self.pass_guards(&mut guards, &guard_of, budget)?;
        guards.retain(|guard| guard.progress == Progress::Asked);
        let idle: Vec<StateId> =
            guards.iter().flat_map(|guard| &guard.instances).copied().collect();
        if !idle.is_empty() && holds_with(self.query, self.model(), (&idle, false), budget)? {
            guards.clear();
        }
        let vacuity = |guard: &Guard| match guard.origin.operator {
            Operator::Implies => Vacuity::Premise(guard.origin.place.clone()),
            _ => Vacuity::Path(guard.origin.place.clone()),
        };
        let premises = self.idle_premises(budget)?.into_iter().map(Vacuity::Premise);
        Ok(premises.chain(guards.iter().map(vacuity)).collect())
    }

    /// The guards in the order of the text, and the guard that each automaton state is a part of.
    fn guards(&self) -> (Vec<Guard<'_>>, IndexVec<StateId, Option<usize>>) {
        let states = &self.query.automaton.states;
        let mut parts: BTreeMap<Span, Vec<(StateId, &Origin)>> = BTreeMap::new();
        for (q, origin) in states.indices().filter_map(|q| Some((q, origin(self.query, q)?))) {
            if !origin.negated && matches!(origin.operator, Operator::Implies | Operator::Box) {
                parts.entry(origin.place.span).or_default().push((q, origin));
            }
        }
        let (mut guards, mut guard_of) = (Vec::new(), index_vec![None; states.len()]);
        for (span, parts) in parts {
            // `[r]false` and `p -> false` are there to say "never", and `[a]X` only recurses.
            let is_demand = |&q: &StateId| {
                origin(self.query, q).is_some_and(|goal| {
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
                let instances =
                    parts.iter().filter(|part| part.1.whole).map(|part| part.0).collect();
                guards.push(Guard { origin: parts[0].1, instances, progress: Progress::Unasked });
            }
        }
        (guards, guard_of)
    }

    /// Follows the moves of both players, but not to a conclusion whose premise fails.
    fn pass_guards(
        &self,
        guards: &mut [Guard],
        guard_of: &IndexVec<StateId, Option<usize>>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (acceptance, product) = (&self.acceptance, &self.acceptance.product);
        let mut open = guards.len();
        if open == 0 {
            return Ok(());
        }
        let matters = acceptance.layout.leading_to(product.automaton, |q| guard_of[q].is_some());
        let mut seen = StateSets::empty(guard_of.len(), product.model.state_count());
        let starts = self.initial_with(Some(true)).map(|s| Position { q: self.query.body, s });
        let mut queue: VecDeque<Position> = starts.collect();
        while open > 0
            && let Some(at) = queue.pop_front()
        {
            budget.tick()?;
            let mut guard = guard_of[at.q].map(|guard| &mut guards[guard]);
            if let Some(guard) = &mut guard {
                if guard.progress == Progress::Unasked {
                    guard.progress = Progress::Asked;
                }
                let premise_fails =
                    || acceptance.wins(product.condition(at.q).successors()[0], at.s);
                if guard.origin.operator == Operator::Implies && premise_fails() {
                    continue;
                }
            }
            for to in product.moves(at).map(|step| step.to).filter(|to| self.at(to.s).is_some()) {
                if let Some(guard) = &mut guard
                    && guard.progress == Progress::Asked
                    && guard_of[to.q] != guard_of[at.q]
                {
                    guard.progress = Progress::Passed;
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
    let exhausted = |limit| FormulaError::Limit(limit).at(property.place());
    if !property.has_path_formula() {
        let query = setting.query_apart(property, None, budget)?;
        return idle_states(&query, model, holds, budget).map_err(exhausted);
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
            if SolvedQuery::new(&query, model, budget).map_err(exhausted)?.holds() == holds {
                idle.push(place);
                continue;
            }
        }
        match *kind {
            Kind::Modality(_, _, operand) => pending.push(operand),
            Kind::Step(_) | Kind::Val(_) => {}
            _ => pending.extend(kind.operands().into_iter().rev()),
        }
    }
    Ok(idle)
}

/// The query must be translated `apart`.
fn idle_states(
    query: &Query,
    model: &Model,
    holds: bool,
    budget: &Budget,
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
            && holds_with(query, model, (&states, !holds), budget)? == holds
        {
            idle.push(query.place.source.place(span));
        }
    }
    Ok(idle)
}
