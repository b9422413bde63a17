//! Winning plays through a component in which only the winner chooses: a shortest path to an exit,
//! or else a lasso.
//!
//! A lasso goes from one inner loop of the component to the next by shortest paths, as through one
//! fairness constraint after another, and then looks for the way back to where that round began
//! (Clarke, Grumberg, McMillan and Zhao 1995). If there is none, the play has descended in the graph
//! of the positions' components, and it tries again further on.

use rustc_hash::FxHashSet;

use super::attractor::Region;
use super::game::{SetSolution, Universe};
use super::search::{RingSearch, SearchRow};
use super::space::Space;
use super::trail::PointTrail;
use crate::bdd::Bdd;
use crate::budget::LimitError;
use crate::check::{Component, Member};
use crate::game::{Player, Priority};
use crate::omega::strongly_connected;

/// A solved game, the whole model to play it in, and the player whose win is to be shown.
#[derive(Clone, Copy)]
pub struct Playing<'s> {
    pub space: &'s Space<'s>,
    pub solution: &'s SetSolution<'s>,
    pub model: &'s Universe,
    pub winner: Player,
}

struct Steering<'s> {
    playing: Playing<'s>,
    component: &'s Component,
}

impl<'s> Playing<'s> {
    /// A winning play from one of these states of the model, the nearest if it leaves the component.
    /// It ends at an exit, or at a position that it has passed.
    pub fn route(
        self,
        component: &'s Component,
        row: usize,
        starts: &Bdd,
    ) -> Result<PointTrail<'s>, LimitError> {
        let Self { space, solution, model, winner } = self;
        let won = component.members.iter().map(|it| solution.region(space, winner, it.state));
        let (won, mut exits) = (won.collect::<Result<_, _>>()?, solution.exits(space, component)?);
        for (exit, _) in exits.iter_mut().zip(&component.members).filter(|it| it.1.owner != winner)
        {
            *exit = space.m.constant(false);
        }
        let steering = Steering { playing: self, component };
        let (search, mut set_game) =
            (steering.search(&solution.universe, &won)?, solution.set_game(space, component)?);
        let trapped = match component.favoured == Some(winner.opponent()) {
            true => set_game.everywhere(&space.m.constant(false)),
            false if exits.iter().all(Bdd::is_false) => won,
            false => set_game.avoid(winner, &won, set_game.without(&won, &exits)?, None)?,
        };
        if space.m.meets(starts, &!&trapped[row])? {
            let trail = PointTrail::shortest(&search, &model.subsystem, (row, starts), &exits)?;
            return Ok(trail.expect("the winner can leave"));
        }
        let point = space.pick(starts, &space.origin()).expect("there is a start");
        let mut trail = PointTrail::at(space, &model.subsystem, row, point);
        let (priority, region) = steering.enter_cycles(&mut trail, &search, trapped)?;
        steering.close_lasso(&mut trail, priority, &region)?;
        Ok(trail)
    }
}

