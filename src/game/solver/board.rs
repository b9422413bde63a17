//! What the solvers share: the current subgame, attractors in it, and the solution so far.
//!
//! Every vertex of the subgame has a successor in it, because only attractors are ever taken out.
//! An attractor grows backwards along edges, at a cost linear in those that it touches. While its
//! frontier is a good part of the subgame it grows by sweeps, which read memory in order and are
//! many times faster for each edge. Each sweep uses up such a frontier, so there are O(log n).

use std::ops::Range;

use fixedbitset::{Block, FixedBitSet};
use index_vec::{IndexVec, index_vec};

use crate::budget::{Budget, LimitError};
use crate::game::{Game, Player, Solution, Vertex};

/// A sweep pays once the frontier is one in so many of the vertices that it would look at.
const SWEEP_RATIO: usize = 16;
/// How many members of the frontier are followed backwards together.
const BATCH: usize = 64;

pub struct Board<'a> {
    pub game: &'a Game,
    pub budget: &'a Budget,
    /// How many vertices and edges have been looked at.
    pub work: usize,
    /// Who took each vertex out last.
    pub winners: IndexVec<Vertex, Player>,
    /// The move of each vertex's owner, which means something only where the owner is the winner.
    pub moves: IndexVec<Vertex, Vertex>,
    offsets: Vec<u32>,
    predecessors: Vec<Vertex>,
    present: FixedBitSet,
    /// The vertices of the subgame that are not in the attractor that is being built.
    free: FixedBitSet,
    free_count: usize,
    /// Which of its moves last led a vertex to a free one. The next search goes on from there.
    escapes: IndexVec<Vertex, u32>,
    /// The edges into a batch that come from free vertices.
    incoming: Vec<(Vertex, Vertex)>,
}

impl<'a> Board<'a> {
    /// A board on which the vertices from which a player can force a dead end are decided.
    pub fn without_dead_ends(game: &'a Game, budget: &'a Budget) -> Result<Self, LimitError> {
        let mut board = Self::new(game, budget);
        for loser in [Player::Even, Player::Odd] {
            let stuck = |&v: &Vertex| game.successors(v).is_empty() && game.owner(v) == loser;
            board.attract(loser.opponent(), &mut game.vertices().filter(stuck).collect())?;
        }
        Ok(board)
    }

    fn new(game: &'a Game, budget: &'a Budget) -> Self {
        let size = game.vertex_count();
        let mut offsets = vec![0; size + 1];
        for to in game.targets() {
            offsets[to.index()] += 1;
        }
        for v in 0..size {
            offsets[v + 1] += offsets[v];
        }
        let mut predecessors = vec![Vertex::new(0); game.edge_count()];
        for from in game.vertices().rev() {
            for to in game.successors(from) {
                offsets[to.index()] -= 1;
                predecessors[offsets[to.index()] as usize] = from;
            }
        }
        let mut present = FixedBitSet::with_capacity(size);
        present.insert_range(..);
        Self {
            game,
            budget,
            work: 0,
            winners: index_vec![Player::Even; size],
            moves: game.vertices().collect(),
            offsets,
            predecessors,
            free: present.clone(),
            free_count: size,
            present,
            escapes: index_vec![0; size],
            incoming: Vec::new(),
        }
    }

    pub fn vertices(&self) -> Vec<Vertex> {
        self.present.ones().map(Vertex::new).collect()
    }

    /// The number of vertices in the subgame, while no attractor is being built.
    pub fn size(&self) -> usize {
        self.free_count
    }

    pub fn contains(&self, v: Vertex) -> bool {
        self.present.contains(v.index())
    }

    /// The successors of `v` in the subgame.
    pub fn successors(&self, v: Vertex) -> impl Iterator<Item = Vertex> {
        self.game.successors(v).iter().copied().filter(|&to| self.contains(to))
    }

    /// The predecessors of `v` in the whole game.
    pub fn predecessors(&self, v: Vertex) -> &[Vertex] {
        &self.predecessors[self.offsets[v.index()] as usize..self.offsets[v.index() + 1] as usize]
    }

    /// Puts vertices back into the subgame.
    pub fn restore(&mut self, vertices: &[Vertex]) {
        self.work += vertices.len();
        for v in vertices {
            self.present.insert(v.index());
            self.free_count += usize::from(!self.free.put(v.index()));
        }
    }

    /// Extends `region` to its attractor for `player`, gives that to the player, and takes it out.
    pub fn attract(&mut self, player: Player, region: &mut Vec<Vertex>) -> Result<(), LimitError> {
        self.extend(Some(player), region, |_, _, _| {})?;
        self.take_out(player, region);
        Ok(())
    }

