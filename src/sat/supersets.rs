//! An index of won demands, for the question: is one of them a superset of this demand?
//!
//! It reads the latest entries under the demand's rarest obligation, and no more, so it costs
//! little and may miss an answer. A miss only costs a search.

use super::demand::Demand;

const MOST_CANDIDATES: usize = 64;

pub struct Supersets<T> {
    /// For each obligation, the number of demands with it, and the signatures and names of the latest.
    lists: Vec<(usize, Vec<(u32, T)>)>,
}

/// A subset's signature is a subset of the signature.
fn signature(demand: &Demand) -> u32 {
    let bit = |index: usize| (index as u32).wrapping_mul(0x9E37_79B1) >> 27;
    demand.iter().fold(0, |bits, it| bits | 1 << bit(it.index()))
}

impl<T: Copy> Supersets<T> {
    /// For obligations about so many states.
    pub fn new(states: usize) -> Self {
        Self { lists: vec![(0, Vec::new()); 2 * states] }
    }

    pub fn insert(&mut self, demand: &Demand, name: T) {
        let signature = signature(demand);
        for obligation in demand.iter() {
            let (count, latest) = &mut self.lists[obligation.index()];
            if latest.len() == 2 * MOST_CANDIDATES {
                latest.drain(..MOST_CANDIDATES);
            }
            latest.push((signature, name));
            *count += 1;
        }
    }

    /// Demands that may be supersets; the caller checks.
    pub fn candidates(&self, demand: &Demand) -> impl Iterator<Item = T> {
        let wanted = signature(demand);
        let rarest = demand.iter().map(|it| &self.lists[it.index()]).min_by_key(|list| list.0);
        let latest = rarest.into_iter().flat_map(|list| list.1.iter().rev().take(MOST_CANDIDATES));
        latest.filter(move |(signature, _)| wanted & !signature == 0).map(|&(_, name)| name)
    }
}
