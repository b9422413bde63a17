//! One player's tangles, and the attractor that knows them.
//!
//! A tangle is a strongly connected set of vertices with a strategy that wins every play that stays
//! in it. The opponent must therefore leave it, and it is attracted as a whole once all its escapes
//! are. A tangle is looked at only when one of its escapes is attracted.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::board::Board;
use crate::budget::LimitError;
use crate::game::{Player, Vertex};

struct Tangle {
    members: Range<usize>,
    escapes: Range<usize>,
    /// How many escapes are left in the subgame, if they were counted in the current `round`.
    left: usize,
    round: usize,
}

/// A vertex to which the opponent can leave a tangle.
struct Escape {
    to: Vertex,
    tangle: usize,
    /// The previous escape to the same vertex.
    previous: Option<usize>,
}

pub struct Tangles {
    player: Player,
    tangles: Vec<Tangle>,
    /// Each member with the player's move.
    members: Vec<(Vertex, Vertex)>,
    escapes: Vec<Escape>,
    last_escape_to: IndexVec<Vertex, Option<usize>>,
    round: usize,
}

impl Tangles {
    pub fn new(player: Player, vertex_count: usize) -> Self {
        Self {
            player,
            tangles: Vec::new(),
            members: Vec::new(),
            escapes: Vec::new(),
            last_escape_to: index_vec![None; vertex_count],
            round: 1,
        }
    }

    /// Remembers a tangle whose strategy is now on the board.
    pub fn learn(&mut self, board: &Board, members: &[Vertex], escapes: &[Vertex]) {
        let (tangle, starts) = (self.tangles.len(), (self.members.len(), self.escapes.len()));
        self.members.extend(members.iter().map(|&v| (v, board.moves[v])));
        for &to in escapes {
            let previous = self.last_escape_to[to].replace(self.escapes.len());
            self.escapes.push(Escape { to, tangle, previous });
        }
        let (members, escapes) = (starts.0..self.members.len(), starts.1..self.escapes.len());
        self.tangles.push(Tangle { members, escapes, left: 0, round: 0 });
    }

    /// To be called whenever vertices are put back on the board.
    pub fn forget_counts(&mut self) {
        self.round += 1;
    }

    /// [`Board::extend`] for the player, by vertices and by tangles.
    pub fn extend(
        &mut self,
        board: &mut Board,
        region: &mut Vec<Vertex>,
    ) -> Result<(), LimitError> {
        board.extend(Some(self.player), region, |board, reached, region| {
            let mut next = self.last_escape_to[reached];
            while let Some(escape) = next {
                self.lose_escape(self.escapes[escape].tangle, board, region);
                next = self.escapes[escape].previous;
            }
        })
    }

    fn lose_escape(&mut self, tangle: usize, board: &mut Board, region: &mut Vec<Vertex>) {
        let tangle = &mut self.tangles[tangle];
        board.work += 1;
        if tangle.round != self.round {
            let escapes = &self.escapes[tangle.escapes.clone()];
            board.work += escapes.len();
            tangle.left = escapes.iter().filter(|escape| board.contains(escape.to)).count();
            tangle.round = self.round;
        }
        tangle.left -= 1;
        if tangle.left > 0 {
            return;
        }
        let members = &self.members[tangle.members.clone()];
        board.work += members.len();
        if members.iter().all(|&(v, _)| board.contains(v)) {
            for &(v, to) in members {
                if !board.is_attracted(v) {
                    board.admit(v, to, region);
                }
            }
        }
    }
}
