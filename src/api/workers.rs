//! Runs jobs side by side, and hands over their results in order, each as soon as it can be.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;

/// Calls `job` for each index below `count`, and `take` for each result. Once `take` has failed, no
/// further job is started.
pub fn in_order<T: Send, E>(
    count: usize,
    job: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    if count == 1 {
        return take(job(0));
    }
    let (job, stopped) = (&job, &AtomicBool::new(false));
    rayon::in_place_scope_fifo(|scope| {
        let (done, results) = channel();
        for (index, done) in std::iter::repeat_n(done, count).enumerate() {
            scope.spawn_fifo(move |_| {
                if !stopped.load(Relaxed) {
                    // Nobody listens after a failure.
                    let _ = done.send((index, job(index)));
                }
            });
        }
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&next) {
                take(result).inspect_err(|_| stopped.store(true, Relaxed))?;
                next += 1;
            }
        }
        Ok(())
    })
}
