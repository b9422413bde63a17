//! The regular trees that tree automata read.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use serde_json::json;

use super::output::check_format;
use super::{Document, Error, Export, Input, Limits, Report, Style};
use crate::file::{Format, Role, decoded};
use crate::picture::Picture;
use crate::tree::{self, NodeId};

/// A regular tree: a finite graph of lettered nodes, unfolded from its root. It displays as `.tree`
/// text.
#[derive(Clone)]
pub struct Tree(pub(super) tree::Tree);

/// A node of a [`Tree`]'s graph.
#[derive(Clone, Copy)]
pub struct TreeNode<'a> {
    tree: &'a tree::Tree,
    id: NodeId,
}

impl Tree {
    /// Reads `.tree` or `.json` text, whichever it is.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let source = decoded("<tree>", text);
        let is_json = source.text.trim_start().starts_with('{');
        Ok(Self(if is_json {
            tree::Tree::parse_json(&source)
        } else {
            tree::Tree::parse(&source)
        }?))
    }

    /// Reads a `.tree` or `.json` file, which may be gzipped.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let input = Input::of_file(path, Role::Tree)?;
        Ok(Self(match (input.format(), input.text(Role::Tree)?) {
            (Format::Json, source) => tree::Tree::parse_json(&source),
            (_, source) => tree::Tree::parse(&source),
        }?))
    }

    /// The node that it is unfolded from.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: &self.0, id: self.0.root() }
    }

    /// Every node of its graph.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = TreeNode<'_>> {
        self.0.nodes().map(|id| TreeNode { tree: &self.0, id })
    }
}

impl<'a> TreeNode<'a> {
    /// Its name, which no other node of the tree has.
    pub fn name(self) -> &'a str {
        self.tree.name(self.id)
    }

    /// Its letter: a name, or a set of propositions such as `{p,q}`.
    pub fn letter(self) -> Cow<'a, str> {
        crate::file::unquote(self.tree.letter(self.id))
    }

    /// Its children, from direction 0 on.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> {
        self.tree.children(self.id).iter().map(move |&id| Self { id, ..self })
    }
}

impl Export for Tree {
    const FORMATS: &'static [Format] =
        &[Format::Tree, Format::Json, Format::Dot, Format::Svg, Format::Html];

    fn export(&self, format: Format, _: Limits) -> Result<Document<'_>, Error> {
        check_format::<Self>(format)?;
        Ok(match format {
            Format::Tree => Document::new(move |out| write!(out, "{self}")),
            Format::Json => Document::new(|out| writeln!(out, "{}", self.0.to_json())),
            _ => Document::of_picture(Picture::of_tree(&self.0), format),
        })
    }
}

impl Report for Tree {
    fn report(&self, style: &Style) -> Document<'_> {
        let json = || json!({ "answer": true, "tree": self.0.to_json() });
        style.choose(move |out| write!(out, "{self}"), json)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree({:?})", self.to_string())
    }
}

impl fmt::Debug for TreeNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TreeNode").field(&self.name()).finish()
    }
}
