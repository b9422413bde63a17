//! The remarks on a path that decides a path quantifier. They quote the user's subformulas only.

use super::quotation::{instance, quotation};
use crate::automaton::PathQuantifier;
use crate::word::{Operation, PartId};

/// That a part holds, with its sign. The headline has said so of the property itself, the `title`.
pub(super) fn part(
    quantifier: &PathQuantifier,
    part: PartId,
    throughout: Option<PartId>,
    round: usize,
    title: &str,
) -> Option<String> {
    let (formula, wordings) = quantifier.formula.as_ref()?;
    let origin = &wordings[part].origin;
    let (text, operation) = (quotation(&origin.place), formula.operation(part));
    let claim = match (operation, origin.negated) {
        (Operation::Step(_), false) => format!("the next step matches `{text}`"),
        (Operation::Step(_), true) => format!("no step that matches `{text}` comes next"),
        (_, false) => format!("`{text}` holds"),
        (_, true) => format!("`{text}` fails"),
    };
    let reason = throughout.map(|operand| {
        let span = match *operation {
            Operation::Bounded(_, [first, last], _) => {
                format!("from {first} to {last} steps ahead")
            }
            Operation::Since(..) => "up to here".to_owned(),
            _ => "from here on".to_owned(),
        };
        let operand = &wordings[operand].origin;
        let how = if operand.negated { "never" } else { "always" };
        format!("{span}, `{}` {how} holds", quotation(&operand.place))
    });
    let sentence = match (origin.place.text() == title.trim(), reason) {
        (true, reason) => reason?,
        (false, None) => claim,
        (false, Some(reason)) => format!("{claim}: {reason}"),
    };
    let when =
        if round == 0 { String::new() } else { format!("in round {} of the loop, ", round + 1) };
    Some(format!("{when}{sentence}{}", instance(origin)))
}

/// That the step from here meets a fairness constraint.
pub(super) fn fair(quantifier: &PathQuantifier, [alternative, pair]: [usize; 2]) -> Option<String> {
    let constraint =
        quantifier.acceptance.as_ref()?[alternative][pair].recurs.constraint.as_ref()?;
    // `true` only says that the path is infinite, which its loop shows.
    (constraint.text() != "true")
        .then(|| format!("for fairness, `{}` is met here", quotation(constraint)))
}
