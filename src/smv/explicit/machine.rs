//! Evaluates compiled expressions while only some slots have values.
//!
//! An outcome other than `Waits` stays the same whatever the empty slots come to hold. So it is
//! remembered until a slot is emptied, or, if it depends on the current state alone, until that
//! changes. One evaluation visits each shared expression once.

use index_vec::{IndexVec, index_vec};

use super::program::{Code, Compiled, Instruction, Program, ValueSlot};
use crate::smv::system::{BinaryOperator, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluation {
    Is(i64),
    /// It depends on this empty slot, and perhaps on others.
    Waits(ValueSlot),
    Fails,
}

/// The value of an operand, or else a return with its outcome.
macro_rules! value {
    ($outcome:expr) => {
        match $outcome {
            Evaluation::Is(value) => value,
            other => return other,
        }
    };
}

/// How much was filled and remembered at some moment.
#[derive(Clone, Copy, Default)]
pub struct UndoMark(usize, usize);

pub struct Interpreter<'a> {
    pub program: &'a Program,
    pub slots: Vec<Option<i64>>,
    filled: Vec<ValueSlot>,
    /// Each outcome, with the `state` or the `moment` for which it stands.
    memory: IndexVec<Code, (u64, Evaluation)>,
    remembered: Vec<Code>,
    state: u64,
    moment: u64,
    /// Counts the operators that were evaluated, each some nanoseconds.
    pub effort: u64,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, slots: usize) -> Self {
        let memory = index_vec![(0, Evaluation::Fails); program.code.len()];
        let (slots, filled, remembered) = (vec![None; slots], Vec::new(), Vec::new());
        Self { program, slots, filled, memory, remembered, state: 1, moment: 2, effort: 0 }
    }

    /// To be called when the current state has changed.
    pub fn forget(&mut self) {
        (self.state, self.moment) = (self.moment + 1, self.moment + 2);
    }

    #[inline]
    pub fn fill(&mut self, slot: ValueSlot, value: i64) {
        self.slots[slot as usize] = Some(value);
        self.filled.push(slot);
        self.moment += 1;
    }

    pub fn mark(&self) -> UndoMark {
        UndoMark(self.filled.len(), self.remembered.len())
    }

    /// Empties the slots that were filled since the mark.
    #[inline]
    pub fn undo(&mut self, UndoMark(filled, remembered): UndoMark) {
        self.filled.drain(filled..).for_each(|slot| self.slots[slot as usize] = None);
        self.remembered.drain(remembered..).for_each(|code| self.memory[code].0 = 0);
        self.moment += 1;
    }

    #[inline(always)]
    pub fn evaluate(&mut self, code: Code) -> Evaluation {
        let compiled = &self.program.code[code];
        match compiled.instruction {
            Instruction::Constant(value) => Evaluation::Is(value),
            Instruction::Load(slot) => {
                self.slots[slot as usize].map_or(Evaluation::Waits(slot), Evaluation::Is)
            }
            Instruction::Holds(slot, value) => match self.slots[slot as usize] {
                Some(held) => Evaluation::Is((held == value).into()),
                None => Evaluation::Waits(slot),
            },
            _ if compiled.is_cached => self.recall(code),
            _ => self.compute(compiled),
        }
    }

    fn recall(&mut self, code: Code) -> Evaluation {
        let (stamp, outcome) = self.memory[code];
        if stamp == self.state || stamp == self.moment {
            return outcome;
        }
        let compiled = &self.program.code[code];
        let outcome = self.compute(compiled);
        let waits = matches!(outcome, Evaluation::Waits(_));
        if compiled.is_open && !waits {
            self.remembered.push(code);
        }
        self.memory[code] = (if waits { self.moment } else { self.state }, outcome);
        outcome
    }

    fn compute(&mut self, compiled: &'a Compiled) -> Evaluation {
        let code = &self.program.code;
        self.effort += 1 + compiled.operands.len() as u64 / 8;
        Evaluation::Is(match compiled.instruction {
            Instruction::Not(a) => 1 - value!(self.evaluate(a)),
            Instruction::Junction(deciding, ref operands) => {
                let mut result = Evaluation::Is(1 - deciding);
                for &operand in operands {
                    match (self.evaluate(operand), result) {
                        (Evaluation::Is(value), _) if value == deciding => {
                            return Evaluation::Is(value);
                        }
                        (Evaluation::Is(_), _) | (_, Evaluation::Waits(_)) => {}
                        (other, _) => result = other,
                    }
                }
                return result;
            }
            Instruction::If(condition, a, b) => {
                let taken = if value!(self.evaluate(condition)) == 1 { a } else { b };
                return self.evaluate(taken);
            }
            Instruction::Equal(a, b) => {
                (value!(self.evaluate(a)) == value!(self.evaluate(b))).into()
            }
            Instruction::Less(a, b) => {
                let (x, y) = (value!(self.evaluate(a)), value!(self.evaluate(b)));
                (code[a].widen(x) < code[b].widen(y)).into()
            }
            Instruction::Binary(operator, a, b) => {
                let (x, y) = (value!(self.evaluate(a)), value!(self.evaluate(b)));
                compiled.wrap(match operator {
                    BinaryOperator::Add => x.wrapping_add(y),
                    BinaryOperator::Subtract => x.wrapping_sub(y),
                    BinaryOperator::Divide if x >= 0 && y > 0 => x / y,
                    BinaryOperator::Remainder if x >= 0 && y > 0 => x % y,
                    _ => operator.apply(code[a].widen(x), code[b].widen(y)) as i64,
                })
            }
            Instruction::Convert(a) => compiled.wrap(value!(self.evaluate(a))),
            Instruction::Fail => return Evaluation::Fails,
            _ => unreachable!("a leaf is evaluated in line, and a set has members"),
        })
    }

    /// Adds the members of a set, or a single value, as ranges. `Is` says that all are there.
    pub fn members(&mut self, mut set: Code, ranges: &mut Vec<(Value, Value)>) -> Evaluation {
        loop {
            let compiled = &self.program.code[set];
            match compiled.instruction {
                Instruction::Between(low, high) => ranges.push((low.into(), high.into())),
                Instruction::If(condition, a, b) if compiled.is_set => {
                    set = if value!(self.evaluate(condition)) == 1 { a } else { b };
                    continue;
                }
                Instruction::Union(ref parts) => {
                    // Sets may share parts, and one that is marked at this moment is already added.
                    if compiled.is_cached
                        && std::mem::replace(&mut self.memory[set].0, self.moment) == self.moment
                    {
                        break;
                    }
                    for &part in parts {
                        value!(self.members(part, ranges));
                    }
                }
                _ => {
                    let value = compiled.widen(value!(self.evaluate(set)));
                    ranges.push((value, value));
                }
            }
            break;
        }
        Evaluation::Is(1)
    }

    /// To be called before the members of a set are asked for.
    pub fn next_moment(&mut self) {
        self.moment += 1;
    }
}
