//! Checks that every number of a refutation names something, and that lists which are searched are in
//! order. The other checks then index freely.

use super::flaw::RefutationFlaw;
use super::format::{Condition, Edge, Lemma, Refutation, Trace, Variable};
use crate::automaton::{ActionSet, Automaton, StateId};

fn each<T>(
    name: &'static str,
    entries: impl IntoIterator<Item = T>,
    is_sound: impl Fn(T) -> bool,
) -> Result<(), RefutationFlaw> {
    let first = entries.into_iter().position(|entry| !is_sound(entry));
    first.map_or(Ok(()), |index| Err(RefutationFlaw::Shape(name, index)))
}

pub(super) fn check(proof: &Refutation, given: &Automaton) -> Result<(), RefutationFlaw> {
    let Refutation { simplified, images, picks, pairs, variables, lemmas } = proof;
    if images.len() != given.states.len() {
        return Err(RefutationFlaw::Size(images.len(), given.states.len()));
    }
    let state = |q: &StateId| q.index() < simplified.conditions.len();
    let states = |all: &[StateId]| all.iter().all(state) && all.is_sorted();
    let set = |set: &ActionSet| set.index() < given.actions.len();
    let trace = |trace: &Trace| trace.rank % 2 == 1;
    let (classes, ranks) = (simplified.classes.len(), &simplified.ranks);

    each("classes", &simplified.classes, |sets| sets.iter().all(set) && sets.is_sorted())?;
    each("ranks", simplified.conditions.indices(), |q| {
        ranks.get(q).is_some_and(|&rank| rank < u32::MAX)
    })?;
    each("conditions", &simplified.conditions, |condition| {
        states(condition.successors())
            && match condition {
                Condition::Box(action, _) => set(action),
                Condition::Diamond(class, _) => class.index() < classes,
                _ => true,
            }
    })?;
    each("start", [&simplified.start], state)?;
    each("totality", &simplified.totality, state)?;
    each("axioms", &simplified.axioms, state)?;
    each("images", images, |image| image.iter().all(state))?;
    each("picks", picks, |&(q, pick)| q.max(pick).index() < images.len())?;
    each("pairs", pairs, |pair| {
        pair.states.iter().chain(&pair.cut).all(state)
            && pair.next.iter().all(|it| it.index() < pairs.len())
    })?;
    each("variables", variables, |variable| match variable {
        Variable::Holds(q) => state(q),
        Variable::Proposition(_) => true,
        Variable::Takes(q, option) => state(q) && state(option),
        Variable::Reached(q, how) => state(q) && trace(how),
        Variable::Sent(class, diamond, (q, how)) => {
            class.index() < classes && diamond.iter().chain([q]).all(state) && how.iter().all(trace)
        }
    })?;
    let literal = |number: &i32| (1..=variables.len()).contains(&(number.unsigned_abs() as usize));
    let edge =
        |it: &Edge| state(&it.diamond) && it.to.index() < lemmas.len() && it.threads < 1 << 31;
    each("lemmas", lemmas, |lemma: &Lemma| {
        let is_demanded = |q| lemma.demand.binary_search(q).is_ok();
        states(&lemma.demand)
            && lemma.traces.iter().all(|(q, how)| is_demanded(q) && trace(how))
            && lemma.edges.iter().all(edge)
            && lemma.pairs.iter().all(|it| it.index() < pairs.len())
            && lemma.imports.iter().all(|&(from, index)| {
                lemmas.get(from).is_some_and(|it| (index as usize) < it.clauses.len())
            })
            && lemma.cycles.iter().flatten().all(state)
            && lemma.clauses.iter().flatten().all(literal)
    })
}
