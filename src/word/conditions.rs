//! Boolean conditions on one position of a word, so that letters are never spelled out.
//!
//! A condition is a reduced ordered decision diagram with complement edges (Brace, Rudell and
//! Bryant), so equal conditions are equal numbers. They are small and short-lived: nothing is
//! collected or reordered. Once a limit is reached every result is void, which
//! [`Conditions::check`] tells. `bdd` would not serve: it needs all its bits in advance, and its
//! diagrams are counted handles that move, where a tableau wants plain numbers as keys.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, LimitError};
use crate::formula::{Choice, deeper};
use crate::interner::Interner;

index_vec::define_index_type! {
    /// What a condition tests, and its place in the order of the diagrams.
    pub struct AtomId = u32;
}

/// A set of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letters(u32);

impl Letters {
    pub const ALL: Self = Self(0);
    pub const NONE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::ALL } else { Self::NONE }
    }

    pub fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }
}

impl Not for Letters {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// The first atom that a condition tests, and what is left of it without and with the atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub atom: AtomId,
    pub low: Letters,
    pub high: Letters,
}

/// A conjunction of atoms with these values.
pub type Cube = Vec<(AtomId, bool)>;

pub struct Conditions<'a> {
    /// No `high` is complemented. The test of number `n` is the condition `2n + 2`.
    tests: Interner<Test>,
    conjunctions: FxHashMap<[Letters; 2], Letters>,
    budget: &'a Budget,
    status: Result<(), LimitError>,
}

