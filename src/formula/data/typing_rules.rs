//! The names and sorts of the built-in operations, as mCRL2 has them.
//!
//! A divisor or an index may be any number here. One that is out of range has no value.

use super::expression::{Builtin, DataSort, Numbers};
use crate::formula::syntax::{Arithmetic, DataOperator};

pub fn builtin_named(name: &str, arity: usize) -> Option<Builtin> {
    Some(match (name, arity) {
        ("min", 2) => Builtin::Min,
        ("max", 2) => Builtin::Max,
        ("exp", 2) => Builtin::Exp,
        ("abs", 1) => Builtin::Abs,
        ("succ", 1) => Builtin::Succ,
        ("pred", 1) => Builtin::Pred,
        ("sqrt", 1) => Builtin::Sqrt,
        ("head", 1) => Builtin::Head,
        ("tail", 1) => Builtin::Tail,
        ("rhead", 1) => Builtin::RightHead,
        ("rtail", 1) => Builtin::RightTail,
        (_, 1) => {
            let (from, to) = name.split_once('2')?;
            Numbers::named(from).and(Numbers::named(to)).map(Builtin::Convert)?
        }
        _ => return None,
    })
}

/// The sort that the next operand is likely to have, after operands of these sorts.
pub fn hint(builtin: Builtin, expected: &DataSort, before: &[DataSort]) -> DataSort {
    use DataOperator::{Concat, Cons, In, Set, Snoc};
    match (builtin, before) {
        (Builtin::List | Builtin::Operator(Set), _) | (Builtin::Operator(Cons), []) => {
            expected.item()
        }
        (Builtin::Operator(Cons), _)
        | (Builtin::Operator(Snoc | Concat) | Builtin::Tail | Builtin::RightTail, []) => {
            expected.clone()
        }
        (Builtin::Operator(Snoc), [list]) => list.item(),
        (Builtin::Operator(In), _) => DataSort::Any,
        (_, [first]) => first.clone(),
        _ => DataSort::Any,
    }
}

/// The sort of the result; or else an operand that does not fit, and what is wanted of it.
pub fn result_of(builtin: Builtin, sorts: &[DataSort]) -> Result<DataSort, (usize, String)> {
    use DataOperator::*;
    use DataSort::{Any, Bool, List, Number};
    use Numbers::{Int, Nat, Pos};
    let like = |index: usize, other: &DataSort| {
        sorts[index].join(other).ok_or_else(|| (index, format!("`{other}`")))
    };
    let list = |index: usize| {
        sorts[index].join(&List(Any.into())).ok_or_else(|| (index, "a list".to_owned()))
    };
    let container = |index: usize| {
        if let DataSort::Set(_) = sorts[index] { Ok(sorts[index].clone()) } else { list(index) }
    };
    let number = |index: usize| match sorts[index] {
        Number(numbers) => Ok(Some(numbers)),
        Any => Ok(None),
        _ => Err((index, "a number".to_owned())),
    };
    let unary =
        |result: &dyn Fn(Numbers) -> Numbers| Ok(number(0)?.map_or(Any, |it| Number(result(it))));
    let binary = |result: &dyn Fn(Numbers, Numbers) -> Numbers| {
        Ok(number(0)?.zip(number(1)?).map_or(Any, |(left, right)| Number(result(left, right))))
    };
    let items = || (0..sorts.len()).try_fold(Any, |all, index| like(index, &all));
    match builtin {
        Builtin::Not => like(0, &Bool),
        Builtin::Equal | Builtin::Operator(Less | AtMost | Greater | AtLeast) => {
            like(1, &sorts[0]).map(|_| Bool)
        }
        Builtin::Arithmetic(_) if matches!(sorts[0], DataSort::Set(_)) => like(1, &sorts[0]),
        Builtin::Arithmetic(Arithmetic::Add) => {
            binary(&|a, b| if a.max(b) == Int { Int } else { a.min(b) })
        }
        Builtin::Arithmetic(Arithmetic::Subtract) => binary(&|_, _| Int),
        Builtin::Arithmetic(Arithmetic::Multiply) => binary(&Ord::max),
        Builtin::Max if matches!(sorts[0], Number(_)) => binary(&Ord::min),
        Builtin::Min | Builtin::Max => like(1, &sorts[0]),
        Builtin::Operator(Div) => binary(&|a, _| a.max(Nat)),
        Builtin::Operator(Mod) => binary(&|_, _| Nat),
        Builtin::Exp => binary(&|a, _| a),
        Builtin::Abs => unary(&|it| it.min(Nat)),
        Builtin::Succ => unary(&|it| if it == Int { Int } else { Pos }),
        Builtin::Pred => unary(&|it| if it == Pos { Nat } else { Int }),
        Builtin::Sqrt => unary(&|_| Nat),
        Builtin::Convert(to) => number(0).map(|_| Number(to)),
        Builtin::List => Ok(List(items()?.into())),
        Builtin::Operator(Set | Comprehension | Where) => Ok(DataSort::Set(items()?.into())),
        Builtin::Operator(Cons) => Ok(List(like(0, &list(1)?.item())?.into())),
        Builtin::Operator(Snoc) => Ok(List(like(1, &list(0)?.item())?.into())),
        Builtin::Operator(Concat) => like(1, &list(0)?),
        Builtin::Operator(In) => like(0, &container(1)?.item()).map(|_| Bool),
        Builtin::Operator(Length) => container(0).map(|_| Number(Nat)),
        Builtin::Operator(Index) => number(1).and(list(0)).map(|it| it.item()),
        Builtin::Head | Builtin::RightHead => list(0).map(|it| it.item()),
        Builtin::Tail | Builtin::RightTail => list(0),
    }
}
