//! Sets of numbers, and maps from numbers to such sets, as Patricia trees that share their nodes
//! (Okasaki and Gill, 1998).
//!
//! Each node is stored once, so equal sets have one name. A union costs O(log n) for each member in
//! which its operands differ, and at most as much as the smaller one has members.

use crate::interner::Interner;

index_vec::define_index_type! {
    pub struct Trie = u32;
}

/// A leaf has `span` 0, its key as `prefix`, and its value twice. The keys of a branch agree with
/// `prefix` above the one bit of `span`, which tells its two parts apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TrieNode {
    prefix: u32,
    span: u32,
    parts: [Trie; 2],
}

pub struct Tries(Interner<TrieNode>);

/// The bits of `key` above the one of `span`.
fn above(key: u32, span: u32) -> u32 {
    key & !(span | (span - 1))
}

impl Tries {
    pub const EMPTY: Trie = Trie::from_raw_unchecked(0);

    pub fn new() -> Self {
        let empty = TrieNode { prefix: 0, span: u32::MAX, parts: [Self::EMPTY; 2] };
        Self(Interner::from_iter([empty]))
    }

    pub fn node_count(&self) -> usize {
        self.0.len()
    }

    fn node(&mut self, prefix: u32, span: u32, parts: [Trie; 2]) -> Trie {
        Trie::new(self.0.insert_full(TrieNode { prefix, span, parts }).0)
    }

    /// The map with one key. In a set, each value is empty.
    pub fn single(&mut self, key: u32, value: Trie) -> Trie {
        self.node(key, 0, [value; 2])
    }

    /// A key of both gets the union of its values.
    pub fn union(&mut self, one: Trie, other: Trie) -> Trie {
        if one == other || one.min(other) == Self::EMPTY {
            return one.max(other);
        }
        let (a, b) = (self.0[one.index()], self.0[other.index()]);
        let ((wide, a), (narrow, b)) =
            if a.span >= b.span { ((one, a), (other, b)) } else { ((other, b), (one, a)) };
        let mut parts = a.parts;
        if (a.prefix, a.span) == (b.prefix, b.span) {
            parts[0] = self.union(parts[0], b.parts[0]);
            parts[1] = if a.span == 0 { parts[0] } else { self.union(parts[1], b.parts[1]) };
        } else if a.span > b.span && above(b.prefix, a.span) == a.prefix {
            let side = usize::from(b.prefix & a.span != 0);
            parts[side] = self.union(parts[side], narrow);
        } else {
            let span = 1 << (a.prefix ^ b.prefix).ilog2();
            let parts = if a.prefix & span == 0 { [wide, narrow] } else { [narrow, wide] };
            return self.node(above(a.prefix, span), span, parts);
        }
        if parts == a.parts { wide } else { self.node(a.prefix, a.span, parts) }
    }
}
