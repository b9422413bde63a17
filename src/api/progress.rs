//! How far a search has come, whichever engine makes it.

use std::fmt;

use serde::Serialize;
use serde_json::{Value, json};

/// The work of a search so far. It displays as a few words, such as `3 positions, 2 tiles`.
///
/// ```
/// let decision = musaic::Decider::new().sat(&musaic::Property::parse("AG EF p")?)?;
/// assert!(decision.progress().and_then(|work| work.count("tiles")) > Some(0));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Progress {
    words: String,
    /// What JSON has under `stats`.
    pub(super) counts: Value,
}

impl Progress {
    pub(super) fn new(words: String, counts: &impl Serialize) -> Self {
        Self { words, counts: json!(counts) }
    }

    /// The number that a JSON report has under this key of `stats`.
    pub fn count(&self, key: &str) -> Option<u64> {
        self.counts.get(key)?.as_u64()
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
