//! Names that each need exactly one definition, such as a tree's nodes, numbered in its order.

use std::sync::Arc;

use super::{NotationError, TextError};
use crate::diagnostic::{Source, Span, abridged, nearest};
use crate::interner::Interner;

pub struct Definitions<'a> {
    source: &'a Arc<Source>,
    /// What the names stand for, as in `node`.
    kind: &'static str,
    names: Interner<String>,
    spans: Vec<Span>,
}

impl<'a> Definitions<'a> {
    pub fn new(source: &'a Arc<Source>, kind: &'static str) -> Self {
        Self { source, kind, names: Interner::default(), spans: Vec::new() }
    }

    pub fn define(&mut self, name: &str, span: Span) -> Result<(), TextError> {
        if let (first, false) = self.names.insert_full(name.to_owned()) {
            let what = format!("the {} `{}`", self.kind, abridged(name));
            let first = self.source.place(self.spans[first]);
            return Err(NotationError::Repeated { what, first }.at(self.source.place(span)));
        }
        self.spans.push(span);
        Ok(())
    }

    /// The number of a name that is used at `span`.
    pub fn find(&self, name: &str, span: Span) -> Result<usize, TextError> {
        self.names.get_index_of(name).ok_or_else(|| {
            let near = nearest(name, self.names.iter().map(String::as_str)).map(str::to_owned);
            NotationError::Undefined { kind: self.kind, name: name.into(), near }
                .at(self.source.place(span))
        })
    }

    pub fn into_names(self) -> Interner<String> {
        self.names
    }
}
