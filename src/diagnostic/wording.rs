//! Small pieces of messages: near names, lists, and the user's words cut to a readable length.

use std::borrow::Cow;
use std::fmt::Display;

/// Edit distance is quadratic, and nobody mistypes a name this long.
const LONGEST_COMPARED: usize = 200;
const LONGEST_QUOTED: usize = 60;

/// The candidate that `name` is most likely a slip for, if any is close. The first wins a tie.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let allowed = length.div_ceil(3);
    candidates
        .into_iter()
        .filter(|other| !other.is_empty() && length <= LONGEST_COMPARED)
        .filter(|other| other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// As in `a, b or c`.
pub fn one_of(items: &[impl Display]) -> String {
    let words: Vec<String> = items.iter().map(ToString::to_string).collect();
    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// `text`, or its start and an ellipsis if it is too long to quote in a message.
pub fn abridged(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(LONGEST_QUOTED) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// As in `1 state` and `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
