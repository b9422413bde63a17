//! Parsed lines, their tokens, and the places of both in the file.

use std::borrow::Cow;
use std::sync::Arc;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};

use super::{NotationError, TextError};
use crate::diagnostic::{Place, Source, Span, SyntaxError};
use crate::file::{quote, survives_reading, unquote};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/lines.pest"]
#[grammar = "../grammar/nta.pest"]
#[grammar = "../grammar/tree.pest"]
#[grammar = "../grammar/arena.pest"]
struct Grammar;

pub type Token<'a> = Pair<'a, Rule>;

/// Where a parsed text starts in its source.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    source: &'a Arc<Source>,
    offset: usize,
}

/// The statement of each line that has one. `help` says how lines of the format look.
pub fn lines<'a>(
    source: &'a Arc<Source>,
    rule: Rule,
    help: &'static str,
) -> impl Iterator<Item = Result<(Line<'a>, Token<'a>), TextError>> {
    let mut offset = 0;
    source.text.split('\n').filter_map(move |text| {
        let line = Line { source, offset };
        offset += text.len() + 1;
        let statement = |mut tokens: Pairs<'a, Rule>| tokens.find(|it| it.as_rule() != Rule::EOI);
        let parsed = line.parse(rule, text.trim_end_matches('\r'), help);
        parsed.map(|tokens| Some((line, statement(tokens)?))).transpose()
    })
}

impl<'a> Line<'a> {
    /// All of a short source, such as the value of an option.
    pub fn whole(source: &'a Arc<Source>) -> Self {
        Self { source, offset: 0 }
    }

    pub fn parse(
        self,
        rule: Rule,
        text: &'a str,
        help: &'static str,
    ) -> Result<Pairs<'a, Rule>, TextError> {
        Grammar::parse(rule, text).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let expected = match error.variant {
                ErrorVariant::ParsingError { positives, .. } => positives,
                ErrorVariant::CustomError { .. } => Vec::new(),
            };
            let expected = expected.into_iter().filter_map(describe);
            SyntaxError::at(self.source, self.offset + at, expected, help).into()
        })
    }

    pub fn span(self, token: &Token) -> Span {
        let start = self.offset + token.as_span().start();
        Span::new(start, start + token.as_str().trim_end().len())
    }

    pub fn place(self, token: &Token) -> Place {
        self.source.place(self.span(token))
    }

    pub fn number(self, token: &Token, most: u32) -> Result<u32, TextError> {
        let number = token.as_str().parse().ok().filter(|&number| number <= most);
        number.ok_or_else(|| NotationError::TooLarge(most).at(self.place(token)))
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::name | Rule::rank | Rule::node | Rule::row => "a name",
        Rule::letter => "a letter",
        Rule::number => "a number",
        Rule::set | Rule::open_set => "`{`",
        Rule::close_set => "`}`",
        Rule::tuple | Rule::pair | Rule::open => "`(`",
        Rule::close => "`)`",
        Rule::colon | Rule::colour => "`:`",
        Rule::arrow => "`->`",
        Rule::equals => "`=`",
        Rule::and => "`&`",
        Rule::or => "`|`",
        Rule::formula | Rule::step => "a move such as `0:q`",
        Rule::truth => "`true`",
        Rule::falsity => "`false`",
        Rule::buchi | Rule::buchi_word => "`buchi`",
        Rule::parity | Rule::parity_word => "`parity`",
        Rule::muller | Rule::muller_word => "`muller`",
        Rule::rabin | Rule::rabin_word => "`rabin`",
        Rule::streett | Rule::streett_word => "`streett`",
        Rule::min => "`min`",
        Rule::max => "`max`",
        Rule::vertex | Rule::even | Rule::odd => "`even`, `odd`",
        Rule::start | Rule::start_word => "`start`",
        Rule::accept | Rule::accept_word => "`accept`",
        Rule::root | Rule::root_word => "`root`",
        Rule::alphabet | Rule::alphabet_word => "`alphabet`",
        Rule::degrees | Rule::degrees_word => "`degrees`",
        Rule::EOI => "the end of the line",
        _ => return None,
    })
}

/// The tokens of one rule directly inside `token`.
pub fn parts<'a>(token: &Token<'a>, rule: Rule) -> impl Iterator<Item = Token<'a>> + use<'a> {
    token.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

/// The text that a name stands for.
pub fn name<'a>(token: &Token<'a>) -> Cow<'a, str> {
    unquote(token.as_str())
}

/// A name as a file must spell it.
pub fn spelled(name: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.');
    let reserved = matches!(name, "" | "true" | "false");
    if !reserved && name.chars().all(plain) && (name.is_ascii() || survives_reading(name)) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(quote(name))
    }
}

/// A kind of line that a file has at most once.
pub struct Declaration<'a> {
    keyword: &'static str,
    pub found: Option<(Line<'a>, Token<'a>)>,
}

impl<'a> Declaration<'a> {
    pub fn new(keyword: &'static str) -> Self {
        Self { keyword, found: None }
    }

    pub fn set(&mut self, line: Line<'a>, token: Token<'a>) -> Result<(), TextError> {
        if let Some((first_line, first)) = &self.found {
            let (what, first) = (format!("`{}`", self.keyword), first_line.place(first));
            return Err(NotationError::Repeated { what, first }.at(line.place(&token)));
        }
        self.found = Some((line, token));
        Ok(())
    }

    pub fn required(
        self,
        source: &Arc<Source>,
        example: &'static str,
    ) -> Result<(Line<'a>, Token<'a>), TextError> {
        let missing = NotationError::Missing { keyword: self.keyword, example };
        self.found.ok_or_else(|| missing.at(source.place(Span::default())))
    }
}
