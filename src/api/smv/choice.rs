//! Starts the engine that is asked for. Left to choose, it lists the states if they are few, since
//! that takes milliseconds and gives the fullest explanations, and otherwise turns to diagrams.

use std::sync::Arc;

use super::engine::{Engine, Started};
use super::explicit::ExplicitEngine;
use super::symbolic::SymbolicEngine;
use crate::api::{Error, Event};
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

/// Its progress goes to the handler.
pub fn start<'a, 'e>(
    engine: Engine,
    system: &'a Arc<System>,
    budget: &'a Budget,
    on: &mut dyn FnMut(Event<'e>) -> Result<(), Error>,
) -> Result<Box<dyn Started + 'a>, Error> {
    if engine == Engine::Explicit {
        let mut heard = Ok(());
        let progress =
            &mut |progress| heard = heard.clone().and_then(|()| on(Event::Progress(progress)));
        let started = ExplicitEngine::start(system, Extent::CHECKING, budget, progress)?;
        return heard.map(|()| Box::new(started) as _);
    }
    if engine == Engine::Auto
        && let Some(started) = ExplicitEngine::attempt(system, FEW, ticks_for_few(system), budget)?
    {
        return Ok(Box::new(started));
    }
    Ok(Box::new(SymbolicEngine::start(system, engine == Engine::Auto, budget)?))
}
