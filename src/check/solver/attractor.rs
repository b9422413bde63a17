//! The counting attractor (Cleaveland and Steffen, 1993) on the implicit product, in time linear in
//! the moves that it follows.
//!
//! It spreads breadth-first in transitions of the model: moves that stay in a model state are
//! followed at once. So the recorded moves reach the target in as few transitions as can be forced.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::{Cell, ComponentSolver, ticker};
use crate::automaton::LabelSet;
use crate::budget::LimitError;
use crate::check::state_sets::StateSets;
use crate::game::Player;
use crate::model::Predecessors;

/// What it takes to attract a position.
#[derive(Clone, Copy)]
enum Need {
    /// It has just one move.
    OnlyMove,
    /// One move, which is recorded.
    AnyMove,
    /// Every move that stays in the game.
    AllMoves,
}

/// The rows with open positions that have a move into one row.
#[derive(Default)]
struct Parents<'a> {
    in_state: SmallVec<[(usize, Need); 2]>,
    modal: SmallVec<[(usize, Need, &'a LabelSet); 2]>,
}

/// One attractor under way.
struct Attraction<'s, 'a> {
    solver: &'s mut ComponentSolver<'a>,
    open: &'s mut StateSets,
    game: &'s StateSets,
    parents: &'s [Parents<'a>],
    /// How many positions are in `open`. Once there are none, nothing is left to look for.
    remaining: usize,
    /// Attracted positions whose parents in the same model state have not been looked at.
    pending: Vec<Cell>,
    /// Attracted positions whose parents in the model's predecessors have not been looked at.
    queue: VecDeque<Cell>,
}

impl<'a> ComponentSolver<'a> {
    /// Removes from `open` the positions from which `player` can force the play into `target`,
    /// which is disjoint from it, and records how. Moves that leave `game` do not count.
    pub(super) fn attract(
        &mut self,
        player: Player,
        target: &StateSets,
        open: &mut StateSets,
        game: &StateSets,
    ) -> Result<(), LimitError> {
        if target.is_empty() || open.is_empty() {
            return Ok(());
        }
        self.counted.clear();
        let (model, mut tick) = (self.arena.product.model, ticker(self.arena.budget));
        let parents = &self.parents(player, open);
        let (remaining, pending, queue) = (open.len(), Vec::new(), VecDeque::new());
        let mut attraction =
            Attraction { solver: self, open, game, parents, remaining, pending, queue };
        // The nearest layer may be most of the game, so it is kept as bits and not in the queue.
        let mut nearest = target.clone();
        for row in (0..parents.len()).filter(|&row| !parents[row].in_state.is_empty()) {
            for s in target.members(row) {
                attraction.spread_in_state(Cell::new(row, s));
                while let Some(cell) = attraction.queue.pop_back() {
                    nearest.insert(cell.row(), cell.s);
                }
            }
        }
        for row in (0..parents.len()).filter(|&row| !parents[row].modal.is_empty()) {
            for s in nearest.members(row) {
                if attraction.remaining == 0 {
                    return Ok(());
                }
                tick()?;
                attraction.spread_to_predecessors(Cell::new(row, s), model.predecessors());
            }
        }
        while attraction.remaining > 0
            && let Some(cell) = attraction.queue.pop_front()
        {
            tick()?;
            attraction.spread_to_predecessors(cell, model.predecessors());
        }
        Ok(())
    }

    fn parents(&self, player: Player, open: &StateSets) -> Vec<Parents<'a>> {
        let (product, members) = (self.arena.product, &self.arena.component.members);
        let mut parents: Vec<Parents> = members.iter().map(|_| Parents::default()).collect();
        for (row, member) in members.iter().enumerate().filter(|&(row, _)| !open.row_is_empty(row))
        {
            let need = match member.branches() {
                false => Need::OnlyMove,
                true if member.owner == player => Need::AnyMove,
                true => Need::AllMoves,
            };
            for &child in &member.children {
                match member.action {
                    Some(action) => parents[child].modal.push((row, need, product.labels(action))),
                    None => parents[child].in_state.push((row, need)),
                }
            }
        }
        parents
    }
}

impl Attraction<'_, '_> {
    #[inline]
    fn spread_in_state(&mut self, mut cell: Cell) {
        loop {
            let parents = &self.parents[cell.row()];
            if !parents.modal.is_empty() {
                self.queue.push_back(cell);
            }
            let mut next = None;
            for &(row, need) in &parents.in_state {
                let parent = Cell::new(row, cell.s);
                if self.open.contains(row, cell.s) && self.pull(parent, need, cell.row) {
                    self.pending.extend(next.replace(parent));
                }
            }
            let Some(next) = next.or_else(|| self.pending.pop()) else { return };
            cell = next;
        }
    }

    #[inline]
    fn spread_to_predecessors(&mut self, cell: Cell, predecessors: &Predecessors) {
        let transitions = predecessors.of(cell.s);
        for &(row, need, labels) in &self.parents[cell.row()].modal {
            for incoming in transitions {
                let parent = Cell::new(row, incoming.from);
                if labels.contains(incoming.label.index())
                    && self.open.contains(row, parent.s)
                    && self.pull(parent, need, cell.s.raw())
                {
                    self.spread_in_state(parent);
                }
            }
        }
    }

    /// Takes note that a move of the open position `parent` is attracted, and tells whether that
    /// attracts `parent`. The move is given as the solver's slots hold it.
    #[inline(always)]
    fn pull(&mut self, parent: Cell, need: Need, choice: u32) -> bool {
        let (row, s, solver) = (parent.row(), parent.s, &mut *self.solver);
        match need {
            Need::OnlyMove => {}
            Need::AnyMove => solver.slots[row].set(s, choice),
            Need::AllMoves => {
                let escapes = match solver.counted.put(row, s) {
                    true => solver.arena.count_moves(parent, self.game),
                    false => solver.slots[row].get(s),
                };
                if escapes > 1 {
                    solver.slots[row].set(s, escapes - 1);
                    return false;
                }
            }
        }
        self.open.remove(row, s);
        self.remaining -= 1;
        true
    }
}
