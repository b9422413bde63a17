//! Checks a claimed solution of a parity game. It shares no code with the solvers.
//!
//! A claim is right if neither player can leave the other's region while that one keeps to its
//! strategy, and every cycle that is then left is won by the owner of the region. Cycles are found
//! by halving the range of priorities (King, Kupferman and Vardi, 2001), in O(m log d).

use index_vec::IndexVec;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Game, Player, Priority, Vertex};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;

/// What a solution says about one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    pub winner: Player,
    /// Counts only where the winner owns the vertex.
    pub strategy: Option<Vertex>,
}

/// A solution that is yet to be believed. It may leave vertices out.
pub type Claims = IndexVec<Vertex, Option<Claim>>;

/// The first thing found wrong with a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SolutionError {
    pub vertex: Vertex,
    pub kind: FlawKind,
}

/// A player in it is the one to whom the solution gives the vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    /// The winner owns the vertex, and has no move there.
    NoMove(Player),
    /// The winner's move is no edge of the game.
    NoEdge(Player, Vertex),
    /// The winner's own move leaves the region.
    Leaves(Player, Vertex),
    /// The loser can leave the region.
    Escapes(Player, Vertex),
    /// The loser can force a cycle on which the vertex has the greatest priority, in its favour.
    LosingCycle(Player),
    /// All that is claimed is right, but nothing is claimed for this vertex.
    Unsolved,
}

/// A move that the strategies allow. Its ends stand for sets of vertices, once cycles are merged.
#[derive(Clone, Copy)]
struct Move {
    ends: [u32; 2],
    source: Vertex,
    priority: Priority,
}

/// Finds a flaw in the claims, unless they are a whole and right solution.
pub fn verify(
    game: &Game,
    claims: &Claims,
    budget: &Budget,
) -> Result<Option<SolutionError>, LimitError> {
    for winner in [Player::Even, Player::Odd] {
        let moves = match allowed_moves(game, claims, winner) {
            Ok(moves) => moves,
            Err(flaw) => return Ok(Some(flaw)),
        };
        let mut losing: Vec<_> =
            moves.iter().map(|m| m.priority).filter(|&p| Player::of(p) != winner).collect();
        losing.sort_unstable();
        losing.dedup();
        if let Some(vertex) = cycle_topped_by(&losing, moves, budget)? {
            return Ok(Some(SolutionError { vertex, kind: FlawKind::LosingCycle(winner) }));
        }
    }
    Ok(claims
        .position(Option::is_none)
        .map(|vertex| SolutionError { vertex, kind: FlawKind::Unsolved }))
}

/// The moves in the winner's region, none of which may leave it.
fn allowed_moves(game: &Game, claims: &Claims, winner: Player) -> Result<Vec<Move>, SolutionError> {
    let claim = |v: Vertex| claims[v].filter(|claim| claim.winner == winner);
    let mut moves = Vec::new();
    for (vertex, claimed) in game.vertices().filter_map(|v| Some((v, claim(v)?))) {
        let flaw = |kind| Err(SolutionError { vertex, kind });
        let chooses = game.owner(vertex) == winner;
        let targets = match &claimed.strategy {
            _ if !chooses => game.successors(vertex),
            Some(to) if game.successors(vertex).contains(to) => std::slice::from_ref(to),
            Some(to) => return flaw(FlawKind::NoEdge(winner, *to)),
            None => return flaw(FlawKind::NoMove(winner)),
        };
        for &to in targets {
            match claim(to) {
                Some(_) => {}
                None if chooses => return flaw(FlawKind::Leaves(winner, to)),
                None => return flaw(FlawKind::Escapes(winner, to)),
            }
            let ends = [vertex.raw(), to.raw()];
            moves.push(Move { ends, source: vertex, priority: game.priority(vertex) });
        }
    }
    Ok(moves)
}

/// A vertex whose priority is one of `tops` (which ascend) and is the greatest on some cycle.
///
/// Take the components of the moves up to the middle priority. A cycle with a lower top lies within
/// one of them, and one with a higher top survives when each is merged into a point. Every move so
/// goes to just one half, and the recursion is log d deep.
fn cycle_topped_by(
    tops: &[Priority],
    mut moves: Vec<Move>,
    budget: &Budget,
) -> Result<Option<Vertex>, LimitError> {
    let (lower, [middle, higher @ ..]) = tops.split_at(tops.len() / 2) else { return Ok(None) };
    budget.check()?;
    let component = components(&mut moves, *middle);
    let merged = |m: &Move| m.ends.map(|end| component[end as usize]);
    let (mut within, mut between) = (Vec::new(), Vec::new());
    for m in moves {
        let ends @ [from, to] = merged(&m);
        if from != to || m.priority > *middle {
            between.push(Move { ends, ..m });
        } else if m.priority < *middle {
            within.push(m);
        } else {
            return Ok(Some(m.source));
        }
    }
    match cycle_topped_by(lower, within, budget)? {
        None => cycle_topped_by(higher, between, budget),
        found => Ok(found),
    }
}

/// Numbers the ends of the moves densely, and gives each its component under the moves up to `top`.
fn components(moves: &mut [Move], top: Priority) -> Vec<u32> {
    let mut numbers = Interner::default();
    for m in moves.iter_mut() {
        m.ends = m.ends.map(|end| numbers.insert_full(end).0 as u32);
    }
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &numbers {
        graph.add_node(());
    }
    graph.extend_with_edges(
        moves.iter().filter(|m| m.priority <= top).map(|m| <(_, _)>::from(m.ends)),
    );
    let mut component = vec![0; numbers.len()];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member: NodeIndex| component[member.index()] = number as u32);
    }
    component
}
