//! The syntax of one line of `.aut`, in full and with its errors.
//!
//! A label is all that lies between the first comma and the last, less the quotes around it, so
//! it needs no escapes.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::{Place, Source, Span, SyntaxError, abridged};
use crate::model::State;
use crate::model::formats::error::{ModelError, ReadError};
use crate::model::system::CAPACITY;

const HEADER_HELP: &str = "an .aut file starts with `des (INITIAL, TRANSITIONS, STATES)`";
const TRANSITION_HELP: &str = "write one transition on each line, as in `(0, \"send\", 1)`";

pub struct Header {
    pub initial: State,
    pub transitions: usize,
    pub states: usize,
    /// Of the number of transitions.
    pub promise: Place,
}

/// What is still unread of a line.
pub struct Line<'a> {
    piece: &'a Arc<Source>,
    rest: Range<usize>,
    help: &'static str,
}

/// The byte range of each line of `text` that is not blank.
pub fn filled_lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    text.split('\n').filter_map(move |line| {
        let range = start..start + line.len();
        start = range.end + 1;
        (!is_blank(line)).then_some(range)
    })
}

pub fn is_blank(line: &str) -> bool {
    line.trim_ascii_start().is_empty()
}

impl<'a> Line<'a> {
    pub fn new(piece: &'a Arc<Source>, range: Range<usize>) -> Self {
        Self { piece, rest: range, help: TRANSITION_HELP }
    }

    pub fn header(mut self) -> Result<Header, ReadError> {
        self.help = HEADER_HELP;
        self.sign("des", "`des`")?;
        self.sign("(", "`(`")?;
        let initial = self.number("the initial state")?;
        self.refuse_probabilities()?;
        self.sign(",", "`,`")?;
        let (transitions, promise) = self.count("the number of transitions")?;
        self.sign(",", "`,`")?;
        let (states, _) = self.count("the number of states")?;
        self.close()?;
        Ok(Header { initial: self.state(initial, states)?, transitions, states, promise })
    }

    /// The source, label and target, in a model of so many `states`.
    pub fn transition(mut self, states: usize) -> Result<(State, &'a str, State), ReadError> {
        self.sign("(", "`(`")?;
        let from = self.number("a state's number")?;
        self.sign(",", "`,`")?;
        let label = self.label()?;
        let to = self.number("a state's number")?;
        self.refuse_probabilities()?;
        self.close()?;
        Ok((self.state(from, states)?, label, self.state(to, states)?))
    }

    /// Skips blanks, and gives the rest.
    fn peek(&mut self) -> &'a str {
        let rest = self.piece.text[self.rest.clone()].trim_ascii_start();
        self.rest.start = self.rest.end - rest.len();
        rest
    }

    fn expected(&self, what: &'static str) -> ReadError {
        SyntaxError::at(self.piece, self.rest.start, [what], self.help).into()
    }

    fn place(&self, range: &Range<usize>) -> Place {
        self.piece.place(Span::new(range.start, range.end))
    }

    fn sign(&mut self, sign: &str, what: &'static str) -> Result<(), ReadError> {
        if !self.peek().get(..sign.len()).is_some_and(|start| start.eq_ignore_ascii_case(sign)) {
            return Err(self.expected(what));
        }
        self.rest.start += sign.len();
        Ok(())
    }

    fn close(&mut self) -> Result<(), ReadError> {
        self.sign(")", "`)`")?;
        if self.peek().is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    fn number(&mut self, what: &'static str) -> Result<Range<usize>, ReadError> {
        let digits = self.peek().bytes().take_while(u8::is_ascii_digit).count();
        if digits == 0 {
            return Err(self.expected(what));
        }
        self.rest.start += digits;
        Ok(self.rest.start - digits..self.rest.start)
    }

    fn count(&mut self, what: &'static str) -> Result<(usize, Place), ReadError> {
        let digits = self.number(what)?;
        let place = self.place(&digits);
        match place.text().parse() {
            Ok(count) if count <= CAPACITY => Ok((count, place)),
            _ => Err(ModelError::TooLarge.at(place)),
        }
    }

    fn state(&self, digits: Range<usize>, states: usize) -> Result<State, ReadError> {
        let text = &self.piece.text[digits.clone()];
        match text.parse() {
            Ok(state) if state < states => Ok(State::new(state)),
            _ => Err(ModelError::StateOutOfRange { state: abridged(text).into(), states }
                .at(self.place(&digits))),
        }
    }

    /// Reads the label and the comma after it.
    fn label(&mut self) -> Result<&'a str, ReadError> {
        let rest = self.peek();
        let (length, label) = if let Some(inside) = rest.strip_prefix('"') {
            let Some(end) = inside.rfind('"') else {
                self.rest.start = self.rest.end;
                return Err(self.expected("a closing `\"`"));
            };
            (end + 2, &inside[..end])
        } else {
            let end = rest.rfind(',').or(rest.find([' ', ')'])).unwrap_or(rest.len());
            if end == 0 {
                return Err(self.expected("a label"));
            }
            (end, rest[..end].trim_ascii_end())
        };
        self.rest.start += length;
        self.sign(",", "`,`")?;
        Ok(label)
    }

    /// A distribution is written `0 1/3 1`.
    fn refuse_probabilities(&mut self) -> Result<(), ReadError> {
        let rest = self.peek();
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        if after.len() < rest.len() && after.trim_ascii_start().starts_with('/') {
            let length = rest.find([',', ')']).unwrap_or(rest.len());
            let place = self.place(&(self.rest.start..self.rest.start + length));
            return Err(ModelError::Probabilities.at(place));
        }
        Ok(())
    }
}
