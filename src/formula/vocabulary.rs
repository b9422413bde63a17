//! The names that a model has, and warnings of those that a formula uses and the model lacks.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::label::{canonical, first_token, plain_text, split, tokens};
use super::lint::MOST_WARNINGS;
use super::matching::find_matches;
use super::pattern::capture;
use super::syntax::{Formula, Kind, NodeId};
use crate::diagnostic::{Diagnostic, abridged, nearest};
use crate::interner::Interner;

/// The nearest name is sought among no more than this many.
const MOST_CANDIDATES: usize = 10_000;

/// A model's labels and propositions. The indices are built when first needed.
#[derive(Debug)]
pub struct Vocabulary<'a> {
    labels: &'a [String],
    propositions: Interner<&'a str>,
    /// The actions in the labels, by their names.
    actions: OnceLock<FxHashMap<String, Vec<Box<str>>>>,
    words: OnceLock<FxHashSet<String>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(labels: &'a [String], propositions: impl IntoIterator<Item = &'a str>) -> Self {
        let propositions = propositions.into_iter().collect();
        Self { labels, propositions, actions: OnceLock::new(), words: OnceLock::new() }
    }

    fn actions(&self) -> &FxHashMap<String, Vec<Box<str>>> {
        self.actions.get_or_init(|| {
            let mut actions = FxHashMap::<_, Vec<_>>::default();
            for label in self.labels {
                for action in split(&canonical(label), b'|') {
                    actions.entry(first_token(action).to_owned()).or_default().push(action.into());
                }
            }
            actions
        })
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &str> {
        self.actions().get(name).into_iter().flatten().map(|action| &**action)
    }

    /// The values at an argument position.
    pub(super) fn values_at(&self, position: &str) -> impl Iterator<Item = &str> {
        self.named(first_token(position)).filter_map(|action| capture(position, action))
    }

    /// Whether a canonical name stands in the arguments of some label. Labels are evaluated, so it
    /// is then a constructor and no function.
    pub(super) fn has_constructor(&self, name: &str) -> bool {
        let words = || {
            let actions = self.actions().values().flatten();
            actions.flat_map(|action| tokens(action).skip(1)).collect::<FxHashSet<_>>()
        };
        self.words.get_or_init(|| words().into_iter().map(str::to_owned).collect()).contains(name)
    }

    /// Warns of the propositions under `root` that the model lacks.
    pub fn missing_propositions(&self, formula: &Formula, root: NodeId) -> Vec<Diagnostic> {
        let mut seen = FxHashSet::default();
        let missing = formula.parts(root).filter_map(|node| match formula.kind(node) {
            Kind::Proposition(name)
                if !self.propositions.contains(&**name) && seen.insert(name) =>
            {
                Some((node, &**name))
            }
            _ => None,
        });
        let warning = |(node, name): (NodeId, &str)| {
            let near = nearest(name, self.propositions.iter().copied().take(MOST_CANDIDATES));
            let help = match near {
                Some(near) => format!("did you mean `{}`?", abridged(near)),
                None if self.labels.iter().any(|label| label == name) => {
                    format!("it is an action: `<{}>true` says that it can happen", abridged(name))
                }
                None => offer("propositions", self.propositions.iter().copied()),
            };
            let message = format!("the model has no proposition `{}`", abridged(name));
            Diagnostic::warning(message).at(formula.place(node), "false everywhere").help(help)
        };
        missing.take(MOST_WARNINGS).map(warning).collect()
    }

    /// Warns of each action of the formula none of whose `instances` matches a label.
    pub(super) fn missing_actions(
        &self,
        formula: &Formula,
        instances: &[(NodeId, String)],
    ) -> Vec<Diagnostic> {
        let found = find_matches(instances.iter().map(|(_, key)| key.as_str()), self.labels);
        let present = instances.iter().filter(|(_, key)| !found[key.as_str()].is_empty());
        let mut settled: FxHashSet<_> = present.map(|&(node, _)| node).collect();
        let mut seen = FxHashSet::default();
        let mut missing: Vec<_> = instances.iter().filter(|it| settled.insert(it.0)).collect();
        missing.sort();
        missing.retain(|(_, key)| seen.insert(key));
        let warning = |(node, key): &(NodeId, String)| {
            let place = formula.place(*node);
            let message = format!("the model has no action `{}`", abridged(place.text()));
            Diagnostic::warning(message)
                .at(place, "matches no transition")
                .help(self.instead_of(key))
        };
        missing.into_iter().take(MOST_WARNINGS).map(warning).collect()
    }

    fn instead_of(&self, key: &str) -> String {
        let parts: Vec<_> = split(key, b'|').collect();
        if parts.len() > 1 {
            let choice = parts.join(" + ");
            return format!("`|` means both at once; for a choice, write `{}`", abridged(&choice));
        }
        let labels = || self.labels.iter().map(String::as_str).filter(|label| !label.is_empty());
        let (name, text) = (first_token(key), plain_text(key));
        let namesakes = || self.named(name).take(MOST_CANDIDATES);
        let near = match namesakes().next() {
            Some(example) if name == key => {
                let example = abridged(example);
                return format!("it has arguments, as in `{example}`; `_` matches any one");
            }
            Some(example) => nearest(key, namesakes()).or(Some(example)).map(plain_text),
            None if key == "tau" && labels().any(|label| label == "i") => Some(Cow::Borrowed("i")),
            None if self.propositions.contains(&*text) => {
                return "it is a proposition, which goes outside the brackets".to_owned();
            }
            None => {
                let mut names: Vec<_> = self.actions().keys().map(String::as_str).collect();
                names.sort_unstable();
                names.truncate(MOST_CANDIDATES);
                nearest(name, names).map(plain_text)
            }
        };
        near.map_or_else(
            || offer("actions", labels()),
            |near| format!("did you mean `{}`?", abridged(&near)),
        )
    }
}

fn offer<'a>(what: &str, names: impl Iterator<Item = &'a str>) -> String {
    match listing(names) {
        names if names.is_empty() => format!("the model has no {what} at all"),
        names => format!("its {what} are {names}"),
    }
}

/// The first few names, and how many more there are.
pub(super) fn listing<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 20;
    let listed: Vec<_> = names.by_ref().take(MOST_LISTED).map(abridged).collect();
    match names.count() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
