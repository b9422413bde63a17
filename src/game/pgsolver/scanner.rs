//! The tokens of both PGSolver formats. Between tokens, the scanner rests on the next one.

use std::sync::Arc;

use super::PgError;
use crate::diagnostic::{Located, Place, Source, Span, SyntaxError};
use crate::game::Player;

pub type Scanned<T> = Result<T, Located<PgError>>;

#[derive(Clone)]
pub struct Scanner<'a> {
    source: &'a Arc<Source>,
    bytes: &'a [u8],
    offset: usize,
    /// The shape of a record, to go with a syntax error.
    help: &'static str,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Arc<Source>, offset: usize, help: &'static str) -> Self {
        let mut scanner = Self { source, bytes: source.text.as_bytes(), offset, help };
        scanner.advance(0);
        scanner
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    fn advance(&mut self, length: usize) {
        self.offset += length;
        while self.bytes.get(self.offset).is_some_and(u8::is_ascii_whitespace) {
            self.offset += 1;
        }
    }

    pub fn at_end(&self) -> bool {
        self.offset == self.bytes.len()
    }

    pub fn at_number(&self) -> bool {
        self.rest().first().is_some_and(u8::is_ascii_digit)
    }

    /// Steps over `token`, if it is next.
    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token.as_bytes());
        if found {
            self.advance(token.len());
        }
        found
    }

    #[inline(always)]
    pub fn number(&mut self, what: &'static str) -> Scanned<u64> {
        let Some((number, digits)) = self.rest().first_chunk().and_then(short_number) else {
            return self.long_number(what);
        };
        self.advance(digits);
        Ok(number)
    }

    fn long_number(&mut self, what: &'static str) -> Scanned<u64> {
        let (mut number, mut digits) = (Some(0u64), 0);
        for digit in self.rest().iter().take_while(|byte| byte.is_ascii_digit()) {
            number = number.and_then(|n| n.checked_mul(10)?.checked_add(u64::from(digit - b'0')));
            digits += 1;
        }
        if digits == 0 {
            return Err(self.unexpected(what));
        }
        let number = number.ok_or_else(|| fault(self.source, self.offset, PgError::TooLarge))?;
        self.advance(digits);
        Ok(number)
    }

    #[inline]
    pub fn player(&mut self, what: &'static str) -> Scanned<Player> {
        let start = self.offset;
        match self.number(what)? {
            0 => Ok(Player::Even),
            1 => Ok(Player::Odd),
            _ => Err(SyntaxError::at(self.source, start, [what], self.help).into()),
        }
    }

    /// The text between double quotes, if they are next; otherwise an empty span.
    #[inline]
    pub fn name(&mut self) -> Scanned<Span> {
        let [b'"', quoted @ ..] = self.rest() else { return Ok(Span::default()) };
        let length = memchr::memchr(b'"', quoted)
            .ok_or_else(|| fault(self.source, self.offset, PgError::UnclosedName))?;
        let start = self.offset + 1;
        self.advance(length + 2);
        Ok(Span::new(start, start + length))
    }

    /// Steps over the `;` that ends a record. The last record needs none.
    #[inline]
    pub fn end_record(&mut self) -> Scanned<()> {
        if self.eat(";") || self.at_end() { Ok(()) } else { Err(self.unexpected("`;`")) }
    }

    /// Reads `keyword N;` if it is next, and gives the number and its offset.
    pub fn header(&mut self, keyword: &str) -> Scanned<Option<(u64, usize)>> {
        if !self.eat(keyword) {
            return Ok(None);
        }
        let offset = self.offset;
        let number = self.number("a number")?;
        self.end_record()?;
        Ok(Some((number, offset)))
    }

    #[cold]
    fn unexpected(&self, expected: &'static str) -> Located<PgError> {
        SyntaxError::at(self.source, self.offset, [expected], self.help).into()
    }
}

/// The number of one to seven digits that the bytes start with, and its length. It takes them as
/// one word, since a loop over digits ends in a branch that is often mispredicted.
#[inline(always)]
fn short_number(bytes: &[u8; 8]) -> Option<(u64, usize)> {
    let values = u64::from_le_bytes(*bytes) ^ u64::from_le_bytes([b'0'; 8]);
    let above_nine = values.wrapping_add(u64::from_le_bytes([0x76; 8])) | values;
    let digits = (above_nine & u64::from_le_bytes([0x80; 8])).trailing_zeros() as usize / 8;
    (1..8).contains(&digits).then(|| {
        let padded = values << (64 - 8 * digits);
        let pairs = (padded * 10 + (padded >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        ((fours * 10_000 + (fours >> 32)) & 0xffff_ffff, digits)
    })
}

/// The place of the number, or else the one ASCII sign, at `offset`.
pub fn token(source: &Arc<Source>, offset: usize) -> Place {
    let digits = source.text[offset..].bytes().take_while(u8::is_ascii_digit).count();
    source.place(Span::new(offset, offset + digits.max(1)))
}

#[cold]
pub fn fault(source: &Arc<Source>, offset: usize, problem: PgError) -> Located<PgError> {
    Located { problem, place: token(source, offset) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_read_as_its_digits_are() {
        testkit::cases(1, 20_000, |rng| {
            let bytes: [u8; 8] = std::array::from_fn(|_| {
                if rng.u8(..5) == 0 { rng.u8(..) } else { rng.u8(b'0'..=b'9') }
            });
            let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let number = str::from_utf8(&bytes[..digits]).unwrap().parse().ok();
            assert_eq!(short_number(&bytes), number.filter(|_| digits < 8).map(|n| (n, digits)));
        });
    }
}
