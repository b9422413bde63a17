//! The names that a model has, as a formula looks them up. Each index is built when first needed,
//! in time linear in the names.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::unspaced;
use super::label::{canonical, first_token, split, tokens};
use super::pattern::capture;
use crate::diagnostic::abridged;
use crate::file::folded;

/// A model's labels and propositions.
#[derive(Debug)]
pub struct Vocabulary<'a> {
    pub(super) labels: &'a [String],
    pub(super) propositions: Vec<&'a str>,
    folded: FxHashSet<Cow<'a, str>>,
    /// The propositions that are comparisons, by their text without spaces.
    comparisons: OnceLock<FxHashMap<String, usize>>,
    keys: OnceLock<Vec<Box<str>>>,
    /// The actions in the labels, by their names.
    actions: OnceLock<FxHashMap<String, Vec<Box<str>>>>,
    words: OnceLock<FxHashSet<String>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(labels: &'a [String], propositions: impl IntoIterator<Item = &'a str>) -> Self {
        let propositions: Vec<_> = propositions.into_iter().collect();
        let folded = propositions.iter().map(|name| folded(name)).collect();
        let (comparisons, keys, actions, words) = Default::default();
        Self { labels, propositions, folded, comparisons, keys, actions, words }
    }

    pub(super) fn has_proposition(&self, name: &str) -> bool {
        self.folded.contains(&*folded(name))
    }

    /// The model's spelling of a comparison: this one if it has it, or else its first with spaces.
    pub(super) fn comparison(&self, name: &str) -> Option<Cow<'a, str>> {
        if self.has_proposition(name) {
            return Some(name.to_owned().into());
        }
        let index = || {
            self.propositions
                .iter()
                .enumerate()
                .rev()
                .filter_map(|(index, it)| Some((unspaced(it)?, index)))
                .collect()
        };
        let index = self.comparisons.get_or_init(index).get(&unspaced(name)?)?;
        Some(self.propositions[*index].into())
    }

    /// The canonical text of each label.
    pub(super) fn keys(&self) -> &[Box<str>] {
        self.keys.get_or_init(|| self.labels.iter().map(|label| canonical(label).into()).collect())
    }

    pub(super) fn actions(&self) -> &FxHashMap<String, Vec<Box<str>>> {
        self.actions.get_or_init(|| {
            let mut actions = FxHashMap::<_, Vec<_>>::default();
            for action in self.keys().iter().flat_map(|key| split(key, b'|')) {
                actions.entry(first_token(action).to_owned()).or_default().push(action.into());
            }
            actions
        })
    }

    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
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
