//! Follows a search on diagrams: it holds it to the limits, reports its progress, and knows how far
//! it has come when a limit ends it.

use std::cell::{Cell, RefCell};

use num_bigint::BigUint;
use serde_json::json;

use crate::api::{Error, Event, Progress};
use crate::bdd::Overseer;
use crate::budget::{Budget, LimitError};
use crate::diagnostic::counted;
use crate::symbolic::{EngineActivity, Observer};

const STEPS_PER_REPORT: u64 = 100_000;

/// A caller's handler, which the engine and its caller share.
pub struct Audience<'h, 'a> {
    on: RefCell<&'h mut dyn FnMut(Event<'a>) -> Result<(), Error>>,
    /// What the handler has said to a report of progress.
    refusal: RefCell<Option<Error>>,
}

impl<'h, 'a> Audience<'h, 'a> {
    pub fn new(on: &'h mut dyn FnMut(Event<'a>) -> Result<(), Error>) -> Self {
        Self { on: RefCell::new(on), refusal: RefCell::default() }
    }

    /// Once the handler has failed, it hears nothing more.
    pub fn tell(&self, event: Event<'a>) -> Result<(), Error> {
        self.heed(Ok(()))?;
        self.on.borrow_mut()(event)
    }

    /// If the handler fails, the search is stopped.
    pub fn report(&self, progress: Progress, budget: &Budget) {
        if let Err(refusal) = self.tell(Event::Progress(progress)) {
            self.refusal.replace(Some(refusal));
            budget.stop();
        }
    }

    /// The handler's error, in place of whatever became of the search that it stopped.
    pub fn heed<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        self.refusal.borrow().clone().map_or(result, Err)
    }
}

pub struct Monitor<'a> {
    pub budget: &'a Budget,
    pub report: &'a dyn Fn(Progress),
    pub activity: Cell<EngineActivity>,
    /// The most states that are known to be reachable in one cone.
    pub reached: RefCell<BigUint>,
    /// Whether those are all that the model has.
    pub has_reached_all: Cell<bool>,
    /// How far the latest search for some states has found none.
    pub cleared: Cell<Option<u64>>,
    /// Sifting counts too.
    pub steps: Cell<u64>,
}

impl<'a> Monitor<'a> {
    pub fn new(budget: &'a Budget, report: &'a dyn Fn(Progress)) -> Self {
        let (activity, reached, has_reached_all, cleared, steps) = Default::default();
        Self { budget, report, activity, reached, has_reached_all, cleared, steps }
    }

    fn progress(&self, nodes: usize) -> Progress {
        let (activity, reached) = (self.activity.get().name(), self.reached.borrow().to_string());
        let words = format!("{}, {}, in {activity}", states(&reached), counted(nodes, "node"));
        let counts =
            json!({ "engine": "symbolic", "method": activity, "reached": reached, "nodes": nodes });
        Progress::new(words, &counts)
    }
}

/// As in `12 states reached`, or `3.4e20 states reached`.
pub fn states(digits: &str) -> String {
    match digits.len() {
        1 if digits == "1" => "1 state reached".into(),
        ..=12 => format!("{digits} states reached"),
        length => format!("{}.{}e{} states reached", &digits[..1], &digits[1..2], length - 1),
    }
}

impl Overseer for Monitor<'_> {
    fn pulse(&self, steps: u64, nodes: usize) -> Result<(), LimitError> {
        let before = self.steps.replace(self.steps.get() + steps);
        if before / STEPS_PER_REPORT != (before + steps) / STEPS_PER_REPORT {
            (self.report)(self.progress(nodes));
        }
        self.budget.check()
    }
}

impl Observer for Monitor<'_> {
    fn begin(&self, activity: EngineActivity) {
        self.activity.set(activity);
    }

    fn reached(&self, states: BigUint, are_all: bool) {
        self.has_reached_all.set(self.has_reached_all.get() || are_all);
        self.reached.replace_with(|known| states.max(known.clone()));
    }

    fn cleared(&self, steps: u64) {
        self.cleared.set(Some(steps));
    }
}
