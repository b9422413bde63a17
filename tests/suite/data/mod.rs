//! Formulas with data: terms, equations, quantified numbers, and fixpoints with parameters.

mod parameters;
mod random;
mod terms;
