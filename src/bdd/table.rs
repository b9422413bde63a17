//! The nodes, each stored once, and their garbage collection.
//!
//! A node comes after its children, and its low edge is never complemented. So a function has one
//! edge, and one backward pass marks all that lives. A node costs 12 bytes, and 8 to 16 in the index.

use std::ops::Not;

/// A function: the index of a node, and in the lowest bit whether it is complemented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BddEdge(pub u32);

/// The level of the one terminal node, below all others.
pub const BOTTOM: u32 = u32::MAX;
/// The cache keeps two bits of an edge for itself.
pub const MOST_NODES: usize = (1 << 29) - (1 << 20);
const LEAST_SLOTS: usize = 1 << 10;

impl BddEdge {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn to(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub fn is_complemented(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn regular(self) -> Self {
        Self(self.0 & !1)
    }

    /// Complemented if `other` is.
    #[inline]
    pub fn signed_by(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & 1))
    }
}

impl Not for BddEdge {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BddNode {
    pub level: u32,
    pub low: BddEdge,
    pub high: BddEdge,
}

#[inline]
pub fn hash(a: u32, b: u32, c: u32) -> u64 {
    let pair = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (pair.rotate_left(32) ^ u64::from(c)).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

pub struct NodeTable {
    pub nodes: Vec<BddNode>,
    /// Open addressing, at most half full. The bits that a node's index leaves over hold a part of
    /// its hash, so that a probe seldom reads a node in vain.
    slots: Vec<u32>,
}

/// Where the nodes went in a collection.
pub struct Relocation(Vec<u32>);

impl Relocation {
    #[inline]
    pub fn get(&self, edge: BddEdge) -> Option<BddEdge> {
        let index = self.0[edge.index()];
        (index != 0 || edge.is_constant()).then(|| BddEdge::to(index as usize).signed_by(edge))
    }
}

impl NodeTable {
    pub fn new() -> Self {
        let terminal = BddNode { level: BOTTOM, low: BddEdge::FALSE, high: BddEdge::FALSE };
        Self { nodes: vec![terminal], slots: vec![0; LEAST_SLOTS] }
    }

    #[inline]
    pub fn level(&self, f: BddEdge) -> u32 {
        self.nodes[f.index()].level
    }

    /// The top node of `f`, with the complement pushed into its edges.
    #[inline]
    pub fn top(&self, f: BddEdge) -> BddNode {
        let BddNode { level, low, high } = self.nodes[f.index()];
        BddNode { level, low: low.signed_by(f), high: high.signed_by(f) }
    }

    /// The cofactors of `f` by the variable at `level`, which is not below its top.
    #[inline]
    pub fn split(&self, f: BddEdge, level: u32) -> (BddEdge, BddEdge) {
        let top = self.top(f);
        if top.level == level { (top.low, top.high) } else { (f, f) }
    }

    #[inline]
    pub fn node(&mut self, level: u32, low: BddEdge, high: BddEdge) -> BddEdge {
        if low == high {
            return low;
        }
        let node = BddNode { level, low: low.regular(), high: high.signed_by(low) };
        let mask = self.slots.len() as u32 - 1;
        let (mut at, tag) = place(node, mask);
        loop {
            let slot = self.slots[at as usize];
            if slot == 0 {
                break;
            }
            if slot & !mask == tag && self.nodes[(slot & mask) as usize] == node {
                return BddEdge::to((slot & mask) as usize).signed_by(low);
            }
            at = (at + 1) & mask;
        }
        let index = self.nodes.len();
        self.slots[at as usize] = tag | index as u32;
        self.nodes.push(node);
        if 2 * index >= self.slots.len() {
            self.index(2 * self.slots.len());
        }
        BddEdge::to(index).signed_by(low)
    }

    fn index(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots, 0);
        let mask = slots as u32 - 1;
        for (index, &node) in self.nodes.iter().enumerate().skip(1) {
            let (mut at, tag) = place(node, mask);
            while self.slots[at as usize] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at as usize] = tag | index as u32;
        }
    }

    /// Keeps the nodes that the roots reach, in their order, and moves the roots along.
    pub fn collect(&mut self, roots: &mut [BddEdge]) -> Relocation {
        let mut moved = vec![0; self.nodes.len()];
        roots.iter().for_each(|root| moved[root.index()] = 1);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if moved[index] != 0 {
                (moved[node.low.index()], moved[node.high.index()]) = (1, 1);
            }
        }
        moved[0] = 0;
        let follow =
            |moved: &[u32], to: BddEdge| BddEdge::to(moved[to.index()] as usize).signed_by(to);
        let mut kept = 1;
        for index in 1..self.nodes.len() {
            if moved[index] != 0 {
                let BddNode { level, low, high } = self.nodes[index];
                self.nodes[kept] =
                    BddNode { level, low: follow(&moved, low), high: follow(&moved, high) };
                moved[index] = kept as u32;
                kept += 1;
            }
        }
        self.nodes.truncate(kept);
        roots.iter_mut().for_each(|root| *root = follow(&moved, *root));
        self.index(self.slots.len().min((16 * kept).next_power_of_two().max(1 << 19)));
        Relocation(moved)
    }
}

/// The first slot to probe, and the tag.
#[inline]
fn place(node: BddNode, mask: u32) -> (u32, u32) {
    let hash = hash(node.low.0, node.high.0, node.level);
    ((hash >> 32) as u32 & mask, hash as u32 & !mask)
}
