//! Reads and writes a regular tree, as `.tree` and as `.json`. Nodes keep the order of the file.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::Arc;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use crate::diagnostic::{Source, Span};
use crate::file::unquote;
use crate::interner::Interner;
use crate::notation::{self, Declaration, Definitions, Rule, TextError, name, parts, spelled};
use crate::tree::alphabet::{letter_from_json, letter_text};
use crate::tree::error::{TreeError, TreeInputError};
use crate::tree::regular::{Node, NodeId, NodeSpans, Tree};

const HELP: &str = "lines look like `root n0` and `n0 a -> (n0, n1)`";

type Name<'a> = (Cow<'a, str>, Span);

/// A node as either format writes it.
struct Written<'a> {
    name: Name<'a>,
    letter: String,
    children: Vec<Name<'a>>,
    spans: NodeSpans,
}

/// A JSON string. Unless it has escapes it is a slice of the source, which tells its place.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Deserialize)]
#[serde(expecting = "an object with `root` and `nodes`")]
struct JsonTree<'a> {
    #[serde(borrow)]
    root: Text<'a>,
    nodes: Vec<JsonNode<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `name`, `letter` and `children`")]
struct JsonNode<'a> {
    #[serde(borrow)]
    name: Text<'a>,
    letter: Text<'a>,
    children: Vec<Text<'a>>,
}

/// The keys that only a model has.
#[derive(Deserialize)]
struct JsonModel {
    initial: Option<IgnoredAny>,
    transitions: Option<IgnoredAny>,
    root: Option<IgnoredAny>,
}

impl Tree {
    pub fn parse(source: &Arc<Source>) -> Result<Self, TreeError> {
        let (mut root, mut nodes) = (Declaration::new("root"), Vec::new());
        for statement in notation::lines(source, Rule::tree_line, HELP) {
            let (line, token) = statement?;
            if token.as_rule() == Rule::root {
                root.set(line, token)?;
                continue;
            }
            let [own, letter, tuple] = [Rule::name, Rule::letter, Rule::tuple]
                .map(|rule| parts(&token, rule).next().expect("a node has all three"));
            nodes.push(Written {
                name: (name(&own), line.span(&own)),
                letter: letter_text(&letter),
                children: parts(&tuple, Rule::name).map(|it| (name(&it), line.span(&it))).collect(),
                spans: NodeSpans { letter: line.span(&letter), children: line.span(&tuple) },
            });
        }
        let (line, token) = root.required(source, "root n0")?;
        let root = parts(&token, Rule::name).next().expect("`root` has a name");
        Ok(Self::linked(source, (name(&root), line.span(&root)), nodes)?)
    }

    /// Whether a JSON text is meant as a model rather than a tree.
    pub fn is_json_model(source: &Source) -> bool {
        serde_json::from_str::<JsonModel>(&source.text)
            .is_ok_and(|keys| keys.root.is_none() && keys.initial.or(keys.transitions).is_some())
    }

    pub fn parse_json(source: &Arc<Source>) -> Result<Self, TreeError> {
        let text = &source.text;
        let tree: JsonTree = serde_json::from_str(text).map_err(|error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let end = lines.map(str::len).sum::<usize>() + error.column();
            let span = Span::new(
                text.floor_char_boundary(end.saturating_sub(1)),
                text.floor_char_boundary(end),
            );
            let message = error.to_string();
            let message = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
            TreeInputError::Json(message.into()).at(&source.place(span))
        })?;
        let span = |Text(string): &Text| match string {
            Cow::Borrowed(slice) => {
                let start = slice.as_ptr().addr() - text.as_ptr().addr();
                Span::new(start, start + slice.len())
            }
            Cow::Owned(_) => Span::default(),
        };
        let mut nodes = Vec::new();
        for JsonNode { name, letter, children } in &tree.nodes {
            let children: Vec<_> =
                children.iter().map(|it| (Cow::from(&*it.0), span(it))).collect();
            let all = children.iter().map(|child| child.1).reduce(Span::to);
            nodes.push(Written {
                name: (Cow::from(&*name.0), span(name)),
                letter: letter_from_json(&letter.0),
                children,
                spans: NodeSpans { letter: span(letter), children: all.unwrap_or(span(name)) },
            });
        }
        Ok(Self::linked(source, (Cow::from(&*tree.root.0), span(&tree.root)), nodes)?)
    }

    fn linked(source: &Arc<Source>, root: Name, written: Vec<Written>) -> Result<Self, TextError> {
        let mut names = Definitions::new(source, "node");
        written.iter().try_for_each(|node| names.define(&node.name.0, node.name.1))?;
        let find = |(name, span): &Name| names.find(name, *span).map(NodeId::new);
        let root = find(&root)?;
        let (mut nodes, mut spans, mut letters) = (Vec::new(), Vec::new(), Interner::default());
        for node in written {
            let children = node.children.iter().map(find).collect::<Result<_, _>>()?;
            nodes.push(Node { letter: letters.insert_full(node.letter).0.into(), children });
            spans.push(node.spans);
        }
        let (names, text) =
            (names.into_names().into_iter().collect(), Some((Arc::clone(source), spans)));
        Ok(Self { root, nodes: nodes.into(), names, letters, text })
    }

    fn write(&self, out: &mut dyn Write) -> fmt::Result {
        writeln!(out, "root {}", spelled(self.name(self.root)))?;
        for node in self.nodes() {
            let children: Vec<_> =
                self.children(node).iter().map(|&it| spelled(self.name(it))).collect();
            let (name, letter) = (spelled(self.name(node)), self.letter(node));
            writeln!(out, "{name} {letter} -> ({})", children.join(", "))?;
        }
        Ok(())
    }

    pub fn to_json(&self) -> Value {
        let node = |node| {
            let children: Vec<_> =
                self.children(node).iter().map(|&child| self.name(child)).collect();
            let letter = unquote(self.letter(node));
            json!({ "name": self.name(node), "letter": letter, "children": children })
        };
        json!({ "root": self.name(self.root), "nodes": self.nodes().map(node).collect::<Vec<_>>() })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out)
    }
}
