//! Keeps a search on a second thread in step with one on the first.
//!
//! The first grants the second a stretch of steps at a time, and hears of a result only when it comes
//! to grant the next. So which of them wins depends on their steps alone, never on the clock.

use std::cell::Cell;
use std::sync::mpsc::{Receiver, Sender, channel};

use crate::bdd::Overseer;
use crate::budget::LimitError;

/// The first thread's end. Dropping it ends the other search, once that has used its last grant.
pub struct Grantor {
    grants: Sender<u64>,
    requests: Receiver<()>,
}

/// The second thread's end.
pub struct Grantee {
    grants: Receiver<u64>,
    requests: Sender<()>,
    granted: Cell<u64>,
    pub steps: Cell<u64>,
}

pub fn relay() -> (Grantor, Grantee) {
    let ((grants, granting), (requesting, requests)) = (channel(), channel());
    let (granted, steps) = Default::default();
    (
        Grantor { grants, requests },
        Grantee { grants: granting, requests: requesting, granted, steps },
    )
}

impl Grantor {
    /// Waits until the last grant is used up, and makes another, unless the other search is over.
    pub fn grant(&self, steps: u64) -> bool {
        self.requests.recv().is_ok() && self.grants.send(steps).is_ok()
    }
}

impl Grantee {
    /// Waits for the next grant, and tells whether there is one.
    pub fn wait(&self) -> bool {
        // A request that nobody hears makes no difference: a grant may be waiting all the same.
        let _ = self.requests.send(());
        self.grants.recv().map(|steps| self.granted.set(self.granted.get() + steps)).is_ok()
    }
}

impl Overseer for Grantee {
    fn pulse(&self, steps: u64, _: usize) -> Result<(), LimitError> {
        self.steps.set(self.steps.get() + steps);
        while self.steps.get() >= self.granted.get() {
            self.wait().then_some(()).ok_or(LimitError::Size)?;
        }
        Ok(())
    }
}
