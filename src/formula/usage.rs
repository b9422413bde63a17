//! How each quantified variable is used, which decides the values that it ranges over.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::label;
use super::negation;
use super::pattern::{CAPTURE, REST, WILDCARD};
use super::syntax::{Arithmetic, Choice, Formula, Kind, NodeId, VariableId};
use super::vocabulary::Vocabulary;
use crate::interner::Interner;

/// A variable further than this below its quantifier is spelled out, which keeps the pass linear.
const LONGEST_CLIMB: usize = 200;

#[derive(Clone, Debug, Default)]
pub(super) struct Usage {
    /// The argument positions where it stands, as patterns that capture the value there.
    pub positions: Interner<String>,
    /// The two sides of each comparison that it stands in.
    pub comparisons: Vec<[NodeId; 2]>,
    pub quantifier: Option<NodeId>,
    /// Whether `_` in its place means the same as its quantifier, as in `exists d: D. put(d)`.
    pub is_wildcard: bool,
}

/// A variable that is never used has no entry.
pub(super) fn usages(formula: &Formula) -> FxHashMap<VariableId, Usage> {
    usages_on(formula, None)
}

/// The model tells whether `not (a)` is a label.
pub(super) fn usages_on(
    formula: &Formula,
    model: Option<&Vocabulary>,
) -> FxHashMap<VariableId, Usage> {
    let mut occurrences: FxHashMap<VariableId, Vec<NodeId>> = FxHashMap::default();
    let mut quantifiers = FxHashMap::default();
    let mut parents = index_vec![None; formula.nodes.len()];
    for (id, node) in formula.nodes.iter_enumerated() {
        node.kind.operands().into_iter().for_each(|operand| parents[operand] = Some(id));
        match node.kind {
            Kind::DataVariable(variable) => occurrences.entry(variable).or_default().push(id),
            Kind::Quantifier(_, variable, _) => _ = quantifiers.insert(variable, id),
            _ => {}
        }
    }
    let mut tree =
        Tree { formula, parents, actions: FxHashSet::default(), negations: FxHashSet::default() };
    if !occurrences.is_empty() {
        tree.find_negations(model);
    }
    let usage = |(variable, nodes): (VariableId, Vec<NodeId>)| {
        let quantifier = quantifiers.get(&variable).copied();
        (variable, Usage { quantifier, ..tree.usage(variable, &nodes) })
    };
    occurrences.into_iter().map(usage).collect()
}

struct Tree<'a> {
    formula: &'a Formula,
    parents: IndexVec<NodeId, Option<NodeId>>,
    /// The terms that are read as actions because they stand in `not (…)`.
    actions: FxHashSet<NodeId>,
    /// The terms `not (…)` that negate.
    negations: FxHashSet<NodeId>,
}

impl Tree<'_> {
    fn find_negations(&mut self, model: Option<&Vocabulary>) {
        let formula = self.formula;
        let is_action = |&node: &NodeId| matches!(formula.kind(node), Kind::Action(_));
        let mut pending: Vec<_> = formula.nodes.indices().filter(is_action).collect();
        while let Some(node) = pending.pop() {
            match (negation::operand(formula, node, model), formula.kind(node)) {
                (Some(operand), _) => {
                    self.negations.extend(self.parents[operand]);
                    pending.push(operand);
                }
                (None, Kind::Action(_)) => {}
                (None, Kind::Term(..)) => _ = self.actions.insert(node),
                (None, connective) => pending.extend(connective.operands()),
            }
        }
    }

    /// Each node from `node` up, with its parent.
    fn climb(&self, node: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
        let step = |child: NodeId| self.parents[child].map(|parent| (child, parent));
        std::iter::successors(step(node), move |&(_, parent)| step(parent))
    }

    fn usage(&self, variable: VariableId, occurrences: &[NodeId]) -> Usage {
        let mut usage = Usage { is_wildcard: true, ..Usage::default() };
        let mut actions = FxHashSet::default();
        for &node in occurrences {
            let mut around = self.climb(node).map(|(_, parent)| self.formula.kind(parent));
            if let Some(&Kind::Equal(left, right)) =
                around.find(|kind| !matches!(kind, Kind::Term(..) | Kind::List(_)))
            {
                usage.comparisons.push([left, right]);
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
                _ => return None,
            };
            let index = items.binary_search(&child).expect("operands are numbered in order");
            before.push([open, format!("{WILDCARD}, ").repeat(index)].concat());
            for &item in &items[index + 1..] {
                after.extend([
                    ", ",
                    if *self.formula.kind(item) == Kind::Rest { REST } else { WILDCARD },
                ]);
            }
            after.push(close);
            let action =
                self.parents[parent].filter(|&it| matches!(self.formula.kind(it), Kind::Action(_)));
            if let Some(action) = action.or(self.actions.get(&parent).copied()) {
                before.reverse();
                return Some((format!("{}{CAPTURE}{after}", before.concat()), action));
            }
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
                Kind::Term(..) | Kind::Action(_) => {
                    negated ^= self.negations.contains(&parent);
                    continue;
                }
                Kind::Arithmetic(Arithmetic::Add, ..) => Choice::Some,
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
