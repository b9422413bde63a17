//! Checks the claims that two states never hold together.
//!
//! If both states of a pair held somewhere, so would those of one of its next pairs. That could go on
//! only for ever, along two traces of a winning strategy. So it is enough that one of the two is bad on
//! every endless walk. A cut starts one trace anew, which counts as rank 0. The cost is about linear.

use fixedbitset::FixedBitSet;

use super::cycles::{Arc, good_walk};
use super::flaw::RefutationFlaw;
use super::format::{ClassId, Condition, Pair, PairId, Refutation};
use super::weakening::Labels;
use crate::budget::Budget;
use crate::omega::sorted;

pub(super) fn check(
    proof: &Refutation,
    labels: &Labels,
    invariants: &FixedBitSet,
    budget: &Budget,
) -> Result<(), RefutationFlaw> {
    let class = |q: usize| match proof.simplified.conditions[q] {
        Condition::Diamond(class, _) => Some(class),
        _ => None,
    };
    let (always_taken, mut arcs) = (sorted(invariants.ones().filter_map(class)), Vec::new());
    for (id, pair) in proof.pairs.iter_enumerated() {
        budget.tick()?;
        if let Some(cut) = pair.cut {
            let cases = match &proof.simplified.conditions[cut] {
                Condition::Or(options) => options,
                _ => std::slice::from_ref(&cut),
            };
            if !invariants[cut.index()] || cases.len() != pair.next.len() {
                return Err(RefutationFlaw::Move(id));
            }
            for (&case, &next) in cases.iter().zip(&pair.next) {
                let ranks = match proof.pairs[next].states {
                    states if states == [pair.states[0], case] => [None, Some(0)],
                    states if states == [case, pair.states[1]] => [Some(0), None],
                    _ => return Err(RefutationFlaw::Move(id)),
                };
                arcs.push(Arc { from: id.index(), to: next.index(), ranks });
            }
            continue;
        }
        if !is_legal(proof, labels, &always_taken, pair) {
            return Err(RefutationFlaw::Move(id));
        }
        for &next in &pair.next {
            let rank = |side: usize| proof.simplified.ranks[proof.pairs[next].states[side]];
            let ranks = [0, 1].map(|side| pair.moves[side].then(|| rank(side)));
            arcs.push(Arc { from: id.index(), to: next.index(), ranks });
        }
    }
    let walk = good_walk(proof.pairs.len(), arcs, budget)?;
    walk.map_or(Ok(()), |pair| Err(RefutationFlaw::PairCycle(PairId::new(pair))))
}

/// Every state has a transition of each class that is `always_taken`.
fn is_legal(proof: &Refutation, labels: &Labels, always_taken: &[ClassId], pair: &Pair) -> bool {
    use Condition::{And, Box, Diamond, False, Literal, Or};
    let conditions = pair.states.map(|q| &proof.simplified.conditions[q]);
    let mut next = pair.next.iter().map(|&it| proof.pairs[it].states);
    match pair.moves {
        [false, false] => match conditions {
            [Literal(p, one), Literal(q, other)] => p == q && one != other,
            _ => conditions.contains(&&False),
        },
        [true, true] => {
            let have_common_successor = match conditions {
                [&Box(set, _), &Diamond(class, _)] | [&Diamond(class, _), &Box(set, _)] => {
                    proof.simplified.covers(set, class)
                }
                [&Box(one, _), &Box(other, _)] => {
                    let is_in_both = |&it: &ClassId| {
                        [one, other].iter().all(|&set| proof.simplified.covers(set, it))
                    };
                    (labels.is_total && labels.is_everything(one) && labels.is_everything(other))
                        || always_taken.iter().any(is_in_both)
                }
                [Diamond(..), _] => pair.states[0] == pair.states[1],
                _ => false,
            };
            have_common_successor && next.eq([conditions.map(|it| it.successors()[0])])
        }
        [_, second] => {
            let side = usize::from(second);
            let reached = sorted(next.clone().map(|states| states[side]));
            next.all(|states| states[1 - side] == pair.states[1 - side])
                && match (conditions[side], &reached[..]) {
                    (And(_), &[operand]) => conditions[side].has_operand(operand),
                    (Or(options), _) => *options == reached,
                    _ => false,
                }
        }
    }
}
