//! Reading and writing the trees and automata of `musaic tree`.

use std::io::Cursor;
use std::path::Path;

use serde_json::json;

use crate::cli::{Answer, Context, Failure, Outcome};
use crate::diagnostic::{Diagnostic, abridged, nearest};
use crate::file::{Format, Input, Role};
use crate::interner::Interner;
use crate::model::{self, Model};
use crate::render::Picture;
use crate::tree::{Tree, TreeAutomaton};

pub const AUTOMATON_OUTPUTS: &[Format] = &[Format::Nta, Format::Dot, Format::Svg, Format::Html];
pub const TREE_OUTPUTS: &[Format] =
    &[Format::Tree, Format::Json, Format::Dot, Format::Svg, Format::Html];

/// What can stand where a tree is wanted.
pub enum Subject {
    Tree(Tree),
    Model(Box<Model>),
}

impl Context {
    pub(super) fn read_tree_automaton(&self, path: &Path) -> Result<TreeAutomaton, Failure> {
        let (automaton, warnings) =
            TreeAutomaton::parse(&self.read_text(path, Role::TreeAutomaton)?.0)?;
        warnings.into_iter().for_each(|warning| self.warn(warning));
        Ok(automaton)
    }

    pub(super) fn read_subject(&self, path: &Path) -> Result<Subject, Failure> {
        self.read_with(path, Role::Tree, |input| -> Result<_, Failure> {
            let model = match input.format() {
                Format::Tree => return Ok(Subject::Tree(Tree::parse(&input.text()?)?)),
                Format::Json => {
                    let source = input.text()?;
                    if !Tree::is_json_model(&source) {
                        return Ok(Subject::Tree(Tree::parse_json(&source)?));
                    }
                    let text = Cursor::new(source.text.clone());
                    Input::new(&source.name, text, None, Role::Model, Some(Format::Json))?
                }
                _ => input,
            };
            Ok(Subject::Model(Box::new(model::read(model, &self.budget)?)))
        })
    }

    /// Ends a command whose result is an automaton.
    pub(super) fn deliver_tree_automaton(&self, automaton: &TreeAutomaton) -> Outcome {
        automaton.check_length()?;
        match self.output_format(AUTOMATON_OUTPUTS)? {
            None if self.options.json => {}
            None | Some(Format::Nta) => self.write_output(|out| write!(out, "{automaton}"))?,
            Some(format) => self.write_picture(&Picture::of_tree_automaton(automaton), format)?,
        }
        if self.options.json {
            self.print_json(&json!({
                "answer": true,
                "states": automaton.state_count(),
                "rows": automaton.row_count(),
                "automaton": automaton.to_string(),
            }))?;
        }
        Ok(Answer::Done)
    }

    pub(super) fn convert_tree(&self, path: &Path) -> Outcome {
        let format = self.output_format(TREE_OUTPUTS)?;
        let Subject::Tree(tree) = self.read_subject(path)? else {
            let report = Diagnostic::error(format!("`{}` is a model, not a tree", path.display()));
            return Err(report.help("use `musaic model convert`").into());
        };
        if format.is_some() || !self.options.json {
            self.write_tree(&tree, format.unwrap_or(Format::Tree), || Picture::of_tree(&tree))?;
        }
        if self.options.json {
            self.print_json(&json!({ "answer": true, "tree": tree.to_json() }))?;
        }
        Ok(Answer::Done)
    }

    pub(super) fn write_tree(
        &self,
        tree: &Tree,
        format: Format,
        picture: impl FnOnce() -> Picture,
    ) -> Result<(), Failure> {
        match format {
            Format::Tree => self.write_output(|out| write!(out, "{tree}")),
            Format::Json => self.write_output(|out| writeln!(out, "{}", tree.to_json())),
            _ => self.write_picture(&picture(), format),
        }
    }

    /// Warns of each wanted proposition that is not known, and so holds in no `holder`.
    pub(super) fn warn_of_missing<'a>(
        &self,
        wanted: impl Iterator<Item = &'a str>,
        known: impl Iterator<Item = &'a str>,
        holder: &str,
    ) {
        let known: Interner<&str> = known.collect();
        for name in wanted.filter(|name| !known.contains(name)) {
            let message = format!("no {holder} has the proposition `{}`", abridged(name));
            let help =
                nearest(name, known.iter().copied()).map(|near| format!("did you mean `{near}`?"));
            self.warn(
                Diagnostic::warning(message).help(help.unwrap_or("it is false everywhere".into())),
            );
        }
    }
}
