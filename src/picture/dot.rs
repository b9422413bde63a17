//! Pictures in Graphviz's DOT language. Nodes are numbered, so users' text occurs only in labels.
//!
//! A model's picture is read back as that model. Where a label cannot show a text exactly, a `comment`
//! has it as JSON.

use std::io::{self, Write};

use super::{Shape, Subject};
use crate::file::{is_verbatim, write_json};

/// In characters. A label that would then be far taller than wide gets wider lines.
const WIDEST_LINE: usize = 200;
/// In bytes. Graphviz's scanner holds 16384.
const LONGEST_STRING: usize = 4000;
const HIGHLIGHT: &str = ", color=\"#8250df\", penwidth=2";

pub fn write(subject: &impl Subject, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    if !subject.title().is_empty() {
        writeln!(out, "  label=\"{}\"; labelloc=t;", escape(subject.title()))?;
    }
    writeln!(out, "  node [shape=box, style=rounded];")?;
    for index in 0..subject.size() {
        let node = subject.node(index);
        let lines: Vec<&str> =
            [&node.name].into_iter().chain(&node.details).map(|it| &**it).collect();
        let shape = if node.shape == Shape::Square { ", style=solid" } else { "" };
        let highlight = if node.highlighted { HIGHLIGHT } else { "" };
        let (label, propositions) = (escape(&lines.join("\n")), subject.propositions(index));
        let is_ambiguous = propositions.iter().any(|it| it.is_empty() || it.contains([',', ' ']));
        let comment = exact(&[&[&*node.name], &propositions[..]].concat(), is_ambiguous)?;
        writeln!(out, "  n{index} [label=\"{label}\"{shape}{highlight}{comment}];")?;
    }
    for index in subject.starts() {
        writeln!(out, "  start{index} [shape=point]; start{index} -> n{index};")?;
    }
    for edge in (0..subject.size()).flat_map(|from| subject.edges(from)) {
        let (from, to, label) = (edge.from, edge.to, escape(&edge.label));
        let highlight = if edge.highlighted { HIGHLIGHT } else { "" };
        let comment = exact(&[&edge.label], false)?;
        writeln!(out, "  n{from} -> n{to} [label=\"{label}\"{highlight}{comment}];")?;
    }
    writeln!(out, "}}")
}

/// The attribute that has these texts, if the label does not tell them.
fn exact(texts: &[&str], is_ambiguous: bool) -> io::Result<String> {
    if !is_ambiguous && texts.iter().all(|it| is_verbatim(it) && !it.contains(char::is_control)) {
        return Ok(String::new());
    }
    let mut json = Vec::new();
    write_json(&mut json, texts)?;
    Ok(format!(
        ", comment=\"{}\"",
        escape(&String::from_utf8_lossy(&json).replace('\u{7f}', "\\u007f"))
    ))
}

/// The text of a label, as it goes between quotes. Graphviz reads both backslash escapes and HTML
/// entities there.
///
/// It refuses a very wide label and a very long string. So a long line is broken by `\l`, which
/// stands for nothing else here, and a long string is a sum of short ones.
fn escape(text: &str) -> String {
    let width = WIDEST_LINE.max(text.len().isqrt());
    let (mut out, mut column, mut start) = (String::with_capacity(text.len()), 0, 0);
    for c in text.chars() {
        if column == width && c != '\n' {
            out.push_str("\\l");
            column = 0;
        }
        if out.len() - start > LONGEST_STRING {
            out.push_str("\" + \"");
            start = out.len();
        }
        match c {
            '\\' | '"' | '\n' => out.extend(c.escape_default()),
            '&' => out.push_str("&amp;"),
            _ => out.push(if c.is_control() { ' ' } else { c }),
        }
        column = if c == '\n' { 0 } else { column + 1 };
    }
    out
}
