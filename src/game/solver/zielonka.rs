//! Zielonka's recursive algorithm (1998), on a stack of its own. O(m · nᵈ) at worst, and mostly
//! linear.
//!
//! The board holds just the subgame of the current call. Whatever is taken out goes on its winner's
//! stack, so the regions of a call are the tops of the two stacks. A call thus costs only what it
//! takes out or puts back, however many priorities there are.
//!
//! A call that has cost many sweeps splits its subgame into strongly connected components
//! (Friedmann and Lange, 2009). That makes chains of small cycles linear, and costs nothing on the
//! games that are done before.

use index_vec::{IndexVec, index_vec};

use super::algorithm::Algorithm;
use super::board::Board;
use super::components::ComponentSearch;
use crate::budget::{Budget, LimitError};
use crate::game::{Game, GameBuilder, Player, Priority, Vertex};

/// The work per vertex after which a call looks for components. Looking costs a part of that.
const PATIENCE: usize = 32;
/// A smaller subgame is solved in less time than it takes to copy its components.
const SMALLEST_SPLIT: usize = 12;
/// From about this size a subgame does not fit in the cache.
const LARGE: usize = 1 << 16;
/// There, each step of a search for components misses the cache, and the search costs half of the
/// patience. So those that split off next to nothing must be paid for by this much work per vertex.
const PRICE_OF_FUTILITY: usize = 256;

/// A call that has taken out the player's attractor of its top priorities, and waits for the
/// solution of the rest.
struct Call {
    player: Player,
    /// The heights of the two stacks before that.
    bases: [usize; 2],
    /// How many vertices have the top priorities. They come first in the attractor.
    heads: usize,
    split_at: usize,
}

/// What solves the components.
type Subsolver = for<'a> fn(&'a Game, &'a Budget) -> Result<Board<'a>, LimitError>;

pub struct Zielonka<'a> {
    pub board: Board<'a>,
    solver: Subsolver,
    /// The subgame by rising priority, mixed with vertices that have been taken out since.
    queue: Vec<(Priority, Vertex)>,
    stacks: [Vec<Vertex>; 2],
    /// Each vertex's place on its winner's stack, counted from 1.
    heights: IndexVec<Vertex, u32>,
    callers: Vec<Call>,
    /// The board's work when the current call, or a caller, last looked for components.
    split_at: usize,
    /// The work before which no large subgame is split.
    large_split_at: usize,
    region: Vec<Vertex>,
    components: ComponentSearch,
    /// Each vertex's number in the component that was last copied out.
    numbers: IndexVec<Vertex, Vertex>,
}

impl<'a> Algorithm<'a> for Zielonka<'a> {
    fn step(&mut self) -> Result<bool, LimitError> {
        let size = self.board.size();
        if size == 0 {
            let Some(call) = self.callers.pop() else { return Ok(true) };
            self.resume(&call)?;
        } else if size >= SMALLEST_SPLIT
            && self.board.work - self.split_at > PATIENCE * size
            && (size < LARGE || self.board.work >= self.large_split_at)
        {
            self.solve_bottom_components()?;
            if size >= LARGE && size - self.board.size() < size / 16 {
                self.large_split_at += PRICE_OF_FUTILITY * size;
            }
        } else {
            self.descend()?;
        }
        Ok(false)
    }

    fn into_board(self) -> Board<'a> {
        self.board
    }
}

impl<'a> Zielonka<'a> {
    pub fn new(board: Board<'a>, solver: Subsolver) -> Self {
        let mut this = Self {
            solver,
            queue: Vec::new(),
            stacks: Default::default(),
            heights: index_vec![0; board.game.vertex_count()],
            callers: Vec::new(),
            split_at: board.work,
            large_split_at: 0,
            region: Vec::new(),
            components: ComponentSearch::default(),
            numbers: IndexVec::new(),
            board,
        };
        this.enqueue(&this.board.vertices());
        this
    }

    /// Makes the queue anew from those of `vertices` that are in the subgame.
    fn enqueue(&mut self, vertices: &[Vertex]) {
        let board = &mut self.board;
        self.queue.clear();
        self.queue.extend(
            vertices.iter().filter(|&&v| board.contains(v)).map(|&v| (board.game.priority(v), v)),
        );
        self.queue.sort_by_key(|&(priority, _)| priority);
        board.work += vertices.len();
    }

