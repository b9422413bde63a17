//! Guardedness: every cycle of the automaton passes a modality.
//!
//! The cycles that pass none are unrolled into trees. A branch that returns to one of its states ends
//! in the constant that the cycle's greatest priority gives, which is sound because parity games have
//! positional strategies. The cost is the number of such branches, which can be exponential.

use index_vec::{IndexVec, index_vec};

use super::{Automaton, AutomatonBuilder, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::formula::{Choice, deeper};
use crate::omega::strongly_connected;

/// An unrolling with more states than this has no formula that could be read back.
const MOST_STATES: usize = 2_000_000;

impl Automaton {
    pub fn is_guarded(&self) -> bool {
        let component = self.local_components();
        self.local_edges().all(|(from, to)| component.raw[from] != component.raw[to])
    }

    /// An equivalent automaton that is guarded.
    pub fn guarded(&self, budget: &Budget) -> Result<Self, LimitError> {
        let mut unroller = Unroller {
            automaton: self,
            budget,
            component: self.local_components(),
            builder: AutomatonBuilder::default(),
            branch: Vec::new(),
            on_branch: index_vec![None; self.states.len()],
        };
        // Each state keeps its number, as the root of its tree.
        let start = unroller.builder.include(self);
        let (mut pending, mut seen) = (vec![start], index_vec![false; self.states.len()]);
        while let Some(q) = pending.pop() {
            if seen.get_mut(q).is_none_or(|seen| !std::mem::replace(seen, true)) {
                if q < self.states.next_idx() {
                    let condition = unroller.unroll(q)?;
                    unroller.builder.define(q, condition);
                }
                pending.extend(unroller.builder.states[q].condition.successors());
            }
        }
        Ok(unroller.builder.finish(start))
    }

    /// The edges that stay in the same state of the model.
    fn local_edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.edges().filter(|&(from, _)| {
            let condition = &self.states.raw[from].condition;
            !matches!(condition, TransitionCondition::Box(..) | TransitionCondition::Diamond(..))
        })
    }

    fn local_components(&self) -> IndexVec<StateId, usize> {
        let mut component = index_vec![0; self.states.len()];
        for (index, states) in strongly_connected(self.states.len(), self.local_edges()).enumerate()
        {
            states.into_iter().for_each(|q| component.raw[q] = index);
        }
        component
    }
}

struct Unroller<'a> {
    automaton: &'a Automaton,
    budget: &'a Budget,
    component: IndexVec<StateId, usize>,
    builder: AutomatonBuilder,
    /// The priorities from the root of the tree down.
    branch: Vec<u32>,
    on_branch: IndexVec<StateId, Option<usize>>,
}

impl Unroller<'_> {
    /// The condition of the copy of `q` at the end of the branch.
    fn unroll(&mut self, q: StateId) -> Result<TransitionCondition, LimitError> {
        self.budget.tick()?;
        if let Some(first) = self.on_branch[q] {
            let greatest = self.branch[first..].iter().max().expect("the state is on the branch");
            return Ok(TransitionCondition::constant(greatest.is_multiple_of(2)));
        }
        let state = &self.automaton.states[q];
        let choice = match state.condition {
            TransitionCondition::And(_) => Choice::All,
            TransitionCondition::Or(_) | TransitionCondition::State(_) => Choice::Some,
            ref other => return Ok(self.builder.adopt(other.clone(), self.automaton)),
        };
        self.on_branch[q] = Some(self.branch.len());
        self.branch.push(state.priority);
        let (mut operands, mut is_decided) = (Vec::new(), false);
        for &next in state.condition.successors() {
            if self.component[next] != self.component[q] {
                operands.push(next);
                continue;
            }
            let condition = deeper(|| self.unroll(next))?;
            is_decided |= condition == TransitionCondition::constant(!choice.unit());
            let is_neutral = condition == TransitionCondition::constant(choice.unit());
            let copy = self.builder.add(condition, self.automaton.states[next].priority, None);
            if copy.index() > self.automaton.states.len() + MOST_STATES {
                return Err(LimitError::Size);
            }
            operands.extend((!is_neutral).then_some(copy));
        }
        self.branch.pop();
        self.on_branch[q] = None;
        Ok(match operands[..] {
            _ if is_decided => TransitionCondition::constant(!choice.unit()),
            [] => TransitionCondition::constant(choice.unit()),
            _ => TransitionCondition::junction(choice, operands),
        })
    }
}
