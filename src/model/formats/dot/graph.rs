//! The nodes and edges of a DOT graph, with what their attributes tell about a model.
//!
//! A label is taken apart when it is read, so that only its propositions take memory.

use std::borrow::Cow;
use std::ops::Range;

use index_vec::IndexVec;

use super::label::{assignments, displayed};
use crate::model::CAPACITY;
use crate::model::names::{NameTable, Names};

index_vec::define_index_type! {
    pub struct NodeId = u32;
}

/// Two sets of nodes have an edge for each pair, so a short text can ask for very many.
const MOST_EDGES_AT_ONCE: usize = 1 << 24;

/// Those that matter here, as they are written.
#[derive(Clone, Default)]
pub struct Attributes<'a> {
    pub label: Option<Cow<'a, str>>,
    shape: Option<Cow<'a, str>>,
    style: Option<Cow<'a, str>>,
    fill_colour: Option<Cow<'a, str>>,
    comment: Option<Cow<'a, str>>,
}

impl<'a> Attributes<'a> {
    pub fn set(&mut self, name: &str, value: impl FnOnce() -> Cow<'a, str>) {
        *match name {
            "label" => &mut self.label,
            "shape" => &mut self.shape,
            "style" => &mut self.style,
            "fillcolor" => &mut self.fill_colour,
            "comment" => &mut self.comment,
            _ => return,
        } = Some(value());
    }

    pub fn into_owned(self) -> Attributes<'static> {
        let all = [self.label, self.shape, self.style, self.fill_colour, self.comment];
        let [label, shape, style, fill_colour, comment] =
            all.map(|it| it.map(|it| it.into_owned().into()));
        Attributes { label, shape, style, fill_colour, comment }
    }
}

/// Who wrote the file.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Author {
    #[default]
    Unknown,
    /// The graph has no name, which is all that is known yet.
    Nameless,
    Musaic,
    Tlc,
}

#[derive(Clone, Default)]
pub struct Node {
    /// Its part of the graph's `facts`.
    pub facts: Range<usize>,
    /// Its number among the graph's `titles`.
    pub title: Option<u32>,
    pub is_invisible: bool,
    pub is_point: bool,
    pub has_outline: bool,
    pub has_text: bool,
    pub is_filled: bool,
    /// TLC fills the states that a constraint excludes too, in a colour of their own.
    pub is_excluded: bool,
    pub is_accepting: bool,
}

pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub label: u32,
    pub is_invisible: bool,
}

#[derive(Default)]
pub struct Graph {
    author: Author,
    pub ids: NameTable,
    pub nodes: IndexVec<NodeId, Node>,
    pub edges: Vec<Edge>,
    pub labels: NameTable,
    pub propositions: NameTable,
    pub facts: Vec<u32>,
    /// The names of states, where the labels are our own.
    pub titles: Names,
}

impl Graph {
    pub fn named(name: Option<&str>) -> Self {
        let author = match name {
            None => Author::Nameless,
            Some("DiskGraph") => Author::Tlc,
            Some(_) => Author::Unknown,
        };
        Self { author, ..Self::default() }
    }

    /// The node with this name. A new one gets the defaults.
    pub fn node(&mut self, id: &str, defaults: &Attributes) -> NodeId {
        if self.author == Author::Nameless {
            let is_ours = id == "n0"
                && (defaults.shape.as_deref(), defaults.style.as_deref())
                    == (Some("box"), Some("rounded"));
            self.author = if is_ours { Author::Musaic } else { Author::Unknown };
        }
        let node = NodeId::new(self.ids.intern(id));
        if node == self.nodes.next_idx() {
            self.nodes.push(Node { has_outline: true, has_text: true, ..Node::default() });
            self.describe(node, defaults);
        }
        node
    }

    /// Our own files have the exact texts as JSON, where a label cannot show them.
    fn exact(&self, given: &Attributes) -> Option<Vec<String>> {
        let comment = given.comment.as_deref().filter(|_| self.author == Author::Musaic)?;
        serde_json::from_str(&displayed(comment, true)).ok()
    }

    pub fn describe(&mut self, id: NodeId, given: &Attributes) {
        if let Some(label) = &given.label {
            let (text, first) = (displayed(label, self.author == Author::Musaic), self.facts.len());
            let is_record = given.shape.as_deref().is_some_and(|it| it.ends_with("record"));
            let mut names = match (self.exact(given), self.author) {
                (Some(exact), _) => exact,
                (_, Author::Musaic) => own_names(&text),
                _ => other_names(&text, is_record),
            };
            if self.author == Author::Musaic && !names.is_empty() {
                self.nodes[id].title = Some(self.titles.len() as u32);
                self.titles.push(&names.remove(0));
            }
            self.facts.extend(names.iter().map(|it| self.propositions.intern(it) as u32));
            (self.nodes[id].facts, self.nodes[id].has_text) =
                (first..self.facts.len(), !text.trim().is_empty());
        }
        let node = &mut self.nodes[id];
        if let Some(shape) = given.shape.as_deref() {
            (node.is_point, node.is_accepting) = (shape == "point", shape.starts_with("double"));
            node.has_outline = !["none", "plain", "plaintext"].contains(&shape);
        }
        if let Some(style) = &given.style {
            (node.is_invisible, node.is_filled) =
                (style.contains("invis"), style.contains("filled"));
        }
        node.is_excluded |= self.author == Author::Tlc && given.fill_colour.is_some();
    }

    pub fn has_room(&self, edges: usize) -> bool {
        edges <= MOST_EDGES_AT_ONCE
            && (self.edges.len() + edges).max(self.facts.len()).max(self.nodes.len()) < CAPACITY
    }

    pub fn connect(&mut self, sources: &[NodeId], targets: &[NodeId], given: &Attributes) {
        let text =
            displayed(given.label.as_deref().unwrap_or_default(), self.author == Author::Musaic);
        let action = match self.exact(given).and_then(|mut it| it.pop()) {
            Some(exact) => exact.into(),
            None if text.contains('\n') => Cow::Owned(text.trim().replace('\n', " ")),
            None => Cow::Borrowed(if self.author == Author::Musaic { &*text } else { text.trim() }),
        };
        let (label, is_invisible) = (
            self.labels.intern(&action) as u32,
            given.style.as_deref().is_some_and(|it| it.contains("invis")),
        );
        for &from in sources {
            self.edges.extend(targets.iter().map(|&to| Edge { from, to, label, is_invisible }));
        }
    }
}

/// The state's name on the first line, and then its propositions or its values.
fn own_names(text: &str) -> Vec<String> {
    let (name, rest) = text.split_once('\n').unwrap_or((text, ""));
    let propositions = match rest.contains(" = ") {
        true => assignments(rest),
        false => rest.split(", ").filter(|it| !it.is_empty()).map(str::to_owned).collect(),
    };
    [vec![name.to_owned()], propositions].concat()
}

/// The values of variables; or the output of a Moore machine, which is `s0 / x` to LearnLib and a record
/// `s0|x` to AALpy.
fn other_names(text: &str, is_record: bool) -> Vec<String> {
    let found = assignments(text);
    let moore = if is_record {
        text.trim_matches(['{', '}', ' ']).split_once('|')
    } else {
        text.split_once(" / ")
    };
    match moore.filter(|_| found.is_empty()) {
        Some((_, output)) => vec![format!("output={}", output.trim())],
        None => found,
    }
}
