//! Regular expressions over the text of labels, as in `<re"open.*">true`.
//!
//! Matching takes time linear in the label, whatever the expression.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, WhichCaptures};
use regex_automata::{Anchored, Input};
use regex_syntax::hir::{Hir, Look};

use super::error::{FormulaError, ParseError};
use super::syntax::{Formula, Kind, NodeId};
use crate::diagnostic::{Place, Span};
use crate::file::folded;

/// The most bytes that the automaton of one expression may take.
const LARGEST_AUTOMATON: usize = 8 << 20;

/// Two are equal if their texts are.
#[derive(Clone, Debug)]
pub(super) struct Regex(Arc<(Box<str>, PikeVM)>);

impl Regex {
    /// `text` stands between the quotes at the end of `place`.
    pub fn new(text: &str, place: Place) -> Result<Self, ParseError> {
        let refuse = |reason: String, within: Option<&regex_syntax::ast::Span>| {
            let start = (place.span.end as usize).checked_sub(text.len() + 1);
            let start =
                start.filter(|&at| place.source.text.get(at..at + text.len()) == Some(text));
            let span = start
                .zip(within)
                .map(|(at, it)| Span::new(at + it.start.offset, at + it.end.offset));
            FormulaError::Regex { reason }.at(place.source.place(span.unwrap_or(place.span)))
        };
        let mut parser = regex_syntax::ParserBuilder::new().dot_matches_new_line(true).build();
        let expression = parser.parse(text).map_err(|error| match error {
            regex_syntax::Error::Parse(it) => refuse(it.kind().to_string(), Some(it.span())),
            regex_syntax::Error::Translate(it) => refuse(it.kind().to_string(), Some(it.span())),
            other => refuse(other.to_string(), None),
        })?;
        let whole = Hir::concat(vec![Hir::look(Look::Start), expression, Hir::look(Look::End)]);
        let config = regex_automata::nfa::thompson::Config::new()
            .nfa_size_limit(Some(LARGEST_AUTOMATON))
            .which_captures(WhichCaptures::Implicit);
        let machine = Compiler::new().configure(config).build_from_hir(&whole).ok();
        let machine = machine.and_then(|automaton| PikeVM::new_from_nfa(automaton).ok());
        let machine = machine.ok_or_else(|| refuse("it is too large".into(), None))?;
        Ok(Self(Arc::new((text.into(), machine))))
    }

    /// The numbers of the labels that it matches, as they are written or folded, in order. A
    /// transition without an action has no label to match.
    pub fn matches(&self, labels: &[String]) -> Vec<u32> {
        let machine = &self.0.1;
        let mut cache = machine.create_cache();
        let mut is_match =
            |text: &str| machine.is_match(&mut cache, Input::new(text).anchored(Anchored::Yes));
        let found = (0..).zip(labels).filter(|(_, label)| {
            !label.is_empty()
                && (is_match(label) || (!label.is_ascii() && is_match(&folded(label))))
        });
        found.map(|(number, _)| number).collect()
    }
}

/// Refuses the first expression of a formula that is faulty.
pub(super) fn check(formula: &Formula) -> Result<(), ParseError> {
    formula.nodes.iter_enumerated().try_for_each(|(id, node)| match &node.kind {
        Kind::Regex(text) => Regex::new(text, formula.place(id)).map(drop),
        _ => Ok(()),
    })
}

/// The first expression among the parts of `root`.
pub(super) fn first(formula: &Formula, root: NodeId) -> Option<NodeId> {
    formula.parts(root).find(|&node| matches!(formula.kind(node), Kind::Regex(_)))
}

impl PartialEq for Regex {
    fn eq(&self, other: &Self) -> bool {
        self.0.0 == other.0.0
    }
}

impl Eq for Regex {}

impl Hash for Regex {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.0.hash(state);
    }
}

impl fmt::Display for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "re\"{}\"", self.0.0)
    }
}
