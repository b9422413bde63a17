//! Short plays that show why the winner of a position wins.
//!
//! A route goes on while the loser has no real choice. It takes a shortest path, counted in
//! transitions, to the first place where the claim is settled, where the loser can branch, or from
//! where the winner may go on for ever. There it closes a lasso: the shortest one if a small fixed
//! search finds it, and otherwise the strategy's own, with its stem and its loop shortened where that is cheap.
//! A route costs a few passes over the positions near it.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::fairness::Duty;
use super::lasso::Quantified;
use crate::automaton::{StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Position, StateSets, ticker};
use crate::game::Player;

/// How many positions are looked at in search of the very shortest lasso.
const LASSO_EFFORT: usize = 20_000;
/// How many positions and transitions are looked at before further routes are declined.
const TOTAL_EFFORT: usize = 200_000;
/// A search for a shortcut looks at one position for this many transitions of the model, so that it
/// costs less than reading them did.
const TRANSITIONS_PER_EFFORT: usize = 3;
/// It keeps twelve bytes for each, so on the largest models it stops sooner.
const MOST_EFFORT: usize = 2_000_000;

pub(super) struct Route {
    /// Each is one move after the one before.
    pub positions: Vec<Position>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// The last position is decided in its own state.
    Settled,
    /// The loser has a choice at the last position, or soon after.
    Fork,
    /// The last position is also the one at this index.
    Loop(usize),
}

/// How far an automaton state looks into the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Propositions,
    /// At which actions are enabled, too.
    Actions,
    Successors,
}

impl Acceptance<'_> {
    /// A state that is `granted` needs no proof, and so looks no further than a proposition.
    fn reaches(&self, granted: impl Fn(StateId) -> bool) -> IndexVec<StateId, Reach> {
        let (product, quantifiers) = (&self.product, self.quantifiers());
        let most = |q| if granted(q) { Reach::Propositions } else { Reach::Successors };
        let mut reach: IndexVec<_, _> = product.automaton.states.indices().map(most).collect();
        for component in self.layout.components.iter().filter(|component| !component.is_cyclic()) {
            let q = component.members[0].state;
            if granted(q) || quantifiers.contains_key(&q) {
                continue;
            }
            let successors = product.condition(q).successors();
            reach[q] = match product.is_modal(q).then(|| product.condition(successors[0])) {
                Some(TransitionCondition::True | TransitionCondition::False) => Reach::Actions,
                Some(_) => Reach::Successors,
                None => successors.iter().map(|&q| reach[q]).max().unwrap_or(Reach::Propositions),
            };
        }
        reach
    }
}

/// What a route does at an automaton state, for one winner.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// The winner picks a move.
    Choose,
    /// The loser picks, but all successors except this one are side conditions.
    Follow(StateId),
    Stop,
}

/// Whom routes are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// A person, who is told that a state has a fair path or meets a constraint, but not why.
    Explanation,
    Evidence,
}

pub(super) struct Router<'a> {
    acceptance: &'a Acceptance<'a>,
    winner: Player,
    pub reach: IndexVec<StateId, Reach>,
    pub duties: IndexVec<StateId, Duty>,
    /// A route stops at these, and a search of their own goes on.
    pub quantifiers: FxHashMap<StateId, Quantified<'a>>,
    ways: IndexVec<StateId, Way>,
    /// The states in whose components the winner can stay for ever.
    may_stay: IndexVec<StateId, bool>,
    /// The positions of `trail`.
    seen: StateSets,
    /// The positions that the last search found, nearest first, each with the index of its parent.
    /// A start is its own parent.
    trail: Vec<(Position, u32)>,
    pub effort: usize,
    /// The limits of the search for the shortest lasso, and of one for a shortcut on the strategy's.
    pub limits: [usize; 2],
    budget: &'a Budget,
}

