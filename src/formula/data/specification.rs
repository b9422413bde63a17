//! The data sections of a text, as they were read.
//!
//! A statement that cannot be read keeps its error, which counts only if a formula needs it.

use std::ops::Range;

use crate::diagnostic::Span;
use crate::formula::error::ParseError;
use crate::formula::syntax::{Formula, NodeId};

/// A name with the text of its sort, such as `D#Nat->Bool`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: String,
    pub sort: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct DataEquation {
    /// The function that it defines, unless its left side is an operator.
    pub head: Option<String>,
    /// The names on its left side.
    pub names: Vec<String>,
    pub span: Span,
    /// Its `var` section, among the specification's variables.
    pub variables: Range<usize>,
    /// The condition, the left side and the right side.
    pub parts: Result<(Option<NodeId>, NodeId, NodeId), ParseError>,
}

#[derive(Clone, Debug)]
pub struct Specification {
    /// It has the sorts and the terms, and no root.
    pub syntax: Formula,
    pub functions: Vec<Declaration>,
    pub actions: Vec<Declaration>,
    pub variables: Vec<Declaration>,
    pub equations: Vec<DataEquation>,
    /// The names in each declaration that cannot be read, and why.
    pub unread: Vec<(Vec<String>, ParseError)>,
    /// The sections, in a spelling that any formula may follow.
    pub text: String,
}
