//! Any text between double quotes, and back.
//!
//! `\"`, `\\`, `\n`, `\r`, `\t` and `\u{HEX}` are escapes. Any other backslash stands for itself.

use std::borrow::Cow;

use super::survives_reading;

pub fn quote(text: &str) -> String {
    let verbatim = survives_reading(text);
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
