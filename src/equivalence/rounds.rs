//! Refinement by signatures, in rounds (Blom and Orzan, 2003).
//!
//! A state's signature is the set of labels and target blocks that it reaches after silent steps
//! within its block. A round parts the states of different signatures, so without silent steps it
//! parts just those that a formula of one more modality can. It looks only at the states whose
//! signature can have changed. That is fast on most graphs and quadratic on some, so it gives up
//! after a fixed effort for each transition.

use std::hash::BuildHasher;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;
use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Graph, Lists, SILENT};
use super::history::{Block, History};
use crate::budget::{Budget, LimitError};
use crate::model::State;

/// Following transitions backwards pays only if fewer than one state in so many has moved.
const SPARSE: usize = 8;
/// The signatures of one round may take this fraction of the effort, which bounds their memory.
const ROUNDS_IN_MEMORY: usize = 16;

/// The states of one block that have the same new signature.
struct Group {
    block: Block,
    /// In `Round::words`.
    signature: Range<usize>,
    size: u32,
}

#[derive(Default)]
struct Round {
    groups: Vec<Group>,
    /// A word holds a label and a block.
    words: Vec<u64>,
    table: HashTable<(u64, u32)>,
}

impl Round {
    fn signature(&self, group: u32) -> &[u64] {
        &self.words[self.groups[group as usize].signature.clone()]
    }

    fn group(&mut self, block: Block, signature: &[u64]) -> u32 {
        let hash = FxBuildHasher.hash_one((block, signature));
        let is_it = |&(other, it): &(u64, u32)| {
            other == hash
                && self.groups[it as usize].block == block
                && self.signature(it) == signature
        };
        if let Some(&(_, group)) = self.table.find(hash, is_it) {
            return group;
        }
        let (group, start) = (self.groups.len() as u32, self.words.len());
        self.words.extend_from_slice(signature);
        self.groups.push(Group { block, signature: start..self.words.len(), size: 0 });
        self.table.insert_unique(hash, (hash, group), |it| it.0);
        group
    }
}

struct Refiner<'a> {
    graph: &'a Graph,
    history: &'a mut History,
    /// The states to look at, in ascending order. The signature of each differs from that of the
    /// other states of its block.
    dirty: Vec<State>,
    is_dirty: FixedBitSet,
    group_of: Vec<u32>,
    /// The signature of the states of each block that are not dirty, if a silent step can see it.
    signatures: FxHashMap<Block, Box<[u64]>>,
    /// The range in `members` of each block, where states may be left that have moved on.
    ranges: IndexVec<Block, Range<usize>>,
    members: Vec<State>,
    /// At least the states that are not alone in their blocks.
    crowded: Vec<State>,
    /// The sources of all transitions, and of the silent ones.
    sources: Option<[Lists<u32>; 2]>,
    effort: usize,
}

/// Says whether the partition has become stable within about `effort` steps.
pub fn refine(
    graph: &Graph,
    history: &mut History,
    effort: usize,
    budget: &Budget,
) -> Result<bool, LimitError> {
    let mut refiner = Refiner {
        dirty: graph.states().collect(),
        is_dirty: FixedBitSet::with_capacity(graph.len()),
        group_of: vec![0; graph.len()],
        signatures: FxHashMap::default(),
        ranges: IndexVec::new(),
        members: Vec::new(),
        crowded: graph.states().collect(),
        sources: None,
        effort,
        graph,
        history,
    };
    refiner.reserve_ranges();
    graph.states().for_each(|state| refiner.place(state, refiner.history.block(state)));
    refiner.is_dirty.insert_range(..);
    let mut tallies = index_vec![];
    while !refiner.dirty.is_empty() {
        let Some(round) = refiner.sign(effort / ROUNDS_IN_MEMORY, budget)? else {
            return Ok(false);
        };
        refiner.history.time += 1;
        let moved = refiner.split(&round, &mut tallies);
        refiner.find_dirty(moved);
    }
    Ok(true)
}

