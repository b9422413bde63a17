//! Inputs that are easy to misread, and slips that must not pass in silence.

mod fairness;
