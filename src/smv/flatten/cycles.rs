//! Finds a cycle among assignments, by one depth-first search through their shared expressions.

use rustc_hash::FxHashMap;

use crate::diagnostic::abridged;
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::system::{Assignment, ExprId, Op, System};

/// Refuses assignments whose values depend on each other. With `next`, they assign next values.
pub fn refuse_cycle<'a>(
    system: &System,
    assignments: impl Iterator<Item = &'a Assignment> + Clone,
    next: bool,
) -> Result<(), SmvReadError> {
    let by_variable = FxHashMap::from_iter(assignments.clone().map(|it| (it.variable, it)));
    let assignment_of = |expr: ExprId| match (&system.expressions[expr].op, next) {
        (Op::Current(variable), false) | (Op::Next(variable), true) => by_variable.get(variable),
        _ => None,
    };
    let mut is_open: FxHashMap<ExprId, bool> = FxHashMap::default();
    // An expression with `true` is on the path, and is closed when it comes up again.
    let mut pending = Vec::from_iter(assignments.map(|assignment| (assignment.value, false)));
    pending.reverse();
    while let Some((expr, leaving)) = pending.pop() {
        let node = &system.expressions[expr];
        match is_open.get(&expr) {
            _ if leaving => drop(is_open.insert(expr, false)),
            Some(true) => {
                let path = pending.iter().filter(|entry| entry.1).map(|entry| entry.0);
                let cycle = path.skip_while(|&open| open != expr).filter_map(assignment_of);
                let cycle = Vec::from_iter(cycle);
                let names = cycle.iter().chain(&cycle[..1]).map(|assignment| {
                    let name = abridged(&system.variables[assignment.variable].name);
                    if next { format!("next({name})") } else { name.into() }
                });
                let error = SmvError::cycle("assignments", names.collect());
                return Err(error.at(&cycle[0].constraint.place));
            }
            None if !next || node.reads.next => {
                is_open.insert(expr, true);
                pending.push((expr, true));
                let assigned = assignment_of(expr).map(|assignment| assignment.value);
                pending
                    .extend(node.op.operands().into_iter().chain(assigned).map(|it| (it, false)));
            }
            _ => {}
        }
    }
    Ok(())
}
