//! Refinement by signatures, in rounds (Blom and Orzan, 2003).
//!
//! A state's signature is the set of labels and target blocks that it reaches after silent steps
//! within its block. A round parts the states of different signatures, so without silent steps it
//! parts just those that a formula of one more modality can. It looks only at the states whose
//! signature can have changed. That is fast on most graphs and quadratic on some, so it gives up
//! after a fixed effort for each transition.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::blocks::{Blocks, Group};
use super::graph::{Graph, Lists, SILENT};
use super::history::{Block, History};
use crate::budget::{Budget, LimitError};
use crate::model::State;

/// Following transitions backwards pays only if fewer than one state in so many has moved.
const SPARSE: usize = 8;
/// The signatures of one round may take this fraction of the effort, which bounds their memory.
const ROUNDS_IN_MEMORY: usize = 16;

#[derive(Default)]
struct Round {
    groups: Vec<Group>,
    /// The signature of each group, in `words`.
    signatures: Vec<Range<usize>>,
    /// A word holds a label and a block.
    words: Vec<u64>,
    table: HashTable<(u64, u32)>,
}

impl Round {
    fn signature(&self, group: u32) -> &[u64] {
        &self.words[self.signatures[group as usize].clone()]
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
        self.groups.push(Group { block, size: 0 });
        self.signatures.push(start..self.words.len());
        self.table.insert_unique(hash, (hash, group), |it| it.0);
        group
    }
}

struct Refiner<'a> {
    graph: &'a Graph,
    /// Its dirty states are in ascending order.
    blocks: Blocks<'a>,
    /// The signature of the states of each block that are not dirty, if a silent step can see it.
    signatures: FxHashMap<Block, Box<[u64]>>,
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
        graph,
        blocks: Blocks::new(history),
        signatures: FxHashMap::default(),
        crowded: graph.states().collect(),
        sources: None,
        effort,
    };
    while !refiner.blocks.dirty.is_empty() {
        let Some(round) = refiner.sign(effort / ROUNDS_IN_MEMORY, budget)? else {
            return Ok(false);
        };
        let moved = refiner.blocks.split(&round.groups, |index| {
            let Group { block, size } = round.groups[index];
            if graph.has_silent && size > 1 {
                refiner.signatures.insert(block, round.signature(index as u32).into());
            }
        });
        refiner.find_dirty(moved);
    }
    Ok(true)
}

impl Refiner<'_> {
    /// Groups the dirty states by their signatures, unless that takes too much.
    fn sign(&mut self, most_words: usize, budget: &Budget) -> Result<Option<Round>, LimitError> {
        let (mut round, mut words, mut heirs) = (Round::default(), Vec::new(), Vec::new());
        let Blocks { history, dirty, is_dirty, group_of, .. } = &mut self.blocks;
        for &state in &*dirty {
            budget.tick()?;
            let (block, transitions) = (history.block(state), self.graph.transitions(state));
            let mut meets_clean = false;
            words.clear();
            heirs.clear();
            for it in transitions {
                let target = history.block(it.to);
                if it.label != SILENT || target != block {
                    words.push(u64::from(it.label.raw()) << 32 | u64::from(target.raw()));
                } else if !is_dirty[it.to.index()] {
                    meets_clean = true;
                } else if heirs.last() != Some(&group_of[it.to.index()]) {
                    heirs.push(group_of[it.to.index()]);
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
            group_of[state.index()] = group;
            self.effort = self.effort.saturating_sub(1 + transitions.len());
            if self.effort == 0 || round.words.len() > most_words {
                return Ok(None);
            }
        }
        Ok(Some(round))
    }

    fn find_dirty(&mut self, moved: Vec<State>) {
        let (graph, Blocks { history, dirty, is_dirty, .. }) = (self.graph, &mut self.blocks);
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
