//! The warnings that a property holds for want of states or paths. Each is given once in a run.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use super::engine::{EngineFinding, Started};
use super::explicit::way;
use super::questions::Paths;
use crate::api::Error;
use crate::diagnostic::Diagnostic;
use crate::formula::Property;
use crate::smv::System;

pub struct Hollowness<'s> {
    engine: &'s dyn Started,
    system: &'s Arc<System>,
    /// Whether a dead end is reachable, as far as the search for a shortcut has told.
    has_dead_end: Cell<Option<Option<bool>>>,
    /// Whether all has been said about dead ends.
    is_settled: Cell<bool>,
    given: RefCell<Vec<String>>,
}

impl<'s> Hollowness<'s> {
    pub fn new(engine: &'s dyn Started, system: &'s Arc<System>) -> Self {
        let (has_dead_end, is_settled, given) = Default::default();
        Self { engine, system, has_dead_end, is_settled, given }
    }

    /// False only if no dead end is reachable.
    pub fn may_end(&self) -> Result<bool, Error> {
        if self.has_dead_end.get().is_none() {
            self.has_dead_end.set(Some(self.engine.has_dead_end(false)?));
        }
        Ok(self.has_dead_end.get() != Some(Some(false)))
    }

    /// For a property that holds.
    pub fn warnings(
        &self,
        property: &Property,
        paths: Paths,
        finding: &EngineFinding,
    ) -> Result<Vec<Diagnostic>, Error> {
        let mut warnings = Vec::new();
        let unfair = finding.initial.iter().find(|(_, answer)| answer.is_none());
        if finding.initial.is_empty() {
            let message = "the model has no initial state, so every property holds";
            let help = "`INIT`, `INVAR` and the assignments contradict each other";
            warnings.push(Diagnostic::warning(message).help(help));
        } else if let Some((state, _)) = unfair {
            let message = match finding.initial.iter().all(|(_, answer)| answer.is_none()) {
                true => {
                    "no fair path starts in any initial state, so every property of paths holds"
                }
                false => "some initial states have no fair path, and are left out of the answer",
            };
            let state = way(self.system, &vec![state.clone()], false);
            let help =
                format!("every path ends or breaks a fairness constraint, as from here:\n{state}");
            warnings.push(Diagnostic::warning(message).help(help));
        }
        if paths != Paths::Unrestricted
            && (unfair.is_some() || property.speaks_of_all_paths())
            && !self.is_settled.get()
        {
            warnings.extend(self.on_dead_ends()?);
            self.is_settled.set(true);
        }
        let mut given = self.given.borrow_mut();
        warnings.retain(|warning| !given.contains(&warning.message));
        given.extend(warnings.iter().map(|warning| warning.message.clone()));
        Ok(warnings)
    }

    fn on_dead_ends(&self) -> Result<Option<Diagnostic>, Error> {
        let known = self.has_dead_end.get().flatten();
        let found = if known.is_some() { known } else { self.engine.has_dead_end(true)? };
        self.has_dead_end.set(Some(found));
        let Some(has_dead_end) = found else {
            let help = "a path that ends counts for neither CTL nor LTL; `-e '[true*]<true>true'` \
                        looks for one, however long it takes";
            return Ok(Some(
                Diagnostic::note("the search for dead ends was not completed").help(help),
            ));
        };
        let run = if has_dead_end { self.engine.dead_end(true)? } else { None };
        Ok(run.map(|run| {
            let message = "the model can reach a dead end, and a path that ends counts for neither CTL nor LTL";
            let help = match way(self.system, &run, false) {
                way if way.is_empty() => "`-e '[true*]<true>true'` shows the way there".into(),
                way => format!("`INVARSPEC` sees it, and so does `[true*]<true>true`. The way there:\n{way}"),
            };
            Diagnostic::warning(message).help(help)
        }))
    }
}
