//! Scans the transitions of one piece of an `.aut` file.
//!
//! Nearly every line is `(`, digits, a middle that has been seen before, digits, `)`. The numbers
//! are read from the two ends, eight bytes at a time and without a branch, and the middle is looked
//! up as it stands. Only a middle that [`Line`] has accepted is remembered, and any other line goes
//! to [`Line`], so the shortcut accepts nothing more and means nothing else.

use std::ops::Range;
use std::sync::Arc;

use super::line::{Line, is_blank};
use crate::diagnostic::Source;
use crate::model::edges::Edges;
use crate::model::formats::ReadError;
use crate::model::names::NameTable;
use crate::model::{Label, State, Transition};

/// The longest middle that is remembered, in words of eight bytes.
const KEY_WORDS: usize = 6;
const KEY_BYTES: usize = 8 * KEY_WORDS;
const SLOT_BITS: u32 = 11;
/// A thread forgets its labels beyond this many, so that it holds no copy of them all.
const MOST_LABELS: usize = 1 << 16;

/// A middle, padded with zeros.
type Key = [u64; KEY_WORDS];

/// A middle and its label, in one line of the processor's cache. No middle has the length 0.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot {
    key: Key,
    length: usize,
    label: u32,
}

/// One thread's scanner, and its result for the last piece.
#[derive(Default)]
pub struct Scanner {
    /// Under this scanner's own numbers for labels.
    pub edges: Edges,
    pub labels: NameTable,
    /// The model's number for each of `labels`, as far as they have been merged.
    pub merged: Vec<Label>,
    /// A cache with one middle in each slot; empty until a piece is large enough to repay it.
    slots: Vec<Slot>,
}

impl Scanner {
    /// Scans `piece` from the offset `start`, for a model of so many `states`.
    pub fn scan(
        &mut self,
        piece: &Arc<Source>,
        first: usize,
        states: usize,
    ) -> Result<(), ReadError> {
        if self.merged.len() > MOST_LABELS {
            *self = Self::default();
        }
        self.edges.clear();
        let bytes = piece.text.as_bytes();
        if bytes.len() > 1 << SLOT_BITS {
            self.slots.resize(1 << SLOT_BITS, Slot::default());
        }
        let mut start = first;
        for (number, block) in bytes[first..].chunks(64).enumerate() {
            let mut ends = line_ends(block);
            while ends != 0 {
                let end = first + 64 * number + ends.trailing_zeros() as usize;
                if self.scan_quickly(bytes, start..end, states).is_none() {
                    self.scan_in_full(piece, start..end, states)?;
                }
                (start, ends) = (end + 1, ends & (ends - 1));
            }
        }
        self.scan_in_full(piece, start..bytes.len(), states)
    }

    #[inline(always)]
    fn scan_quickly(&mut self, bytes: &[u8], line: Range<usize>, states: usize) -> Option<()> {
        let Shape { from, key, length, to } = Shape::of(bytes, line)?;
        let known = self.slots.get(slot(&key))?;
        let mut differences = (known.length ^ length) as u64;
        for (known, word) in known.key.iter().zip(&key) {
            differences |= known ^ word;
        }
        (differences == 0 && (from.max(to) as usize) < states).then_some(())?;
        let transition =
            Transition { label: Label::from_raw(known.label), to: State::from_raw(to) };
        self.edges.push(State::from_raw(from), transition);
        Some(())
    }

    #[inline(never)]
    fn scan_in_full(
        &mut self,
        piece: &Arc<Source>,
        line: Range<usize>,
        states: usize,
    ) -> Result<(), ReadError> {
        if is_blank(&piece.text[line.clone()]) {
            return Ok(());
        }
        let (from, label, to) = Line::new(piece, line.clone()).transition(states)?;
        let label = Label::new(self.labels.intern(label));
        self.edges.push(from, Transition { label, to });
        if let Some(shape) = Shape::of(piece.text.as_bytes(), line)
            && let Some(slot) = self.slots.get_mut(slot(&shape.key))
        {
            *slot = Slot { key: shape.key, length: shape.length, label: label.raw() };
        }
        Ok(())
    }
}

/// A line, cut at the ends of its first and last numbers.
struct Shape {
    from: u32,
    key: Key,
    length: usize,
    to: u32,
}

impl Shape {
    #[inline(always)]
    fn of(bytes: &[u8], line: Range<usize>) -> Option<Self> {
        let head: &[u8; 9] = bytes.get(line.start..)?.first_chunk()?;
        let tail: &[u8; 9] = bytes[..line.end].last_chunk()?;
        let (&[b'(', ref left @ ..], &[ref right @ .., b')']) = (head, tail) else { return None };
        let (left, right) = (digit_values(*left), digit_values(*right));
        let left_digits = non_digits(left).trailing_zeros() / 8;
        let right_digits = non_digits(right).leading_zeros() / 8;
        let start = line.start + 1 + left_digits as usize;
        let length = (line.end - 1 - right_digits as usize).checked_sub(start)?;
        let window: &[u8; KEY_BYTES] = bytes.get(start..)?.first_chunk()?;
        // A ninth digit would be taken for a part of the middle.
        if left_digits == 0
            || right_digits == 0
            || !(1..=KEY_BYTES).contains(&length)
            || window[0].is_ascii_digit()
            || window[length - 1].is_ascii_digit()
        {
            return None;
        }
        Some(Self {
            from: decimal(left << (64 - 8 * left_digits)),
            key: key(window, length),
            length,
            to: decimal(right & u64::MAX << (64 - 8 * right_digits)),
        })
    }
}

/// A bit for each line end among at most 64 bytes. Lines are too short to repay a search each.
#[inline(always)]
fn line_ends(block: &[u8]) -> u64 {
    let mut flags = [0u8; 64];
    flags.iter_mut().zip(block).for_each(|(flag, &byte)| *flag = u8::from(byte == b'\n'));
    // The product has the eight flags of a word side by side in its top byte.
    let gather =
        |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |ends, word| ends << 8 | gather(word))
}

/// Each digit as its value, and any other byte as more than nine.
fn digit_values(bytes: [u8; 8]) -> u64 {
    u64::from_le_bytes(bytes) ^ 0x3030_3030_3030_3030
}

/// The top bit of each byte that is more than nine.
fn non_digits(values: u64) -> u64 {
    (((values & 0x7f7f_7f7f_7f7f_7f7f) + 0x7676_7676_7676_7676) | values) & 0x8080_8080_8080_8080
}

/// The number with these eight digits, the first in the lowest byte. Each step joins neighbours.
fn decimal(digits: u64) -> u32 {
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}

#[inline(always)]
fn key(window: &[u8; KEY_BYTES], length: usize) -> Key {
    const MASKS: [[u8; KEY_BYTES]; 2] = [[0xff; KEY_BYTES], [0; KEY_BYTES]];
    let masks = MASKS.as_flattened()[KEY_BYTES - length..][..KEY_BYTES].as_chunks().0;
    let words = window.as_chunks().0;
    let mut key = Key::default();
    for index in 0..KEY_WORDS {
        key[index] = u64::from_le_bytes(words[index]) & u64::from_le_bytes(masks[index]);
    }
    key
}

#[inline(always)]
fn slot(key: &Key) -> usize {
    let folded = key.iter().fold(0u64, |sum, word| sum.rotate_left(11) ^ word);
    let mixed = (folded ^ folded >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> (64 - SLOT_BITS)) as usize
}
