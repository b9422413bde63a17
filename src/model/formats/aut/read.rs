//! Reads an `.aut` file: the header, and then its pieces side by side.
//!
//! Labels are numbered by their first appearance in the file. Memory follows the lines that are
//! really there: the header's counts are only checked against them.

use std::sync::Arc;

use super::line::{Header, Line, filled_lines};
use super::scan::Scanner;
use crate::budget::Budget;
use crate::diagnostic::{Source, Span};
use crate::file::Input;
use crate::model::edges::Edges;
use crate::model::formats::error::{ModelError, ReadError};
use crate::model::names::NameTable;
use crate::model::{Label, Model, State};

/// How many states a header may count beyond those that its transitions could name, and still have
/// them all kept.
const MOST_UNNAMED_STATES: usize = 1 << 22;

pub fn read(mut input: Input, budget: &Budget) -> Result<Model, ReadError> {
    let (piece, line) = loop {
        let Some(piece) = input.next_piece()? else {
            break (Source::new(input.name(), ""), 0..0);
        };
        if let Some(line) = { filled_lines(&piece.text).next() } {
            break (piece, line);
        }
    };
    let header = Line::new(&piece, line.clone()).header()?;
    let states = header.states;
    let mut body = Body { header, edges: Edges::default(), labels: NameTable::default() };
    let mut scanner = Scanner::default();
    scanner.scan(&piece, line.end, states)?;
    body.merge(&mut scanner, &piece)?;
    input.parse_pieces(
        |scanner: &mut Scanner, piece| {
            budget.check()?;
            scanner.scan(piece, 0, states)
        },
        |scanner, piece| body.merge(scanner, piece),
    )?;
    body.finish()
}

struct Body {
    header: Header,
    edges: Edges,
    labels: NameTable,
}

impl Body {
    fn merge(&mut self, scanner: &mut Scanner, piece: &Arc<Source>) -> Result<(), ReadError> {
        let promised = self.header.transitions;
        if let Some(after) = (self.edges.len() + scanner.edges.len()).checked_sub(promised + 1) {
            let lines: Vec<_> = filled_lines(&piece.text).collect();
            let line = &lines[lines.len() - 1 - after];
            let place = piece.place(Span::new(line.start, line.end));
            return Err(ModelError::TooManyTransitions(promised).at(place));
        }
        let names = &scanner.labels.names;
        let new = scanner.merged.len()..names.len();
        scanner.merged.extend(new.map(|index| Label::new(self.labels.intern(names.get(index)))));
        self.edges.append(&scanner.edges, &scanner.merged);
        Ok(())
    }

    fn finish(self) -> Result<Model, ReadError> {
        let Self { header, mut edges, labels } = self;
        let (promised, found) = (header.transitions, edges.len());
        if found < promised {
            return Err(ModelError::TooFewTransitions { promised, found }.at(header.promise));
        }
        let labels = labels.into_names().to_strings();
        if header.states <= found.saturating_mul(2).saturating_add(MOST_UNNAMED_STATES) {
            return Ok(Model::new(header.states, vec![header.initial], edges, labels));
        }
        let mut named: Vec<State> = edges.mentions().map(|s| *s).chain([header.initial]).collect();
        named.sort_unstable();
        named.dedup();
        let rank = |state: State| State::new(named.partition_point(|&other| other < state));
        edges.mentions().for_each(|state| *state = rank(*state));
        Ok(Model {
            names: Some(named.iter().map(|state| state.index().to_string()).collect()),
            omitted_states: header.states - named.len(),
            ..Model::new(named.len(), vec![rank(header.initial)], edges, labels)
        })
    }
}