    /// Gives the attractor of `self.region` to the player.
    fn attract(&mut self, player: Player) -> Result<(), LimitError> {
        self.board.attract(player, &mut self.region)?;
        let stack = &mut self.stacks[player as usize];
        for v in self.region.drain(..) {
            stack.push(v);
            self.heights[v] = stack.len() as u32;
        }
        Ok(())
    }

    /// Takes out the attractor of the top priorities, and calls itself on the rest.
    fn descend(&mut self) -> Result<(), LimitError> {
        let mut favoured = None;
        while let Some(&(priority, v)) = self.queue.last() {
            if self.board.contains(v) {
                if *favoured.get_or_insert(Player::of(priority)) != Player::of(priority) {
                    break;
                }
                self.region.push(v);
            }
            self.queue.pop();
        }
        let player = favoured.expect("the queue holds the subgame");
        let bases = self.stacks.each_ref().map(Vec::len);
        self.callers.push(Call {
            player,
            bases,
            heads: self.region.len(),
            split_at: self.split_at,
        });
        self.attract(player)
    }

    /// What the opponent won in the inner game, the opponent wins here. The play can get there from
    /// the attractor only at a head. If it cannot, the player wins the rest. Otherwise the opponent
    /// wins the attractor of those heads too, and the call starts over on what is left.
    fn resume(
        &mut self,
        &Call { player, bases, heads, split_at }: &Call,
    ) -> Result<(), LimitError> {
        let (board, stack) = (&mut self.board, &mut self.stacks[player as usize]);
        let base = bases[player as usize];
        for &head in &stack[base..base + heads] {
            let (owner, successors) = (board.game.owner(head), board.game.successors(head));
            board.work += successors.len();
            let is_won = |&&to: &&Vertex| {
                board.winners[to] == owner && self.heights[to] as usize > bases[owner as usize]
            };
            let winning = successors.iter().find(is_won);
            if winning.is_some() != (owner == player) {
                self.region.push(head);
            }
            if let Some(&to) = winning {
                board.moves[head] = to;
            }
        }
        if !self.region.is_empty() {
            let undecided = stack.split_off(base);
            board.restore(&undecided);
            self.attract(player.opponent())?;
            self.enqueue(&undecided);
            self.split_at = split_at;
        }
        Ok(())
    }

    /// Solves components bottom-up, each as a game of its own, and takes out their attractors. It
    /// stops at one with over half of the vertices, so the copies nest at most log n deep.
    fn solve_bottom_components(&mut self) -> Result<(), LimitError> {
        let (game, budget) = (self.board.game, self.board.budget);
        self.queue.retain(|&(_, v)| self.board.contains(v));
        let mut part: Vec<_> = self.queue.iter().map(|&(_, v)| v).collect();
        // Files tend to number neighbours closely, and the search is kind to the cache that way.
        part.sort_unstable();
        self.board.work += part.iter().map(|&v| 1 + game.successors(v).len()).sum::<usize>();
        let components =
            self.components.run(game.vertex_count(), &part, |v| game.successors(v), budget)?;
        let mut members = Vec::new();
        for component in components.iter() {
            members.clear();
            members.extend(component.iter().filter(|&&v| self.board.contains(v)));
            if members.len() > part.len() / 2 {
                break;
            } else if !members.is_empty() {
                self.solve_closed_part(&members)?;
            }
        }
        self.split_at = self.board.work;
        Ok(())
    }

    /// Solves a part that no move of the subgame leaves, and takes out both players' attractors.
    fn solve_closed_part(&mut self, members: &[Vertex]) -> Result<(), LimitError> {
        let copy = self.copy(members);
        let solved = (self.solver)(&copy, self.board.budget)?;
        self.board.work += solved.work;
        for player in [Player::Even, Player::Odd] {
            for v in copy.vertices().filter(|&v| solved.winners[v] == player) {
                self.board.moves[members[v.index()]] = members[solved.moves[v].index()];
                self.region.push(members[v.index()]);
            }
            self.attract(player)?;
        }
        Ok(())
    }

    fn copy(&mut self, members: &[Vertex]) -> Game {
        let game = self.board.game;
        self.numbers.resize(game.vertex_count(), Vertex::new(0));
        members.iter().enumerate().for_each(|(number, &v)| self.numbers[v] = Vertex::new(number));
        let mut copy = GameBuilder::default();
        for &v in members {
            let successors = self.board.successors(v).map(|to| self.numbers[to]);
            copy.push(game.owner(v), game.priority(v), successors);
        }
        copy.finish()
    }
}
