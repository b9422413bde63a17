//! Tangle learning (van Dijk, 2018), in its one-sided recursive form.
//!
//! A search works for one player. It peels the game into regions, each the attractor of the top
//! priorities that are left, its heads. A region of the player that the opponent cannot leave
//! downwards holds a tangle that is not known yet, or a higher region would have attracted it. Of
//! any other region of the player, the part that cannot be driven to a leaking head is searched in
//! turn. A tangle without escapes is won. A search finds something as long as the player wins any
//! vertex, and the players take turns, so the game gets solved, at worst in exponential time.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::algorithm::Algorithm;
use super::board::Board;
use super::components::ComponentSearch;
use super::tangles::Tangles;
use crate::budget::LimitError;
use crate::game::{Player, Vertex};

/// A set of vertices that is yet to be searched.
struct Part {
    vertices: Vec<Vertex>,
    /// The heads from which the play can drop out of the part.
    leaks: Vec<Vertex>,
}

struct Side {
    tangles: Tangles,
    /// The first search lets the opponent attract nothing, and keeps every tangle that it meets.
    /// It so learns all the small cycles of a ladder at once, which later searches find one by one.
    surveying: bool,
    /// A search has found nothing, so the player wins none of the unsolved vertices.
    exhausted: bool,
}

pub struct TangleLearning<'a> {
    pub board: Board<'a>,
    /// By falling priority.
    unsolved: Vec<Vertex>,
    is_unsolved: FixedBitSet,
    sides: [Side; 2],
    /// For whom the current search works.
    player: Player,
    parts: Vec<Part>,
    learned: bool,
    dominion: Vec<Vertex>,
    components: ComponentSearch,
    /// A number for the region, and one for the component, in which a vertex was last seen.
    seen_in: IndexVec<Vertex, usize>,
    last_seen: usize,
}

impl<'a> Algorithm<'a> for TangleLearning<'a> {
    fn step(&mut self) -> Result<bool, LimitError> {
        match self.parts.pop() {
            Some(part) => self.search(part)?,
            None => self.change_sides()?,
        }
        Ok(self.unsolved.is_empty())
    }

    fn into_board(self) -> Board<'a> {
        self.board
    }
}

impl<'a> TangleLearning<'a> {
    pub fn new(board: Board<'a>) -> Self {
        let size = board.game.vertex_count();
        let mut unsolved = board.vertices();
        unsolved.sort_by_cached_key(|&v| Reverse(board.game.priority(v)));
        let side = |player| Side {
            tangles: Tangles::new(player, size),
            surveying: true,
            exhausted: false,
        };
        Self {
            board,
            is_unsolved: unsolved.iter().map(|v| v.index()).collect(),
            parts: vec![Part { vertices: unsolved.clone(), leaks: Vec::new() }],
            unsolved,
            sides: [Player::Even, Player::Odd].map(side),
            player: Player::Even,
            learned: false,
            dominion: Vec::new(),
            components: ComponentSearch::default(),
            seen_in: index_vec![0; size],
            last_seen: 0,
        }
    }

    /// Takes out what the finished search has won, and starts the next one.
    fn change_sides(&mut self) -> Result<(), LimitError> {
        let side = &mut self.sides[self.player as usize];
        side.exhausted = !self.learned && !side.surveying;
        (side.surveying, self.learned) = (false, false);
        self.board.restore(&self.unsolved);
        side.tangles.forget_counts();
        let mut won = std::mem::take(&mut self.dominion);
        self.attract(self.player, &mut won)?;
        won.iter().for_each(|v| self.is_unsolved.remove(v.index()));
        self.unsolved.retain(|&v| self.board.contains(v));
        if self.sides[self.player.opponent() as usize].exhausted {
            assert!(!self.side().exhausted, "every vertex has a winner");
        } else {
            self.player = self.player.opponent();
        }
        self.parts.push(Part { vertices: self.unsolved.clone(), leaks: Vec::new() });
        Ok(())
    }

    fn side(&self) -> &Side {
        &self.sides[self.player as usize]
    }

