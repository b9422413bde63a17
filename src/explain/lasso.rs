//! A short path that the word automaton of a path quantifier accepts, read off the solved game.
//!
//! The search runs on pairs of a word state and a model state, and only on those that the game says
//! have such a path. A loop goes to the nearest constraint that it still owes, and then back (Clarke,
//! Grumberg, McMillan and Zhao). The nearest starts of loops are tried within a small fixed effort.
//! If none closes, the search moves on to the farthest pair that it met, which cannot lead back.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{Event, Guard, PathQuantifier, StateId, Wording};
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, StateSets};
use crate::formula::Choice;
use crate::model::State;
use crate::word::{Buchi, Folding, StreettPair, WordStateId};

/// How many pairs are looked at in search of the very shortest lasso.
const FIRST_EFFORT: usize = 20_000;
/// How many are looked at for a loop after a path that is accepted however it goes on.
const CLOSING_EFFORT: usize = 200_000;

/// A state, with the index of the transition that leaves it. In a dead end there is none.
pub(super) type Visit = (State, Option<usize>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Lasso {
    pub visits: Vec<Visit>,
    /// The visit that follows the last. A last visit without a transition follows itself.
    pub entry: usize,
}

impl Lasso {
    pub fn folding(&self) -> Folding {
        Folding { entry: self.entry, len: self.visits.len() }
    }
}

/// A path quantifier in a solved game.
#[derive(Clone, Copy)]
pub(super) struct Quantified<'a> {
    pub acceptance: &'a Acceptance<'a>,
    pub quantifier: &'a PathQuantifier,
    /// Its index in the automaton.
    pub number: usize,
}

impl Acceptance<'_> {
    /// The path quantifiers by their states. One that a fixpoint recurs through is left out, since
    /// there not every accepted path is a part of a winning strategy.
    pub(super) fn quantifiers(&self) -> FxHashMap<StateId, Quantified<'_>> {
        let all = self.product.automaton.paths.iter().enumerate();
        all.filter(|(_, it)| !self.layout.component_of(it.state).is_cyclic())
            .map(|(number, quantifier)| {
                (quantifier.state, Quantified { acceptance: self, quantifier, number })
            })
            .collect()
    }
}

impl Quantified<'_> {
    /// Whether the player who looks for the path wins.
    pub fn holds(&self, q: StateId, s: State) -> bool {
        self.acceptance.wins(q, s) == (self.quantifier.choice == Choice::Some)
    }

    pub fn passes(&self, guard: &Guard, (s, taken): Visit) -> bool {
        let product = &self.acceptance.product;
        let label = |index: usize| product.model.transitions(s)[index].label.index();
        guard.holds.is_none_or(|q| self.holds(q, s))
            && taken.is_some_and(|index| product.labels(guard.action).contains(label(index)))
    }

    /// Whether a state formula or a step of the path formula holds, with its sign.
    pub fn leaf_holds(&self, wording: &Wording, visit: Visit) -> bool {
        wording.leaf.is_some_and(|guard| match guard.holds {
            Some(q) => self.holds(q, visit.0),
            None => self.passes(&guard, visit) != wording.origin.negated,
        })
    }

    pub fn occurs(&self, event: &Event, visit: Visit) -> bool {
        event.guards.iter().any(|guard| self.passes(guard, visit))
    }
}

type Pair = (WordStateId, State);
/// Each pair with the transition that leaves it.
type Walk = Vec<(Pair, usize)>;

pub(super) struct LassoSearch<'a> {
    of: Quantified<'a>,
    seen: StateSets,
    /// The pairs that the last search found, nearest first, each with the index of its parent and
    /// the transition from there. A start is its own parent.
    trail: Vec<(Pair, u32, u32)>,
    pub effort: usize,
    budget: &'a Budget,
}

impl<'a> LassoSearch<'a> {
    pub fn new(of: Quantified<'a>, budget: &'a Budget) -> Self {
        let seen =
            StateSets::empty(of.quantifier.run.len(), of.acceptance.product.model.state_count());
        Self { of, seen, trail: Vec::new(), effort: 0, budget }
    }

    /// A path from one of the states, which must all have one. It is `None` only if the model is a
    /// fragment that lacks it. If the path may go on in any way, and no loop is near, it just stops.
    pub fn run(&mut self, starts: &[State]) -> Result<Option<Lasso>, LimitError> {
        let starts: Vec<Pair> = starts.iter().map(|&s| (Buchi::START, s)).collect();
        match self.shortest(&starts)? {
            None => self.descend(&starts),
            found => Ok(found),
        }
    }

