//! Attractors in one component of 𝒢′, on sets of positions.
//!
//! A member is looked at again only when one of its successors has changed, the innermost first, so
//! an inner loop is done before an outer one moves. Where the attracting player may repeat one
//! modality, the whole loop is a backward closure, which saturation finds at once.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::monolith::Saturated;
use super::relation::Relation;
use super::space::Space;
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;
use crate::check::Component;
use crate::game::Player;
use crate::stack::deeper;

/// Saturation first pauses after this many steps, so that garbage can be collected.
const SATURATION_STEPS: u64 = 4_000_000;

/// A set of positions: the model states for each member of a component.
pub type Region = Vec<Bdd>;

/// From the states `from`, the owner moves to the member `row`, in one of the states `to`.
pub struct StrategyRule {
    pub from: Bdd,
    pub row: usize,
    pub to: Bdd,
}

/// For each member, rules of which the last that applies is meant.
pub type Strategy = Vec<Vec<StrategyRule>>;

pub struct SetGame<'s> {
    pub space: &'s Space<'s>,
    pub component: &'s Component,
    /// The steps of each member that is a modality.
    pub relations: Vec<Option<Rc<Relation>>>,
    /// Kept only if it is wanted, since it rules out saturation.
    pub strategy: Option<Strategy>,
    parents: Vec<Vec<usize>>,
    /// The members, successors first as far as the cycles allow, and each one's place there.
    order: (Vec<usize>, Vec<usize>),
}

impl<'s> SetGame<'s> {
    pub fn new(
        space: &'s Space<'s>,
        component: &'s Component,
        relations: Vec<Option<Rc<Relation>>>,
    ) -> Self {
        let members = &component.members;
        let mut parents = vec![Vec::new(); members.len()];
        for (row, member) in members.iter().enumerate() {
            member.children.iter().for_each(|&child| parents[child].push(row));
        }
        let root =
            members.iter().position(|it| it.priority == component.priorities[0]).unwrap_or(0);
        let (mut order, mut places) = (Vec::new(), vec![usize::MAX; members.len()]);
        let mut branch = vec![(root, members[root].children.iter())];
        places[root] = 0;
        while let Some((row, children)) = branch.last_mut() {
            if let Some(&child) = children.find(|&&child| places[child] == usize::MAX) {
                places[child] = 0;
                branch.push((child, members[child].children.iter()));
            } else {
                places[*row] = order.len();
                order.push(*row);
                branch.pop();
            }
        }
        Self { space, component, relations, strategy: None, parents, order: (order, places) }
    }

    pub fn everywhere(&self, set: &Bdd) -> Region {
        vec![set.clone(); self.component.members.len()]
    }

    pub fn without(&self, a: &Region, b: &Region) -> Result<Region, LimitError> {
        a.iter().zip(b).map(|(a, b)| self.space.m.without(a, b)).collect()
    }

    pub fn union(&self, a: &Region, b: &Region) -> Result<Region, LimitError> {
        a.iter().zip(b).map(|(a, b)| self.space.m.or(a, b)).collect()
    }

    pub fn record(&mut self, member: usize, from: &Bdd, row: usize, to: &Bdd) {
        if let Some(strategy) = &mut self.strategy
            && !from.is_false()
        {
            strategy[member].push(StrategyRule { from: from.clone(), row, to: to.clone() });
        }
    }

    /// What is left of `rest` once `player` has attracted all that it can to the other positions of
    /// `game`. The opponent leaves the game from those that are `safe`. One who cannot move loses.
    pub fn avoid(
        &mut self,
        player: Player,
        game: &Region,
        mut rest: Region,
        safe: Option<&Region>,
    ) -> Result<Region, LimitError> {
        self.shrink(player, game, &mut rest, safe).map(|()| rest)
    }

