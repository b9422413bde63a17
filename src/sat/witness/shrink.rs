//! Makes a witness small. Each change is kept only if the model checker accepts the result.
//!
//! Effort is counted in steps, not in time, so the same input gives the same model.

use super::bounded::Bounded;
use super::{Structure, Witness, World};
use crate::sat::{Finding, SatError};

/// Some ten milliseconds, which nobody waiting for an answer notices.
const FREE_STEPS: u64 = 400_000;
/// Beyond that, the search's work over this, up to a limit: huge models seldom shrink.
const SHARE: u64 = 8;
const MOST_STEPS: u64 = 5_000_000;
const CONFLICTS_AT_ONCE: u64 = 200;

impl Witness<'_> {
    pub fn shrink(&mut self, work_of_search: u64) -> Result<(), SatError> {
        let steps = (FREE_STEPS + work_of_search / SHARE).min(MOST_STEPS);
        self.try_sizes(steps / 2)?;
        self.merge_worlds(steps / 4)?;
        self.prune(steps / 4)
    }

    /// Goes on until no model has fewer worlds.
    pub fn minimise(&mut self) -> Result<(), SatError> {
        let before = self.structure.len();
        self.try_sizes(u64::MAX)?;
        if self.structure.len() < before { self.prune(10 * FREE_STEPS) } else { Ok(()) }
    }

    /// Asks the SAT solver for one world, then two, and so on.
    fn try_sizes(&mut self, mut steps: u64) -> Result<(), SatError> {
        while !self.is_smallest() && Bounded::cost(self.validator.closure, self.lower_bound) < steps
        {
            let mut bounded =
                Bounded::new(self.validator.closure, self.lower_bound, self.validator.budget)?;
            loop {
                match bounded.solve(CONFLICTS_AT_ONCE)? {
                    Some(Finding::Model(smaller)) => {
                        return if self.adopt(smaller)? { Ok(()) } else { Err(SatError::Unsound) };
                    }
                    Some(Finding::NoModel) => break,
                    None if bounded.work() > steps => return Ok(()),
                    None => {}
                }
            }
            self.lower_bound += 1;
            steps = steps.saturating_sub(bounded.work());
        }
        Ok(())
    }

    /// Tries a change if the steps suffice for its check. `None` if they do not.
    fn attempt(
        &mut self,
        steps: &mut u64,
        change: impl FnOnce(&Structure) -> Structure,
    ) -> Result<Option<bool>, SatError> {
        let Some(left) = steps.checked_sub(self.validator.cost(&self.structure)) else {
            return Ok(None);
        };
        *steps = left;
        Ok(Some(self.adopt(change(&self.structure))?))
    }

    /// Lets one world stand in for another, the last worlds first.
    fn merge_worlds(&mut self, mut steps: u64) -> Result<(), SatError> {
        let mut gone = self.structure.len() - 1;
        while gone > 0 && !self.is_smallest() {
            let worlds = &self.structure.worlds;
            let mut others: Vec<_> = worlds.indices().filter(|it| it.index() != gone).collect();
            others.sort_by_key(|&it| worlds[it].facts != worlds[gone].facts);
            for kept in others {
                let instead = |world: World| if world.index() == gone { kept } else { world };
                match self.attempt(&mut steps, |structure| structure.redirected(instead))? {
                    None => return Ok(()),
                    Some(true) => break,
                    Some(false) => {}
                }
            }
            gone = gone.min(self.structure.len()) - 1;
        }
        Ok(())
    }

    /// Drops single edges, then single facts.
    fn prune(&mut self, mut steps: u64) -> Result<(), SatError> {
        self.drop_each(&mut steps, |world, index| {
            (index < world.edges.len()).then(|| _ = world.edges.remove(index))
        })?;
        self.drop_each(&mut steps, |world, index| {
            (index < world.facts.len()).then(|| _ = world.facts.remove(index))
        })
    }

    /// `remove` takes a numbered part out of a world, if it has that many.
    fn drop_each(
        &mut self,
        steps: &mut u64,
        remove: impl Fn(&mut super::Contents, usize) -> Option<()>,
    ) -> Result<(), SatError> {
        let (mut world, mut index) = (super::ROOT, 0);
        while let Some(mut contents) = self.structure.worlds.get(world).cloned() {
            if remove(&mut contents, index).is_none() {
                (world, index) = (world + 1, 0);
                continue;
            }
            let without = |structure: &Structure| {
                let mut changed = structure.clone();
                changed.worlds[world] = contents;
                changed.redirected(|world| world)
            };
            match self.attempt(steps, without)? {
                None => break,
                Some(dropped) => index += usize::from(!dropped),
            }
        }
        Ok(())
    }
}
