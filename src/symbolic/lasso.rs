//! A fair path that the word automaton of a path quantifier accepts.
//!
//! Under strong fairness no single play of the game is such a path, so it is sought in the product of
//! the word automaton and the model, among the pairs that the solved game says have one. A loop goes
//! to each constraint that it owes, and then back. Where that fails it has descended in the graph of
//! the product's components, and starts again.

use super::attractor::Region;
use super::game::Universe;
use super::route::Playing;
use super::search::{RingSearch, SearchRow};
use super::trail::{PointTrail, Waypoint};
use crate::automaton::{Event, Guard, PathQuantifier, StateId};
use crate::bdd::{Bdd, Direction, Time};
use crate::budget::LimitError;
use crate::word::{Buchi, StreettPair};

/// The steps that the search for a loop gets, after a path that is accepted however it goes on.
const CLOSING_STEPS: u64 = 200_000;

/// The rows are the word automaton's states, and then its edges.
struct WordProduct<'s> {
    playing: Playing<'s>,
    quantifier: &'s PathQuantifier,
}

impl<'s> Playing<'s> {
    /// A path from one of these states, in all of which the winner's quantifier has one.
    pub fn lasso(
        self,
        quantifier: &'s PathQuantifier,
        starts: &Bdd,
    ) -> Result<PointTrail<'s>, LimitError> {
        let (Self { space, solution, model, .. }, product) =
            (self, WordProduct { playing: self, quantifier });
        let (m, universe, stem) =
            (&space.m, &solution.universe, product.search(&solution.universe, None)?);
        let mut dead = m.constant(false);
        if quantifier.may_end {
            dead = !universe.relation.image(
                space,
                Direction::Backward,
                &m.constant(true),
                &universe.states,
            )?;
        }
        let mut anchors = stem.only(0, &m.constant(false));
        for (anchor, state) in anchors.iter_mut().zip(&quantifier.run) {
            let staying = state.staying.iter().map(|it| product.holds(it.has_path));
            *anchor = match quantifier.acceptance {
                None => m.or(&dead, &m.constant(state.is_accepting))?,
                Some(_) => m.or(&dead, &m.any(staying.collect::<Result<_, _>>()?)?)?,
            };
        }
        let trail = PointTrail::shortest(
            &stem,
            &model.subsystem,
            (Buchi::START.index(), starts),
            &anchors,
        )?;
        let mut trail = trail.expect("an accepted path has an anchor");
        let is_settled =
            quantifier.acceptance.is_none() && quantifier.run.raw[trail.end().row].is_final;
        let (length, mut failures) = (trail.waypoints.len(), 0);
        let close = || {
            while !space.contains(&dead, &trail.end().point)
                && !product.cycle(&mut trail, failures)?
            {
                let has_anchor = trail.extend(&stem, &anchors)?;
                assert!(has_anchor, "an accepted path has an anchor");
                failures += 1;
            }
            Ok(())
        };
        if m.within(if is_settled { CLOSING_STEPS } else { u64::MAX }, close)?.is_none() {
            trail.waypoints.truncate(length);
        }
        Ok(trail)
    }
}

impl<'s> WordProduct<'s> {
    fn holds(&self, q: StateId) -> Result<Bdd, LimitError> {
        self.playing.solution.region(self.playing.space, self.playing.winner, q)
    }

    /// The states where a guard may be passed, and the condition on the step.
    fn guard(&self, guard: &Guard) -> Result<(Bdd, &'s Bdd), LimitError> {
        let holds =
            guard.holds.map_or(Ok(self.playing.space.m.constant(true)), |q| self.holds(q))?;
        Ok((holds, &self.playing.solution.atoms.actions[guard.action]))
    }

    /// As a condition on steps.
    fn event(&self, event: &Event) -> Result<Bdd, LimitError> {
        let m = &self.playing.space.m;
        let passes = |guard| self.guard(guard).and_then(|(holds, action)| m.and(&holds, action));
        m.any(event.guards.iter().map(passes).collect::<Result<_, _>>()?)
    }

