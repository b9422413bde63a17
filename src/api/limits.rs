//! Limits on a question, as a value that can be used again.

use std::time::{Duration, Instant};

use super::Error;
use crate::budget::Budget;

/// The time and memory that one question may take. The default is no limit.
///
/// ```
/// let limits = musaic::Limits::default().time(std::time::Duration::from_secs(10)).megabytes(500);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    time: Option<Duration>,
    deadline: Option<Instant>,
    bytes: Option<usize>,
    heeds_machine: bool,
}

impl Limits {
    /// Gives up after this much wall-clock time, counted from the start of each call.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Gives up at this moment, so that all the calls of a run share one limit.
    ///
    /// ```
    /// let limits = musaic::Limits::default().deadline(std::time::Instant::now());
    /// assert_eq!(limits.check().unwrap_err().kind(), musaic::ErrorKind::Timeout);
    /// ```
    #[must_use]
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Gives up once the whole process holds more than this many megabytes.
    #[must_use]
    pub fn megabytes(self, megabytes: usize) -> Self {
        Self { bytes: Some(megabytes.saturating_mul(1 << 20)), ..self }
    }

    /// Gives up shortly before the machine, or a control group of the process, runs out of memory.
    /// Only Linux tells when that is.
    #[must_use]
    pub fn available_memory(self) -> Self {
        Self { heeds_machine: true, ..self }
    }

    /// Fails if a limit is already reached.
    pub fn check(self) -> Result<(), Error> {
        Ok(self.budget().check()?)
    }

    pub(super) fn budget(self) -> Budget {
        let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        Budget::new(self.time.into_iter().chain(left).min(), self.bytes)
            .heeding_machine(self.heeds_machine)
    }
}
