//! The text of an SMV model as a tree, with no name resolved.

mod expression;
mod grammar;
mod literal;
mod module;
mod tree;

pub use grammar::one_line;
pub use literal::word_type;
pub use module::{MOST_DIMENSIONS, parse_atom, parse_file};
pub use tree::*;
