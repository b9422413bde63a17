//! The solved game 𝒢′: who wins each position (q, s), and how.
//!
//! One bit is kept for each position. A move is kept only where it cannot be told from the winning
//! regions: for the states on a cycle of the automaton at which a play can branch.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::by_label::ByLabel;
use super::given::Explored;
use super::plan::Layout;
use super::solver::{self, Slots, Tactics};
use super::state_sets::{StateSets, Word};
use super::{Move, Plan, Position, Product};
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::Player;
use crate::model::{Model, State};

/// From this many modalities that follow few labels, it pays to sort the transitions by label.
const MANY_NARROW_MODALITIES: usize = 8;

#[derive(Debug)]
pub struct Acceptance<'a> {
    pub product: Product<'a>,
    pub layout: Arc<Layout>,
    /// Even's region, with a row for each automaton state.
    wins: StateSets,
    /// For a modality the model state to move to, and otherwise the row in the component.
    choices: IndexVec<StateId, Slots>,
    /// Only where the game was [given](super::given).
    explored: Option<FxHashMap<Position, Explored>>,
}

impl<'a> Plan<'a> {
    /// Solves 𝒢′ for this model.
    pub fn solve(&self, model: &'a Model, budget: &Budget) -> Result<Acceptance<'a>, LimitError> {
        Acceptance::solve_by(self, model, budget, Default::default())
    }
}

impl<'a> Acceptance<'a> {
    /// Solves 𝒢′, in time O(|automaton| · |model|) if there is no alternation.
    pub fn solve(
        automaton: &'a Automaton,
        model: &'a Model,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        Plan::new(automaton).solve(model, budget)
    }

    /// A game that was [solved elsewhere](super::given), on a part of the model.
    pub fn given(
        plan: &Plan<'a>,
        model: &'a Model,
        wins: StateSets,
        explored: FxHashMap<Position, Explored>,
    ) -> Self {
        let (product, layout) = (Product::new(plan.automaton, model), Arc::clone(&plan.layout));
        Self { product, layout, wins, choices: IndexVec::new(), explored: Some(explored) }
    }

    /// Whether the game was given without saying how the play goes on from here.
    #[inline]
    pub fn is_cut(&self, at: Position) -> bool {
        self.explored.as_ref().is_some_and(|explored| !explored.contains_key(&at))
    }

    /// Whether the loser has moves here that the model lacks.
    pub fn has_more_moves(&self, at: Position) -> bool {
        self.explored.as_ref().is_some_and(|it| it.get(&at) == Some(&Explored::SomeMoves))
    }

    pub(super) fn solve_by(
        plan: &Plan<'a>,
        model: &'a Model,
        budget: &Budget,
        tactics: Tactics,
    ) -> Result<Self, LimitError> {
        let rows = plan.automaton.states.len();
        let mut this = Self {
            product: Product::new(plan.automaton, model),
            layout: Arc::clone(&plan.layout),
            wins: StateSets::empty(rows, model.state_count()),
            choices: index_vec![Slots::NONE; rows],
            explored: None,
        };
        let actions = plan.automaton.actions.indices();
        let narrow = actions.filter(|&action| this.product.labels(action).few().is_some());
        let by_label = (narrow.count() >= MANY_NARROW_MODALITIES).then(|| ByLabel::new(model));
        for component in &plan.layout.components {
            budget.check()?;
            if !component.is_cyclic() {
                this.evaluate(component.members[0].state, by_label.as_ref());
                continue;
            }
            let (even, choices) =
                solver::solve(&this.product, component, &this.wins, tactics, budget)?;
            for (row, (member, choices)) in component.members.iter().zip(choices).enumerate() {
                this.wins.fill(member.state.index(), |_, index| even.word(row, index));
                this.choices[member.state] = choices;
            }
        }
        Ok(this)
    }

