//! Which subformulas mean the same, so that each is translated once.
//!
//! Two nodes have the same shape if they are written alike. If their innermost free variable is also
//! the same, so are all the others, for they are bound around its binder. Sets of free variables are
//! merged from the smaller into the larger, which takes O(n log² n) at worst.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::syntax::{Formula, Kind, NodeId, VariableId};
use super::{comparison, negation};
use crate::interner::Interner;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub number: u32,
    pub innermost_free: Option<VariableId>,
}

pub(super) fn shapes(formula: &Formula) -> IndexVec<NodeId, Shape> {
    let mut names = Interner::default();
    let signature = |it: &VariableId| (&formula.variables[*it].name, &formula.variables[*it].sort);
    let by_name: IndexVec<VariableId, _> = (formula.variables.iter())
        .map(|it| {
            VariableId::new(
                names
                    .insert_full((
                        &it.name,
                        &it.sort,
                        Vec::from_iter(it.parameters.iter().map(signature)),
                    ))
                    .0,
            )
        })
        .collect();
    let mut kinds = Interner::default();
    let mut shapes = IndexVec::<NodeId, Shape>::with_capacity(formula.nodes.len());
    let mut free = IndexVec::<NodeId, BTreeSet<VariableId>>::with_capacity(formula.nodes.len());
    for (id, node) in formula.nodes.iter_enumerated() {
        let mut here = BTreeSet::new();
        for operand in node.kind.operands() {
            let mut below = std::mem::take(&mut free[operand]);
            if below.len() > here.len() {
                std::mem::swap(&mut below, &mut here);
            }
            here.extend(below);
        }
        let mut kind = node.kind.map(|operand| NodeId::from_raw(shapes[operand].number));
        match &mut kind {
            Kind::Variable(variable) | Kind::DataVariable(variable) => {
                here.insert(std::mem::replace(variable, by_name[*variable]));
            }
            Kind::Fixpoint(_, variable, _) | Kind::Quantifier(_, variable, _) => {
                formula.parameters(id).iter().for_each(|it| _ = here.remove(it));
                here.remove(&std::mem::replace(variable, by_name[*variable]));
            }
            _ => {}
        }
        // Quotes change the meaning of a comparison, and of `not(a)`.
        let is_bare = comparison::is_bare(formula, id) || negation::is_written(formula, id);
        // Variables are numbered in the order of their binders, so the last is the innermost.
        let innermost_free = here.last().copied();
        shapes.push(Shape { number: kinds.insert_full((kind, is_bare)).0 as u32, innermost_free });
        free.push(here);
    }
    shapes
}
