//! A game 𝒢′ that was solved elsewhere, on a model too large to list, and is known here only on a
//! few of its states.
//!
//! Each position has its true winner. A state may lack most of its transitions, so only the
//! *explored* positions tell how the play goes on; the others are *cut*.

use super::product::Move;

/// What is known of the moves from a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Explored {
    /// The winner's move.
    Move(Move),
    /// It is the loser's turn, and the model has all the moves.
    AllMoves,
    /// It is the loser's turn, and there are more moves than the model has.
    SomeMoves,
}
