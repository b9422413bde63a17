//! The results of recent operations, direct-mapped, at 16 bytes each. A lost entry costs only time.

use super::table::{BddEdge, Relocation, hash};

const EDGE: u32 = (1 << 30) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BddOperation {
    And = 1,
    Xor,
    Ite,
    AndExists,
    Shift,
    Restrict,
    Meets,
    Forward,
    Backward,
    SaturateForward,
    SaturateBackward,
}

/// Three operands, with the operation in the spare bits of the first two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CacheKey(u32, u32, u32);

impl CacheKey {
    #[inline]
    pub fn new(operation: BddOperation, f: BddEdge, g: BddEdge, h: BddEdge) -> Self {
        let code = operation as u32;
        Self(f.0 | code << 30, g.0 | (code >> 2) << 30, h.0)
    }

    /// A key whose third operand is a number, which a collection leaves as it is.
    #[inline]
    pub fn numbered(operation: BddOperation, f: BddEdge, g: BddEdge, number: u32) -> Self {
        Self::new(operation, f, g, BddEdge(number | !EDGE))
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct CacheEntry(CacheKey, BddEdge);

const EMPTY: CacheEntry = CacheEntry(CacheKey(0, 0, 0), BddEdge::FALSE);

pub struct Cache {
    entries: Vec<CacheEntry>,
}

impl Cache {
    /// The size is a power of two.
    pub fn new(size: usize) -> Self {
        Self { entries: vec![EMPTY; size] }
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn slot(&self, key: CacheKey) -> usize {
        (hash(key.0, key.1, key.2) >> 32) as usize & (self.entries.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: CacheKey) -> Option<BddEdge> {
        let entry = &self.entries[self.slot(key)];
        (entry.0 == key).then_some(entry.1)
    }

    #[inline]
    pub fn put(&mut self, key: CacheKey, result: BddEdge) -> BddEdge {
        let slot = self.slot(key);
        self.entries[slot] = CacheEntry(key, result);
        result
    }

    pub fn clear(&mut self) {
        self.entries.fill(EMPTY);
    }

    pub fn double(&mut self) {
        let old = self.entries.len();
        self.entries.extend_from_within(..);
        // Of the two copies of an entry, only one is where a lookup goes.
        for index in 0..old {
            let stale = self.slot(self.entries[index].0) ^ old;
            self.entries[stale & old | index] = EMPTY;
        }
    }

    /// Keeps the entries whose nodes have all survived a collection.
    pub fn relocate(&mut self, moved: &Relocation) {
        let follow = |word: u32| Some(moved.get(BddEdge(word & EDGE))?.0 | word & !EDGE);
        let survivor = |entry: &mut CacheEntry| {
            let CacheEntry(key, result) = std::mem::replace(entry, EMPTY);
            (key != EMPTY.0).then_some(())?;
            let third = if key.2 > EDGE { key.2 } else { follow(key.2)? };
            Some(CacheEntry(CacheKey(follow(key.0)?, follow(key.1)?, third), moved.get(result)?))
        };
        let kept: Vec<CacheEntry> = self.entries.iter_mut().filter_map(survivor).collect();
        for CacheEntry(key, result) in kept {
            self.put(key, result);
        }
    }
}
