//! Valuations packed in bits, and a table that numbers them.
//!
//! A variable takes the bits of its value's number, within one word. The table adds about eight
//! bytes to each row.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxBuildHasher;

use super::system::{System, Valuation, VarId};

#[derive(Clone, Copy, Debug, Default)]
pub struct Field {
    word: u32,
    shift: u32,
    mask: u64,
}

impl Field {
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
    pub fn pack(&self, system: &System, valuation: &Valuation) -> Vec<u64> {
        let mut words = vec![0; self.words];
        for &variable in &self.variables {
            let number = system.variables[variable].domain.number(valuation[variable]);
            self.fields[variable].set(&mut words, number.expect("the value is in its domain"));
        }
        words
    }

    pub fn unpack(&self, system: &System, words: &[u64], valuation: &mut Valuation) {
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
    words: Vec<u64>,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u64] {
        &self.words[index * self.width..][..self.width]
    }

    pub fn push(&mut self, row: &[u64]) {
        self.words.extend_from_slice(row);
    }
}

/// Distinct rows, numbered in order of arrival.
pub struct RowTable {
    pub rows: Rows,
    numbers: HashTable<u32>,
}

impl RowTable {
    pub fn new(width: usize) -> Self {
        Self { rows: Rows::new(width), numbers: HashTable::new() }
    }

    /// The row's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, row: &[u64]) -> (u32, bool) {
        let (rows, hash) = (&mut self.rows, |row: &[u64]| FxBuildHasher.hash_one(row));
        let is_same = |&known: &u32| rows.get(known as usize).iter().eq(row);
        if let Some(&known) = self.numbers.find(hash(row), is_same) {
            return (known, false);
        }
        let number = self.numbers.len() as u32;
        rows.push(row);
        self.numbers.insert_unique(hash(row), number, |&known| hash(rows.get(known as usize)));
        (number, true)
    }
}
