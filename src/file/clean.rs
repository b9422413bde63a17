//! Bytes as editors and word processors save them, to the text that their author meant.
//!
//! Every step works on a line at a time, so the result does not depend on how a file is cut into
//! pieces. ASCII text without carriage returns is passed through after two vectorised scans.

use std::borrow::Cow;
use std::sync::Arc;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::Source;

/// A text from memory, cleaned as the text of a file is.
pub fn decoded(name: impl Into<String>, text: &str) -> Arc<Source> {
    Source::new(name, decode(text.into()))
}

/// A formula that was typed or pasted as an argument, cleaned as the text of a file is.
pub fn typed(name: impl Into<String>, text: &str) -> Arc<Source> {
    Source::new(name, from_typeset(decode(text.into())))
}

/// Decodes whole lines. A line that is not UTF-8 is Windows-1252. Every line ends in `\n` alone.
pub fn decode(mut bytes: Vec<u8>) -> String {
    unify_line_ends(&mut bytes);
    match String::from_utf8(bytes) {
        Ok(text) if text.is_ascii() => text,
        Ok(text) => text.split_inclusive('\n').map(tidy).collect(),
        Err(error) => (error.as_bytes().split_inclusive(|&byte| byte == b'\n'))
            .map(|line| match str::from_utf8(line) {
                Ok(line) => tidy(line),
                Err(_) => tidy(&WINDOWS_1252.decode_without_bom_handling(line).0),
            })
            .collect(),
    }
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    let Some(first) = memchr::memchr(b'\r', bytes) else { return };
    let (mut read, mut written) = (first, first);
    while read < bytes.len() {
        // `read` is at a carriage return, which either ends a line or is dropped.
        if matches!(bytes.get(read + 1), Some(b'\n')) {
            read += 1;
        }
        bytes[read] = b'\n';
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |at| read + at);
        bytes.copy_within(read..end, written);
        written += end - read;
        read = end;
    }
    bytes.truncate(written);
}

/// Composes accents, and replaces what only looks like a space or a quotation mark.
fn tidy(line: &str) -> String {
    if line.is_ascii() {
        return line.to_owned();
    }
    let mut tidy = String::with_capacity(line.len());
    let mut quotes = Quotes::default();
    for c in line.chars().filter(|&c| !is_invisible(c)).nfc() {
        tidy.push(if !c.is_ascii() && c.is_whitespace() { ' ' } else { quotes.straighten(c) });
    }
    tidy
}

/// Byte-order marks, soft hyphens, zero-width spaces and marks of direction.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
}

/// Where a line stands with respect to double quotes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Quotes {
    #[default]
    Outside,
    Straight,
    AfterBackslash,
    Curly,
}

impl Quotes {
    /// Steps over `c`. A curly quote becomes straight, unless it is text between straight ones.
    fn straighten(&mut self, c: char) -> char {
        let curly = matches!(c, '“' | '”' | '„');
        let (next, c) = match (*self, c) {
            (Self::Outside, '"') => (Self::Straight, c),
            (Self::Outside, _) if curly => (Self::Curly, '"'),
            (Self::Curly, _) if curly || c == '"' => (Self::Outside, '"'),
            (Self::Straight, '"') => (Self::Outside, c),
            (Self::Straight, '\\') => (Self::AfterBackslash, c),
            (Self::AfterBackslash, _) => (Self::Straight, c),
            (same, _) => (same, c),
        };
        *self = next;
        c
    }
}

/// Whether `name`, written between quotes, is read back as it is.
pub fn survives_reading(name: &str) -> bool {
    name.is_ascii()
        || (unicode_normalization::is_nfc(name)
            && !name.starts_with(unicode_normalization::char::is_combining_mark)
            && !name.chars().any(|c| is_invisible(c) || (!c.is_ascii() && c.is_whitespace())))
}

/// Replaces the letters and signs of typeset mathematics by those that the grammars know, in
/// decoded text. Quoted names stay as they are.
pub fn from_typeset(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    let mut quotes = Quotes::default();
    for c in text.chars() {
        if c == '\n' {
            quotes = Quotes::Outside;
        }
        let c = quotes.straighten(c);
        match c {
            _ if quotes != Quotes::Outside => plain.push(c),
            _ => push_plain(operator(c), &mut plain),
        }
    }
    plain
}

/// What names are compared by: two are one name if this text is the same. It undoes all that reading
/// a file or a formula may do to a name, so quotes, escapes and formats make no difference.
pub fn folded(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return Cow::Borrowed(name);
    }
    let mut plain = String::with_capacity(name.len());
    for c in name.chars().filter(|&c| !is_invisible(c)).nfc() {
        push_plain(if !c.is_ascii() && c.is_whitespace() { ' ' } else { c }, &mut plain);
    }
    Cow::Owned(plain.nfc().collect())
}

/// What is left of a name without its spaces and its case. Names that share it look like one.
pub fn skeleton(name: &str) -> String {
    folded(name).chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Appends the plain form of a character that may stand in a name or a label.
fn push_plain(c: char, plain: &mut String) {
    match c {
        // Italic and bold letters, ligatures, and full-width forms.
        '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' => {
            plain.extend(c.nfkc());
        }
        'µ' => plain.push('μ'),
        '∗' | '⋆' => plain.push('*'),
        '·' | '⋅' | '∙' => plain.push('.'),
        '∣' => plain.push('|'),
        '−' | '–' | '‐' | '‑' => plain.push('-'),
        '’' | '′' => plain.push('\''),
        other => plain.push(other),
    }
}

/// The usual sign of an operator.
fn operator(c: char) -> char {
    match c {
        '⟨' | '〈' | '‹' => '<',
        '⟩' | '〉' | '›' => '>',
        '◻' | '☐' | '⬜' | '▫' => '□',
        '◊' | '♢' | '⋄' | '♦' | '⬦' => '◇',
        '⇒' | '⟹' | '⟶' | '➔' | '➝' | '⊃' => '→',
        '⇔' | '⟺' | '⟷' | '≡' => '↔',
        '⋀' | '˄' => '∧',
        '⋁' | '˅' => '∨',
        '￢' => '¬',
        '⟙' => '⊤',
        '⟂' | '⟘' => '⊥',
        '∼' => '~',
        other => other,
    }
}
