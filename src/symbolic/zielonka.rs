//! Solves one cyclic component of 𝒢′ on sets of positions.
//!
//! A weak component is one attractor. With true alternation, both players first attract what leads to
//! a win further down, and Zielonka's algorithm (1998) solves the rest. Its recursion is as deep as
//! there are priorities; with two, it is the fixpoint of Emerson and Lei.

use super::attractor::{Region, SetGame};
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;
use crate::game::Player;
use crate::stack::deeper;

/// How far the solving of a component has come.
#[derive(Default)]
pub struct Checkpoint {
    /// What the first player has not attracted, and whether that is final.
    rest: Option<(Region, bool)>,
    /// The outermost call of Zielonka's algorithm: the open positions, and those that Odd has won.
    subgame: Option<(Region, Region)>,
}

impl SetGame<'_> {
    /// Even's region among the states of `universe`, which no step leaves. `exits` has the positions
    /// whose owner can move to one that is won further down. After a limit, it goes on from `at`.
    pub fn solve(
        &mut self,
        universe: &Bdd,
        exits: &Region,
        at: &mut Checkpoint,
    ) -> Result<Region, LimitError> {
        let (all, nothing) = (self.everywhere(universe), self.space.m.constant(false));
        let exits_of = |player| -> Region {
            let rows = self.component.members.iter().zip(exits);
            rows.map(|(member, exit)| if member.owner == player { exit } else { &nothing }.clone())
                .collect()
        };
        let first = self.component.favoured.map_or(Player::Odd, Player::opponent);
        let (own, other) = (exits_of(first), exits_of(first.opponent()));
        let (rest, is_final) = match &mut at.rest {
            Some(known) => known,
            none => none.insert((self.without(&all, &own)?, false)),
        };
        if !*is_final {
            self.shrink(first, &all, rest, Some(&other))?;
            *is_final = true;
        }
        match self.component.favoured {
            Some(Player::Even) => Ok(rest.clone()),
            Some(Player::Odd) => self.without(&all, rest),
            None => {
                let (open, lost) = match &mut at.subgame {
                    Some(known) => known,
                    none => {
                        let open =
                            self.avoid(Player::Even, rest, self.without(rest, &other)?, None)?;
                        none.insert((open, self.everywhere(&nothing)))
                    }
                };
                self.zielonka(open, Player::Odd, lost)?;
                self.without(rest, lost)
            }
        }
    }

    /// Adds to `won` the region of `asked` in a subgame that has no dead ends.
    fn zielonka(
        &mut self,
        game: &mut Region,
        asked: Player,
        won: &mut Region,
    ) -> Result<(), LimitError> {
        let (members, nothing) = (&self.component.members, self.space.m.constant(false));
        loop {
            let occupied = members.iter().zip(&*game).filter(|(_, set)| !set.is_false());
            let priorities = occupied.map(|(member, _)| member.priority);
            let Some(highest) = priorities.clone().max() else { return Ok(()) };
            let player = Player::of(highest);
            let rival = priorities.filter(|&priority| Player::of(priority) != player).max();
            let is_top = |row: usize| Some(members[row].priority) > rival;
            let below = game
                .iter()
                .enumerate()
                .map(|(row, set)| if is_top(row) { &nothing } else { set }.clone());
            let mut rest = self.avoid(player, game, below.collect(), None)?;
            let mut lost = self.everywhere(&nothing);
            deeper(|| self.zielonka(&mut rest, player.opponent(), &mut lost))?;
            if lost.iter().all(Bdd::is_false) {
                for row in
                    (0..members.len()).filter(|&row| is_top(row) && members[row].owner == player)
                {
                    members[row]
                        .children
                        .iter()
                        .try_for_each(|&child| self.stay(row, child, game))?;
                }
                if player == asked {
                    *won = self.union(won, game)?;
                }
                return Ok(());
            }
            let open = self.avoid(player.opponent(), game, self.without(game, &lost)?, None)?;
            if player != asked {
                *won = self.union(won, &self.without(game, &open)?)?;
            }
            *game = open;
        }
    }

    /// Records the moves from one member to another that stay in `game`.
    fn stay(&mut self, row: usize, child: usize, game: &Region) -> Result<(), LimitError> {
        if self.strategy.is_some() {
            let from = match &self.relations[row] {
                Some(relation) => {
                    relation.image(self.space, Direction::Backward, &game[child], &game[row])?
                }
                None => self.space.m.and(&game[row], &game[child])?,
            };
            self.record(row, &from, child, &game[child]);
        }
        Ok(())
    }
}
