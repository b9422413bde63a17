//! Turns an automaton into a [`Closure`], by passes that each keep its satisfiability.
//!
//! Every pass is linear or O(m log n), apart from finding the layers and the constant fixpoints.

mod axioms;
mod draft;
mod fixpoints;
mod merge;
mod order;
mod simplify;
mod tidy;

use index_vec::index_vec;

pub use self::draft::Classes;
use self::draft::Draft;
pub use self::tidy::simplified;
use super::Structures;
use super::alphabet::Alphabet;
use super::closure::{Closure, Layers, local_successors};
use super::technique::{Technique, Techniques};
use crate::automaton::{Automaton, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::Player;

pub fn prepare(
    automaton: &Automaton,
    structures: Structures,
    classes: Classes,
    techniques: Techniques,
    budget: &Budget,
) -> Result<Closure, LimitError> {
    let alphabet = Alphabet::new(automaton, budget)?;
    let mut draft = Draft::new(automaton);
    if techniques.has(Technique::Simplify) {
        draft.fold_constants(&alphabet, structures);
        let mut layers = draft.layers(budget)?;
        let can_move = |set| structures == Structures::Total && alphabet.is_everything(set);
        if techniques.has(Technique::Tautologies)
            && !layers.are_all_pure()
            && draft.fold_fixpoints(Player::Even, can_move, budget)?
        {
            draft.fold_constants(&alphabet, structures);
            layers = draft.layers(budget)?;
        }
        draft.skip_aliases(&layers);
        draft.trim();
    }
    if techniques.has(Technique::Merge) {
        draft.merge(budget)?;
    } else {
        draft.drop_repeated_options();
    }
    if techniques.has(Technique::Simplify) {
        draft.flatten(&draft.layers(budget)?);
    }

    let totality = (structures == Structures::Total).then(|| {
        let anything = draft.add(TransitionCondition::True, 0);
        draft.add(TransitionCondition::Diamond(alphabet.any(), anything), 0)
    });
    draft.split_diamonds(&alphabet, classes, budget)?;
    let mut axiom_boxes = index_vec![None; draft.conditions.len()];
    let axioms = match techniques.has(Technique::Axioms) {
        true => draft.take_axioms(&alphabet, &draft.layers(budget)?, &mut axiom_boxes),
        false => Vec::new(),
    };

    let layers = draft.layers(budget)?;
    let local = |q| local_successors(&draft.conditions[q]).iter().copied();
    let local_layers = Layers::new(draft.conditions.len(), |q| layers.rank(q), local, budget)?;
    let is_guarded = !draft.conditions.indices().any(|q| local_layers.is_cyclic(q));
    let Draft { mut conditions, complements, sources, images, start, .. } = draft;
    let mut is_determined = order::sort_options(&mut conditions, &layers);
    if !techniques.has(Technique::ExcludedMiddle) {
        is_determined.clear();
    }
    Ok(Closure {
        conditions,
        start,
        axioms,
        axiom_boxes,
        totality,
        complements,
        is_determined,
        sources,
        images,
        layers,
        is_guarded,
        has_bad_local_cycles: local_layers.count() > 0,
        alphabet,
        propositions: automaton.propositions.raw.clone(),
    })
}
