//! The members of each block, and the end of a round of refinement, which parts them.
//!
//! The largest part of a block keeps its number, so a state moves O(log n) times. Parting costs as much
//! as the states that were looked at and those that move.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::history::{Block, History};
use crate::model::State;

/// The states of one block that have the same new signature.
#[derive(Clone, Copy)]
pub struct Group {
    pub block: Block,
    pub size: u32,
}

pub struct Blocks<'a> {
    pub history: &'a mut History,
    /// The states to look at. The signature of each differs from that of the other states of its block.
    pub dirty: Vec<State>,
    pub is_dirty: FixedBitSet,
    /// The group of each dirty state, once it is known.
    pub group_of: Vec<u32>,
    /// The range in `members` of each block, where states may be left that have moved on.
    ranges: IndexVec<Block, Range<usize>>,
    members: Vec<State>,
    /// Room for each block's count of dirty states, and its largest group.
    tallies: IndexVec<Block, (u32, usize)>,
}

impl<'a> Blocks<'a> {
    /// All states are dirty.
    pub fn new(history: &'a mut History) -> Self {
        let count = history.block_of.len();
        let (ranges, members, tallies) = Default::default();
        let mut blocks = Self {
            history,
            dirty: (0..count).map(State::new).collect(),
            is_dirty: FixedBitSet::with_capacity(count),
            group_of: vec![0; count],
            ranges,
            members,
            tallies,
        };
        blocks.reserve_ranges();
        (0..count).map(State::new).for_each(|it| blocks.place(it, blocks.history.block(it)));
        blocks.is_dirty.insert_range(..);
        blocks
    }

    /// Makes room for the members of the blocks that are new.
    fn reserve_ranges(&mut self) {
        for &size in &self.history.sizes.raw[self.ranges.len()..] {
            self.ranges.push(self.members.len()..self.members.len());
            self.members.resize(self.members.len() + size as usize, State::new(0));
        }
    }

    fn place(&mut self, state: State, block: Block) {
        self.history.block_of[state.index()] = block;
        self.members[self.ranges[block].end] = state;
        self.ranges[block].end += 1;
    }

    /// Moves all parts of each block but the largest, and gives the states that have moved. `on_stay`
    /// hears the number of each group that keeps its block. Afterwards no state is dirty.
    pub fn split(&mut self, groups: &[Group], mut on_stay: impl FnMut(usize)) -> Vec<State> {
        self.history.time += 1;
        self.tallies.resize(self.history.sizes.len(), (0, 0));
        let mut touched = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let (dirty, largest) = &mut self.tallies[group.block];
            touched.extend((*dirty == 0).then_some(group.block));
            if *dirty == 0 || groups[*largest].size < group.size {
                *largest = index;
            }
            *dirty += group.size;
        }
        let (mut moved, mut targets) = (Vec::new(), vec![None; groups.len()]);
        for block in touched {
            let (dirty, largest) = std::mem::take(&mut self.tallies[block]);
            let clean = self.history.sizes[block] - dirty;
            if clean >= groups[largest].size {
                continue;
            }
            targets[largest] = Some(block);
            on_stay(largest);
            if clean > 0 {
                self.move_clean(block, clean, &mut moved);
            }
        }
        let target = |(target, group): (Option<Block>, &Group)| {
            target.unwrap_or_else(|| self.history.split_off(group.block, group.size))
        };
        let targets: Vec<Block> = targets.into_iter().zip(groups).map(target).collect();
        self.reserve_ranges();
        for state in std::mem::take(&mut self.dirty) {
            self.is_dirty.remove(state.index());
            let target = targets[self.group_of[state.index()] as usize];
            if target != self.history.block(state) {
                self.place(state, target);
                moved.push(state);
            }
        }
        moved
    }

    fn move_clean(&mut self, block: Block, count: u32, moved: &mut Vec<State>) {
        let (new, range) = (self.history.split_off(block, count), self.ranges[block].clone());
        self.reserve_ranges();
        self.ranges[block].end = range.start;
        for index in range {
            let state = self.members[index];
            if self.history.block(state) == block {
                let stays = self.is_dirty[state.index()];
                self.place(state, if stays { block } else { new });
                moved.extend((!stays).then_some(state));
            }
        }
    }
}
