//! Models in the SMV language, as users meet them.

mod answers;
mod choice;
mod corpus;
mod refusals;
