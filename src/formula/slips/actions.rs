//! Actions that match no label, or that pass over one which they seem to name.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{MOST_CANDIDATES, is_letter, offer};
use crate::diagnostic::{Diagnostic, Place, abridged, nearest};
use crate::file::{Format, quote};
use crate::formula::index::find_matches;
use crate::formula::label::{self, first_token, plain_text, split};
use crate::formula::lint::MOST_WARNINGS;
use crate::formula::pattern::{REST, actions, matches};
use crate::formula::regex::Regex;
use crate::formula::syntax::{Formula, Kind, NodeId};
use crate::formula::vocabulary::Vocabulary;

/// The most parts of a name with dots that is taken for a sequence.
const MOST_DOTTED: usize = 6;

impl Vocabulary<'_> {
    /// Warns of each action of the formula that matches no label, or that narrowly misses one.
    /// `instances` are the patterns that each has stood for.
    pub(in crate::formula) fn action_slips(
        &self,
        formula: &Formula,
        root: NodeId,
        instances: &[(NodeId, String)],
        regexes: &FxHashMap<NodeId, Regex>,
    ) -> Vec<Diagnostic> {
        if instances.is_empty() && regexes.is_empty() {
            return Vec::new();
        }
        let found = find_matches(instances.iter().map(|(_, key)| key.as_str()), self.keys().iter());
        let mut matched = FixedBitSet::with_capacity(self.labels.len());
        matched.extend(found.values().flatten().map(|&label| label as usize));
        let present = instances.iter().filter(|(_, key)| !found[key.as_str()].is_empty());
        let present: FxHashSet<_> = present.map(|&(node, _)| node).collect();
        let mut missing: Vec<(NodeId, &str)> = Vec::new();
        for (&node, regex) in regexes {
            let labels = regex.matches(self.labels);
            missing.extend(labels.is_empty().then_some((node, "")));
            matched.extend(labels.into_iter().map(|label| label as usize));
        }
        let (mut settled, mut seen) = (present.clone(), FxHashSet::default());
        missing.extend(instances.iter().filter(|it| settled.insert(it.0)).map(|it| (it.0, &*it.1)));
        // The silent steps of a weak modality have no text, and need not occur.
        missing.retain(|&(node, _)| !formula.place(node).text().is_empty());
        missing.sort();
        missing.retain(|&(_, key)| key.is_empty() || seen.insert(key));
        let lacks = |(node, key): (NodeId, &str)| {
            let place = formula.place(node);
            let message = format!("the model has no action `{}`", abridged(place.text()));
            let help = match regexes.contains_key(&node) {
                true => format!(
                    "it must match all of a label; {}",
                    offer("actions", self.named_labels())
                ),
                false => self.instead_of_action(key),
            };
            Diagnostic::warning(message).at(place, "matches no transition").help(help)
        };
        let mut warnings = self.dotted_labels(formula, root, &matched);
        warnings.extend(missing.into_iter().take(MOST_WARNINGS).map(lacks));
        let instances = instances.iter().filter(|it| present.contains(&it.0));
        warnings.extend(self.near_misses(formula, instances, &matched));
        warnings
    }

    fn named_labels(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().map(String::as_str).filter(|label| !label.is_empty())
    }

    /// Labels that differ from a pattern only in case, in further arguments, or in further actions.
    fn near_misses<'i>(
        &self,
        formula: &Formula,
        instances: impl Iterator<Item = &'i (NodeId, String)>,
        matched: &FixedBitSet,
    ) -> Vec<Diagnostic> {
        let mut instances: Vec<_> = instances.collect();
        instances.sort_by_key(|it| it.0);
        let wide: Vec<String> = instances.iter().map(|it| widened(&it.1.to_lowercase())).collect();
        let is_eligible = |&label: &usize| !is_letter(&self.labels[label]);
        let unmatched: Vec<usize> = matched.zeroes().filter(is_eligible).collect();
        let lowercase = unmatched.iter().map(|&label| match &*self.keys()[label] {
            key if key.contains(char::is_uppercase) => Cow::Owned(key.to_lowercase()),
            key => Cow::Borrowed(key),
        });
        let found = find_matches(wide.iter().map(String::as_str), lowercase);
        let (mut nodes, mut labels) = (FxHashSet::default(), FxHashSet::default());
        let misses = instances.iter().zip(&wide).filter_map(|((node, key), wide)| {
            let label = unmatched[*found[wide.as_str()].first()? as usize];
            (nodes.insert(node) && labels.insert(label)).then_some((*node, key, label))
        });
        let warning = |(node, key, label): (NodeId, &String, usize)| {
            let (place, missed) = (formula.place(node), &self.keys()[label]);
            let (text, label) = (abridged(place.text()).into_owned(), &self.labels[label]);
            let help = match wider_spelling(key, &place, missed) {
                Some(wider) => format!("`{}` matches it too", abridged(&wider)),
                None => format!(
                    "they look like one action; spell them in one way in the model, or add `|| {}`",
                    abridged(&quote(label))
                ),
            };
            let message =
                format!("`{text}` does not match the model's label `{}`", abridged(label));
            let is_meant = formula.format == Format::Mcf
                && missed.contains('|')
                && is_negated(formula, place.text());
            let report =
                if is_meant { Diagnostic::note(message) } else { Diagnostic::warning(message) };
            report.at(place, "matches other labels").help(help)
        };
        misses.take(MOST_WARNINGS).map(warning).collect()
    }

    /// Sequences such as `lock.get` that are also the name of a label.
    fn dotted_labels(
        &self,
        formula: &Formula,
        root: NodeId,
        matched: &FixedBitSet,
    ) -> Vec<Diagnostic> {
        let keys = matched.zeroes().map(|label| (first_token(&self.keys()[label]), label));
        let mut dotted: FxHashMap<_, _> = keys.filter(|(name, _)| name.contains('.')).collect();
        let term = |step: NodeId| match formula.kind(step) {
            Kind::Action(terms) if terms.len() == 1 => match formula.kind(terms[0]) {
                Kind::Term(name, arguments) => Some((name, arguments.is_empty())),
                _ => None,
            },
            _ => None,
        };
        let mut warnings = Vec::new();
        for node in formula.parts(root).take(if dotted.is_empty() { 0 } else { usize::MAX }) {
            let Kind::Sequence(steps) = formula.kind(node) else { continue };
            for (start, &first) in steps.iter().enumerate() {
                let mut names = Vec::new();
                for &step in steps[start..].iter().take(MOST_DOTTED) {
                    // In `lock.get*`, the star takes the last part alone.
                    let last = match *formula.kind(step) {
                        Kind::Star(body) | Kind::Plus(body) => body,
                        _ => step,
                    };
                    let Some((name, goes_on)) = term(last) else { break };
                    names.push(&**name);
                    if names.len() > 1
                        && let Some(label) = dotted.remove(&*label::name(&names.join(".")))
                    {
                        let span = formula.nodes[first].span.to(formula.nodes[last].span);
                        warnings.push(sequence_warning(
                            formula.source.place(span),
                            &self.labels[label],
                        ));
                    }
                    if !goes_on || last != step {
                        break;
                    }
                }
            }
        }
        warnings.truncate(MOST_WARNINGS);
        warnings
    }

    fn instead_of_action(&self, key: &str) -> String {
        let (parts, is_open) = actions(key);
        if parts.len() > 1 && !is_open {
            let choice = parts.join(" + ");
            return format!("`|` means both at once; for a choice, write `{}`", abridged(&choice));
        }
        let (name, text) = (first_token(key), plain_text(key));
        let namesakes = || self.named(name).take(MOST_CANDIDATES);
        let near = match namesakes().next() {
            Some(_) if namesakes().any(|action| matches(key, action)) => {
                let wider = abridged(key);
                return format!("it occurs only in multi-actions, which `{wider}|{REST}` matches");
            }
            Some(example) if name == key => {
                let (example, name) = (abridged(example), abridged(name));
                return format!(
                    "it has arguments, as in `{example}`; `_` matches any one, and `{name}({REST})` all"
                );
            }
            Some(example) => nearest(key, namesakes()).or(Some(example)).map(plain_text),
            None if key == "tau" && self.labels.iter().any(|label| label == "i") => {
                Some(Cow::Borrowed("i"))
            }
            None if self.has_proposition(&text) => {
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
            || offer("actions", self.named_labels()),
            |near| format!("did you mean `{}`?", abridged(&near)),
        )
    }
}

