//! The tile game in which Odd, at each port, keeps only a few of the demanded states.
//!
//! That helps Even, so what she loses here is lost, and what she wins means nothing. With a width of k
//! there are O(nᵏ) demands, and their Safra trees are tiny. Unlike the simulation game, Odd sees a whole
//! tile before he chooses, and so can undo distributive laws. The width grows whenever Even wins.

use super::Finding;
use super::closure::Closure;
use super::parity::ParitySearch;
use super::tiler::{Counts, Tiler};
use crate::budget::LimitError;

const WIDTHS: std::ops::RangeInclusive<usize> = 2..=4;

pub struct NarrowSearch {
    widths: std::ops::RangeInclusive<usize>,
    search: Option<ParitySearch>,
    /// Apart from those of the main search, by which the shares are reckoned.
    counts: Counts,
}

impl NarrowSearch {
    pub fn new() -> Self {
        Self { widths: WIDTHS, search: None, counts: Counts::default() }
    }

    /// Gives the tiler new lemmas, until its own work is as much as `allowance`.
    pub fn catch_up(
        &mut self,
        closure: &Closure,
        tiler: &mut Tiler,
        allowance: u64,
    ) -> Result<(), LimitError> {
        let main = std::mem::replace(&mut tiler.counts, self.counts);
        let result = self.go_on(closure, tiler, allowance);
        self.counts = std::mem::replace(&mut tiler.counts, main);
        tiler.counts.lemmas += std::mem::take(&mut self.counts.lemmas);
        result
    }

    fn go_on(
        &mut self,
        closure: &Closure,
        tiler: &mut Tiler,
        allowance: u64,
    ) -> Result<(), LimitError> {
        while tiler.counts.work < allowance {
            tiler.counts.work += 1;
            let search = match &mut self.search {
                Some(search) => search,
                none => {
                    let Some(width) = self.widths.next() else { break };
                    none.insert(ParitySearch::narrow(closure, tiler, width))
                }
            };
            match search.step(closure, tiler)? {
                Some(Finding::Model(_)) => self.search = None,
                Some(Finding::NoModel) => break,
                None => {}
            }
        }
        Ok(())
    }
}
