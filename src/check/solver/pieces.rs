//! Hands a subgame to the explicit parity solver, one strongly connected piece after another.
//!
//! Pieces come bottom-up (Friedmann and Lange, 2009), so a move out of a piece leads to a decided
//! position and becomes a move to one of two sinks. Only the largest piece decides the memory, and
//! a chain of small cycles takes linear time. Tiny pieces are gathered into batches, to spread the
//! solver's fixed cost.

use super::{Cell, ComponentSolver};
use crate::budget::LimitError;
use crate::check::state_sets::StateSets;
use crate::game::{self, GameBuilder, Player, Vertex};

/// The first vertices of each explicit game, at which these players have won.
const SINKS: [Player; 2] = [Player::Even, Player::Odd];

struct Pieces<'s> {
    game: &'s StateSets,
    even: StateSets,
    batch: Vec<Cell>,
    /// The vertex of each position of the batch, and Even's sink for all others.
    vertices: Vec<u32>,
    rows: usize,
}

impl Pieces<'_> {
    fn slot(&self, cell: Cell) -> usize {
        cell.s.index() * self.rows + cell.row()
    }

    fn vertex(&self, cell: Cell) -> Vertex {
        match self.vertices[self.slot(cell)] {
            0 => Vertex::new(usize::from(!self.even.contains(cell.row(), cell.s))),
            vertex => Vertex::from_raw(vertex),
        }
    }
}

impl ComponentSolver<'_> {
    /// Even's region in `game`.
    pub(super) fn solve_in_pieces(
        &mut self,
        game: &StateSets,
        batch: usize,
    ) -> Result<StateSets, LimitError> {
        let arena = self.arena;
        let rows = arena.component.members.len();
        let vertices = vec![0; rows * arena.product.model.state_count()];
        let mut pieces = Pieces { game, even: game.blank(), batch: Vec::new(), vertices, rows };
        arena.for_each_scc(game, |cells| {
            pieces.batch.extend(cells);
            if pieces.batch.len() >= batch { self.solve_batch(&mut pieces) } else { Ok(()) }
        })?;
        self.solve_batch(&mut pieces)?;
        Ok(pieces.even)
    }

    fn solve_batch(&mut self, pieces: &mut Pieces) -> Result<(), LimitError> {
        let arena = self.arena;
        let batch = std::mem::take(&mut pieces.batch);
        for (vertex, &cell) in (SINKS.len() as u32..).zip(&batch) {
            let slot = pieces.slot(cell);
            pieces.vertices[slot] = vertex;
        }
        let mut explicit = GameBuilder::default();
        for winner in SINKS {
            explicit.push(winner.opponent(), 0, []);
        }
        for &cell in &batch {
            let member = &arena.component.members[cell.row()];
            let successors = arena.moves(cell, pieces.game).map(|to| pieces.vertex(to));
            explicit.push(member.owner, member.priority, successors);
        }
        let solution = game::solve(&explicit.finish(), arena.budget)?;
        for &cell in &batch {
            let vertex = pieces.vertex(cell);
            if solution.winner(vertex) == Player::Even {
                pieces.even.insert(cell.row(), cell.s);
            }
            if let Some(chosen) = solution.strategy(vertex) {
                let to = arena.moves(cell, pieces.game).find(|&to| pieces.vertex(to) == chosen);
                self.choose(cell, to.expect("every edge of the explicit game is a move"));
            }
        }
        for cell in batch {
            let slot = pieces.slot(cell);
            pieces.vertices[slot] = 0;
        }
        Ok(())
    }
}
