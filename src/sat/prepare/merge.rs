//! Merges equal states and finds complementary ones, whatever their variables were called.
//!
//! The automaton and its dual are read as one transition system, whose labels tell the shape and
//! rank of a state. Bisimilar states accept the same, so a state that is bisimilar to the dual of
//! another is its complement. The operands of complements must be complements too, or no proof could
//! show that they are. That fails where two states are merged whose duals differ in rank, and then the
//! merged automaton is looked at again.

use index_vec::{IndexVec, index_vec};

use super::draft::Draft;
use crate::automaton::{ActionSet, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::model::ModelBuilder;
use crate::sat::closure::{Image, Layers};

impl Draft {
    pub(super) fn merge(&mut self, budget: &Budget) -> Result<(), LimitError> {
        while !self.merge_once(budget)? {}
        Ok(())
    }

    /// Tells whether the states that it has merged all had the same complement.
    fn merge_once(&mut self, budget: &Budget) -> Result<bool, LimitError> {
        let count = self.conditions.len();
        let duals = self.conditions.iter().map(|condition| condition.dual().map(|q| q + count));
        let both: IndexVec<StateId, _> = self.conditions.iter().cloned().chain(duals).collect();
        let rank = |q: StateId| self.ranks[q.index() % count] + u32::from(q.index() >= count);
        let successors = |q: StateId| both[q].successors().iter().copied();
        let layers = Layers::new(both.len(), rank, successors, budget)?;

        let mut graph = ModelBuilder::default();
        let vertices: IndexVec<StateId, _> =
            both.indices().map(|q| graph.state(&q.index().to_string())).collect();
        let mut colours = Interner::default();
        for (q, condition) in both.iter_enumerated() {
            let colour = colours.insert_full((Shape::of(condition), layers.rank(q))).0.to_string();
            graph.add_transition(vertices[q], &colour, vertices[q]);
            successors(q).for_each(|to| graph.add_transition(vertices[q], "", vertices[to]));
        }
        let classes = graph.finish().bisimulation(budget)?;

        let mut firsts = vec![None; both.len()];
        for q in self.conditions.indices() {
            firsts[classes[q.index()].index()].get_or_insert(q);
        }
        let first = |q: StateId| firsts[classes[q.index()].index()];
        let merged = |q: StateId| first(q).unwrap_or(q);
        let agrees = |q: StateId| first(q + count) == first(merged(q) + count);
        let all_agree = self.conditions.indices().all(agrees);
        self.take_ranks(&layers);
        self.complements = index_vec![None; count];
        for (q, condition) in self.conditions.iter_mut_enumerated() {
            *condition = condition.map(merged);
            if !condition.successors().is_empty() {
                self.complements[q] = first(q + count);
            }
        }
        self.start = merged(self.start);
        self.images.follow(|q| Image::State(merged(q)));
        self.trim();
        Ok(all_agree)
    }
}

/// A condition without the states that it names. Two conditions have one shape exactly if their duals do.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Choice,
    Conjunction,
    /// A junction of one operand.
    Alias,
    Box(ActionSet),
    Diamond(ActionSet),
    Leaf(TransitionCondition),
}

impl Shape {
    fn of(condition: &TransitionCondition) -> Self {
        match *condition {
            TransitionCondition::Box(set, _) => Self::Box(set),
            TransitionCondition::Diamond(set, _) => Self::Diamond(set),
            _ if condition.successors().len() == 1 => Self::Alias,
            TransitionCondition::Or(_) => Self::Choice,
            TransitionCondition::And(_) => Self::Conjunction,
            _ => Self::Leaf(condition.clone()),
        }
    }
}
