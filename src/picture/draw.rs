//! Hands a picture to the writer of its format.

use std::io::{self, Write};

use super::{Edge, Excerpt, Node, Picture, Subject, dot, page, svg};
use crate::file::Format;

/// Writes the picture as `.svg`, as `.html`, or else as `.dot`.
pub fn draw(subject: &impl Subject, format: Format, out: impl Write) -> io::Result<()> {
    match format {
        Format::Svg => svg::write(&Excerpt::of(subject), out),
        Format::Html => page::write::<()>(&Excerpt::of(subject), None, None, out),
        _ => dot::write(subject, out),
    }
}

impl Picture {
    /// Writes the picture as `.dot`, `.svg` or `.html`.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut edges: Vec<_> = self.edges.iter().collect();
        edges.sort_by_key(|edge| edge.from);
        draw(&Sorted { picture: self, edges }, format, out)
    }
}

/// A picture with its edges in the order of their sources.
struct Sorted<'a> {
    picture: &'a Picture,
    edges: Vec<&'a Edge>,
}

impl Subject for Sorted<'_> {
    fn title(&self) -> &str {
        &self.picture.title
    }

    fn legend(&self) -> &str {
        &self.picture.legend
    }

    fn size(&self) -> usize {
        self.picture.nodes.len()
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        (0..self.size()).filter(|&index| self.picture.nodes[index].initial)
    }

    fn node(&self, index: usize) -> Node {
        self.picture.nodes[index].clone()
    }

    fn edges(&self, from: usize) -> impl Iterator<Item = Edge> {
        let later = &self.edges[self.edges.partition_point(|edge| edge.from < from)..];
        later.iter().take_while(move |edge| edge.from == from).map(|&edge| edge.clone())
    }
}
