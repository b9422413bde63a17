//! The textbook's special forms of an automaton, basic and Büchi, and the alternation that decides
//! whether the second exists. Each takes linear time.

use super::{Automaton, AutomatonState, Component, Operator, Origin, StateId, TransitionCondition};
use crate::diagnostic::{Place, Source, Span};
use crate::formula::{Choice, FormulaError, ParseError};
use crate::interner::Interner;

impl Automaton {
    /// An equivalent automaton whose conjunctions and disjunctions have two different operands.
    pub fn basic(&self) -> Self {
        let mut basic = self.clone();
        for (q, state) in self.states.iter_enumerated() {
            let (choice, operands) = match &state.condition {
                TransitionCondition::And(operands) => (Choice::All, operands),
                TransitionCondition::Or(operands) => (Choice::Some, operands),
                _ => continue,
            };
            let operands = Vec::from_iter(operands.iter().copied().collect::<Interner<_>>());
            let part =
                state.origin.clone().map(|origin| Origin { whole: false, name: None, ..origin });
            let pair = |left, right| TransitionCondition::junction(choice, vec![left, right]);
            let condition = match operands[..] {
                [] => TransitionCondition::constant(choice.unit()),
                [only] => TransitionCondition::State(only),
                [ref others @ .., left, right] => {
                    others.iter().rfold(pair(left, right), |condition, &operand| {
                        let (priority, origin) = (state.priority, part.clone());
                        pair(
                            operand,
                            basic.states.push(AutomatonState { condition, priority, origin }),
                        )
                    })
                }
            };
            basic.states[q].condition = condition;
        }
        basic
    }

    /// The same automaton with priority 2 for its accepting states and 1 for the others.
    /// A formula must be alternation-free.
    pub fn buchi(&self) -> Result<Self, ParseError> {
        let mut buchi = self.clone();
        for component in self.components() {
            let (least, greatest) = self.extremes(&component);
            let [low, high] = [least, greatest].map(|q| self.states[q].priority);
            let origins = || component.states.iter().flat_map(|&q| &self.states[q].origin);
            let is_buchi = (low, high) == (1, 2);
            let was_written_so = is_buchi && origins().any(|it| it.operator == Operator::Equation);
            if low != high && !was_written_so {
                let inner = self.fixpoint_with(high - 1, &component);
                let outer = self.fixpoint_with(high, &component);
                return Err(FormulaError::Alternation { inner, is_buchi }.at(outer));
            }
            for &q in &component.states {
                let accepts = component.is_cyclic && self.states[q].priority.is_multiple_of(2);
                buchi.states[q].priority = 1 + u32::from(accepts);
            }
        }
        Ok(buchi)
    }

    /// The longest chain of fixpoints that alternate and depend on each other: 0 without any
    /// recursion, and 1 for an alternation-free formula.
    pub fn alternation_depth(&self) -> u32 {
        let depth = |component: &Component| {
            let (least, greatest) = self.extremes(component);
            self.states[greatest].priority - self.states[least].priority + 1
        };
        self.components().iter().filter(|it| it.is_cyclic).map(depth).max().unwrap_or(0)
    }

    /// A state of the least priority and one of the greatest.
    fn extremes(&self, component: &Component) -> (StateId, StateId) {
        let (states, priority) =
            (component.states.iter(), |q: &&StateId| self.states[**q].priority);
        let extremes = states.clone().min_by_key(priority).zip(states.max_by_key(priority));
        extremes.map(|(&least, &greatest)| (least, greatest)).expect("a component has a state")
    }

    /// The text of a fixpoint with this priority: a binder, else an operator that hides one.
    fn fixpoint_with(&self, priority: u32, component: &Component) -> Place {
        use Operator::*;
        let states = component.states.iter().map(|&q| &self.states[q]);
        let candidates = states.filter(|state| state.priority == priority);
        let origins = candidates.filter_map(|state| state.origin.as_ref());
        let best = origins.min_by_key(|origin| match origin.operator {
            Mu | Nu if ((origin.operator == Mu) != origin.negated) == (priority % 2 == 1) => 0,
            Equation => 0,
            _ if !origin.whole => 1,
            _ => 2,
        });
        best.map_or_else(
            || Source::new("<automaton>", "").place(Span::default()),
            |it| it.place.clone(),
        )
    }
}
