//! A winning strategy, cut down to what a person can read: a tree of steps through the model, with
//! remarks on the parts of the property that are at stake.
//!
//! It is a path or a lasso wherever the loser has no real choice. Claims that take the same
//! transition share a step. The tree grows breadth-first to a fixed size, so beyond its
//! [routes](super::route) it costs nothing that depends on the model.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::fairness::Duty;
use super::route::{End, Purpose, Reach, Route, Router};
use crate::automaton::{Operator, StateId};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Position};
use crate::model::{State, Transition};

/// A route of more transitions than this is cut in the middle.
const LONGEST_ROUTE: usize = 30;
/// How many transitions are shown at each end of a route that is cut.
const ROUTE_END: usize = 8;
/// How many steps in the middle of a cut route are shown because a fixpoint starts there.
const MOST_MILESTONES: usize = 4;
/// How many steps may be added to those of the first route.
const MOST_FURTHER_STEPS: usize = 12;

/// The steps of the tree. The first is its root.
pub struct Explanation {
    pub steps: Vec<Step>,
}

pub struct Step {
    pub state: State,
    /// The transition that leads here.
    pub transition: Option<Transition>,
    /// The number of transitions from the root, including any that are left out.
    pub depth: usize,
    pub parent: usize,
    pub remarks: Vec<Remark>,
    /// Remarks that go without saying, unless the path ends here.
    pub asides: Vec<Remark>,
    /// The next step on the route that this one lies on.
    pub next: Option<usize>,
    pub branches: Vec<usize>,
    /// Whether the proof goes on in more ways than are shown.
    pub incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    /// The subformula of this automaton state is decided here.
    Claim(StateId),
    /// The steps so far match the path of this box or diamond, whose operand is a constant.
    Matched(StateId),
    /// No transition matches this modality.
    Blocked(StateId),
    /// No fair path starts here, so no operator of CTL counts this state.
    Unfair,
    /// The play repeats from the step `to`, and `top` has the highest priority on the way.
    Loop { to: usize, top: StateId },
    /// The proof goes on as at this other step.
    Again(usize),
}

/// A claim that is still to be explained at a step.
#[derive(Clone, Copy)]
struct Task {
    step: usize,
    q: StateId,
    /// The automaton state that the play came from.
    from: Option<StateId>,
    /// Whether this is one of the loser's options in the same model state.
    side: bool,
}

struct Explainer<'a> {
    acceptance: &'a Acceptance<'a>,
    router: Router<'a>,
    steps: Vec<Step>,
    most_steps: usize,
    tasks: VecDeque<Task>,
    /// The step at which each position is explained.
    seen: FxHashMap<Position, usize>,
}

impl Acceptance<'_> {
    /// Why the winner of a position wins it.
    pub fn explain(&self, start: Position, budget: &Budget) -> Result<Explanation, LimitError> {
        let mut explainer = Explainer {
            acceptance: self,
            router: Router::new(self, self.winner(start), Purpose::Explanation, budget),
            steps: vec![Step::new(start.s, None, 0, 0)],
            most_steps: 1 + MOST_FURTHER_STEPS,
            tasks: VecDeque::from([Task { step: 0, q: start.q, from: None, side: false }]),
            seen: FxHashMap::default(),
        };
        while let Some(task) = explainer.tasks.pop_front() {
            budget.tick()?;
            explainer.explain(task)?;
        }
        Ok(Explanation { steps: explainer.steps })
    }
}

impl Step {
    fn new(state: State, transition: Option<Transition>, parent: usize, depth: usize) -> Self {
        let (remarks, asides, branches) = Default::default();
        let (next, incomplete) = (None, false);
        Self { state, transition, depth, parent, remarks, asides, next, branches, incomplete }
    }

    pub fn children(&self) -> impl Iterator<Item = usize> {
        self.branches.iter().copied().chain(self.next)
    }
}

