//! Decoded text, and places in it.
//!
//! A span is a range of byte offsets on character boundaries of its source. Cloning a place
//! shares the text.

use std::sync::Arc;

/// A named piece of decoded text: a whole small file, or an excerpt of a streamed one.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    /// The name that reports show.
    pub name: String,
    pub text: String,
    /// How many lines of the file come before `text`.
    pub lines_before: usize,
    /// How many characters of its first line come before `text`.
    pub columns_before: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), lines_before: 0, columns_before: 0 })
    }

    /// The line of the file and the character in it, both from 1, at a byte offset.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line = self.lines_before + memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1;
        match before.rsplit_once('\n') {
            Some((_, start)) => (line, start.chars().count() + 1),
            None => (line, self.columns_before + before.chars().count() + 1),
        }
    }

    pub fn place(self: &Arc<Self>, span: Span) -> Place {
        Place { source: Arc::clone(self), span }
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Sources are limited to less than 4 GB when they are read, so offsets fit.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl From<pest::Span<'_>> for Span {
    fn from(span: pest::Span<'_>) -> Self {
        Self::new(span.start(), span.end())
    }
}

/// A span together with its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    /// The user's own words at this place.
    pub fn text(&self) -> &str {
        &self.source.text[self.span.start as usize..self.span.end as usize]
    }
}
