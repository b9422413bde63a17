//! Starts the engine that is asked for.

use std::sync::Arc;

use super::engine::{Engine, Started};
use super::explicit::ExplicitEngine;
use super::monitor::{Audience, Monitor};
use super::portfolio::Portfolio;
use super::race::Race;
use super::symbolic::SymbolicEngine;
use crate::api::Error;
use crate::budget::Budget;
use crate::smv::{ListingExtent, System};

/// Starts an engine, and hands it to `then`. Its progress goes to the audience.
pub fn with_engine<T>(
    engine: Engine,
    system: &Arc<System>,
    (budget, audience): (&Budget, &Audience),
    then: impl FnOnce(&dyn Started) -> Result<T, Error>,
) -> Result<T, Error> {
    let report = |progress| audience.report(progress, budget);
    let monitor = &Monitor::new(budget, &report);
    let run = || match engine {
        Engine::Explicit => {
            then(&ExplicitEngine::start(system, ListingExtent::CHECKING, budget, &mut &report)?)
        }
        Engine::Symbolic => then(&SymbolicEngine::start(system, monitor, monitor)?),
        Engine::Auto => {
            let race = &Race::new(system, monitor);
            let started =
                race.listed()?.is_none().then(|| SymbolicEngine::start(system, monitor, race));
            match race.listed()? {
                Some(listed) => then(listed),
                None => then(&Portfolio::new(started.expect("nothing was listed")?, race, system)),
            }
        }
    };
    audience.heed(run())
}
