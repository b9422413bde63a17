//! Formulas of the μ-calculus and CTL: reading, checking and printing them.

mod action;
mod data;
mod dialect;
mod domain;
mod error;
mod excerpt;
mod fragment;
mod label;
mod lint;
mod matching;
mod parser;
mod pattern;
mod print;
mod property;
mod representatives;
mod sharing;
mod sorts;
mod syntax;
mod tokens;
mod usage;
mod vocabulary;

pub use action::ActionFormula;
pub use data::Valuation;
pub use error::{DEEPEST_NESTING, FormulaError, LONGEST_FORMULA, ParseError};
pub use excerpt::{one_line, shortened};
pub use fragment::Fragment;
pub use matching::LabelSet;
pub use print::spelled;
pub use property::Property;
pub use representatives::representatives;
pub use syntax::{Choice, Fixpoint, Formula, Kind, Link, NodeId, Path, Tense, VariableId, deeper};
pub use vocabulary::Vocabulary;
