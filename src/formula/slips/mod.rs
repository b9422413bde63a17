//! Warnings of what a formula names and the model lacks, and of what it narrowly misses.
//!
//! A near miss is a name or a label that looks as if it were meant, and that no part of the formula
//! matches. Each kind takes one pass over the model's distinct names.

mod actions;
mod propositions;

use super::vocabulary::listing;

/// The nearest name is sought among no more than this many.
const MOST_CANDIDATES: usize = 10_000;

/// In a name of one letter, the case is no slip.
fn is_letter(name: &str) -> bool {
    name.chars().nth(1).is_none()
}

fn offer<'a>(what: &str, names: impl Iterator<Item = &'a str>) -> String {
    match listing(names) {
        names if names.is_empty() => format!("the model has no {what} at all"),
        names => format!("its {what} are {names}"),
    }
}