/// Whether the formula has the negation of this action, and so speaks of the labels that it misses.
/// In mCRL2, where multi-actions are at home, that is taken as meant.
fn is_negated(formula: &Formula, action: &str) -> bool {
    formula
        .nodes
        .iter()
        .any(|node| matches!(node.kind, Kind::Not(it) if formula.place(it).text() == action))
}

/// A single action with any further arguments.
fn with_further_arguments(action: &str) -> String {
    match action.strip_suffix(')') {
        Some(open) if open.ends_with(REST) => action.to_owned(),
        Some(open) => format!("{open}, {REST})"),
        None => format!("{action}({REST})"),
    }
}

/// Whoever writes a multi-action knows of them, so only a single action is widened.
fn widened(key: &str) -> String {
    match actions(key).0[..] {
        [only] => format!("{}|{REST}", with_further_arguments(only)),
        _ => key.to_owned(),
    }
}

/// The action at `place`, whose pattern is `key`, with the least `...` that makes it match `label`.
fn wider_spelling(key: &str, place: &Place, label: &str) -> Option<String> {
    let (parts, _) = actions(key);
    let [only] = parts[..] else { return None };
    let is_term = !place.text().contains(['"', '!', '|']);
    let text = if is_term { place.text() } else { only };
    let tail = if split(label, b'|').count() > 1 { format!("|{REST}") } else { String::new() };
    let forms = [[only, text].map(str::to_owned), [only, text].map(with_further_arguments)];
    let fitting = forms.into_iter().find(|[key, _]| matches(&format!("{key}{tail}"), label));
    fitting.map(|[_, text]| text + tail.as_str())
}

fn sequence_warning(place: Place, label: &str) -> Diagnostic {
    let (text, quoted) = (abridged(place.text()).into_owned(), quote(label));
    let message = format!("`{text}` does not match the model's label `{}`", abridged(label));
    let help =
        format!("`.` means one action after another; for the label, write `{}`", abridged(&quoted));
    Diagnostic::warning(message).at(place, "a sequence").help(help)
}
