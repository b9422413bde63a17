//! The panels of a page that tell why a property holds or fails, beside the picture of the model.

mod plays;
mod story;
mod subformulas;
mod wording;

use std::io::{self, Write};

use crate::picture::page::{self, Panels};
use crate::picture::{Excerpt, TraceTable};
pub use story::Story;

const MARKUP: &str = include_str!("panels.html");
const SCRIPTS: &[&str] =
    &[include_str!("story.js"), include_str!("play.js"), include_str!("formula.js")];

/// Writes the page. Without a story it has just the graph.
pub fn write(
    excerpt: &Excerpt,
    trace: Option<&TraceTable>,
    story: Option<&Story>,
    out: impl Write,
) -> io::Result<()> {
    page::write(
        excerpt,
        trace,
        story.map(|data| Panels { markup: MARKUP, scripts: SCRIPTS, data }),
        out,
    )
}
