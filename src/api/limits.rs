//! Limits on a question, as a value that can be used again.

use std::time::Duration;

use crate::budget::Budget;

/// The time and memory that one question may take. The default is no limit.
///
/// ```
/// let limits = musaic::Limits::default().time(std::time::Duration::from_secs(10)).megabytes(500);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    time: Option<Duration>,
    bytes: Option<usize>,
}

impl Limits {
    /// Gives up after this much wall-clock time, counted from the start of each call.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Gives up once the whole process holds more than this many megabytes.
    #[must_use]
    pub fn megabytes(self, megabytes: usize) -> Self {
        Self { bytes: Some(megabytes.saturating_mul(1 << 20)), ..self }
    }

    pub(super) fn budget(self) -> Budget {
        Budget::new(self.time, self.bytes)
    }
}
