//! One label for each class of actions that some action formulas can tell apart.
//!
//! The set of actions is open. A label matches the same patterns as the most general instance of
//! all those that it matches, so it is enough to close the patterns under intersection and to fill
//! their wildcards with a new value. Only overlapping wildcards make that more than linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::action::ActionFormula;
use super::label::{first_token, plain_text, split, tokens};
use super::matching::evaluate_all;
use super::pattern::{WILDCARD, has_wildcard, meets};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;

#[derive(Clone, Debug)]
pub struct Representative {
    /// Empty for a transition without an action.
    pub label: String,
    /// The indices of the formulas that it matches, in order. No two classes have the same.
    pub matches: Vec<usize>,
}

/// The first is the class of the transitions without an action.
pub fn representatives(
    formulas: &[ActionFormula],
    budget: &Budget,
) -> Result<Vec<Representative>, LimitError> {
    let labels = candidates(formulas, budget)?;
    let mut matches = vec![Vec::new(); labels.len()];
    for (formula, set) in evaluate_all(formulas, &labels).enumerate() {
        budget.tick()?;
        if set.except {
            let unlisted =
                (0..).zip(&mut matches).filter(|it| set.labels.binary_search(&it.0).is_err());
            unlisted.for_each(|(_, matches)| matches.push(formula));
        } else {
            set.labels.iter().for_each(|&label| matches[label as usize].push(formula));
        }
    }
    let mut seen = FxHashSet::default();
    let classes = labels.into_iter().zip(&matches).filter(|&(_, matches)| seen.insert(matches));
    Ok(classes.map(|(label, matches)| Representative { label, matches: matches.clone() }).collect())
}

fn candidates(formulas: &[ActionFormula], budget: &Budget) -> Result<Vec<String>, LimitError> {
    let patterns: Interner<_> = formulas.iter().flat_map(ActionFormula::patterns).collect();
    let words: FxHashSet<_> = patterns.iter().flat_map(|it| tokens(&it.key)).collect();
    let fresh = |stem: &str| {
        let mut names = (0..).map(|number: usize| format!("{stem}{number}"));
        names.find(|name| !words.contains(name.as_str())).expect("the names never end")
    };
    let mut labels = vec![String::new(), fresh("other")];
    let mut open: Interner<String> = Interner::default();
    let mut by_name: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for pattern in &patterns {
        if has_wildcard(&pattern.key) {
            open.insert(pattern.key.clone());
            by_name.entry(first_token(&pattern.key)).or_default().push(&pattern.key);
        } else {
            labels.push(
                pattern.written.as_deref().map_or(plain_text(&pattern.key), Into::into).into(),
            );
        }
    }
    let value = fresh("");
    let mut next = 0;
    while let Some(key) = open.get_index(next).cloned() {
        labels.push(
            tokens(&key).map(|token| if token == WILDCARD { &value } else { token }).collect(),
        );
        let names: Interner<_> = split(&key, b'|').map(first_token).collect();
        for other in names.iter().filter_map(|name| by_name.get(name)).flatten() {
            open.extend(meets(&key, other, || budget.tick())?);
        }
        next += 1;
    }
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::{LabelSet, Property, Valuation};

    fn action(text: &str) -> ActionFormula {
        let property = Property::from_text(&format!("<{text}>true")).unwrap();
        let path = property.formula().kind(property.root()).operands()[0];
        Valuation::new(&property, None).action(path).unwrap()
    }

    #[test]
    fn every_label_is_in_the_class_of_one_representative() {
        let calls =
            ["a", "f(1, _)", "f(_, 2)", "f(_, _)", "f(g(_), 2)", "f(1, 1)", "f(_, 1)|f(2, _)"];
        let values = ["0", "1", "2", "g(1)"];
        let singles: Vec<_> =
            values.iter().flat_map(|x| values.map(|y| format!("f({x},{y})"))).collect();
        let mut labels = Vec::from(["", "a", "b"].map(String::from));
        labels.extend(singles.iter().flat_map(|x| singles.iter().map(move |y| format!("{x}|{y}"))));
        labels.extend(singles);
        testkit::cases(3, 200, |rng| {
            let mut random = || {
                let [x, y] = [(); 2].map(|()| calls[rng.usize(..calls.len())]);
                action(&format!(
                    "{}{x} {} {y}",
                    ["", "!"][rng.usize(..2)],
                    ["&&", "||", "=>"][rng.usize(..3)]
                ))
            };
            let formulas = [random(), random(), random()];
            let class = |labels: &[String]| -> Vec<Vec<usize>> {
                let sets = LabelSet::matching(&formulas, labels);
                (0..labels.len())
                    .map(|it| (0..3).filter(|&f| sets[f].contains(it)).collect())
                    .collect()
            };
            let found = representatives(&formulas, &Budget::unlimited()).unwrap();
            let (names, claimed): (Vec<_>, Vec<_>) =
                found.into_iter().map(|it| (it.label, it.matches)).unzip();
            assert_eq!(class(&names), claimed, "{formulas:?}");
            assert!(class(&labels).iter().all(|it| claimed.contains(it)), "{formulas:?}");
        });
    }
}