impl Refiner<'_> {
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

    /// Groups the dirty states by their signatures, unless that takes too much.
    fn sign(&mut self, most_words: usize, budget: &Budget) -> Result<Option<Round>, LimitError> {
        let (mut round, mut words, mut heirs) = (Round::default(), Vec::new(), Vec::new());
        for &state in &self.dirty {
            budget.tick()?;
            let (block, transitions) = (self.history.block(state), self.graph.transitions(state));
            let mut meets_clean = false;
            words.clear();
            heirs.clear();
            for it in transitions {
                let target = self.history.block(it.to);
                if it.label != SILENT || target != block {
                    words.push(u64::from(it.label.raw()) << 32 | u64::from(target.raw()));
                } else if !self.is_dirty[it.to.index()] {
                    meets_clean = true;
                } else if heirs.last() != Some(&self.group_of[it.to.index()]) {
                    heirs.push(self.group_of[it.to.index()]);
                }
            }
            let has_all =
                |group| words.iter().all(|it| round.signature(group).binary_search(it).is_ok());
            let group = match heirs[..] {
                [only] if !meets_clean && has_all(only) => only,
                _ => {
                    heirs.sort_unstable();
                    heirs.dedup();
                    heirs.iter().for_each(|&group| words.extend_from_slice(round.signature(group)));
                    if meets_clean {
                        words.extend_from_slice(&self.signatures[&block]);
                    }
                    self.effort = self.effort.saturating_sub(words.len());
                    words.sort_unstable();
                    words.dedup();
                    round.group(block, &words)
                }
            };
            round.groups[group as usize].size += 1;
            self.group_of[state.index()] = group;
            self.effort = self.effort.saturating_sub(1 + transitions.len());
            if self.effort == 0 || round.words.len() > most_words {
                return Ok(None);
            }
        }
        Ok(Some(round))
    }

    /// Moves all parts of each block but the largest, and gives the states that have moved.
    /// `tallies` is room for each block's count of dirty states and its largest group.
    fn split(&mut self, round: &Round, tallies: &mut IndexVec<Block, (u32, usize)>) -> Vec<State> {
        tallies.resize(self.history.sizes.len(), (0, 0));
        let mut touched = Vec::new();
        for (index, group) in round.groups.iter().enumerate() {
            let (dirty, largest) = &mut tallies[group.block];
            touched.extend((*dirty == 0).then_some(group.block));
            if *dirty == 0 || round.groups[*largest].size < group.size {
                *largest = index;
            }
            *dirty += group.size;
        }
        let (mut moved, mut targets) = (Vec::new(), vec![None; round.groups.len()]);
        for block in touched {
            let (dirty, largest) = std::mem::take(&mut tallies[block]);
            let (clean, size) = (self.history.sizes[block] - dirty, round.groups[largest].size);
            if clean >= size {
                continue;
            }
            targets[largest] = Some(block);
            if self.graph.has_silent && size > 1 {
                self.signatures.insert(block, round.signature(largest as u32).into());
            }
            if clean > 0 {
                self.move_clean(block, clean, &mut moved);
            }
        }
        let target = |(target, group): (Option<Block>, &Group)| {
            target.unwrap_or_else(|| self.history.split_off(group.block, group.size))
        };
        let targets: Vec<Block> = targets.into_iter().zip(&round.groups).map(target).collect();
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

    fn find_dirty(&mut self, moved: Vec<State>) {
        let Self { graph, history, dirty, is_dirty, .. } = self;
        let is_crowded = |state: State| history.sizes[history.block(state)] > 1;
        if moved.len() * SPARSE >= self.crowded.len() {
            self.crowded.retain(|&state| is_crowded(state));
            dirty.extend(&self.crowded);
            return is_dirty.extend(dirty.iter().map(|state| state.index()));
        }
        if moved.is_empty() {
            return;
        }
        let build = || [graph.incoming(|from, _| Some(from.raw())), graph.silent_sources()];
        let [sources, silent_sources] = self.sources.get_or_insert_with(build);
        let mut is_new = |&state: &State| is_crowded(state) && !is_dirty.put(state.index());
        for &state in &moved {
            // A silent step of its own may have stopped being within its block.
            let own = graph.has_silent.then_some(state);
            dirty.extend(
                sources
                    .of(state)
                    .iter()
                    .map(|&it| State::from_raw(it))
                    .chain(own)
                    .filter(&mut is_new),
            );
        }
        let mut next = 0;
        while let Some(&state) = dirty.get(next) {
            let before = silent_sources.of(state).iter().map(|&it| State::from_raw(it));
            dirty.extend(
                before.filter(|&it| history.block(it) == history.block(state)).filter(&mut is_new),
            );
            next += 1;
        }
        dirty.sort_unstable();
    }
}
