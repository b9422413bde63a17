//! The tile game under Safra's tracker, solved while it is built, as in global caching (Hausmann,
//! Schröder and Egger, 2016). It decides the whole logic.
//!
//! Each round solves what is built: with the rest lost, to find won demands; with the rest won, to
//! find lost ones; and in between, to see where to build. If Even wins there, her strategy is followed
//! to the frontier. If Odd does, she gets more tiles wherever his strategy takes her. A round builds for
//! longer than it solves, so the solving adds only a constant factor.

mod arena;
mod export;
mod forget;
mod ledger;
mod snapshot;
mod strategy;
mod traces;

use std::cmp::Reverse;
use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use self::arena::{DemandId, Purpose, START, SafraPosition, TileArena};
pub use self::export::TileGame;
pub use self::forget::forget;
use self::ledger::{Ledger, Status};
use self::snapshot::{Outlook, Snapshot};
use super::Finding;
use super::closure::Closure;
use super::proof::Entry;
use super::technique::Technique;
use super::tiler::{Query, Tiler};
use super::witness::Structure;
use crate::budget::LimitError;
use crate::game::Player;

/// What it takes to solve a round's three games.
const WORK_PER_VERTEX: u64 = 20;

pub struct ParitySearch {
    arena: TileArena,
    ledger: Ledger,
    /// Positions that the last round wants widened.
    wanted: Vec<SafraPosition>,
    /// Positions behind new moves, which get a move of their own while the quota lasts.
    frontier: VecDeque<SafraPosition>,
    /// Positions to widen if the quota lasts even longer.
    spare: Vec<SafraPosition>,
    /// The amount of work at which the next round is due.
    quota: u64,
}

impl ParitySearch {
    pub fn new(closure: &Closure, tiler: &Tiler) -> Self {
        Self::with(closure, tiler, Purpose::Winning)
    }

    /// For the game in which Odd keeps at most `width` states of each demand.
    pub fn narrow(closure: &Closure, tiler: &Tiler, width: usize) -> Self {
        Self::with(closure, tiler, Purpose::Refuting(width))
    }

    fn with(closure: &Closure, tiler: &Tiler, purpose: Purpose) -> Self {
        Self {
            arena: TileArena::new(closure, tiler, purpose),
            ledger: Ledger::new(closure),
            wanted: Vec::new(),
            frontier: VecDeque::new(),
            spare: Vec::new(),
            quota: 0,
        }
    }

    pub fn positions(&self) -> usize {
        self.arena.len()
    }

