//! Solves a subgame in which one player makes every choice, in linear time for each priority.
//!
//! That player wins where a cycle can be reached whose highest priority is the player's own. Such a
//! cycle with priority p lies in a strongly connected part of the positions of priority at most p
//! (Groote and Keinänen, 2004).

use super::ComponentSolver;
use crate::budget::LimitError;
use crate::check::state_sets::StateSets;
use crate::game::Player;

impl ComponentSolver<'_> {
    /// The region of `player`, who steers the component, in `game`.
    pub(super) fn search_cycles(
        &mut self,
        player: Player,
        game: &StateSets,
    ) -> Result<StateSets, LimitError> {
        let arena = self.arena;
        let members = &arena.component.members;
        let mut open = game.clone();
        let mut inside = game.blank();
        for &priority in arena.component.priorities.iter().filter(|&&p| Player::of(p) == player) {
            let low = open.rows_where(|row| members[row].priority <= priority);
            let mut anchors = game.blank();
            arena.for_each_scc(&low, |cells| {
                let Some(&anchor) = cells.iter().find(|c| members[c.row()].priority == priority)
                else {
                    return Ok(());
                };
                // Earlier components may be reachable too, and they need not be good ones.
                cells.iter().for_each(|cell| inside.insert(cell.row(), cell.s));
                if let Some(to) = arena.moves(anchor, &inside).next() {
                    anchors.insert(anchor.row(), anchor.s);
                    self.choose(anchor, to);
                }
                cells.iter().for_each(|cell| inside.remove(cell.row(), cell.s));
                Ok(())
            })?;
            // The way back to an anchor must not pass a higher priority; the way to the cycle may.
            let mut unreached = low.without(&anchors);
            self.attract(player, &anchors, &mut unreached, game)?;
            let won = low.without(&unreached);
            open = open.without(&won);
            self.attract(player, &won, &mut open, game)?;
        }
        Ok(game.without(&open))
    }
}
