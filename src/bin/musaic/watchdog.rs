//! Ends the process soon after a limit is passed, even if the command is in a loop that does not
//! tick or is waiting for input.
//!
//! The command first gets a short grace to notice for itself, since it can say more.

use std::thread::{Scope, sleep};
use std::time::Duration;

use musaic::ErrorKind;

use crate::context::Context;
use crate::outcome;

const POLL: Duration = Duration::from_millis(10);
const TIME_GRACE: Duration = Duration::from_millis(400);
/// Shorter, because a process can take a megabyte more in each millisecond.
const MEMORY_GRACE: Duration = Duration::from_millis(60);

pub fn watch<'scope>(scope: &'scope Scope<'scope, '_>, context: &'scope Context) {
    if context.options.timeout.is_none() && context.options.memory.is_none() {
        return;
    }
    scope.spawn(move || {
        loop {
            sleep(POLL);
            if let Err(limit) = context.limits.check() {
                sleep(if limit.kind() == ErrorKind::Timeout { TIME_GRACE } else { MEMORY_GRACE });
                outcome::exit(context, Err(limit));
            }
        }
    });
}
