//! The positions of the acceptance game that plays can reach, while the automaton is still being built.
//!
//! The search stops at each state that is not defined yet, and goes on once it is. Each position is
//! visited once.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{ActionSet, AutomatonBuilder, Proposition, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::formula::{LabelSet, deeper};
use crate::model::{Label, Model, State};

/// The checker keeps some bits for each pair of states, reached or not.
const MOST_PAIRS: usize = 1 << 32;

/// A model, and the states in which the answer is wanted.
#[derive(Clone, Copy, Debug)]
pub struct System<'a> {
    pub model: &'a Model,
    /// Otherwise only in the initial ones.
    pub is_everywhere: bool,
}

pub(super) struct Reach<'a> {
    model: &'a Model,
    budget: &'a Budget,
    seen: IndexVec<StateId, FixedBitSet>,
    pending: VecDeque<(StateId, State)>,
    follows: FxHashMap<(ActionSet, Label), bool>,
    truth: FxHashMap<Proposition, FixedBitSet>,
}

impl<'a> Reach<'a> {
    pub fn new(
        System { model, is_everywhere }: System<'a>,
        start: StateId,
        budget: &'a Budget,
    ) -> Self {
        let (seen, pending, follows, truth) = Default::default();
        let mut reach = Self { model, budget, seen, pending, follows, truth };
        let starts =
            if is_everywhere { model.states().collect() } else { model.initial().to_vec() };
        starts.into_iter().for_each(|s| reach.visit(start, s));
        reach
    }

    fn visit(&mut self, q: StateId, s: State) {
        if q >= self.seen.next_idx() {
            self.seen.resize(q.index() + 1, FixedBitSet::new());
        }
        self.seen[q].grow(self.model.state_count());
        if !self.seen[q].put(s.index()) {
            self.pending.push_back((q, s));
        }
    }

    /// The next state that is reached and waits. The last operand of a `guarded` junction is reached only
    /// if the others leave its value open.
    pub fn next(
        &mut self,
        automaton: &AutomatonBuilder,
        waits: impl Fn(StateId) -> bool,
        guarded: &FxHashSet<StateId>,
    ) -> Result<Option<StateId>, LimitError> {
        if automaton.states.len() * self.model.state_count() > MOST_PAIRS {
            return Err(LimitError::Size);
        }
        while let Some((q, s)) = self.pending.pop_front() {
            self.budget.tick()?;
            match automaton.states[q].condition {
                TransitionCondition::False if waits(q) => {
                    self.pending.push_front((q, s));
                    return Ok(Some(q));
                }
                TransitionCondition::Box(set, next) | TransitionCondition::Diamond(set, next) => {
                    self.successors(automaton, set, s)
                        .into_iter()
                        .for_each(|to| self.visit(next, to));
                }
                ref condition => {
                    let mut operands = condition.successors();
                    if let (true, [guards @ .., _]) = (guarded.contains(&q), operands) {
                        let decisive = matches!(condition, TransitionCondition::Or(_));
                        operands =
                            if guards.iter().any(|&it| self.holds(automaton, it, s) == decisive) {
                                guards
                            } else {
                                operands
                            };
                    }
                    operands.iter().for_each(|&next| self.visit(next, s));
                }
            }
        }
        Ok(None)
    }

    fn successors(
        &mut self,
        automaton: &AutomatonBuilder,
        set: ActionSet,
        s: State,
    ) -> smallvec::SmallVec<[State; 8]> {
        let (formula, labels) = (automaton.action_formula(set), self.model.labels());
        let follows = |label: Label| {
            LabelSet::matching(std::slice::from_ref(formula), &labels[label.index()..][..1])[0]
                .contains(0)
        };
        let transitions = self.model.transitions(s).iter();
        transitions
            .filter(|it| *self.follows.entry((set, it.label)).or_insert_with(|| follows(it.label)))
            .map(|it| it.to)
            .collect()
    }

    /// For a state that reaches no cycle.
    fn holds(&mut self, automaton: &AutomatonBuilder, q: StateId, s: State) -> bool {
        deeper(|| match automaton.states[q].condition {
            TransitionCondition::False => false,
            TransitionCondition::Literal(p, value) => {
                let extent = || {
                    self.model
                        .truth([automaton.proposition_name(p)])
                        .swap_remove(0)
                        .unwrap_or_default()
                };
                self.truth.entry(p).or_insert_with(extent).contains(s.index()) == value
            }
            TransitionCondition::Box(set, next) => self
                .successors(automaton, set, s)
                .into_iter()
                .all(|to| self.holds(automaton, next, to)),
            TransitionCondition::Diamond(set, next) => self
                .successors(automaton, set, s)
                .into_iter()
                .any(|to| self.holds(automaton, next, to)),
            TransitionCondition::Or(ref all) => all.iter().any(|&it| self.holds(automaton, it, s)),
            ref all => all.successors().iter().all(|&it| self.holds(automaton, it, s)),
        })
    }
}
