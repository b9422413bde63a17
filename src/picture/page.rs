//! One self-contained HTML page around a picture.
//!
//! Users' text reaches the page escaped between tags, or in one block of JSON that the scripts only
//! ever put into text nodes. The page's own policy forbids it to load anything.

use std::io::{self, Write};

use super::excerpt::Excerpt;
use super::svg;
use super::table::TraceTable;
use super::text::Escaped;

/// What a page has beside the graph.
pub struct Panels<'a, D> {
    /// Our own markup, with none of the user's text.
    pub markup: &'static str,
    pub scripts: &'static [&'static str],
    /// What the scripts show.
    pub data: &'a D,
}

/// Writes the page. Without panels it has just the graph.
pub fn write<D: serde::Serialize>(
    excerpt: &Excerpt,
    trace: Option<&TraceTable>,
    panels: Option<Panels<D>>,
    mut out: impl Write,
) -> io::Result<()> {
    let title = if excerpt.title.is_empty() { "musaic" } else { &excerpt.title };
    let mut graph = Vec::new();
    svg::write_element(excerpt, &mut graph)?;
    let (notes, panels) = (excerpt.notes.join(" "), panels.as_ref());
    // JSON without a `<`, which alone could end its `script` element or start a comment in it.
    let data = serde_json::to_string(&panels.map(|it| it.data))?.replace('<', "\\u003c");
    write!(
        out,
        include_str!("frame.html"),
        title = Escaped(title),
        picture_style = svg::STYLE,
        page_style = include_str!("page.css"),
        panels = panels.map_or("", |it| it.markup),
        trace = trace.map(TraceTable::to_string).unwrap_or_default(),
        graph = String::from_utf8_lossy(&graph),
        notes = Escaped(&notes),
        story = data,
        script =
            [include_str!("graph.js"), &panels.map_or(&[][..], |it| it.scripts).concat()].concat(),
    )
}
