//! The cone of influence: the variables that a question depends on (Kurshan 1994).
//!
//! A cone holds all that its assignments read, and all that could block a step or an initial state:
//! the variables of `INIT`, `INVAR` and `TRANS`. What is left out is assigned without a cycle, so it
//! can follow every step of the cone, and the model is bisimilar to the cone. That takes for granted
//! that no reachable state meets a value error. A cone costs time linear in its expressions.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use crate::smv::{ExprId, Op, System, VarId};

pub struct Influence<'a> {
    system: &'a System,
    assignments: IndexVec<VarId, Vec<ExprId>>,
    /// What every cone starts from.
    blocking: Vec<ExprId>,
}

impl<'a> Influence<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut assignments = index_vec![Vec::new(); system.variables.len()];
        let constraints = system.init.iter().chain(&system.invar).chain(&system.trans);
        let mut blocking: Vec<ExprId> = constraints.map(|condition| condition.holds).collect();
        let mut is_plain = index_vec![false; system.variables.len()];
        system.plain.iter().for_each(|assignment| is_plain[assignment.variable] = true);
        // A `next` assignment that reads the next value of a plain one may close a cycle.
        let expressions = &system.expressions;
        let mut reads_plain: IndexVec<ExprId, bool> = IndexVec::new();
        for op in (0..expressions.count()).map(|index| &expressions[ExprId::new(index)].op) {
            let here = matches!(*op, Op::Next(variable) if is_plain[variable]);
            reads_plain.push(here || op.operands().iter().any(|&operand| reads_plain[operand]));
        }
        for process in &system.processes {
            for assignment in &process.next {
                let own =
                    [assignment.constraint.holds, assignment.constraint.fails, process.running];
                assignments[assignment.variable].extend(own);
                blocking.extend(own.into_iter().filter(|&it| reads_plain[it]));
            }
        }
        for assignment in system.plain.iter().chain(&system.initial) {
            let own = [assignment.constraint.holds, assignment.constraint.fails];
            assignments[assignment.variable].extend(own);
        }
        Self { system, assignments, blocking }
    }

    /// The variables, inputs included, that these expressions depend on.
    pub fn cone(&self, roots: impl IntoIterator<Item = ExprId>) -> FixedBitSet {
        let expressions = &self.system.expressions;
        let mut cone = FixedBitSet::with_capacity(self.assignments.len());
        let mut seen = FixedBitSet::with_capacity(expressions.count());
        let mut pending: Vec<ExprId> =
            roots.into_iter().chain(self.blocking.iter().copied()).collect();
        while let Some(expression) = pending.pop() {
            match expressions[expression].op {
                _ if seen.put(expression.index()) => {}
                Op::Current(variable) | Op::Next(variable) => {
                    if !cone.put(variable.index()) {
                        pending.extend(&self.assignments[variable]);
                    }
                }
                ref op => pending.extend(op.operands()),
            }
        }
        cone
    }
}
