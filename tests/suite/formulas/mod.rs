//! How formulas are read: syntax, data, and size.

mod corpus;
mod data;
mod size;
mod spellings;
mod syntax;
