//! The built-in operations on values. Numbers have any size, and ranges follow interval arithmetic.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::expression::Builtin;
use super::value::{Bounds, NormalForm, Store, ValueId};
use crate::formula::syntax::{Arithmetic, DataOperator};
use crate::omega::sorted;
use crate::stack::deeper;

/// A number with more bits than this is taken for one that grows without end.
pub const MOST_BITS: u64 = 1 << 16;

/// Why an operation gives no value.
pub enum NoValue {
    Undefined(&'static str),
    TooLarge,
}

const ILL_SORTED: NoValue = NoValue::Undefined("an operand is not of the sort that it needs");

pub struct Operations<'a> {
    pub store: &'a mut Store,
    /// The place of each constructor in its `struct`.
    pub ranks: &'a FxHashMap<String, Option<usize>>,
}

impl Operations<'_> {
    /// No operand is undefined.
    pub fn apply(&mut self, builtin: Builtin, operands: &[ValueId]) -> Result<ValueId, NoValue> {
        let numbers = operands.iter().map(|&it| self.store.bounds(it)).collect::<Option<Vec<_>>>();
        let found = match numbers.map(|it| arithmetic(builtin, &it)).transpose()?.flatten() {
            Some(bounds) if bounds.iter().flatten().any(|it| it.bits() > MOST_BITS) => {
                return Err(NoValue::TooLarge);
            }
            Some(bounds) => Ok(self.store.range(bounds)),
            None => self.structural(builtin, operands),
        };
        match found {
            Err(_) if operands.iter().any(|&it| !self.store.is_concrete(it)) => {
                Ok(self.store.unknown())
            }
            found => found,
        }
    }

    fn structural(&mut self, builtin: Builtin, operands: &[ValueId]) -> Result<ValueId, NoValue> {
        use DataOperator::*;
        let store = &*self.store;
        let list = |it: ValueId| store.length(it).map(|_| it).ok_or(ILL_SORTED);
        let items = |it: ValueId| list(it).map(|it| Vec::from_iter(store.items(it)));
        let members = |it: ValueId| {
            if let NormalForm::Set(all) = &store[it] { Ok(all.to_vec()) } else { items(it) }
        };
        let is_empty = || NoValue::Undefined("the list is empty");
        let truth = match (builtin, operands) {
            (Builtin::Not, &[only]) => Some(!store.truth(only).ok_or(ILL_SORTED)?),
            (Builtin::Equal, &[left, right]) => store.are_equal(left, right),
            (Builtin::Operator(Less), &[left, right])
            | (Builtin::Operator(Greater), &[right, left]) => self.precedes(left, right, false)?,
            (Builtin::Operator(AtMost), &[left, right])
            | (Builtin::Operator(AtLeast), &[right, left]) => self.precedes(left, right, true)?,
            (Builtin::Operator(In), &[item, all]) => {
                let found =
                    Vec::from_iter(members(all)?.into_iter().map(|it| store.are_equal(item, it)));
                let is_in = found.contains(&Some(true));
                (is_in || !found.contains(&None)).then_some(is_in)
            }
            (Builtin::Min | Builtin::Max, &[left, right]) => {
                return Ok(if self.order(left, right)?.is_le() == (builtin == Builtin::Min) {
                    left
                } else {
                    right
                });
            }
            (Builtin::List, _) => return Ok(self.store.list(operands)),
            (Builtin::Operator(Cons), &[head, tail]) => {
                return list(tail).map(|tail| self.store.prepend(&[head], tail));
            }
            (Builtin::Operator(Snoc), &[first, last]) => {
                return items(first).map(|it| self.store.list(&[it, vec![last]].concat()));
            }
            (Builtin::Operator(Concat), &[first, rest]) => {
                return list(rest).and(items(first)).map(|it| self.store.prepend(&it, rest));
            }
            (Builtin::Operator(Length), &[only]) => {
                let length = store
                    .length(only)
                    .map_or_else(|| members(only).map(|it| it.len()), |it| Ok(it as usize))?;
                return Ok(self.store.number(length));
            }
            (Builtin::Operator(Index), &[all, index]) => {
                let NormalForm::Number(index) = &store[index] else { return Err(ILL_SORTED) };
                let item = usize::try_from(index)
                    .ok()
                    .zip(list(all).ok())
                    .and_then(|(index, all)| store.items(all).nth(index));
                return item.ok_or(NoValue::Undefined("the list has no such item"));
            }
            (Builtin::Head, &[all]) => return store.items(list(all)?).next().ok_or_else(is_empty),
            (Builtin::RightHead, &[all]) => return items(all)?.pop().ok_or_else(is_empty),
            (Builtin::Tail, &[all]) => {
                return if let NormalForm::Cons(_, tail, _) = store[list(all)?] {
                    Ok(tail)
                } else {
                    Err(is_empty())
                };
            }
            (Builtin::RightTail, &[all]) => {
                return items(all)?
                    .split_last()
                    .map(|it| self.store.list(it.1))
                    .ok_or_else(is_empty);
            }
            (Builtin::Operator(Set), _) if operands.iter().all(|&it| store.is_concrete(it)) => {
                return Ok(self
                    .store
                    .add(NormalForm::Set(sorted(operands.iter().copied()).into())));
            }
            (Builtin::Arithmetic(operator), &[left, right]) => {
                let (NormalForm::Set(these), NormalForm::Set(those)) =
                    (&store[left], &store[right])
                else {
                    return Err(ILL_SORTED);
                };
                let mut all = sorted(
                    these
                        .iter()
                        .chain(those.iter().filter(|_| operator == Arithmetic::Add))
                        .copied(),
                );
                all.retain(|it| {
                    operator == Arithmetic::Add
                        || those.binary_search(it).is_ok() == (operator == Arithmetic::Multiply)
                });
                return Ok(self.store.add(NormalForm::Set(all.into())));
            }
            _ => return Err(ILL_SORTED),
        };
        Ok(self.store.boolean(truth))
    }

    /// Sets are ordered by inclusion.
    fn precedes(
        &self,
        left: ValueId,
        right: ValueId,
        may_equal: bool,
    ) -> Result<Option<bool>, NoValue> {
        let store = &*self.store;
        Ok(match (&store[left], &store[right]) {
            (NormalForm::Set(these), NormalForm::Set(those)) => Some(
                (may_equal || left != right)
                    && these.iter().all(|it| those.binary_search(it).is_ok()),
            ),
            _ if store.is_concrete(left) && store.is_concrete(right) => {
                Some(self.order(left, right)?.is_lt() || (may_equal && left == right))
            }
            _ if may_equal => store.is_less(right, left).map(|it| !it),
            _ => store.is_less(left, right),
        })
    }

    /// Constructors are in the order of their declaration, and the first difference decides.
    fn order(&self, left: ValueId, right: ValueId) -> Result<Ordering, NoValue> {
        use NormalForm::{Bool, Cons, Constructed, Nil, Number};
        let store = &*self.store;
        let by_first = |difference: Option<(ValueId, ValueId)>, otherwise| {
            difference.map_or(Ok(otherwise), |(one, other)| deeper(|| self.order(one, other)))
        };
        let unordered = || NoValue::Undefined("no `struct` gives these values an order");
        match (&store[left], &store[right]) {
            (Bool(one), Bool(other)) => Ok(one.cmp(other)),
            (Number(one), Number(other)) => Ok(one.cmp(other)),
            _ if !store.is_concrete(left) || !store.is_concrete(right) => Err(unordered()),
            (Nil | Cons(..), Nil | Cons(..)) => by_first(
                store.items(left).zip(store.items(right)).find(|it| it.0 != it.1),
                store.length(left).cmp(&store.length(right)),
            ),
            (Constructed(one, these), Constructed(other, those)) => {
                let rank =
                    |it| self.ranks.get(store.name(it)).copied().flatten().ok_or_else(unordered);
                match rank(*one)?.cmp(&rank(*other)?) {
                    Ordering::Equal => by_first(
                        these.iter().copied().zip(those.iter().copied()).find(|it| it.0 != it.1),
                        Ordering::Equal,
                    ),
                    order => Ok(order),
                }
            }
            _ => Err(unordered()),
        }
    }
}

