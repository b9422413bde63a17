//! Terms with every name resolved, and the sorts that they have.

use std::fmt;
use std::rc::Rc;

use index_vec::IndexVec;

use super::value::{Symbol, ValueId};
use crate::diagnostic::Place;
use crate::formula::syntax::{Arithmetic, Choice, DataOperator, VariableId};

index_vec::define_index_type! {
    pub struct ExpressionId = u32;
}

index_vec::define_index_type! {
    /// One declaration of a `map` section.
    pub struct FunctionId = u32;
}

/// Each sort of numbers lies within the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Numbers {
    Pos,
    Nat,
    Int,
}

impl Numbers {
    pub fn named(name: &str) -> Option<Self> {
        [("Pos", Self::Pos), ("Nat", Self::Nat), ("Int", Self::Int)]
            .into_iter()
            .find(|it| it.0 == name)
            .map(|it| it.1)
    }

    pub fn least(self) -> Option<num_bigint::BigInt> {
        (self != Self::Int).then(|| u8::from(self == Self::Pos).into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataSort {
    /// Nothing declares it, so it fits everywhere, and its values are checked as they are used.
    Any,
    Bool,
    Number(Numbers),
    List(Rc<Self>),
    Set(Rc<Self>),
    Struct(Rc<str>),
}

impl DataSort {
    /// The least sort that has both.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            (Self::Any, known) | (known, Self::Any) => known.clone(),
            (Self::Number(one), Self::Number(other)) => Self::Number(*one.max(other)),
            (Self::List(one), Self::List(other)) => Self::List(one.join(other)?.into()),
            (Self::Set(one), Self::Set(other)) => Self::Set(one.join(other)?.into()),
            _ => return (self == other).then(|| self.clone()),
        })
    }

    pub fn fits(&self, wanted: &Self) -> bool {
        match (self, wanted) {
            (Self::Any, _) | (_, Self::Any) => true,
            (Self::Number(own), Self::Number(wanted)) => own <= wanted,
            (Self::List(own), Self::List(wanted)) | (Self::Set(own), Self::Set(wanted)) => {
                own.fits(wanted)
            }
            _ => self == wanted,
        }
    }

    /// The sort of its items.
    pub fn item(&self) -> Self {
        if let Self::List(item) | Self::Set(item) = self { (**item).clone() } else { Self::Any }
    }
}

impl fmt::Display for DataSort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("_"),
            Self::Bool => f.write_str("Bool"),
            Self::Number(numbers) => write!(f, "{numbers:?}"),
            Self::List(item) => write!(f, "List({item})"),
            Self::Set(item) => write!(f, "Set({item})"),
            Self::Struct(name) => f.write_str(name),
        }
    }
}

/// An operation that needs the value of each operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Not,
    Equal,
    Arithmetic(Arithmetic),
    Operator(DataOperator),
    List,
    Min,
    Max,
    Abs,
    Succ,
    Pred,
    Exp,
    Sqrt,
    Convert(Numbers),
    Head,
    Tail,
    RightHead,
    RightTail,
}

#[derive(Clone, Debug)]
pub enum Expression {
    Value(ValueId),
    /// A variable that the formula binds around the term.
    Outer(VariableId),
    /// One of the equation, or of a binder inside the term, by its place on the stack.
    Local(usize),
    Construct(Symbol, Rc<[ExpressionId]>),
    Call(FunctionId, Rc<[ExpressionId]>),
    /// The constructors that have the field, each with its place.
    Project(Rc<[(Symbol, usize)]>, ExpressionId),
    Recognise(Rc<[(Symbol, usize)]>, ExpressionId),
    Apply(Builtin, Rc<[ExpressionId]>),
    Junction(Choice, Rc<[ExpressionId]>),
    If([ExpressionId; 3]),
    /// With the name of its variable. Without a choice, it is the set of the values that satisfy it.
    Quantifier(Option<Choice>, Rc<(String, DataSort)>, ExpressionId),
    /// The body, with these values as further variables.
    Where(ExpressionId, Rc<[ExpressionId]>),
}

pub type Expressions = IndexVec<ExpressionId, (Expression, Place)>;

/// An equation, read from left to right.
pub struct RewriteRule {
    pub variables: usize,
    pub patterns: Rc<[ExpressionId]>,
    pub condition: Option<ExpressionId>,
    pub result: ExpressionId,
}

pub struct Function {
    pub name: String,
    pub rules: Rc<[RewriteRule]>,
}
