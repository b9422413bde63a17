//! Propositions that the model lacks, or has in a second spelling.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{MOST_CANDIDATES, is_letter, offer};
use crate::diagnostic::{Diagnostic, abridged, nearest};
use crate::file::{folded, quote, skeleton};
use crate::formula::comparison::{self, parts};
use crate::formula::lint::MOST_WARNINGS;
use crate::formula::print::spelled;
use crate::formula::syntax::{Formula, Kind, NodeId};
use crate::formula::vocabulary::Vocabulary;

impl<'a> Vocabulary<'a> {
    /// The model's name for the proposition at `node`, and whether the node asserts or denies it.
    pub(in crate::formula) fn proposition(
        &self,
        formula: &'a Formula,
        node: NodeId,
    ) -> Option<(Cow<'a, str>, bool)> {
        let Kind::Proposition(name) = formula.kind(node) else { return None };
        if !comparison::is_bare(formula, node) {
            return Some((name.as_ref().into(), true));
        }
        let (asserted, value) = comparison::literal(name);
        Some(match (self.comparison(name), self.comparison(&asserted)) {
            (Some(own), _) => (own, true),
            (None, known) => (known.unwrap_or(asserted), value),
        })
    }

    /// Warns of the propositions under `root` that the model lacks, or has in two spellings.
    pub(in crate::formula) fn proposition_slips(
        &self,
        formula: &'a Formula,
        root: NodeId,
    ) -> Vec<Diagnostic> {
        let mut named = IndexMap::new();
        let uses =
            formula.parts(root).filter_map(|it| Some((self.proposition(formula, it)?.0, it)));
        let uses: Vec<_> = uses.collect();
        for (name, node) in &uses {
            named.entry(folded(name)).or_insert((&**name, *node));
        }
        let (present, missing): (Vec<_>, Vec<_>) =
            named.values().copied().partition(|it| self.has_proposition(it.0));
        let lacks = |(name, node): (&str, NodeId)| {
            Diagnostic::warning(format!("the model has no proposition `{}`", abridged(name)))
                .at(formula.place(node), "false everywhere")
                .help(self.instead_of_proposition(name))
        };
        let mut warnings: Vec<_> = missing.into_iter().take(MOST_WARNINGS).map(lacks).collect();
        let mut looks: FxHashMap<_, _> = present.into_iter().map(|it| (look(it.0), it)).collect();
        let others = self
            .propositions
            .iter()
            .filter(|it| !is_letter(it) && !named.contains_key(&folded(it)));
        for &other in others.take(if looks.is_empty() { 0 } else { usize::MAX }) {
            let Some((name, node)) = looks.remove(&look(other)) else { continue };
            let [name, other] = [name, other].map(|it| abridged(&spelled(it)).into_owned());
            let message = format!("the model's `{name}` and `{other}` look like one proposition");
            let warning = Diagnostic::warning(message)
                .at(formula.place(node), format!("does not mean `{other}`"));
            let help = format!("spell them in one way in the model, or write `{name} | {other}`");
            warnings.extend((warnings.len() < MOST_WARNINGS).then(|| warning.help(help)));
        }
        warnings
    }

    fn instead_of_proposition(&self, name: &str) -> String {
        let names = || self.propositions.iter().copied();
        let own = look(name);
        let twin = names().take(MOST_CANDIDATES).find(|it| look(it) == own);
        let suggest = |near: &str| format!("did you mean `{}`?", abridged(&spelled(near)));
        if let Some(help) = twin.map(suggest).or_else(|| instead_of_comparison(name, names())) {
            return help;
        }
        if matches!(&*own, "deadlock" | "deadlocked") && !self.labels.iter().any(|it| it == name) {
            return "write `[]false`, which holds where no transition leaves".to_owned();
        }
        match nearest(name, names().take(MOST_CANDIDATES)) {
            Some(near) => suggest(near),
            None if self.labels.iter().any(|label| label == name) => {
                format!(
                    "it is an action: `<{}>true` says that it can happen",
                    abridged(&spelled(name))
                )
            }
            None => match name.split_once('-').filter(|it| self.has_proposition(it.0)) {
                Some((left, right)) => {
                    let both = format!("{} & !{}", spelled(left), spelled(right));
                    format!(
                        "`-` is a part of the name; for a difference, write `{}`",
                        abridged(&both)
                    )
                }
                None => offer("propositions", names()),
            },
        }
    }
}

/// The sign that ends a sentence or a statement is a slip as well.
fn look(name: &str) -> String {
    let mut look = skeleton(name);
    look.truncate(look.trim_end_matches(['.', ',', ';', '。']).len());
    look
}

/// What to write for a comparison that is none of the model's `propositions`.
fn instead_of_comparison<'a>(
    name: &str,
    propositions: impl Iterator<Item = &'a str>,
) -> Option<String> {
    const MOST_LISTED: usize = 8;
    let [variable, sign, bound] = parts(name)?;
    let value = |it: &'a str| {
        parts(it).filter(|it| it[..2] == [variable, "="]).map(|[.., value]| (it, value))
    };
    let known: Vec<_> = propositions.filter_map(value).collect();
    let holds = |value: &str| {
        let order = value.parse::<i128>().ok()?.cmp(&bound.parse().ok()?);
        Some(sign.contains(['<', '=', '>'][(order as isize + 1) as usize]))
    };
    let listed = |names: Vec<&str>, joint: &str| {
        let more = (names.len() > MOST_LISTED).then(|| "…".to_owned());
        let names = names.into_iter().take(MOST_LISTED).map(spelled);
        names.chain(more).collect::<Vec<_>>().join(joint)
    };
    let fitting: Vec<_> =
        known.iter().filter(|it| holds(it.1) == Some(true)).map(|it| it.0).collect();
    match (&known[..], sign) {
        ([], "=") => None,
        ([], _) => Some(format!(
            "this model has no variables to compare; list {} in the states where it holds",
            quote(name)
        )),
        _ if fitting.is_empty() => Some(format!(
            "of `{variable}` it has {}",
            listed(known.iter().map(|it| it.0).collect(), ", ")
        )),
        _ => Some(format!(
            "this model has no variables to compare; write `{}`",
            listed(fitting, " | ")
        )),
    }
}