    /// Extends `region` to its attractor for `player`; without one, by the vertices whose every
    /// move leads into it. `reached` sees each member once, and may [`Board::admit`] others.
    /// [`Board::take_out`] must follow.
    pub fn extend(
        &mut self,
        player: Option<Player>,
        region: &mut Vec<Vertex>,
        mut reached: impl FnMut(&mut Self, Vertex, &mut Vec<Vertex>),
    ) -> Result<(), LimitError> {
        region.iter().for_each(|&v| self.capture(v));
        let mut next = 0;
        while next < region.len() {
            self.budget.tick()?;
            let sweep_cost = self.free_count + self.free.len() / 64 + 32;
            let end = if (region.len() - next) * SWEEP_RATIO > sweep_cost {
                let end = region.len();
                self.budget.check()?;
                self.sweep(player, region);
                end
            } else {
                let end = region.len().min(next + BATCH);
                self.follow_backwards(player, next..end, region);
                end
            };
            (next..end).for_each(|index| reached(self, region[index], region));
            self.work += end - next;
            next = end;
        }
        Ok(())
    }

    /// Looks at every free vertex once.
    fn sweep(&mut self, player: Option<Player>, region: &mut Vec<Vertex>) {
        for block in 0..self.free.as_slice().len() {
            let mut bits = self.free.as_slice()[block];
            while bits != 0 {
                let v = Vertex::new(block * Block::BITS as usize + bits.trailing_zeros() as usize);
                bits &= bits - 1;
                let mut successors = self.game.successors(v).iter().copied();
                let moves = successors.len();
                let inward = if Some(self.game.owner(v)) == player {
                    successors.find(|&to| self.is_attracted(to))
                } else {
                    (!successors.any(|to| self.is_free(to))).then_some(v)
                };
                self.work += 1 + (moves - successors.len()) / 2;
                if let Some(to) = inward {
                    self.admit(v, to, region);
                }
            }
        }
    }

    /// Looks at the free predecessors of some members.
    fn follow_backwards(
        &mut self,
        player: Option<Player>,
        members: Range<usize>,
        region: &mut Vec<Vertex>,
    ) {
        let (game, members) = (self.game, &region[members]);
        let mut incoming = std::mem::take(&mut self.incoming);
        preload(members.iter().map(|&to| self.predecessors(to).first().map_or(0, |v| v.raw())));
        for &to in members {
            self.work += self.predecessors(to).len();
            let free = self.predecessors(to).iter().filter(|&&from| self.is_free(from));
            incoming.extend(free.map(|&from| (from, to)));
        }
        preload(
            incoming.iter().map(|&(from, _)| game.successors(from)[0].raw() ^ self.escapes[from]),
        );
        for (from, to) in incoming.drain(..) {
            if self.is_free(from) && (Some(game.owner(from)) == player || !self.can_escape(from)) {
                self.admit(from, to, region);
            }
        }
        self.incoming = incoming;
    }

    /// Whether `v` has a move to a free vertex. Since the search goes round in a circle, all those
    /// between two calls of [`Board::restore`] look at each move at most twice.
    fn can_escape(&mut self, v: Vertex) -> bool {
        let (successors, last) = (self.game.successors(v), self.escapes[v] as usize);
        let mut circle = (last..successors.len()).chain(0..last);
        let found = circle.find(|&index| {
            self.work += 1;
            self.free.contains(successors[index].index())
        });
        found.inspect(|&index| self.escapes[v] = index as u32).is_some()
    }

    /// Adds `from` to the attractor that is being built, with its move.
    pub fn admit(&mut self, from: Vertex, to: Vertex, region: &mut Vec<Vertex>) {
        self.capture(from);
        self.moves[from] = to;
        region.push(from);
    }

    fn capture(&mut self, v: Vertex) {
        debug_assert!(self.is_free(v));
        self.free.remove(v.index());
        self.free_count -= 1;
    }

    fn is_free(&self, v: Vertex) -> bool {
        self.free.contains(v.index())
    }

    pub fn is_attracted(&self, v: Vertex) -> bool {
        self.contains(v) & !self.is_free(v)
    }

    /// Gives the attractor that was just built to `player`, and takes it out of the subgame.
    pub fn take_out(&mut self, player: Player, region: &[Vertex]) {
        for &v in region {
            self.present.remove(v.index());
            self.winners[v] = player;
        }
    }

    pub fn into_solution(self) -> Solution {
        let moves = self.moves.into_iter_enumerated().map(|(v, to)| {
            if self.game.owner(v) == self.winners[v] { to.raw() } else { Solution::NO_MOVE }
        });
        Solution { moves: moves.collect(), winners: self.winners.raw }
    }
}

/// Reads values only to bring them into the cache. In a loop this tight, the misses overlap.
fn preload(values: impl Iterator<Item = u32>) {
    std::hint::black_box(values.fold(0, |all, value| all ^ value));
}
