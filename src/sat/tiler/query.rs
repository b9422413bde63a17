//! What a search asks of the tiler, and why there may be no tile.

use crate::sat::demand::Demand;
use crate::sat::tile::Footprint;

index_vec::define_index_type! {
    /// A search's name for a hypothesis.
    pub struct Hypothesis = u32;
}

pub struct Query<'a> {
    pub demand: &'a Demand,
    /// The tile must send nothing in focus.
    pub discharge: bool,
    /// The part of the demand that a core should be made of, if it can.
    pub welcome: Option<&'a Demand>,
    /// The tile must have none of these footprints. Under one number, the list may only grow.
    pub unlike: Option<(u64, &'a [Footprint])>,
}

impl<'a> Query<'a> {
    pub fn any(demand: &'a Demand) -> Self {
        Self { demand, discharge: false, welcome: None, unlike: None }
    }
}

/// A part of the demand that has no tile, as long as some hypotheses are kept.
pub struct Refutation {
    pub core: Demand,
    pub relies_on: Vec<Hypothesis>,
}
