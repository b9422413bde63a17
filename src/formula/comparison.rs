//! Propositions that are written as comparisons, such as `gear = 1`.
//!
//! An explicit model has no variables, so the comparison is the name of a proposition, in which
//! spaces do not count. Between quotes they do.

use super::syntax::{Formula, Kind, NodeId};
use crate::file::{folded, unquote};

const SIGNS: [char; 3] = ['=', '<', '>'];

/// Whether `node` is a comparison that stands without quotes around it.
pub(super) fn is_bare(formula: &Formula, node: NodeId) -> bool {
    matches!(formula.kind(node), Kind::Proposition(name) if name.contains(SIGNS) && {
        let place = formula.place(node);
        !(place.text().starts_with('"') && unquote(place.text()) == **name)
    })
}

/// What a comparison is looked up by, if `name` is one.
pub(super) fn unspaced(name: &str) -> Option<String> {
    name.contains(SIGNS).then(|| folded(name).replace(char::is_whitespace, ""))
}

/// The variable, the sign and the value.
pub(super) fn parts(name: &str) -> Option<[&str; 3]> {
    let (variable, rest) = name.split_at(name.find(SIGNS)?);
    let value = rest.trim_start_matches(SIGNS);
    Some([variable.trim(), &rest[..rest.len() - value.len()], value.trim()])
}