    /// Decides a state whose successors are all decided.
    fn evaluate(&mut self, q: StateId, by_label: Option<&ByLabel>) {
        let (row, product) = (q.index(), &self.product);
        let condition = product.condition(q);
        let successors = condition.successors();
        match *condition {
            TransitionCondition::Literal(proposition, value) => {
                let holds = product.truth(proposition).map_or(&[][..], |holds| holds.as_slice());
                let flip = if value { 0 } else { Word::MAX };
                self.wins.fill(row, |_, index| holds.get(index).unwrap_or(&0) ^ flip);
            }
            TransitionCondition::True | TransitionCondition::And(_) => {
                self.wins.fill(row, |wins, index| {
                    successors.iter().fold(Word::MAX, |all, q| all & wins.word(q.index(), index))
                });
            }
            TransitionCondition::False
            | TransitionCondition::State(_)
            | TransitionCondition::Or(_) => self.wins.fill(row, |wins, index| {
                successors.iter().fold(0, |any, q| any | wins.word(q.index(), index))
            }),
            TransitionCondition::Box(action, next) | TransitionCondition::Diamond(action, next) => {
                let sought = matches!(condition, TransitionCondition::Diamond(..));
                if let Some((index, labels)) = by_label.zip(product.labels(action).few()) {
                    if !sought {
                        self.wins.fill(row, |_, _| Word::MAX);
                    }
                    for &[from, to] in labels.iter().flat_map(|&label| index.of(label)) {
                        match (sought, self.wins.contains(next.index(), to)) {
                            (true, true) => self.wins.insert(row, from),
                            (false, false) => self.wins.remove(row, from),
                            _ => {}
                        }
                    }
                    return;
                }
                for s in product.model.states() {
                    let mut targets = product.targets(action, s);
                    if targets.any(|to| self.wins.contains(next.index(), to) == sought) == sought {
                        self.wins.insert(row, s);
                    }
                }
            }
        }
    }

    pub fn product(&self) -> &Product<'a> {
        &self.product
    }

    /// Whether the automaton, started in `q`, accepts the model from `s`.
    #[inline]
    pub fn wins(&self, q: StateId, s: State) -> bool {
        self.wins.contains(q.index(), s)
    }

    /// Whether the property holds in `s`.
    pub fn accepts(&self, s: State) -> bool {
        self.wins(self.product.automaton.start, s)
    }

    #[inline]
    pub fn winner(&self, at: Position) -> Player {
        if self.wins(at.q, at.s) { Player::Even } else { Player::Odd }
    }

    /// The winner's move, or `None` where it is the loser's turn. The moves make up a memoryless
    /// winning strategy for each player on that player's whole region.
    pub fn strategy(&self, at: Position) -> Option<Move> {
        let winner = self.winner(at);
        if self.product.owner(at) != winner {
            return None;
        }
        let (component, member) = (self.layout.component_of(at.q), self.layout.member(at.q));
        match self.explored.as_ref().map(|explored| explored.get(&at)) {
            Some(Some(&Explored::Move(chosen))) => return Some(chosen),
            Some(_) if component.is_cyclic() => return None,
            _ => {}
        }
        // Otherwise any move into the winner's region will do.
        let is_recorded =
            component.is_cyclic() && member.branches() && component.favoured != Some(winner);
        let recorded = is_recorded.then(|| self.choices[at.q].get(at.s));
        let successors = self.product.condition(at.q).successors();
        let Some(action) = member.action else {
            let winning = || {
                successors.iter().copied().filter(|&q| self.winner(Position { q, ..at }) == winner)
            };
            let exit = winning().find(|&q| !self.layout.together(at.q, q));
            let inner = || {
                recorded.map_or_else(
                    || winning().next(),
                    |row| Some(component.members[row as usize].state),
                )
            };
            return exit
                .or_else(inner)
                .map(|q| Move { to: Position { q, ..at }, transition: None });
        };
        let (labels, transitions) =
            (self.product.labels(action), self.product.model.transitions(at.s));
        let to = |s| Position { q: successors[0], s };
        let suits = |s: State| {
            recorded.map_or_else(|| self.winner(to(s)) == winner, |chosen| s.raw() == chosen)
        };
        let index =
            transitions.iter().position(|t| suits(t.to) && labels.contains(t.label.index()))?;
        Some(Move { to: to(transitions[index].to), transition: Some(index) })
    }
}
