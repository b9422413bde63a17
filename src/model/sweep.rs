//! A worklist that passes over a model's states once, in the order of their numbers.
//!
//! Work on a state ahead waits until the sweep gets there, and other work is done at once. Generators
//! number states as they find them, so a search in this order reads the model's arrays nearly in
//! sequence. Each operation takes constant amortised time.

use super::{Model, State};

/// How many states the sweep advances at a time.
const STRIDE: usize = 256;

pub struct Sweep<T> {
    due: Vec<T>,
    /// What waits in each stride after the current one.
    waiting: Vec<Vec<T>>,
    current: usize,
}

impl<T> Sweep<T> {
    pub fn new(model: &Model) -> Self {
        let waiting = (0..model.state_count().div_ceil(STRIDE)).map(|_| Vec::new()).collect();
        Self { due: Vec::new(), waiting, current: 0 }
    }

    #[inline]
    pub fn push(&mut self, s: State, work: T) {
        match s.index() / STRIDE {
            stride if stride > self.current => self.waiting[stride].push(work),
            _ => self.due.push(work),
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        while self.due.is_empty() {
            self.due.append(&mut std::mem::take(self.waiting.get_mut(self.current + 1)?));
            self.current += 1;
        }
        self.due.pop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ModelBuilder;

    #[test]
    fn all_work_comes_back_once() {
        let mut builder = ModelBuilder::default();
        (0..1000).for_each(|s| _ = builder.state(&s.to_string()));
        let model = builder.finish();
        testkit::cases(1, 50, |rng| {
            let (mut sweep, mut done) = (Sweep::new(&model), Vec::new());
            for work in 0..100 {
                sweep.push(State::new(rng.usize(..1000)), work);
                (0..rng.u8(..3)).for_each(|_| done.extend(sweep.pop()));
            }
            done.extend(std::iter::from_fn(|| sweep.pop()));
            done.sort_unstable();
            assert!(done.into_iter().eq(0..100));
        });
    }
}
