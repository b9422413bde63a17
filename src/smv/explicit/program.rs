//! Expressions compiled for speed: on 64-bit values, over numbered slots.
//!
//! Of n variables, slot v holds the current value of variable v, or that input, and slot n + v its
//! value in the state that is being made. An unsigned word of 64 bits is kept as its bit pattern.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::smv::system::{BinaryOperator, ExprId, Op, System, Type, Value, VarId};
use crate::stack::deeper;

index_vec::define_index_type! {
    /// A compiled expression.
    pub struct Code = u32;
}

pub type ValueSlot = u32;

#[derive(Clone, Debug)]
pub enum Instruction {
    Constant(i64),
    Load(ValueSlot),
    /// Whether the slot holds this value.
    Holds(ValueSlot, i64),
    Fail,
    Not(Code),
    /// An operand with this value decides: 0 for a conjunction, 1 for a disjunction.
    Junction(i64, Box<[Code]>),
    If(Code, Code, Code),
    Equal(Code, Code),
    Less(Code, Code),
    Binary(BinaryOperator, Code, Code),
    Convert(Code),
    Union(Box<[Code]>),
    Between(i64, i64),
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub instruction: Instruction,
    pub operands: Box<[Code]>,
    /// How many high bits a result loses, and whether they then copy its sign.
    spare_bits: u32,
    is_signed: bool,
    pub is_set: bool,
    /// Whether it reads an input or the state that is being made.
    pub is_open: bool,
    pub may_fail: bool,
    /// Whether its value is worth remembering, since it may be asked for again.
    pub is_cached: bool,
    is_used: bool,
    depth: u32,
}

impl Compiled {
    #[inline]
    pub fn wrap(&self, value: i64) -> i64 {
        let high = value << self.spare_bits;
        if self.is_signed {
            high >> self.spare_bits
        } else {
            (high as u64 >> self.spare_bits) as i64
        }
    }

    /// The number that a result stands for.
    #[inline]
    pub fn widen(&self, value: i64) -> Value {
        if self.is_signed { value.into() } else { (value as u64).into() }
    }
}

#[derive(Default)]
pub struct Program {
    pub code: IndexVec<Code, Compiled>,
    known: FxHashMap<(ExprId, bool), Code>,
}

pub fn target_slot(system: &System, variable: VarId) -> ValueSlot {
    (system.variables.len() + variable.index()) as ValueSlot
}

impl Program {
    /// With `of_target`, an expression over current values is read in the state that is being made.
    pub fn compile(&mut self, system: &System, expr: ExprId, of_target: bool) -> Code {
        let code = match self.known.get(&(expr, of_target)) {
            Some(&code) => code,
            None => {
                let code = deeper(|| self.translate(system, expr, of_target));
                self.known.insert((expr, of_target), code);
                code
            }
        };
        let compiled = &mut self.code[code];
        compiled.is_cached |= compiled.is_used && compiled.depth > 1;
        compiled.is_used = true;
        code
    }

    /// How deep evaluation may recurse.
    pub fn depth(&self) -> usize {
        self.code.iter().map(|compiled| compiled.depth as usize).max().unwrap_or(0)
    }

    fn translate(&mut self, system: &System, expr: ExprId, of_target: bool) -> Code {
        let node = &system.expressions[expr];
        let operands = node.op.operands().into_iter().map(|it| self.compile(system, it, of_target));
        let operands: Box<[Code]> = operands.collect();
        let instruction = match node.op {
            Op::Constant(value) => Instruction::Constant(value as i64),
            Op::Current(variable) if !of_target => Instruction::Load(variable.raw()),
            Op::Current(variable) | Op::Next(variable) => {
                Instruction::Load(target_slot(system, variable))
            }
            Op::Fail(_) => Instruction::Fail,
            Op::Not(_) => match self.code[operands[0]].instruction {
                Instruction::Load(slot) => Instruction::Holds(slot, 0),
                _ => Instruction::Not(operands[0]),
            },
            Op::And(_) => Instruction::Junction(0, operands.clone()),
            Op::Or(_) => Instruction::Junction(1, operands.clone()),
            Op::If(..) => Instruction::If(operands[0], operands[1], operands[2]),
            Op::Equal(..) => match [0, 1].map(|side| &self.code[operands[side]].instruction) {
                [&Instruction::Load(slot), &Instruction::Constant(value)] => {
                    Instruction::Holds(slot, value)
                }
                // The side that may determine a variable is evaluated first.
                [Instruction::Load(_), _] => Instruction::Equal(operands[1], operands[0]),
                _ => Instruction::Equal(operands[0], operands[1]),
            },
            Op::Less(..) => Instruction::Less(operands[0], operands[1]),
            Op::Binary(operator, ..) => Instruction::Binary(operator, operands[0], operands[1]),
            Op::Convert(_) => Instruction::Convert(operands[0]),
            Op::Union(_) => Instruction::Union(operands.clone()),
            Op::Between(low, high) => Instruction::Between(low as i64, high as i64),
        };
        let is_open = node.reads.step()
            || of_target && matches!(node.op, Op::Current(_))
            || operands.iter().any(|&operand| self.code[operand].is_open);
        let mut depth = 0;
        for &operand in &operands {
            let operand = &mut self.code[operand];
            operand.is_cached |= is_open && !operand.is_open && operand.depth > 1;
            depth = depth.max(operand.depth + 1);
        }
        let (spare_bits, is_signed) = match node.ty {
            Type::Integer => (32, true),
            Type::Word { signed, width } => (64 - width, signed),
            _ => (0, true),
        };
        self.code.push(Compiled {
            instruction,
            operands,
            spare_bits,
            is_signed,
            is_set: node.is_set,
            is_open,
            may_fail: node.reads.failure,
            is_cached: false,
            is_used: false,
            depth,
        })
    }
}
