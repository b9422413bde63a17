//! Patterns: canonical labels in which `_` stands for any one argument, and `...` for any further
//! arguments or actions. `_:Nat` and its like stand for one argument of that sort.
//!
//! No wildcard is tied to another, so matching and intersecting are single scans of two texts.

use std::fmt;

use smallvec::SmallVec;

use super::label::{self, canonical, first_token, scan, split, tokens};
use super::sorts::{NUMBER_SORTS, is_number_of};
use super::syntax::{Formula, Kind, NodeId, deeper};
use super::tokens::is_keyword;
use crate::file::quote;

pub(super) const WILDCARD: &str = "_";
pub(super) const REST: &str = "...";
/// The steps of a pattern that take any number of arguments.
pub(super) const RESTS: [&str; 3] = ["(...)", ", ...", REST];
/// A wildcard whose value is wanted.
pub(super) const CAPTURE: &str = "@";
/// A value that no label has.
pub(super) const ABSENT: &str = "?";
/// The names of actions that are read as a negation unless they are quoted.
pub(super) const NEGATIONS: [&str; 2] = ["not", "NOT"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub key: String,
    /// The text of a quoted label, which witnesses keep.
    pub written: Option<Box<str>>,
}

impl Pattern {
    pub fn of_label(text: &str) -> Self {
        Self { key: canonical(text).into_owned(), written: Some(text.into()) }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(text) = &self.written {
            return f.write_str(&quote(text));
        }
        // A wildcard of a sort is written as a variable.
        let mut unused =
            (0..).map(|it: usize| format!("x{it}")).filter(|it| !self.key.contains(it));
        let (mut binders, mut text) = (String::new(), String::new());
        for (index, part) in split(&self.key, b'|').enumerate() {
            let (name, arguments) = part.split_at(first_token(part).len());
            let is_word = is_keyword(name) || (NEGATIONS.contains(&name) && !arguments.is_empty());
            text.extend([
                if index == 0 { "" } else { "|" },
                &if is_word { quote(name) } else { name.into() },
            ]);
            for token in tokens(arguments) {
                let Some(sort) = sort_of(token) else {
                    text.push_str(token);
                    continue;
                };
                let variable = unused.next().expect("the names never end");
                binders.extend(["exists ", &variable, ": ", sort, ". "]);
                text.push_str(&variable);
            }
        }
        if binders.is_empty() { f.write_str(&text) } else { write!(f, "({binders}{text})") }
    }
}

/// The wildcard for the values of a sort that is not declared.
pub(super) fn wildcard_of(sort: &str) -> String {
    if NUMBER_SORTS.contains(&sort) { format!("{WILDCARD}:{sort}") } else { WILDCARD.to_owned() }
}

pub(super) fn sort_of(token: &str) -> Option<&str> {
    token.strip_prefix("_:")
}

pub(super) fn is_wildcard(token: &str) -> bool {
    token == WILDCARD || sort_of(token).is_some()
}

/// Whether a step matches more than one text.
pub(super) fn is_loose(step: &str) -> bool {
    is_wildcard(step) || RESTS.contains(&step)
}

/// Whether a pattern matches more than one label.
pub(super) fn is_open(key: &str) -> bool {
    steps(key).any(is_loose)
}

/// The tokens of a pattern, except that each of [`RESTS`] is one.
pub(super) fn steps(mut pattern: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let rest = RESTS.into_iter().find(|rest| pattern.starts_with(rest));
        let step;
        (step, pattern) = pattern.split_at(rest.unwrap_or_else(|| first_token(pattern)).len());
        Some(step).filter(|step| !step.is_empty())
    })
}

/// The actions of a pattern, and whether a label may have more.
pub(super) fn actions(key: &str) -> (SmallVec<[&str; 4]>, bool) {
    let mut parts: SmallVec<_> = split(key, b'|').collect();
    let is_open = parts.last() == Some(&REST);
    parts.truncate(parts.len() - usize::from(is_open));
    (parts, is_open)
}

/// The pattern of these actions at once. Every label has `tau` in it, and none shows it.
pub(super) fn together(parts: SmallVec<[String; 2]>, is_open: bool) -> String {
    let key = label::multi_action(parts);
    if is_open && key != "tau" { format!("{key}|{REST}") } else { key }
}

/// A pattern of the values that `term` can have, which captures that of one of its nodes.
pub(super) fn outline(formula: &Formula, term: NodeId, captured: Option<NodeId>) -> String {
    let items = |items: &[NodeId]| {
        let texts = items.iter().map(|&it| deeper(|| outline(formula, it, captured)));
        texts.collect::<Vec<_>>().join(", ")
    };
    match formula.kind(term) {
        _ if captured == Some(term) => CAPTURE.to_owned(),
        Kind::Term(name, arguments) if arguments.is_empty() => label::argument(name).into_owned(),
        Kind::Term(name, arguments) => format!("{}({})", label::argument(name), items(arguments)),
        Kind::List(all) => format!("[{}]", items(all)),
        Kind::Constant(value) => value.to_string(),
        Kind::Rest => REST.to_owned(),
        _ => WILDCARD.to_owned(),
    }
}

