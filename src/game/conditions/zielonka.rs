//! Zielonka's algorithm (1998) for Muller, Rabin and Streett games, on the arena itself.
//!
//! The colours of a strongly connected subgame favour one player. The other can win only by taking
//! one of the condition's escapes, so for each escape we solve the part where its colours can be
//! avoided. If that never helps, the favoured player wins by spoiling the escapes in turn, and the
//! turn is the only memory that a strategy ever needs (Dziembowski, Jurdziński and Walukiewicz,
//! 1997).
//!
//! Subgames are nested, and `depth` counts those that a vertex is in. Each has a move at every
//! vertex, as only attractors are taken out. The time is exponential in the size of the condition
//! at worst, but a product with appearance records would always pay that.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::arena::{ConditionGame, Memory, Reaction, Reactions, Strategies};
use crate::budget::{Budget, LimitError};
use crate::game::{self, Method, Player, Vertex};
use crate::omega::{Escape, Graph, contains, sorted};
use crate::stack::deeper;

impl ConditionGame {
    /// Solves the game. A player whose condition is Büchi, co-Büchi, parity or Rabin gets a
    /// strategy that never leaves memory 0.
    pub fn solve(&self, budget: &Budget) -> Result<Strategies, LimitError> {
        self.solve_with(Method::Auto, budget)
    }

    /// Like [`ConditionGame::solve`], with this solver if the condition is Büchi or parity.
    pub fn solve_with(&self, solver: Method, budget: &Budget) -> Result<Strategies, LimitError> {
        if !self.is_parity {
            return solve(self, budget);
        }
        let solution = game::solve_with(solver, &self.game, budget)?;
        Ok(Strategies {
            winners: self.game.vertices().map(|v| solution.winner(v)).collect(),
            reactions: self
                .game
                .vertices()
                .map(|v| Reactions::memoryless(solution.strategy(v)))
                .collect(),
        })
    }
}

fn solve(arena: &ConditionGame, budget: &Budget) -> Result<Strategies, LimitError> {
    let (game, size) = (&arena.game, arena.game.vertex_count());
    let successors = |v| game.successors(v).iter().map(|to| to.raw()).collect();
    let graph = Graph(game.vertices().map(successors).collect());
    let mut solver = Recursion {
        arena,
        budget,
        predecessors: graph.reversed(),
        graph,
        depth: index_vec![1; size],
        found: Strategies {
            winners: index_vec![Player::Even; size],
            reactions: index_vec![Reactions::memoryless(None); size],
        },
    };
    for loser in [Player::Even, Player::Odd] {
        let stuck = |&v: &Vertex| game.successors(v).is_empty() && game.owner(v) == loser;
        solver.award(loser.opponent(), game.vertices().filter(stuck).collect(), 1)?;
    }
    let live: Vec<u32> =
        game.vertices().filter(|&v| solver.depth[v] == 1).map(Vertex::raw).collect();
    solver.solve(&live, 1)?;
    Ok(solver.found)
}

struct Recursion<'a> {
    arena: &'a ConditionGame,
    budget: &'a Budget,
    graph: Graph,
    predecessors: Graph,
    depth: IndexVec<Vertex, u32>,
    found: Strategies,
}

fn vertices(set: &[u32]) -> impl Iterator<Item = Vertex> + '_ {
    set.iter().map(|&v| Vertex::from_raw(v))
}