impl<'a> Router<'a> {
    pub fn new(
        acceptance: &'a Acceptance<'a>,
        winner: Player,
        purpose: Purpose,
        budget: &'a Budget,
    ) -> Self {
        let (product, duties) = (&acceptance.product, acceptance.duties());
        let reach =
            acceptance.reaches(|q| purpose == Purpose::Explanation && duties[q] != Duty::Text);
        let mut ways = index_vec![Way::Stop; reach.len()];
        let mut may_stay = index_vec![false; reach.len()];
        for component in acceptance.layout.components.iter().filter(|c| c.is_steered_by(winner)) {
            for member in &component.members {
                let q = member.state;
                may_stay[q] =
                    component.is_cyclic() && component.favoured != Some(winner.opponent());
                let successors = product.condition(q).successors().iter().copied();
                let mut farthest = successors.filter(|&next| reach[next] == reach[q]);
                ways[q] = match (member.children.first(), farthest.next(), farthest.next()) {
                    _ if reach[q] == Reach::Propositions => Way::Stop,
                    _ if member.owner == winner => Way::Choose,
                    (Some(&row), ..) => Way::Follow(component.members[row].state),
                    (None, Some(only), None) if member.action.is_none() => Way::Follow(only),
                    _ => Way::Stop,
                };
            }
        }
        let quantifiers = acceptance.quantifiers();
        quantifiers.keys().for_each(|&q| ways[q] = Way::Stop);
        // A lone modality of the loser branches too, but it forms no cycle and so stays `Stop`.
        let seen = StateSets::empty(reach.len(), product.model.state_count());
        let trail = Vec::new();
        let shortcut = (product.model.transition_count() / TRANSITIONS_PER_EFFORT)
            .clamp(TOTAL_EFFORT, MOST_EFFORT);
        let limits = [LASSO_EFFORT, shortcut];
        Self {
            acceptance,
            winner,
            reach,
            duties,
            quantifiers,
            ways,
            may_stay,
            seen,
            trail,
            effort: 0,
            limits,
            budget,
        }
    }

    /// Whether the routes so far were cheap enough to look for another.
    pub fn has_effort_left(&self) -> bool {
        self.effort < TOTAL_EFFORT
    }

    /// Whether a route from this automaton state makes a move.
    pub fn steers(&self, q: StateId) -> bool {
        self.ways[q] != Way::Stop
    }

