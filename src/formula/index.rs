//! Finds the labels that each of many patterns matches.
//!
//! A pattern without wildcards is looked up by its text. The others go into a discrimination tree
//! (McCune, 1992), each under the rarest of its actions. A label follows only the branches that it
//! fits, so the cost follows the matches, not labels times patterns.

use rustc_hash::FxHashMap;

use super::label::{first_token, split};
use super::pattern::{actions, advance, is_loose, is_open, matches, steps};

#[derive(Default)]
struct Node<'a> {
    /// The steps that match more than one text, each with the node after it.
    loose: Vec<(&'a str, usize)>,
    /// The patterns that end here, by their numbers.
    patterns: Vec<usize>,
}

struct Tree<'a> {
    /// The first is the root.
    nodes: Vec<Node<'a>>,
    children: FxHashMap<(usize, &'a str), usize>,
}

impl<'a> Tree<'a> {
    fn new(patterns: &[&'a str]) -> Self {
        let mut uses = FxHashMap::<&str, usize>::default();
        patterns
            .iter()
            .flat_map(|key| actions(key).0)
            .for_each(|it| *uses.entry(it).or_default() += 1);
        let mut tree = Self { nodes: vec![Node::default()], children: FxHashMap::default() };
        for (number, key) in patterns.iter().enumerate() {
            let rarest = actions(key).0.into_iter().min_by_key(|action| uses[action]);
            let end = steps(rarest.unwrap_or_default()).fold(0, |at, step| tree.child(at, step));
            tree.nodes[end].patterns.push(number);
        }
        tree
    }

    fn child(&mut self, at: usize, step: &'a str) -> usize {
        *self.children.entry((at, step)).or_insert_with(|| {
            let new = self.nodes.len();
            self.nodes[at].loose.extend(is_loose(step).then_some((step, new)));
            self.nodes.push(Node::default());
            new
        })
    }

    /// Visits the patterns whose chosen action matches an action of `label`.
    fn candidates(&self, label: &str, mut visit: impl FnMut(usize)) {
        let mut pending: smallvec::SmallVec<[_; 8]> =
            split(label, b'|').map(|it| (0, it)).collect();
        while let Some((at, rest)) = pending.pop() {
            let (node, token) = (&self.nodes[at], first_token(rest));
            if rest.is_empty() {
                node.patterns.iter().copied().for_each(&mut visit);
            }
            pending
                .extend(self.children.get(&(at, token)).map(|&next| (next, &rest[token.len()..])));
            for &(step, next) in &node.loose {
                let mut rest = rest;
                pending.extend(advance(step, &mut rest).map(|_| (next, rest)));
            }
        }
    }
}

/// The numbers of the canonical `labels` that each pattern matches, in order.
pub(super) fn find_matches<'a>(
    patterns: impl Iterator<Item = &'a str>,
    labels: impl Iterator<Item = impl AsRef<str>>,
) -> FxHashMap<&'a str, Vec<u32>> {
    let mut found: FxHashMap<_, Vec<u32>> = patterns.map(|key| (key, Vec::new())).collect();
    if found.is_empty() {
        return found;
    }
    let open: Vec<&str> = found.keys().copied().filter(|key| is_open(key)).collect();
    let (tree, mut lists) = (Tree::new(&open), vec![Vec::new(); open.len()]);
    for (number, label) in (0..).zip(labels) {
        let label = label.as_ref();
        if let Some(list) = found.get_mut(label) {
            list.push(number);
        }
        if !open.is_empty() {
            tree.candidates(label, |pattern| {
                if lists[pattern].last() != Some(&number) && matches(open[pattern], label) {
                    lists[pattern].push(number);
                }
            });
        }
    }
    found.extend(open.into_iter().zip(lists));
    found
}
