//! Starts the engine that is asked for. Left to choose, it lists the states if they are few, since
//! that takes milliseconds and gives the fullest explanations, and otherwise turns to diagrams.

use std::sync::Arc;

use super::engine::{Engine, Started};
use super::explicit::ExplicitEngine;
use super::monitor::{Audience, Monitor};
use super::symbolic::SymbolicEngine;
use crate::api::Error;
use crate::budget::Budget;
use crate::smv::{Extent, System};

const FEW: Extent = Extent { every_input: false, most_states: 10_000, most_steps: 100_000 };
const TICKS_FOR_FEW: u64 = 300_000;
/// A model of at most so many bits and expressions gets all those ticks.
const SMALL: (u32, u64) = (24, 500);
/// Any other gets so many, divided by its expressions, since a tick may evaluate them all.
const EVALUATIONS_FOR_FEW: u64 = 3_000_000;

fn ticks_for_few(system: &System) -> u64 {
    let bits: u32 = system.state_variables().map(|it| system.variables[it].domain.bits()).sum();
    let expressions = system.expressions.count() as u64;
    match bits <= SMALL.0 && expressions <= SMALL.1 {
        true => TICKS_FOR_FEW,
        false => TICKS_FOR_FEW.min(EVALUATIONS_FOR_FEW / expressions),
    }
}

/// Starts an engine, and hands it to `then`. Its progress goes to the audience.
pub fn with_engine<T>(
    engine: Engine,
    system: &Arc<System>,
    (budget, audience): (&Budget, &Audience),
    then: impl FnOnce(&dyn Started) -> Result<T, Error>,
) -> Result<T, Error> {
    let report = |progress| audience.report(progress, budget);
    let run = || {
        if engine == Engine::Explicit {
            return then(&ExplicitEngine::start(system, Extent::CHECKING, budget, &mut &report)?);
        } else if engine == Engine::Auto
            && let Some(started) =
                ExplicitEngine::attempt(system, FEW, ticks_for_few(system), budget)?
        {
            return then(&started);
        }
        then(&SymbolicEngine::start(
            system,
            engine == Engine::Auto,
            &Monitor::new(budget, &report),
        )?)
    };
    audience.heed(run())
}