impl Recursion<'_> {
    /// Solves `subgame`, the vertices at `depth`, and leaves them one level up.
    fn solve(&mut self, subgame: &[u32], depth: u32) -> Result<(), LimitError> {
        let mut pending = self.graph.components(subgame);
        pending.reverse();
        while let Some(mut part) = pending.pop() {
            let size = part.len();
            part.retain(|&v| self.depth[Vertex::from_raw(v)] == depth);
            if part.len() < size {
                pending.extend(self.graph.components(&part).into_iter().rev());
                continue;
            }
            vertices(&part).for_each(|v| self.depth[v] = depth + 1);
            let (winner, dominion) = deeper(|| self.dominion(&part, depth + 1))?;
            vertices(&part).for_each(|v| self.depth[v] = depth);
            self.award(winner, dominion, depth)?;
            pending.push(part);
        }
        Ok(())
    }

    /// Finds a part of a strongly connected subgame that one player wins, and leaves the reactions there.
    fn dominion(&mut self, part: &[u32], depth: u32) -> Result<(Player, Vec<Vertex>), LimitError> {
        let arena = self.arena;
        let colour = |v: u32| arena.colours[Vertex::from_raw(v)];
        let colours = sorted(part.iter().filter_map(|&v| colour(v)));
        let favoured = if arena.condition.accepts(&colours) { Player::Even } else { Player::Odd };
        let mut rounds = vec![Reactions(Default::default()); part.len()];
        let mut memory: Memory = 0;
        for escape in arena.condition.escapes(&colours) {
            self.budget.check()?;
            if self.graph.escaping_cycles(part, &escape, colour).is_empty() {
                continue;
            }
            let lost = self.contest(part, &escape, favoured, depth)?;
            if !lost.is_empty() {
                return Ok((favoured.opponent(), lost));
            }
            let size =
                vertices(part).map(|v| self.found.reactions[v].0.len() as u32).max().unwrap_or(1);
            for (v, round) in vertices(part).zip(&mut rounds) {
                self.budget.tick()?;
                let spoils = arena.colours[v].is_some_and(|c| contains(&escape.avoid, c));
                round.0.extend((0..size).map(|inner| {
                    let Reaction { memory: next, to } = self.found.reactions[v].at(inner);
                    Reaction { memory: memory + if spoils { size } else { next }, to }
                }));
            }
            memory += size;
        }
        for (v, mut round) in vertices(part).zip(rounds) {
            round.0.iter_mut().for_each(|reaction| reaction.memory %= memory);
            self.found.reactions[v] =
                if memory == 0 { self.stay(favoured, v, depth) } else { round };
        }
        Ok((favoured, vertices(part).collect()))
    }

    /// Returns where the opponent of `favoured` wins without the colours that `escape` avoids.
    /// Elsewhere it leaves reactions by which `favoured` wins or reaches such a colour.
    fn contest(
        &mut self,
        part: &[u32],
        escape: &Escape,
        favoured: Player,
        depth: u32,
    ) -> Result<Vec<Vertex>, LimitError> {
        let spoils =
            |&v: &Vertex| self.arena.colours[v].is_some_and(|c| contains(&escape.avoid, c));
        let targets: Vec<Vertex> = vertices(part).filter(spoils).collect();
        targets.iter().for_each(|&v| self.found.reactions[v] = self.stay(favoured, v, depth));
        let attractor = self.attract(favoured, targets, depth)?;
        vertices(part).for_each(|v| self.depth[v] = depth + 1);
        attractor.iter().for_each(|&v| self.depth[v] = depth);
        let rest: Vec<u32> =
            vertices(part).filter(|&v| self.depth[v] > depth).map(Vertex::raw).collect();
        self.solve(&rest, depth + 1)?;
        Ok(vertices(&rest).filter(|&v| self.found.winners[v] != favoured).collect())
    }

    /// A plan that only keeps the play in the subgame.
    fn stay(&self, player: Player, v: Vertex, depth: u32) -> Reactions {
        let game = &self.arena.game;
        let inside = game.successors(v).iter().copied().find(|&to| self.depth[to] == depth);
        Reactions::memoryless(inside.filter(|_| game.owner(v) == player))
    }

    /// Gives a dominion and its attractor to `winner`, and takes them out of the subgame.
    fn award(
        &mut self,
        winner: Player,
        dominion: Vec<Vertex>,
        depth: u32,
    ) -> Result<(), LimitError> {
        for v in self.attract(winner, dominion, depth)? {
            self.found.winners[v] = winner;
            self.depth[v] = depth - 1;
        }
        Ok(())
    }

    /// Extends `region` to its attractor in the subgame, with reactions for the added vertices.
    fn attract(
        &mut self,
        player: Player,
        mut region: Vec<Vertex>,
        depth: u32,
    ) -> Result<Vec<Vertex>, LimitError> {
        let game = &self.arena.game;
        // How many more of a vertex's moves must lead into the region; 0 once it is inside.
        let mut missing: FxHashMap<Vertex, usize> = region.iter().map(|&v| (v, 0)).collect();
        let mut next = 0;
        while let Some(&to) = region.get(next) {
            self.budget.tick()?;
            next += 1;
            for from in vertices(&self.predecessors.0[to.index()]) {
                if self.depth[from] != depth {
                    continue;
                }
                let own = game.owner(from) == player;
                let moves = game.successors(from).iter().filter(|&&v| self.depth[v] == depth);
                let missing =
                    missing.entry(from).or_insert_with(|| if own { 1 } else { moves.count() });
                if *missing == 1 {
                    self.found.reactions[from] = Reactions::memoryless(own.then_some(to));
                    region.push(from);
                }
                *missing = missing.saturating_sub(1);
            }
        }
        Ok(region)
    }
}
