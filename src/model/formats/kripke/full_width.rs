//! The full-width signs of East Asian keyboards, as the plain ones that they stand for.
//!
//! Only the signs of the grammar are replaced, and none in quotes or in an action. A line that is
//! a statement only as it stands is left so. Text without such signs costs one vectorised scan.

use std::sync::Arc;

use super::tokens::is_statement;
use crate::diagnostic::Source;

/// The byte that every full-width form begins with, in UTF-8.
const FIRST_BYTE: u8 = 0xef;

/// `None` if the piece has nothing to replace.
pub fn with_plain_signs(piece: &Source) -> Option<Arc<Source>> {
    let may_have_signs = |text: &str| memchr::memchr(FIRST_BYTE, text.as_bytes()).is_some();
    may_have_signs(&piece.text).then(|| {
        let mut text = String::with_capacity(piece.text.len());
        for line in piece.text.split_inclusive('\n') {
            let plain = may_have_signs(line).then(|| plain_line(line));
            let plain = plain.filter(|it| it != line && (is_statement(it) || !is_statement(line)));
            text.push_str(plain.as_deref().unwrap_or(line));
        }
        Arc::new(Source { text, name: piece.name.clone(), ..*piece })
    })
}

fn plain(c: char) -> char {
    let narrow = (c as u32).checked_sub('！' as u32 - '!' as u32).and_then(char::from_u32);
    narrow.filter(|&narrow| ",:()[]\"#%/->_'.=".contains(narrow)).unwrap_or(c)
}

fn plain_line(line: &str) -> String {
    let mut out = String::with_capacity(line.len());
    // How many square brackets are open, and whether full-width ones count among them.
    let (mut depth, mut is_wide) = (0, false);
    let mut rest = line.chars();
    while let Some(c) = rest.next() {
        let sign = if depth == 0 || is_wide { plain(c) } else { c };
        let is_outside = depth == 0 || (depth == 1 && sign == ']');
        out.push(if is_outside { sign } else { c });
        match sign {
            '[' if depth == 0 => (depth, is_wide) = (1, c != '[' || !rest.as_str().contains(']')),
            '[' => depth += 1,
            ']' if depth > 0 => depth -= 1,
            '"' if is_outside || c == '"' => {
                while let Some(inner) = rest.next() {
                    if inner == c || inner == '"' {
                        out.push('"');
                        break;
                    }
                    out.push(inner);
                    out.extend(if inner == '\\' { rest.next() } else { None });
                }
            }
            _ => {}
        }
    }
    out
}
