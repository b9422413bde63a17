//! Boolean combinations of `G F` and `F G` as an acceptance condition: a choice among Streett
//! conditions.
//!
//! A conjunction of weak and strong fairness constraints is one Streett condition of linear size.
//! Only a disjunction with `F G` on both sides needs a choice, and their conjunction multiplies the
//! choices: finding such a path is NP-complete (Emerson and Lei, "Modalities for model checking").

use index_vec::IndexVec;

use super::conditions::{Conditions, Letters};
use super::parts::{Operation, PartId, PathFormula};
use crate::budget::LimitError;
use crate::formula::{Choice, deeper};

/// `F G stays | G F recurs`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreettPair<T> {
    pub stays: T,
    pub recurs: T,
}

impl<T> StreettPair<T> {
    pub fn try_map<U, E>(
        &self,
        mut new: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<StreettPair<U>, E> {
        Ok(StreettPair { stays: new(&self.stays)?, recurs: new(&self.recurs)? })
    }
}

/// A path must meet all the pairs of one of these.
pub type Alternatives<T> = Vec<Vec<StreettPair<T>>>;

/// The condition that a path meets both.
pub fn both<T: Clone>(
    left: &Alternatives<T>,
    right: &Alternatives<T>,
    mut tick: impl FnMut() -> Result<(), LimitError>,
) -> Result<Alternatives<T>, LimitError> {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| tick().map(|()| [&a[..], &b[..]].concat())).collect()
}

pub struct Limits<'a> {
    pub formula: &'a PathFormula,
    /// See [`Atoms::leaves`](super::Atoms::leaves).
    pub leaves: &'a IndexVec<PartId, Option<Letters>>,
}

impl Limits<'_> {
    /// `G F f`, as `All` and the letters of `f`, or `F G f`.
    fn limit(&self, part: PartId) -> Option<(Choice, Letters)> {
        let Operation::Loop(_, outer, None, inner) = *self.formula.operation(part) else {
            return None;
        };
        let Operation::Loop(_, kind, None, f) = *self.formula.operation(inner) else { return None };
        self.leaves[f].filter(|_| kind != outer).map(|letters| (outer, letters))
    }

    /// The first part that keeps `part` from being a Boolean combination of `G F` and `F G`.
    pub fn obstacle(&self, part: PartId) -> Option<PartId> {
        let (mut pending, mut seen) = (vec![part], rustc_hash::FxHashSet::default());
        while let Some(part) = pending.pop() {
            match self.formula.operation(part) {
                _ if !seen.insert(part) => {}
                Operation::Constant(_) => {}
                Operation::Junction(_, all) => pending.extend(all.iter().rev()),
                _ if self.limit(part).is_none() => return Some(part),
                _ => {}
            }
        }
        None
    }

    /// The condition of a part without an obstacle.
    pub fn alternatives(
        &self,
        part: PartId,
        conditions: &mut Conditions,
    ) -> Result<Alternatives<Letters>, LimitError> {
        conditions.check()?;
        let pair = |stays, recurs| Ok(vec![vec![StreettPair { stays, recurs }]]);
        match (self.limit(part), self.formula.operation(part)) {
            (Some((Choice::All, letters)), _) => pair(Letters::NONE, letters),
            (Some((Choice::Some, letters)), _) => pair(letters, Letters::NONE),
            (_, Operation::Junction(choice, all)) => {
                let mut result = Vec::from_iter(choice.unit().then(Vec::new));
                for &operand in all {
                    let more = deeper(|| self.alternatives(operand, conditions))?;
                    result = match choice {
                        Choice::All => both(&result, &more, || conditions.check())?,
                        Choice::Some => either(result, more, conditions)?,
                    };
                }
                Ok(result)
            }
            (_, operation) => {
                Ok(Vec::from_iter(matches!(operation, Operation::Constant(true)).then(Vec::new)))
            }
        }
    }
}

fn either(
    mut left: Alternatives<Letters>,
    mut right: Alternatives<Letters>,
    conditions: &mut Conditions,
) -> Result<Alternatives<Letters>, LimitError> {
    let is_weak = |pairs: &[StreettPair<Letters>]| pairs.iter().all(|it| it.stays.is_empty());
    // Distributing must not multiply the pairs.
    let fit = |a: &[_], b: &[_]| (is_weak(a) || is_weak(b)) && a.len().min(b.len()) <= 1;
    if let ([.., a], [b]) = (&mut left[..], &right[..])
        && fit(a, b)
    {
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        *a = pairs
            .map(|(a, b)| StreettPair {
                stays: conditions.or(a.stays, b.stays),
                recurs: conditions.or(a.recurs, b.recurs),
            })
            .collect();
    } else {
        left.append(&mut right);
    }
    conditions.check().map(|()| left)
}
