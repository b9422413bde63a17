//! Steps through a JSON text that comes in pieces.
//!
//! The signs of the outer object and its lists are read here, and each value between them by serde.
//! A value that its piece cuts off is parsed again on at least twice the text, so time stays linear
//! and memory is that of a piece or of the longest value.

use std::sync::Arc;

use serde::Deserialize;

use crate::budget::Budget;
use crate::diagnostic::{Place, Source, Span, abridged};
use crate::file::Input;
use crate::model::formats::error::{ModelError, ReadError};

pub struct Cursor<'a> {
    input: Input,
    budget: &'a Budget,
    piece: Arc<Source>,
    offset: usize,
    /// Where the last value or sign began.
    last: usize,
}

/// The value at the start of `text`, and its length.
pub fn first<'a, T: Deserialize<'a>>(text: &'a str) -> serde_json::Result<(T, usize)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    let value = values.next().unwrap_or_else(|| serde_json::from_str(text))?;
    Ok((value, values.byte_offset()))
}

impl<'a> Cursor<'a> {
    pub fn new(input: Input, budget: &'a Budget) -> Self {
        Self { piece: Source::new(input.name(), ""), input, budget, offset: 0, last: 0 }
    }

    /// The last value or sign.
    pub fn place(&self) -> Place {
        self.piece.place(Span::new(self.last, self.offset))
    }

    /// Reads a value by `parse`, which gives its length as [`first`] does.
    pub fn value<T>(
        &mut self,
        mut parse: impl FnMut(&str) -> serde_json::Result<(T, usize)>,
    ) -> Result<T, ReadError> {
        self.peek()?;
        loop {
            match parse(&self.piece.text[self.offset..]) {
                Ok((value, length)) => {
                    (self.last, self.offset) = (self.offset, self.offset + length);
                    return Ok(value);
                }
                Err(error) if !error.is_eof() => return Err(self.refusal(&error)),
                Err(_) if self.read_on()? => {}
                Err(_) => return Err(self.ends_early()),
            }
        }
    }

    /// Calls `member` for each member of a list or an object, whose brackets are given.
    pub fn each(
        &mut self,
        [open, close]: [char; 2],
        mut member: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.sign(open, if open == '[' { "a list" } else { "an object" })?;
        if self.take(close)? {
            return Ok(());
        }
        loop {
            member(self)?;
            if !self.take(',')? {
                return self.sign(close, &format!("`,` or `{close}`"));
            }
            if self.peek()? == Some(close as u8) {
                return Err(
                    self.fail(self.offset, format!("JSON allows no comma before `{close}`"))
                );
            }
        }
    }

    pub fn sign(&mut self, sign: char, what: &str) -> Result<(), ReadError> {
        if self.take(sign)? { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn end(&mut self) -> Result<(), ReadError> {
        self.peek()?.map_or(Ok(()), |_| Err(self.expected("nothing after the model")))
    }

    fn take(&mut self, sign: char) -> Result<bool, ReadError> {
        let is_next = self.peek()? == Some(sign as u8);
        if is_next {
            (self.last, self.offset) = (self.offset, self.offset + 1);
        }
        Ok(is_next)
    }

    /// Skips blanks, and gives the next byte.
    fn peek(&mut self) -> Result<Option<u8>, ReadError> {
        loop {
            match self.piece.text.as_bytes().get(self.offset).copied() {
                Some(b' ' | b'\t' | b'\n') => self.offset += 1,
                None if self.read_on()? => {}
                next => return Ok(next),
            }
        }
    }

    /// At least doubles the unread text. Says whether there was any more.
    #[cold]
    fn read_on(&mut self) -> Result<bool, ReadError> {
        self.budget.check()?;
        let Some(longer) = self.input.lengthen(&self.piece, self.offset)? else { return Ok(false) };
        (self.piece, self.offset, self.last) = (longer, 0, 0);
        Ok(true)
    }

    fn expected(&self, what: &str) -> ReadError {
        if self.offset == self.piece.text.len() {
            return self.ends_early();
        }
        self.fail(self.offset, format!("expected {what}"))
    }

    fn ends_early(&self) -> ReadError {
        self.fail(self.piece.text.len(), "the JSON ends too early".into())
    }

    /// serde's message, at the last character that it read.
    fn refusal(&self, error: &serde_json::Error) -> ReadError {
        let lines = self.piece.text[self.offset..].split_inclusive('\n');
        let before: usize = lines.take(error.line().saturating_sub(1)).map(str::len).sum();
        let text = error.to_string();
        let message = text.rsplit_once(" at line ").map_or(&*text, |parts| parts.0);
        let message = match message.rsplit_once(", expected ") {
            Some((found, wanted)) => format!("{}, expected {wanted}", abridged(found)),
            None => message.replace(" field `", " key `"),
        };
        self.fail(self.offset + before + error.column().saturating_sub(1), message)
    }

    fn fail(&self, offset: usize, message: String) -> ReadError {
        let text = &self.piece.text;
        let message = match text.as_bytes().get(offset..).unwrap_or_default() {
            [b'/', b'/' | b'*', ..] | [b'#', ..] => format!("{message}; JSON has no comments"),
            [b'`', b'`', b'`', ..] => format!("{message}; leave out Markdown's fence"),
            _ => message,
        };
        let span = Span::new(text.floor_char_boundary(offset), text.ceil_char_boundary(offset + 1));
        ModelError::Json(message).at(self.piece.place(span))
    }
}
