//! The user's own words, as a line of a report holds them.

use super::style::one_line;
use crate::automaton::Origin;
use crate::diagnostic::{Place, abridged};
use crate::formula;

pub(super) const LONGEST_QUOTATION: usize = 70;

/// The user's words on one line of readable length.
pub(super) fn quotation(place: &Place) -> String {
    one_line(&formula::one_line(place, LONGEST_QUOTATION))
}

/// As in ` (for d = d1)`, if the text stands under a quantifier.
pub(super) fn instance(origin: &Origin) -> String {
    origin.values.as_ref().map_or(String::new(), |values| format!(" (for {})", short(values)))
}

pub(super) fn short(text: &str) -> String {
    one_line(&abridged(text))
}
