//! The part of a model that proves an answer.
//!
//! It holds every transition that the loser could take in the whole model, and one answer of the
//! winner to each. So the answer is the same on the evidence, on the model, and on anything in
//! between. The winner keeps to short routes, and to the strategy wherever the loser leaves them.
//! A state that must have a fair path gets one of its own only if the rest gives it none.
//! Gathering it takes time linear in the positions that such plays reach.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::fairness::Duty;
use super::route::{End, Purpose, Reach, Route, Router};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Move, Position, StateSets, ticker};
use crate::model::{Model, State, Sweep};
use crate::omega::sorted;

pub struct Evidence<'a> {
    model: &'a Model,
    initial: Vec<State>,
    states: FixedBitSet,
    transitions: FixedBitSet,
}

impl<'a> Evidence<'a> {
    /// Empty evidence about these initial states.
    pub fn new(model: &'a Model, initial: Vec<State>) -> Self {
        let mut states = FixedBitSet::with_capacity(model.state_count());
        states.extend(initial.iter().map(|s| s.index()));
        let transitions = FixedBitSet::with_capacity(model.transition_count());
        Self { model, initial, states, transitions }
    }

    /// Adds what proves the verdict of `acceptance` in each initial state, which must be the same.
    pub fn prove(&mut self, acceptance: &Acceptance, budget: &Budget) -> Result<(), LimitError> {
        let product = &acceptance.product;
        let mut wanted: Vec<Position> = self.initial.iter().map(|&s| product.start(s)).collect();
        let Some(winner) = wanted.first().map(|&at| acceptance.winner(at)) else { return Ok(()) };
        let mut router = Router::new(acceptance, winner, Purpose::Evidence, budget);
        let mut by_strategy = Vec::new();
        let mut routed = StateSets::empty(product.automaton.states.len(), self.model.state_count());
        let (mut fair, mut need_fair_path) = (FairStates::default(), Vec::new());
        while router.has_effort_left() {
            let start = match wanted.pop() {
                Some(at)
                    if router.duties[at.q] == Duty::FairPath
                        && (router.steers(at.q) || router.path_from(at).is_some()) =>
                {
                    need_fair_path.push(at);
                    continue;
                }
                Some(at) => at,
                None => match need_fair_path.pop() {
                    Some(at) if fair.is_reached_from(at.s, self) => continue,
                    Some(at) => at,
                    None => break,
                },
            };
            if !routed.put(start.q.index(), start.s) {
                continue;
            }
            if let Some(quantified) = router.path_from(start)
                && let (Some(lasso), effort) = quantified.lasso(&[start.s], budget)?
            {
                router.effort += effort;
                let conditions = quantified.quantifier.conditions();
                let deep = sorted(conditions.filter(|&q| router.reach[q] != Reach::Propositions));
                for (s, taken) in lasso.visits {
                    taken.into_iter().for_each(|index| self.take_transition(s, index));
                    fair.known.extend((!quantified.quantifier.may_end).then_some(s));
                    wanted.extend(
                        deep.iter()
                            .filter(|&&q| quantified.holds(q, s))
                            .map(|&q| Position { q, s }),
                    );
                }
                continue;
            }
            let route = router.route(start)?;
            if is_fair_lasso(&route, acceptance, &router) {
                fair.known.extend(route.positions.iter().map(|at| at.s));
            }
            for (&at, &next) in route.positions.iter().zip(&route.positions[1..]) {
                self.take(at, product.move_between(at, next));
                if product.owner(at) != winner {
                    let sides = product.moves(at).map(|step| step.to).filter(|&to| to != next);
                    wanted.extend(sides.filter(|side| router.reach[side.q] != Reach::Propositions));
                }
            }
            let last = route.positions[route.positions.len() - 1];
            if route.end == End::Fork && acceptance.layout.component_of(last.q).is_cyclic() {
                by_strategy.push(last);
            } else if route.end == End::Fork {
                for step in product.moves(last) {
                    self.take(last, step);
                    wanted.push(step.to);
                }
            }
        }
        by_strategy.extend(wanted.into_iter().chain(need_fair_path));
        acceptance.follow_strategy(by_strategy, budget, |at, step| self.take(at, step))
    }

    #[inline]
    fn take(&mut self, at: Position, step: Move) {
        if let Some(index) = step.transition {
            self.transitions.insert(self.model.transition_range(at.s).start + index);
            self.states.insert(step.to.s.index());
        }
    }

    #[inline]
    fn take_transition(&mut self, s: State, index: usize) {
        self.transitions.insert(self.model.transition_range(s).start + index);
        self.states.insert(self.model.transitions(s)[index].to.index());
    }

    /// The evidence as a model, under the names and in the order of the whole model.
    pub fn into_model(self) -> Model {
        self.model.part(&self.initial, &self.states, &self.transitions)
    }
}

/// The states that are known to have a fair path within the evidence.
#[derive(Default)]
struct FairStates {
    known: FxHashSet<State>,
    /// No state is searched twice, which keeps the cost linear and at worst adds a path too many.
    searched: FxHashSet<State>,
}

impl FairStates {
    fn is_reached_from(&mut self, start: State, evidence: &Evidence) -> bool {
        let mut pending = Vec::from_iter((!self.known.is_empty()).then_some(start));
        while let Some(s) = pending.pop() {
            if self.known.contains(&s) {
                self.known.insert(start);
                return true;
            }
            if self.searched.insert(s) {
                let all = evidence.model.transition_range(s).zip(evidence.model.transitions(s));
                pending.extend(all.filter(|it| evidence.transitions[it.0]).map(|it| it.1.to));
            }
        }
        false
    }
}

/// Whether a route ends in a loop on which the winner answers for every constraint.
fn is_fair_lasso(route: &Route, acceptance: &Acceptance, router: &Router) -> bool {
    let End::Loop(entry) = route.end else { return false };
    let (product, round) = (&acceptance.product, &route.positions[entry..]);
    let constraints = |q| {
        let operands = product.condition(q).successors().iter().copied();
        operands.filter(|&next| router.duties[next] == Duty::Constraint)
    };
    let members = &acceptance.layout.component_of(round[0].q).members;
    let all: FxHashSet<_> = members.iter().flat_map(|it| constraints(it.state)).collect();
    let challenged = round.iter().filter(|&&at| product.owner(at) != acceptance.winner(at));
    !all.is_empty() && all == challenged.flat_map(|at| constraints(at.q)).collect()
}

impl Acceptance<'_> {
    /// Calls `visit` once for each move of the plays from `starts` in which the winner keeps to the
    /// strategy.
    pub fn follow_strategy(
        &self,
        starts: Vec<Position>,
        budget: &Budget,
        mut visit: impl FnMut(Position, Move),
    ) -> Result<(), LimitError> {
        let product = &self.product;
        let mut seen =
            StateSets::empty(product.automaton.states.len(), product.model.state_count());
        let mut is_new = |at: Position| seen.put(at.q.index(), at.s);
        let (mut pending, mut tick) = (Sweep::new(product.model), ticker(budget));
        starts.into_iter().filter(|&at| is_new(at)).for_each(|at| pending.push(at.s, at));
        while let Some(at) = pending.pop() {
            tick()?;
            let mut take = |step: Move| {
                visit(at, step);
                if is_new(step.to) {
                    pending.push(step.to.s, step.to);
                }
            };
            if let Some(chosen) = self.strategy(at) {
                take(chosen);
            } else {
                product.for_each_move(at, take);
            }
        }
        Ok(())
    }
}
