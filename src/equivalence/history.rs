//! A partition of the states that remembers each coarser one that it has been.
//!
//! A block that splits keeps its number for its largest part. So each block has O(log n) ancestors,
//! and a question about the past takes that long.

use index_vec::IndexVec;

use super::graph::Graph;
use crate::model::State;

index_vec::define_index_type! {
    pub struct Block = u32;
}

pub struct History {
    pub block_of: Vec<Block>,
    pub sizes: IndexVec<Block, u32>,
    /// The block that each was split off from, and when. At time 0 there is one for each colour.
    origins: IndexVec<Block, (Block, u32)>,
    /// States that are parted at time t differ in a move between the blocks of time t - 1.
    pub time: u32,
}

impl History {
    /// Each colour up to the greatest must occur in the graph.
    pub fn new(graph: &Graph) -> Self {
        let block_of: Vec<_> =
            graph.states().map(|it| Block::new(graph.colour(it).index())).collect();
        let count = block_of.iter().max().map_or(0, |it| it.index() + 1);
        let mut sizes = index_vec::index_vec![0; count];
        block_of.iter().for_each(|&block| sizes[block] += 1);
        Self { block_of, origins: sizes.indices().map(|it| (it, 0)).collect(), sizes, time: 0 }
    }

    #[inline]
    pub fn block(&self, state: State) -> Block {
        self.block_of[state.index()]
    }

    /// A new block for so many states of `block`, which the caller moves there.
    pub fn split_off(&mut self, block: Block, size: u32) -> Block {
        self.sizes[block] -= size;
        self.sizes.push(size);
        self.origins.push((block, self.time))
    }

    /// The block that the states of `block` were in at that time.
    pub fn at(&self, mut block: Block, time: u32) -> Block {
        while self.origins[block].1 > time {
            block = self.origins[block].0;
        }
        block
    }

    /// When two different blocks were parted.
    pub fn parting(&self, mut this: Block, mut that: Block) -> u32 {
        loop {
            // A block is younger than any with a lower number.
            let (parent, time) = self.origins[this.max(that)];
            (this, that) = (parent, this.min(that));
            if this == that || time == 0 {
                return time;
            }
        }
    }
}
