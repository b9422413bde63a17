//! Finds pairs of states that contradict each other, by a game on just two traces.
//!
//! Each of two pebbles follows a trace. Spoiler moves a pebble at a disjunction; otherwise
//! Duplicator moves one at a conjunction, or both through a diamond and a box that matches it. He
//! wins at contradictory literals, or if either trace is bad. A model of both states would give
//! Spoiler a strategy, so each pair that he wins is a lemma. This is fair simulation (Henzinger,
//! Kupferman and Rajamani, 2002; for alternating automata, Fritz and Wilke, 2005) between one state
//! and the other's dual. It is quadratic, and shows at once that a formula implies a weakening of
//! itself, where the tile game would follow all traces of both.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::closure::{Closure, local_successors};
use super::demand::{Demand, Obligation};
use super::proof::{Entry, Journal};
use super::tiler::Tiler;
use crate::automaton::{StateId, TransitionCondition};
use crate::budget::LimitError;
use crate::certificate::{self, PairId};
use crate::game::conditions::{ConditionGameBuilder, Memory, Strategies};
use crate::game::{Game, Player, Vertex};
use crate::interner::Interner;
use crate::omega::Rank;
use crate::omega::{Colour, Condition, Pair};

const DUPLICATOR: Player = Player::Even;
const SPOILER: Player = Player::Odd;

/// The tile game's work before the first of these games.
const FIRST_WORK: u64 = 50_000;
const MOST_MOVES: u64 = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pebbling {
    pebbles: [StateId; 2],
    /// Which pebbles have just moved. One that rests for ever has no bad trace, but in a guarded
    /// automaton none can.
    moved: [bool; 2],
}

/// Plays ever larger parts of the game, as the tile game's work grows.
pub struct SimulationSchedule {
    /// `None` once there is no more to find.
    due: Option<u64>,
}

impl SimulationSchedule {
    pub fn new() -> Self {
        Self { due: Some(FIRST_WORK) }
    }

    /// Gives the tiler new lemmas, if it is time.
    pub fn catch_up(&mut self, closure: &Closure, tiler: &mut Tiler) -> Result<(), LimitError> {
        let work = tiler.counts.work;
        if self.due.take_if(|due| *due <= work).is_some() {
            // A move costs some tens of units of work. This game gets an equal share at first, then less.
            let moves = (work / 20).min(50_000 + work / 400);
            let is_whole = play(closure, tiler, moves)?;
            self.due = (!is_whole && moves < MOST_MOVES).then_some(3 * work);
        }
        Ok(())
    }
}

/// Learns from the game as far as so many moves reach, and tells whether that was all of it.
pub fn play(closure: &Closure, tiler: &mut Tiler, most_moves: u64) -> Result<bool, LimitError> {
    let start = Pebbling { pebbles: [closure.start; 2], moved: [true; 2] };
    let (mut colours, mut spent) = (Interner::<[Option<Rank>; 2]>::default(), 0);
    let (arena, positions) =
        ConditionGameBuilder::explore([start], tiler.budget, |position, moves| {
            let Pebbling { pebbles, moved } = position;
            let owner =
                if spent < most_moves { expand(closure, pebbles, moves) } else { DUPLICATOR };
            spent += moves.len() as u64;
            let ranks = [0, 1].map(|side| moved[side].then(|| closure.layers.rank(pebbles[side])));
            (owner, Some(colours.insert_full(ranks).0 as Colour))
        })?;
    let arena = arena.finish(either_trace_is_bad(&colours), colours.len());
    // With many priorities on both sides, solving can take exponential time.
    let Some(strategies) = tiler.budget.within(50 * most_moves, |budget| arena.solve(budget))?
    else {
        return Ok(false);
    };
    let mut is_demanded = FixedBitSet::with_capacity(closure.len());
    is_demanded.insert(closure.start.index());
    for condition in closure.conditions.iter().filter(|it| local_successors(it).is_empty()) {
        is_demanded.extend(condition.successors().iter().map(|q| q.index()));
    }
    let (game, pairs) = (&arena.game, FxHashMap::default());
    let mut winning =
        Winning { closure, game, strategies: &strategies, positions: &positions, pairs };
    for (index, &Pebbling { pebbles, .. }) in positions.iter().enumerate() {
        let is_useful = pebbles.iter().all(|q| is_demanded.contains(q.index()));
        if is_useful && strategies.winner(Vertex::new(index)) == DUPLICATOR {
            let lost: Demand = pebbles.map(Obligation::plain).into_iter().collect();
            if !tiler.knows_lost(&lost) {
                tiler.note(|journal| Entry::Pair(winning.pair(Vertex::new(index), journal)));
                tiler.learn(closure, &lost);
            }
        }
    }
    Ok(spent < most_moves)
}