    /// Widens one position, or solves one round.
    pub fn step(
        &mut self,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<Option<Finding<Structure>>, LimitError> {
        match self.ledger.status(self.arena.demand_at(START)) {
            Status::Won(world) => return Ok(Some(Finding::Model(self.ledger.structure(world)))),
            Status::Lost => return Ok(Some(Finding::NoModel)),
            Status::Open => {}
        }
        let is_early = tiler.counts.work < self.quota;
        if let Some(position) = self.wanted.pop() {
            self.widen(position, closure, tiler)?;
        } else if let Some(position) = self.frontier.pop_front().filter(|_| is_early) {
            if self.ledger.live_moves(&self.arena, position).next().is_none() {
                self.widen(position, closure, tiler)?;
            }
        } else if let Some(position) = self.spare.pop().filter(|_| is_early) {
            self.widen(position, closure, tiler)?;
        } else {
            self.frontier.clear();
            self.settle(closure, tiler)?;
            self.plan(tiler)?;
        }
        Ok(None)
    }

    /// Doubles the position's live moves.
    fn widen(
        &mut self,
        position: SafraPosition,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<(), LimitError> {
        let id = self.arena.demand_at(position);
        let reuse = tiler.techniques.has(Technique::Reuse);
        if !self.ledger.is_open(id) || (reuse && self.ledger.serve(&self.arena, id)) {
            return Ok(());
        }
        if tiler.knows_lost(self.arena.demand(id)) {
            self.ledger.lose(id);
            return Ok(());
        }
        let known = self.arena.moves(position).len();
        let count = self.ledger.live_moves(&self.arena, position).count().max(1);
        self.arena.widen(position, count, closure, tiler)?;
        let new = &self.arena.moves(position)[known..];

        self.frontier.extend(new.iter().flatten().map(|step| step.to));
        if self.arena.is_complete(position)
            && self.ledger.live_moves(&self.arena, position).next().is_none()
        {
            self.lose(id, closure, tiler)?;
        }
        Ok(())
    }

    /// Where the lemmas so far leave the demand no tile, the core of that is a better lemma.
    fn lose(
        &mut self,
        id: DemandId,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<(), LimitError> {
        self.ledger.lose(id);
        let demand = self.arena.demand(id);
        if !tiler.knows_lost(demand) {
            match tiler.tile(closure, &Query::any(demand))? {
                Ok(_) => tiler.learn(closure, demand),
                Err(refutation) => tiler.learn(closure, &refutation.core),
            }
        }
        Ok(())
    }

    /// Records the demands that the part built so far decides.
    fn settle(&mut self, closure: &Closure, tiler: &mut Tiler) -> Result<(), LimitError> {
        let (arena, ledger) = (&self.arena, &self.ledger);
        let snapshot = Snapshot::new(arena, ledger);
        tiler.counts.work += WORK_PER_VERTEX * snapshot.size as u64;
        let positions = snapshot.positions.iter().copied();

        let solved = snapshot.solve(arena, ledger, Outlook::Pessimistic, tiler.budget)?;
        let chosen = |position| Some((position, solved.winning_move(arena, ledger, position)?));
        let strategy: Vec<_> = positions.clone().filter_map(chosen).collect();

        let solved = snapshot.solve(arena, ledger, Outlook::Optimistic, tiler.budget)?;
        let lost = positions.filter(|&position| solved.winner(position) == Player::Odd);
        tiler.note(|_| Entry::Strategy(solved.lemmas(closure, arena, ledger, lost.clone())));
        let mut lost: Vec<_> = lost.map(|position| arena.demand_at(position)).collect();
        // Later demands tend to lie deeper, and their lemmas then refute the earlier ones.
        lost.sort_unstable();
        lost.dedup();

        self.ledger.win(closure, &self.arena, &strategy);
        lost.into_iter().rev().try_for_each(|id| self.lose(id, closure, tiler))?;
        for id in (0..self.arena.demand_count()).map(DemandId::new) {
            if self.ledger.is_open(id) && tiler.knows_lost(self.arena.demand(id)) {
                self.ledger.lose(id);
            }
        }
        Ok(())
    }

    /// Chooses the positions to widen.
    fn plan(&mut self, tiler: &Tiler) -> Result<(), LimitError> {
        let (arena, ledger) = (&self.arena, &self.ledger);
        let snapshot = Snapshot::new(arena, ledger);
        let solved = snapshot.solve(arena, ledger, Outlook::Hopeful, tiler.budget)?;
        let mut seen = FixedBitSet::with_capacity(arena.len());
        let mut pending = vec![START];
        while let Some(position) = pending.pop() {
            if seen.put(position.index()) || !ledger.is_open(arena.demand_at(position)) {
                continue;
            }
            if let Some(index) = solved.winning_move(arena, ledger, position) {
                pending.extend(arena.moves(position)[index].iter().map(|step| step.to));
                continue;
            }
            let replies = solved.replies(arena, ledger, position).into_iter();
            pending.extend(replies.map(|(index, port)| arena.moves(position)[index][port].to));
            self.wanted.extend((!arena.is_complete(position)).then_some(position));
        }
        self.spare =
            snapshot.positions.iter().copied().filter(|&it| !arena.is_complete(it)).collect();
        self.spare.sort_by_key(|&it| Reverse((arena.moves(it).len(), it)));
        let solved = (snapshot.size + arena.demand_count()) as u64;
        self.quota = tiler.counts.work + 2 * WORK_PER_VERTEX * solved;
        Ok(())
    }
}
