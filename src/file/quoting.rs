//! Any text between double quotes, so that reading gives it back.
//!
//! `\"`, `\\`, `\n`, `\r`, `\t` and `\u{HEX}` are escapes. Any other backslash stands for itself.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

use super::survives_reading;
use crate::diagnostic::is_direction_control;

/// Whether the text can stand in a file without escapes: it is read back, and shown, as it is.
pub fn is_verbatim(text: &str) -> bool {
    text.is_ascii() || (survives_reading(text) && !text.contains(is_direction_control))
}

pub fn quote(text: &str) -> String {
    let verbatim = is_verbatim(text);
    let mut quoted = String::from('"');
    // A combining mark would join the last letter of an escape.
    let mut after_escape = false;
    for c in text.chars() {
        let length = quoted.len();
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if c.is_control() || (!c.is_ascii() && (!verbatim || after_escape)) => {
                quoted.extend(c.escape_unicode());
            }
            _ => quoted.push(c),
        }
        after_escape = c.is_ascii() && quoted.len() > length + 1;
    }
    quoted + "\""
}

/// The text that a token of the grammar stands for.
pub fn unquote(token: &str) -> Cow<'_, str> {
    let Some(mut rest) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return Cow::Borrowed(token);
    };
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let (c, length) = escape(after).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(c);
        rest = &after[length..];
    }
    if text.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned(text + rest) }
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn escape(text: &str) -> Option<(char, usize)> {
    match text.bytes().next()? {
        sign @ (b'"' | b'\\') => Some((sign.into(), 1)),
        b'n' => Some(('\n', 1)),
        b'r' => Some(('\r', 1)),
        b't' => Some(('\t', 1)),
        _ => {
            let digits = text.strip_prefix("u{")?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            Some((char::from_u32(u32::from_str_radix(&digits[..length], 16).ok()?)?, length + 3))
        }
    }
}

/// Writes compact JSON, with an escape for whatever reading a file would tidy away.
pub fn write_json(out: impl Write, value: &(impl Serialize + ?Sized)) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Lossless))?)
}

struct Lossless;

impl serde_json::ser::Formatter for Lossless {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if is_verbatim(text) {
            return out.write_all(text.as_bytes());
        }
        text.encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => out.write_all(&[byte]),
            _ => write!(out, "\\u{unit:04x}"),
        })
    }
}
