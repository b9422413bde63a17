//! A coloured arena with any winning condition, and strategies with finite memory.

use std::hash::Hash;

use index_vec::IndexVec;
use smallvec::{SmallVec, smallvec};

use crate::budget::{Budget, LimitError};
use crate::game::{Game, GameBuilder, Player, Vertex};
use crate::interner::Interner;
use crate::omega::{Colour, Condition};

/// Even wins the plays whose colours satisfy the condition. Every cycle shows some colour.
#[derive(Debug)]
pub struct ConditionGame {
    /// Its priorities say the same as the condition if `is_parity`, and nothing otherwise.
    pub game: Game,
    pub colours: IndexVec<Vertex, Option<Colour>>,
    pub condition: Condition,
    pub(super) is_parity: bool,
}

/// Builds an arena vertex by vertex, in order. Successors may be vertices that come later.
#[derive(Default)]
pub struct ConditionGameBuilder {
    game: GameBuilder,
    colours: IndexVec<Vertex, Option<Colour>>,
}

impl ConditionGameBuilder {
    /// Builds all that can be reached from `starts`, which become the first vertices. `expand`
    /// lists the moves of a position, and returns its owner and its colour.
    pub fn explore<P: Copy + Eq + Hash>(
        starts: impl IntoIterator<Item = P>,
        budget: &Budget,
        mut expand: impl FnMut(P, &mut Vec<P>) -> (Player, Option<Colour>),
    ) -> Result<(Self, Interner<P>), LimitError> {
        let (mut builder, mut positions) = (Self::default(), Interner::from_iter(starts));
        let mut moves = Vec::new();
        while let Some(&position) = positions.get_index(builder.colours.len()) {
            budget.tick()?;
            let (owner, colour) = expand(position, &mut moves);
            let successors = moves.drain(..).map(|to| Vertex::new(positions.insert_full(to).0));
            builder.push(owner, colour, successors);
        }
        Ok((builder, positions))
    }

    pub fn push(
        &mut self,
        owner: Player,
        colour: Option<Colour>,
        successors: impl IntoIterator<Item = Vertex>,
    ) {
        self.game.push(owner, 0, successors);
        self.colours.push(colour);
    }

    /// The arena under a condition on `colour_count` colours.
    pub fn finish(self, condition: Condition, colour_count: usize) -> ConditionGame {
        let (mut game, colours) = (self.game.finish(), self.colours);
        let priorities = condition.priorities(colour_count);
        if let Some(priorities) = &priorities {
            let mut ranked = GameBuilder::default();
            for v in game.vertices() {
                let priority = colours[v].map_or(0, |colour| priorities[colour as usize]);
                ranked.push(game.owner(v), priority, game.successors(v).iter().copied());
            }
            game = ranked.finish();
        }
        ConditionGame { game, colours, condition, is_parity: priorities.is_some() }
    }
}

/// A state of a strategy's memory.
pub type Memory = u32;

/// What the winner of a vertex does there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reaction {
    /// The memory to go on with.
    pub memory: Memory,
    /// The move, if the vertex is the winner's own.
    pub to: Option<Vertex>,
}

/// The reactions at one vertex, by memory. Memory past its end counts as 0, so that strategies on
/// disjoint regions can share their memory.
#[derive(Clone, Debug)]
pub(super) struct Reactions(pub SmallVec<[Reaction; 1]>);

impl Reactions {
    pub fn memoryless(to: Option<Vertex>) -> Self {
        Self(smallvec![Reaction { memory: 0, to }])
    }

    pub fn at(&self, memory: Memory) -> Reaction {
        *self.0.get(memory as usize).unwrap_or(&self.0[0])
    }
}

/// Both winning regions, and in each a strategy that wins whatever its memory is at the start.
#[derive(Debug)]
pub struct Strategies {
    pub(super) winners: IndexVec<Vertex, Player>,
    pub(super) reactions: IndexVec<Vertex, Reactions>,
}

impl Strategies {
    pub fn winner(&self, v: Vertex) -> Player {
        self.winners[v]
    }

    pub fn reaction(&self, v: Vertex, memory: Memory) -> Reaction {
        self.reactions[v].at(memory)
    }

    /// Where a play can go on from `v` if its winner follows the strategy, and with what memory.
    pub fn continuations<'a>(
        &self,
        game: &'a Game,
        v: Vertex,
        memory: Memory,
    ) -> impl Iterator<Item = (Vertex, Memory)> + use<'a> {
        let Reaction { memory, to } = self.reaction(v, memory);
        let free = if to.is_some() { &[] } else { game.successors(v) };
        to.into_iter().chain(free.iter().copied()).map(move |to| (to, memory))
    }
}
