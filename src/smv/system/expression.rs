//! Typed expressions, shared in one arena with operands before their operator.
//!
//! Every expression is *total*: it has a value wherever the variables lie in their domains. Where
//! the language gives none, the text was lowered to a branch to [`Op::Fail`], which counts as its
//! node's `low`, and a second expression says when such a branch matters. An engine can therefore
//! treat both as plain functions. Expressions can be very deep, so recursion needs `deeper`.

use std::ops::{BitOr, Index};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::value::{Type, Value};
use super::variable::VarId;

index_vec::define_index_type! {
    /// An expression in [`Expressions`].
    pub struct ExprId = u32;
}

index_vec::define_index_type! {
    /// A place in the text where a value can be missing.
    pub struct FailureId = u32;
}

impl ExprId {
    pub const FALSE: Self = Self::from_raw_unchecked(0);
    pub const TRUE: Self = Self::from_raw_unchecked(1);
}

/// Computed on whole numbers, in two's complement, and then wrapped to the node's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    /// Rounds toward zero. By zero, it gives 0.
    Divide,
    /// Has the sign of the dividend. By zero, it gives 0.
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    /// Multiplies by 2^n. The distance n is first clamped to 0..=64.
    ShiftLeft,
    /// Divides by 2^n and rounds down, with n clamped likewise.
    ShiftRight,
}

impl BinaryOperator {
    /// The result, whose low 64 bits are right, before it is wrapped.
    pub fn apply(self, a: Value, b: Value) -> Value {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::ShiftLeft => a << b.clamp(0, 64),
            Self::ShiftRight => a >> b.clamp(0, 64),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Value),
    /// The value of a state variable in this state, or of an input on the step that leaves it.
    Current(VarId),
    /// The value of a state variable after the step. A frozen variable is always `Current`.
    Next(VarId),
    Fail(FailureId),
    Not(ExprId),
    And(Box<[ExprId]>),
    Or(Box<[ExprId]>),
    /// If, then, else.
    If(ExprId, ExprId, ExprId),
    /// Of any two values, Booleans too.
    Equal(ExprId, ExprId),
    Less(ExprId, ExprId),
    Binary(BinaryOperator, ExprId, ExprId),
    /// A Boolean, an integer or a word, wrapped to the node's type, which is not Boolean.
    Convert(ExprId),
    /// A set: the values of all operands. Only sets and branches of `If` hold sets.
    Union(Box<[ExprId]>),
    /// A set: the integers from the node's `low` to its `high`.
    Between(Value, Value),
}

impl Op {
    pub fn operands(&self) -> SmallVec<[ExprId; 3]> {
        match *self {
            Self::Constant(_)
            | Self::Current(_)
            | Self::Next(_)
            | Self::Fail(_)
            | Self::Between(..) => smallvec![],
            Self::Not(a) | Self::Convert(a) => smallvec![a],
            Self::Equal(a, b) | Self::Less(a, b) | Self::Binary(_, a, b) => smallvec![a, b],
            Self::If(a, b, c) => smallvec![a, b, c],
            Self::And(ref all) | Self::Or(ref all) | Self::Union(ref all) => {
                SmallVec::from_slice(all)
            }
        }
    }
}

/// What stands somewhere below a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reads {
    pub input: bool,
    pub next: bool,
    pub failure: bool,
}

impl Reads {
    /// Whether it speaks of a step, and not of a state alone.
    pub fn step(self) -> bool {
        self.input || self.next
    }
}

impl BitOr for Reads {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            input: self.input || other.input,
            next: self.next || other.next,
            failure: self.failure || other.failure,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ExprNode {
    pub op: Op,
    pub ty: Type,
    /// Bounds on its value, both included, wherever the variables lie in their domains.
    pub low: Value,
    pub high: Value,
    pub is_set: bool,
    pub reads: Reads,
}

/// No two nodes have the same operator, operands and type.
#[derive(Clone, Debug)]
pub struct Expressions {
    nodes: IndexVec<ExprId, ExprNode>,
    known: FxHashMap<(Op, Type), ExprId>,
    /// When each expression fails, as far as that was asked.
    pub(super) failing: FxHashMap<ExprId, ExprId>,
    /// Each expression over next values, as far as that was asked.
    pub(super) shifted: FxHashMap<ExprId, ExprId>,
}

impl Default for Expressions {
    fn default() -> Self {
        let (known, failing, shifted) = Default::default();
        let mut expressions = Self { nodes: IndexVec::new(), known, failing, shifted };
        for truth in [0, 1] {
            expressions.add(Op::Constant(truth), Type::Boolean, (truth, truth), Reads::default());
        }
        expressions
    }
}

impl Expressions {
    /// The node as it is given. It reads `reads`, and whatever its operands read.
    pub(super) fn add(&mut self, op: Op, ty: Type, bounds: (Value, Value), reads: Reads) -> ExprId {
        let nodes = &mut self.nodes;
        *self.known.entry((op, ty)).or_insert_with_key(|(op, _)| {
            let operands = op.operands();
            let reads = operands.iter().fold(reads, |reads, &operand| reads | nodes[operand].reads);
            let is_set = matches!(op, Op::Union(_) | Op::Between(..))
                || operands.iter().any(|&operand| nodes[operand].is_set);
            nodes.push(ExprNode {
                op: op.clone(),
                ty,
                low: bounds.0,
                high: bounds.1,
                is_set,
                reads,
            })
        })
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn as_constant(&self, expression: ExprId) -> Option<Value> {
        if let Op::Constant(value) = self[expression].op { Some(value) } else { None }
    }
}

impl Index<ExprId> for Expressions {
    type Output = ExprNode;

    fn index(&self, expression: ExprId) -> &ExprNode {
        &self.nodes[expression]
    }
}
