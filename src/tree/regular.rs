//! A regular tree: a finite graph of lettered nodes with ordered children, unfolded from its root.

use std::sync::Arc;

use index_vec::IndexVec;

use super::alphabet::{Alphabet, Letter, Symbol};
use super::error::TreeError;
use super::partition::representatives;
use crate::budget::{Budget, LimitError};
use crate::diagnostic::{Source, Span};
use crate::interner::Interner;
use crate::omega::Graph;

index_vec::define_index_type! {
    /// A node of a regular tree's graph.
    pub struct NodeId = u32;
}

#[derive(Clone, Debug)]
pub struct Node {
    /// A letter of the tree's own list.
    pub letter: Letter,
    pub children: Vec<NodeId>,
}

/// Where a node's letter and children are written.
#[derive(Clone, Copy, Debug)]
pub struct NodeSpans {
    pub letter: Span,
    pub children: Span,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub(super) root: NodeId,
    pub(super) nodes: IndexVec<NodeId, Node>,
    pub(super) names: Vec<String>,
    pub(super) letters: Interner<String>,
    pub(super) text: Option<(Arc<Source>, Vec<NodeSpans>)>,
}

impl Tree {
    /// The tree with the fewest nodes that unfolds like `nodes` from the first, which reaches all.
    /// With it comes the node that each of them has become.
    pub(super) fn smallest(
        nodes: Vec<Node>,
        letters: Interner<String>,
        budget: &Budget,
    ) -> Result<(Self, Vec<NodeId>), LimitError> {
        let children = |node: &Node| node.children.iter().map(|child| child.raw()).collect();
        let graph = Graph(nodes.iter().map(children).collect());
        let alike =
            representatives(&graph, nodes.iter().map(|n| n.letter), budget, |v, classes| {
                graph.0[v as usize].iter().map(|&child| classes[child as usize]).collect::<Vec<_>>()
            })?;
        let kept: Interner<u32> = alike.iter().copied().collect();
        let new: Vec<_> =
            alike.iter().filter_map(|old| kept.get_index_of(old)).map(NodeId::new).collect();
        let node = |&old: &u32| {
            let Node { letter, children } = &nodes[old as usize];
            Node {
                letter: *letter,
                children: children.iter().map(|old| new[old.index()]).collect(),
            }
        };
        let names = (0..kept.len()).map(|index| format!("n{index}")).collect();
        let nodes = kept.iter().map(node).collect();
        Ok((Self { root: NodeId::new(0), nodes, names, letters, text: None }, new))
    }

    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node.index()]
    }

    pub fn letter(&self, node: NodeId) -> &str {
        &self.letters[self.nodes[node].letter.index()]
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node].children
    }

    /// What an automaton over `alphabet` sees at each node.
    pub(super) fn symbols(&self, alphabet: &Alphabet) -> Result<Vec<Symbol>, TreeError> {
        let symbol = |node: NodeId| {
            let place = |span: fn(NodeSpans) -> Span| {
                self.text.as_ref().map(|(source, spans)| source.place(span(spans[node.index()])))
            };
            let (letter, degree) =
                (alphabet.letter(self.letter(node)), alphabet.degree(self.children(node).len()));
            Ok(Symbol {
                letter: letter.map_err(|problem| problem.maybe_at(place(|at| at.letter)))?,
                degree: degree.map_err(|problem| problem.maybe_at(place(|at| at.children)))?,
            })
        };
        self.nodes().map(symbol).collect()
    }
}
