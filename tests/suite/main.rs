//! The integration tests, in one binary so that they link once.

mod automata;
mod check;
mod comparisons;
mod data;
mod dot;
mod files;
mod formulas;
mod games;
mod ltl;
mod models;
mod pictures;
mod pitfalls;
mod proofs;
mod sat;
mod smv;
mod support;
mod trees;
mod usage;
