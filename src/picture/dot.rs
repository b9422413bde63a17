//! Pictures in Graphviz's DOT language. Nodes are numbered, so users' text occurs only in labels.

use std::io::{self, Write};

use super::{Shape, Subject};

const HIGHLIGHT: &str = ", color=\"#8250df\", penwidth=2";

pub fn write(subject: &impl Subject, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    if !subject.title().is_empty() {
        writeln!(out, "  label=\"{}\"; labelloc=t;", escape(subject.title()))?;
    }
    writeln!(out, "  node [shape=box, style=rounded];")?;
    for index in 0..subject.size() {
        let node = subject.node(index);
        let lines: Vec<_> =
            [&node.name].into_iter().chain(&node.details).map(|l| escape(l)).collect();
        let shape = if node.shape == Shape::Square { ", style=solid" } else { "" };
        let highlight = if node.highlighted { HIGHLIGHT } else { "" };
        writeln!(out, "  n{index} [label=\"{}\"{shape}{highlight}];", lines.join("\\n"))?;
    }
    for index in subject.starts() {
        writeln!(out, "  start{index} [shape=point]; start{index} -> n{index};")?;
    }
    for edge in (0..subject.size()).flat_map(|from| subject.edges(from)) {
        let (from, to, label) = (edge.from, edge.to, escape(&edge.label));
        let highlight = if edge.highlighted { HIGHLIGHT } else { "" };
        writeln!(out, "  n{from} -> n{to} [label=\"{label}\"{highlight}];")?;
    }
    writeln!(out, "}}")
}

/// Graphviz reads both backslash escapes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    text.replace('\n', "\\n").replace(char::is_control, " ")
}
