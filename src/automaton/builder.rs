//! Builds an automaton state by state.

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{
    ActionSet, Automaton, AutomatonState, Origin, PathQuantifier, Proposition, StateId,
    TransitionCondition,
};
use crate::file::folded;
use crate::formula::ActionFormula;
use crate::interner::Interner;

#[derive(Debug, Default)]
pub struct AutomatonBuilder {
    pub states: IndexVec<StateId, AutomatonState>,
    /// By their folded names, each as it was first spelled.
    propositions: IndexMap<String, String, FxBuildHasher>,
    actions: Interner<ActionFormula>,
    pub paths: Vec<PathQuantifier>,
}

impl AutomatonBuilder {
    pub fn proposition(&mut self, name: &str) -> Proposition {
        let key = folded(name);
        let known = self.propositions.get_index_of(&*key);
        Proposition::new(
            known.unwrap_or_else(|| self.propositions.insert_full(key.into(), name.into()).0),
        )
    }

    pub fn proposition_name(&self, proposition: Proposition) -> &str {
        &self.propositions[proposition.index()]
    }

    pub fn action(&mut self, formula: ActionFormula) -> ActionSet {
        ActionSet::new(self.actions.insert_full(formula).0)
    }

    pub fn action_formula(&self, set: ActionSet) -> &ActionFormula {
        &self.actions[set.index()]
    }

    pub fn add(
        &mut self,
        condition: TransitionCondition,
        priority: u32,
        origin: Option<Origin>,
    ) -> StateId {
        self.states.push(AutomatonState { condition, priority, origin })
    }

    /// Replaces the condition of `q`, which is how a cycle is closed.
    pub fn define(&mut self, q: StateId, condition: TransitionCondition) {
        self.states[q].condition = condition;
    }

    /// Adds all states of `other`, in their order, and gives its start state.
    pub fn include(&mut self, other: &Automaton) -> StateId {
        let offset = self.states.len();
        for state in &other.states {
            let condition = self.adopt(state.condition.map(|q| q + offset), other);
            self.add(condition, state.priority, state.origin.clone());
        }
        for mut quantifier in other.paths.iter().cloned() {
            quantifier.visit_states(|q| *q += offset);
            quantifier.visit_actions(|set| *set = self.action(other.actions[*set].clone()));
            self.paths.push(quantifier);
        }
        other.start + offset
    }

    /// A condition on the propositions and actions of `other`, as one on ours.
    pub fn adopt(
        &mut self,
        mut condition: TransitionCondition,
        other: &Automaton,
    ) -> TransitionCondition {
        match &mut condition {
            TransitionCondition::Literal(p, _) => *p = self.proposition(&other.propositions[*p]),
            TransitionCondition::Box(action, _) | TransitionCondition::Diamond(action, _) => {
                let known = self.actions.get_index_of(&other.actions[*action]).map(ActionSet::new);
                *action = known.unwrap_or_else(|| self.action(other.actions[*action].clone()));
            }
            _ => {}
        }
        condition
    }

    /// The automaton of the states that `start` reaches, with as few priorities as its cycles
    /// need. States are renumbered in depth-first order, so the start is state 0.
    pub fn finish(mut self, start: StateId) -> Automaton {
        let mut number = index_vec![None; self.states.len()];
        let (mut order, mut pending) = (IndexVec::<StateId, _>::new(), vec![start]);
        let mut unreached: rustc_hash::FxHashMap<_, _> =
            self.paths.drain(..).map(|it| (it.state, it)).collect();
        let (mut paths, mut named) = (Vec::new(), Vec::new());
        while let Some(q) = pending.pop().or_else(|| named.pop()) {
            if number[q].is_none() {
                number[q] = Some(order.push(q));
                pending.extend(self.states[q].condition.successors().iter().rev());
                if let Some(mut quantifier) = unreached.remove(&q) {
                    quantifier.visit_states(|q| named.push(*q));
                    paths.push(quantifier);
                }
            }
        }
        for quantifier in &mut paths {
            quantifier.visit_states(|q| *q = number[*q].expect("it is named"));
        }
        let renumber = |&q: &StateId| {
            let state = &mut self.states[q];
            let condition = state.condition.map(|next| number[next].expect("it is reached"));
            AutomatonState { condition, priority: state.priority, origin: state.origin.take() }
        };
        let mut automaton = Automaton {
            states: order.iter().map(renumber).collect(),
            start: StateId::new(0),
            propositions: self.propositions.into_values().collect(),
            actions: self.actions.into_iter().collect(),
            paths,
        };
        automaton.minimise_priorities();
        automaton
    }
}
