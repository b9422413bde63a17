//! The grammar of formulas, and its tokens one at a time, for reports and excerpts.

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
#[grammar = "../grammar/ata.pest"]
#[grammar = "../grammar/tokens.pest"]
#[grammar = "../grammar/mistakes.pest"]
pub(super) struct Grammar;

/// The tokens within a span of `source`, each with its text.
pub(super) fn tokens(
    source: &str,
    span: Span,
    format: Format,
) -> impl Iterator<Item = (Span, &str)> {
    let entry = if format == Format::Mcf { Rule::first_mcf_token } else { Rule::first_token };
    let mut offset = span.start as usize;
    std::iter::from_fn(move || {
        let token = Grammar::parse(entry, &source[offset..span.end as usize]).ok()?.next()?;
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
