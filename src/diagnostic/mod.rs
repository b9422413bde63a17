//! Places in the user's text, and reports about them.

mod escape;
mod message;
mod report;
mod syntax;
mod text;
mod wording;

pub use escape::{Escapes, is_direction_control};
pub use message::{Diagnose, Diagnostic, Located, Severity};
pub use syntax::SyntaxError;
pub use text::{Place, Source, Span};
pub use wording::{abridged, counted, nearest, one_of};
