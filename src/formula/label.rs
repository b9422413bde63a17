//! The canonical text of a label, so that two labels are the same action iff their texts are equal.
//!
//! `b | s( d1,TRUE )`, `s(d1, true)|b` and CADP's `s !d1 !TRUE|b` all become `b|s(d1, true)`. A label
//! that is no multi-action of terms is one name. A name that is not a plain word is quoted, which
//! leaves `_`, `...`, `@` and `?` free for patterns. Spaces count only where they part two words.
//! One scan of the label, with no recursion.

use std::borrow::Cow;

use smallvec::SmallVec;
use unicode_normalization::char::is_combining_mark;

use super::tokens::is_bare_name;
use crate::file::{folded, quote, unquote};

pub(super) fn canonical(label: &str) -> Cow<'_, str> {
    let label = label.trim();
    if label.is_empty() || (label.is_ascii() && is_plain(label)) {
        return Cow::Borrowed(label);
    }
    let label = folded(label);
    let label = label.trim();
    let parts: Option<SmallVec<[String; 2]>> = split(label, b'|').map(action).collect();
    Cow::Owned(parts.map_or_else(|| name(label).into_owned(), multi_action))
}

/// Canonical actions that happen together.
pub(super) fn multi_action(mut parts: SmallVec<[String; 2]>) -> String {
    if parts.len() == 1 {
        return parts.swap_remove(0);
    }
    parts.retain(|part| part != "tau");
    parts.sort_unstable();
    if parts.is_empty() { "tau".to_owned() } else { parts.join("|") }
}

fn is_plain(text: &str) -> bool {
    text != "_" && is_bare_name(text)
}

/// A name in its plain letters, with one space where two words meet and none elsewhere.
fn squeezed(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Cow::Borrowed(text);
    }
    let in_word = |c: char| c.is_alphanumeric() || c == '_' || is_combining_mark(c);
    let mut squeezed = String::with_capacity(text.len());
    for piece in folded(text).split_whitespace() {
        let are_words = squeezed.ends_with(in_word) && piece.starts_with(in_word);
        squeezed.extend([if are_words { " " } else { "" }, piece]);
    }
    // A mark may have come to stand on a sign.
    Cow::Owned(folded(&squeezed).into_owned())
}

/// The canonical form of a name.
pub(super) fn name(text: &str) -> Cow<'_, str> {
    let text = squeezed(text);
    if is_plain(&text) { text } else { Cow::Owned(quote(&text)) }
}

/// The canonical form of a name or a number inside an argument.
pub(super) fn argument(text: &str) -> Cow<'_, str> {
    let squeezed = squeezed(text);
    let text = &*squeezed;
    match text {
        "TRUE" => Cow::Borrowed("true"),
        "FALSE" => Cow::Borrowed("false"),
        _ if is_plain(text) || number(text).is_some() => squeezed,
        _ if text.starts_with('{') => Cow::Owned(quote(&text.replace(' ', ""))),
        _ => Cow::Owned(sum(text).map_or_else(|| quote(text), |sum| sum.to_string())),
    }
}

/// The number that `text` is the usual spelling of.
pub(super) fn number(text: &str) -> Option<i128> {
    text.parse().ok().filter(|number: &i128| number.to_string() == text)
}

/// A sum of products. With a minus the text may as well be a date or a range, so it is left alone.
fn sum(text: &str) -> Option<i128> {
    let product = |term: &str| {
        term.split('*').try_fold(1i128, |product, it| product.checked_mul(number(it.trim())?))
    };
    text.split('+').try_fold(0i128, |sum, term| sum.checked_add(product(term)?))
}

/// One action: a term, or a gate with CADP's offers.
fn action(text: &str) -> Option<String> {
    let mut out = String::with_capacity(text.len() + 8);
    if !text.contains('!') || scan(text, |byte| byte == b'!') == text.len() {
        write_term(text, false, &mut out)?;
        return Some(out);
    }
    let mut pieces = split(text, b'!');
    out.push_str(pieces.next().map(str::trim).filter(|gate| is_plain(gate))?);
    for (index, offer) in pieces.enumerate() {
        out.push_str(if index == 0 { "(" } else { ", " });
        write_term(offer, true, &mut out)?;
    }
    Some(out + ")")
}

