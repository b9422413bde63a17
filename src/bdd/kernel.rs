//! What the recursive operations work on: the nodes, the cache, and the count of steps.
//!
//! A step is an operation on nodes that the cache could not answer. Limits are looked at every few
//! thousand steps. No node moves while an operation runs, so one that is stopped leaves only garbage.

use std::ops::{Deref, DerefMut};

use super::cache::Cache;
use super::table::{BddEdge, MOST_NODES, NodeTable};
use crate::budget::{Budget, LimitError};

const STEPS_PER_CHECK: u64 = 2048;
const LEAST_CACHE: usize = 1 << 11;
/// Up to this size the cache grows with the steps, since it still fits the processor's own.
const CHEAP_CACHE: usize = 1 << 19;
const MOST_CACHE: usize = 1 << 24;

pub type EdgeResult = Result<BddEdge, LimitError>;

/// Hears of the work every few thousand steps, and may end the operation under way.
pub trait Overseer {
    /// The steps since the last call, and the nodes in the table. Any limit but
    /// [`LimitError::Size`] ends all later operations too.
    fn pulse(&self, steps: u64, nodes: usize) -> Result<(), LimitError>;
}

impl Overseer for Budget {
    fn pulse(&self, _: u64, _: usize) -> Result<(), LimitError> {
        self.check()
    }
}

/// What lasts from one operation to the next.
pub struct Store {
    pub table: NodeTable,
    pub cache: Cache,
    pub steps: u64,
    /// The step at which the operation under way began.
    pub began: u64,
    /// The step at which operations end with [`LimitError::Size`].
    pub last_step: u64,
    next_check: u64,
    last_check: u64,
    /// For each place in the order, a relation known to change nothing from there down.
    pub identities: Vec<BddEdge>,
}

/// The store, during an operation.
pub struct Kernel<'k> {
    pub store: &'k mut Store,
    pub overseer: &'k dyn Overseer,
}

impl Deref for Kernel<'_> {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        self.store
    }
}

impl DerefMut for Kernel<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Store {
        self.store
    }
}

impl Store {
    pub fn new() -> Self {
        Self {
            table: NodeTable::new(),
            cache: Cache::new(LEAST_CACHE),
            steps: 0,
            began: 0,
            last_step: u64::MAX,
            next_check: 0,
            last_check: 0,
            identities: Vec::new(),
        }
    }

    pub fn stop_at(&mut self, last_step: u64) {
        (self.last_step, self.next_check) = (last_step, self.next_check.min(last_step));
    }
}

impl Kernel<'_> {
    #[inline]
    pub fn step(&mut self) -> Result<(), LimitError> {
        self.steps += 1;
        if self.steps >= self.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), LimitError> {
        let steps = self.steps - self.last_check;
        self.last_check = self.steps;
        self.overseer.pulse(steps, self.table.nodes.len())?;
        if self.table.nodes.len() > MOST_NODES {
            return Err(LimitError::Memory);
        }
        if self.steps >= self.last_step {
            return Err(LimitError::Size);
        }
        self.next_check = self.last_step.min(self.steps + STEPS_PER_CHECK);
        // One operation that overruns the cache may be computing the same results again and again.
        let wanted = (self.steps as usize / 4)
            .min(CHEAP_CACHE)
            .max(self.table.nodes.len() / 2)
            .max((self.steps - self.began) as usize / 4);
        if self.cache.size() < wanted.min(MOST_CACHE) {
            self.cache.double();
        }
        Ok(())
    }
}
