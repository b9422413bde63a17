//! Single labels on their way into a formula's text, and out of an option's.

use super::action::{ActionFormula, Symbol};
use super::label::canonical;
use super::pattern::Pattern;
use super::property::Property;
use super::syntax::Kind;
use super::valuation::Valuation;
use crate::file::quote;

/// Two labels are one action iff this text is the same.
pub fn label_key(label: &str) -> String {
    canonical(label).into_owned()
}

fn parsed(text: &str) -> Option<ActionFormula> {
    let property = Property::from_text(&format!("<{text}>true")).ok()?;
    let formula = property.formula();
    let Kind::Modality(_, action, operand) = *formula.kind(property.root()) else { return None };
    let is_single =
        matches!(formula.kind(action), Kind::Action(_) | Kind::Label(_) | Kind::Regex(_));
    let is_whole = is_single && *formula.kind(operand) == Kind::Constant(true);
    is_whole.then(|| Valuation::new(&property, None).action(action).ok())?
}

/// The action or the pattern that `text` is in a modality, or else the label with that text.
pub fn action_of(text: &str) -> ActionFormula {
    parsed(text).unwrap_or_else(|| ActionFormula::label(text))
}

/// A label as a formula may spell it wherever an action stands: as a term, or else between quotes.
pub fn spelled_label(label: &str) -> String {
    let pattern = Pattern { key: label_key(label), written: None };
    let text = pattern.to_string();
    let reads_back = parsed(&text).is_some_and(|it| it.symbols == [Symbol::Action(pattern)]);
    if reads_back && !text.contains(['"', '|']) { text } else { quote(label) }
}
