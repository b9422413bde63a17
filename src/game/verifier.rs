//! Checks a claimed solution of a parity game. It shares no code with the solvers.
//!
//! A claim is right if neither player can leave the other's region while that one keeps to its
//! strategy, and every cycle that is then left is won by the owner of the region. That takes
//! O(m log d).

use index_vec::IndexVec;

use super::cycles::{AllowedMove, losing_cycle};
use super::{Game, Player, Vertex};
use crate::budget::{Budget, LimitError};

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
        if let Some(vertex) = losing_cycle(winner, moves, budget)? {
            return Ok(Some(SolutionError { vertex, kind: FlawKind::LosingCycle(winner) }));
        }
    }
    Ok(claims
        .position(Option::is_none)
        .map(|vertex| SolutionError { vertex, kind: FlawKind::Unsolved }))
}

/// The moves in the winner's region, none of which may leave it.
fn allowed_moves(
    game: &Game,
    claims: &Claims,
    winner: Player,
) -> Result<Vec<AllowedMove>, SolutionError> {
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
            moves.push(AllowedMove::new(vertex, to, game.priority(vertex)));
        }
    }
    Ok(moves)
}