fn floor_division(dividend: &BigInt, divisor: &BigInt) -> BigInt {
    dividend / divisor - u8::from((dividend % divisor).sign() == Sign::Minus)
}

/// `None` if the operation gives no number from numbers.
fn arithmetic(builtin: Builtin, operands: &[Bounds]) -> Result<Option<Bounds>, NoValue> {
    type Bound = Option<BigInt>;
    let both = |a: &Bound, b: &Bound, join: fn(&BigInt, &BigInt) -> BigInt| {
        Some(join(a.as_ref()?, b.as_ref()?))
    };
    let is_from =
        |bounds: &Bounds, least: u8| bounds[0].as_ref().is_some_and(|it| *it >= least.into());
    let exact = |bounds: &Bounds| bounds[0].clone().filter(|_| bounds[0] == bounds[1]);
    let only = |number: BigInt| [Some(number.clone()), Some(number)];
    // Of a range, only a part may be outside the domain.
    let outside = |reason| {
        if operands.iter().all(|it| exact(it).is_some()) {
            Err(NoValue::Undefined(reason))
        } else {
            Ok(Some([None, None]))
        }
    };
    Ok(Some(match (builtin, operands) {
        (Builtin::Arithmetic(Arithmetic::Add), [a, b]) => {
            [0, 1].map(|it| both(&a[it], &b[it], |a, b| a + b))
        }
        (Builtin::Arithmetic(Arithmetic::Subtract), [a, b]) => {
            [0, 1].map(|it| both(&a[it], &b[1 - it], |a, b| a - b))
        }
        (Builtin::Arithmetic(Arithmetic::Multiply), [a, b]) => {
            match (exact(a).map(|it| (it, b)), exact(b).map(|it| (it, a))) {
                (Some((factor, other)), _) | (_, Some((factor, other))) => {
                    let flip = usize::from(factor.sign() == Sign::Minus);
                    [0, 1].map(|it| other[it ^ flip].as_ref().map(|it| it * &factor))
                }
                _ if is_from(a, 0) && is_from(b, 0) => {
                    [0, 1].map(|it| both(&a[it], &b[it], |a, b| a * b))
                }
                _ => [None, None],
            }
        }
        (Builtin::Operator(operator @ (DataOperator::Div | DataOperator::Mod)), [a, b]) => {
            match (exact(a), exact(b).filter(|_| is_from(b, 1))) {
                (_, None) => return outside("the divisor is not positive"),
                (_, Some(b)) if operator == DataOperator::Div => {
                    a.each_ref().map(|it| it.as_ref().map(|it| floor_division(it, &b)))
                }
                (Some(a), Some(b)) => only(&a - floor_division(&a, &b) * &b),
                (None, Some(b)) => [Some(0.into()), Some(b - 1)],
            }
        }
        (Builtin::Min, [a, b]) => {
            [a[0].clone().min(b[0].clone()), a[1].iter().chain(&b[1]).min().cloned()]
        }
        (Builtin::Max, [a, b]) => {
            [a[0].clone().max(b[0].clone()), both(&a[1], &b[1], |a, b| a.max(b).clone())]
        }
        (Builtin::Succ, [a]) => a.each_ref().map(|it| it.as_ref().map(|it| it + 1)),
        (Builtin::Pred, [a]) => a.each_ref().map(|it| it.as_ref().map(|it| it - 1)),
        (Builtin::Abs, [a]) if is_from(a, 0) => a.clone(),
        (Builtin::Abs, [[least, Some(most)]]) if most.sign() != Sign::Plus => {
            [Some(-most), least.as_ref().map(|it| -it)]
        }
        (Builtin::Abs, [[least, most]]) => {
            [Some(0.into()), both(least, most, |a, b| (-a).max(b.clone()))]
        }
        (Builtin::Sqrt, [a]) if is_from(a, 0) => {
            a.each_ref().map(|it| it.as_ref().map(BigInt::sqrt))
        }
        (Builtin::Sqrt, _) => return outside("the number is negative"),
        (Builtin::Convert(to), [a]) if a[0] >= to.least() => a.clone(),
        (Builtin::Convert(_), _) => return outside("the number is not of that sort"),
        (Builtin::Exp, [a, b]) => match (exact(a), exact(b).filter(|_| is_from(b, 0))) {
            (Some(a), Some(b)) => {
                let power = u32::try_from(b)
                    .ok()
                    .filter(|&it| a.bits().saturating_sub(1) * u64::from(it) <= MOST_BITS);
                only(a.pow(power.ok_or(NoValue::TooLarge)?))
            }
            _ => return outside("the exponent is negative"),
        },
        _ => return Ok(None),
    }))
}
