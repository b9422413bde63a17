//! How each quantified variable is used, which decides the values that it ranges over.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::label;
use super::pattern::{CAPTURE, WILDCARD};
use super::syntax::{Choice, Formula, Kind, NodeId, VariableId};
use crate::interner::Interner;

/// A variable further than this below its quantifier is spelled out, which keeps the pass linear.
const LONGEST_CLIMB: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Usage {
    /// The argument positions where it stands, as patterns that capture the value there.
    pub positions: Interner<String>,
    /// What it is compared with.
    pub compared: Vec<NodeId>,
    /// Whether `_` in its place means the same as its quantifier, as in `exists d: D. put(d)`.
    pub is_wildcard: bool,
}

/// A variable that is never used has no entry.
pub(super) fn usages(formula: &Formula) -> FxHashMap<VariableId, Usage> {
    let mut occurrences: FxHashMap<VariableId, Vec<NodeId>> = FxHashMap::default();
    let mut parents = index_vec![None; formula.nodes.len()];
    for (id, node) in formula.nodes.iter_enumerated() {
        node.kind.operands().into_iter().for_each(|operand| parents[operand] = Some(id));
        if let Kind::DataVariable(variable) = node.kind {
            occurrences.entry(variable).or_default().push(id);
        }
    }
    let tree = Tree { formula, parents };
    occurrences
        .into_iter()
        .map(|(variable, nodes)| (variable, tree.usage(variable, &nodes)))
        .collect()
}

struct Tree<'a> {
    formula: &'a Formula,
    parents: IndexVec<NodeId, Option<NodeId>>,
}

impl Tree<'_> {
    /// Each node from `node` up, with its parent.
    fn climb(&self, node: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
        let step = |child: NodeId| self.parents[child].map(|parent| (child, parent));
        std::iter::successors(step(node), move |&(_, parent)| step(parent))
    }

    fn usage(&self, variable: VariableId, occurrences: &[NodeId]) -> Usage {
        let mut usage = Usage { is_wildcard: true, ..Usage::default() };
        let mut actions = FxHashSet::default();
        for &node in occurrences {
            if let Some(&Kind::Equal(left, right)) =
                self.parents[node].map(|it| self.formula.kind(it))
            {
                usage.compared.push(if left == node { right } else { left });
            }
            let Some((position, action)) = self.position(node) else {
                usage.is_wildcard = false;
                continue;
            };
            usage.positions.insert(position);
            usage.is_wildcard &= actions.insert(action)
                && self.distributes(variable, action, occurrences.len() == 1);
        }
        usage
    }

    /// The argument position of `node` and its action, if it has only terms and lists around it.
    fn position(&self, node: NodeId) -> Option<(String, NodeId)> {
        let (mut before, mut after) = (Vec::new(), String::new());
        for (child, parent) in self.climb(node) {
            let (open, items, close) = match self.formula.kind(parent) {
                Kind::Term(name, items) => (format!("{}(", label::name(name)), &items[..], ')'),
                Kind::List(items) => ("[".to_owned(), &items[..], ']'),
                Kind::Action(_) => {
                    before.reverse();
                    return Some((format!("{}{CAPTURE}{after}", before.concat()), parent));
                }
                _ => return None,
            };
            let index = items.binary_search(&child).expect("operands are numbered in order");
            before.push([open, format!("{WILDCARD}, ").repeat(index)].concat());
            after.push_str(&format!(", {WILDCARD}").repeat(items.len() - index - 1));
            after.push(close);
        }
        None
    }

    /// Whether the quantifier of `variable` can be moved down to `action`, and is existential there.
    /// It passes a conjunction only if the variable is used nowhere else.
    fn distributes(&self, variable: VariableId, action: NodeId, is_only_use: bool) -> bool {
        let mut negated = false;
        for (child, parent) in self.climb(action).take(LONGEST_CLIMB) {
            let choice = match *self.formula.kind(parent) {
                Kind::Not(_) => {
                    negated ^= true;
                    continue;
                }
                Kind::Implies(premise, _) => {
                    negated ^= child == premise;
                    Choice::Some
                }
                Kind::Junction(choice, _) => choice,
                Kind::Quantifier(choice, bound, _) => match choice.dual_if(negated) {
                    Choice::Some if bound != variable => continue,
                    choice => return choice == Choice::Some,
                },
                _ => return false,
            };
            if choice.dual_if(negated) == Choice::All && !is_only_use {
                return false;
            }
        }
        false
    }
}
