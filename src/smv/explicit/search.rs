//! Finds the initial states, or the steps from one state, by backtracking over the slots.
//!
//! Tasks are done in order. Where one waits for a slot, that slot's candidates are tried in turn, so
//! no solution is found twice, and an input that nothing reads is never enumerated. A task that fails
//! is passed over, and is an error only if the others can still be done.

use smallvec::smallvec;

use super::candidates::{Ranges, intersect, merge};
use super::machine::{Evaluation, Interpreter, UndoMark};
use super::program::{Code, ValueSlot, target_slot};
use super::schedule::{Compilation, Schedule, SolvingTask};
use crate::budget::{Budget, LimitError};
use crate::smv::packing::Packing;
use crate::smv::system::{Domain, System, Value, VarId, VarRole, VarValues};

/// With more candidates than this, every constraint is asked to narrow them.
const FEW_CANDIDATES: Value = 8;

/// Why a search ends early.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Limit(LimitError),
    /// The solution at hand makes a constraint or an atom fail.
    Failure,
    /// The visitor has seen enough.
    Enough,
}

impl From<LimitError> for Halt {
    fn from(limit: LimitError) -> Self {
        Self::Limit(limit)
    }
}

/// Is shown each solution.
pub type Visitor<'v, 'a> = &'v mut dyn FnMut(&mut StepSearch<'a>) -> Result<(), Halt>;

pub struct StepSearch<'a> {
    system: &'a System,
    compilation: &'a Compilation,
    budget: &'a Budget,
    pub machine: Interpreter<'a>,
    pub states: Packing,
    pub inputs: Packing,
    source: Vec<u64>,
    /// The state that is being made.
    pub target: Vec<u64>,
    members: Vec<(Value, Value)>,
    /// If there is one, each choice starts at a random candidate.
    pub random: Option<fastrand::Rng>,
    /// The effort of the machine at which a search ends with [`LimitError::Size`].
    pub most_effort: u64,
}

impl<'a> StepSearch<'a> {
    pub fn new(system: &'a System, compilation: &'a Compilation, budget: &'a Budget) -> Self {
        let states = Packing::new(system, system.state_variables());
        let inputs = Packing::new(system, system.inputs());
        let machine = Interpreter::new(&compilation.program, 2 * system.variables.len());
        let (source, target) = (vec![0; states.words], vec![0; states.words]);
        Self {
            system,
            compilation,
            budget,
            machine,
            states,
            inputs,
            source,
            target,
            members: vec![],
            random: None,
            most_effort: u64::MAX,
        }
    }

    #[inline]
    pub fn spend(&mut self, effort: u64) -> Result<(), LimitError> {
        self.machine.effort += effort;
        if self.machine.effort > self.most_effort {
            Err(LimitError::Size)
        } else {
            self.budget.tick()
        }
    }

    /// Makes a packed state the current one.
    pub fn enter(&mut self, state: &[u64]) {
        self.machine.undo(UndoMark::default());
        self.machine.forget();
        self.source.copy_from_slice(state);
        for &variable in &self.states.variables {
            let value = self.system.variables[variable]
                .domain
                .value(self.states.fields[variable].get(state));
            self.machine.slots[variable.index()] = Some(value as i64);
        }
    }

    pub fn initial_states(&mut self, visit: Visitor<'_, 'a>) -> Result<(), Halt> {
        self.machine.undo(UndoMark::default());
        self.solve(&self.compilation.initial, 0, false, visit)
    }

    /// The steps from the current state. After a halt, the solution at hand can still be read.
    pub fn steps(&mut self, visit: Visitor<'_, 'a>) -> Result<(), Halt> {
        let count = self.compilation.processes.len();
        let first = self.random.as_mut().map_or(0, |random| random.u32(..count as u32) as usize);
        for process in (first..count).chain(0..first) {
            let schedule = &self.compilation.processes[process];
            self.machine.undo(UndoMark::default());
            self.target.copy_from_slice(&self.source);
            if let Some(selector) = self.system.selector {
                self.machine.fill(selector.raw(), process as i64);
            }
            for &kept in &schedule.kept {
                let value = self.machine.slots[kept.index()].expect("a state was entered");
                self.machine.fill(target_slot(self.system, kept), value);
            }
            self.solve(schedule, 0, false, visit)?;
        }
        Ok(())
    }

    /// Packs the inputs of the solution at hand. One that was not chosen has its least value.
    pub fn pack_inputs(&self, words: &mut [u64]) {
        for &input in &self.inputs.variables {
            let domain = &self.system.variables[input].domain;
            let number =
                self.machine.slots[input.index()].and_then(|it| domain.number(widen(domain, it)));
            self.inputs.fields[input].set(words, number.unwrap_or(0));
        }
    }

    /// The solution at hand: the current state with the inputs, and the state that was made.
    pub fn solution(&self) -> [VarValues; 2] {
        let mut both = [self.system.least_valuation(), self.system.least_valuation()];
        let mut inputs = vec![0; self.inputs.words];
        self.pack_inputs(&mut inputs);
        self.states.unpack(self.system, &self.source, &mut both[0]);
        self.inputs.unpack(self.system, &inputs, &mut both[0]);
        self.states.unpack(self.system, &self.target, &mut both[1]);
        both
    }

    fn variable(&self, slot: ValueSlot) -> VarId {
        let count = self.system.variables.len() as ValueSlot;
        VarId::from_raw(if slot < count { slot } else { slot - count })
    }

