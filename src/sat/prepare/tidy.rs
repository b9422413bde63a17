//! The simplifying passes as an operation on automata, for results that people read.

use super::draft::Draft;
use crate::automaton::{Automaton, AutomatonBuilder, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::{GameBuilder, Player, Vertex, solve};
use crate::sat::Structures;
use crate::sat::alphabet::Alphabet;

/// An automaton with the same language, and without constants, aliases or bisimilar states.
pub fn simplified(automaton: &Automaton, budget: &Budget) -> Result<Automaton, LimitError> {
    let alphabet = Alphabet::new(automaton, budget)?;
    let mut draft = Draft::new(automaton);
    draft.fold_fixpoints(Player::Even, budget)?;
    draft.fold_fixpoints(Player::Odd, budget)?;
    let mut size = usize::MAX;
    while draft.conditions.len() < size {
        size = draft.conditions.len();
        draft.fold_constants(&alphabet, Structures::WithDeadEnds);
        draft.skip_aliases(&draft.layers(budget)?);
        draft.trim();
        draft.merge(budget)?;
        draft.complements.iter_mut().for_each(|complement| *complement = None);
        draft.flatten(&draft.layers(budget)?);
    }
    let mut builder = AutomatonBuilder::default();
    let top = draft.top_rank();
    for (q, condition) in draft.conditions.into_iter_enumerated() {
        let condition = match condition {
            TransitionCondition::And(it) | TransitionCondition::Or(it) if it.len() == 1 => {
                TransitionCondition::State(it[0])
            }
            other => builder.adopt(other, automaton),
        };
        let origin = draft.sources[q].and_then(|source| automaton.states[source].origin.clone());
        builder.add(condition, top - draft.ranks[q], origin);
    }
    Ok(builder.finish(draft.start))
}

impl Draft {
    /// An even number that no rank exceeds. Subtracting a rank from it gives a priority.
    fn top_rank(&self) -> u32 {
        self.ranks.iter().max().map_or(0, |top| top.next_multiple_of(2))
    }

    /// Makes a constant of each state from which the player wins on every structure, as Even does from
    /// `nu X. []X`: without a literal, and without a move of her own through a modality.
    fn fold_fixpoints(&mut self, player: Player, budget: &Budget) -> Result<(), LimitError> {
        let (mut game, top) = (GameBuilder::default(), self.top_rank());
        for (condition, rank) in self.conditions.iter().zip(&self.ranks) {
            let owner = match condition {
                TransitionCondition::Literal(..) => player,
                TransitionCondition::True | TransitionCondition::And(_) => Player::Odd,
                TransitionCondition::Box(..) => Player::Odd,
                _ => Player::Even,
            };
            let is_modal = matches!(
                condition,
                TransitionCondition::Box(..) | TransitionCondition::Diamond(..)
            );
            let moves = if is_modal && owner == player { &[] } else { condition.successors() };
            game.push(owner, top - rank, moves.iter().map(|q| Vertex::new(q.index())));
        }
        let solution = solve(&game.finish(), budget)?;
        for (q, condition) in self.conditions.iter_mut_enumerated() {
            if solution.winner(Vertex::new(q.index())) == player {
                *condition = TransitionCondition::constant(player == Player::Even);
            }
        }
        Ok(())
    }
}
