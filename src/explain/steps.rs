//! A winning strategy, cut down to what a person can read: a tree of steps through the model, with
//! remarks on the parts of the property that are at stake.
//!
//! It is a path or a lasso wherever the loser has no real choice. Claims that take the same
//! transition share a step. The tree grows breadth-first to a fixed size, so beyond its
//! [routes](super::route) it costs nothing that depends on the model.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::fairness::Duty;
use super::lasso::Quantified;
use super::marks::Mark;
use super::route::{End, Purpose, Reach, Route, Router};
use super::tree::{Explanation, Remark, Step};
use crate::automaton::{Operator, StateId};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Position};
use crate::model::Transition;
use crate::omega::sorted;

/// A route of more transitions than this is cut in the middle.
pub(super) const LONGEST_ROUTE: usize = 30;
/// How many transitions are shown at each end of a route that is cut.
const ROUTE_END: usize = 8;
/// How many steps in the middle of a cut route are shown because a fixpoint starts there.
const MOST_MILESTONES: usize = 4;
/// How many steps may be added to those of the first route.
const MOST_FURTHER_STEPS: usize = 12;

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
    longest: usize,
    tasks: VecDeque<Task>,
    /// The step at which each position is explained.
    seen: FxHashMap<Position, usize>,
    budget: &'a Budget,
}

impl Acceptance<'_> {
    /// Why the winner of a position wins it. A route of more than `longest` transitions is cut.
    pub fn explain(
        &self,
        start: Position,
        longest: usize,
        budget: &Budget,
    ) -> Result<Explanation, LimitError> {
        let mut explainer = Explainer {
            longest,
            acceptance: self,
            router: Router::new(self, self.winner(start), Purpose::Explanation, budget),
            steps: vec![Step::new(start.s, None, 0, 0)],
            most_steps: 1 + MOST_FURTHER_STEPS,
            tasks: VecDeque::from([Task { step: 0, q: start.q, from: None, side: false }]),
            seen: FxHashMap::default(),
            budget,
        };
        while let Some(task) = explainer.tasks.pop_front() {
            budget.tick()?;
            explainer.explain(task)?;
        }
        Ok(Explanation { steps: explainer.steps })
    }
}

impl Explainer<'_> {
    fn explain(&mut self, task: Task) -> Result<(), LimitError> {
        let (acceptance, Task { step, q, .. }) = (self.acceptance, task);
        let at = Position { q, s: self.steps[step].state };
        if !self.arrive(task) {
            return Ok(());
        }
        if acceptance.is_cut(at) && self.router.reach[q] != Reach::Propositions {
            self.steps[step].incomplete = true;
            return Ok(());
        }
        self.steps[step].incomplete |= acceptance.has_more_moves(at);
        let path = self.router.path_from(at);
        if self.router.steers(q) || path.is_some() {
            if self.steps.len() >= self.most_steps || !self.router.has_effort_left() {
                self.steps[step].incomplete = true;
            } else if let Some(quantified) = path {
                self.lay_path(step, quantified)?;
            } else {
                let route = self.router.route(at)?;
                self.lay(step, &route)?;
            }
            return Ok(());
        }
        // What holds on all paths has no short reason.
        if self.router.quantifiers.contains_key(&q) {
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
        let is_instance = origin.is_some_and(|it| it.is_instance);
        let is_condition =
            origin.is_some_and(|it| it.values.is_some() && it.place.text().starts_with("val"));
        self.steps[step].remarks.extend(is_instance.then_some(Remark::Instance(q)));
        let worth_saying = match operator {
            Some(Operator::Constant) => is_condition && from.is_some_and(picks),
            None => false,
            _ if is_instance => false,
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

    /// Adds the path of a quantifier, with the parts of its formula where they decide it.
    fn lay_path(&mut self, first: usize, quantified: Quantified) -> Result<(), LimitError> {
        let Quantified { quantifier, number, .. } = quantified;
        let (lasso, effort) = quantified.lasso(&[self.steps[first].state], self.budget)?;
        self.router.effort += effort;
        let Some(lasso) = lasso else {
            self.steps[first].incomplete = true;
            return Ok(());
        };
        let (word, marks) = (lasso.folding(), quantified.marks(&lasso, self.budget)?);
        let loops = lasso.visits[word.len - 1].1.is_some();
        let mut length = word.len - usize::from(!loops);
        let depth = move |it: &Mark| {
            if it.position <= length { it.position } else { word.fold(it.position) }
        };
        let state = |it: &Mark| quantifier.formula.as_ref()?.1[it.part].leaf?.holds;
        let goes_on =
            |it: &Mark| state(it).is_some_and(|q| self.router.reach[q] == Reach::Successors);
        // A finite reason with a path of its own after it needs no loop.
        let is_open = quantified.is_cut_short(&lasso)
            || marks.iter().any(goes_on)
                && marks.iter().all(|it| it.throughout.is_none() && it.position <= length);
        let mut fair = quantified.fair_marks(&lasso);
        if is_open {
            let reach = |it: &Mark| depth(it) + usize::from(state(it).is_none());
            length = marks.iter().map(reach).max().map_or(length, |last| last.min(length));
            fair.clear();
        }
        let landmarks =
            marks.iter().map(depth).chain(fair.iter().map(|it| it.0)).chain([word.entry]);
        let (mut steps, is_first) = (vec![(0, first)], self.steps.len() == 1);
        for next in shown(length, self.longest, landmarks).into_iter().filter(|&it| it > 0) {
            let ((before, step), (s, taken)) = (steps[steps.len() - 1], lasso.visits[next - 1]);
            let transition =
                self.acceptance.product.model.transitions(s)[taken.expect("it goes on")];
            steps.push((next, self.add_step(step, transition, next - before, true)));
        }
        self.most_steps += if is_first { self.steps.len() - 1 } else { 0 };
        let step_at = |depth| steps[steps.partition_point(|it| it.0 < depth)].1;
        for mark @ &Mark { position, part, throughout } in &marks {
            let step = step_at(depth(mark));
            let Some(q) = state(mark) else {
                let round = if loops && position > length {
                    (position - word.entry) / word.period()
                } else {
                    0
                };
                self.steps[step].remarks.push(Remark::Part {
                    quantifier: number,
                    part,
                    throughout,
                    round,
                });
                continue;
            };
            let task = Task { step, q, from: None, side: false };
            match self.router.reach[q] {
                Reach::Successors => self.tasks.push_back(task),
                _ => self.explain(task)?,
            }
        }
        for (depth, pair) in fair {
            self.steps[step_at(depth)].remarks.push(Remark::Fair { quantifier: number, pair });
        }
        if !is_open {
            let again = Remark::Loop { to: step_at(word.entry), top: quantifier.state };
            self.steps[step_at(length)].remarks.push(if loops { again } else { Remark::Ends });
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
        shown(length, self.longest, milestones.into_iter().take(MOST_MILESTONES).chain(entry))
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

/// The steps of a path that are shown, by their distance from its start.
fn shown(length: usize, longest: usize, landmarks: impl Iterator<Item = usize>) -> Vec<usize> {
    if length <= longest {
        return (0..=length).collect();
    }
    let ends = (0..=ROUTE_END).chain(length - ROUTE_END..=length);
    sorted(ends.chain(landmarks.filter(|&it| it <= length)))
}