    fn domain(&self, slot: ValueSlot) -> &'a Domain {
        &self.system.variables[self.variable(slot)].domain
    }

    #[inline]
    fn put(&mut self, slot: ValueSlot, number: u64, value: Value) {
        let variable = self.variable(slot);
        self.machine.fill(slot, value as i64);
        if self.system.variables[variable].role != VarRole::Input {
            self.states.fields[variable].set(&mut self.target, number);
        }
    }

    /// Does the tasks from `first` on. The caller empties the slots that this fills.
    fn solve(
        &mut self,
        schedule: &'a Schedule,
        first: usize,
        mut failed: bool,
        visit: Visitor<'_, 'a>,
    ) -> Result<(), Halt> {
        for (index, &task) in schedule.tasks.iter().enumerate().skip(first) {
            let (outcome, constraint) = match task {
                SolvingTask::Choose(_) | SolvingTask::Observe(_) if failed => break,
                SolvingTask::Choose(slot) if self.machine.slots[slot as usize].is_some() => {
                    continue;
                }
                SolvingTask::Choose(slot) => {
                    let all = [self.domain(slot).bounds()];
                    return self.branch(slot, &all, schedule, index + 1, failed, visit);
                }
                SolvingTask::Observe(code) => match self.machine.evaluate(code) {
                    Evaluation::Is(_) => continue,
                    other => (other, None),
                },
                SolvingTask::Require(code) => (self.machine.evaluate(code), Some(code)),
                SolvingTask::Assign(slot, value) => match self.assign(slot, value) {
                    Ok(outcome) => (outcome, None),
                    Err(choices) => {
                        let choices = self.narrow(slot, choices, &schedule.tasks[index..]);
                        return self.branch(slot, &choices, schedule, index + 1, failed, visit);
                    }
                },
            };
            match outcome {
                Evaluation::Is(0) => return Ok(()),
                Evaluation::Is(_) => {}
                Evaluation::Fails => failed = true,
                Evaluation::Waits(slot) => {
                    let mut choices: Ranges = smallvec![self.domain(slot).bounds()];
                    if let Some(constraint) = constraint {
                        choices = intersect(&choices, &self.machine.candidates(constraint, slot));
                    }
                    let choices = self.narrow(slot, choices, &schedule.tasks[index + 1..]);
                    return self.branch(slot, &choices, schedule, index, failed, visit);
                }
            }
        }
        if failed { Err(Halt::Failure) } else { visit(self) }
    }

    /// Makes or tests an assignment, or else gives the values that it leaves to choose from.
    #[inline]
    fn assign(&mut self, slot: ValueSlot, value: Code) -> Result<Evaluation, Ranges> {
        let (domain, compiled) = (self.domain(slot), &self.compilation.program.code[value]);
        let held = self.machine.slots[slot as usize];
        if !compiled.is_set {
            let outcome = self.machine.evaluate(value);
            let Evaluation::Is(value) = outcome else { return Ok(outcome) };
            let Some(number) = domain.number(compiled.widen(value)) else {
                return Ok(Evaluation::Fails);
            };
            if held.is_none() {
                self.put(slot, number, value.into());
            }
            return Ok(Evaluation::Is(held.is_none_or(|held| held == value).into()));
        }
        self.members.clear();
        self.machine.next_moment();
        let outcome = self.machine.members(value, &mut self.members);
        if outcome != Evaluation::Is(1) {
            return Ok(outcome);
        } else if !self.members.iter().all(|&(low, high)| domain.covers(low, high)) {
            return Ok(Evaluation::Fails);
        }
        let Some(held) = held.map(|held| widen(domain, held)) else {
            return Err(merge(&mut self.members));
        };
        Ok(Evaluation::Is(
            self.members.iter().any(|&(low, high)| low <= held && held <= high).into(),
        ))
    }

    fn narrow(&mut self, slot: ValueSlot, mut choices: Ranges, tasks: &[SolvingTask]) -> Ranges {
        let is_wide = |choices: &Ranges| {
            choices.iter().map(|it| it.1 - it.0 + 1).sum::<Value>() > FEW_CANDIDATES
        };
        if Value::from(self.domain(slot).last()) >= FEW_CANDIDATES {
            for &task in tasks {
                match task {
                    _ if !is_wide(&choices) => break,
                    SolvingTask::Require(code) => {
                        choices = intersect(&choices, &self.machine.candidates(code, slot))
                    }
                    _ => {}
                }
            }
        }
        choices
    }

    /// Goes on from task `next` under each value of the slot within the ranges.
    fn branch(
        &mut self,
        slot: ValueSlot,
        choices: &[(Value, Value)],
        schedule: &'a Schedule,
        next: usize,
        failed: bool,
        visit: Visitor<'_, 'a>,
    ) -> Result<(), Halt> {
        let (domain, mark) = (self.domain(slot), self.machine.mark());
        let mut numbers: smallvec::SmallVec<[(u64, u64); 2]> =
            choices.iter().filter_map(|&(low, high)| domain.numbers(low, high)).collect();
        if let Some(random) = self.random.as_mut().filter(|_| !numbers.is_empty()) {
            let start = random.u32(..numbers.len() as u32) as usize;
            numbers.rotate_left(start);
            let (low, high) = numbers[0];
            numbers[0].0 = random.u64(low..=high);
            numbers.extend((numbers[0].0 > low).then(|| (low, numbers[0].0 - 1)));
        }
        for number in numbers.into_iter().flat_map(|(low, high)| low..=high) {
            self.spend(1)?;
            self.put(slot, number, domain.value(number));
            self.solve(schedule, next, failed, visit)?;
            self.machine.undo(mark);
        }
        Ok(())
    }
}

/// The value that a slot of this domain holds.
fn widen(domain: &Domain, held: i64) -> Value {
    if domain.bounds().0 < 0 { held.into() } else { (held as u64).into() }
}