impl Explainer<'_> {
    fn explain(&mut self, task: Task) -> Result<(), LimitError> {
        let (acceptance, Task { step, q, .. }) = (self.acceptance, task);
        let at = Position { q, s: self.steps[step].state };
        if !self.arrive(task) {
            return Ok(());
        }
        if self.router.steers(q) {
            if self.steps.len() < self.most_steps && self.router.has_effort_left() {
                let route = self.router.route(at)?;
                self.lay(step, &route)?;
            } else {
                self.steps[step].incomplete = true;
            }
            return Ok(());
        }
        let chosen = acceptance.strategy(at);
        let options = chosen.is_none().then(|| acceptance.product.moves(at)).into_iter().flatten();
        let mut moves = chosen.into_iter().chain(options).peekable();
        if moves.peek().is_none() && acceptance.product.is_modal(q) {
            self.steps[step].asides.push(Remark::Blocked(q));
        }
        // With a fair path taken for granted, the other operand is all that is left to show.
        let successors = acceptance.product.condition(q).successors();
        let side = chosen.is_none() && successors.iter().all(|&q| !self.is_fair_path(q));
        for found in moves {
            let task = Task { step, q: found.to.q, from: Some(q), side: false };
            let Some(index) = found.transition else {
                self.tasks.push_back(Task { side, ..task });
                continue;
            };
            let transition = acceptance.product.model.transitions(at.s)[index];
            let known = self.child(step, transition);
            if known.is_none() && self.steps.len() >= self.most_steps {
                self.steps[step].incomplete = true;
                break;
            }
            let step = known.unwrap_or_else(|| self.add_step(step, transition, 1, false));
            self.tasks.push_back(Task { step, ..task });
        }
        Ok(())
    }

    fn is_fair_path(&self, q: StateId) -> bool {
        self.router.duties[q] == Duty::FairPath
    }

    /// Makes the remarks on a claim, and tells whether there is more to say about it.
    fn arrive(&mut self, task: Task) -> bool {
        let (acceptance, Task { step, q, from, side }) = (self.acceptance, task);
        let at = Position { q, s: self.steps[step].state };
        let picks = |q| acceptance.product.owner(Position { q, ..at }) == acceptance.winner(at);
        if self.is_fair_path(q) {
            self.steps[step].remarks.extend(from.is_some_and(picks).then_some(Remark::Unfair));
            return false;
        }
        let reach = self.router.reach[q];
        let brief = reach == Reach::Propositions || (side && reach == Reach::Actions);
        let origin = acceptance.product.automaton.states[q].origin.as_ref();
        let operator = origin.filter(|origin| origin.whole).map(|origin| origin.operator);
        let is_new = from.is_none_or(|from| !acceptance.layout.together(from, q));
        let worth_saying = match operator {
            None | Some(Operator::Constant) => false,
            Some(Operator::And | Operator::Or | Operator::Implies | Operator::Iff) => brief,
            Some(_) => is_new,
        };
        if worth_saying {
            let aside = brief && side && self.goes_without_saying(task);
            let step = &mut self.steps[step];
            if aside { &mut step.asides } else { &mut step.remarks }.push(Remark::Claim(q));
        }
        if let Some(from) = from.filter(|&from| operator == Some(Operator::Constant) && picks(from))
        {
            self.steps[step].remarks.push(Remark::Matched(from));
        }
        if self.router.duties[q] == Duty::Constraint {
            return false;
        }
        // The operand that decides a junction is worth naming too.
        if brief && (worth_saying || reach == Reach::Actions) && (side || !picks(q)) {
            return false;
        }
        let Some(&earlier) = self.seen.get(&at) else {
            self.seen.insert(at, step);
            return true;
        };
        if earlier != step && !brief {
            self.steps[step].remarks.push(Remark::Again(earlier));
        }
        false
    }

    /// Whether a side condition is an operand of the CTL operator under way, or was just mentioned.
    fn goes_without_saying(&self, Task { step, q, from, .. }: Task) -> bool {
        let states = &self.acceptance.product.automaton.states;
        let holder = from.filter(|&from| self.acceptance.layout.component_of(from).is_cyclic());
        let origins =
            holder.and_then(|from| states[from].origin.as_ref().zip(states[q].origin.as_ref()));
        let is_operand = origins.is_some_and(|(holder, side)| {
            !matches!(
                holder.operator,
                Operator::And | Operator::Or | Operator::Implies | Operator::Equation
            ) && std::sync::Arc::ptr_eq(&holder.place.source, &side.place.source)
        });
        let before = &self.steps[self.steps[step].parent];
        let mut said = before.remarks.iter().chain(&before.asides);
        is_operand || (holder.is_some() && step > 0 && said.any(|&r| r == Remark::Claim(q)))
    }

    /// Adds the steps of a route whose first position has just been arrived at.
    fn lay(&mut self, mut step: usize, route: &Route) -> Result<(), LimitError> {
        let product = &self.acceptance.product;
        let (positions, is_first) = (&route.positions, self.steps.len() == 1);
        let mut shown = self.shown_depths(route).into_iter().filter(|&depth| depth > 0).peekable();
        let (mut depth, mut shown_depth) = (0, 0);
        for (index, pair) in positions.windows(2).enumerate() {
            let (at, to) = (pair[0], pair[1]);
            if product.is_modal(at.q) {
                depth += 1;
            } else if depth == shown_depth && product.owner(at) != self.acceptance.winner(at) {
                for &q in product.condition(at.q).successors().iter().filter(|&&q| q != to.q) {
                    let task = Task { step, q, from: Some(at.q), side: true };
                    // A premise is mentioned before what follows from it.
                    if self.router.reach[q] == Reach::Successors {
                        self.tasks.push_back(task);
                    } else {
                        self.explain(task)?;
                    }
                }
            }
            if shown.next_if_eq(&depth).is_some() {
                let taken = product.move_between(at, to).transition.expect("a modality moves");
                let transition = product.model.transitions(at.s)[taken];
                let known = self.child(step, transition).filter(|_| depth == shown_depth + 1);
                step = known
                    .unwrap_or_else(|| self.add_step(step, transition, depth - shown_depth, true));
                shown_depth = depth;
            }
            if depth > shown_depth {
                continue;
            }
            let task = Task { step, q: to.q, from: Some(at.q), side: false };
            match route.end {
                End::Loop(entry) if index + 2 == positions.len() => {
                    let priority = |q: &StateId| product.automaton.states[*q].priority;
                    let top = positions[entry..]
                        .iter()
                        .map(|at| at.q)
                        .max_by_key(priority)
                        .unwrap_or(to.q);
                    self.steps[step].remarks.push(Remark::Loop { to: self.seen[&to], top });
                }
                _ if index + 2 == positions.len() => self.tasks.push_front(task),
                _ if !self.arrive(task) => break,
                _ => {}
            }
        }
        if is_first {
            self.most_steps += self.steps.len() - 1;
        }
        Ok(())
    }

    /// Which steps of a route are shown, by their distance from its start.
    fn shown_depths(&self, route: &Route) -> Vec<usize> {
        let Acceptance { product, layout, .. } = self.acceptance;
        let (mut length, mut milestones, mut entry) = (0, Vec::new(), None);
        for (index, pair) in route.positions.windows(2).enumerate() {
            if route.end == End::Loop(index) {
                entry = Some(length);
            }
            length += usize::from(product.is_modal(pair[0].q));
            if !layout.together(pair[0].q, pair[1].q) && layout.component_of(pair[1].q).is_cyclic()
            {
                milestones.push(length);
            }
        }
        if length <= LONGEST_ROUTE {
            return (0..=length).collect();
        }
        milestones.truncate(MOST_MILESTONES);
        milestones.extend((0..=ROUTE_END).chain(length - ROUTE_END..=length).chain(entry));
        milestones.sort_unstable();
        milestones.dedup();
        milestones
    }

    /// The step that follows `parent` directly by this transition, if there is one already.
    fn child(&self, parent: usize, transition: Transition) -> Option<usize> {
        let wanted = (Some(transition), self.steps[parent].depth + 1);
        let mut children = self.steps[parent].children();
        children.find(|&child| (self.steps[child].transition, self.steps[child].depth) == wanted)
    }

    fn add_step(
        &mut self,
        parent: usize,
        by: Transition,
        distance: usize,
        on_route: bool,
    ) -> usize {
        let index = self.steps.len();
        self.steps.push(Step::new(by.to, Some(by), parent, self.steps[parent].depth + distance));
        match &mut self.steps[parent] {
            Step { next: next @ None, .. } if on_route => *next = Some(index),
            Step { branches, .. } => branches.push(index),
        }
        index
    }
}
