//! The time and memory that a search may use.
//!
//! A search calls [`Budget::tick`] in its loops. A tick costs a load and a store; every so many
//! ticks read the clock, and the resident memory is read at most every few milliseconds.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::memory;

const TICKS_PER_CHECK: u32 = 256;
const MILLIS_PER_MEMORY_READING: u64 = 5;

/// The limit that ended a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LimitError {
    #[error("the time limit was reached")]
    Time,
    #[error("the memory limit was reached")]
    Memory,
    #[error("out of memory")]
    OutOfMemory,
    #[error("the result would be too large to be read back")]
    Size,
}

/// Limits on wall-clock time, counted from the budget's creation, and on the process's memory.
#[derive(Debug)]
pub struct Budget {
    start: Instant,
    time: Option<Duration>,
    bytes: Option<usize>,
    /// Whether the search also ends where the machine has no more memory to give.
    heeds_machine: bool,
    most_ticks: u32,
    ticks: AtomicU32,
    next_memory_reading: AtomicU64,
    is_stopped: AtomicBool,
}

impl Budget {
    pub fn new(time: Option<Duration>, bytes: Option<usize>) -> Self {
        Self {
            start: Instant::now(),
            time,
            bytes,
            heeds_machine: false,
            most_ticks: u32::MAX,
            ticks: AtomicU32::new(0),
            next_memory_reading: AtomicU64::new(0),
            is_stopped: AtomicBool::new(false),
        }
    }

    pub fn unlimited() -> Self {
        Self::new(None, None)
    }

    pub fn heeding_machine(self, heeds_machine: bool) -> Self {
        Self { heeds_machine, ..self }
    }

    /// Runs a search under the same limits, and drops it after about so many ticks.
    pub fn within<T>(
        &self,
        ticks: u64,
        search: impl FnOnce(&Self) -> Result<T, LimitError>,
    ) -> Result<Option<T>, LimitError> {
        let most_ticks = ticks.min(1 << 31) as u32;
        let fresh = Self::new(self.time, self.bytes).heeding_machine(self.heeds_machine);
        match search(&Self { start: self.start, most_ticks, ..fresh }) {
            Err(LimitError::Size) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Makes the time run out now.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    /// Counts one small step, and now and then checks the limits.
    #[inline]
    pub fn tick(&self) -> Result<(), LimitError> {
        // Not an atomic increment: a tick lost between threads only delays a check.
        let ticks = self.ticks.load(Relaxed).wrapping_add(1);
        self.ticks.store(ticks, Relaxed);
        if ticks.is_multiple_of(TICKS_PER_CHECK) { self.check() } else { Ok(()) }
    }

    /// Checks the limits now.
    pub fn check(&self) -> Result<(), LimitError> {
        if self.ticks.load(Relaxed) > self.most_ticks {
            return Err(LimitError::Size);
        }
        if self.is_stopped() {
            return Err(LimitError::Time);
        }
        if self.heeds_machine && memory::is_scarce() {
            return Err(LimitError::OutOfMemory);
        }
        if self.time.is_none() && self.bytes.is_none() {
            return Ok(());
        }
        let elapsed = self.start.elapsed();
        if self.time.is_some_and(|limit| elapsed >= limit) {
            return Err(LimitError::Time);
        }
        let now = elapsed.as_millis() as u64;
        if let Some(limit) = self.bytes
            && now >= self.next_memory_reading.load(Relaxed)
        {
            if memory_stats::memory_stats().is_some_and(|used| used.physical_mem > limit) {
                return Err(LimitError::Memory);
            }
            self.next_memory_reading.store(now + MILLIS_PER_MEMORY_READING, Relaxed);
        }
        Ok(())
    }
}