impl<'a> Conditions<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let (tests, conjunctions) = Default::default();
        Self { tests, conjunctions, budget, status: Ok(()) }
    }

    /// Counts a step, and tells whether the results so far stand.
    pub fn check(&mut self) -> Result<(), LimitError> {
        self.status = self.status.and_then(|()| self.budget.tick());
        self.status
    }

    pub fn atom(&mut self, atom: AtomId) -> Letters {
        self.add(Test { atom, low: Letters::NONE, high: Letters::ALL })
    }

    fn add(&mut self, Test { atom, low, high }: Test) -> Letters {
        if low == high {
            return low;
        }
        let flip = high.0 & 1 == 1;
        let test = Test { atom, low: low.negated_if(flip), high: high.negated_if(flip) };
        Letters(2 * self.tests.insert_full(test).0 as u32 + 2).negated_if(flip)
    }

    /// `None` for a constant.
    pub fn test(&self, of: Letters) -> Option<Test> {
        let (Test { atom, low, high }, flip) =
            (self.tests[(of.0 as usize / 2).checked_sub(1)?], of.0 & 1 == 1);
        Some(Test { atom, low: low.negated_if(flip), high: high.negated_if(flip) })
    }

    /// The first atom of either condition, and the two halves of each.
    fn halves(&self, both: [Letters; 2]) -> Option<(AtomId, [[Letters; 2]; 2])> {
        let tests = both.map(|it| self.test(it));
        let first = tests.iter().flatten().map(|test| test.atom).min()?;
        let halves = |side: usize| match tests[side] {
            Some(Test { atom, low, high }) if atom == first => [low, high],
            _ => [both[side]; 2],
        };
        Some((first, [halves(0), halves(1)]))
    }

    pub fn and(&mut self, a: Letters, b: Letters) -> Letters {
        let both @ [a, b] = [a.min(b), a.max(b)];
        if a == Letters::ALL || a == b {
            return b;
        }
        if a == Letters::NONE || a == !b {
            return Letters::NONE;
        }
        if let Some(&known) = self.conjunctions.get(&both) {
            return known;
        }
        let (Ok(()), Some((atom, [a, b]))) = (self.check(), self.halves(both)) else {
            return Letters::NONE;
        };
        let (low, high) = deeper(|| (self.and(a[0], b[0]), self.and(a[1], b[1])));
        let result = self.add(Test { atom, low, high });
        self.conjunctions.insert(both, result);
        result
    }

    pub fn or(&mut self, a: Letters, b: Letters) -> Letters {
        !self.and(!a, !b)
    }

    pub fn join(&mut self, choice: Choice, a: Letters, b: Letters) -> Letters {
        if choice == Choice::All { self.and(a, b) } else { self.or(a, b) }
    }

    pub fn implies(&mut self, a: Letters, b: Letters) -> bool {
        self.and(a, !b).is_empty()
    }

    /// Rebuilds a condition from the bottom up, with `new` in place of each test.
    fn rebuild(
        &mut self,
        of: Letters,
        new: &impl Fn(&mut Self, Test) -> Letters,
        done: &mut FxHashMap<Letters, Letters>,
    ) -> Letters {
        let Some(test) = self.test(of) else { return of };
        if let Some(&known) = done.get(&of) {
            return known;
        }
        let [low, high] = [test.low, test.high].map(|it| deeper(|| self.rebuild(it, new, done)));
        let result = new(self, Test { low, high, ..test });
        done.insert(of, result);
        result
    }

    /// The condition where the atoms of `is_false` are false.
    pub fn without(&mut self, of: Letters, is_false: impl Fn(AtomId) -> bool) -> Letters {
        let new = |this: &mut Self, it: Test| if is_false(it.atom) { it.low } else { this.add(it) };
        self.rebuild(of, &new, &mut FxHashMap::default())
    }

    /// The least weaker condition that stays true when an atom changes to its `better` value.
    pub fn monotone(&mut self, of: Letters, better: impl Fn(AtomId) -> Option<bool>) -> Letters {
        let new = |this: &mut Self, test: Test| {
            let widened = match better(test.atom) {
                Some(true) => Test { high: this.or(test.low, test.high), ..test },
                Some(false) => Test { low: this.or(test.low, test.high), ..test },
                None => test,
            };
            this.add(widened)
        };
        self.rebuild(of, &new, &mut FxHashMap::default())
    }

    /// The condition as a union of conjunctions of two. The second of each has the atoms of
    /// `is_second`, and the first has the others.
    pub fn separate(
        &mut self,
        of: Letters,
        is_second: &impl Fn(AtomId) -> bool,
        done: &mut FxHashMap<Letters, Vec<[Letters; 2]>>,
    ) -> Vec<[Letters; 2]> {
        let Some(Test { atom, low, high }) = self.test(of) else {
            return Vec::from_iter((of == Letters::ALL).then_some([of; 2]));
        };
        if let Some(known) = done.get(&of) {
            return known.clone();
        }
        let (side, literal) = (usize::from(is_second(atom)), self.atom(atom));
        let mut pairs: Vec<[Letters; 2]> = Vec::new();
        for (half, literal) in [(low, !literal), (high, literal)] {
            for mut pair in deeper(|| self.separate(half, is_second, done)) {
                pair[side] = self.and(pair[side], literal);
                match pairs.iter_mut().find(|known| known[1 - side] == pair[1 - side]) {
                    Some(known) => known[side] = self.or(known[side], pair[side]),
                    None => pairs.extend(self.check().is_ok().then_some(pair)),
                }
            }
        }
        done.insert(of, pairs.clone());
        pairs
    }

    /// An irredundant sum of prime cubes (Minato), unless it has more than `most`.
    pub fn cubes(&mut self, of: Letters, most: usize) -> Option<Vec<Cube>> {
        let mut cubes = Vec::new();
        self.cover([of, of], &mut Vec::new(), &mut cubes, most).map(|_| cubes)
    }

    /// Covers `lower` within `upper` by cubes that extend `stem`, and gives what they cover.
    fn cover(
        &mut self,
        [lower, upper]: [Letters; 2],
        stem: &mut Cube,
        cubes: &mut Vec<Cube>,
        most: usize,
    ) -> Option<Letters> {
        if lower.is_empty() {
            return Some(lower);
        }
        if upper == Letters::ALL {
            cubes.push(stem.clone());
            return (cubes.len() <= most).then_some(upper);
        }
        self.check().ok()?;
        let (atom, [lower, upper]) = self.halves([lower, upper])?;
        let (mut covered, mut left) = ([Letters::NONE; 2], Letters::NONE);
        for side in [1, 0] {
            let only_here = self.and(lower[side], !upper[1 - side]);
            stem.push((atom, side == 1));
            covered[side] = deeper(|| self.cover([only_here, upper[side]], stem, cubes, most))?;
            stem.pop();
            let uncovered = self.and(lower[side], !covered[side]);
            left = self.or(left, uncovered);
        }
        let either = self.and(upper[0], upper[1]);
        let rest = deeper(|| self.cover([left, either], stem, cubes, most))?;
        let [low, high] = covered.map(|it| self.or(it, rest));
        Some(self.add(Test { atom, low, high }))
    }
}
