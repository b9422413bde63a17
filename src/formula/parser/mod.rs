//! From the pairs of the grammar to a [`Formula`], in linear time.
//!
//! The grammar decides what is a formula. What is left is to group its operators, by the table in
//! `precedence`, and to resolve its names.

mod action;
mod binders;
mod builder;
mod data;
mod declarations;
mod equations;
mod mistakes;
mod precedence;
mod state;

use std::sync::Arc;

use super::error::{FormulaError, LONGEST_AUTOMATON, LONGEST_FORMULA};
use super::syntax::{Formula, Kind, Node};
use super::tokens::Rule;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::file::Format;
use builder::{Builder, Parsed, parse_tree};

/// Reads a formula or an automaton, and warns of binders that could be read in two ways.
pub(super) fn parse(source: &Arc<Source>, format: Format) -> Parsed<(Formula, Vec<Diagnostic>)> {
    let longest = if format == Format::Ata { LONGEST_AUTOMATON } else { LONGEST_FORMULA };
    if source.text.len() > longest {
        return Err(FormulaError::TooLong(longest).at(source.place(Span::default())));
    }
    if format == Format::Ata {
        return Ok((equations::parse(source)?, Vec::new()));
    }
    let entry = if format == Format::Mcf { Rule::mcf_file } else { Rule::file };
    let tree = parse_tree(entry, source, Span::new(0, source.text.len()))?;
    let build = |reach| Builder::new(source, format, reach).file(tree.pairs(&source.text));
    let short = build(format == Format::Mcf)?;
    let Some(cut) = short.cut else { return Ok((short.formula, Vec::new())) };
    let (binder, operator) = (source.place(cut.binder), source.place(cut.operator));
    let long = build(false).ok().filter(|long| {
        // Nothing is a proposition in a .mcf file, but data may be a constant.
        let closed = |node: &Node| !matches!(node.kind, Kind::Proposition(_));
        long.free_names < short.free_names && long.formula.nodes.iter().all(closed)
    });
    let (formula, message, label) = match long {
        Some(long) => (
            long.formula,
            "this binder is read as reaching to the end, so that it binds its variable; mCRL2 \
             would refuse the formula",
            "mCRL2 ends it before this operator",
        ),
        None => (
            short.formula,
            "this binder follows an operator, so as in mCRL2 it does not reach to the end",
            "it ends before this operator",
        ),
    };
    let warning = Diagnostic::warning(message).at(binder, "the binder").at(operator, label);
    Ok((formula, vec![warning.help("put brackets around the binder, or around its body")]))
}
