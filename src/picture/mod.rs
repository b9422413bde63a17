//! A graph to draw, apart from what it shows and from the format that it is drawn in.
//!
//! Every string in a picture is plain text. Only the writers escape it. DOT gets the whole graph;
//! for SVG and HTML it is cut down to an [`Excerpt`] and laid out.

mod dot;
mod excerpt;
mod layout;
pub mod page;
mod relax;
mod route;
pub mod svg;
pub mod text;

use std::io::{self, Write};

use crate::file::Format;
use crate::game::Player;
pub use excerpt::Excerpt;

#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub title: String,
    /// How to read the shapes and the bold arrows.
    pub legend: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    /// Further lines under the name.
    pub details: Vec<String>,
    pub shape: Shape,
    pub initial: bool,
    pub highlighted: bool,
    /// Shown for context only.
    pub faded: bool,
    /// Gives the node that player's colour.
    pub winner: Option<Player>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    /// A model's state, or a position of Player 0.
    #[default]
    Round,
    /// A position of Player 1.
    Square,
}

#[derive(Clone, Debug, Default)]
pub struct Edge {
    /// Indices into the picture's nodes.
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub highlighted: bool,
    /// Shown for context only.
    pub faded: bool,
}

/// A picture whose nodes are made on demand, since a large model's would not fit in memory.
pub trait Subject {
    fn title(&self) -> &str;
    fn legend(&self) -> &str;
    fn size(&self) -> usize;
    fn starts(&self) -> impl Iterator<Item = usize>;
    fn node(&self, index: usize) -> Node;
    fn edges(&self, from: usize) -> impl Iterator<Item = Edge>;

    /// Writes the picture as `.svg`, as `.html`, or else as `.dot`.
    fn draw(&self, format: Format, out: impl Write) -> io::Result<()>
    where
        Self: Sized,
    {
        match format {
            Format::Svg => svg::write(&Excerpt::of(self), out),
            Format::Html => page::write::<()>(&Excerpt::of(self), None, out),
            _ => dot::write(self, out),
        }
    }
}

impl Picture {
    /// Writes the picture as `.dot`, `.svg` or `.html`.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut edges: Vec<_> = self.edges.iter().collect();
        edges.sort_by_key(|edge| edge.from);
        Sorted { picture: self, edges }.draw(format, out)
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
