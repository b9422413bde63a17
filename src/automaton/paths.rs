//! What the states of a path quantifier were made from, so that a path can be read off their
//! winning regions and told in the user's words. None of it changes what an automaton accepts.
//!
//! One player looks for the path: Even under `E`, and Odd under `A`. A state of the tree automaton
//! *holds* here where that player wins it.

use std::sync::Arc;

use index_vec::IndexVec;

use super::state::{ActionSet, Origin, StateId};
use crate::diagnostic::Place;
use crate::formula::Choice;
use crate::word::{Alternatives, PartId, PathFormula, WordStateId};

/// A step that starts where `holds` does, and matches the action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub holds: Option<StateId>,
    pub action: ActionSet,
}

/// The steps that pass one of the guards.
#[derive(Clone, Debug)]
pub struct Event {
    pub guards: Vec<Guard>,
    /// The fairness constraint that it is a part of.
    pub constraint: Option<Place>,
}

/// A state of the word automaton that runs along the path.
#[derive(Clone, Debug)]
pub struct RunState {
    pub is_accepting: bool,
    /// It accepts whatever follows.
    pub is_final: bool,
    pub component: usize,
    pub edges: Vec<(Guard, WordStateId)>,
    /// An accepted path starts here.
    pub has_path: StateId,
    /// For each alternative of the acceptance condition, if the component can accept.
    pub staying: Vec<Staying>,
}

#[derive(Clone, Debug)]
pub struct Staying {
    /// An accepted path starts here that stays in the component.
    pub has_path: StateId,
    /// For each strong pair: such a path can go on to where the pair recurs.
    pub renewals: Vec<Option<StateId>>,
}

/// How a part of the path formula is told.
#[derive(Clone, Debug)]
pub struct Wording {
    pub origin: Origin,
    /// For a state formula or a step. A negated step holds where its guard fails.
    pub leaf: Option<Guard>,
}

#[derive(Clone, Debug)]
pub struct PathQuantifier {
    pub state: StateId,
    pub choice: Choice,
    pub run: IndexVec<WordStateId, RunState>,
    /// `None` if it is enough to pass accepting states for ever.
    pub acceptance: Option<Alternatives<Event>>,
    /// Whether a path may end in a dead end.
    pub may_end: bool,
    /// What the path satisfies. A loop of fair CTL has none.
    pub formula: Option<(Arc<PathFormula>, IndexVec<PartId, Wording>)>,
}

impl PathQuantifier {
    fn guards_mut(&mut self) -> impl Iterator<Item = &mut Guard> {
        let edges = self.run.iter_mut().flat_map(|it| &mut it.edges).map(|edge| &mut edge.0);
        let pairs = self.acceptance.iter_mut().flatten().flatten();
        let events = pairs.flat_map(|pair| [&mut pair.stays, &mut pair.recurs]);
        let parts = self.formula.iter_mut().flat_map(|it| &mut it.1);
        edges.chain(events.flat_map(|it| &mut it.guards)).chain(parts.flat_map(|it| &mut it.leaf))
    }

    /// Calls `visit` on each state of the tree automaton that it names.
    pub(super) fn visit_states(&mut self, mut visit: impl FnMut(&mut StateId)) {
        visit(&mut self.state);
        self.guards_mut().flat_map(|guard| &mut guard.holds).for_each(&mut visit);
        for state in &mut self.run {
            visit(&mut state.has_path);
            for staying in &mut state.staying {
                visit(&mut staying.has_path);
                staying.renewals.iter_mut().flatten().for_each(&mut visit);
            }
        }
    }

    pub(super) fn visit_actions(&mut self, visit: impl FnMut(&mut ActionSet)) {
        self.guards_mut().map(|guard| &mut guard.action).for_each(visit);
    }

    /// The states that the guards of the run and of the acceptance condition ask for.
    pub fn conditions(&self) -> impl Iterator<Item = StateId> {
        let edges = self.run.iter().flat_map(|it| &it.edges).map(|edge| &edge.0);
        let pairs = self.acceptance.iter().flatten().flatten();
        let events = pairs.flat_map(|pair| pair.stays.guards.iter().chain(&pair.recurs.guards));
        edges.chain(events).filter_map(|guard| guard.holds)
    }
}
