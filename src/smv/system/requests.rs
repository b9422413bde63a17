//! The requests of strong fairness, turned from conditions on steps into conditions on states.
//!
//! A request is made infinitely often just if a variable that holds after each such step does. Those
//! variables are functions of the step, so the model keeps its paths.

use rustc_hash::FxHashSet;

use super::constraints::{Assignment, SmvCondition, System};
use super::expression::{ExprId, Op};
use super::value::{Domain, Type};
use super::variable::{Var, VarRole};

impl System {
    /// How many requests on steps may hold at once. Equations of one term exclude each other.
    pub fn independent_requests(&self) -> usize {
        let requests = self.compassion.iter().map(|pair| pair.0.holds);
        let term = |request: ExprId| match self.expressions[request].op {
            Op::Equal(term, value) if self.expressions.as_constant(value).is_some() => term,
            _ => request,
        };
        FxHashSet::from_iter(requests.filter(|&it| self.expressions[it].reads.step()).map(term))
            .len()
    }

    pub fn remember_requests(&mut self) {
        for (request, _) in &mut self.compassion {
            if !self.expressions[request.holds].reads.step() {
                continue;
            }
            let variable = self.variables.push(Var {
                name: format!("requested {}", self.hidden),
                role: VarRole::State,
                ty: Type::Boolean,
                domain: Domain::Range(0, 1),
                place: request.place.clone(),
            });
            self.hidden += 1;
            let current = self.expressions.variable(variable, &self.variables[variable]);
            let next = self.expressions.after_step(current, &|_| true);
            let assignment = |value, holds, fails| {
                let constraint = SmvCondition { holds, fails, place: request.place.clone() };
                Assignment { variable, value, constraint }
            };
            let step = assignment(
                request.holds,
                self.expressions.equal(next, request.holds),
                request.fails,
            );
            self.processes.iter_mut().for_each(|process| process.next.push(step.clone()));
            self.initial.push(assignment(
                ExprId::FALSE,
                self.expressions.not(current),
                ExprId::FALSE,
            ));
            (request.holds, request.fails) = (current, ExprId::FALSE);
        }
    }
}
