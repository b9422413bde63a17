//! An automaton state in the words of the user's formula.
//!
//! A state that is a whole subformula is quoted. One inside the unfolding of an operator is spelt
//! out from its transition condition, down to whole subformulas.

use serde::Serialize;

use crate::automaton::{Automaton, Operator, Origin, StateId, TransitionCondition};
use crate::picture::text::quote;
use crate::render::subjects::modality;

/// How many operators deep, and how many operands wide, a state is spelt out.
const DEEPEST: usize = 3;
const WIDEST: usize = 4;

#[derive(Serialize)]
pub struct Phrase {
    text: String,
    /// The state accepts where the text fails.
    negated: bool,
    kind: Kind,
    /// The subformula that the state is a part of.
    within: String,
    /// Whether that is a state of an `.ata` file.
    equation: bool,
    priority: u32,
    /// Of the states on a cycle, that with the lowest number is the outermost.
    number: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Constant,
    Proposition,
    Unfolding,
    Junction,
    Modality,
}

pub fn phrase(automaton: &Automaton, q: StateId) -> Phrase {
    let state = &automaton.states[q];
    let origin = state.origin.as_ref();
    let negated = origin.map_or(fair_path(automaton, q) == Some(false), |origin| origin.negated);
    let text = with_values(origin, spell(automaton, q, negated, 0));
    Phrase {
        negated,
        kind: match state.condition {
            TransitionCondition::False | TransitionCondition::True => Kind::Constant,
            TransitionCondition::Literal(..) => Kind::Proposition,
            TransitionCondition::State(_) => Kind::Unfolding,
            TransitionCondition::And(_) | TransitionCondition::Or(_) => Kind::Junction,
            TransitionCondition::Box(..) | TransitionCondition::Diamond(..) => Kind::Modality,
        },
        within: origin.map_or_else(|| text.clone(), |it| with_values(origin, quote(&it.place))),
        equation: origin.is_some_and(|it| it.operator == Operator::Equation),
        priority: state.priority,
        number: q.index(),
        text,
    }
}

/// The text, after the values that its quantified variables have.
pub fn with_values(origin: Option<&Origin>, text: String) -> String {
    match origin.and_then(|origin| origin.values.as_ref()) {
        Some(values) => format!("{values}: {text}"),
        None => text,
    }
}

/// Whether `q` says that a fair path starts, or that none does. Only the states that serve fairness
/// have no origin, and those of them that lead straight to a step are its loops.
fn fair_path(automaton: &Automaton, q: StateId) -> Option<bool> {
    let condition = |q: StateId| {
        Some(&automaton.states[q]).filter(|it| it.origin.is_none()).map(|it| &it.condition)
    };
    condition(q)?.successors().iter().find_map(|&next| match condition(next)? {
        TransitionCondition::Diamond(..) => Some(true),
        TransitionCondition::Box(..) => Some(false),
        _ => None,
    })
}

/// What `q` means, or its negation. Below the top, it is fit to be an operand.
fn spell(automaton: &Automaton, q: StateId, negate: bool, depth: usize) -> String {
    use Operator::{And, Exists, Forall, Iff, Implies, Mu, Nu, Or};
    let state = &automaton.states[q];
    let bracket = |text: String| if depth == 0 { text } else { format!("({text})") };
    if let Some(origin) = state.origin.as_ref().filter(|origin| origin.whole) {
        let text = quote(&origin.place);
        let is_loose =
            matches!(origin.operator, And | Or | Implies | Iff | Mu | Nu | Forall | Exists);
        let sign = if origin.negated == negate { "" } else { "!" };
        return sign.to_owned() + &if is_loose { bracket(text) } else { text };
    } else if let Some(exists) = fair_path(automaton, q) {
        return format!("{}“a fair path starts”", if exists == negate { "!" } else { "" });
    } else if depth == DEEPEST {
        return "…".into();
    }
    let operand = |&next: &StateId| spell(automaton, next, negate, depth + 1);
    let condition = &state.condition;
    if let TransitionCondition::Literal(p, value) = *condition {
        return format!("{}{}", if value == negate { "!" } else { "" }, automaton.propositions[p]);
    }
    let is_conjunction =
        negate != matches!(condition, TransitionCondition::True | TransitionCondition::And(_));
    match condition.successors() {
        [] => is_conjunction.to_string(),
        [only] => modality(automaton, condition, negate).unwrap_or_default() + &operand(only),
        all => {
            let more = (all.len() > WIDEST).then(|| "…".to_owned());
            let operands: Vec<_> = all.iter().take(WIDEST).map(operand).chain(more).collect();
            bracket(operands.join(if is_conjunction { " & " } else { " | " }))
        }
    }
}