fn write_term(text: &str, is_argument: bool, out: &mut String) -> Option<()> {
    let mut closers = SmallVec::<[u8; 16]>::new();
    let mut rest = text.trim();
    loop {
        let inside = is_argument || !closers.is_empty();
        let is_list = inside && rest.starts_with('[');
        if !is_list {
            let end = scan(rest, |byte| matches!(byte, b'(' | b'[' | b','));
            let word = Some(rest[..end].trim_end()).filter(|word| !word.is_empty())?;
            let is_quoted = word.starts_with('"') && quoted_length(word) == Some(word.len());
            let word = if is_quoted { unquote(word) } else { Cow::Borrowed(word) };
            out.push_str(&if inside { argument(&word) } else { name(&word) });
            rest = &rest[end..];
        }
        if is_list || rest.starts_with('(') {
            out.push_str(&rest[..1]);
            closers.push(if is_list { b']' } else { b')' });
            rest = rest[1..].trim_start();
            if !(is_list && rest.starts_with(']')) {
                continue;
            }
        }
        loop {
            let Some(sign) = rest.bytes().next() else { return closers.is_empty().then_some(()) };
            let is_comma = sign == b',' && !closers.is_empty();
            if !is_comma && closers.pop() != Some(sign) {
                return None;
            }
            out.push_str(if is_comma { ", " } else { &rest[..1] });
            rest = rest[1..].trim_start();
            if is_comma {
                break;
            }
        }
    }
}

/// The length of the quotation that `text` begins with, if it ends.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 1),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    None
}

/// The offset of the first sign outside quotes and brackets that `stops` or closes a bracket.
pub(super) fn scan(text: &str, stops: impl Fn(u8) -> bool) -> usize {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            _ if depth == 0 && stops(byte) => return at,
            b'"' => at += quoted_length(&text[at..]).unwrap_or(text.len() - at) - 1,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 0 => return at,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
    text.len()
}

/// The pieces between the separators that are outside quotes and brackets.
pub(super) fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let end = scan(text, |byte| byte == separator);
        if text.as_bytes().get(end) != Some(&separator) {
            return Some(text);
        }
        rest = Some(&text[end + 1..]);
        Some(&text[..end])
    })
}

/// The name or the sign that canonical text begins with; empty at its end.
pub(super) fn first_token(text: &str) -> &str {
    if text.starts_with('"') {
        return &text[..quoted_length(text).unwrap_or(text.len())];
    }
    let is_sign = |byte| matches!(byte, b'(' | b')' | b'[' | b']' | b',' | b' ' | b'|');
    &text[..text.bytes().position(is_sign).map_or(text.len(), |end| end.max(1))]
}

pub(super) fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let token = Some(first_token(text)).filter(|token| !token.is_empty())?;
        text = &text[token.len()..];
        Some(token)
    })
}

/// Canonical text as a model would have it: without the quotes, if they go around all of it.
pub(super) fn plain_text(key: &str) -> Cow<'_, str> {
    let bare = (key.starts_with('"') && first_token(key) == key).then(|| unquote(key));
    bare.filter(|bare| canonical(bare) == key).unwrap_or(Cow::Borrowed(key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_action_have_one_text() {
        for (label, expected) in [
            (" s(d1 ,TRUE) | b", "b|s(d1, true)"),
            ("SEND !1 !TRUE", "SEND(1, true)"),
            ("PUT !CONS (1, NIL) !\"a!b\"", "PUT(CONS(1, NIL), \"a!b\")"),
            ("f([ ],[1,[-2]],{1, 2})", "f([], [1, [-2]], \"{1,2}\")"),
            ("n(1+1*2)", "n(3)"),
            ("n(3-1)", "n(\"3-1\")"),
            ("a|tau", "a"),
            ("f(_)", "f(\"_\")"),
            ("go on", "\"go on\""),
            (" go \t on ", "\"go on\""),
            ("open / ok", "\"open/ok\""),
            ("n(1 / 2, - 1)", "n(\"1/2\", -1)"),
            ("ﬁt（5µs，e\u{301}）", "fit(5μs, é)"),
            ("ch!", "\"ch!\""),
            ("f(a))", "\"f(a))\""),
            ("a||b", "\"a||b\""),
        ] {
            assert_eq!(canonical(label), expected);
        }
    }

    #[test]
    fn canonical_text_is_its_own_canonical_text() {
        let signs = [
            "a", "1", "é", "(", ")", "[", "]", "{", "}", ",", " ", "|", "!", "\"", "\\", "_", "n",
            "\t", "µ", "\u{301}", "\u{338}", "=", "\u{200b}", "，", "\u{a0}", ".",
        ];
        testkit::cases(1, 50_000, |rng| {
            let label: String = (0..rng.usize(..9)).flat_map(|_| rng.choice(signs)).collect();
            let key = canonical(&label);
            assert_eq!(canonical(&key), key, "{label}");
            assert_eq!(canonical(&plain_text(&key)), key, "{label}");
        });
    }
}
