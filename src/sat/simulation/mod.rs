//! Finds pairs of states that contradict each other, by a game on just two traces.
//!
//! Each of two pebbles follows a trace. Duplicator wins at contradictory literals, or if either trace is
//! bad. A model of both states would give Spoiler a strategy, so each pair that Duplicator wins is a
//! lemma. This is fair simulation (Henzinger, Kupferman and Rajamani, 2002; for alternating automata,
//! Fritz and Wilke, 2005) between one state and the other's dual, with moves for the axioms. It is
//! quadratic, and shows at once that a formula implies a weakening of itself, or that an induction is
//! sound, where the tile game would follow all traces.

mod rules;
mod strategy;

use fixedbitset::FixedBitSet;

use self::rules::{DUPLICATOR, Pebbling, Rules, Stage};
use self::strategy::Winning;
use super::closure::{Closure, local_successors};
use super::demand::{Demand, Obligation};
use super::proof::Entry;
use super::technique::Technique;
use super::tiler::Tiler;
use crate::budget::LimitError;
use crate::game::Vertex;
use crate::game::conditions::ConditionGameBuilder;
use crate::interner::Interner;
use crate::omega::{Colour, Condition, Pair, Rank};

/// The tile game's work before the first of these games.
const FIRST_WORK: u64 = 50_000;
const MOST_MOVES: u64 = 2_000_000;

/// Plays ever larger parts of the game, as the tile game's work grows.
pub struct SimulationSchedule {
    /// `None` once there is no more to find.
    due: Option<u64>,
}

impl SimulationSchedule {
    pub fn new() -> Self {
        Self { due: Some(FIRST_WORK) }
    }

    /// Gives the tiler new lemmas, if it is time. It is `favoured` where the tile game is least able.
    pub fn catch_up(
        &mut self,
        closure: &Closure,
        tiler: &mut Tiler,
        is_favoured: bool,
    ) -> Result<(), LimitError> {
        let work = tiler.counts.work;
        if self.due.take_if(|due| *due <= work).is_some() {
            // A move costs some tens of units of work. This game gets an equal share at first, then less.
            let moves = (work / 20).min(if is_favoured { 500_000 } else { 50_000 } + work / 400);
            let is_whole = play(closure, tiler, moves)?;
            self.due = (!is_whole && moves < MOST_MOVES).then_some(3 * work);
        }
        Ok(())
    }
}

/// Learns from the game as far as so many moves reach, and tells whether that was all of it.
pub fn play(closure: &Closure, tiler: &mut Tiler, most_moves: u64) -> Result<bool, LimitError> {
    // Without least fixpoints, the tile game makes better use of the axioms.
    let rules =
        Rules::new(closure, tiler.techniques.has(Technique::Cuts) && closure.layers.count() > 0);
    let start = Pebbling::at([closure.start; 2], Stage::Arrived);
    let (mut colours, mut spent) = (Interner::<[Option<Rank>; 2]>::default(), 0);
    let (arena, positions) =
        ConditionGameBuilder::explore([start], tiler.budget, |position, moves| {
            let owner = if spent < most_moves { rules.expand(position, moves) } else { DUPLICATOR };
            spent += moves.len() as u64;
            (owner, position.ranks(closure).map(|ranks| colours.insert_full(ranks).0 as Colour))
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
    let mut winning = Winning::new(closure, &arena.game, &strategies, &positions);
    for (index, &Pebbling { pebbles, stage, .. }) in positions.iter().enumerate() {
        let is_useful =
            stage == Stage::Arrived && pebbles.iter().all(|q| is_demanded.contains(q.index()));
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
