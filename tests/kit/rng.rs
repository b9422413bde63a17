//! Random choices whose first few come from a tape.
//!
//! A smaller number on the tape is a smaller choice. So shrinking the tape shrinks whatever a
//! generator builds from it, and generators need no shrinking code of their own.

use std::ops::{Bound, RangeBounds};

pub struct Rng {
    tape: std::vec::IntoIter<u16>,
    rest: fastrand::Rng,
}

macro_rules! integers {
    ($($int:ident)*) => {$(
        pub fn $int(&mut self, range: impl RangeBounds<$int>) -> $int {
            let Some(mark) = self.tape.next() else { return self.rest.$int(range) };
            let least = match range.start_bound() {
                Bound::Included(&start) => start,
                Bound::Excluded(&start) => start + 1,
                Bound::Unbounded => 0,
            };
            let greatest = match range.end_bound() {
                Bound::Included(&end) => end,
                Bound::Excluded(&end) => end - 1,
                Bound::Unbounded => $int::MAX,
            };
            least + self.scaled(mark, u128::from((greatest - least) as u64) + 1) as $int
        }
    )*};
}

impl Rng {
    /// Choices without a tape, for inputs that are only measured or stored.
    pub fn with_seed(seed: u64) -> Self {
        Self::with_tape(Vec::new(), seed)
    }

    pub(crate) fn with_tape(tape: Vec<u16>, seed: u64) -> Self {
        Self { tape: tape.into_iter(), rest: fastrand::Rng::with_seed(seed) }
    }

    /// A number below `count` that grows with `mark`, which gives its first sixteen bits.
    fn scaled(&mut self, mark: u16, count: u128) -> u128 {
        let fraction = u64::from(mark) << 48 | self.rest.u64(..) >> 16;
        (u128::from(fraction) * count) >> 64
    }

    integers!(u8 u32 u64 usize);

    pub fn bool(&mut self) -> bool {
        self.tape.next().map_or_else(|| self.rest.bool(), |mark| mark >= 1 << 15)
    }

    pub fn choice<I>(&mut self, items: I) -> Option<I::Item>
    where
        I: IntoIterator<IntoIter: ExactSizeIterator>,
    {
        let mut items = items.into_iter();
        let count = items.len();
        (count > 0).then(|| self.usize(..count)).and_then(|index| items.nth(index))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, last - self.usize(..=last));
        }
    }
}
