//! Cylindrification: the automaton of the structures that are bisimilar, on all other propositions,
//! to one that a given automaton accepts (D'Agostino and Hollenberg, 2000).
//!
//! Deleting the literals is wrong, since two copies of the automaton at one state must agree on them.
//! In the tile game they do. So the new automaton has a state for each position, picks a tile, checks
//! the literals that are kept, and follows the ports, with the tracker's priorities. Parts that mention
//! nothing to forget count as propositions meanwhile, which keeps the exponential cost away from them.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::arena::{Purpose, START, TileArena};
use crate::automaton::{
    ActionSet, Automaton, AutomatonBuilder, Proposition, StateId, TransitionCondition,
};
use crate::budget::{Budget, LimitError};
use crate::file::folded;
use crate::formula::{ActionFormula, Choice};
use crate::sat::Structures;
use crate::sat::alphabet::{Alphabet, Class};
use crate::sat::prepare::{Classes, prepare, simplified};
use crate::sat::technique::{Technique, Techniques};
use crate::sat::tiler::Tiler;

pub fn forget(
    automaton: &Automaton,
    forgotten: &[String],
    budget: &Budget,
) -> Result<Automaton, LimitError> {
    let forgotten: Vec<_> = forgotten.iter().map(|name| folded(name)).collect();
    let is_forgotten: IndexVec<Proposition, _> =
        automaton.propositions.iter().map(|name| forgotten.contains(&folded(name))).collect();
    let affected = affected_states(automaton, &is_forgotten);
    if !affected.contains(automaton.start.index()) {
        return Ok(automaton.clone());
    }
    let (outline, meanings) = outline(automaton, &affected, &is_forgotten);
    let techniques = Techniques::ALL.without(Technique::Axioms);
    let closure = &prepare(&outline, Structures::WithDeadEnds, Classes::All, techniques, budget)?;
    let meaning = |condition: &TransitionCondition| match *condition {
        TransitionCondition::Literal(proposition, value) => Some((meanings[proposition]?, value)),
        _ => None,
    };
    let kept: IndexVec<StateId, _> = closure.conditions.iter().map(meaning).collect();
    let mut tiler = Tiler::new(closure, techniques, budget);
    let purpose = Purpose::Describing(kept.iter().map(Option::is_some).collect());
    let mut arena = TileArena::new(closure, &tiler, purpose);
    arena.complete(closure, &mut tiler)?;

    // The old states keep their numbers, and the positions come next.
    let mut builder = AutomatonBuilder::default();
    builder.include(automaton);
    let first = builder.states.next_idx();
    arena.positions().for_each(|_| _ = builder.add(TransitionCondition::False, 0, None));
    let formula = |class| class_formula(&outline, &closure.alphabet, class);
    let actions: IndexVec<Class, _> =
        closure.alphabet.classes().map(|class| builder.action(formula(class))).collect();
    for position in arena.positions() {
        let mut options = Vec::new();
        for (index, steps) in arena.moves(position).iter().enumerate() {
            budget.tick()?;
            let tile = arena.tile(position, index);
            let mut parts = Vec::new();
            for (meaning, value) in tile.literals.iter().filter_map(|&q| kept[q]) {
                parts.push(match meaning {
                    Meaning::Whole(q) => q,
                    Meaning::Kept(proposition) => {
                        let proposition = builder.proposition(&automaton.propositions[proposition]);
                        builder.add(TransitionCondition::Literal(proposition, value), 0, None)
                    }
                });
            }
            for (port, step) in tile.ports.iter().zip(steps) {
                let choice = if port.diamond.is_some() { Choice::Some } else { Choice::All };
                let next = first + step.to.index();
                let modality = TransitionCondition::modality(choice, actions[port.class], next);
                parts.push(builder.add(modality, step.priority, None));
            }
            options.push(builder.add(TransitionCondition::And(parts), 0, None));
        }
        builder.define(first + position.index(), TransitionCondition::Or(options));
    }
    simplified(&builder.finish(first + START.index()), budget)
}

/// What a proposition of the outline stands for, unless it is to be forgotten.
#[derive(Clone, Copy)]
enum Meaning {
    Kept(Proposition),
    Whole(StateId),
}

/// The states that reach a literal to forget.
fn affected_states(
    automaton: &Automaton,
    is_forgotten: &IndexVec<Proposition, bool>,
) -> FixedBitSet {
    let mut affected = FixedBitSet::with_capacity(automaton.states.len());
    for component in automaton.components() {
        let is_affected = |&q: &StateId| match &automaton.states[q].condition {
            TransitionCondition::Literal(proposition, _) => is_forgotten[*proposition],
            other => other.successors().iter().any(|next| affected.contains(next.index())),
        };
        if component.states.iter().any(is_affected) {
            affected.extend(component.states.iter().map(|q| q.index()));
        }
    }
    affected
}

/// The automaton with a new proposition in place of each compound state that is not affected.
fn outline(
    automaton: &Automaton,
    affected: &FixedBitSet,
    is_forgotten: &IndexVec<Proposition, bool>,
) -> (Automaton, IndexVec<Proposition, Option<Meaning>>) {
    let (mut builder, mut meanings) = (AutomatonBuilder::default(), index_vec![]);
    let mut declare = |builder: &mut AutomatonBuilder, meaning| {
        meanings.push(meaning);
        builder.proposition(&meanings.len().to_string())
    };
    for (proposition, &is_forgotten) in is_forgotten.iter_enumerated() {
        declare(&mut builder, (!is_forgotten).then_some(Meaning::Kept(proposition)));
    }
    for (q, state) in automaton.states.iter_enumerated() {
        let condition = match &state.condition {
            leaf if leaf.successors().is_empty() => leaf.clone(),
            inner if affected.contains(q.index()) => builder.adopt(inner.clone(), automaton),
            _ => TransitionCondition::Literal(declare(&mut builder, Some(Meaning::Whole(q))), true),
        };
        builder.add(condition, state.priority, None);
    }
    (builder.finish(automaton.start), meanings)
}

/// The action formulas that the class satisfies, and the negations of those that these leave open.
fn class_formula(automaton: &Automaton, alphabet: &Alphabet, class: Class) -> ActionFormula {
    let sets = automaton.actions.indices().filter(|&set| !alphabet.is_everything(set));
    let (inside, outside): (Vec<_>, Vec<_>) = sets.partition(|&set| alphabet.holds(set, class));
    let is_open = |&set: &ActionSet| {
        alphabet
            .members(set)
            .iter()
            .any(|&other| inside.iter().all(|&it| alphabet.holds(it, other)))
    };
    let negations = outside.into_iter().filter(is_open).map(|set| automaton.actions[set].negated());
    let parts = inside.iter().map(|&set| automaton.actions[set].clone()).chain(negations);
    ActionFormula::all(parts.collect())
}
