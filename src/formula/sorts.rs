//! The sorts that quantifiers name, and what a file declares about them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::label;
use crate::diagnostic::Span;

/// The most bytes that the values of one sort may take.
const LARGEST_SORT: usize = 16 << 20;
/// Sorts that are defined in terms of more than this many others are taken to be recursive.
const DEEPEST_SORT: usize = 200;

/// A sort as it is written, without spaces: `D`, `Nat` or `List(D)`.
pub type Sort = String;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: String,
    pub arguments: Vec<Sort>,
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
    /// The names that equations give a value, which we do not evaluate.
    pub functions: FxHashSet<String>,
}

impl Declarations {
    /// The values of a sort, `None` if it is not declared, or why they cannot be listed.
    pub(super) fn values(&self, sort: &str) -> Result<Option<Vec<String>>, &'static str> {
        self.list(sort, 0, &mut 0)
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
        for Constructor { name, arguments } in constructors {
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
