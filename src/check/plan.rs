//! What solving 𝒢′ needs to know about the automaton alone, worked out once for any number of
//! models, in time linear in the automaton.
//!
//! A play can only descend through the automaton's strongly connected components, so they are
//! solved bottom-up, each with the results of the lower ones as constants (Kupferman, Vardi and
//! Wolper, 2000).

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::product::owner;
use crate::automaton::{ActionSet, Automaton, StateId, TransitionCondition};
use crate::game::{Player, Priority};

/// An automaton that is prepared for checking many models.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    pub automaton: &'a Automaton,
    pub layout: Arc<Layout>,
}

#[derive(Debug)]
pub struct Layout {
    /// Bottom-up.
    pub components: Vec<Component>,
    /// Each state's component, and its row there.
    places: IndexVec<StateId, (usize, usize)>,
}

#[derive(Debug)]
pub struct Component {
    /// A member's index is its row in the component's sets of positions.
    pub members: Vec<Member>,
    /// The distinct priorities of the members, highest first.
    pub priorities: Vec<Priority>,
    /// In a weak component, the player who wins every play that stays in it.
    pub favoured: Option<Player>,
}

#[derive(Debug)]
pub struct Member {
    pub state: StateId,
    pub owner: Player,
    pub priority: Priority,
    /// The transitions that a modality follows.
    pub action: Option<ActionSet>,
    /// The rows of the successors inside the component.
    pub children: Vec<usize>,
}

impl Member {
    /// Whether the owner may have several moves that stay in the component.
    #[inline]
    pub fn branches(&self) -> bool {
        self.action.is_some() || self.children.len() > 1
    }
}

impl Component {
    pub fn is_cyclic(&self) -> bool {
        !self.members[0].children.is_empty()
    }

    /// Whether the opponent of `player` has no say in how a play goes on inside the component.
    pub fn is_steered_by(&self, player: Player) -> bool {
        self.members.iter().all(|member| member.owner == player || !member.branches())
    }
}

impl Layout {
    #[inline]
    pub fn component_of(&self, q: StateId) -> &Component {
        &self.components[self.places[q].0]
    }

    #[inline]
    pub fn member(&self, q: StateId) -> &Member {
        &self.component_of(q).members[self.places[q].1]
    }

    /// For each state, whether it is marked or can reach one that is.
    pub fn leading_to(
        &self,
        automaton: &Automaton,
        marked: impl Fn(StateId) -> bool,
    ) -> IndexVec<StateId, bool> {
        let mut leads = index_vec![false; self.places.len()];
        for component in &self.components {
            let states = || component.members.iter().map(|member| member.state);
            let onward =
                |q: StateId| automaton.states[q].condition.successors().iter().any(|&to| leads[to]);
            let found = states().any(|q| marked(q) || onward(q));
            states().for_each(|q| leads[q] = found);
        }
        leads
    }

    #[inline]
    pub fn together(&self, q: StateId, other: StateId) -> bool {
        self.places[q].0 == self.places[other].0
    }
}

impl<'a> Plan<'a> {
    pub fn new(automaton: &'a Automaton) -> Self {
        let groups = automaton.components();
        let mut places = index_vec![(0, 0); automaton.states.len()];
        for (index, group) in groups.iter().enumerate() {
            for (row, &q) in group.states.iter().enumerate() {
                places[q] = (index, row);
            }
        }
        let components =
            groups.iter().map(|group| component(automaton, &group.states, &places)).collect();
        Self { automaton, layout: Arc::new(Layout { components, places }) }
    }
}

fn component(
    automaton: &Automaton,
    group: &[StateId],
    places: &IndexVec<StateId, (usize, usize)>,
) -> Component {
    let member = |&q: &StateId| {
        let state = &automaton.states[q];
        let successors = state.condition.successors().iter().map(|&next| places[next]);
        Member {
            state: q,
            owner: owner(&state.condition),
            priority: state.priority,
            action: match state.condition {
                TransitionCondition::Box(action, _) | TransitionCondition::Diamond(action, _) => {
                    Some(action)
                }
                _ => None,
            },
            children: successors
                .filter(|place| place.0 == places[q].0)
                .map(|place| place.1)
                .collect(),
        }
    };
    let members: Vec<Member> = group.iter().map(member).collect();
    let mut priorities: Vec<Priority> = members.iter().map(|member| member.priority).collect();
    priorities.sort_unstable_by(|a, b| b.cmp(a));
    priorities.dedup();
    let is_weak = priorities.iter().all(|priority| priority % 2 == priorities[0] % 2);
    Component { members, favoured: is_weak.then(|| Player::of(priorities[0])), priorities }
}
