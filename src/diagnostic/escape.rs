//! Keeps the user's words from steering a terminal: a control of direction reverses the text after
//! it, so that one name can pass for another.

use std::borrow::Cow;
use std::io::{self, Write};

/// Unicode's property `Bidi_Control`.
pub fn is_direction_control(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Which characters are escaped, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escapes {
    /// The controls beyond ASCII, as `\u{202e}`. Those of ASCII may be a report's own colours.
    Report,
    /// The same, as `\u202e`, which leaves the meaning of JSON as it is.
    Json,
    /// Every control but the line feed and the tab.
    All,
}

impl Escapes {
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        let is_escaped = |c: char| match c.is_ascii() {
            true => self == Self::All && c.is_control() && c != '\n' && c != '\t',
            false => c.is_control() || is_direction_control(c),
        };
        if (self != Self::All && text.is_ascii()) || !text.contains(is_escaped) {
            return Cow::Borrowed(text);
        }
        let mut escaped = String::with_capacity(text.len());
        for c in text.chars() {
            match self {
                _ if !is_escaped(c) => escaped.push(c),
                Self::Json => escaped += &format!("\\u{:04x}", u32::from(c)),
                _ => escaped.extend(c.escape_unicode()),
            }
        }
        Cow::Owned(escaped)
    }

    /// Escapes all that `write` writes, which must not cut a character in two.
    pub fn filter(
        self,
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut buffer = io::BufWriter::new(Filter { escapes: self, out });
        write(&mut buffer)?;
        buffer.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
    }
}

struct Filter<'a> {
    escapes: Escapes,
    out: &'a mut dyn Write,
}

impl Write for Filter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(self.escapes.apply(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
