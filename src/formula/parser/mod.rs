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
mod temporal;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::error::{FormulaError, LONGEST_AUTOMATON, LONGEST_FORMULA};
use super::syntax::{Formula, Kind, Node};
use super::tokens::{Rule, without_comments};
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::file::Format;
use builder::{Builder, Parsed};

/// Reads a formula or an automaton, and warns of what could be read in two ways. The `names` of a
/// model are kept whole, even where they hold the sign of a comment.
pub(super) fn parse(
    source: &Arc<Source>,
    format: Format,
    names: &[&str],
) -> Parsed<(Formula, Vec<Diagnostic>)> {
    let longest = if format == Format::Ata { LONGEST_AUTOMATON } else { LONGEST_FORMULA };
    if source.text.len() > longest {
        return Err(FormulaError::TooLong(longest).at(source.place(Span::default())));
    }
    let whole = masked(&source.text, names);
    let text = without_comments(whole.as_ref().unwrap_or(&source.text), format).or(whole);
    let builder = Builder::new(source, format, text.clone());
    let entry = match format {
        Format::Ata => return equations::parse(builder).map(|it| (it.formula, it.warnings)),
        Format::Mcf => Rule::mcf_file,
        Format::Ltl => Rule::ltl_file,
        _ => Rule::file,
    };
    let tree = builder.parse(entry)?;
    let mut short = builder.file(tree.pairs(&source.text))?;
    short.free_abbreviations();
    let Some(cut) = short.cut else { return Ok((short.formula, short.warnings)) };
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
    Ok((formula, vec![warning.help("put brackets around the binder, or around its body")]))
}

/// The text with `_` for each `#`, `$` and `-` in the longest of `names` at the start of each word.
fn masked(text: &str, names: &[&str]) -> Option<String> {
    const SIGNS: [char; 3] = ['#', '$', '-'];
    let names: FxHashSet<&str> = names.iter().copied().filter(|it| it.contains(SIGNS)).collect();
    let longest = names.iter().map(|name| name.len()).max()?;
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let (mut masked, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(is_letter) {
        masked += &rest[..start];
        rest = &rest[start..];
        let ends_name = |&end: &usize| {
            rest.split_at_checked(end).is_some_and(|(name, after)| {
                names.contains(name)
                    && !after.starts_with(is_letter)
                    && !(name.ends_with('-') && after.starts_with('>'))
            })
        };
        let word = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
        let end = (word..=longest).rfind(ends_name).unwrap_or(word);
        masked += &rest[..end].replace(SIGNS, "_");
        rest = &rest[end..];
    }
    Some(masked + rest)
}
