//! The subformulas of a property, nested as in its text, each with the states where it holds.
//!
//! A subformula holds where Even wins from its automaton state. A free variable in it thus stands
//! for its fixpoint.

use std::cmp::Reverse;
use std::sync::Arc;

use serde::Serialize;

use super::wording::with_values;
use crate::automaton::{Operator, StateId};
use crate::check::Acceptance;
use crate::diagnostic::{Place, Span};
use crate::interner::Interner;
use crate::model::State;
use crate::picture::text::quote;

/// How many subformulas a page lists. Those nearest to the root come first.
const MOST_PARTS: usize = 300;

/// Where a subformula stands, how it reads, and where it holds.
type Meaning = (Span, String, String);

pub struct Outline {
    /// The text, cut wherever a part starts or ends.
    pub pieces: Vec<String>,
    /// In the order of the text, after the property itself.
    pub parts: Vec<Part>,
}

#[derive(Serialize)]
pub struct Part {
    text: String,
    /// The range of its pieces.
    pieces: (usize, usize),
    depth: usize,
    /// A `1` or a `0` for each state that is drawn.
    truth: String,
}

impl Outline {
    pub fn new(property: &Place, acceptance: &Acceptance, drawn: &[State]) -> Self {
        let automaton = acceptance.product().automaton;
        let truth = |q: StateId, negated: bool| -> String {
            drawn
                .iter()
                .map(|&s| if acceptance.wins(q, s) == negated { '0' } else { '1' })
                .collect()
        };
        let mut meanings = Interner::default();
        let mut reached = Interner::from_iter([automaton.start]);
        let mut done = 0;
        while let Some(&q) = reached.get_index(done)
            && meanings.len() < MOST_PARTS
        {
            let state = &automaton.states[q];
            if let Some(origin) = state.origin.as_ref().filter(|origin| origin.whole)
                && Arc::ptr_eq(&origin.place.source, &property.source)
            {
                let text = with_values(Some(origin), quote(&origin.place));
                meanings.insert((origin.place.span, text, truth(q, origin.negated)));
            }
            reached.extend(state.condition.successors());
            done += 1;
        }
        // An automaton is shown whole, and its start state stands for it.
        let start = automaton.states[automaton.start].origin.as_ref();
        let (root, shown) = match start.filter(|origin| origin.operator == Operator::Equation) {
            Some(origin) => {
                (origin.place.span, Span::new(0, property.source.text.trim_end().len()))
            }
            None => (property.span, property.span),
        };
        let mut meanings = Vec::from_iter(meanings);
        if meanings.iter().all(|&(span, ..)| span != root) {
            meanings.push((root, quote(property), truth(automaton.start, false)));
        }
        meanings.sort_by_key(|&(span, ..)| (span != root, span.start, Reverse(span.end)));
        Self::nest(&property.source.place(shown), meanings)
    }

    fn nest(shown: &Place, meanings: Vec<Meaning>) -> Self {
        let spans = meanings.iter().map(|&(span, ..)| span).chain([shown.span]);
        let mut cuts: Vec<_> = spans.flat_map(|span| [span.start, span.end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let piece = |offset| cuts.partition_point(|&cut| cut < offset);
        let cut_out = |span| shown.source.place(span).text().to_owned();
        let mut around: Vec<Span> = Vec::new();
        let part = |(span, text, truth): Meaning| {
            around.retain(|&outer| outer != span && outer.to(span) == outer);
            around.push(span);
            let (pieces, depth) = ((piece(span.start), piece(span.end)), around.len() - 1);
            Part { text, pieces, depth, truth }
        };
        Self {
            parts: meanings.into_iter().map(part).collect(),
            pieces: cuts
                .windows(2)
                .map(|ends| cut_out(Span { start: ends[0], end: ends[1] }))
                .collect(),
        }
    }
}
