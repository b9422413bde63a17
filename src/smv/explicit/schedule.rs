//! The order in which the constraints on a state are solved.
//!
//! Assignments that leave no choice come first, so that they are made once for all choices. Each
//! other constraint comes as soon as the assignments that it reads are made, so that it prunes early.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Code, Instruction, Program, ValueSlot, target_slot};
use crate::smv::system::{Assignment, ExprId, Op, SmvCondition, System, VarId, VarRole};

#[derive(Clone, Copy, Debug)]
pub enum SolvingTask {
    /// The slot takes a member of the set.
    Assign(ValueSlot, Code),
    Require(Code),
    /// The slot takes any value, unless it has one.
    Choose(ValueSlot),
    /// The inputs are chosen as far as it takes to give the expression a value.
    Observe(Code),
}

/// How to make the initial states, or the successors under one process.
#[derive(Debug)]
pub struct Schedule {
    pub tasks: Vec<SolvingTask>,
    /// The variables that keep their values.
    pub kept: Vec<VarId>,
}

/// All that is compiled for a system.
pub struct Compilation {
    pub program: Program,
    pub initial: Schedule,
    pub processes: Vec<Schedule>,
    /// The atoms that speak of a state, with their indices, and those of the actions.
    pub state_atoms: Vec<(usize, Code)>,
    pub step_atoms: Vec<Code>,
}

impl Compilation {
    /// Without `every_input`, an input that nothing reads on a step is left at its least value.
    pub fn new(system: &System, every_input: bool) -> Self {
        let mut compiler = Compiler { system, program: Program::default() };
        let mut compile = |atom: &SmvCondition| compiler.program.compile(system, atom.holds, false);
        let state_atoms =
            system.state_atoms().map(|(index, atom)| (index, compile(atom))).collect();
        let step_atoms = Vec::from_iter(system.step_atoms().map(compile));

        let plain = compiler.assignments(&system.plain, true);
        let invar = compiler.conjuncts(&system.invar, true);
        let trans = [compiler.conjuncts(&system.trans, false), invar.clone()].concat();
        let assignments = [compiler.assignments(&system.initial, true), plain.clone()].concat();
        let init = [compiler.conjuncts(&system.init, true), invar].concat();
        let initial = compiler.schedule(&assignments, &init, Vec::new());

        let frozen =
            system.variables.indices().filter(|&v| system.variables[v].role == VarRole::Frozen);
        let frozen = Vec::from_iter(frozen);
        let processes = system.processes.iter().map(|process| {
            let assignments = [compiler.assignments(&process.next, false), plain.clone()].concat();
            let mut schedule =
                compiler.schedule(&assignments, &trans, [&frozen[..], &process.keeps].concat());
            schedule.tasks.extend(
                system.inputs().filter(|_| every_input).map(|it| SolvingTask::Choose(it.raw())),
            );
            schedule.tasks.extend(step_atoms.iter().map(|&atom| SolvingTask::Observe(atom)));
            schedule
        });
        let processes = processes.collect();
        Self { program: compiler.program, initial, processes, state_atoms, step_atoms }
    }

    /// Enough stack to search and to evaluate, even in unoptimised code.
    pub fn stack(&self, system: &System) -> usize {
        (1 << 20) + 2048 * (self.program.depth() + 2 * system.variables.len())
    }
}

struct Compiler<'a> {
    system: &'a System,
    program: Program,
}

impl Compiler<'_> {
    fn assignments(
        &mut self,
        assignments: &[Assignment],
        of_target: bool,
    ) -> Vec<(ValueSlot, Code)> {
        let compile = |assignment: &Assignment| {
            let value = self.program.compile(self.system, assignment.value, of_target);
            (target_slot(self.system, assignment.variable), value)
        };
        assignments.iter().map(compile).collect()
    }

    fn conjuncts(&mut self, conditions: &[SmvCondition], of_target: bool) -> Vec<Code> {
        let mut pending: Vec<ExprId> = conditions.iter().rev().map(|it| it.holds).collect();
        let (mut conjuncts, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(expr) = pending.pop() {
            match &self.system.expressions[expr].op {
                _ if !seen.insert(expr) => {}
                Op::And(operands) => pending.extend(operands.iter().rev()),
                _ => conjuncts.push(self.program.compile(self.system, expr, of_target)),
            }
        }
        conjuncts
    }

    fn schedule(
        &self,
        assignments: &[(ValueSlot, Code)],
        conjuncts: &[Code],
        kept: Vec<VarId>,
    ) -> Schedule {
        enum ScheduleVisit {
            Code(Code),
            Slot(ValueSlot),
            Emit(SolvingTask),
        }
        let code = &self.program.code;
        let is_fixed = |value: Code| !code[value].is_open && !code[value].is_set;
        let slots = |fixed| {
            assignments
                .iter()
                .filter(move |it| is_fixed(it.1) == fixed)
                .map(|it| ScheduleVisit::Slot(it.0))
        };
        let required = |open| {
            let conjuncts = conjuncts.iter().filter(move |&&it| code[it].is_open == open);
            conjuncts.flat_map(|&it| {
                [ScheduleVisit::Code(it), ScheduleVisit::Emit(SolvingTask::Require(it))]
            })
        };
        let order = required(false).chain(slots(true)).chain(required(true)).chain(slots(false));
        let mut pending = Vec::from_iter(order);
        pending.reverse();

        let mut unmade = FxHashMap::from_iter(assignments.iter().copied());
        let is_settled =
            kept.iter().map(|&it| target_slot(self.system, it)).chain(unmade.keys().copied());
        let is_settled = FxHashSet::from_iter(is_settled);
        let (mut tasks, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(visit) = pending.pop() {
            match visit {
                ScheduleVisit::Emit(task) => tasks.push(task),
                ScheduleVisit::Slot(slot) => {
                    if let Some(value) = unmade.remove(&slot) {
                        pending.extend([
                            ScheduleVisit::Emit(SolvingTask::Assign(slot, value)),
                            ScheduleVisit::Code(value),
                        ]);
                    }
                }
                ScheduleVisit::Code(it) => match code[it].instruction {
                    _ if !code[it].is_open || !seen.insert(it) => {}
                    Instruction::Load(slot) => pending.push(ScheduleVisit::Slot(slot)),
                    _ => pending
                        .extend(code[it].operands.iter().rev().map(|&it| ScheduleVisit::Code(it))),
                },
            }
        }
        let all = self.system.state_variables().map(|it| target_slot(self.system, it));
        tasks.extend(all.filter(|slot| !is_settled.contains(slot)).map(SolvingTask::Choose));
        Schedule { tasks, kept }
    }
}
