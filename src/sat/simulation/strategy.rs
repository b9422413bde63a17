//! Writes Duplicator's winning strategy into a journal, a pair for each position that it reaches.

use rustc_hash::FxHashMap;

use super::rules::{Pebbling, Stage};
use crate::automaton::{StateId, TransitionCondition};
use crate::certificate::{self, PairId};
use crate::game::conditions::{Memory, Strategies};
use crate::game::{Game, Vertex};
use crate::interner::Interner;
use crate::sat::closure::{Closure, local_successors};
use crate::sat::proof::Journal;

/// Duplicator's strategy, as far as it has been written into a journal.
pub struct Winning<'a> {
    closure: &'a Closure,
    game: &'a Game,
    strategies: &'a Strategies,
    positions: &'a Interner<Pebbling>,
    pairs: FxHashMap<(Vertex, Memory), PairId>,
}

impl<'a> Winning<'a> {
    pub fn new(
        closure: &'a Closure,
        game: &'a Game,
        strategies: &'a Strategies,
        positions: &'a Interner<Pebbling>,
    ) -> Self {
        Self { closure, game, strategies, positions, pairs: FxHashMap::default() }
    }

    pub fn pair(&mut self, start: Vertex, journal: &mut Journal) -> PairId {
        let Self { closure, game, strategies, positions, .. } = *self;
        let mut pending = Vec::new();
        let mut number = |at: (Vertex, Memory), journal: &mut Journal, pending: &mut Vec<_>| {
            let states = positions[at.0.index()].pebbles;
            if closure.complements[states[0]] == Some(states[1]) {
                return journal.complement(closure, states);
            }
            *self.pairs.entry(at).or_insert_with(|| {
                pending.push((at, journal.pairs.next_idx()));
                journal.pairs.push(certificate::Pair {
                    states,
                    moves: [false; 2],
                    cut: None,
                    next: Vec::new(),
                })
            })
        };
        let first = number((start, 0), journal, &mut pending);
        let onward = |(vertex, memory)| strategies.continuations(game, vertex, memory);
        while let Some((mut at, id)) = pending.pop() {
            let states = positions[at.0.index()].pebbles;
            let is_halfway =
                |to: &(Vertex, Memory)| positions[to.0.index()].stage != Stage::Arrived;
            while let Some(next) = onward(at).next().filter(is_halfway) {
                at = next;
            }
            for to in onward(at) {
                let (next, reached) =
                    (number(to, journal, &mut pending), positions[to.0.index()].pebbles);
                let pair = &mut journal.pairs[id];
                pair.next.push(next);
                match positions[at.0.index()].stage {
                    Stage::Arrived | Stage::Moving => pair.moves = moved(closure, states, reached),
                    Stage::Restart(side) => pair.cut = Some(reached[usize::from(side)]),
                    Stage::Cut(_, invariant) => pair.cut = Some(invariant),
                }
            }
            if let (Some(side), []) = (choosing(closure, states), game.successors(at.0)) {
                journal.pairs[id].moves[side] =
                    closure.written(states[side]).successors().is_empty();
            }
        }
        first
    }
}

/// The pebble that Spoiler must move.
fn choosing(closure: &Closure, pebbles: [StateId; 2]) -> Option<usize> {
    pebbles.iter().position(|&q| matches!(closure.written(q), TransitionCondition::Or(_)))
}

/// Which pebbles a move has moved.
fn moved(closure: &Closure, from: [StateId; 2], to: [StateId; 2]) -> [bool; 2] {
    let is_local = |side: usize| {
        let operands = local_successors(closure.written(from[side]));
        from[1 - side] == to[1 - side]
            && (from[side] != to[side] || operands.contains(&to[side]))
            && !operands.is_empty()
    };
    // Where both could have looped, it is the odd loop that wins.
    let is_even = |&side: &usize| closure.layers.rank(from[side]) % 2 != 1;
    let side = choosing(closure, from)
        .or_else(|| (0..2).filter(|&side| is_local(side)).min_by_key(is_even));
    side.map_or([true; 2], |side| [side == 0, side == 1])
}