    fn pairs(&self, alternative: Option<usize>) -> &'s [StreettPair<Event>] {
        self.quantifier.acceptance.as_ref().zip(alternative).map_or(&[], |(all, index)| &all[index])
    }

    /// The moves that leave an accepted path open. With a component and an alternative of the
    /// acceptance condition, it must be one that stays there by that.
    fn search(
        &self,
        universe: &'s Universe,
        staying: Option<(usize, usize)>,
    ) -> Result<RingSearch<'s>, LimitError> {
        let (space, run) = (self.playing.space, &self.quantifier.run);
        let (m, mut rows, mut edges) = (&space.m, Vec::new(), Vec::new());
        for state in run {
            let (mut within, mut allowed) = (self.holds(state.has_path)?, m.constant(true));
            match staying {
                Some((component, _)) if component != state.component => within = m.constant(false),
                Some((_, alternative)) => {
                    within = self.holds(state.staying[alternative].has_path)?;
                    let renewals = &state.staying[alternative].renewals;
                    for (pair, renewal) in self.pairs(Some(alternative)).iter().zip(renewals) {
                        if let &Some(renewal) = renewal {
                            allowed = m.and(
                                &allowed,
                                &m.or(&self.holds(renewal)?, &self.event(&pair.stays)?)?,
                            )?;
                        }
                    }
                }
                None => {}
            }
            allowed = m.restrict(&allowed, &within)?;
            let first = run.len() + edges.len();
            for (guard, next) in &state.edges {
                let (holds, action) = self.guard(guard)?;
                let (condition, sources) = (m.and(action, &allowed)?, m.and(&holds, &within)?);
                edges.push(SearchRow::new(
                    space,
                    universe,
                    vec![next.index()],
                    Some(&condition),
                    &sources,
                )?);
            }
            rows.push(SearchRow::new(
                space,
                universe,
                (first..run.len() + edges.len()).collect(),
                None,
                &within,
            )?);
        }
        rows.append(&mut edges);
        Ok(RingSearch { space, rows, bits: &universe.subsystem.bits })
    }

    /// Goes on to the nearest step that passes one of the guards, or to any step, and takes it.
    fn pass(
        &self,
        trail: &mut PointTrail,
        search: &RingSearch,
        event: Option<&Event>,
    ) -> Result<bool, LimitError> {
        let Playing { space, solution, .. } = self.playing;
        let (m, any) = (&space.m, space.m.constant(true));
        let guards = match event {
            Some(event) => {
                event.guards.iter().map(|it| self.guard(it)).collect::<Result<_, _>>()?
            }
            None => vec![(any.clone(), &any)],
        };
        let mut goals: Region = search.only(0, &!&any);
        for (goal, row) in goals.iter_mut().zip(&search.rows) {
            let Some((condition, _)) = &row.steps else { continue };
            for (holds, action) in &guards {
                let steps = solution.universe.steps(space, &m.and(condition, action)?)?;
                let (targets, sources) =
                    (&search.rows[row.children[0]].within, m.and(holds, &row.within)?);
                *goal = m.or(goal, &steps.image(space, Direction::Backward, targets, &sources)?)?;
            }
        }
        if !trail.extend(search, &goals)? {
            return Ok(false);
        }
        let SearchRow { children, steps, .. } = &search.rows[trail.end().row];
        let (condition, _) = steps.as_ref().expect("a goal is an edge");
        let condition = m.and(condition, &event.map_or(Ok(any.clone()), |it| self.event(it))?)?;
        trail.step(&condition, children[0], &search.rows[children[0]].within).map(|()| true)
    }

    /// Whether a step between these waypoints meets the condition.
    fn occurs(&self, condition: &Bdd, waypoints: &[Waypoint]) -> bool {
        let mut steps = waypoints.iter().filter_map(|it| Some((it.source.as_ref()?, &it.point)));
        steps.any(|(source, target)| {
            let value = |bit, time| if time == Time::Next { target } else { source }.get(bit);
            self.playing.space.m.evaluate(condition, value)
        })
    }

    /// Tries to close an accepted loop through the trail's end, and else goes on, the further the
    /// more `failures` there were.
    fn cycle(&self, trail: &mut PointTrail, failures: usize) -> Result<bool, LimitError> {
        let Playing { space, solution, model, .. } = self.playing;
        let (anchor, first) = (trail.end().clone(), trail.waypoints.len());
        let state = &self.quantifier.run.raw[anchor.row];
        let mut alternative = None;
        for (index, staying) in state.staying.iter().enumerate().rev() {
            if self.quantifier.acceptance.is_some()
                && space.contains(&self.holds(staying.has_path)?, &anchor.point)
            {
                alternative = Some(index);
            }
        }
        let staying = alternative.map(|alternative| (state.component, alternative));
        let (search, whole) =
            (self.search(&solution.universe, staying)?, self.search(model, staying)?);
        let event = |pair: &'s StreettPair<Event>| {
            Ok((!self.event(&pair.stays)?, self.event(&pair.recurs)?, pair))
        };
        let pairs =
            self.pairs(alternative).iter().map(event).collect::<Result<Vec<_>, LimitError>>()?;
        let mut accepting = search.only(0, &space.m.constant(false));
        accepting
            .iter_mut()
            .zip(&self.quantifier.run)
            .for_each(|(set, it)| *set = space.m.constant(it.is_accepting));
        let mut goes_on = trail.extend(&search, &accepting)?;
        while goes_on {
            let round = &trail.waypoints[first..];
            let is_owed = |(breaks, recurs, pair): &&(Bdd, Bdd, &StreettPair<Event>)| {
                (pair.stays.guards.is_empty() || self.occurs(breaks, round))
                    && !self.occurs(recurs, round)
            };
            goes_on = match pairs.iter().find(is_owed) {
                Some((.., pair)) => self.pass(trail, &search, Some(&pair.recurs))?,
                None if round.is_empty() => self.pass(trail, &search, None)?,
                None if (trail.end().row, &trail.end().point) == (anchor.row, &anchor.point) => {
                    return Ok(true);
                }
                None => trail.extend(
                    &whole,
                    &whole.only(anchor.row, &space.cube(&anchor.point, whole.bits)),
                )?,
            };
        }
        for _ in 0..failures * failures / 4 {
            self.pass(trail, &search, None)?;
        }
        Ok(false)
    }
}
