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
    /// Another piece of the same file, which begins at `start` in this one.
    pub fn continued(&self, start: usize, text: String) -> Arc<Self> {
        let (line, column) = self.line_and_column(start);
        Arc::new(Self {
            name: self.name.clone(),
            text,
            lines_before: line - 1,
            columns_before: column - 1,
        })
    }

    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), lines_before: 0, columns_before: 0 })
    }

    /// The line of the file and the character in it, both from 1, at a byte offset.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        advance((self.lines_before + 1, self.columns_before + 1), &self.text[..offset])
    }

    pub fn place(self: &Arc<Self>, span: Span) -> Place {
        Place { source: Arc::clone(self), span }
    }
}

/// The line and column after `text`, which starts at these.
fn advance((line, column): (usize, usize), text: &str) -> (usize, usize) {
    let line = line + memchr::memchr_iter(b'\n', text.as_bytes()).count();
    match text.rsplit_once('\n') {
        Some((_, start)) => (line, start.chars().count() + 1),
        None => (line, column + text.chars().count()),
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
    /// The line and column of each place, in one pass over the text where they are in order.
    pub fn lines_and_columns(places: &[Self]) -> impl Iterator<Item = (usize, usize)> {
        let mut last: Option<(&Self, (usize, usize))> = None;
        places.iter().map(move |place| {
            let (source, start) = (&place.source, place.span.start as usize);
            let before = last.filter(|(it, _)| Arc::ptr_eq(&it.source, source));
            let at = match before.filter(|(it, _)| it.span.start <= place.span.start) {
                Some((it, at)) => advance(at, &source.text[it.span.start as usize..start]),
                None => source.line_and_column(start),
            };
            last = Some((place, at));
            at
        })
    }

    /// The user's own words at this place.
    pub fn text(&self) -> &str {
        &self.source.text[self.span.start as usize..self.span.end as usize]
    }
}
