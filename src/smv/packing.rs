//! Valuations packed in bits, and a table that numbers them.
//!
//! A variable takes the bits of its value's number, within one word. The table adds about eight
//! bytes to each row.

use index_vec::{IndexVec, index_vec};

use super::system::{System, VarId, VarValues};

#[derive(Clone, Copy, Debug, Default)]
pub struct Field {
    word: u32,
    shift: u32,
    mask: u64,
}

impl Field {
    /// That of its lowest bit, counted through all words.
    pub fn place(self) -> usize {
        (self.word * u64::BITS + self.shift) as usize
    }

    #[inline]
    pub fn get(self, words: &[u64]) -> u64 {
        words[self.word as usize] >> self.shift & self.mask
    }

    #[inline]
    pub fn set(self, words: &mut [u64], number: u64) {
        let word = &mut words[self.word as usize];
        *word = *word & !(self.mask << self.shift) | number << self.shift;
    }
}

/// Where some of a system's variables lie in a row of words, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Packing {
    pub variables: Vec<VarId>,
    pub fields: IndexVec<VarId, Field>,
    pub words: usize,
}

impl Packing {
    pub fn new(system: &System, variables: impl Iterator<Item = VarId>) -> Self {
        let variables = Vec::from_iter(variables);
        let mut fields = index_vec![Field::default(); system.variables.len()];
        let (mut word, mut shift) = (0, 0);
        for &variable in &variables {
            let bits @ 1.. = system.variables[variable].domain.bits() else { continue };
            if shift + bits > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields[variable] = Field { word, shift, mask: u64::MAX >> (u64::BITS - bits) };
            shift += bits;
        }
        Self { variables, fields, words: word as usize + 1 }
    }

    /// The values must lie in their domains.
    pub fn pack(&self, system: &System, valuation: &VarValues) -> Vec<u64> {
        let mut words = vec![0; self.words];
        for &variable in &self.variables {
            let number = system.variables[variable].domain.number(valuation[variable]);
            self.fields[variable].set(&mut words, number.expect("the value is in its domain"));
        }
        words
    }

    pub fn unpack(&self, system: &System, words: &[u64], valuation: &mut VarValues) {
        for &variable in &self.variables {
            let number = self.fields[variable].get(words);
            valuation[variable] = system.variables[variable].domain.value(number);
        }
    }
}

/// Rows of equally many words.
#[derive(Clone, Debug)]
pub struct Rows {
    width: usize,
    count: usize,
    words: Vec<u64>,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, count: 0, words: Vec::new() }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u64] {
        &self.words[index * self.width..][..self.width]
    }

    /// So many rows, one after the other.
    #[inline]
    pub fn range(&self, first: usize, count: usize) -> &[u64] {
        &self.words[first * self.width..][..count * self.width]
    }

    #[inline]
    pub fn push(&mut self, row: &[u64]) {
        self.words.extend_from_slice(row);
        self.count += 1;
    }
}

/// Distinct rows, numbered in order of arrival.
pub struct RowTable {
    pub rows: Rows,
    /// Open addressing, at most two thirds full. A slot has one more than a row's number, and in the
    /// bits that this leaves over a part of its hash, so that a probe seldom reads a row in vain.
    slots: Vec<u32>,
}

#[inline]
fn hash(row: &[u64]) -> u64 {
    let mix = |hash: u64| (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(row.iter().fold(0, |hash, &word| mix(hash ^ word)))
}

impl RowTable {
    pub fn new(width: usize) -> Self {
        Self { rows: Rows::new(width), slots: vec![0; 16] }
    }

    /// The first slot to probe, the mask of a number, and the tag.
    #[inline]
    fn place(&self, row: &[u64]) -> (usize, u32, u32) {
        let (hash, mask) = (hash(row), (self.slots.len() - 1) as u32);
        ((hash >> 32) as usize & mask as usize, mask, hash as u32 & !mask)
    }

    /// Reads the slots of these rows and then the rows there, all at once, which makes their
    /// insertions far quicker than one miss of the processor's cache after another.
    pub fn warm(&self, rows: &[u64]) {
        let slots = || rows.chunks_exact(self.rows.width).map(|row| self.slots[self.place(row).0]);
        std::hint::black_box(slots().fold(0, u32::max));
        let numbers =
            slots().map(|slot| (slot as usize & (self.slots.len() - 1)).saturating_sub(1));
        std::hint::black_box(
            numbers.map(|it| self.rows.words[it * self.rows.width]).fold(0, u64::max),
        );
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &[u64]) -> (u32, bool) {
        let (mut at, mask, tag) = self.place(row);
        while let slot @ 1.. = self.slots[at] {
            let known = (slot & mask) - 1;
            if slot & !mask == tag && self.rows.get(known as usize).iter().eq(row) {
                return (known, false);
            }
            at = (at + 1) & mask as usize;
        }
        self.rows.push(row);
        let count = self.rows.count as u32;
        self.slots[at] = tag | count;
        if 3 * self.rows.count > 2 * self.slots.len() && mask < u32::MAX {
            self.grow();
        }
        (count - 1, true)
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; 2 * std::mem::take(&mut self.slots).len()];
        for number in 0..self.rows.count as u32 {
            let (mut at, mask, tag) = self.place(self.rows.get(number as usize));
            while self.slots[at] != 0 {
                at = (at + 1) & mask as usize;
            }
            self.slots[at] = tag | (number + 1);
        }
    }
}
