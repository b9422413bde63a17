//! Finds conjuncts that a conflict needs, without a search for each: recursive model rotation (Belov
//! and Marques-Silva, 2011).
//!
//! A conjunct is *necessary* if all the others have a model. Given one, make a literal of the conjunct
//! true in all its states. If then just one other conjunct fails, that is necessary too, and so on.
//! Only the conjuncts that mention the changed proposition are checked again, so a chain of n
//! implications costs O(n), where a search for each costs O(n²).

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::check::Acceptance;
use crate::file::folded;
use crate::model::{Model, ModelBuilder};

/// The states in which a proposition holds, as bits.
type Extent = u64;

/// A proposition, and the value that a conjunct asks of it.
pub type Literal<'a> = (Cow<'a, str>, bool);

pub fn literals(conjunct: &Automaton) -> impl Iterator<Item = Literal<'_>> {
    conjunct.states.iter().filter_map(|state| match state.condition {
        TransitionCondition::Literal(p, value) => Some((folded(&conjunct.propositions[p]), value)),
        _ => None,
    })
}

struct Rotation<'a> {
    conjuncts: &'a [Automaton],
    model: &'a Model,
    extents: FxHashMap<Cow<'a, str>, Extent>,
    /// The states of automata that may still be checked. It keeps this cheaper than the searches.
    effort: usize,
    budget: &'a Budget,
}

/// Adds to `necessary`, given a model of all conjuncts that are `kept` but for some of `dropped`.
pub fn find_necessary(
    conjuncts: &[Automaton],
    (kept, dropped): (&[usize], &[usize]),
    model: &Model,
    necessary: &mut FixedBitSet,
    budget: &Budget,
) -> Result<(), LimitError> {
    if model.state_count() + model.transition_count() > Extent::BITS as usize {
        return Ok(());
    }
    let search_cost = kept.iter().map(|&it| conjuncts[it].states.len()).sum();
    let mut extents = FxHashMap::default();
    for s in model.states() {
        model.holding(s).for_each(|p| *extents.entry(folded(p)).or_default() |= 1 << s.index());
    }
    let mut rotation = Rotation { conjuncts, model, extents, effort: search_cost, budget };
    let Some(first) = rotation.only_failure(dropped)? else { return Ok(()) };
    let mut mentions = FxHashMap::<_, Vec<usize>>::default();
    for &index in kept {
        for p in &conjuncts[index].propositions {
            mentions.entry(folded(p)).or_default().push(index);
        }
    }
    mentions.values_mut().for_each(Vec::dedup);

    necessary.insert(first);
    // Each conjunct on the path has its literals yet to try, and the change to undo after them.
    let mut path = vec![(literals(&conjuncts[first]), None)];
    while let Some((untried, undo)) = path.last_mut() {
        let Some((p, value)) = untried.next() else {
            rotation.extents.extend(undo.take());
            path.pop();
            continue;
        };
        let extent = if value { Extent::MAX } else { 0 };
        let before = rotation.extents.insert(p.clone(), extent).unwrap_or(0);
        match rotation.only_failure(&mentions[&p])? {
            Some(next) if !necessary.put(next) => {
                rotation.effort = search_cost;
                path.push((literals(&conjuncts[next]), Some((p, before))));
            }
            _ => _ = rotation.extents.insert(p, before),
        }
    }
    Ok(())
}

impl Rotation<'_> {
    /// The conjunct among these that fails, if it is just one and the effort suffices.
    fn only_failure(&mut self, among: &[usize]) -> Result<Option<usize>, LimitError> {
        let mut failure = None;
        for &index in among {
            let conjunct = &self.conjuncts[index];
            let Some(left) = self.effort.checked_sub(conjunct.states.len()) else {
                return Ok(None);
            };
            self.effort = left;
            if !self.holds(conjunct)? && failure.replace(index).is_some() {
                return Ok(None);
            }
        }
        Ok(failure)
    }

    /// Checks it on a copy of the model that has only its own propositions.
    fn holds(&self, conjunct: &Automaton) -> Result<bool, LimitError> {
        let (model, mut copy) = (self.model, ModelBuilder::default());
        model.states().for_each(|s| _ = copy.state(&model.name(s)));
        copy.mark_initial(model.initial()[0]);
        for s in model.states() {
            for t in model.transitions(s) {
                copy.add_transition(s, &model.labels()[t.label.index()], t.to);
            }
        }
        for p in &conjunct.propositions {
            let extent = self.extents.get(&folded(p)).copied().unwrap_or(0);
            let holding = model.states().filter(|s| extent >> s.index() & 1 == 1);
            holding.for_each(|s| copy.add_proposition(s, p));
        }
        Ok(Acceptance::solve(conjunct, &copy.finish(), self.budget)?.accepts(model.initial()[0]))
    }
}
