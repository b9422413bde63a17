//! The sorts that quantifiers name, and what a file declares about them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::label;
use crate::diagnostic::Span;
use crate::stack::deeper;

/// The most bytes that the values of one sort may take.
const LARGEST_SORT: usize = 16 << 20;
/// Sorts that are defined in terms of more than this many others are taken to be recursive.
const DEEPEST_SORT: usize = 200;

/// mCRL2's sorts of whole numbers, each within the next.
pub(super) const NUMBER_SORTS: [&str; 3] = ["Pos", "Nat", "Int"];

/// Whether a canonical value is a number, of any size, that one of [`NUMBER_SORTS`] has.
pub(super) fn is_number_of(sort: &str, value: &str) -> bool {
    let value = value.trim_matches('"');
    let digits = value.strip_prefix(['+', '-']).unwrap_or(value);
    let is_zero = digits.bytes().all(|digit| digit == b'0');
    let is_in_range = match sort {
        "Pos" => !is_zero && !value.starts_with('-'),
        "Nat" => is_zero || !value.starts_with('-'),
        _ => true,
    };
    is_in_range && !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}

/// A sort as it is written, without spaces: `D`, `Nat` or `List(D)`.
pub type Sort = String;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: String,
    pub arguments: Vec<Sort>,
    /// For each argument of one that a `struct` declares.
    pub projections: Vec<Option<String>>,
    pub recogniser: Option<String>,
    /// It is declared by `struct`, not by `cons`.
    pub is_structured: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Alias(Sort),
    Struct(Vec<Constructor>),
}

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Each with the place where it is named.
    pub sorts: FxHashMap<Sort, (Definition, Span)>,
    pub constructors: FxHashSet<String>,
    /// The names that equations give a value.
    pub functions: FxHashSet<String>,
}

impl Declarations {
    /// The values of a sort, `None` if it is not declared, or why they cannot be listed.
    pub(super) fn values(&self, sort: &str) -> Result<Option<Vec<String>>, &'static str> {
        self.list(sort, 0, &mut 0)
    }

    /// The sort that `sort` is another name for, or else itself.
    pub(super) fn resolved<'a>(&'a self, sort: &'a str) -> &'a str {
        let names = std::iter::successors(Some(sort), |&sort| match self.sorts.get(sort) {
            Some((Definition::Alias(other), _)) => Some(other),
            _ => None,
        });
        names.take(DEEPEST_SORT).last().unwrap_or(sort)
    }

    /// Whether a value may be of a sort whose values are not listed. Only numbers and lists tell.
    pub(super) fn admits(&self, sort: &str, value: &str) -> bool {
        let sort = self.resolved(sort);
        let inside = |text, open, close| {
            str::strip_prefix(text, open).and_then(|it: &str| it.strip_suffix(close))
        };
        match (inside(sort, "List(", ')'), inside(value, "[", ']')) {
            (Some(element), Some(items)) if !items.is_empty() => label::split(items, b',')
                .all(|item| deeper(|| self.admits(element, item.trim_start()))),
            _ => !NUMBER_SORTS.contains(&sort) || is_number_of(sort, value),
        }
    }

    fn list(
        &self,
        sort: &str,
        depth: usize,
        bytes: &mut usize,
    ) -> Result<Option<Vec<String>>, &'static str> {
        let constructors = match self.sorts.get(sort) {
            _ if depth > DEEPEST_SORT => return Err("its sort is recursive"),
            None if sort == "Bool" => return Ok(Some(vec!["false".into(), "true".into()])),
            None => return Ok(None),
            Some((Definition::Alias(other), _)) => return self.list(other, depth + 1, bytes),
            Some((Definition::Struct(constructors), _)) => constructors,
        };
        let mut values = Vec::new();
        for Constructor { name, arguments, .. } in constructors {
            let mut terms = vec![label::argument(name).into_owned()];
            for (index, argument) in arguments.iter().enumerate() {
                let last = self.list(argument, depth + 1, bytes)?;
                let last = last.ok_or("a constructor of its sort takes an undeclared sort")?;
                let before = if index == 0 { "(" } else { ", " };
                let after = if index + 1 == arguments.len() { ")" } else { "" };
                for term in std::mem::take(&mut terms) {
                    for value in &last {
                        *bytes += term.len() + value.len() + 2;
                        if *bytes > LARGEST_SORT {
                            return Err("its sort has too many");
                        }
                        terms.push(format!("{term}{before}{value}{after}"));
                    }
                }
            }
            values.extend(terms);
        }
        Ok(Some(values))
    }
}
