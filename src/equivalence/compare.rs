//! Whether each initial state of two models has an equivalent in the other, and if not, why.

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::distinguish::Distinguisher;
use super::kind::Equivalence;
use super::logic::{Claim, Logic};
use super::reduce::Reduced;
use super::traces::{self, Trace};
use crate::budget::{Budget, LimitError};
use crate::formula::ActionFormula;
use crate::model::{Model, State};

/// How many steps the search for a formula may take, once the answer is known.
const FORMULA_EFFORT: u64 = 100_000_000;

pub struct Difference {
    /// Holds in every initial state of one model, and fails in some of the other.
    pub formula: Result<String, LimitError>,
    /// The model where it holds: the first, unless each initial state of the second has an equivalent.
    pub holds_in: usize,
}

/// `None` if they are equivalent. The labels that `silent` matches are one action.
pub fn compare(
    models: [&Model; 2],
    kind: Equivalence,
    silent: &[ActionFormula],
    budget: &Budget,
) -> Result<Option<Difference>, LimitError> {
    let hides = kind.hides_silent_steps();
    let (alphabet, graph) = Alphabet::join(&models, silent, hides, budget)?;
    let reduced = Reduced::new(graph, kind, budget)?;
    let initial = [(models[0], 0), (models[1], models[0].state_count())].map(|(model, offset)| {
        let mut states =
            Vec::from_iter(model.initial().iter().map(|it| reduced.images[it.index() + offset]));
        states.sort_unstable();
        states.dedup();
        states
    });
    for holds_in in 0..2 {
        let (own, others) = (&initial[holds_in], &initial[1 - holds_in]);
        let mut unmatched = strangers(&reduced, others, own, reduced.history.time);
        let text = |logic: &mut Logic, claim: Claim| {
            let claim = logic.not(claim);
            logic.text(claim)
        };
        let formula = if kind.is_bisimulation() {
            if unmatched.is_empty() {
                continue;
            }
            let state = first_stranger(&reduced, &mut unmatched, own);
            budget.within(FORMULA_EFFORT, |budget| {
                let logic = Logic::new(&alphabet, &reduced.quotient, budget);
                let mut distinguisher = Distinguisher::new(&reduced, logic, hides, budget);
                let claim = distinguisher.separate(state, own.clone())?;
                text(&mut distinguisher.logic, claim)
            })
        } else {
            let Some((state, traces)) = trace_stranger(&reduced, &unmatched, own, budget)? else {
                continue;
            };
            budget.within(FORMULA_EFFORT, |budget| {
                let (graph, mut logic) =
                    (&reduced.quotient, Logic::new(&alphabet, &reduced.quotient, budget));
                let mut parts = vec![logic.literals(
                    graph.colour(state),
                    own.iter().map(|&it| graph.colour(it)).collect(),
                )];
                parts.extend(traces.iter().map(|trace| trace.claim(&mut logic, hides)));
                let claim = logic.and(parts);
                text(&mut logic, claim)
            })
        };
        let formula = formula.and_then(|text| text.ok_or(LimitError::Size));
        return Ok(Some(Difference { formula, holds_in }));
    }
    Ok(None)
}

/// Those of `states` that at this time share a block with none of `others`.
fn strangers(reduced: &Reduced, states: &[State], others: &[State], time: u32) -> Vec<State> {
    let block = |state: &State| reduced.history.at(reduced.blocks[state.index()], time);
    let taken: FxHashSet<_> = others.iter().map(block).collect();
    states.iter().copied().filter(|state| !taken.contains(&block(state))).collect()
}

/// The one of `states` that was first to be parted from all `others`.
fn first_stranger(reduced: &Reduced, states: &mut Vec<State>, others: &[State]) -> State {
    let mut times = 0..reduced.history.time;
    while !times.is_empty() {
        let middle = times.start.midpoint(times.end);
        match strangers(reduced, states, others, middle) {
            none if none.is_empty() => times.start = middle + 1,
            some => (*states, times.end) = (some, middle),
        }
    }
    states[0]
}

/// One of `states` whose traces are those of none of `others`, with a difference from each of its
/// colour. The longest of these is as short as can be.
fn trace_stranger(
    reduced: &Reduced,
    states: &[State],
    others: &[State],
    budget: &Budget,
) -> Result<Option<(State, Vec<Trace>)>, LimitError> {
    let (graph, mut best) = (&reduced.quotient, None::<(State, Vec<Trace>)>);
    let longest = |traces: &[Trace]| traces.iter().map(Trace::len).max();
    for &state in states {
        let alike = others.iter().filter(|&&other| graph.colour(other) == graph.colour(state));
        let differences =
            alike.map(|&other| traces::difference(graph, [state, other], budget).transpose());
        if let Some(traces) = differences.collect::<Option<Result<Vec<_>, _>>>().transpose()?
            && best.as_ref().is_none_or(|best| longest(&traces) < longest(&best.1))
        {
            best = Some((state, traces));
        }
    }
    Ok(best)
}
