//! Turns a pest error into a problem in the user's terms.

use std::fmt;
use std::sync::Arc;

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::{Diagnose, Located, Source, Span, abridged, one_of};

/// Text that does not fit its grammar.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// What could have come, in words, without repeats.
    pub expected: Vec<&'static str>,
    /// The word or sign that came instead; empty at the end of the input.
    pub found: String,
    pub help: String,
}

impl SyntaxError {
    /// Locates an error from parsing `source.text` from `start` on. `describe` names a rule for the
    /// user, as in "a state's name"; a rule that it gives no name is left out of the message.
    pub fn from_pest<R: RuleType>(
        source: &Arc<Source>,
        start: usize,
        error: &Error<R>,
        describe: impl Fn(R) -> Option<&'static str>,
        help: impl Into<String>,
    ) -> Located<Self> {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let rules = match &error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
            _ => &[],
        };
        Self::at(source, start + offset, rules.iter().filter_map(|&rule| describe(rule)), help)
    }

    /// The error of finding the word at `offset` where one of `expected` belongs.
    pub fn at(
        source: &Arc<Source>,
        offset: usize,
        expected: impl IntoIterator<Item = &'static str>,
        help: impl Into<String>,
    ) -> Located<Self> {
        let rest = &source.text[offset..];
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let found = &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))];
        let expected: crate::interner::Interner<_> = expected.into_iter().collect();
        let problem = Self {
            expected: expected.into_iter().collect(),
            found: abridged(found).into_owned(),
            help: help.into(),
        };
        Located { problem, place: source.place(Span::new(offset, offset + found.len())) }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (article, found) = match self.found.as_str() {
            "" => ("the ", "end of the input".to_owned()),
            "\n" | "\r" => ("the ", "end of the line".to_owned()),
            word => ("", format!("`{word}`")),
        };
        if self.expected.is_empty() {
            write!(f, "unexpected {found}")
        } else {
            write!(f, "expected {}, but found {article}{found}", one_of(&self.expected))
        }
    }
}

impl std::error::Error for SyntaxError {}

impl Diagnose for SyntaxError {
    fn help(&self) -> Option<String> {
        Some(self.help.clone())
    }
}
