//! Models in the SMV language, as users meet them.

mod answers;
mod corpus;
mod refusals;
