//! The values of an empty slot that are worth trying, so that `next(x) = x + 1` costs one try and
//! not the whole range.
//!
//! They are sorted, disjoint ranges, and include every value under which a constraint can hold or
//! fail. The search is cut off after a fixed effort, which only leaves more values.

use smallvec::{SmallVec, smallvec};

use super::machine::{Evaluation, Interpreter};
use super::program::{Code, Instruction, ValueSlot};
use crate::smv::system::{BinaryOperator, Value};
use crate::stack::deeper;

pub type Ranges = SmallVec<[(Value, Value); 2]>;

const ALL: (Value, Value) = (-(1 << 100), 1 << 100);
const EFFORT: usize = 10_000;

/// Sorts ranges, and joins those that overlap.
pub fn merge(ranges: &mut [(Value, Value)]) -> Ranges {
    ranges.sort_unstable();
    let mut merged = Ranges::new();
    for &(low, high) in &*ranges {
        match merged.last_mut() {
            Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
            _ => merged.push((low, high)),
        }
    }
    merged
}

pub fn intersect(mut a: &[(Value, Value)], mut b: &[(Value, Value)]) -> Ranges {
    let mut both = Ranges::new();
    while let (Some(x), Some(y)) = (a.first(), b.first()) {
        both.extend(Some((x.0.max(y.0), x.1.min(y.1))).filter(|(low, high)| low <= high));
        if x.1 < y.1 { a = &a[1..] } else { b = &b[1..] }
    }
    both
}

fn all() -> Ranges {
    smallvec![ALL]
}

fn just(value: Value, is_equal: bool) -> Ranges {
    if is_equal {
        smallvec![(value, value)]
    } else {
        smallvec![(ALL.0, value - 1), (value + 1, ALL.1)]
    }
}

struct Narrowing<'m, 'a> {
    machine: &'m mut Interpreter<'a>,
    slot: ValueSlot,
    effort: usize,
}

impl Interpreter<'_> {
    pub fn candidates(&mut self, constraint: Code, slot: ValueSlot) -> Ranges {
        Narrowing { machine: self, slot, effort: EFFORT }.allowed(constraint, true)
    }
}

impl Narrowing<'_, '_> {
    /// The values under which `code` can be `wanted`, or fail.
    fn allowed(&mut self, code: Code, wanted: bool) -> Ranges {
        let program = &self.machine.program.code;
        let compiled = &program[code];
        if self.effort == 0 {
            return all();
        }
        self.machine.effort += 6;
        self.effort -= usize::from(compiled.is_open);
        match compiled.instruction {
            _ if !compiled.is_open => {}
            Instruction::Load(slot) if slot == self.slot => return just(wanted.into(), true),
            Instruction::Holds(slot, value) if slot == self.slot => {
                return just(program[compiled.operands[0]].widen(value), wanted);
            }
            Instruction::Not(a) => return deeper(|| self.allowed(a, !wanted)),
            Instruction::Junction(deciding, ref operands) => {
                return deeper(|| self.junction(operands, wanted, wanted == (deciding == 1)));
            }
            Instruction::If(condition, a, b) => {
                return deeper(|| self.branches(condition, [a, b], wanted));
            }
            Instruction::Equal(a, b) => {
                for (unknown, other) in [(b, a), (a, b)] {
                    if let Some(value) = self.known(other)
                        && let Some(solution) = self.solve(unknown, value)
                    {
                        return just(solution, wanted);
                    }
                }
            }
            Instruction::Less(a, b) => {
                let (below, above) =
                    (|top| smallvec![(ALL.0, top)], |bottom| smallvec![(bottom, ALL.1)]);
                if self.is_slot(a)
                    && let Some(bound) = self.known(b)
                {
                    return if wanted { below(bound - 1) } else { above(bound) };
                } else if self.is_slot(b)
                    && let Some(bound) = self.known(a)
                {
                    return if wanted { above(bound + 1) } else { below(bound) };
                }
            }
            _ => {}
        }
        if self.machine.evaluate(code) == Evaluation::Is((!wanted).into()) {
            Ranges::new()
        } else {
            all()
        }
    }

    fn junction(&mut self, operands: &[Code], wanted: bool, one_suffices: bool) -> Ranges {
        let mut ranges = if one_suffices { Ranges::new() } else { all() };
        for &operand in operands {
            let allowed = self.allowed(operand, wanted);
            match (&allowed[..], one_suffices) {
                ([ALL], true) | ([], false) => return allowed,
                ([ALL], false) => {}
                (_, true) => ranges.extend(allowed),
                (_, false) => ranges = intersect(&ranges, &allowed),
            }
        }
        merge(&mut ranges)
    }

    fn branches(&mut self, condition: Code, [a, b]: [Code; 2], wanted: bool) -> Ranges {
        match self.machine.evaluate(condition) {
            Evaluation::Is(truth) => self.allowed(if truth == 1 { a } else { b }, wanted),
            _ if self.machine.program.code[condition].may_fail => all(),
            _ => {
                let mut ranges =
                    intersect(&self.allowed(condition, true), &self.allowed(a, wanted));
                ranges.extend(intersect(&self.allowed(condition, false), &self.allowed(b, wanted)));
                merge(&mut ranges)
            }
        }
    }

    fn is_slot(&self, code: Code) -> bool {
        matches!(self.machine.program.code[code].instruction, Instruction::Load(slot) if slot == self.slot)
    }

    fn known(&mut self, code: Code) -> Option<Value> {
        let Evaluation::Is(value) = self.machine.evaluate(code) else { return None };
        Some(self.machine.program.code[code].widen(value))
    }

    /// The one value of the slot that gives `code` this value, if it is the slot, plus or minus
    /// something known.
    fn solve(&mut self, code: Code, value: Value) -> Option<Value> {
        let compiled = &self.machine.program.code[code];
        let Instruction::Binary(operator, a, b) = compiled.instruction else {
            return self.is_slot(code).then_some(value);
        };
        // A symbol is no sum.
        if compiled.widen(compiled.wrap(value as i64)) != value {
            return None;
        }
        let solution = match (operator, self.is_slot(a), self.is_slot(b)) {
            (BinaryOperator::Add, true, _) => value - self.known(b)?,
            (BinaryOperator::Add, _, true) => value - self.known(a)?,
            (BinaryOperator::Subtract, true, _) => value + self.known(b)?,
            (BinaryOperator::Subtract, _, true) => self.known(a)? - value,
            _ => return None,
        };
        Some(compiled.widen(compiled.wrap(solution as i64)))
    }
}
