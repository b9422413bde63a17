//! A model checker and satisfiability checker for the modal μ-calculus, CTL and LTL.
//!
//! ```
//! use musaic::{Decider, ModelBuilder, Property};
//!
//! // Check a model that is built in code.
//! let mut lock = ModelBuilder::default();
//! lock.initial("idle").state("waiting", ["req"]).state("busy", ["grant"]);
//! lock.transition("idle", None, "waiting").transition("waiting", None, "waiting");
//! lock.transition("waiting", Some("enter"), "busy").transition("busy", Some("leave"), "idle");
//! let (lock, served) = (lock.build()?, Property::parse("AG (req -> AF grant)")?);
//! assert!(!lock.check(&served)?.holds());
//!
//! // Decide a formula, and read its witness.
//! let decision = Decider::new().sat(&Property::parse("req & !grant & AF grant")?)?;
//! let witness = decision.model().expect("it is satisfiable");
//! assert!(witness.initial_states().all(|state| state.propositions().eq(["req"])));
//! assert!(witness.states().any(|state| state.propositions().any(|name| name == "grant")));
//! # Ok::<(), musaic::Error>(())
//! ```
//!
//! | to | start at |
//! | --- | --- |
//! | read, build or minimise a model | [`Model`], [`ModelBuilder`] |
//! | read a model with variables, and its specifications | [`SmvModel`], [`Specification`] |
//! | compare models, or reduce one by hiding silent steps | [`Comparer`] |
//! | read a formula, or combine automata | [`Property`], [`Automaton`] |
//! | check a model, with fairness, evidence and certificates | [`Checker`] |
//! | decide satisfiability, validity, implication or equivalence | [`Decider`] |
//! | solve a game | [`ParityGame`], [`Arena`] |
//! | work with automata on ranked trees | [`TreeAutomaton`], [`Tree`] |
//! | read a pipe, or watch a long file being read | [`Input`] |
//! | hear of warnings, progress and verdicts as they come | [`Event`], [`Diagnostic`] |
//! | tell an answer as text or JSON; write a file, a picture or a page | [`Report`], [`Export`] |
//!
//! Every failure is an [`Error`], and every search can be given [`Limits`]. The `musaic` command
//! uses nothing else than these items.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod automaton;
mod bdd;
mod budget;
mod certificate;
mod check;
mod diagnostic;
mod equivalence;
mod explain;
mod file;
mod formula;
mod game;
mod grammar;
mod interner;
mod memory;
mod model;
mod notation;
mod omega;
mod picture;
mod render;
mod sat;
mod smv;
mod stack;
mod symbolic;
mod tree;
mod word;

pub use api::*;