impl<'s> Steering<'s> {
    fn search(
        &self,
        universe: &'s Universe,
        within: &Region,
    ) -> Result<RingSearch<'s>, LimitError> {
        let Playing { space, solution, .. } = self.playing;
        let row = |(member, within): (&Member, &Bdd)| {
            let condition = member.action.map(|action| &solution.atoms.actions[action]);
            SearchRow::new(space, universe, member.children.clone(), condition, within)
        };
        let rows = self.component.members.iter().zip(within).map(row).collect::<Result<_, _>>()?;
        Ok(RingSearch { space, rows, bits: &universe.subsystem.bits })
    }

    /// Goes into a region where every position can see one of the winner's priorities again and
    /// again, and none that is higher. It gives both.
    fn enter_cycles(
        &self,
        trail: &mut PointTrail,
        search: &RingSearch,
        trapped: Region,
    ) -> Result<(Priority, Region), LimitError> {
        let Playing { space, solution, winner, .. } = self.playing;
        let (priorities, nothing) = (&self.component.priorities, space.m.constant(false));
        let is_buchi = priorities.len() == 2 && Player::of(priorities[0]) == winner;
        if self.component.favoured.is_some() || is_buchi {
            return Ok((priorities[0], trapped));
        }
        let mut set_game = solution.set_game(space, self.component)?;
        let (all, mut union) =
            (set_game.everywhere(&solution.universe.states), set_game.everywhere(&nothing));
        let below = |region: &Region, bound: Priority| -> Region {
            let members = self.component.members.iter().zip(region);
            members
                .map(|(it, set)| if it.priority < bound { set } else { &nothing }.clone())
                .collect()
        };
        let mut found = Vec::new();
        for &highest in priorities.iter().filter(|&&priority| Player::of(priority) == winner) {
            let mut region = below(&trapped, highest + 1);
            loop {
                region = set_game.avoid(winner.opponent(), &all, region, None)?;
                let cut_off = set_game.avoid(winner, &region, below(&region, highest), None)?;
                if cut_off.iter().all(Bdd::is_false) {
                    break;
                }
                region = set_game.without(&region, &cut_off)?;
            }
            if trail.ends_in(&region) {
                return Ok((highest, region));
            }
            union = set_game.union(&union, &region)?;
            found.push((highest, region));
        }
        trail.extend(search, &union)?;
        Ok(found.into_iter().find(|it| trail.ends_in(&it.1)).expect("the winner can stay"))
    }

    /// For each member, the members of the loop through it that passes no anchor.
    fn inner_loops(&self, is_anchor: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let members = &self.component.members;
        let inner = (0..members.len()).filter(|&row| !is_anchor(row));
        let edges = inner.flat_map(|row| members[row].children.iter().map(move |&to| (row, to)));
        let mut loops = vec![Vec::new(); members.len()];
        for rows in strongly_connected(members.len(), edges) {
            if rows.len() > 1
                || (!is_anchor(rows[0]) && members[rows[0]].children.contains(&rows[0]))
            {
                rows.iter().for_each(|&row| loops[row].clone_from(&rows));
            }
        }
        loops
    }

    /// Closes a cycle through an *anchor*: a member that makes it a winning one.
    fn close_lasso(
        &self,
        trail: &mut PointTrail,
        highest: Priority,
        region: &Region,
    ) -> Result<(), LimitError> {
        let (Playing { space, solution, model, .. }, members) =
            (self.playing, &self.component.members);
        let is_anchor =
            |row: usize| self.component.favoured.is_some() || members[row].priority == highest;
        let (loops, whole) = (self.inner_loops(is_anchor), self.search(model, region)?);
        // Goes on to the next anchor, and tells how long the trail was at the last inner loop.
        let round = |trail: &mut PointTrail| {
            let mut last_loop = None;
            loop {
                let rows = &loops[trail.end().row];
                if rows.is_empty() {
                    trail.advance(&whole, region)?;
                } else {
                    last_loop = Some(trail.waypoints.len());
                    let mut within = whole.only(0, &space.m.constant(false));
                    let mut goals = within.clone();
                    for &child in rows.iter().flat_map(|&row| &members[row].children) {
                        within[child] = region[child].clone();
                        if !rows.contains(&child) {
                            goals[child] = region[child].clone();
                        }
                    }
                    let has_left =
                        trail.extend(&self.search(&solution.universe, &within)?, &goals)?;
                    assert!(has_left, "every position of the region leads to an anchor");
                }
                if is_anchor(trail.end().row) {
                    return Ok(last_loop.unwrap_or(trail.waypoints.len()));
                }
            }
        };
        if !is_anchor(trail.end().row) {
            round(trail)?;
        }
        let mut passed = FxHashSet::default();
        loop {
            let anchor = trail.end().clone();
            if !passed.insert((anchor.row, anchor.point.clone())) {
                return Ok(());
            }
            let last_loop = round(trail)?;
            // Each failure doubles the rounds before the next attempt.
            if passed.len().is_power_of_two() {
                let mut onward = trail.waypoints.split_off(last_loop);
                if trail.extend(
                    &whole,
                    &whole.only(anchor.row, &space.cube(&anchor.point, whole.bits)),
                )? {
                    return Ok(());
                }
                trail.waypoints.append(&mut onward);
            }
        }
    }
}
