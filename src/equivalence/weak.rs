//! Refinement by weak signatures, for graphs whose weak transitions are too many to list.
//!
//! A state's signature has the blocks that silent steps lead to, and for each label those that a weak
//! transition does. It is the union of its silent successors' signatures and a little more, so shared
//! sets make it cheap: a chain of n silent steps costs O(n log n) a round. A round looks only at the
//! states that share their block and have a weak transition to one that has moved.

use super::blocks::{Blocks, Group};
use super::graph::{Graph, Lists, SILENT};
use super::history::History;
use super::tries::{Trie, Tries};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::model::State;
use crate::stack::deeper;

/// The sets are made anew when they have grown by this factor since they last were.
const GROWTH: usize = 4;

/// The two parts of a signature.
#[derive(Clone, Copy)]
enum Reach {
    Silent,
    Visible,
}

struct Signatures<'a> {
    graph: &'a Graph,
    tries: Tries,
    /// For each state and [`Reach`]. A part that is known rests only on parts that are.
    known: Vec<[Option<Trie>; 2]>,
    budget: &'a Budget,
}

/// Makes the partition the coarsest weak bisimulation within it.
pub fn refine(graph: &Graph, history: &mut History, budget: &Budget) -> Result<(), LimitError> {
    let known = vec![[None; 2]; graph.len()];
    let mut signatures = Signatures { graph, tries: Tries::new(), known, budget };
    let sources =
        graph.incoming(|from, number| Some((from.raw(), graph.transition(number).label == SILENT)));
    let (mut blocks, mut most_nodes) = (Blocks::new(history), None);
    while !blocks.dirty.is_empty() {
        let (mut keys, mut groups) = (Interner::default(), Vec::new());
        for &state in &blocks.dirty {
            let (history, block) = (&*blocks.history, blocks.history.block(state));
            let silent = signatures.part(history, state, Reach::Silent)?;
            let visible = signatures.part(history, state, Reach::Visible)?;
            let (group, is_new) = keys.insert_full((block, silent, visible));
            groups.extend(is_new.then_some(Group { block, size: 0 }));
            groups[group].size += 1;
            blocks.group_of[state.index()] = group as u32;
        }
        let moved = blocks.split(&groups, |_| {});
        let nodes = signatures.tries.node_count();
        let mut stale = signatures.forget(&moved, &sources);
        if nodes > *most_nodes.get_or_insert(GROWTH * (nodes + graph.len())) && !moved.is_empty() {
            (signatures.tries, most_nodes) = (Tries::new(), None);
            signatures.known.fill([None; 2]);
            stale = graph.states().collect();
        }
        stale.sort_unstable();
        let Blocks { history, dirty, is_dirty, .. } = &mut blocks;
        let is_crowded = |state: &State| history.sizes[history.block(*state)] > 1;
        dirty.extend(stale.into_iter().filter(|it| is_crowded(it) && !is_dirty.put(it.index())));
    }
    Ok(())
}

impl Signatures<'_> {
    fn part(&mut self, history: &History, state: State, reach: Reach) -> Result<Trie, LimitError> {
        if let Some(known) = self.known[state.index()][reach as usize] {
            return Ok(known);
        }
        let mut all = match reach {
            Reach::Silent => self.tries.single(history.block(state).raw(), Tries::EMPTY),
            Reach::Visible => Tries::EMPTY,
        };
        for it in self.graph.transitions(state) {
            self.budget.tick()?;
            let more = match (it.label, reach) {
                (SILENT, _) => deeper(|| self.part(history, it.to, reach))?,
                (_, Reach::Silent) => continue,
                (label, Reach::Visible) => {
                    let targets = deeper(|| self.part(history, it.to, Reach::Silent))?;
                    self.tries.single(label.raw(), targets)
                }
            };
            all = self.tries.union(all, more);
        }
        Ok(*self.known[state.index()][reach as usize].insert(all))
    }

    /// Drops the parts that mention a state that has moved, and gives the states that had them.
    fn forget(&mut self, moved: &[State], sources: &Lists<(u32, bool)>) -> Vec<State> {
        let mut pending = Vec::from_iter(moved.iter().map(|&state| (state, Reach::Silent)));
        let mut stale = Vec::new();
        while let Some((state, reach)) = pending.pop() {
            if self.known[state.index()][reach as usize].take().is_none() {
                continue;
            }
            stale.push(state);
            pending.extend(sources.of(state).iter().filter_map(|&(from, is_silent)| {
                let affected = match (is_silent, reach) {
                    (true, _) => reach,
                    (false, Reach::Silent) => Reach::Visible,
                    (false, Reach::Visible) => return None,
                };
                Some((State::from_raw(from), affected))
            }));
        }
        stale
    }
}
