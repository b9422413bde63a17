//! Reordering by sifting (Rudell 1993): each group of levels in turn is moved through the order, and
//! left where the diagrams were smallest.
//!
//! It works on a copy of the live nodes with counts of references, so that the kernel needs none.
//! A swap of two levels keeps the function of every node, and takes time linear in those levels.

use std::cmp::Reverse;

use super::table::{BOTTOM, BddEdge, NodeTable, hash};
use crate::budget::LimitError;

/// A group turns back once the diagrams have grown by one part in so many.
const GROWTH: usize = 8;
const VISITS_PER_GAIN: u64 = 200;

#[derive(Clone, Copy)]
struct CountedNode {
    /// The level that the node's variable had at the start.
    variable: u32,
    low: BddEdge,
    high: BddEdge,
    references: u32,
}

pub struct Sifter {
    nodes: Vec<CountedNode>,
    free: Vec<u32>,
    /// From the top down: the variable, and its nodes.
    levels: Vec<(u32, Vec<u32>)>,
    /// From the top down: the group's index at the start, and its number of levels.
    groups: Vec<(usize, usize)>,
    /// The nodes of the variable that is moving down, during a swap.
    slots: Vec<u32>,
    rewritten: Vec<u32>,
    /// How many nodes were looked at.
    pub visits: u64,
}

impl Sifter {
    /// `table` holds no garbage. `groups` has the number of levels of each, from the top down.
    pub fn new(table: &NodeTable, roots: &[BddEdge], groups: impl Iterator<Item = usize>) -> Self {
        let groups: Vec<_> = groups.enumerate().collect();
        let count: usize = groups.iter().map(|group| group.1).sum();
        let mut levels: Vec<_> = (0..count as u32).map(|level| (level, Vec::new())).collect();
        let mut nodes: Vec<CountedNode> = Vec::with_capacity(2 * table.nodes.len());
        for (index, node) in table.nodes.iter().enumerate() {
            nodes.push(CountedNode {
                variable: node.level,
                low: node.low,
                high: node.high,
                references: 0,
            });
            if node.level != BOTTOM {
                levels[node.level as usize].1.push(index as u32);
                nodes[node.low.index()].references += 1;
                nodes[node.high.index()].references += 1;
            }
        }
        roots.iter().for_each(|root| nodes[root.index()].references += 1);
        let (free, slots, rewritten) = Default::default();
        Self { nodes, free, levels, groups, slots, rewritten, visits: 0 }
    }

    fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// Sifts the groups, largest first, until the visits are spent. Each node saved earns more.
    /// `pulse` hears of the latest visits and of the size.
    pub fn sift(
        &mut self,
        most_visits: u64,
        pulse: impl Fn(u64, usize) -> Result<(), LimitError>,
    ) -> Result<(), LimitError> {
        let mut levels = self.levels.iter().map(|level| level.1.len());
        let mut sizes: Vec<(usize, usize)> = self
            .groups
            .iter()
            .map(|&(id, width)| (id, levels.by_ref().take(width).sum()))
            .collect();
        sizes.sort_by_key(|&(_, size)| Reverse(size));
        let (before, mut told) = (self.size(), 0);
        let is_spent = |this: &Self, least: usize| {
            this.visits.saturating_sub(VISITS_PER_GAIN * (before - least) as u64) >= most_visits
        };
        for (id, _) in sizes.into_iter().filter(|&(_, size)| size > 0) {
            if is_spent(self, self.size()) {
                break;
            }
            let start = self.groups.iter().position(|group| group.0 == id).expect("it is a group");
            let (mut at, mut best) = (start, (self.size(), start));
            let last = self.groups.len() - 1;
            for end in if 2 * start < last { [0, last] } else { [last, 0] } {
                self.move_group(&mut at, start);
                let mut least = self.size();
                while at != end && self.size() <= least + least / GROWTH && !is_spent(self, best.0)
                {
                    pulse(self.visits - std::mem::replace(&mut told, self.visits), self.size())?;
                    let onward = if at < end { at + 1 } else { at - 1 };
                    self.move_group(&mut at, onward);
                    least = least.min(self.size());
                    if self.size() < best.0 {
                        best = (self.size(), at);
                    }
                }
            }
            self.move_group(&mut at, best.1);
        }
        Ok(())
    }

    fn move_group(&mut self, at: &mut usize, to: usize) {
        while *at != to {
            let upper = if *at < to { *at } else { *at - 1 };
            let first: usize = self.groups[..upper].iter().map(|group| group.1).sum();
            let (above, below) = (self.groups[upper].1, self.groups[upper + 1].1);
            for rising in first..first + below {
                (rising..rising + above).rev().for_each(|level| self.swap(level));
            }
            self.groups.swap(upper, upper + 1);
            *at = if *at < to { upper + 1 } else { upper };
        }
    }

