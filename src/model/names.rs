//! Many short texts in one buffer, numbered in order of arrival.
//!
//! A name costs its bytes and eight more. While names are being collected, a hash table of their
//! numbers adds about a dozen.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// Whether all are in ASCII, with no capital and no space.
    pub fn are_lowercase_words(&self) -> bool {
        self.text
            .bytes()
            .fold(true, |all, it| all & it.is_ascii_graphic() & !it.is_ascii_uppercase())
    }

    pub fn to_strings(&self) -> Vec<String> {
        self.iter().map(str::to_owned).collect()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut names = Self::default();
        texts.into_iter().for_each(|text| names.push(text.as_ref()));
        names
    }
}

/// Distinct names, each found by its text.
#[derive(Clone, Debug, Default)]
pub struct NameTable {
    pub names: Names,
    /// Each name's number and hash. With the hash at hand, growing reads no name again.
    numbers: HashTable<(u32, u32)>,
}

impl NameTable {
    /// Frees the table.
    pub fn into_names(self) -> Names {
        self.names
    }

    /// The number of `name`, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, name: &str) -> usize {
        let hash = FxBuildHasher.hash_one(name.as_bytes()) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(number, other): &(u32, u32)| {
            other == hash && self.names.get(number as usize) == name
        };
        if let Some(&(number, _)) = self.numbers.find(widen(hash), same) {
            return number as usize;
        }
        let number = self.names.len();
        self.names.push(name);
        self.numbers.insert_unique(widen(hash), (number as u32, hash), |entry| widen(entry.1));
        number
    }
}
