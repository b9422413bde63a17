//! Zielonka's algorithm (1998) on the implicit product, within a linear allowance of work.
//!
//! It keeps a few bits for each position and recurses only on the priorities. A chain of small
//! cycles would cost it a round for each cycle; there it runs out of work and gives up.

use super::{Cell, ComponentSolver};
use crate::budget::LimitError;
use crate::check::state_sets::StateSets;
use crate::game::Player;

/// Work that is cheaper than setting up any other method.
const FREE_WORK: usize = 2000;

impl ComponentSolver<'_> {
    /// Even's region in `game`, unless that takes more than so many passes over it.
    pub(super) fn try_zielonka(
        &mut self,
        game: &StateSets,
        passes: usize,
    ) -> Result<Option<StateSets>, LimitError> {
        let mut allowance = passes * (game.len() + game.word_count()) + FREE_WORK;
        self.zielonka(game.clone(), &mut allowance)
    }

    fn zielonka(
        &mut self,
        mut game: StateSets,
        allowance: &mut usize,
    ) -> Result<Option<StateSets>, LimitError> {
        let members = &self.arena.component.members;
        let mut even = game.blank();
        loop {
            let occupied = (0..members.len()).filter(|&row| !game.row_is_empty(row));
            let priorities = occupied.map(|row| members[row].priority);
            let Some(highest) = priorities.clone().max() else { return Ok(Some(even)) };
            let player = Player::of(highest);
            let rival = priorities.filter(|&priority| Player::of(priority) != player).max();
            let top = game.rows_where(|row| Some(members[row].priority) > rival);
            let mut rest = game.without(&top);
            if !rest.is_empty() {
                let Some(left) = allowance.checked_sub(game.len() + game.word_count()) else {
                    return Ok(None);
                };
                *allowance = left;
            }
            self.attract(player, &top, &mut rest, &game)?;
            let Some(even_below) = self.zielonka(rest.clone(), allowance)? else { return Ok(None) };
            let lost = if player == Player::Even { rest.without(&even_below) } else { even_below };
            if lost.is_empty() {
                self.stay_within(player, &top, &game);
                if player == Player::Even {
                    even.add(&game);
                }
                return Ok(Some(even));
            }
            let mut open = game.without(&lost);
            self.attract(player.opponent(), &lost, &mut open, &game)?;
            if player == Player::Odd {
                even.add(&game.without(&open));
            }
            game = open;
        }
    }

    /// Lets `player` take any move into `game` from the positions in `from`.
    pub(super) fn stay_within(&mut self, player: Player, from: &StateSets, game: &StateSets) {
        let arena = self.arena;
        for (row, member) in arena.component.members.iter().enumerate() {
            if member.owner == player && member.branches() {
                for at in from.members(row).map(|s| Cell::new(row, s)) {
                    let to = arena.moves(at, game).next().expect("a subgame has no dead ends");
                    self.choose(at, to);
                }
            }
        }
    }
}
