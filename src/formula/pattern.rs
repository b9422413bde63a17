//! Patterns: canonical labels in which `_` stands for any one argument.
//!
//! No wildcard is tied to another, so matching and intersecting are single scans of two texts.

use std::fmt;

use smallvec::SmallVec;

use super::label::{self, canonical, first_token, scan, split, tokens};
use super::syntax::deeper;
use super::tokens::is_keyword;
use crate::file::quote;

pub(super) const WILDCARD: &str = "_";
/// A wildcard whose value is wanted.
pub(super) const CAPTURE: &str = "@";
/// A value that no label has.
pub(super) const ABSENT: &str = "?";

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
        for (index, part) in split(&self.key, b'|').enumerate() {
            let (name, arguments) = part.split_at(first_token(part).len());
            let name = if is_keyword(name) { quote(name) } else { name.to_owned() };
            write!(f, "{}{name}{arguments}", if index == 0 { "" } else { "|" })?;
        }
        Ok(())
    }
}

pub(super) fn has_wildcard(key: &str) -> bool {
    tokens(key).any(|token| token == WILDCARD)
}

/// Takes the argument that `text` begins with.
fn take_value<'a>(text: &mut &'a str) -> Option<&'a str> {
    let value;
    (value, *text) = text.split_at(scan(text, |byte| byte == b','));
    Some(value).filter(|value| !value.is_empty())
}

/// If one action matches, the value that stands at [`CAPTURE`].
pub(super) fn capture<'a>(pattern: &str, mut action: &'a str) -> Option<&'a str> {
    let mut captured = "";
    for token in tokens(pattern) {
        match token {
            WILDCARD => _ = take_value(&mut action)?,
            CAPTURE => captured = take_value(&mut action)?,
            _ if first_token(action) == token => action = &action[token.len()..],
            _ => return None,
        }
    }
    action.is_empty().then_some(captured)
}

/// Whether the actions of the pattern can be paired off with those of the label.
pub(super) fn matches(pattern: &str, label: &str) -> bool {
    let [wanted, present] = [pattern, label].map(|key| split(key, b'|').collect::<SmallVec<_>>());
    if wanted.len() != present.len() {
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

/// The pattern of the single actions that match both, if there are any.
fn meet_actions(mut left: &str, mut right: &str) -> Option<String> {
    let mut both = String::new();
    while !left.is_empty() || !right.is_empty() {
        let (first, second) = (first_token(left), first_token(right));
        if first == WILDCARD || second == WILDCARD {
            let values = (take_value(&mut left)?, take_value(&mut right)?);
            both.push_str(if first == WILDCARD { values.1 } else { values.0 });
        } else if first == second {
            both.push_str(first);
            (left, right) = (&left[first.len()..], &right[first.len()..]);
        } else {
            return None;
        }
    }
    Some(both)
}

/// Patterns that together match what both do: one for each way to pair off their actions.
pub(super) fn meets<E>(
    left: &str,
    right: &str,
    tick: impl Fn() -> Result<(), E>,
) -> Result<Vec<String>, E> {
    let [left, right] = [left, right].map(|key| split(key, b'|').collect::<Vec<_>>());
    let mut found = Vec::new();
    let mut pending = Vec::from_iter((left.len() == right.len()).then(|| (SmallVec::new(), right)));
    while let Some((done, unpaired)) = pending.pop() {
        let Some(next) = left.get(done.len()) else {
            found.push(label::multi_action(done));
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
    }
    Ok(found)
}
