//! One label for each class of actions that some action formulas can tell apart.
//!
//! The set of actions is open. A label matches the same patterns as the most general instance of
//! all those that it matches, so it is enough to close the patterns under intersection and to fill
//! their wildcards with a new value. A pattern with no most general instance, such as `f(...)`, is
//! first cut into cases that have one. Only overlapping wildcards make that more than linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::action::ActionFormula;
use super::label::{first_token, plain_text, tokens};
use super::matching::evaluate_all;
use super::pattern::{
    REST, RESTS, WILDCARD, actions, is_open, matches, meets, sort_of, steps, wildcard_of,
};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;

#[derive(Clone, Debug)]
pub struct Representative {
    /// Empty for a transition without an action.
    pub label: String,
    /// The indices of the formulas that it matches, in order. No two classes have the same.
    pub matches: Vec<usize>,
}

/// The first is the class of the transitions without an action. No formula may have a regular
/// expression.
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
    let fresh = |stem: &str, from: usize| {
        let mut names = (from..).map(|number| format!("{stem}{number}"));
        names.find(|name| !words.contains(name.as_str())).expect("the names never end")
    };
    let mut labels = vec![String::new(), fresh("other", 0)];
    let most_commas = patterns.iter().map(|it| it.key.matches(',').count()).max().unwrap_or(0);
    let splits_zero = words.contains(wildcard_of("Pos").as_str());
    // Each pattern that matches several labels, with its cases.
    let mut given = Vec::new();
    for pattern in &patterns {
        if is_open(&pattern.key) {
            given.push((&pattern.key, cases(&pattern.key, most_commas + 2, splits_zero, budget)?));
        } else {
            labels.push(
                pattern.written.as_deref().map_or(plain_text(&pattern.key), Into::into).into(),
            );
        }
    }
    // Patterns meet if they share a name, or if one takes further actions.
    let (mut by_name, mut wide) = (FxHashMap::<&str, Vec<_>>::default(), Vec::new());
    for pattern @ (key, _) in &given {
        let list =
            if actions(key).1 { &mut wide } else { by_name.entry(first_token(key)).or_default() };
        list.push(pattern);
    }
    let (other, positive, negative) = (labels[1].clone(), fresh("", 1), fresh("-", 1));
    let any =
        if words.iter().any(|it| sort_of(it).is_some()) { other.clone() } else { fresh("", 0) };
    let mut open: Interner<String> = given.iter().flat_map(|it| it.1.clone()).collect();
    let mut next = 0;
    while let Some(key) = open.get_index(next).cloned() {
        let filled = tokens(&key).map(|token| match (token, sort_of(token)) {
            (WILDCARD, _) => &any,
            (REST, _) => &other,
            (_, Some("Int")) => &negative,
            (_, Some(_)) => &positive,
            _ => token,
        });
        let label: String = filled.collect();
        let names: Interner<_> = actions(&key).0.into_iter().map(first_token).collect();
        let near = names.iter().filter_map(|name| by_name.get(name)).flatten().chain(&wide);
        for case in near.filter(|it| !matches(it.0, &label)).flat_map(|it| &it.1) {
            open.extend(meets(&key, case, || budget.tick())?);
        }
        labels.push(label);
        next += 1;
    }
    Ok(labels)
}

/// Cuts each `...` among arguments into as many wildcards as it takes, up to a number that is more
/// than any pattern has, and if `splits_zero` each `Nat` into 0 and a `Pos`.
fn cases(
    key: &str,
    most: usize,
    splits_zero: bool,
    budget: &Budget,
) -> Result<Vec<String>, LimitError> {
    let (parts, is_wide) = actions(key);
    let mut cases = vec![String::new()];
    for step in steps(&parts.join("|")) {
        let wildcards = |count| vec![WILDCARD; count].join(", ");
        let further =
            |count| if count == 0 { String::new() } else { step.replace(REST, &wildcards(count)) };
        let options: Vec<String> = match step {
            _ if RESTS.contains(&step) => (0..=most).map(further).collect(),
            _ if splits_zero && sort_of(step) == Some("Nat") => {
                vec!["0".into(), wildcard_of("Pos")]
            }
            _ => {
                cases.iter_mut().for_each(|case| case.push_str(step));
                continue;
            }
        };
        for case in std::mem::take(&mut cases) {
            budget.tick()?;
            cases.extend(options.iter().map(|option| format!("{case}{option}")));
        }
    }
    // A bare `tau` shows in no multi-action, so such a case matches nothing.
    cases.retain(|case| (parts.len() == 1 && !is_wide) || !actions(case).0.contains(&"tau"));
    Ok(cases
        .into_iter()
        .map(|case| if is_wide { format!("{case}|{REST}") } else { case })
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::{LabelSet, Property, Valuation};

    /// For each label, the formulas that match it.
    fn matched_by(formulas: &[ActionFormula], labels: &[String]) -> Vec<Vec<usize>> {
        let sets = LabelSet::matching(formulas, labels);
        let matching = |label| (0..sets.len()).filter(|&f| sets[f].contains(label)).collect();
        (0..labels.len()).map(matching).collect()
    }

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
            let class = |labels: &[String]| matched_by(&formulas, labels);
            let found = representatives(&formulas, &Budget::unlimited()).unwrap();
            let (names, claimed): (Vec<_>, Vec<_>) =
                found.into_iter().map(|it| (it.label, it.matches)).unzip();
            assert_eq!(class(&names), claimed, "{formulas:?}");
            assert!(class(&labels).iter().all(|it| claimed.contains(it)), "{formulas:?}");
        });
    }

    #[test]
    fn so_it_is_with_sorts_and_further_arguments_and_actions() {
        use crate::formula::action::Symbol;
        use crate::formula::pattern::{Pattern, together};
        let calls = [
            "a",
            "f",
            "f(...)",
            "f(_, ...)",
            "f(1, ...)",
            "f(_:Nat)",
            "f(_:Pos)",
            "f(_:Int, _)",
            "f(_, 0)",
            "f(g(...))",
            "f(_)",
            "tau(...)",
        ];
        let mut singles =
            Vec::from(["a", "b", "f", "tau", "tau(1)", "f(1, 1, 1)"].map(String::from));
        for x in ["0", "1", "7", "-1", "g(1)"] {
            singles.extend([format!("f({x})"), format!("f({x}, 0)")]);
        }
        let mut labels = singles.clone();
        for (x, y) in singles.iter().flat_map(|x| singles.iter().map(move |y| (x, y))) {
            labels
                .extend([format!("{x}|{y}"), format!("{x}|{y}|a")].into_iter().filter(|_| x <= y));
        }
        testkit::cases(4, 40, |rng| {
            let formulas = [(); 3].map(|()| {
                let parts =
                    (0..1 + rng.usize(..4) / 3).map(|_| calls[rng.usize(..calls.len())].into());
                let key = together(parts.collect(), rng.bool());
                ActionFormula { symbols: vec![Symbol::Action(Pattern { key, written: None })] }
            });
            let class = |labels: &[String]| matched_by(&formulas, labels);
            let found = representatives(&formulas, &Budget::unlimited()).unwrap();
            let classes = class(&labels);
            for (label, class) in labels.iter().zip(&classes) {
                let key = crate::formula::label::canonical(label);
                let fits = |&f: &usize| formulas[f].patterns().all(|it| matches(&it.key, &key));
                assert!((0..3).filter(fits).eq(class.iter().copied()), "{label} {formulas:?}");
                assert!(found.iter().any(|it| it.matches == *class), "{label} {formulas:?}");
            }
        });
    }
}
