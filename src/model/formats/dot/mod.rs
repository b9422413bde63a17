//! State graphs in DOT, as TLC, LearnLib, AALpy and we ourselves write them. docs/formats.md has the rules.

mod graph;
mod label;
mod read;
mod scan;
mod states;
#[cfg(test)]
mod tests;

pub use read::read;
