//! Notes on texts that other tools, or their users, would read in another way.
//!
//! The meaning is never in doubt, so these are notes and not warnings. There is at most one of each
//! kind, from one pass over the nodes.

use super::print::bracketed;
use super::syntax::{Formula, Kind, NodeId, Path, Tense};
use super::tokens::{is_number, joined_tenses};
use crate::diagnostic::{Diagnostic, Span, abridged};
use crate::file::Format;

pub(super) fn notes(formula: &Formula) -> Vec<Diagnostic> {
    let kinds: [fn(&Formula, NodeId) -> Option<Diagnostic>; 5] =
        [uppaal_arrow, uppaal_reach, grouping, split_name, numbered_box];
    let nodes = || formula.nodes.indices().rev().filter(|_| formula.format != Format::Mcf);
    kinds.iter().filter_map(|note| nodes().find_map(|node| note(formula, node))).collect()
}

fn text(formula: &Formula, Span { start, end }: Span) -> &str {
    formula.source.text.get(start as usize..end as usize).unwrap_or_default()
}

fn is_bracketed(formula: &Formula, node: NodeId) -> bool {
    let (source, span) = (&formula.source.text, formula.nodes[node].span);
    source[..span.start as usize].trim_end().ends_with('(')
        && source[span.end as usize..].trim_start().starts_with(')')
}

fn is_connective(kind: &Kind) -> bool {
    matches!(kind, Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..))
}

/// In UPPAAL, `p --> q` is "leads to".
fn uppaal_arrow(formula: &Formula, node: NodeId) -> Option<Diagnostic> {
    let Kind::Implies(f, g) = *formula.kind(node) else { return None };
    let [f, g] = [f, g].map(|operand| formula.nodes[operand].span);
    let at = f.end as usize + text(formula, Span { start: f.end, end: g.start }).find("-->")?;
    let [f, g] = [f, g].map(|span| match abridged(text(formula, span)) {
        words if words.contains(' ') => format!("({words})"),
        word => word.into_owned(),
    });
    let help = format!("UPPAAL means `AG ({f} -> AF {g})`; for that, write `{f} ~> {g}`");
    let place = formula.source.place(Span::new(at, at + 3));
    Some(Diagnostic::note("`-->` is read as `->`").at(place, "about one state").help(help))
}

/// In UPPAAL, `A[]` and `E<>` reach to the end.
fn uppaal_reach(formula: &Formula, node: NodeId) -> Option<Diagnostic> {
    let kind = formula.kind(node);
    let first = *kind.operands().first().filter(|_| is_connective(kind))?;
    let words = text(formula, formula.nodes[first].span);
    let operator = words.get(..3).filter(|it| matches!(*it, "A[]" | "E<>" | "A<>" | "E[]"))?;
    let rest = text(formula, formula.nodes[node].span).strip_prefix(operator)?;
    let help =
        format!("UPPAAL reaches further; for that, write `{operator} ({})`", abridged(rest.trim()));
    let note = Diagnostic::note(format!("`{operator}` takes only the next operand"));
    Some(note.at(formula.place(first), "it ends here").help(help))
}

/// Tools differ on `p U q U r`, `p U q & r`, `F p & q`, and `p -> q -> r` among path formulas, and on
/// `p & q -> r` in an `.ltl` file.
fn grouping(formula: &Formula, node: NodeId) -> Option<Diagnostic> {
    let (kind, operands) =
        formula.is_path(node).then(|| formula.kind(node)).map(|it| (it, it.operands()))?;
    let is_open = |(index, &operand): (usize, &NodeId)| {
        let differs = match (kind, formula.kind(operand)) {
            (Kind::Binary(..), Kind::Binary(..)) => true,
            (_, Kind::Binary(..)) => is_connective(kind),
            (_, Kind::Unary(..) | Kind::Bounded(..)) => {
                is_connective(kind)
                    && operands.get(index + 1).is_some_and(|&it| !formula.is_path(it))
            }
            (Kind::Implies(..), Kind::Implies(..)) => true,
            (Kind::Implies(..), Kind::Junction(..)) => index == 0 && formula.format == Format::Ltl,
            _ => false,
        };
        differs && !is_bracketed(formula, operand)
    };
    operands.iter().enumerate().any(is_open).then(|| {
        let note =
            Diagnostic::note(format!("this is read as `{}`", abridged(&bracketed(formula, node))));
        note.at(formula.place(node), "some tools group it otherwise").help("brackets settle it")
    })
}

/// `GF p` and `GFreq` in an `.ltl` file.
fn split_name(formula: &Formula, node: NodeId) -> Option<Diagnostic> {
    let is_tense = matches!(
        formula.kind(node),
        Kind::Unary(Tense::Next | Tense::Finally | Tense::Globally, _)
    );
    let span =
        Some(formula.nodes[node].span).filter(|_| is_tense && formula.format == Format::Ltl)?;
    let word = text(formula, span).split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    let is_run = word.len() > 1 && word.bytes().all(|letter| b"XFG".contains(&letter));
    let (tenses, rest) = word.split_at(if is_run { word.len() } else { joined_tenses(word) });
    let apart: String = tenses.chars().flat_map(|letter| [letter, ' ']).collect();
    (!tenses.is_empty()).then(|| {
        let message =
            format!("`{}` is read as `{}`", abridged(word), abridged((apart + rest).trim()));
        let place = formula.source.place(Span { end: span.start + word.len() as u32, ..span });
        Diagnostic::note(message)
            .at(place, "split")
            .help("put a name in double quotes to keep it whole")
    })
}

/// `AX[3] f` and `F[3] f` have a box, and no bound.
fn numbered_box(formula: &Formula, node: NodeId) -> Option<Diagnostic> {
    let (Kind::Ctl(_, Path::Next(operand) | Path::Finally(operand) | Path::Globally(operand))
    | Kind::Unary(_, operand)) = *formula.kind(node)
    else {
        return None;
    };
    let Kind::Modality(_, path, _) = *formula.kind(operand) else { return None };
    let numbers = text(formula, formula.nodes[path].span);
    let is_numeric = numbers.split(',').map(str::trim).all(|it| !it.is_empty() && is_number(it));
    is_numeric.then(|| {
        Diagnostic::note(format!("`{}` is read as an action", abridged(numbers)))
            .at(formula.place(path), "in a box")
            .help("bounds read `F[1,3] f`, `G[1,3] f` and `X[3] f`; after a quantifier, `A((X[3] f))`")
    })
}
