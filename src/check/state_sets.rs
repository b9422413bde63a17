//! One set of model states for each of several automaton states: a set of positions, at one bit
//! each, in a single allocation.
//!
//! The bits past the model's last state are always clear, so that rows combine word by word.

use crate::model::State;

pub type Word = usize;
const BITS: usize = Word::BITS as usize;

#[derive(Clone, Debug)]
pub struct StateSets {
    words: Vec<Word>,
    width: usize,
    states: usize,
}

impl StateSets {
    pub fn empty(rows: usize, states: usize) -> Self {
        let width = states.div_ceil(BITS);
        Self { words: vec![0; rows * width], width, states }
    }

    pub fn full(rows: usize, states: usize) -> Self {
        let mut sets = Self::empty(rows, states);
        (0..rows).for_each(|row| sets.fill(row, |_, _| Word::MAX));
        sets
    }

    /// An empty set of the same shape.
    pub fn blank(&self) -> Self {
        Self { words: vec![0; self.words.len()], ..*self }
    }

    #[inline]
    pub fn contains(&self, row: usize, state: State) -> bool {
        self.words[row * self.width + state.index() / BITS] >> (state.index() % BITS) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, row: usize, state: State) {
        self.words[row * self.width + state.index() / BITS] |= 1 << (state.index() % BITS);
    }

    /// Inserts a position, and tells whether it is new.
    #[inline]
    pub fn put(&mut self, row: usize, state: State) -> bool {
        let is_new = !self.contains(row, state);
        self.insert(row, state);
        is_new
    }

    #[inline]
    pub fn remove(&mut self, row: usize, state: State) {
        self.words[row * self.width + state.index() / BITS] &= !(1 << (state.index() % BITS));
    }

    pub fn row(&self, row: usize) -> &[Word] {
        &self.words[row * self.width..][..self.width]
    }

    /// Word number `index` of a row.
    pub fn word(&self, row: usize, index: usize) -> Word {
        self.words[row * self.width + index]
    }

    /// Replaces each word of a row by a function of the old sets and the word's number.
    pub fn fill(&mut self, row: usize, word: impl Fn(&Self, usize) -> Word) {
        for index in 0..self.width {
            let valid = Word::MAX >> ((index + 1) * BITS).saturating_sub(self.states);
            self.words[row * self.width + index] = word(self, index) & valid;
        }
    }

    /// The members of a row, in ascending order.
    pub fn members(&self, row: usize) -> impl Iterator<Item = State> + '_ {
        self.row(row).iter().enumerate().flat_map(|(index, &word)| {
            let rest = |word: &Word| Some(word & (word - 1)).filter(|&rest| rest != 0);
            std::iter::successors(Some(word).filter(|&word| word != 0), rest)
                .map(move |word| State::new(index * BITS + word.trailing_zeros() as usize))
        })
    }

    pub fn row_is_empty(&self, row: usize) -> bool {
        self.row(row).iter().all(|&word| word == 0)
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// What one pass over the set costs, even if it is empty.
    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The part of the set in the rows that `keep` accepts.
    pub fn rows_where(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut part = self.clone();
        for (row, words) in part.words.chunks_mut(self.width.max(1)).enumerate() {
            if !keep(row) {
                words.fill(0);
            }
        }
        part
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    pub fn add(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    pub fn without(&self, other: &Self) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(word, other)| word & !other);
        Self { words: words.collect(), ..*self }
    }
}
