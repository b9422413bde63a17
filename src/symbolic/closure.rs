//! The closure of a set of states under a relation, which is found a turn at a time: by saturation
//! where the steps interleave, and otherwise breadth first.

use super::monolith::Saturated;
use super::observer::EngineActivity;
use super::relation::Relation;
use super::space::Space;
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;

/// The closure of a set under a relation, as far as it has been found.
pub struct StateClosure {
    pub found: Bdd,
    /// Includes the members whose image may not be in `found` yet.
    frontier: Bdd,
    /// How many images have added to it.
    pub rounds: u64,
    pub method: EngineActivity,
}

impl StateClosure {
    pub fn new(set: Bdd) -> Self {
        Self {
            frontier: set.clone(),
            found: set,
            rounds: 0,
            method: EngineActivity::SearchingForward,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.frontier.is_false()
    }

    /// Goes on for about so many steps, or until it meets the goal.
    pub fn extend(
        &mut self,
        space: &Space,
        (relation, direction): (&Relation, Direction),
        (within, goal): (&Bdd, &Bdd),
        steps: u64,
    ) -> Result<(), LimitError> {
        let (m, end) = (&space.m, space.m.steps().saturating_add(steps));
        let round = |this: &mut Self| {
            let saturates = relation.saturates(space)?;
            this.method = match direction {
                Direction::Forward if saturates => EngineActivity::Saturating,
                Direction::Forward => EngineActivity::SearchingForward,
                Direction::Backward => EngineActivity::SearchingBackward,
            };
            space.observer.begin(this.method);
            if saturates {
                let (more, saturated) =
                    relation.saturate(space, direction, (&this.found, within), steps)?;
                (this.frontier, this.found) = (more.clone(), more);
                match saturated {
                    Saturated::Paused => return Ok(()),
                    Saturated::Partly => {}
                    Saturated::Fully => this.frontier = m.constant(false),
                }
            }
            let image = relation.image(space, direction, &this.frontier, within)?;
            let (new, found) = (m.without(&image, &this.found)?, m.or(&image, &this.found)?);
            let frontier = if new.is_false() { new } else { m.restrict(&new, &!&this.found)? };
            *this = Self { found, frontier, rounds: this.rounds + 1, method: this.method };
            Ok(())
        };
        while !self.is_complete() && m.steps() < end && !m.meets(&self.found, goal)? {
            // A round may overrun its turn, since all its work is lost if it is dropped.
            m.within(steps.saturating_mul(4), || round(self))?;
        }
        Ok(())
    }
}
