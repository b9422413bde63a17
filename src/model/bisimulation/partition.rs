//! A partition of the states into blocks, and of the blocks into constellations.
//!
//! All states lie in one array, in which each block and each constellation is a range. Marking a
//! state takes constant time, and splitting takes the time of the marks (Valmari and Lehtinen,
//! 2008).

use std::ops::Range;

use index_vec::IndexVec;

use crate::model::State;

index_vec::define_index_type! {
    pub struct Block = u32;
}

/// A block's range, whose marked states lie before `unmarked`.
struct Extent {
    start: u32,
    unmarked: u32,
    end: u32,
    constellation: u32,
}

#[derive(Clone, Copy)]
struct Location {
    block: Block,
    position: u32,
}

pub struct Partition {
    states: Vec<State>,
    locations: IndexVec<State, Location>,
    blocks: IndexVec<Block, Extent>,
    /// The blocks that have marks.
    touched: Vec<Block>,
    constellations: Vec<Range<u32>>,
    /// The constellations of more than one block.
    compound: Vec<u32>,
}

impl Partition {
    /// One block in one constellation.
    pub fn new(states: usize) -> Self {
        let end = states as u32;
        Self {
            states: (0..states).map(State::new).collect(),
            locations: (0..end)
                .map(|position| Location { block: Block::new(0), position })
                .collect(),
            blocks: index_vec::index_vec![Extent { start: 0, unmarked: 0, end, constellation: 0 }],
            touched: Vec::new(),
            constellations: std::iter::once(0..end).collect(),
            compound: Vec::new(),
        }
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, state: State) -> Block {
        self.locations[state].block
    }

    pub fn members(&self, block: Block) -> &[State] {
        &self.states[self.blocks[block].start as usize..self.blocks[block].end as usize]
    }

    /// Marks a state that is not marked yet.
    pub fn mark(&mut self, state: State) {
        let Location { block, position } = self.locations[state];
        let extent = &mut self.blocks[block];
        debug_assert!(position >= extent.unmarked);
        if extent.end - extent.start == 1 {
            return;
        }
        if extent.unmarked == extent.start {
            self.touched.push(block);
        }
        let displaced = self.states[extent.unmarked as usize];
        self.states.swap(position as usize, extent.unmarked as usize);
        self.locations[displaced].position = position;
        self.locations[state].position = extent.unmarked;
        extent.unmarked += 1;
    }

    /// Parts the marked states of each block from the others, and clears the marks.
    pub fn split(&mut self) {
        while let Some(block) = self.touched.pop() {
            let Extent { start, unmarked, end, constellation } = self.blocks[block];
            if unmarked == end {
                self.blocks[block].unmarked = start;
                continue;
            }
            if self.constellations[constellation as usize] == (start..end) {
                self.compound.push(constellation);
            }
            self.blocks[block].start = unmarked;
            let new =
                self.blocks.push(Extent { start, unmarked: start, end: unmarked, constellation });
            for &state in &self.states[start as usize..unmarked as usize] {
                self.locations[state].block = new;
            }
        }
    }

    /// Takes a block of at most half its constellation out of it, into a constellation of its own.
    /// `None` once every constellation is a single block.
    pub fn detach_small_block(&mut self) -> Option<Block> {
        let constellation = *self.compound.last()? as usize;
        let Range { start, end } = self.constellations[constellation];
        let block_at = |position: u32| self.block_of(self.states[position as usize]);
        let (first, last) = (block_at(start), block_at(end - 1));
        let (first_end, last_start) = (self.blocks[first].end, self.blocks[last].start);
        if first_end == last_start {
            self.compound.pop();
        }
        let (block, own, rest) = if first_end - start <= end - last_start {
            (first, start..first_end, first_end..end)
        } else {
            (last, last_start..end, start..last_start)
        };
        self.constellations[constellation] = rest;
        self.blocks[block].constellation = self.constellations.len() as u32;
        self.constellations.push(own);
        Some(block)
    }
}
