//! `not (a)` in a modality, which parses as the action `not` with an argument.
//!
//! It is that action in an `.mcf` file, between quotes, and where the model has such a label.
//! Anywhere else it is the negation of its argument, which is then read as an action formula.

use super::pattern::{NEGATIONS, capture, outline};
use super::syntax::{Arithmetic, Formula, Kind, NodeId, deeper};
use super::vocabulary::Vocabulary;
use crate::file::Format;

/// Whether `term` is a bare `not (…)` whose argument can be read as an action formula.
pub(super) fn is_written(formula: &Formula, term: NodeId) -> bool {
    let Kind::Term(name, arguments) = formula.kind(term) else { return false };
    let is_call = || {
        let place = formula.place(term);
        // In CADP's `not !a`, the sign brings an argument.
        place.text().strip_prefix(&**name).is_some_and(|rest| !rest.trim_start().starts_with('!'))
    };
    formula.format != Format::Mcf
        && NEGATIONS.contains(&&**name)
        && matches!(arguments[..], [only] if is_action_formula(formula, only))
        && is_call()
}

fn is_action_formula(formula: &Formula, node: NodeId) -> bool {
    match formula.kind(node) {
        Kind::Term(..) | Kind::Constant(_) => true,
        kind @ (Kind::Not(_)
        | Kind::Junction(..)
        | Kind::Implies(..)
        | Kind::Arithmetic(Arithmetic::Add, ..)) => {
            kind.operands().into_iter().all(|it| deeper(|| is_action_formula(formula, it)))
        }
        _ => false,
    }
}

/// What `node`, which stands where an action does, is the negation of.
pub(super) fn operand(
    formula: &Formula,
    node: NodeId,
    model: Option<&Vocabulary>,
) -> Option<NodeId> {
    let term = match formula.kind(node) {
        Kind::Action(terms) if terms.len() == 1 => terms[0],
        _ => node,
    };
    let Kind::Term(name, arguments) = formula.kind(term) else { return None };
    let is_label = |model: &Vocabulary| {
        let mut namesakes = model.named(name).peekable();
        matches!(formula.kind(arguments[0]), Kind::Term(..) | Kind::Constant(_))
            && namesakes.peek().is_some()
            && {
                let pattern = outline(formula, term, None);
                namesakes.any(|action| capture(&pattern, action).is_some())
            }
    };
    (is_written(formula, term) && !model.is_some_and(is_label)).then(|| arguments[0])
}
