//! Users' text in a picture: measured and broken into lines for a fixed-width font, and escaped.

use std::fmt::{self, Display, Write};

use unicode_width::UnicodeWidthChar;

use crate::diagnostic::Place;
use crate::formula::one_line;

const LONGEST_QUOTE: usize = 120;

/// Text that stays text in XML and HTML, between tags and in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' => f.write_char(c),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ if c.is_control() => f.write_char(' '),
            _ => f.write_char(c),
        })
    }
}

/// A formula on one line, cut if it is long.
pub fn quote(place: &Place) -> String {
    one_line(place, LONGEST_QUOTE)
}

/// The width of a line, in the font's cells.
pub fn columns(line: &str) -> usize {
    line.chars().map(|c| c.width().unwrap_or(1)).sum()
}

/// Breaks text into lines of at most `width` cells, at blanks where it can. What needs more than
/// `most` lines ends in an ellipsis.
pub fn wrap(text: &str, width: usize, most: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::<String>::new(), text.trim());
    while !rest.is_empty() && lines.len() < most {
        let mut used = 0;
        let overflow = rest.char_indices().find(|&(_, c)| {
            used += c.width().unwrap_or(1);
            used > width || c == '\n'
        });
        let end = match overflow {
            None => rest.len(),
            Some((at, c)) if c.is_whitespace() => at,
            Some((at, _)) => rest[..at].rfind(' ').filter(|&blank| blank > at / 3).unwrap_or(at),
        };
        lines.push(rest[..end].trim_end().to_owned());
        rest = rest[end..].trim_start();
    }
    if let Some(last) = lines.last_mut().filter(|_| !rest.is_empty()) {
        last.push('…');
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_blanks_and_inside_long_words() {
        assert_eq!(wrap("idle, waiting busy", 13, 3), ["idle, waiting", "busy"]);
        assert_eq!(wrap("one\ntwo", 13, 3), ["one", "two"]);
        assert_eq!(wrap("状態状態状態", 5, 2), ["状態", "状態…"]);
        assert!(wrap(" ", 5, 2).is_empty());
    }
}
