//! The grammar of formulas, and what it tells about a text short of a parse: comments, tokens, names.

use pest::Parser;

use crate::diagnostic::Span;
use crate::file::Format;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/formula.pest"]
#[grammar = "../grammar/temporal.pest"]
#[grammar = "../grammar/comparison.pest"]
#[grammar = "../grammar/action.pest"]
#[grammar = "../grammar/data.pest"]
#[grammar = "../grammar/mcf.pest"]
#[grammar = "../grammar/specification.pest"]
#[grammar = "../grammar/ata.pest"]
#[grammar = "../grammar/tokens.pest"]
#[grammar = "../grammar/mistakes.pest"]
pub(super) struct Grammar;

/// The text with blanks in place of its comments, if it has any.
pub(super) fn without_comments(text: &str, format: Format) -> Option<String> {
    ["%", "#", "//", "--", "/*", "(*"].iter().find(|&sign| text.contains(sign))?;
    let entry = if format == Format::Mcf { Rule::mcf_comments } else { Rule::comments };
    let parts = Grammar::parse(entry, text).expect("any text is code and comments").flatten();
    let mut blanked = text.to_owned();
    for comment in parts.filter(|part| part.as_rule() == Rule::comment).map(|it| it.as_span()) {
        blanked.replace_range(comment.start()..comment.end(), &" ".repeat(comment.as_str().len()));
    }
    Some(blanked)
}

/// The tokens within a span of a text without comments, each with its own text.
pub(super) fn tokens(text: &str, span: Span) -> impl Iterator<Item = (Span, &str)> {
    tokens_by(Rule::first_token, text, span)
}

/// The same in a text that has its comments.
pub(super) fn written_tokens(text: &str, span: Span) -> impl Iterator<Item = (Span, &str)> {
    tokens_by(Rule::first_written_token, text, span)
}

fn tokens_by(entry: Rule, text: &str, span: Span) -> impl Iterator<Item = (Span, &str)> {
    let mut offset = span.start as usize;
    std::iter::from_fn(move || {
        let rest = &text[offset..span.end as usize];
        let token =
            Grammar::parse(entry, rest).ok()?.flatten().find(|it| it.as_rule() == Rule::token)?;
        let start = offset + token.as_span().start();
        offset += token.as_span().end();
        Some((Span::new(start, offset), token.as_str()))
    })
}

/// Whether all of `text` is one unquoted name.
pub(super) fn is_bare_name(text: &str) -> bool {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    if text.is_ascii() {
        return !text.is_empty() && text.bytes().all(plain);
    }
    Grammar::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}

/// Whether `name` needs quotes to be read as a proposition or a variable wherever it stands.
pub(super) fn is_keyword(name: &str) -> bool {
    const WORDS: &str = "true false TRUE FALSE tt ff mu nu μ ν forall exists val sort form";
    WORDS.split(' ').any(|word| word == name) || is_ctl_prefix(name) || is_number(name)
}

pub(super) fn is_number(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}

/// `AG`, and runs such as `AGEF`.
pub(super) fn is_ctl_prefix(name: &str) -> bool {
    let operator = |pair: &[u8]| matches!(pair, [b'A' | b'E', b'X' | b'F' | b'G']);
    !name.is_empty() && name.as_bytes().chunks(2).all(operator)
}

/// How many letters at the start of a name in an `.ltl` file are operators. `GFreq` has two and `Xp1`
/// one, but `Fail` none: one operator is split off only before a single letter and digits.
pub(super) fn joined_tenses(name: &str) -> usize {
    let rest = name.trim_start_matches(['X', 'F', 'G']);
    let count = name.len() - rest.len();
    let after = rest.strip_prefix(|c: char| c.is_ascii_lowercase());
    if after.is_some_and(|after| count > 1 || is_number(after)) { count } else { 0 }
}
