//! Checks the claims that two states never hold together.
//!
//! If both states of a pair held somewhere, so would those of one of its next pairs. That could go on
//! only for ever, along two traces of a winning strategy. So it is enough that one of the two is bad on
//! every endless walk. The cost is about linear.

use super::cycles::{Arc, good_walk};
use super::flaw::RefutationFlaw;
use super::format::{Condition, Pair, PairId, Refutation};
use super::weakening::Labels;
use crate::budget::Budget;
use crate::omega::sorted;

pub(super) fn check(
    proof: &Refutation,
    labels: &Labels,
    budget: &Budget,
) -> Result<(), RefutationFlaw> {
    let mut arcs = Vec::new();
    for (id, pair) in proof.pairs.iter_enumerated() {
        budget.tick()?;
        if !is_legal(proof, labels, pair) {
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

fn is_legal(proof: &Refutation, labels: &Labels, pair: &Pair) -> bool {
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
                    labels.is_total && labels.is_everything(one) && labels.is_everything(other)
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