/// Takes the argument that `text` begins with.
fn take_value<'a>(text: &mut &'a str) -> Option<&'a str> {
    let value;
    (value, *text) = text.split_at(scan(text, |byte| byte == b','));
    Some(value).filter(|value| !value.is_empty())
}

/// Takes what one step of a pattern matches from the start of `action`.
pub(super) fn advance<'a>(step: &str, action: &mut &'a str) -> Option<&'a str> {
    let to_closer = |text: &str| scan(text, |_| false);
    let length = match step {
        "(...)" => action.strip_prefix('(').map_or(0, |inside| to_closer(inside) + 2),
        ", ..." if action.starts_with('(') => return None,
        ", ..." | REST => to_closer(action),
        _ if step == CAPTURE || is_wildcard(step) => {
            let fits = |value: &&str| sort_of(step).is_none_or(|sort| is_number_of(sort, value));
            return take_value(action).filter(fits);
        }
        _ if first_token(action) == step => step.len(),
        _ => return None,
    };
    let taken;
    (taken, *action) = action.split_at_checked(length)?;
    Some(taken)
}

/// If one action matches, the value that stands at [`CAPTURE`].
pub(super) fn capture<'a>(pattern: &str, mut action: &'a str) -> Option<&'a str> {
    let mut captured = "";
    for step in steps(pattern) {
        let taken = advance(step, &mut action)?;
        captured = if step == CAPTURE { taken } else { captured };
    }
    action.is_empty().then_some(captured)
}

/// Whether the actions of the pattern can be paired off with those of the label.
pub(super) fn matches(pattern: &str, label: &str) -> bool {
    let ((wanted, is_open), present) =
        (actions(pattern), split(label, b'|').collect::<SmallVec<_>>());
    if wanted.len() > present.len() || (wanted.len() < present.len() && !is_open) {
        return false;
    }
    let mut pairing =
        Pairing { partner: SmallVec::from_elem(None, present.len()), wanted, present };
    (0..pairing.wanted.len()).all(|part| pairing.augment(part, &mut SmallVec::new()))
}

/// A bipartite matching, grown by augmenting paths.
struct Pairing<'a> {
    wanted: SmallVec<[&'a str; 4]>,
    present: SmallVec<[&'a str; 4]>,
    partner: SmallVec<[Option<usize>; 4]>,
}

impl Pairing<'_> {
    fn augment(&mut self, part: usize, tried: &mut SmallVec<[usize; 4]>) -> bool {
        for taken in [false, true] {
            for other in 0..self.present.len() {
                if self.partner[other].is_some() != taken
                    || tried.contains(&other)
                    || capture(self.wanted[part], self.present[other]).is_none()
                {
                    continue;
                }
                tried.push(other);
                if self.partner[other].is_none_or(|rival| deeper(|| self.augment(rival, tried))) {
                    self.partner[other] = Some(part);
                    return true;
                }
            }
        }
        false
    }
}

/// The pattern of the single actions that match both, if there are any. Neither has a `...`.
fn meet_actions<'a>(mut left: &'a str, mut right: &'a str) -> Option<String> {
    // The wider a wildcard, the higher. Any other token is lowest.
    let width = |text| {
        let token = first_token(text);
        let rank = |sort| NUMBER_SORTS.iter().position(|&it| it == sort);
        is_wildcard(token).then(|| sort_of(token).and_then(rank).unwrap_or(usize::MAX))
    };
    let mut both = String::new();
    while !left.is_empty() || !right.is_empty() {
        if width(left) < width(right) {
            std::mem::swap(&mut left, &mut right);
        }
        let step = first_token(left);
        left = &left[step.len()..];
        both.push_str(advance(if width(right).is_some() { WILDCARD } else { step }, &mut right)?);
    }
    Some(both)
}

/// Patterns that together match what both do: one for each way to pair off their actions. Neither
/// has a `...` among its arguments.
pub(super) fn meets<E>(
    left: &str,
    right: &str,
    tick: impl Fn() -> Result<(), E>,
) -> Result<Vec<String>, E> {
    let [(left, is_left_open), (right, is_right_open)] = [left, right].map(actions);
    let mut found = Vec::new();
    let may_meet =
        (is_left_open || left.len() >= right.len()) && (is_right_open || right.len() >= left.len());
    let mut pending = Vec::from_iter(may_meet.then(|| (SmallVec::new(), right)));
    while let Some((mut done, unpaired)) = pending.pop() {
        let Some(&next) = left.get(done.len()) else {
            if is_left_open || unpaired.is_empty() {
                done.extend(unpaired.into_iter().map(str::to_owned));
                found.push(together(done, is_left_open && is_right_open));
            }
            continue;
        };
        for (index, other) in unpaired.iter().enumerate() {
            tick()?;
            let is_repeat = index > 0 && unpaired[index - 1] == *other;
            if let Some(both) = meet_actions(next, other).filter(|_| !is_repeat) {
                let (mut done, mut unpaired) = (done.clone(), unpaired.clone());
                done.push(both);
                unpaired.remove(index);
                pending.push((done, unpaired));
            }
        }
        if is_right_open {
            done.push(next.to_owned());
            pending.push((done, unpaired));
        }
    }
    Ok(found)
}
