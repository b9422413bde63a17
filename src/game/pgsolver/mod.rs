//! PGSolver's formats for games (`.pg`) and for their solutions (`.sol`).
//!
//! The tools that write them disagree on the header, so its number is never relied on.

mod error;
mod game_file;
mod scanner;
mod solution_file;
mod write;

pub use error::Id;
use error::PgError;
pub use game_file::GameFile;
pub use solution_file::SolutionFile;
pub use write::{write_game, write_solution};