    fn is_dead_end(&self, (_, s): Pair) -> bool {
        self.of.quantifier.may_end && self.of.acceptance.product.model.transitions(s).is_empty()
    }

    /// The alternative of the acceptance condition by which a loop may start here.
    fn alternative(&self, (q, s): Pair) -> Option<usize> {
        let state = &self.of.quantifier.run[q];
        match self.of.quantifier.acceptance {
            None => state.is_accepting.then_some(0),
            Some(_) => state.staying.iter().position(|it| self.of.holds(it.has_path, s)),
        }
    }

    fn pairs(&self, alternative: usize) -> &'a [StreettPair<Event>] {
        self.of.quantifier.acceptance.as_ref().map_or(&[], |all| &all[alternative])
    }

    fn shortest(&mut self, starts: &[Pair]) -> Result<Option<Lasso>, LimitError> {
        self.search(starts, None, |_, _, _, _| false, FIRST_EFFORT)?;
        let (near, limit) = (self.trail.clone(), self.effort + FIRST_EFFORT);
        let mut best: Option<Lasso> = None;
        for (index, &(anchor, ..)) in near.iter().enumerate() {
            if !self.is_dead_end(anchor) && self.alternative(anchor).is_none() {
                continue;
            }
            let stem = walk_to(&near, index);
            self.effort += stem.len();
            let least = best.as_ref().map_or(usize::MAX, |it| it.visits.len());
            if self.effort >= limit || stem.len() > least {
                break;
            }
            let found = match self.is_dead_end(anchor) {
                true => Some(stopping(&stem, anchor)),
                false => self.cycle(anchor, limit)?.map(|cycle| joined(&stem, &cycle)),
            };
            best = found.filter(|it| it.visits.len() < least).or(best);
        }
        Ok(best)
    }

    fn descend(&mut self, starts: &[Pair]) -> Result<Option<Lasso>, LimitError> {
        let (mut from, mut tried) = (starts.to_vec(), FxHashSet::default());
        let (mut prefix, mut limit) = (None, usize::MAX);
        loop {
            let is_anchor = |this: &Self, it: Pair| {
                (this.is_dead_end(it) || this.alternative(it).is_some()) && !tried.contains(&it)
            };
            let Some((way, anchor)) = self.way(&from, is_anchor, limit)? else { return Ok(prefix) };
            let is_settled = self.of.quantifier.run[anchor.0].is_final
                && self.of.quantifier.acceptance.is_none();
            if is_settled && tried.is_empty() {
                (prefix, limit) = (Some(stopping(&way, anchor)), self.effort + CLOSING_EFFORT);
            }
            if self.is_dead_end(anchor) {
                let stem = self.way(starts, |_, it| it == anchor, usize::MAX)?;
                return Ok(stem.map(|(stem, _)| stopping(&stem, anchor)));
            }
            if let Some(mut cycle) = self.cycle(anchor, limit)? {
                let on_cycle: FxHashSet<Pair> = cycle.iter().map(|it| it.0).collect();
                let stem = self.way(starts, |_, it| on_cycle.contains(&it), usize::MAX)?;
                return Ok(stem.map(|(stem, entry)| {
                    let turn = cycle.iter().position(|it| it.0 == entry).unwrap_or_default();
                    cycle.rotate_left(turn);
                    joined(&stem, &cycle)
                }));
            }
            tried.insert(anchor);
            from = Vec::from_iter(self.trail.last().map(|farthest| farthest.0));
        }
    }

    /// A shortest walk to a goal, which may be a start.
    fn way(
        &mut self,
        starts: &[Pair],
        is_goal: impl Fn(&Self, Pair) -> bool,
        limit: usize,
    ) -> Result<Option<(Walk, Pair)>, LimitError> {
        match starts.iter().find(|&&it| is_goal(self, it)) {
            Some(&start) => Ok(Some((Vec::new(), start))),
            None => self.search(starts, None, |this, _, _, to| is_goal(this, to), limit),
        }
    }

    /// An accepted loop through `anchor`.
    fn cycle(&mut self, anchor: Pair, limit: usize) -> Result<Option<Walk>, LimitError> {
        let (of, alternative) = (self.of, self.alternative(anchor));
        let pairs = self.pairs(alternative.unwrap_or_default());
        let accepts = |q: WordStateId| of.quantifier.run[q].is_accepting;
        let (mut cycle, mut at) = (Walk::new(), anchor);
        loop {
            let visits = || cycle.iter().map(|&((_, s), index)| (s, Some(index)));
            let is_owed = |pair: &&StreettPair<Event>| {
                (pair.stays.guards.is_empty() || visits().any(|it| !of.occurs(&pair.stays, it)))
                    && !visits().any(|it| of.occurs(&pair.recurs, it))
            };
            let owed: Vec<_> = pairs.iter().filter(is_owed).collect();
            let has_accepted = accepts(at.0) || cycle.iter().any(|it| accepts(it.0.0));
            let is_due = has_accepted && owed.is_empty();
            if is_due && at == anchor && !cycle.is_empty() {
                return Ok(Some(cycle));
            }
            let is_goal = |_: &Self, (_, s): Pair, index, to: Pair| match is_due {
                true => to == anchor,
                false => {
                    (!has_accepted && accepts(to.0))
                        || owed.iter().any(|pair| of.occurs(&pair.recurs, (s, Some(index))))
                }
            };
            let Some((leg, end)) = self.search(&[at], alternative, is_goal, limit)? else {
                return Ok(None);
            };
            cycle.extend(leg);
            at = end;
        }
    }

    /// Whether a step leaves an accepted path open; with an alternative, one that stays by it.
    fn admits(&self, alternative: Option<usize>, (q, s): Pair, index: usize, to: Pair) -> bool {
        let (of, run) = (self.of, &self.of.quantifier.run);
        let Some(alternative) = alternative else { return of.holds(run[to.0].has_path, to.1) };
        if run[q].component != run[to.0].component {
            return false;
        }
        let Some(staying) = run[to.0].staying.get(alternative) else {
            return of.holds(run[to.0].has_path, to.1);
        };
        let mut renewals =
            self.pairs(alternative).iter().zip(&run[q].staying[alternative].renewals);
        of.holds(staying.has_path, to.1)
            && renewals.all(|(pair, renewal)| {
                renewal.is_none_or(|it| of.holds(it, s) || of.occurs(&pair.stays, (s, Some(index))))
            })
    }

    /// A shortest walk whose last step is a goal, and where it ends. It gives up when the effort has
    /// reached `limit`.
    fn search(
        &mut self,
        starts: &[Pair],
        alternative: Option<usize>,
        is_goal: impl Fn(&Self, Pair, usize, Pair) -> bool,
        limit: usize,
    ) -> Result<Option<(Walk, Pair)>, LimitError> {
        self.trail.drain(..).for_each(|((q, s), ..)| self.seen.remove(q.index(), s));
        starts.iter().for_each(|&(q, s)| self.seen.insert(q.index(), s));
        self.trail.extend(starts.iter().zip(0..).map(|(&start, own)| (start, own, 0)));
        let (of, mut done) = (self.of, 0);
        while let Some(&(from @ (q, s), ..)) = self.trail.get(done).filter(|_| self.effort < limit)
        {
            self.budget.tick()?;
            self.effort += 1;
            for (index, transition) in of.acceptance.product.model.transitions(s).iter().enumerate()
            {
                for (guard, next) in &of.quantifier.run[q].edges {
                    let to = (*next, transition.to);
                    if !of.passes(guard, (s, Some(index)))
                        || !self.admits(alternative, from, index, to)
                    {
                        continue;
                    }
                    if is_goal(self, from, index, to) {
                        let mut walk = walk_to(&self.trail, done);
                        walk.push((from, index));
                        return Ok(Some((walk, to)));
                    }
                    if self.seen.put(next.index(), to.1) {
                        self.trail.push((to, done as u32, index as u32));
                    }
                }
            }
            done += 1;
        }
        Ok(None)
    }
}

fn walk_to(trail: &[(Pair, u32, u32)], mut last: usize) -> Walk {
    let mut walk = Walk::new();
    while let (_, parent, index) = trail[last]
        && parent as usize != last
    {
        last = parent as usize;
        walk.push((trail[last].0, index as usize));
    }
    walk.reverse();
    walk
}

fn visits(walk: &Walk) -> impl Iterator<Item = Visit> {
    walk.iter().map(|&((_, s), index)| (s, Some(index)))
}

fn joined(stem: &Walk, cycle: &Walk) -> Lasso {
    let mut visits = Vec::from_iter(visits(stem).chain(visits(cycle)));
    let Folding { entry, len } = Folding::tight(&visits, stem.len());
    visits.truncate(len);
    Lasso { visits, entry }
}

fn stopping(stem: &Walk, (_, last): Pair) -> Lasso {
    Lasso { visits: visits(stem).chain([(last, None)]).collect(), entry: stem.len() }
}
