//! What the default solver needs of an algorithm to run it in turn with another.

use super::board::Board;
use crate::budget::LimitError;

/// An algorithm in the course of solving a game without dead ends.
pub trait Algorithm<'a> {
    /// Does a near-linear amount of work, and tells whether the game is now solved.
    fn step(&mut self) -> Result<bool, LimitError>;

    fn into_board(self) -> Board<'a>;

    fn run(mut self) -> Result<Board<'a>, LimitError>
    where
        Self: Sized,
    {
        while !self.step()? {}
        Ok(self.into_board())
    }
}
