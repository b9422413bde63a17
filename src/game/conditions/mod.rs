//! Games under a Büchi, parity, Muller, Rabin or Streett condition, and strategies with memory.

mod arena;
mod file;
mod machine;
mod zielonka;

pub use arena::{ConditionGame, ConditionGameBuilder, Memory, Reaction, Strategies};
pub use file::ArenaFile;
pub use machine::Machine;
