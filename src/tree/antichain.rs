//! The minimal sets that satisfy a positive formula, built from those of its operands.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, LimitError};
use crate::omega::sorted;

/// Sorted sets, of which none contains another. With no set it is false.
#[derive(Clone, Debug)]
pub struct Antichain<T>(pub Vec<Vec<T>>);

impl<T: Copy + Ord + Hash> Antichain<T> {
    pub fn truth() -> Self {
        Self(vec![Vec::new()])
    }

    /// Keeps the minimal ones. Only sets of different sizes are compared.
    pub fn of(mut sets: Vec<Vec<T>>, budget: &Budget) -> Result<Self, LimitError> {
        sets.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        sets.dedup();
        // A word of hash bits for each set rules out most inclusions at once.
        let (mut kept, mut masks, mut smaller) = (Vec::<Vec<T>>::new(), Vec::<u64>::new(), 0);
        for set in sets {
            budget.tick()?;
            if kept.last().is_some_and(|last| last.len() < set.len()) {
                smaller = kept.len();
            }
            let mask =
                set.iter().fold(0, |mask, item| mask | 1 << (FxBuildHasher.hash_one(item) % 64));
            let within = |other: &[T]| other.iter().all(|item| set.binary_search(item).is_ok());
            if !(0..smaller).any(|index| masks[index] & !mask == 0 && within(&kept[index])) {
                kept.push(set);
                masks.push(mask);
            }
        }
        Ok(Self(kept))
    }

    /// The conjunction with the disjunction of `others`.
    pub fn and(&self, others: &[Vec<T>], budget: &Budget) -> Result<Self, LimitError> {
        let mut unions = Vec::new();
        for set in &self.0 {
            if others.iter().any(|other| other.iter().all(|item| set.binary_search(item).is_ok())) {
                unions.push(set.clone());
                continue;
            }
            for other in others {
                budget.tick()?;
                unions.push(sorted(set.iter().chain(other).copied()));
            }
        }
        Self::of(unions, budget)
    }
}
