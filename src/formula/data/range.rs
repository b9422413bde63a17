//! The values of a sort: all of a finite one, and of the numbers those that a test cannot rule out.
//!
//! The test is put to ranges, which are halved until it passes. So k values that lie below n cost about
//! k log n tests.

use std::rc::Rc;

use num_bigint::BigInt;

use super::expression::{DataSort, Numbers};
use super::typing::Program;
use super::value::{Bounds, NormalForm, ValueId};
use crate::diagnostic::Place;
use crate::formula::error::ParseError;
use crate::formula::label;
use crate::stack::deeper;

/// The most values that one variable ranges over.
pub const MOST_VALUES: usize = 1_000_000;
/// A guard must bound a number by two to this power.
const WIDEST: usize = 128;

/// The numbers that are not idle, in order, unless they are more than `most`.
pub fn relevant_numbers(
    numbers: Numbers,
    most: usize,
    mut is_idle: impl FnMut(Bounds) -> Result<bool, ParseError>,
) -> Result<Option<Vec<BigInt>>, ParseError> {
    if is_idle([numbers.least(), None])? {
        return Ok(Some(Vec::new()));
    }
    let mut is_beyond = |bits: usize| {
        let far = BigInt::from(1) << bits;
        Ok::<_, ParseError>(
            is_idle([Some(far.clone()), None])?
                && (numbers != Numbers::Int || is_idle([None, Some(-far)])?),
        )
    };
    if !is_beyond(WIDEST)? {
        return Ok(None);
    }
    let mut bits = 1;
    while bits < WIDEST && !is_beyond(bits)? {
        bits *= 2;
    }
    let last = (BigInt::from(1) << bits) - 1u8;
    let (mut found, mut pending) =
        (Vec::new(), vec![(numbers.least().unwrap_or_else(|| -&last), last)]);
    for _ in 0..4 * most + 100 * WIDEST {
        let Some((least, greatest)) = pending.pop() else {
            return Ok((found.len() <= most).then_some(found));
        };
        if is_idle([Some(least.clone()), Some(greatest.clone())])? {
        } else if least == greatest {
            found.push(least);
        } else {
            let middle: BigInt = (&least + &greatest) >> 1;
            pending.extend([(&middle + 1, greatest), (least, middle)]);
        }
    }
    Ok(None)
}

impl Program<'_> {
    /// In the order of their declaration. `None` if they are too many, or not known.
    pub fn values_of(&mut self, sort: &DataSort, at: &Place) -> Option<Rc<[ValueId]>> {
        if let Some(known) = self.finite.get(sort) {
            return known.clone();
        }
        // A recursive sort meets this entry.
        self.finite.insert(sort.clone(), None);
        let values: Rc<[_]> = match sort {
            DataSort::Bool => [false, true].map(|it| self.store.boolean(Some(it))).into(),
            DataSort::Struct(name) => {
                let mut values = Vec::new();
                for constructor in self.signature.constructors(name) {
                    let mut rows = vec![Vec::new()];
                    for field in &constructor.arguments {
                        let field = self.signature.sort(field, at).ok()?;
                        let last = deeper(|| self.values_of(&field, at))
                            .filter(|it| values.len() + it.len() * rows.len() <= MOST_VALUES)?;
                        rows = rows
                            .iter()
                            .flat_map(|row| last.iter().map(move |&it| [row, &[it][..]].concat()))
                            .collect();
                    }
                    let symbol = self.store.symbol(&label::argument(&constructor.name));
                    values
                        .extend(rows.into_iter().map(|row| {
                            self.store.add(NormalForm::Constructed(symbol, row.into()))
                        }));
                }
                values.into()
            }
            _ => return None,
        };
        self.finite.insert(sort.clone(), Some(Rc::clone(&values)));
        Some(values)
    }

    /// What stands for all values of the sort.
    pub fn any(&mut self, sort: &DataSort) -> ValueId {
        if let DataSort::Number(numbers) = sort {
            self.store.range([numbers.least(), None])
        } else {
            self.store.unknown()
        }
    }

    /// Whether a concrete value is of the sort.
    pub fn admits(&self, sort: &DataSort, value: ValueId, at: &Place) -> bool {
        let admits = |sort: &DataSort, value| deeper(|| self.admits(sort, value, at));
        match (sort, &self.store[value]) {
            (DataSort::Any, _)
            | (DataSort::Bool, NormalForm::Bool(_))
            | (DataSort::Set(_), NormalForm::Set(_)) => true,
            (DataSort::Number(numbers), NormalForm::Number(number)) => {
                numbers.least().is_none_or(|it| it <= *number)
            }
            (DataSort::List(item), NormalForm::Nil | NormalForm::Cons(..)) => {
                self.store.items(value).all(|it| admits(item, it))
            }
            (DataSort::Struct(name), NormalForm::Constructed(symbol, fields)) => {
                self.signature.constructors(name).iter().any(|it| {
                    let fits = |(sort, &field): (&String, _)| {
                        self.signature.sort(sort, at).ok().is_none_or(|sort| admits(&sort, field))
                    };
                    label::argument(&it.name) == self.store.name(*symbol)
                        && it.arguments.len() == fields.len()
                        && it.arguments.iter().zip(fields).all(fits)
                })
            }
            _ => false,
        }
    }
}
