//! The parse tree of a pest grammar, at any depth of nesting.
//!
//! Pairs lie in one array, each before those inside it, at 16 bytes a pair. So walking or dropping a
//! tree needs no recursion. pest itself recurses at each bracket, and gives up near the end of its
//! stack; a deep text is then parsed again on a stack that fits.

use pest::error::{Error, ErrorVariant, InputLocation};
use pest::{Parser, RuleType, Token};

use crate::diagnostic::Span;

/// Enough stack for one bracket, even in unoptimised code. Only what is used takes memory.
const STACK_PER_BRACKET: usize = 16 << 10;
const LEAST_STACK: usize = 16 << 20;

#[derive(Debug)]
pub enum GrammarError<R> {
    /// Its offsets count from the start of the span that was parsed.
    Syntax(Box<Error<R>>),
    /// The nesting passes the limit at this offset in the source.
    TooDeep(usize),
}

#[derive(Clone, Copy, Debug)]
struct Entry<R> {
    rule: R,
    span: Span,
    descendants: u32,
}

#[derive(Debug)]
pub struct ParseTree<R>(Vec<Entry<R>>);

/// A match of one rule.
#[derive(Clone, Copy, Debug)]
pub struct Pair<'a, R> {
    pub rule: R,
    pub span: Span,
    pub inner: Pairs<'a, R>,
}

/// Matches side by side, from left to right.
#[derive(Clone, Copy, Debug)]
pub struct Pairs<'a, R> {
    source: &'a str,
    entries: &'a [Entry<R>],
}

impl<R: RuleType> ParseTree<R> {
    /// Parses a span of `source`. Nesting up to `deepest` is read; whether deeper nesting is refused
    /// here depends on the stack, so the caller checks its own limit as it walks the tree.
    pub fn parse<G: Parser<R>>(
        rule: R,
        source: &str,
        span: Span,
        deepest: usize,
    ) -> Result<Self, GrammarError<R>> {
        let (start, text) = (span.start as usize, &source[span.start as usize..span.end as usize]);
        let attempt = || G::parse(rule, text).map(|pairs| Self::flatten(pairs.tokens(), start));
        let (mut result, mut stack) = (attempt(), 0);
        while let Some(reached) = result.as_ref().err().and_then(out_of_stack) {
            let depth = bracket_depth(text, deepest);
            let depth = depth.map_err(|offset| GrammarError::TooDeep(start + offset))?;
            if stack > deepest * STACK_PER_BRACKET {
                return Err(GrammarError::TooDeep(start + reached));
            }
            // Keywords may nest too, and a comment may hold a closing bracket.
            stack = (4 * stack).max(LEAST_STACK + depth * STACK_PER_BRACKET);
            result = stacker::grow(stack, attempt);
        }
        result.map_err(|error| GrammarError::Syntax(Box::new(error)))
    }

    fn flatten<'i>(tokens: impl ExactSizeIterator<Item = Token<'i, R>>, start: usize) -> Self {
        let (mut entries, mut open) = (Vec::with_capacity(tokens.len() / 2), Vec::new());
        for token in tokens {
            match token {
                Token::Start { rule, pos } => {
                    open.push(entries.len());
                    let span = Span::new(start + pos.pos(), start + pos.pos());
                    entries.push(Entry { rule, span, descendants: 0 });
                }
                Token::End { pos, .. } => {
                    let index = open.pop().expect("each end has its start");
                    entries[index].descendants = (entries.len() - index - 1) as u32;
                    entries[index].span.end = (start + pos.pos()) as u32;
                }
            }
        }
        Self(entries)
    }

    /// The outermost pairs. Their texts are read from `source`.
    pub fn pairs<'a>(&'a self, source: &'a str) -> Pairs<'a, R> {
        Pairs { source, entries: &self.0 }
    }
}

/// Where pest ran out of stack, if that is why it failed. Our grammars raise no other custom error.
fn out_of_stack<R>(error: &Error<R>) -> Option<usize> {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    matches!(error.variant, ErrorVariant::CustomError { .. }).then_some(offset)
}

/// How deep the brackets nest, or the offset at which they pass `deepest`.
fn bracket_depth(text: &str, deepest: usize) -> Result<usize, usize> {
    let (mut depth, mut greatest) = (0usize, 0);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' if depth == deepest => return Err(offset),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        greatest = greatest.max(depth);
    }
    Ok(greatest)
}

impl<'a, R> Pair<'a, R> {
    pub fn text(&self) -> &'a str {
        &self.inner.source[self.span.start as usize..self.span.end as usize]
    }
}

impl<'a, R: RuleType> Pairs<'a, R> {
    pub fn peek(&self) -> Option<Pair<'a, R>> {
        { *self }.next()
    }

    /// Takes the next pair if it is a match of `rule`.
    pub fn eat(&mut self, rule: R) -> Option<Pair<'a, R>> {
        self.entries.first().filter(|entry| entry.rule == rule).and_then(|_| self.next())
    }

    /// These pairs and all inside them, in the order in which they start.
    pub fn descendants(self) -> impl Iterator<Item = Pair<'a, R>> {
        let from = move |index| Self { entries: &self.entries[index..], ..self }.next();
        (0..self.entries.len()).filter_map(from)
    }
}

impl<'a, R: RuleType> Iterator for Pairs<'a, R> {
    type Item = Pair<'a, R>;

    fn next(&mut self) -> Option<Self::Item> {
        let (&Entry { rule, span, descendants }, rest) = self.entries.split_first()?;
        let entries;
        (entries, self.entries) = rest.split_at(descendants as usize);
        Some(Pair { rule, span, inner: Self { source: self.source, entries } })
    }
}
