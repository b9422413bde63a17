//! The nodes and edges of a picture, stored or made on demand.

use crate::game::Player;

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

    /// If the node is a state, and its details are just its propositions: those.
    fn propositions(&self, _index: usize) -> Vec<&str> {
        Vec::new()
    }
}
