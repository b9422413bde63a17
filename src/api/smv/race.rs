//! The rivals of the diagrams, who get their share whenever those have taken some more steps. Once
//! one has won, the operation under way is ended with [`LimitError::Size`].
//!
//! Listing is tried when the diagrams have cost as much as the states that are known would, and then
//! at growing intervals. So it adds a fraction to a run that it does not win, and nothing where the
//! states are soon known to be too many. A SAT search runs on the second core.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use num_bigint::BigUint;

use super::explicit::ExplicitEngine;
use super::monitor::Monitor;
use super::relay::Grantor;
use crate::api::Error;
use crate::bdd::Overseer;
use crate::budget::LimitError;
use crate::smv::{ListingExtent, System};
use crate::symbolic::{EngineActivity, Observer};

/// The effort of listing that takes as long as a step on diagrams.
const EFFORT_PER_STEP: u64 = 20;
/// About what the questions add for each state, once it is listed.
const EFFORT_OF_CHECKING: u64 = 100;
/// That of the first attempt, which comes before any diagram: a few milliseconds.
const FIRST_EFFORT: u64 = 400_000;
/// The next comes after so many steps, unless the number of states is known.
const FIRST_INTERVAL: u64 = 2_000_000;
const MOST_STATES: usize = 20_000_000;
const MOST_TRANSITIONS: usize = 40_000_000;
/// The steps on diagrams between two grants to the SAT search.
pub const STRETCH: u64 = 50_000;

/// A SAT search that is under way.
pub struct Sprinter {
    pub grantor: Grantor,
    /// Its steps for each [`STRETCH`] on diagrams.
    pub pace: u64,
    /// The step on diagrams of its next grant.
    pub due: u64,
}

pub struct Race<'a> {
    pub monitor: &'a Monitor<'a>,
    system: &'a Arc<System>,
    listed: OnceCell<Result<ExplicitEngine<'a>, Error>>,
    effort_per_state: Cell<u64>,
    /// The effort of the last attempt to list the states, unless they are too many.
    last_effort: Cell<Option<u64>>,
    sprinter: RefCell<Option<Sprinter>>,
}

impl<'a> Race<'a> {
    /// Lists the states if they are few, since that gives the fullest explanations.
    pub fn new(system: &'a Arc<System>, monitor: &'a Monitor<'a>) -> Self {
        let (listed, effort_per_state, last_effort, sprinter) = Default::default();
        let race = Self { monitor, system, listed, effort_per_state, last_effort, sprinter };
        race.list(FIRST_EFFORT);
        race
    }

    /// The explicit engine if it has won, or the error that it has found in the model.
    pub fn listed(&self) -> Result<Option<&ExplicitEngine<'a>>, Error> {
        self.listed.get().map(|it| it.as_ref().map_err(Error::clone)).transpose()
    }

    /// The SAT search takes part until it is withdrawn, or the result is dropped.
    pub fn enter(&self, sprinter: Option<Sprinter>) -> impl Drop + use<'_, 'a> {
        struct Entrant<'r>(&'r RefCell<Option<Sprinter>>);
        impl Drop for Entrant<'_> {
            fn drop(&mut self) {
                self.0.take();
            }
        }
        self.sprinter.replace(sprinter);
        Entrant(&self.sprinter)
    }

    pub fn withdraw(&self) {
        self.sprinter.take();
    }

    fn list(&self, most_effort: u64) {
        let (most_states, most_steps) = (MOST_STATES, MOST_TRANSITIONS);
        let extent =
            ListingExtent { most_states, most_steps, most_effort, ..ListingExtent::CHECKING };
        let Monitor { budget, mut report, .. } = *self.monitor;
        match ExplicitEngine::start(self.system, extent, budget, &mut report) {
            Ok(partial) if partial.limit.is_some() => {
                let model = &partial.space.model;
                let may_fit = model.state_count() < most_states / 2
                    && model.transition_count() < most_steps / 2
                    && partial.limit == Some(LimitError::Size)
                    && most_effort < u64::MAX;
                self.effort_per_state.set(partial.effort_per_state);
                self.last_effort.set(may_fit.then_some(most_effort));
            }
            result => drop(self.listed.set(result)),
        }
    }

    /// The effort for an attempt to list the states, if one is due.
    fn due_effort(&self) -> Option<u64> {
        let Monitor { reached, has_reached_all, activity, steps, .. } = self.monitor;
        let (last, spent) = (self.last_effort.get()?, steps.get() * EFFORT_PER_STEP);
        let known =
            u64::try_from(&*reached.borrow()).ok().filter(|&it| it <= MOST_STATES as u64)?;
        let needed = known * (self.effort_per_state.get() + EFFORT_OF_CHECKING);
        if has_reached_all.get() {
            // Diagrams take a long trace one step at a time, at a far higher price.
            let is_far = activity.get() == EngineActivity::TracingFar;
            let share = if is_far { 32 * spent } else { spent / 2 };
            return (share >= needed).then_some(u64::MAX);
        }
        let effort = spent / 3;
        (steps.get() >= FIRST_INTERVAL && effort >= needed.max(4 * last)).then_some(effort)
    }
}

impl Overseer for Race<'_> {
    fn pulse(&self, steps: u64, nodes: usize) -> Result<(), LimitError> {
        self.monitor.pulse(steps, nodes)?;
        if self.listed.get().is_none()
            && let Some(effort) = self.due_effort()
        {
            self.list(effort);
        }
        let mut is_lost = self.listed.get().is_some();
        if let Some(Sprinter { grantor, pace, due }) = &mut *self.sprinter.borrow_mut() {
            while !is_lost && *due <= self.monitor.steps.get() {
                is_lost = !grantor.grant(*pace);
                *due += if is_lost { 0 } else { STRETCH };
            }
        }
        if is_lost { Err(LimitError::Size) } else { Ok(()) }
    }
}

impl Observer for Race<'_> {
    fn begin(&self, activity: EngineActivity) {
        self.monitor.begin(activity);
    }

    fn reached(&self, states: BigUint, are_all: bool) {
        self.monitor.reached(states, are_all);
    }

    fn cleared(&self, steps: u64) {
        self.monitor.cleared(steps);
    }
}
