//! A system at the level of bits: expressions as Boolean functions, and the whole as a circuit.

mod compile;
mod encoder;
mod functions;
mod gates;
mod vector;
mod wires;

pub use compile::{BitEncoding, ExpressionCompiler};
pub use encoder::SequentialCircuit;
#[cfg(test)]
pub use vector::Vector;
pub use wires::{Circuit, Gate, GateId, Wire};
