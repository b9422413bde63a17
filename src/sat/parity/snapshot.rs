//! The undecided part of the arena as a parity game, under a guess about what is not built yet.

use index_vec::{IndexVec, index_vec};

use super::arena::{START, SafraPosition, Step, TileArena};
use super::ledger::Ledger;
use crate::budget::{Budget, LimitError};
use crate::game::{GameBuilder, Player, Solution, Vertex, solve};
use crate::omega::QUIET;

const WON: Vertex = Vertex::from_raw_unchecked(0);
const LOST: Vertex = Vertex::from_raw_unchecked(1);

/// Which positions Even may leave for a win.
#[derive(Clone, Copy)]
pub enum Outlook {
    /// None, so what Even wins is won.
    Pessimistic,
    /// All that may have more moves, so what Even loses is lost.
    Optimistic,
    /// Those that have no move yet. The winner's strategy shows where to build on.
    Hopeful,
}

/// The positions that the start reaches through undecided demands.
pub struct Snapshot {
    pub positions: Vec<SafraPosition>,
    /// The vertex of each. Its moves follow it, each with the steps that have a priority.
    vertices: IndexVec<SafraPosition, Option<Vertex>>,
    pub size: usize,
}

pub struct Solved<'a> {
    snapshot: &'a Snapshot,
    solution: Solution,
}

fn vertex_count(steps: &[Step]) -> usize {
    1 + steps.iter().filter(|step| step.priority != QUIET).count()
}

impl Snapshot {
    pub fn new(arena: &TileArena, ledger: &Ledger) -> Self {
        let mut vertices = index_vec![None; arena.len()];
        let (mut positions, mut pending, mut size) = (Vec::new(), vec![START], 2);
        while let Some(position) = pending.pop() {
            if vertices[position].is_none() && ledger.is_open(arena.demand_at(position)) {
                vertices[position] = Some(Vertex::new(size));
                positions.push(position);
                size += 1;
                for (_, steps) in ledger.live_moves(arena, position) {
                    size += vertex_count(steps);
                    pending.extend(steps.iter().map(|step| step.to));
                }
            }
        }
        Self { positions, vertices, size }
    }

    /// The live moves of a position, with their vertices.
    fn moves<'a>(
        &self,
        arena: &'a TileArena,
        ledger: &'a Ledger,
        position: SafraPosition,
    ) -> impl Iterator<Item = (Vertex, usize, &'a [Step])> + use<'a> {
        let mut next = self.vertex(position) + 1;
        ledger.live_moves(arena, position).map(move |(index, steps)| {
            let vertex = next;
            next += vertex_count(steps);
            (vertex, index, steps)
        })
    }

    /// A live move leads only to open and won demands.
    fn vertex(&self, position: SafraPosition) -> Vertex {
        self.vertices[position].unwrap_or(WON)
    }

    pub fn solve(
        &self,
        arena: &TileArena,
        ledger: &Ledger,
        outlook: Outlook,
        budget: &Budget,
    ) -> Result<Solved<'_>, LimitError> {
        let mut game = GameBuilder::default();
        game.push(Player::Odd, 0, []);
        game.push(Player::Even, 0, []);
        for &position in &self.positions {
            budget.tick()?;
            let may_leave = !arena.is_complete(position)
                && match outlook {
                    Outlook::Pessimistic => false,
                    Outlook::Optimistic => true,
                    Outlook::Hopeful => ledger.live_moves(arena, position).next().is_none(),
                };
            if may_leave {
                game.push(Player::Even, 0, [WON]);
            } else {
                let moves = self.moves(arena, ledger, position).map(|(vertex, ..)| vertex);
                game.push(Player::Even, 0, moves.chain([LOST]));
            }
            for (vertex, _, steps) in self.moves(arena, ledger, position) {
                game.push(Player::Odd, 0, self.targets(vertex, steps));
                for step in steps.iter().filter(|step| step.priority != QUIET) {
                    game.push(Player::Odd, step.priority, [self.vertex(step.to)]);
                }
            }
        }
        Ok(Solved { snapshot: self, solution: solve(&game.finish(), budget)? })
    }

    /// Where each port of the move at `vertex` leads.
    fn targets(&self, mut vertex: Vertex, steps: &[Step]) -> impl Iterator<Item = Vertex> {
        steps.iter().map(move |step| {
            if step.priority == QUIET {
                return self.vertex(step.to);
            }
            vertex += 1;
            vertex
        })
    }
}

impl Solved<'_> {
    pub fn winner(&self, position: SafraPosition) -> Player {
        self.solution.winner(self.snapshot.vertex(position))
    }

    /// The move by which Even wins, unless she wins by leaving.
    pub fn winning_move(
        &self,
        arena: &TileArena,
        ledger: &Ledger,
        position: SafraPosition,
    ) -> Option<usize> {
        let chosen = self.solution.strategy(self.snapshot.vertex(position))?;
        let mut moves = self.snapshot.moves(arena, ledger, position);
        moves.find(|&(vertex, ..)| vertex == chosen).map(|(_, index, _)| index)
    }

    /// Each live move from a position that Odd wins, with the port that he takes.
    pub fn replies(
        &self,
        arena: &TileArena,
        ledger: &Ledger,
        position: SafraPosition,
    ) -> Vec<(usize, usize)> {
        let reply = |(vertex, index, steps): (Vertex, usize, &[Step])| {
            let chosen = self.solution.strategy(vertex)?;
            let port = self.snapshot.targets(vertex, steps).position(|target| target == chosen)?;
            Some((index, port))
        };
        self.snapshot.moves(arena, ledger, position).filter_map(reply).collect()
    }
}
