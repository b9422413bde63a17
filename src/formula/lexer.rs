//! The tokens of a formula, drawn from the pest grammars as the parser asks for them.

use std::collections::VecDeque;

use pest::Parser;
use pest::iterators::Pair;

use crate::diagnostic::Span;
use crate::file::{Format, unquote};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/formula.pest"]
#[grammar = "../grammar/formula_mcf.pest"]
#[grammar = "../grammar/ata.pest"]
pub(super) struct Grammar;

/// How many tokens the grammars cut off at a time.
const BATCH: usize = 32;
/// How many tokens the parser may look at without taking them.
const LOOKAHEAD: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    /// [`Rule::EOI`] past the last token.
    pub rule: Rule,
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        matches!(self.rule, Rule::name | Rule::quoted)
    }

    pub fn name(&self) -> String {
        unquote(self.text).into_owned()
    }
}

pub(super) struct Lexer<'a> {
    /// The source, up to the end of the formula.
    text: &'a str,
    entry: Rule,
    /// Where the text that has not been cut up begins.
    offset: usize,
    ahead: VecDeque<Token<'a>>,
    /// Where the last token taken ends.
    pub taken: u32,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, span: Span, format: Format) -> Self {
        let mut lexer = Self {
            text: &source[..span.end as usize],
            entry: if format == Format::Mcf { Rule::mcf_tokens } else { Rule::formula_tokens },
            offset: span.start as usize,
            ahead: VecDeque::new(),
            taken: span.start,
        };
        lexer.fill();
        lexer
    }

    fn fill(&mut self) {
        while self.ahead.len() < LOOKAHEAD {
            let (base, before) = (self.offset, self.ahead.len());
            let pairs = Grammar::parse(self.entry, &self.text[base..]);
            for pair in pairs.expect("any text is a run of tokens").filter(is_no_remark) {
                let (rule, span) = (pair.as_rule(), pair.as_span());
                self.offset = base + span.end();
                let span = Span::new(base + span.start(), self.offset);
                self.ahead.push_back(Token { rule, text: pair.as_str(), span });
            }
            if self.ahead.len() < before + BATCH {
                let span = Span::new(self.offset, self.offset);
                let end = Token { rule: Rule::EOI, text: "", span };
                self.ahead.extend([end; LOOKAHEAD]);
            }
        }
    }

    pub fn peek(&self, skip: usize) -> Token<'a> {
        self.ahead[skip]
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.ahead.pop_front().expect("the lookahead is always filled");
        self.taken = token.span.end;
        self.fill();
        token
    }
}

pub(super) fn is_no_remark(pair: &Pair<Rule>) -> bool {
    pair.as_rule() != Rule::remark
}

/// Whether all of `text` is one unquoted name.
pub(super) fn is_bare_name(text: &str) -> bool {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    if text.is_ascii() {
        return !text.is_empty() && text.bytes().all(plain);
    }
    Grammar::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}