    /// Exchanges the variable `x` at this level with the `y` below it.
    fn swap(&mut self, level: usize) {
        self.levels.swap(level, level + 1);
        self.visits += 1;
        let (y, x) = (self.levels[level].0, self.levels[level + 1].0);
        if self.levels[level].1.is_empty() {
            return;
        }
        let mut xs = std::mem::take(&mut self.levels[level + 1].1);
        let mut rewritten = std::mem::take(&mut self.rewritten);
        self.visits += xs.len() as u64;
        xs.retain(|&index| {
            let CountedNode { low, high, .. } = self.nodes[index as usize];
            let reads_y = [low, high].iter().any(|to| self.nodes[to.index()].variable == y);
            if reads_y {
                rewritten.push(index);
            }
            !reads_y
        });
        if !rewritten.is_empty() {
            self.slots.clear();
            self.slots.resize((2 * xs.len() + 4 * rewritten.len()).next_power_of_two(), 0);
            for &index in &xs {
                let CountedNode { low, high, .. } = self.nodes[index as usize];
                let slot = self.probe(low, high);
                self.slots[slot] = index;
            }
            for &index in &rewritten {
                let CountedNode { low, high, references, .. } = self.nodes[index as usize];
                let ((f00, f01), (f10, f11)) = (self.release(low, y), self.release(high, y));
                let (low, high) =
                    (self.node(x, f00, f10, &mut xs), self.node(x, f01, f11, &mut xs));
                self.nodes[index as usize] = CountedNode { variable: y, low, high, references };
            }
            let ys = &mut self.levels[level].1;
            self.visits += (ys.len() + 2 * rewritten.len()) as u64;
            // The children of a node that dies here have just got new parents.
            ys.retain(|&index| {
                let CountedNode { low, high, references, .. } = self.nodes[index as usize];
                if references == 0 {
                    self.nodes[low.index()].references -= 1;
                    self.nodes[high.index()].references -= 1;
                    self.free.push(index);
                }
                references > 0
            });
            ys.append(&mut rewritten);
        }
        (self.levels[level + 1].1, self.rewritten) = (xs, rewritten);
    }

    /// Gives up a reference to `f`, for its cofactors.
    #[inline]
    fn release(&mut self, f: BddEdge, variable: u32) -> (BddEdge, BddEdge) {
        let node = &mut self.nodes[f.index()];
        node.references -= 1;
        if node.variable == variable {
            (node.low.signed_by(f), node.high.signed_by(f))
        } else {
            (f, f)
        }
    }

    /// The slot of the node with these edges, or else a free one.
    #[inline]
    fn probe(&self, low: BddEdge, high: BddEdge) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = (hash(low.0, high.0, 0) >> 32) as usize & mask;
        while self.slots[at] != 0 {
            let node = &self.nodes[self.slots[at] as usize];
            if (node.low, node.high) == (low, high) {
                break;
            }
            at = (at + 1) & mask;
        }
        at
    }

    /// A new reference to a node of the variable that moves down.
    #[inline]
    fn node(
        &mut self,
        variable: u32,
        low: BddEdge,
        high: BddEdge,
        level: &mut Vec<u32>,
    ) -> BddEdge {
        if low == high {
            self.nodes[low.index()].references += 1;
            return low;
        }
        let (sign, low, high) = (low, low.regular(), high.signed_by(low));
        let slot = self.probe(low, high);
        if self.slots[slot] == 0 {
            let node = CountedNode { variable, low, high, references: 0 };
            let index = self.free.pop().unwrap_or_else(|| {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            });
            self.nodes[index as usize] = node;
            self.nodes[low.index()].references += 1;
            self.nodes[high.index()].references += 1;
            self.slots[slot] = index;
            level.push(index);
        }
        let index = self.slots[slot] as usize;
        self.nodes[index].references += 1;
        BddEdge::to(index).signed_by(sign)
    }

    /// The table in the new order, and that order as the groups' old indices. The roots move along.
    pub fn finish(self, roots: &mut [BddEdge]) -> (NodeTable, Vec<usize>) {
        let (mut table, mut moved) = (NodeTable::new(), vec![BddEdge::FALSE; self.nodes.len()]);
        for (level, (_, nodes)) in self.levels.iter().enumerate().rev() {
            for &index in nodes {
                let CountedNode { low, high, .. } = self.nodes[index as usize];
                let [low, high] = [low, high].map(|to| moved[to.index()].signed_by(to));
                moved[index as usize] = table.node(level as u32, low, high);
            }
        }
        roots.iter_mut().for_each(|root| *root = moved[root.index()].signed_by(*root));
        (table, self.groups.iter().map(|group| group.0).collect())
    }
}
