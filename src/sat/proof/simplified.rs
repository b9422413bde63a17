//! A closure in the checker's terms, with the way from the given automaton to it.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use crate::automaton::{StateId, TransitionCondition};
use crate::certificate::{ClassId, Condition, Simplified};
use crate::omega::sorted;
use crate::sat::closure::{Closure, Image};

/// The states keep their numbers, and two constants follow them.
pub fn simplified(closure: &Closure) -> (Simplified, IndexVec<StateId, Option<StateId>>) {
    let (alphabet, states) = (&closure.alphabet, closure.conditions.indices());
    let mut boxed = FixedBitSet::with_capacity(alphabet.set_count());
    let mut is_used = FixedBitSet::with_capacity(alphabet.class_count());
    let condition = |q: StateId| match *closure.written(q) {
        TransitionCondition::True => Condition::True,
        TransitionCondition::False => Condition::False,
        TransitionCondition::Literal(p, value) => Condition::Literal(p, value),
        TransitionCondition::State(next) => Condition::And(vec![next]),
        TransitionCondition::And(ref all) => Condition::And(sorted(all.iter().copied())),
        TransitionCondition::Or(ref all) => Condition::Or(sorted(all.iter().copied())),
        TransitionCondition::Box(set, next) => {
            boxed.insert(set.index());
            Condition::Box(set, next)
        }
        TransitionCondition::Diamond(only, next) => {
            is_used.insert(alphabet.class_of(only).index());
            Condition::Diamond(ClassId::new(alphabet.class_of(only).index()), next)
        }
    };
    let mut conditions: IndexVec<StateId, _> = states.clone().map(condition).collect();
    let [always, never] = [Condition::True, Condition::False].map(|it| conditions.push(it));
    let mut classes = index_vec![Vec::new(); alphabet.class_count()];
    for class in alphabet.classes().filter(|it| is_used[it.index()]) {
        let woken = alphabet.sets(class).iter().filter(|set| boxed[set.index()]);
        classes[ClassId::new(class.index())] = woken.copied().collect();
    }
    let images = closure.images.of.iter().map(|image| match *image {
        Image::State(q) | Image::Disjunct(q) => Some(q),
        Image::Constant(value) => Some(if value { always } else { never }),
        Image::Conjunct => None,
    });
    let simplified = Simplified {
        conditions,
        ranks: states.map(|q| closure.layers.rank(q)).chain([0, 0]).collect(),
        classes,
        start: closure.start,
        axioms: closure.axioms.clone(),
        totality: closure.totality,
    };
    (simplified, images.collect())
}