    /// The path quantifier of a position at which the winner has a path to show.
    pub fn path_from(&self, at: Position) -> Option<Quantified<'a>> {
        self.quantifiers
            .get(&at.q)
            .copied()
            .filter(|it| it.holds(at.q, at.s))
            .filter(|_| self.acceptance.winner(at) == self.winner)
    }

    /// A route from a position that the winner wins.
    pub fn route(&mut self, start: Position) -> Result<Route, LimitError> {
        let mut positions = vec![start];
        let mut at = start;
        while self.ways[at.q] != Way::Stop {
            let onward = if self.may_stay[at.q] {
                self.stay_or_leave(at)?
            } else {
                // The winner leaves a losing component, unless the way out is cut.
                let Some(positions) = self.advance(&[at])? else { break };
                Route { positions, end: End::Fork }
            };
            let before = positions.len() - 1;
            positions.pop();
            append(&mut positions, onward.positions);
            if let End::Loop(index) = onward.end {
                return Ok(Route { positions, end: End::Loop(before + index) });
            }
            at = positions[positions.len() - 1];
        }
        let stuck = self.acceptance.product.moves(at).next().is_none();
        let settled = stuck || self.reach[at.q] == Reach::Propositions;
        Ok(Route { positions, end: if settled { End::Settled } else { End::Fork } })
    }

    /// Of some positions with the same automaton state, the one whose route is first to arrive.
    pub fn nearest(&mut self, starts: &[Position]) -> Result<Position, LimitError> {
        let q = starts[0].q;
        if let Some(quantified) = self.path_from(starts[0]).filter(|_| starts.len() > 1) {
            let states = Vec::from_iter(starts.iter().map(|at| at.s));
            let (lasso, _) = quantified.lasso(&states, self.budget)?;
            return Ok(lasso.map_or(starts[0], |it| Position { q, s: it.visits[0].0 }));
        }
        let is_searched = starts.len() > 1 && self.steers(q) && !self.may_stay[q];
        let path = if is_searched { self.advance(starts)? } else { None };
        Ok(path.map_or(starts[0], |path| path[0]))
    }

    /// A shortest path to where a route ends, or may go on for ever.
    fn advance(&mut self, starts: &[Position]) -> Result<Option<Vec<Position>>, LimitError> {
        let goal = |this: &Self, to: Position| !this.steers(to.q) || this.may_stay[to.q];
        self.search(starts, |_| true, goal, usize::MAX)
    }

    /// A lasso in the component of `start`, or a path that has just left it.
    fn stay_or_leave(&mut self, start: Position) -> Result<Route, LimitError> {
        let (layout, [first_effort, effort]) = (&*self.acceptance.layout, self.limits);
        let leaves = |_: &Self, to: Position| !layout.together(start.q, to.q);
        let exit = self.search(&[start], |_| true, leaves, first_effort)?;
        let mut best = exit.map(|positions| Route { positions, end: End::Fork });
        let near = std::mem::take(&mut self.trail);
        near.iter().for_each(|(at, _)| self.seen.remove(at.q.index(), at.s));
        let limit = self.effort + first_effort;
        for (index, &(anchor, _)) in near.iter().enumerate() {
            if leaves(self, anchor) || Player::of(self.priority(anchor)) != self.winner {
                continue;
            }
            let stem = path_to(&near, index);
            self.effort += stem.len();
            let shortest = best.as_ref().map_or(usize::MAX, |best| self.length(&best.positions));
            if self.effort >= limit || self.length(&stem) >= shortest {
                break;
            }
            if let Some(cycle) = self.cycle(anchor, limit - self.effort)? {
                let lasso = self.lasso(stem, cycle);
                if self.length(&lasso.positions) < shortest {
                    best = Some(lasso);
                }
            }
        }
        if let Some(best) = best {
            return Ok(best);
        }
        let play = self.play(start)?;
        let End::Loop(entry) = play.end else {
            let exit = self.search(&[start], |_| true, leaves, effort)?;
            return Ok(exit.map_or(play, |positions| Route { positions, end: End::Fork }));
        };
        let round = play.positions.iter().enumerate().skip(entry);
        let (turn, &anchor) = round
            .min_by_key(|&(_, &at)| Reverse(self.priority(at)))
            .expect("a loop has a position");
        let inside = |to: Position| layout.together(start.q, to.q);
        let stem = if turn == 0 {
            None
        } else {
            self.search(&[start], inside, |_, to| to == anchor, effort)?
        };
        let cycle = self.cycle(anchor, effort)?;
        let stem = stem.filter(|stem| stem.len() <= turn);
        if stem.is_none() && cycle.is_none() {
            return Ok(play);
        }
        let stem = stem.unwrap_or_else(|| play.positions[..=turn].to_vec());
        Ok(self.lasso(stem, cycle.unwrap_or_else(|| play.positions[entry..].to_vec())))
    }

    /// The strategy's own play, until it repeats or has left the component.
    fn play(&mut self, start: Position) -> Result<Route, LimitError> {
        let (acceptance, mut tick) = (self.acceptance, ticker(self.budget));
        let (mut passed, mut positions, mut at) = (self.seen.blank(), vec![start], start);
        while passed.put(at.q.index(), at.s) {
            tick()?;
            self.effort += 1;
            at = match self.ways[at.q] {
                Way::Follow(q) => Position { q, ..at },
                _ => acceptance.strategy(at).expect("the winner steers").to,
            };
            positions.push(at);
            if !acceptance.layout.together(start.q, at.q) {
                return Ok(Route { positions, end: End::Fork });
            }
        }
        let entry = positions.iter().position(|&earlier| earlier == at).unwrap_or_default();
        Ok(Route { positions, end: End::Loop(entry) })
    }

    /// A shortest cycle through `anchor` on which no priority is higher.
    fn cycle(
        &mut self,
        anchor: Position,
        effort: usize,
    ) -> Result<Option<Vec<Position>>, LimitError> {
        let (acceptance, highest) = (self.acceptance, self.priority(anchor));
        let admit = |to: Position| {
            acceptance.layout.together(anchor.q, to.q)
                && acceptance.product.automaton.states[to.q].priority <= highest
        };
        self.search(&[anchor], admit, |_, to| to == anchor, effort)
    }

    /// Joins a stem to a closed cycle where it first touches it.
    fn lasso(&mut self, mut stem: Vec<Position>, mut cycle: Vec<Position>) -> Route {
        cycle.pop();
        self.forget();
        cycle.iter().for_each(|at| self.seen.insert(at.q.index(), at.s));
        let entry = stem.iter().position(|at| self.seen.contains(at.q.index(), at.s));
        cycle.iter().for_each(|at| self.seen.remove(at.q.index(), at.s));
        let entry = entry.expect("the stem ends on the cycle");
        let turn = cycle.iter().position(|&at| at == stem[entry]).unwrap_or_default();
        cycle.rotate_left(turn);
        cycle.push(stem[entry]);
        stem.truncate(entry);
        append(&mut stem, cycle);
        Route { positions: stem, end: End::Loop(entry) }
    }

    /// A path of at least one move and as few transitions as possible, through the winner's region,
    /// to a goal. It gives up after about `effort` positions.
    fn search(
        &mut self,
        starts: &[Position],
        admit: impl Fn(Position) -> bool,
        goal: impl Fn(&Self, Position) -> bool,
        effort: usize,
    ) -> Result<Option<Vec<Position>>, LimitError> {
        let acceptance = self.acceptance;
        let product = &acceptance.product;
        self.forget();
        starts.iter().for_each(|start| self.seen.insert(start.q.index(), start.s));
        self.trail.extend(starts.iter().copied().zip(0..));
        // Moves within a state cost nothing, so their cursor runs to the end of the trail before
        // the cursor of the transitions takes another step.
        let mut cursors = [0, 0];
        while cursors[1] < self.trail.len() && self.trail.len() < effort {
            let modal = cursors[0] == self.trail.len();
            let index = cursors[usize::from(modal)];
            cursors[usize::from(modal)] += 1;
            let at = self.trail[index].0;
            if product.is_modal(at.q) != modal {
                continue;
            }
            self.budget.tick()?;
            self.effort += 1 + if modal { product.model.transitions(at.s).len() } else { 0 };
            let way = self.ways[at.q];
            for to in product.moves(at).map(|step| step.to) {
                let open = way == Way::Choose || way == Way::Follow(to.q);
                if !open || acceptance.winner(to) != self.winner || !admit(to) {
                    continue;
                }
                if acceptance.is_cut(to) && self.steers(to.q) {
                    continue;
                }
                if goal(self, to) {
                    let mut path = path_to(&self.trail, index);
                    path.push(to);
                    return Ok(Some(path));
                }
                if self.seen.put(to.q.index(), to.s) {
                    self.trail.push((to, index as u32));
                }
            }
        }
        Ok(None)
    }

    fn forget(&mut self) {
        self.trail.drain(..).for_each(|(at, _)| self.seen.remove(at.q.index(), at.s));
    }

    fn priority(&self, at: Position) -> u32 {
        self.acceptance.product.automaton.states[at.q].priority
    }

    /// The number of transitions on a path.
    fn length(&self, path: &[Position]) -> usize {
        path[..path.len() - 1].iter().filter(|at| self.acceptance.product.is_modal(at.q)).count()
    }
}

fn path_to(trail: &[(Position, u32)], last: usize) -> Vec<Position> {
    let back = std::iter::successors(Some(last), |&at| {
        Some(trail[at].1 as usize).filter(|&parent| parent != at)
    });
    let mut path: Vec<Position> = back.map(|at| trail[at].0).collect();
    path.reverse();
    path
}

/// Appends in the memory of `tail`, which may hold millions of positions.
fn append(head: &mut Vec<Position>, mut tail: Vec<Position>) {
    tail.splice(..0, head.drain(..));
    *head = tail;
}
