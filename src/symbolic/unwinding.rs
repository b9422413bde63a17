//! A path to a state that saturation has found, for where rings would be too large.
//!
//! It follows saturation's own recursion backwards: the highest event is fired as seldom as can be,
//! and between two firings the lower events are unwound in the same way. So the path is no shortest
//! one, but its sets are those that saturation has met.

use super::observer::EngineActivity;
use super::space::{Point, Space};
use super::subsystem::Subsystem;
use super::trail::PointTrail;
use crate::bdd::{Bdd, Bit, Direction, Events};
use crate::budget::LimitError;
use crate::stack::deeper;

struct Unwinding<'u> {
    space: &'u Space<'u>,
    events: &'u Events,
    /// Those of the subsystem, from the top down, and for each event how many lie above it.
    bits: Vec<Bit>,
    above: Vec<usize>,
    /// From the end of the path backwards. It is never empty.
    path: Vec<Point>,
}

/// A path of the whole model into a set of the subsystem's states, if its events have reached one.
pub fn some_path(
    space: &Space,
    subsystem: &Subsystem,
    whole: &Subsystem,
    goal: &Bdd,
) -> Result<Option<Vec<Point>>, LimitError> {
    let m = &space.m;
    space.observer.begin(EngineActivity::Tracing);
    let path = m.pinned(|| {
        let Some(events) = subsystem.relation.exact_events(space)? else { return Ok(None) };
        let (mut bits, found) = (m.bits(), subsystem.reached.borrow().found.clone());
        bits.retain(|&bit| !space.is_input(bit) && subsystem.cone[space.owners[bit].index()]);
        let start = space.pick(&subsystem.initial, &space.origin());
        let ends = m.and(&found, goal)?;
        let Some(end) = start.and_then(|start| space.pick(&ends, &start)) else { return Ok(None) };
        let above =
            events.events.iter().map(|it| bits.iter().take_while(|&&bit| bit != it.0).count());
        let mut unwinding =
            Unwinding { space, events: &events, above: above.collect(), bits, path: vec![end] };
        unwinding.unwind(0, &subsystem.initial)?;
        Ok(Some(unwinding.path))
    })?;
    let Some(path) = path else { return Ok(None) };
    let mut states = path.iter().rev().map(|point| space.cube(point, &subsystem.bits));
    let first = m.and(&states.next().expect("it is never empty"), &whole.initial)?;
    let first = space.pick(&first, &space.origin()).expect("the whole model can follow its cone");
    let mut trail = PointTrail::at(space, whole, 0, first);
    states.try_for_each(|state| trail.step(&m.constant(true), 0, &state))?;
    Ok(Some(trail.into_points()))
}

impl Unwinding<'_> {
    fn earliest(&self) -> &Point {
        &self.path[self.path.len() - 1]
    }

    /// Extends the path back into `starts`, from where the events from this one on lead to it.
    fn unwind(&mut self, event: usize, starts: &Bdd) -> Result<(), LimitError> {
        let (space, m) = (self.space, &self.space.m);
        if space.contains(starts, self.earliest()) {
            return Ok(());
        }
        let (relation, all) = (&self.events.events[event].1, m.constant(true));
        let above = space.cube(self.earliest(), &self.bits[..self.above[event]]);
        // After each number of firings: the states just then, and all that lower events reach.
        let (mut fired, mut stages) = (m.and(starts, &above)?, Vec::new());
        loop {
            let lower = (self.events, event + 1);
            let closed = m.saturate(Direction::Forward, (&fired, &all), lower, u64::MAX)?.0;
            if space.contains(&closed, self.earliest()) {
                break;
            }
            let more = m.or(&closed, &m.image(Direction::Forward, &closed, relation, &above)?)?;
            assert!(more != closed, "the events lead to the path");
            stages.push((std::mem::replace(&mut fired, more), closed));
        }
        deeper(|| self.unwind(event + 1, &fired))?;
        for (fired, closed) in stages.into_iter().rev() {
            if !space.contains(&closed, self.earliest()) {
                let target = space.cube(self.earliest(), &self.bits);
                let sources = m.image(Direction::Backward, &target, relation, &closed)?;
                self.path.push(space.pick(&sources, self.earliest()).expect("the event led here"));
            }
            deeper(|| self.unwind(event + 1, &fired))?;
        }
        Ok(())
    }
}
