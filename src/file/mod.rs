//! Bytes in and out: files as people save them to clean text, and results to files that are whole.

mod atomic;
mod clean;
mod error;
mod format;
mod input;
mod pieces;
mod quoting;
mod sniff;
mod unpack;

pub use atomic::{abandon_writes, folder_of, write_atomically};
pub use clean::{decoded, folded, skeleton, survives_reading, typed};
pub use error::{InputError, InputErrorKind};
pub use format::{Format, Role};
pub use input::{Input, LONGEST_TEXT};
pub use quoting::{is_verbatim, quote, unquote, write_json};
pub use sniff::sniff;
