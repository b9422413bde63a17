//! The `.kripke` format, for people. Its grammar is `grammar/kripke.pest`.

mod full_width;
mod quoting;
mod read;
mod tokens;
mod write;

pub use read::read;
pub use write::write;
