//! The plays of 𝒢′ in which the winner keeps to one strategy and the loser does as they like.
//!
//! They are plays on the whole model, whatever is drawn of it. The positions nearest to the start
//! are kept, as many as there is room for.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::automaton::StateId;
use crate::budget::{Budget, LimitError};
use crate::check::{Acceptance, Move, Position};
use crate::game::{self, GameBuilder, Player, Vertex};
use crate::interner::Interner;
use crate::model::State;
use crate::render::model_view::Proof;

/// How many moves, or initial states, the loser is offered at once.
const MOST_OPTIONS: usize = 50;
/// How many positions are searched for a strategy that stays inside the evidence.
const LARGEST_SEARCH: usize = 200_000;

pub struct Plays<'a> {
    acceptance: &'a Acceptance<'a>,
    winner: Player,
    pub starts: usize,
    positions: Interner<Position>,
    /// The moves of the first positions; those of the others are left out.
    moves: Vec<Vec<Move>>,
}

/// A position, with its automaton state and its model state as indices into the page's lists.
#[derive(Serialize)]
pub struct Turn {
    phrase: usize,
    state: usize,
    /// Whether the loser moves.
    yours: bool,
    /// The position and the action of each move; none where the page's part of the game ends.
    moves: Option<Vec<(usize, String)>>,
    /// How many more moves the loser has.
    omitted: usize,
}

impl<'a> Plays<'a> {
    /// The same player must win from all of `starts`.
    pub fn new(
        acceptance: &'a Acceptance<'a>,
        starts: &[State],
        proof: Option<&Proof>,
        room: usize,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let product = acceptance.product();
        let positions: Interner<_> =
            starts.iter().take(MOST_OPTIONS).map(|&s| product.start(s)).collect();
        let (winner, starts) = (acceptance.winner(positions[0]), positions.len());
        let mut this = Self { acceptance, winner, starts, positions, moves: Vec::new() };
        let confined =
            proof.map(|proof| this.strategy_within(proof, budget)).transpose()?.flatten();
        while let Some(&at) = this.positions.get_index(this.moves.len())
            && this.positions.len() <= room.max(starts)
        {
            budget.tick()?;
            let chosen = match &confined {
                Some(strategy) => strategy.get(&at).copied(),
                None => acceptance.strategy(at),
            };
            let options = || product.moves(at).take(MOST_OPTIONS).collect();
            let moves = chosen.map_or_else(options, |step| vec![step]);
            this.positions.extend(moves.iter().map(|step| step.to));
            this.moves.push(moves);
        }
        Ok(this)
    }

    /// A winning strategy under which no play leaves the evidence, so that the game and the picture
    /// tell the same story. There is none if the evidence is about another claim.
    fn strategy_within(
        &self,
        proof: &Proof,
        budget: &Budget,
    ) -> Result<Option<FxHashMap<Position, Move>>, LimitError> {
        let product = self.acceptance.product();
        let inside = |at: Position, step: &Move| {
            step.transition.is_none_or(|index| proof.takes(product.model, at.s, index))
        };
        let (mut positions, mut game) = (self.positions.clone(), GameBuilder::default());
        let mut done = 0;
        while let Some(&at) = positions.get_index(done) {
            budget.tick()?;
            if positions.len() > LARGEST_SEARCH {
                return Ok(None);
            }
            let owner = product.owner(at);
            if owner != self.winner && !product.moves(at).all(|step| inside(at, &step)) {
                game.push(self.winner, 0, []);
            } else {
                let moves = product.moves(at).filter(|step| inside(at, step));
                let successors = moves.map(|step| Vertex::new(positions.insert_full(step.to).0));
                game.push(owner, product.automaton.states[at.q].priority, successors);
            }
            done += 1;
        }
        let solution = game::solve(&game.finish(), budget)?;
        let wins = |index| solution.winner(Vertex::new(index)) == self.winner;
        let choice = |(index, &at): (usize, &Position)| {
            let to = positions[solution.strategy(Vertex::new(index))?.index()];
            Some((at, product.moves(at).find(|step| step.to == to && inside(at, step))?))
        };
        let won = positions.iter().enumerate().filter(|&(index, _)| wins(index));
        Ok((0..self.starts).all(wins).then(|| won.filter_map(choice).collect()))
    }

    /// Each position, whose automaton state and model state are added to the two lists.
    pub fn turns(
        &self,
        phrased: &mut Interner<StateId>,
        states: &mut Interner<State>,
    ) -> Vec<Turn> {
        let product = self.acceptance.product();
        let turn = |(index, &at): (usize, &Position)| {
            let (yours, moves) = (product.owner(at) != self.winner, self.moves.get(index));
            let shown = |&step: &Move| {
                let to = self.positions.get_index_of(&step.to).expect("its target is kept");
                (to, product.action(at.s, step).to_owned())
            };
            let is_cut = moves.is_some_and(|moves| moves.len() == MOST_OPTIONS);
            Turn {
                phrase: phrased.insert_full(at.q).0,
                state: states.insert_full(at.s).0,
                yours,
                moves: moves.map(|moves| moves.iter().map(shown).collect()),
                omitted: if is_cut { product.moves(at).count() - MOST_OPTIONS } else { 0 },
            }
        };
        self.positions.iter().enumerate().map(turn).collect()
    }
}
