//! What can be wrong with a formula that parses: negated variables, and names that miss a binder.
//!
//! Each check is one pass over the nodes.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{FormulaError, ParseError};
use super::syntax::{Formula, Kind, NodeId, VariableId};
use super::tokens::is_ctl_prefix;
use crate::diagnostic::{Diagnostic, abridged, nearest};
use crate::file::Format;

/// More warnings of one kind than this help nobody.
pub(super) const MOST_WARNINGS: usize = 10;

/// What lies between the root and a node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Polarity {
    negated: bool,
    equivalences: u32,
}

/// Refuses a variable that is negated as seen from its own binder.
pub(super) fn check_monotone(formula: &Formula) -> Result<(), ParseError> {
    let mut at_node: IndexVec<NodeId, _> = index_vec![Polarity::default(); formula.nodes.len()];
    let mut at_binder: IndexVec<VariableId, _> =
        index_vec![Polarity::default(); formula.variables.len()];
    let mut first_fault = None;
    for (id, node) in formula.nodes.iter_enumerated().rev() {
        let here = at_node[id];
        let equivalences = here.equivalences + u32::from(matches!(node.kind, Kind::Iff(..)));
        for operand in node.kind.operands() {
            at_node[operand] = Polarity { equivalences, ..here };
        }
        match node.kind {
            Kind::Not(operand) | Kind::Implies(operand, _) => at_node[operand].negated ^= true,
            Kind::Fixpoint(_, variable, _) => at_binder[variable] = here,
            Kind::Variable(variable) if at_binder[variable] != here => {
                first_fault = Some((id, variable));
            }
            _ => {}
        }
    }
    let Some((node, variable)) = first_fault else { return Ok(()) };
    let name = abridged(&formula.variables[variable].name).into_owned();
    let binder = formula.binder(variable);
    let error = if variable.index() < formula.equations.len() {
        FormulaError::NegatedState { name, equation: binder }
    } else {
        FormulaError::NotMonotone { name, binder }
    };
    Err(error.at(formula.place(node)))
}

/// Warns of propositions that look like a slip for a variable. A `.mcf` file may have none at all.
pub(super) fn check_propositions(formula: &Formula) -> Result<Vec<Diagnostic>, ParseError> {
    let fixpoints = formula.variables.iter_enumerated().filter(|(_, it)| it.sort.is_none());
    let by_name: FxHashMap<_, _> = fixpoints.map(|(id, it)| (it.name.as_str(), id)).collect();
    let unused_around = unused_binders(formula);
    let (mut warnings, mut seen) = (Vec::new(), FxHashSet::default());
    for (id, node) in formula.nodes.iter_enumerated() {
        let Kind::Proposition(name) = &node.kind else { continue };
        let name_of = |variable: VariableId| formula.variables[variable].name.as_str();
        let namesake = by_name.get(&**name).copied();
        if formula.format == Format::Mcf {
            let names = formula.variables.iter().map(|it| it.name.as_str());
            let nearest = nearest(name, names.filter(|other| **other != **name)).map(str::to_owned);
            let error = FormulaError::Unbound { name: abridged(name).into_owned(), nearest };
            return Err(error.at(formula.place(id)));
        }
        if let Some(warning) = missing_space(formula, id) {
            warnings
                .extend((warnings.len() < MOST_WARNINGS && seen.insert(name)).then_some(warning));
            continue;
        }
        let meant = unused_around[id].filter(|&variable| {
            name.starts_with(char::is_uppercase) || name.eq_ignore_ascii_case(name_of(variable))
        });
        let (variable, label, help) = match (namesake, meant) {
            (Some(variable), _) => {
                (variable, "this binder does not reach it", "check the brackets".to_owned())
            }
            (None, Some(variable)) => {
                let help = format!("did you mean `{}`?", abridged(name_of(variable)));
                (variable, "this variable is never used", help)
            }
            (None, None) => continue,
        };
        if warnings.len() < MOST_WARNINGS && seen.insert(name) {
            let message = format!("`{}` is read as a proposition", abridged(name));
            let warning = Diagnostic::warning(message).at(formula.place(id), "nothing binds it");
            warnings.push(warning.at(formula.binder(variable), label).help(help));
        }
    }
    Ok(warnings)
}

/// Typesetting leaves out the space of `AF p`.
fn missing_space(formula: &Formula, proposition: NodeId) -> Option<Diagnostic> {
    let place = formula.place(proposition);
    let name = abridged(place.text()).into_owned();
    let (operator, operand) = name.split_at(name.find(char::is_lowercase)?);
    is_ctl_prefix(operator).then(|| {
        let help =
            format!("write `{operator} {operand}` for CTL's operator, or else quote the name");
        let warning = Diagnostic::warning(format!("`{name}` is read as a proposition"));
        warning.at(place, "one name").help(help)
    })
}

/// For each node, the innermost fixpoint around it whose variable is never used.
fn unused_binders(formula: &Formula) -> IndexVec<NodeId, Option<VariableId>> {
    let mut used: IndexVec<VariableId, _> = index_vec![false; formula.variables.len()];
    for node in &formula.nodes {
        if let Kind::Variable(variable) = node.kind {
            used[variable] = true;
        }
    }
    let mut around = index_vec![None; formula.nodes.len()];
    for (id, node) in formula.nodes.iter_enumerated().rev() {
        let inside = match node.kind {
            Kind::Fixpoint(_, variable, _) if !used[variable] => Some(variable),
            _ => around[id],
        };
        node.kind.operands().into_iter().for_each(|operand| around[operand] = inside);
    }
    around
}
