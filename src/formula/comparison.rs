//! Propositions that are written as comparisons, such as `gear = 1`.
//!
//! An explicit model has no variables, so the comparison is the name of a proposition, in which
//! spaces do not count. Between quotes they do.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::syntax::{Formula, Kind, NodeId};
use crate::diagnostic::{Diagnostic, abridged};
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

/// The proposition that a bare comparison is about, and whether it asserts it: `a!=b` denies `a=b`.
pub(super) fn literal(name: &str) -> (Cow<'_, str>, bool) {
    // Spaces beside a minus matter only to an .smv model, which has the name as it is.
    let name: Cow<str> = match name.contains('-') && !name.contains('"') {
        true => name.replace(" -", "-").replace("- ", "-").into(),
        false => name.into(),
    };
    match name.split_once("!=") {
        Some((left, right)) if !left.contains(SIGNS) && !right.contains(SIGNS) => {
            (format!("{left}={right}").into(), false)
        }
        _ => (name, true),
    }
}

/// Without a model, nothing keeps `gear=1` and `gear=2` from holding together.
pub(super) fn independence(formula: &Formula, root: NodeId) -> Option<Diagnostic> {
    let mut first = FxHashMap::default();
    formula.parts(root).filter(|&node| is_bare(formula, node)).find_map(|node| {
        let Kind::Proposition(name) = formula.kind(node) else { return None };
        let name = literal(name).0;
        let (other, at) = first.entry(parts(&name)?[0].to_owned()).or_insert((name.clone(), node));
        (*other != name).then(|| {
            let [one, other] = [other, &name].map(|it| abridged(it).into_owned());
            Diagnostic::note(format!("`{one}` and `{other}` are two independent propositions"))
                .at(formula.place(node), "this one")
                .at(formula.place(*at), "and this one")
                .help(format!("say what relates them, as in `AG !({one} & {other})`"))
        })
    })
}
