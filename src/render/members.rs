//! Splices a JSON object into a line of JSON as it is written, in constant memory.

use std::io::{self, Write};

/// Passes on the members of the object that is written to it: all but its outer braces, and the
/// white space between its tokens.
pub struct Members<W> {
    out: W,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

impl<W: Write> Members<W> {
    pub fn new(out: W) -> Self {
        Self { out, depth: 0, in_string: false, is_escaped: false }
    }

    fn keeps(&mut self, byte: u8) -> bool {
        if self.in_string {
            self.in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return true;
        }
        match byte {
            b'"' => self.in_string = true,
            b'{' => self.depth += 1,
            b'}' => self.depth -= 1,
            _ => {}
        }
        !byte.is_ascii_whitespace() && self.depth > usize::from(byte == b'{')
    }
}

impl<W: Write> Write for Members<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut start = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            if !self.keeps(byte) {
                self.out.write_all(&bytes[start..index])?;
                start = index + 1;
            }
        }
        self.out.write_all(&bytes[start..])?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