    /// Peels a part into regions, which leaves the board empty.
    fn search(&mut self, Part { mut vertices, mut leaks }: Part) -> Result<(), LimitError> {
        let (game, opponent) = (self.board.game, self.player.opponent());
        self.board.restore(&vertices);
        self.sides.iter_mut().for_each(|side| side.tangles.forget_counts());
        self.attract(opponent, &mut leaks)?;
        vertices.retain(|&v| self.board.contains(v));
        vertices.sort_by_key(|&v| Reverse(game.priority(v)));
        let mut rest = vertices.into_iter().peekable();
        let mut region = Vec::new();
        while let Some(top) = rest.find(|&v| self.board.contains(v)) {
            let favoured = Player::of(game.priority(top));
            let goes_on =
                |&v: &Vertex| !self.board.contains(v) || Player::of(game.priority(v)) == favoured;
            let heads = std::iter::from_fn(|| rest.next_if(goes_on));
            region.clear();
            region.push(top);
            region.extend(heads.filter(|&v| self.board.contains(v)));
            if favoured == self.player {
                self.examine(&mut region)?;
            } else if self.side().surveying {
                self.board.extend(None, &mut region, |_, _, _| {})?;
                self.board.take_out(opponent, &region);
            } else {
                self.attract(opponent, &mut region)?;
            }
        }
        Ok(())
    }

    fn attract(&mut self, player: Player, region: &mut Vec<Vertex>) -> Result<(), LimitError> {
        self.sides[player as usize].tangles.extend(&mut self.board, region)?;
        self.board.take_out(player, region);
        Ok(())
    }

    /// Takes out the player's region of these heads, and learns from it or leaves it for later.
    fn examine(&mut self, region: &mut Vec<Vertex>) -> Result<(), LimitError> {
        let (board, heads) = (&mut self.board, region.len());
        self.sides[self.player as usize].tangles.extend(board, region)?;
        let mut leaks = Vec::new();
        for &head in &region[..heads] {
            board.work += board.game.successors(head).len();
            let stays = if board.game.owner(head) == self.player {
                let inward = board.successors(head).find(|&to| board.is_attracted(to));
                inward.map(|to| board.moves[head] = to).is_some()
            } else {
                board.successors(head).all(|to| board.is_attracted(to))
            };
            if !stays {
                leaks.push(head);
            }
        }
        board.take_out(self.player, region);
        if leaks.is_empty() {
            self.learn_from(region)?;
        } else if leaks.len() < region.len() && !self.side().surveying {
            self.parts.push(Part { vertices: region.clone(), leaks });
        }
        Ok(())
    }

    /// Learns the bottom components of a closed region, in which the player keeps to its strategy.
    fn learn_from(&mut self, region: &[Vertex]) -> Result<(), LimitError> {
        let (board, player) = (&self.board, self.player);
        let moves = |v| match board.game.owner(v) == player {
            true => std::slice::from_ref(&board.moves[v]),
            false => board.game.successors(v),
        };
        let components =
            self.components.run(board.game.vertex_count(), region, moves, board.budget)?;
        let side = &mut self.sides[player as usize];
        let before_region = self.last_seen;
        let (mut escapes, mut work) = (Vec::new(), 0);
        for members in components.iter() {
            self.last_seen += 1;
            members.iter().for_each(|&v| self.seen_in[v] = self.last_seen);
            let (mut cyclic, mut bottom) = (false, true);
            escapes.clear();
            for &to in members.iter().flat_map(|&v| moves(v)) {
                work += 2;
                if self.seen_in[to] == self.last_seen {
                    cyclic = true;
                } else if self.is_unsolved.contains(to.index()) {
                    bottom &= self.seen_in[to] <= before_region;
                    escapes.push(to);
                }
            }
            if escapes.is_empty() {
                self.dominion.extend(members);
            } else if cyclic && (bottom || side.surveying) {
                escapes.sort_unstable();
                escapes.dedup();
                side.tangles.learn(board, members, &escapes);
            }
        }
        self.board.work += work;
        self.learned = true;
        Ok(())
    }
}
