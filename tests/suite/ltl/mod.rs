//! LTL and CTL* in every command.

mod commands;
mod corpus;
mod random;
mod words;
