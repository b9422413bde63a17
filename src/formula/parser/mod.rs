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
mod masks;
mod mistakes;
mod precedence;
mod specification;
mod state;
mod temporal;

use std::sync::Arc;

use super::data::Specification;
use super::error::{FormulaError, LONGEST_AUTOMATON, LONGEST_FORMULA};
use super::syntax::{Formula, Kind, Node};
use super::tokens::{Rule, without_comments};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::file::Format;
use builder::{Builder, Parsed};

/// A text as it was read.
pub(super) struct Reading {
    pub formula: Formula,
    /// Of what could be read in two ways.
    pub warnings: Vec<Diagnostic>,
    /// The declarations around the formula.
    pub specification: Option<Specification>,
}

fn refuse_long(source: &Arc<Source>, longest: usize) -> Parsed<()> {
    if source.text.len() > longest {
        return Err(FormulaError::TooLong(longest).at(source.place(Span::default())));
    }
    Ok(())
}

/// Reads a `.mcrl2` file.
pub fn parse_specification(source: &Arc<Source>) -> Parsed<Specification> {
    refuse_long(source, LONGEST_FORMULA)?;
    specification::parse(
        source,
        without_comments(&source.text, Format::Mcf),
        &[Span::new(0, source.text.len())],
    )
}

/// Reads a formula or an automaton. The `names` of a model are kept whole, even where they hold the sign
/// of a comment.
pub(super) fn parse(source: &Arc<Source>, format: Format, names: &[&str]) -> Parsed<Reading> {
    refuse_long(source, if format == Format::Ata { LONGEST_AUTOMATON } else { LONGEST_FORMULA })?;
    let whole = masks::names(&source.text, names);
    let first = match read(source, format, whole.clone()) {
        Err(error) if format != Format::Mcf => error,
        other => return other,
    };
    let Some(lengths) = masks::lengths(whole.as_ref().unwrap_or(&source.text)) else {
        return Err(first);
    };
    // The reading that came further is more likely the one that was meant.
    read(source, format, Some(lengths)).map_err(|second| {
        if second.place.span.start > first.place.span.start { second } else { first }
    })
}

fn read(source: &Arc<Source>, format: Format, whole: Option<String>) -> Parsed<Reading> {
    let mut text = without_comments(whole.as_ref().unwrap_or(&source.text), format).or(whole);
    let mut builder = Builder::new(source, format, text.clone());
    let entry = match format {
        Format::Ata => {
            let Builder { formula, warnings, .. } = equations::parse(builder)?;
            return Ok(Reading { formula, warnings, specification: None });
        }
        Format::Mcf => Rule::mcf_file,
        Format::Ltl => Rule::ltl_file,
        _ => Rule::file,
    };
    let mut tree = builder.parse(entry)?;
    if format != Format::Mcf
        && tree.pairs(&source.text).descendants().any(|it| it.rule == Rule::parameters)
    {
        text = Some(masks::calls(builder.text()));
        builder = Builder::new(source, format, text.clone());
        tree = builder.parse(entry)?;
    }
    let mut short = builder.file(tree.pairs(&source.text))?;
    short.free_abbreviations();
    let sections = Some(&short.sections).filter(|it| !it.is_empty());
    let specification =
        sections.map(|it| specification::parse(source, text.clone(), it)).transpose()?;
    let Some(cut) = short.cut else {
        return Ok(Reading { formula: short.formula, warnings: short.warnings, specification });
    };
    let (binder, operator) = (source.place(cut.binder), source.place(cut.operator));
    let mut long = Builder::new(source, format, text);
    long.short_reach = false;
    let long = long.file(tree.pairs(&source.text)).ok().filter(|long| {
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
    let warnings = vec![warning.help("put brackets around the binder, or around its body")];
    Ok(Reading { formula, warnings, specification })
}
