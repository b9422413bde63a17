//! A line on the terminal that shows how far a long search has come.

use std::cell::{Cell, OnceCell};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A search that takes less shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// It draws only if standard error is a terminal, and is gone when it is dropped.
pub struct Meter {
    start: Instant,
    due: Cell<Duration>,
    line: OnceCell<ProgressBar>,
}

impl Meter {
    pub fn new() -> Self {
        Self { start: Instant::now(), due: Cell::new(DELAY), line: OnceCell::new() }
    }

    pub fn show(&self, message: impl FnOnce() -> String) {
        let elapsed = self.start.elapsed();
        if elapsed < self.due.get() {
            return;
        }
        self.due.set(elapsed + INTERVAL);
        let line = self.line.get_or_init(|| {
            let style =
                ProgressStyle::with_template("{spinner} searching for {elapsed}: {wide_msg}");
            let line = ProgressBar::new_spinner().with_elapsed(elapsed);
            let line = line.with_style(style.expect("the template is well formed"));
            line.enable_steady_tick(INTERVAL);
            line.with_finish(ProgressFinish::AndClear)
        });
        line.set_message(message());
    }
}
