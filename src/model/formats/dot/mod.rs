//! State graphs in DOT, as TLC, LearnLib, AALpy and we ourselves write them. docs/formats.md has the rules.

mod graph;
mod label;
mod read;
mod states;

pub use read::read;
