//! What a search has found to have no model, in the order in which it found that.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::automaton::{StateId, TransitionCondition};
use crate::certificate::{Lemma, Pair, PairId};
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;

/// Some demands that are lost, given those of the entries before.
pub enum Entry {
    /// Each tile for one of them passes a focus on to one of them.
    Induction(Vec<Demand>),
    /// Odd's strategy under another tracker. The edges count the lemmas of this entry, and those to
    /// earlier entries may be left out.
    Strategy(Vec<Lemma>),
    Pair(PairId),
}

/// Two states that are complementary, or will be again when that side has answered the other's choice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mirroring {
    states: [StateId; 2],
    /// The side that has the other as its complement. The reverse need not be so.
    leader: usize,
    answering: Option<usize>,
}

#[derive(Default)]
pub struct Journal {
    pub entries: Vec<Entry>,
    pub pairs: IndexVec<PairId, Pair>,
    complements: FxHashMap<Mirroring, PairId>,
}

impl Journal {
    /// The proof that two complementary states never hold together: each copies the other's moves.
    pub fn complement(&mut self, closure: &Closure, states: [StateId; 2]) -> PairId {
        let mut pending = Vec::new();
        let leader = usize::from(closure.complements[states[0]] != Some(states[1]));
        let first = self.number(Mirroring { states, leader, answering: None }, &mut pending);
        while let Some((id, at)) = pending.pop() {
            let (moves, next) = at.step(closure);
            let next = next.into_iter().map(|it| self.number(it, &mut pending)).collect();
            self.pairs[id] = Pair { states: at.states, moves, cut: None, next };
        }
        first
    }

    fn number(&mut self, at: Mirroring, pending: &mut Vec<(PairId, Mirroring)>) -> PairId {
        *self.complements.entry(at).or_insert_with(|| {
            pending.push((self.pairs.next_idx(), at));
            self.pairs.push(Pair {
                states: at.states,
                moves: [false; 2],
                cut: None,
                next: Vec::new(),
            })
        })
    }
}

impl Mirroring {
    fn step(self, closure: &Closure) -> ([bool; 2], Vec<Self>) {
        use TransitionCondition::{And, Box, Diamond, Or};
        let (states, conditions) = (self.states, self.states.map(|q| closure.written(q)));
        let one = |side: usize, operands: &[StateId], answering| {
            let with = |&q: &StateId| if side == 0 { [q, states[1]] } else { [states[0], q] };
            (
                [side == 0, side == 1],
                operands.iter().map(|q| Self { states: with(q), answering, ..self }).collect(),
            )
        };
        if let Some(side) = self.answering {
            let are_opposed =
                |q: StateId, other: StateId| match [q, other].map(|it| closure.written(it)) {
                    // A diamond on no actions, which opposes whatever the other is.
                    [Or(options), _] if options.is_empty() => true,
                    [one, other] if one.successors().is_empty() => one.dual() == *other,
                    _ if side == self.leader => closure.complements[q] == Some(other),
                    _ => closure.complements[other] == Some(q),
                };
            let answer =
                conditions[side].successors().iter().find(|&&it| are_opposed(it, states[1 - side]));
            return one(side, answer.copied().as_slice(), None);
        }
        match conditions {
            // A diamond has become a choice of classes.
            [Or(options), Box(..)] => one(0, options, None),
            [Box(..), Or(options)] => one(1, options, None),
            [Or(options), _] => one(0, options, Some(1)),
            [_, Or(options)] => one(1, options, Some(0)),
            [And(only), _] if only.len() == 1 => one(0, only, Some(1)),
            [_, And(only)] if only.len() == 1 => one(1, only, Some(0)),
            [Box(_, a) | Diamond(_, a), Box(_, b) | Diamond(_, b)] => {
                ([true; 2], vec![Self { states: [*a, *b], ..self }])
            }
            _ => ([false; 2], Vec::new()),
        }
    }
}
