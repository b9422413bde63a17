//! Finds the fixpoints that are constant, by a parity game on the automaton alone.

use super::draft::Draft;
use crate::automaton::{ActionSet, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::{GameBuilder, Player, Vertex, solve};

impl Draft {
    /// An even number that no rank exceeds. Subtracting a rank from it gives a priority.
    pub(super) fn top_rank(&self) -> u32 {
        self.ranks.iter().max().map_or(0, |top| top.next_multiple_of(2))
    }

    /// Makes a constant of each state from which the player wins on every structure, as Even does from
    /// `nu X. []X`: without a literal, and without a move of her own through a modality, unless every state
    /// `can_move` by its actions. Tells whether there was one.
    pub(super) fn fold_fixpoints(
        &mut self,
        player: Player,
        can_move: impl Fn(ActionSet) -> bool,
        budget: &Budget,
    ) -> Result<bool, LimitError> {
        let (mut game, top) = (GameBuilder::default(), self.top_rank());
        for (condition, rank) in self.conditions.iter().zip(&self.ranks) {
            let owner = match condition {
                TransitionCondition::Literal(..) => player,
                TransitionCondition::True | TransitionCondition::And(_) => Player::Odd,
                TransitionCondition::Box(..) => Player::Odd,
                _ => Player::Even,
            };
            let may_stick = matches!(
                *condition,
                TransitionCondition::Box(set, _) | TransitionCondition::Diamond(set, _) if !can_move(set)
            );
            let moves = if may_stick && owner == player { &[] } else { condition.successors() };
            game.push(owner, top - rank, moves.iter().map(|q| Vertex::new(q.index())));
        }
        let solution = solve(&game.finish(), budget)?;
        let (constant, mut has_folded) =
            (TransitionCondition::constant(player == Player::Even), false);
        for (q, condition) in self.conditions.iter_mut_enumerated() {
            if solution.winner(Vertex::new(q.index())) == player && *condition != constant {
                (*condition, has_folded) = (constant.clone(), true);
            }
        }
        Ok(has_folded)
    }
}
