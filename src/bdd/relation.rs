//! Images under a relation that is one diagram, and their closure by saturation.
//!
//! An image conjoins, quantifies and renames in one pass, and never leaves a given set. Saturation
//! (Ciardo, Lüttgen and Siminiceanu 2001; within a set, Zhao and Ciardo 2009) closes each node under
//! the events that lie below it before it fires one that lies higher. On interleaved systems it
//! avoids the large diagrams that the rings of a breadth-first search have.

use super::cache::{BddOperation, CacheKey};
use super::kernel::{EdgeResult, Kernel};
use super::table::BddEdge;
use crate::budget::LimitError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A part of a relation that neither reads nor changes a bit above `level`, and does not mention one.
#[derive(Clone, Copy)]
pub struct LevelEvent {
    pub level: u32,
    pub relation: BddEdge,
    /// Stands in the cache for this event and those below it.
    pub name: u32,
}

pub struct Saturation<'e> {
    /// From the top down.
    pub events: &'e [LevelEvent],
    pub direction: Direction,
    /// From this step on no event is fired, and the result is a part of the closure.
    pub pause: u64,
}

impl Kernel<'_> {
    /// The successors or predecessors of `set` that lie `within`.
    #[inline]
    pub fn image<const FORWARD: bool>(
        &mut self,
        set: BddEdge,
        by: BddEdge,
        within: BddEdge,
    ) -> EdgeResult {
        if set == BddEdge::FALSE || by == BddEdge::FALSE || within == BddEdge::FALSE {
            Ok(BddEdge::FALSE)
        } else if by == BddEdge::TRUE {
            Ok(within)
        } else {
            self.image_nodes::<FORWARD>(set, by, within)
        }
    }

    fn image_nodes<const FORWARD: bool>(
        &mut self,
        set: BddEdge,
        by: BddEdge,
        within: BddEdge,
    ) -> EdgeResult {
        let level = self.table.level(by).min(self.table.level(set)).min(self.table.level(within));
        let level = level & !1;
        if self.identities.get(level as usize / 2) == Some(&by) {
            return self.and(set, within);
        }
        let operation = if FORWARD { BddOperation::Forward } else { BddOperation::Backward };
        let key = CacheKey::new(operation, set, by, within);
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.step()?;
        let ((s0, s1), (w0, w1)) = (self.table.split(set, level), self.table.split(within, level));
        let (r0, r1) = self.table.split(by, level);
        let ((r00, r01), (r10, r11)) =
            (self.table.split(r0, level + 1), self.table.split(r1, level + 1));
        let (into_low, into_high) = if FORWARD { (r10, r01) } else { (r01, r10) };
        let low = self.either_image::<FORWARD>([(s0, r00), (s1, into_low)], w0)?;
        let high = self.either_image::<FORWARD>([(s1, r11), (s0, into_high)], w1)?;
        let result = self.table.node(level, low, high);
        Ok(self.cache.put(key, result))
    }

    #[inline(always)]
    fn either_image<const FORWARD: bool>(
        &mut self,
        of: [(BddEdge, BddEdge); 2],
        within: BddEdge,
    ) -> EdgeResult {
        let first = self.image::<FORWARD>(of[0].0, of[0].1, within)?;
        if first == within {
            return Ok(first);
        }
        let second = self.image::<FORWARD>(of[1].0, of[1].1, within)?;
        self.or(first, second)
    }

    /// The closure of `set` under steps to states `within`, which includes `set`.
    pub fn saturate(
        &mut self,
        how: &Saturation,
        from: usize,
        set: BddEdge,
        within: BddEdge,
    ) -> EdgeResult {
        let Some(event) = how.events.get(from) else { return Ok(set) };
        if set == BddEdge::FALSE || set == within {
            return Ok(set);
        }
        let operation = match how.direction {
            Direction::Forward => BddOperation::SaturateForward,
            Direction::Backward => BddOperation::SaturateBackward,
        };
        let key = CacheKey::numbered(operation, set, within, event.name);
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        if self.steps >= how.pause {
            return Ok(set);
        }
        self.step()?;
        let level = self.table.level(set).min(self.table.level(within));
        let result = if level < event.level {
            let (s0, s1) = self.table.split(set, level);
            let (w0, w1) = self.table.split(within, level);
            let (low, high) =
                (self.saturate(how, from, s0, w0)?, self.saturate(how, from, s1, w1)?);
            self.table.node(level, low, high)
        } else {
            self.fire(how, from, set, within)?
        };
        if self.steps < how.pause {
            self.cache.put(key, result);
            self.cache.put(CacheKey::numbered(operation, result, within, event.name), result);
        }
        Ok(result)
    }

    fn fire(
        &mut self,
        how: &Saturation,
        index: usize,
        mut set: BddEdge,
        within: BddEdge,
    ) -> Result<BddEdge, LimitError> {
        let by = how.events[index].relation;
        loop {
            set = self.saturate(how, index + 1, set, within)?;
            if self.steps >= how.pause || set == within {
                return Ok(set);
            }
            self.step()?;
            let image = match how.direction {
                Direction::Forward => self.image::<true>(set, by, within)?,
                Direction::Backward => self.image::<false>(set, by, within)?,
            };
            let more = self.or(set, image)?;
            if more == set {
                return Ok(set);
            }
            set = more;
        }
    }
}
