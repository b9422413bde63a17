//! Solvers for parity games, behind one interface.
//!
//! Every algorithm advances in short steps and counts its work in vertices and edges, so that the
//! default can run two of them in turn, and still give the same strategies on every run.

mod algorithm;
mod board;
mod components;
mod measures;
mod tangle_learning;
mod tangles;
#[cfg(test)]
mod tests;
mod zielonka;

use super::{Game, Solution};
use crate::budget::{Budget, LimitError};
use algorithm::Algorithm;
use board::Board;
use measures::ProgressMeasures;
use tangle_learning::TangleLearning;
use zielonka::Zielonka;

/// How many sweeps over the game Zielonka's algorithm gets to itself. Most games need far fewer.
const HEAD_START: usize = 24;

/// An algorithm for parity games. All give the same regions, though not the same strategies.
///
/// ```
/// use musaic::{Limits, Method, ParityGame, Player};
///
/// let game = ParityGame::parse("0 1 0 0;")?;
/// assert_eq!(game.solve_with(Method::Zielonka, Limits::default())?.winner(0), Some(Player::Odd));
/// # Ok::<(), musaic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Zielonka's algorithm, joined by tangle learning on a game that holds it up.
    #[default]
    Auto,
    /// Zielonka's recursive algorithm.
    Zielonka,
    /// One-sided recursive tangle learning.
    TangleLearning,
    /// Jurdziński's small progress measures.
    ProgressMeasures,
}

/// Finds both winning regions, and a memoryless winning strategy in each.
pub fn solve(game: &Game, budget: &Budget) -> Result<Solution, LimitError> {
    solve_with(Method::Auto, game, budget)
}

/// Like [`solve`], by the given algorithm.
pub fn solve_with(solver: Method, game: &Game, budget: &Budget) -> Result<Solution, LimitError> {
    Ok(solved_board(solver, game, budget)?.into_solution())
}

fn solved_board<'a>(
    solver: Method,
    game: &'a Game,
    budget: &'a Budget,
) -> Result<Board<'a>, LimitError> {
    let board = Board::without_dead_ends(game, budget)?;
    match solver {
        Method::Auto => {
            race(Zielonka::new(board, |game, budget| solved_board(Method::Auto, game, budget)))
        }
        Method::Zielonka => {
            Zielonka::new(board, |game, budget| solved_board(Method::Zielonka, game, budget)).run()
        }
        Method::TangleLearning => TangleLearning::new(board).run(),
        Method::ProgressMeasures => ProgressMeasures::new(board).run(),
    }
}

/// Each of the two is exponential on games that the other solves at once. With equal shares of the
/// work, the pair is at most about twice as slow as the better one.
fn race(mut zielonka: Zielonka) -> Result<Board, LimitError> {
    let (game, budget) = (zielonka.board.game, zielonka.board.budget);
    let head_start = HEAD_START * (game.vertex_count() + game.edge_count());
    while zielonka.board.work <= head_start {
        if zielonka.step()? {
            return Ok(zielonka.board);
        }
    }
    let mut learning = TangleLearning::new(Board::without_dead_ends(game, budget)?);
    let (mut winner, loser) = loop {
        if zielonka.board.work <= head_start + learning.board.work {
            if zielonka.step()? {
                break (zielonka.board, learning.board);
            }
        } else if learning.step()? {
            break (learning.board, zielonka.board);
        }
    };
    winner.work += loser.work;
    Ok(winner)
}
