//! What the unit tests, the integration tests and the benchmarks share. It does not use musaic.

mod cases;
pub mod known;
pub mod oracle;
pub mod paths;
mod rng;
pub mod smv;
pub mod tsv;

pub use cases::cases;
pub use rng::Rng;
