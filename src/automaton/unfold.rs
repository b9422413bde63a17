//! From an automaton back to a μ-calculus formula.
//!
//! The automaton is unfolded into a tree. A branch ends in a variable when it returns to a state
//! with no greater priority in between, so the outermost fixpoint of each cycle has the greatest
//! priority on it. The cost is that of the result, which can be exponential.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::spelling::{LONGEST_EXCERPT, Node, Speller};
use super::{Automaton, StateId};
use crate::budget::{Budget, LimitError};
use crate::formula::{DEEPEST_NESTING, LONGEST_FORMULA, deeper, shortened};

/// More nodes than this do not fit in a description.
const MOST_DESCRIBED: usize = 40;

impl Automaton {
    /// An equivalent formula, with no operator of CTL and no regular modality.
    pub fn to_formula(&self, budget: &Budget) -> Result<String, LimitError> {
        let mut unfolder = Unfolder::new(self, LONGEST_FORMULA, false, budget);
        unfolder.visit(self.start, 0)?;
        let mut speller = Speller { automaton: self, names: Names::new(self, "X") };
        let text = speller.spell(&unfolder.nodes, LONGEST_FORMULA);
        if text.len() < LONGEST_FORMULA { Ok(text) } else { Err(LimitError::Size) }
    }

    /// What each state means, briefly, and in the user's words as far as they go. A variable stands
    /// for its fixpoint.
    pub fn descriptions(&self) -> impl FnMut(StateId) -> String {
        let mut speller = Speller { automaton: self, names: Names::new(self, "X") };
        let budget = Budget::unlimited();
        move |q| {
            let mut unfolder = Unfolder::new(self, MOST_DESCRIBED, true, &budget);
            // Past the limit, the nodes so far give the start of the description.
            let _ = unfolder.visit(q, 0);
            shortened(speller.spell(&unfolder.nodes, 4 * LONGEST_EXCERPT), LONGEST_EXCERPT)
        }
    }
}

struct Unfolder<'a> {
    automaton: &'a Automaton,
    budget: &'a Budget,
    most_nodes: usize,
    /// Whether a branch ends at a state that stands for some text of the user's.
    quotes: bool,
    nodes: Vec<Node>,
    /// The states of the branch that no greater priority has followed, each with the index of its
    /// node. They are the first `in_scope`; the rest is kept for the way back.
    scope: Vec<(StateId, usize)>,
    in_scope: usize,
    /// Where each state was last put in `scope`.
    slots: FxHashMap<StateId, usize>,
}

impl<'a> Unfolder<'a> {
    fn new(automaton: &'a Automaton, most_nodes: usize, quotes: bool, budget: &'a Budget) -> Self {
        let (nodes, scope, slots) = Default::default();
        Self { automaton, budget, most_nodes, quotes, nodes, scope, in_scope: 0, slots }
    }

    fn visit(&mut self, q: StateId, depth: usize) -> Result<(), LimitError> {
        self.budget.tick()?;
        if self.nodes.len() == self.most_nodes || depth > DEEPEST_NESTING {
            return Err(LimitError::Size);
        }
        let states = &self.automaton.states;
        if let Some(origin) = states[q].origin.as_ref().filter(|it| self.quotes && it.whole) {
            let is_variable = depth > 0 && origin.name.is_some();
            self.nodes.push(if is_variable { Node::Name(q) } else { Node::Excerpt(q) });
            return Ok(());
        }
        let scope = &self.scope[..self.in_scope];
        let bound = self.slots.get(&q).and_then(|&slot| scope.get(slot)).filter(|it| it.0 == q);
        if let Some(&(_, binder)) = bound {
            self.nodes[binder] = Node::Binder(q);
            self.nodes.push(Node::Name(q));
            return Ok(());
        }
        let slot = scope.partition_point(|it| states[it.0].priority >= states[q].priority);
        let entry = (q, self.nodes.len());
        if slot == self.scope.len() {
            self.scope.push(entry);
        }
        let hidden = std::mem::replace(&mut self.scope[slot], entry);
        let outer_scope = std::mem::replace(&mut self.in_scope, slot + 1);
        let outer_slot = self.slots.insert(q, slot);
        self.nodes.push(Node::Condition(q));
        for &next in states[q].condition.successors() {
            deeper(|| self.visit(next, depth + 1))?;
        }
        (self.scope[slot], self.in_scope) = (hidden, outer_scope);
        self.slots.extend(outer_slot.map(|slot| (q, slot)));
        Ok(())
    }
}
