//! The arena of 𝒢′, never built: its moves are read off δ and the model's adjacency arrays.
//!
//! Setting it up matches each action formula once against each distinct label.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use crate::automaton::{ActionSet, Automaton, LabelSet, Proposition, StateId, TransitionCondition};
use crate::game::Player;
use crate::model::{Model, State};

/// A position (q, s) of 𝒢′: the claim that the automaton accepts from `q` in `s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub q: StateId,
    pub s: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub to: Position,
    /// If the move takes a transition, its index among those of the state that it leaves.
    pub transition: Option<usize>,
}

/// The player who picks among the successors of a condition.
pub fn owner(condition: &TransitionCondition) -> Player {
    match condition {
        TransitionCondition::True | TransitionCondition::And(_) | TransitionCondition::Box(..) => {
            Player::Odd
        }
        _ => Player::Even,
    }
}

#[derive(Clone, Debug)]
pub struct Product<'a> {
    pub automaton: &'a Automaton,
    pub model: &'a Model,
    labels: IndexVec<ActionSet, LabelSet>,
    /// `None` for a proposition that the model lacks.
    truth: IndexVec<Proposition, Option<FixedBitSet>>,
}

impl<'a> Product<'a> {
    pub fn new(automaton: &'a Automaton, model: &'a Model) -> Self {
        let truth = model.truth(automaton.propositions.iter().map(String::as_str)).into();
        Self { automaton, model, labels: automaton.labels_in(model), truth }
    }

    pub fn start(&self, s: State) -> Position {
        Position { q: self.automaton.start, s }
    }

    #[inline]
    pub fn condition(&self, q: StateId) -> &'a TransitionCondition {
        &self.automaton.states[q].condition
    }

    /// The labels that a modality follows.
    #[inline]
    pub fn labels(&self, action: ActionSet) -> &LabelSet {
        &self.labels[action]
    }

    pub fn truth(&self, proposition: Proposition) -> Option<&FixedBitSet> {
        self.truth[proposition].as_ref()
    }

    /// Who moves here. A true literal belongs to Odd and a false one to Even: neither can move.
    #[inline]
    pub fn owner(&self, at: Position) -> Player {
        match *self.condition(at.q) {
            TransitionCondition::Literal(proposition, value) => {
                let holds = self.truth(proposition).is_some_and(|set| set[at.s.index()]);
                if holds == value { Player::Odd } else { Player::Even }
            }
            ref condition => owner(condition),
        }
    }

    /// The successors of `s` under an action set.
    #[inline]
    pub fn targets(&self, action: ActionSet, s: State) -> impl Iterator<Item = State> + '_ {
        let labels = &self.labels[action];
        self.model.transitions(s).iter().filter(|t| labels.contains(t.label.index())).map(|t| t.to)
    }

    /// Every move from a position, in the order of the formula or of the model.
    #[inline]
    pub fn moves(&self, at: Position) -> impl Iterator<Item = Move> + '_ {
        let (states, transitions, modal) = match *self.condition(at.q) {
            TransitionCondition::Box(action, q) | TransitionCondition::Diamond(action, q) => {
                (&[][..], self.model.transitions(at.s), Some((&self.labels[action], q)))
            }
            ref condition => (condition.successors(), &[][..], None),
        };
        let stay = move |&q| Move { to: Position { q, ..at }, transition: None };
        states.iter().map(stay).chain(transitions.iter().enumerate().filter_map(
            move |(index, t)| {
                let (labels, q) = modal?;
                let step = Move { to: Position { q, s: t.to }, transition: Some(index) };
                labels.contains(t.label.index()).then_some(step)
            },
        ))
    }

    /// [`Product::moves`] for a loop that runs over the whole game, without the cost of an iterator.
    #[inline]
    pub fn for_each_move(&self, at: Position, mut visit: impl FnMut(Move)) {
        match *self.condition(at.q) {
            TransitionCondition::Box(action, q) | TransitionCondition::Diamond(action, q) => {
                for (index, t) in self.model.transitions(at.s).iter().enumerate() {
                    if self.labels[action].contains(t.label.index()) {
                        visit(Move { to: Position { q, s: t.to }, transition: Some(index) });
                    }
                }
            }
            ref condition => {
                for &q in condition.successors() {
                    visit(Move { to: Position { q, ..at }, transition: None });
                }
            }
        }
    }

    /// The first move that leads from one position to the other.
    pub fn move_between(&self, from: Position, to: Position) -> Move {
        self.moves(from).find(|step| step.to == to).expect("the positions are adjacent")
    }

    /// The text of the label on a move from `s`; empty if it has none.
    pub fn action(&self, s: State, step: Move) -> &'a str {
        let label = step.transition.map(|index| self.model.transitions(s)[index].label);
        label.map_or("", |label| &self.model.labels()[label.index()])
    }

    #[inline]
    pub fn is_modal(&self, q: StateId) -> bool {
        matches!(self.condition(q), TransitionCondition::Box(..) | TransitionCondition::Diamond(..))
    }
}
