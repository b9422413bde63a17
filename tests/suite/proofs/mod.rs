//! Certificates and explanations of `sat`, `valid`, `implies` and `equiv`.

mod commands;
mod random;
mod reasons;
