//! A graph to draw, apart from what it shows and from the format that it is drawn in.
//!
//! Every string in a picture is plain text. Only the writers escape it. DOT gets the whole graph;
//! for SVG and HTML it is cut down to an [`Excerpt`] and laid out.

mod block;
mod dot;
mod draw;
mod excerpt;
mod graph;
mod layout;
mod outline;
pub mod page;
mod relax;
mod route;
pub mod svg;
mod table;
pub mod text;

pub use draw::draw;
pub use excerpt::Excerpt;
pub use graph::{Edge, Node, Picture, Shape, Subject};
pub use outline::{Outline, write_outline};
pub use table::{TraceRow, TraceTable};
