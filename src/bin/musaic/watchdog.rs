//! Ends the process soon after a limit is passed or a signal has come, even if the command is in a
//! loop that does not tick or is waiting for input.
//!
//! At a limit of the user's, the command first gets a short grace to notice for itself, since it
//! can say more.

use std::thread::{Builder, Scope, sleep};
use std::time::Duration;

use musaic::{Error, ErrorKind, Limits};

use crate::context::Context;
use crate::{allocator, outcome, signals};

const POLL: Duration = Duration::from_millis(5);
const TIME_GRACE: Duration = Duration::from_millis(400);
/// Shorter, because a process can take a megabyte more in each millisecond.
const MEMORY_GRACE: Duration = Duration::from_millis(60);
const STACK_BYTES: usize = 512 << 10;

pub fn watch<'scope>(scope: &'scope Scope<'scope, '_>, context: &'scope Context) {
    let watchdog = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
        allocator::take_reserve();
        let limit = wait_for_limit(context.limits);
        outcome::exit(context, Err(limit))
    });
    if watchdog.is_err() {
        outcome::exit(context, Err(Error::out_of_memory()));
    }
}

fn wait_for_limit(limits: Limits) -> Error {
    let mut waited = Duration::ZERO;
    loop {
        sleep(POLL);
        signals::obey();
        if allocator::has_failed() || Limits::default().available_memory().check().is_err() {
            allocator::free_reserve();
            return Error::out_of_memory();
        }
        if let Err(limit) = limits.check() {
            if waited >= if limit.kind() == ErrorKind::Timeout { TIME_GRACE } else { MEMORY_GRACE }
            {
                return limit;
            }
            waited += POLL;
        }
    }
}