/// Duplicator's strategy, as far as it has been written into a journal.
struct Winning<'a> {
    closure: &'a Closure,
    game: &'a Game,
    strategies: &'a Strategies,
    positions: &'a Interner<Pebbling>,
    pairs: FxHashMap<(Vertex, Memory), PairId>,
}

impl Winning<'_> {
    fn pair(&mut self, start: Vertex, journal: &mut Journal) -> PairId {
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
                    next: Vec::new(),
                })
            })
        };
        let first = number((start, 0), journal, &mut pending);
        while let Some(((vertex, memory), id)) = pending.pop() {
            let states = positions[vertex.index()].pebbles;
            let mut moves = [false; 2];
            for to in strategies.continuations(game, vertex, memory) {
                moves = moved(closure, states, positions[to.0.index()].pebbles);
                let next = number(to, journal, &mut pending);
                journal.pairs[id].next.push(next);
            }
            if let (Some(side), []) = (choosing(closure, states), game.successors(vertex)) {
                moves[side] = closure.written(states[side]).successors().is_empty();
            }
            journal.pairs[id].moves = moves;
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
    let side = choosing(closure, from).or_else(|| (0..2).find(|&side| is_local(side)));
    side.map_or([true; 2], |side| [side == 0, side == 1])
}

/// Lists the moves and gives their owner, who loses if there is none.
fn expand(closure: &Closure, pebbles: [StateId; 2], moves: &mut Vec<Pebbling>) -> Player {
    use TransitionCondition::{And, Box, Diamond, False, Literal, Or};
    // The boxes that sent axioms have rank 0, so no trace that keeps passing them counts as bad.
    let conditions = pebbles.map(|q| closure.written(q));
    let one_pebble = |side: usize| {
        conditions[side].successors().iter().map(move |&next| {
            let moved = [0, 1].map(|it| it == side || closure.is_guarded);
            let mut position = Pebbling { pebbles, moved };
            position.pebbles[side] = next;
            position
        })
    };
    let alphabet = &closure.alphabet;
    let both_move = match conditions {
        _ if closure.complements[pebbles[0]] == Some(pebbles[1]) => return SPOILER,
        [False, _] | [_, False] => return SPOILER,
        [Literal(p, one), Literal(q, other)] if p == q && one != other => return SPOILER,
        [Or(_), _] | [_, Or(_)] => {
            moves.extend(one_pebble(usize::from(!matches!(conditions[0], Or(_)))));
            return SPOILER;
        }
        [&Box(set, _), &Diamond(only, _)] | [&Diamond(only, _), &Box(set, _)] => {
            alphabet.holds(set, alphabet.class_of(only))
        }
        [&Box(one, _), &Box(other, _)] => {
            closure.totality.is_some()
                && alphabet.is_everything(one)
                && alphabet.is_everything(other)
        }
        [Diamond(..), _] => pebbles[0] == pebbles[1],
        _ => false,
    };
    if both_move {
        moves.push(Pebbling { pebbles: conditions.map(|it| it.successors()[0]), moved: [true; 2] });
    }
    // With both pebbles on one state, moving the second would only mirror the game.
    let sides = 0..if pebbles[0] == pebbles[1] { 1 } else { 2 };
    moves.extend(sides.filter(|&side| matches!(conditions[side], And(_))).flat_map(one_pebble));
    DUPLICATOR
}

/// A Rabin pair for each side and each odd rank: it recurs, and no lesser one does.
fn either_trace_is_bad(colours: &Interner<[Option<Rank>; 2]>) -> Condition {
    let with = |side: usize, wanted: &dyn Fn(Rank) -> bool| {
        let numbered = (0..).zip(colours).filter(|(_, ranks)| ranks[side].is_some_and(wanted));
        numbered.map(|(colour, _)| colour).collect()
    };
    let shown = colours.iter().flat_map(|ranks| [0, 1].map(|side| Some((side, ranks[side]?))));
    let odd: Interner<_> = shown.flatten().filter(|(_, rank)| rank % 2 == 1).collect();
    let pair = |(side, rank): (usize, Rank)| Pair {
        missed: with(side, &|other| other < rank),
        met: with(side, &|other| other == rank),
    };
    Condition::Rabin(odd.into_iter().map(pair).collect())
}
