//! Runs: paths from an initial state, and the errors that depend on values, which they lead to.

use std::fmt;

use super::system::{
    Assignment, Domain, Evaluator, Failure, FailureId, SmvCondition, System, Value, VarValues,
};
use crate::diagnostic::{Diagnostic, Place, abridged};

/// Each valuation has the inputs of the step to the next.
pub type SmvRun = Vec<VarValues>;

/// An expression that has no value, or an assignment that leaves a type, in a reachable state.
#[derive(Clone, Debug)]
pub struct ValueError {
    message: String,
    label: String,
    help: &'static str,
    place: Place,
    /// The way to the last state that exists, which has the inputs of the failing step. It is empty
    /// if an initial state cannot be made.
    pub run: SmvRun,
    /// Whether it is met on a step, and not in a state.
    pub is_on_step: bool,
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl ValueError {
    /// Finds the cause at the end of a run that an engine has found. Its last valuation is a state
    /// where an atom fails, or one that was being made. `None` means that nothing fails there.
    pub fn at_end(system: &System, mut run: SmvRun) -> Option<Self> {
        let last = run.last()?.clone();
        let mut target = ErrorCause { system, evaluator: Evaluator::of_state(system, &last) };
        let mut error;
        if let [.., before, _] = &run[..] {
            let mut step =
                ErrorCause { system, evaluator: Evaluator::of_step(system, before, &last) };
            let process = &system.processes[system.selector.map_or(0, |it| before[it] as usize)];
            error = step.first(&process.next, &system.trans);
            error = error.or_else(|| target.first(&system.plain, &system.invar));
            let atoms =
                system.atoms.values().filter(|it| system.expressions[it.holds].reads.step());
            error = error.or_else(|| step.first(&[], atoms));
        } else {
            error = target.first(&system.initial, &system.init);
            error = error.or_else(|| target.first(&system.plain, &system.invar));
        }
        let is_on_step = error.is_some();
        if is_on_step {
            run.pop();
        }
        let atoms = system.atoms.values().filter(|it| !system.expressions[it.holds].reads.step());
        let error = error.or_else(|| target.first(&[], atoms))?;
        system.is_run(&run).then_some(Self { run, is_on_step, ..error })
    }

    /// `way` shows the run.
    pub fn report(&self, way: &str) -> Diagnostic {
        let when = match (self.run.len(), self.is_on_step) {
            (0, _) | (1, false) => "initially".to_owned(),
            (length, true) => format!("in step {length}"),
            (length, false) => format!("after step {}", length - 1),
        };
        let report = Diagnostic::error(format!("{}, {when}", self.message));
        let help = if way.is_empty() {
            self.help.into()
        } else {
            format!("{}. The way there:\n{way}", self.help)
        };
        report.at(self.place.clone(), &self.label).help(help)
    }
}

struct ErrorCause<'a> {
    system: &'a System,
    evaluator: Evaluator<'a>,
}

impl<'a> ErrorCause<'a> {
    fn first(
        &mut self,
        assignments: &[Assignment],
        conditions: impl IntoIterator<Item = &'a SmvCondition>,
    ) -> Option<ValueError> {
        assignments.iter().find_map(|assignment| self.assignment(assignment)).or_else(|| {
            let failure =
                conditions.into_iter().find_map(|it| self.evaluator.value(it.holds).err())?;
            Some(self.failure(failure))
        })
    }

    fn assignment(&mut self, assignment: &Assignment) -> Option<ValueError> {
        let members = match self.evaluator.members(assignment.value) {
            Ok(members) => members,
            Err(failure) => return Some(self.failure(failure)),
        };
        let variable = &self.system.variables[assignment.variable];
        let domain = &variable.domain;
        let (low, high) = members.into_iter().find(|&(low, high)| !domain.covers(low, high))?;
        let outside =
            [low, high].into_iter().chain(low..high).find(|&it| domain.number(it).is_none())?;
        let value = self.system.spell(self.system.expressions[assignment.value].ty, outside);
        Some(ValueError {
            message: format!(
                "`{}` is assigned {value}, which is outside its type",
                abridged(&variable.name)
            ),
            label: format!(
                "this can be {value}, and the type is {}",
                abridged(&self.spell_domain(assignment))
            ),
            help: "guard the assignment with a `case`, or widen the type",
            place: assignment.constraint.place.clone(),
            run: SmvRun::new(),
            is_on_step: false,
        })
    }

    fn spell_domain(&self, assignment: &Assignment) -> String {
        let variable = &self.system.variables[assignment.variable];
        match (variable.ty, &variable.domain) {
            (super::system::Type::Integer, Domain::Range(low, high)) => format!("{low}..{high}"),
            (ty, domain) => {
                let values =
                    (0..=domain.last().min(50)).map(|it| self.system.spell(ty, domain.value(it)));
                format!("{{{}}}", Vec::from_iter(values).join(", "))
            }
        }
    }

    fn failure(&mut self, failure: FailureId) -> ValueError {
        let (failure, place) = self.system.failures[failure].clone();
        let mut value = |expr| -> Value { self.evaluator.value(expr).unwrap_or_default() };
        let guard = "guard it with a `case`, `?:`, `&` or `->`";
        let (message, label, help) = match failure {
            Failure::NoCase => (
                "no branch of a `case` applies".into(),
                "every condition is false".into(),
                "end it with a branch `TRUE : …;`",
            ),
            Failure::DivisionByZero => {
                ("division by zero".into(), "the divisor is 0".into(), guard)
            }
            Failure::Index(index, low, high) => (
                format!("the index {} is outside its array", value(index)),
                format!("the indices are {low}..{high}"),
                guard,
            ),
            Failure::Shift(distance, width) => (
                format!("a word is shifted by {}", value(distance)),
                format!("the distance must be from 0 to {width}"),
                guard,
            ),
        };
        ValueError { message, label, help, place, run: SmvRun::new(), is_on_step: false }
    }
}

impl System {
    /// Replays a run against the expressions.
    pub fn is_run(&self, run: &[VarValues]) -> bool {
        run.first().is_none_or(|first| self.is_initial(first))
            && run.windows(2).all(|step| self.is_step(&step[0], &step[1]))
    }
}