    /// [`Self::avoid`] in place, so that it can go on after a limit has ended it.
    pub fn shrink(
        &mut self,
        player: Player,
        game: &Region,
        rest: &mut Region,
        safe: Option<&Region>,
    ) -> Result<(), LimitError> {
        let (space, m, members) = (self.space, &self.space.m, &self.component.members);
        let mut pending: BTreeSet<usize> = (0..members.len()).collect();
        // For a modality of the player, the targets whose predecessors it has attracted.
        let mut followed = self.everywhere(&m.constant(false));
        while let Some(row) = pending.pop_first().map(|place| self.order.0[place]) {
            let (member, mut left) = (&members[row], rest[row].clone());
            match (self.relations[row].clone(), member.owner == player) {
                _ if left.is_false() => {}
                (None, true) => {
                    for &child in &member.children {
                        let won = m.without(&game[child], &rest[child])?;
                        if self.strategy.is_some() {
                            self.record(row, &m.and(&left, &won)?, child, &won);
                        }
                        left = m.without(&left, &won)?;
                    }
                }
                (None, false) => {
                    let ways = member
                        .children
                        .iter()
                        .map(|&child| &rest[child])
                        .chain(safe.map(|it| &it[row]));
                    left = m.and(&left, &m.any(ways.cloned().collect())?)?;
                }
                (Some(relation), true) => {
                    let child = member.children[0];
                    let mut won = m.without(&game[child], &rest[child])?;
                    if won == followed[row] {
                        continue;
                    }
                    let mut new = None;
                    if self.strategy.is_none() && relation.saturates(space)? {
                        let within = self.attracted_with(row, child, player, (game, rest, safe))?;
                        let (mut saturated, mut steps) = (Saturated::Paused, SATURATION_STEPS);
                        while saturated == Saturated::Paused && won != within {
                            (won, saturated) = relation.saturate(
                                space,
                                Direction::Backward,
                                (&won, &within),
                                steps,
                            )?;
                            (new, steps) = (Some(won.clone()), 2 * steps);
                            if saturated == Saturated::Paused {
                                self.keep(rest, child, &won, &mut pending)?;
                            }
                        }
                    }
                    let frontier =
                        || m.restrict(&m.without(&won, &followed[row])?, &!&followed[row]);
                    let new = new.map_or_else(frontier, Ok)?;
                    let gained = relation.image(space, Direction::Backward, &new, &left)?;
                    self.record(row, &gained, child, &won);
                    (left, followed[row]) = (m.without(&left, &gained)?, won);
                }
                (Some(relation), false) => {
                    left = relation.image(
                        space,
                        Direction::Backward,
                        &rest[member.children[0]],
                        &left,
                    )?;
                }
            }
            if left != rest[row] {
                rest[row] = left;
                pending.extend(self.parents[row].iter().map(|&parent| self.order.1[parent]));
            }
        }
        Ok(())
    }

    /// Takes what an unfinished saturation has attracted out of a member's row.
    fn keep(
        &self,
        rest: &mut Region,
        row: usize,
        won: &Bdd,
        pending: &mut BTreeSet<usize>,
    ) -> Result<(), LimitError> {
        rest[row] = self.space.m.without(&rest[row], won)?;
        pending.extend(self.parents[row].iter().map(|&parent| self.order.1[parent]));
        Ok(())
    }

    /// The states in which the member `goal` would be attracted if the `modality` were, by moves that
    /// stay in the state. Cycles of such moves are cut, which only loses some.
    fn attracted_with(
        &self,
        modality: usize,
        goal: usize,
        player: Player,
        regions: (&Region, &Region, Option<&Region>),
    ) -> Result<Bdd, LimitError> {
        let mut left = regions.1.clone();
        left[modality] = self.space.m.constant(false);
        self.settle(goal, player, regions, &mut left, &mut vec![false; regions.0.len()])?;
        self.space.m.without(&regions.0[goal], &left[goal])
    }

    fn settle(
        &self,
        row: usize,
        player: Player,
        regions @ (game, _, safe): (&Region, &Region, Option<&Region>),
        left: &mut Region,
        seen: &mut [bool],
    ) -> Result<(), LimitError> {
        let (m, member) = (&self.space.m, &self.component.members[row]);
        if member.action.is_some()
            || left[row].is_false()
            || std::mem::replace(&mut seen[row], true)
        {
            return Ok(());
        }
        for &child in &member.children {
            deeper(|| self.settle(child, player, regions, left, seen))?;
        }
        left[row] = if member.owner == player {
            let won = member.children.iter().map(|&child| m.without(&game[child], &left[child]));
            m.without(&left[row], &m.any(won.collect::<Result<_, _>>()?)?)?
        } else {
            let ways =
                member.children.iter().map(|&child| &left[child]).chain(safe.map(|it| &it[row]));
            m.and(&left[row], &m.any(ways.cloned().collect())?)?
        };
        Ok(())
    }
}
