//! The value of each part of a path formula at each position of a word that ends in a loop.
//!
//! A past operator may need one more round before its values repeat (Markey and Schnoebelen, "Model
//! checking a path"), so the loop is unrolled as often as they are nested. The cost is the number
//! of parts times the unrolled length.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::parts::{Operation, PartId, PathFormula};
use crate::budget::{Budget, LimitError};
use crate::formula::{Choice, Fixpoint};

/// The positions `0..len`, of which the last is followed by `entry`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Folding {
    pub entry: usize,
    pub len: usize,
}

impl Folding {
    /// The fewest of these letters that spell the same word: its loop once, and as early as can be.
    pub fn tight<T: PartialEq>(letters: &[T], mut entry: usize) -> Self {
        let round = &letters[entry..];
        let repeats = |&it: &usize| {
            round.len().is_multiple_of(it) && round[it..] == round[..round.len() - it]
        };
        let period = (1..round.len()).find(repeats).unwrap_or(round.len());
        while entry > 0 && letters[entry - 1] == letters[entry - 1 + period] {
            entry -= 1;
        }
        Self { entry, len: entry + period }
    }

    /// Where any position of the infinite word lies.
    pub fn fold(self, position: usize) -> usize {
        if position < self.len {
            position
        } else {
            self.entry + (position - self.entry) % self.period()
        }
    }

    pub fn period(self) -> usize {
        self.len - self.entry
    }
}

pub struct Values {
    unrolled: Folding,
    holds: IndexVec<PartId, FixedBitSet>,
}

impl Values {
    /// `leaf` tells whether a state formula or a step, with its sign, holds at a position of `word`.
    pub fn new(
        formula: &PathFormula,
        word: Folding,
        leaf: impl Fn(PartId, usize) -> bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let more = formula.past_depth() * word.period();
        let unrolled = Folding { entry: word.entry + more, len: word.len + more };
        let mut this = Self { unrolled, holds: IndexVec::new() };
        for (part, it) in formula.parts.iter_enumerated() {
            budget.check()?;
            let holds = this.evaluate(&it.operation, |position| leaf(part, word.fold(position)));
            this.holds.push(holds);
        }
        Ok(this)
    }

    pub fn holds(&self, part: PartId, position: usize) -> bool {
        self.holds[part][self.unrolled.fold(position)]
    }

    /// The positions from this one on, until all that can follow has been seen.
    pub fn onward(&self, position: usize) -> std::ops::Range<usize> {
        position..position.max(self.unrolled.entry) + self.unrolled.period()
    }

    fn evaluate(&self, operation: &Operation, leaf: impl Fn(usize) -> bool) -> FixedBitSet {
        let Folding { entry, len } = self.unrolled;
        let mut holds = FixedBitSet::with_capacity(len);
        let mut each =
            |value: &mut dyn FnMut(usize) -> bool| (0..len).for_each(|it| holds.set(it, value(it)));
        let unfolded = |choice: Choice, f: Option<PartId>, g: PartId, position, rest: bool| {
            let settles = self.holds(g, position) != choice.unit();
            let stops = f.is_some_and(|f| self.holds(f, position) == choice.unit());
            if settles || stops { settles != choice.unit() } else { rest }
        };
        // Backwards twice around the loop, and then along the stem.
        let backwards = (entry..len).rev().chain((0..len).rev());
        match *operation {
            Operation::Constant(value) => each(&mut |_| value),
            Operation::State | Operation::Step(_) => each(&mut |it| leaf(it)),
            Operation::Junction(choice, ref all) => each(&mut |position| {
                all.iter().any(|&it| self.holds(it, position) != choice.unit()) != choice.unit()
            }),
            Operation::Bounded(choice, [first, last], f) => {
                let (mut distances, mut distance) = (vec![0; len], usize::MAX);
                for position in backwards {
                    let decides = self.holds(f, position) != choice.unit();
                    distance = if decides { 0 } else { distance.saturating_add(1) };
                    distances[position] = distance;
                }
                let distance = |it: usize| distances[self.unrolled.fold(it + first as usize)];
                each(&mut |it| (distance(it) <= (last - first) as usize) != choice.unit());
            }
            Operation::Loop(fixpoint, choice, f, g) => {
                let mut value = fixpoint == Fixpoint::Greatest;
                for position in backwards {
                    value = unfolded(choice, f, g, position, value);
                    holds.set(position, value);
                }
            }
            Operation::Previous(first, f) => {
                each(&mut |it| it.checked_sub(1).map_or(first, |before| self.holds(f, before)));
            }
            Operation::Since(choice, f, g) => {
                let mut value = choice.unit();
                each(&mut |position| {
                    value = unfolded(choice, f, g, position, value);
                    value
                });
            }
        }
        holds
    }
}
