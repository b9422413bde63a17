//! The simplifying passes as an operation on automata, for results that people read.

use super::draft::Draft;
use crate::automaton::{Automaton, AutomatonBuilder, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::Player;
use crate::sat::Structures;
use crate::sat::alphabet::Alphabet;

/// An automaton with the same language, and without constants, aliases or bisimilar states.
pub fn simplified(automaton: &Automaton, budget: &Budget) -> Result<Automaton, LimitError> {
    let alphabet = Alphabet::new(automaton, budget)?;
    let mut draft = Draft::new(automaton);
    draft.fold_fixpoints(Player::Even, |_| false, budget)?;
    draft.fold_fixpoints(Player::Odd, |_| false, budget)?;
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
