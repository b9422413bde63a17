//! Arrays, which are lowered element by element. A variable index becomes a binary search.

use super::scope::{FlatTerm, Flattener, ScopeId, Typed};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{MOST_DIMENSIONS, PhraseId};
use crate::smv::system::{ExprId, Failure, Type, Value};
use crate::stack::deeper;

type Combine<'a> = &'a mut dyn FnMut(&mut Flattener, &[Typed]) -> Result<Typed, SmvReadError>;

impl Flattener {
    /// The same shape with other values. What was a variable can no more be assigned.
    pub(super) fn map_values(
        &mut self,
        term: &FlatTerm,
        at: PhraseId,
        change: &mut dyn FnMut(&mut Self, Typed) -> Result<Typed, SmvReadError>,
    ) -> Result<FlatTerm, SmvReadError> {
        if let FlatTerm::Scope(_) = term {
            return Ok(term.clone());
        }
        self.zip_values(std::slice::from_ref(term), at, &mut |this, values| change(this, values[0]))
    }

    /// Combines terms of one shape, value by value.
    pub(super) fn zip_values(
        &mut self,
        terms: &[FlatTerm],
        at: PhraseId,
        combine: Combine,
    ) -> Result<FlatTerm, SmvReadError> {
        self.spend(terms.len(), at)?;
        let FlatTerm::Array(low, ref first) = terms[0] else {
            let values = terms.iter().map(|term| self.as_values(term, at));
            let values: Vec<_> = values.collect::<Result<_, _>>()?;
            return combine(self, &values).map(FlatTerm::Value);
        };
        let rows = terms.iter().map(|term| self.row(term, first.len(), at));
        let rows: Vec<_> = rows.collect::<Result<_, _>>()?;
        let elements = (0..first.len()).map(|index| {
            let column = Vec::from_iter(rows.iter().map(|row| row[index].clone()));
            deeper(|| self.zip_values(&column, at, combine))
        });
        Ok(FlatTerm::Array(low, elements.collect::<Result<_, _>>()?))
    }

    /// The elements of an array of this length.
    pub(super) fn row<'a>(
        &self,
        term: &'a FlatTerm,
        length: usize,
        at: PhraseId,
    ) -> Result<&'a [FlatTerm], SmvReadError> {
        let found = match term {
            FlatTerm::Array(_, elements) if elements.len() == length => return Ok(elements),
            FlatTerm::Array(_, elements) => format!("an array of {}", elements.len()),
            _ => term.describe(),
        };
        self.error(at, SmvError::mismatch(format!("an array of {length}"), found))
    }

    pub(super) fn list(
        &mut self,
        at: PhraseId,
        elements: &[PhraseId],
        scope: ScopeId,
    ) -> Result<FlatTerm, SmvReadError> {
        let terms = elements.iter().map(|&element| self.term(element, scope));
        let terms: Vec<_> = terms.collect::<Result<_, _>>()?;
        self.zip_values(&terms, at, &mut |_, values| Ok(values[0]))?;
        let inner = std::iter::successors(terms.first(), |term| match term {
            FlatTerm::Array(_, elements) => elements.first(),
            _ => None,
        });
        if inner.count() > MOST_DIMENSIONS {
            return self.error(
                at,
                SmvError::TooMany { what: "dimensions in an array", most: MOST_DIMENSIONS },
            );
        }
        Ok(FlatTerm::Array(0, terms.into()))
    }

    /// `base[index]`.
    pub(super) fn index(
        &mut self,
        at: PhraseId,
        base: PhraseId,
        index: PhraseId,
        scope: ScopeId,
    ) -> Result<FlatTerm, SmvReadError> {
        let (low, elements) = match self.term(base, scope)? {
            FlatTerm::Array(low, elements) => (Value::from(low), elements),
            FlatTerm::Scope(owner) => {
                let key = format!("[{}]", self.constant(index, scope)?);
                let Some(&slot) = self.scopes[owner].members.get(&key) else {
                    let name = self.scopes[owner].full_name(&key);
                    let help = "elements that are declared one by one make no array".into();
                    return self.error(at, SmvError::UnknownName { name, help });
                };
                return self.meaning(slot, at);
            }
            term => {
                let is_word = matches!(self.as_values(&term, base)?.ty, Type::Word { .. });
                let help = is_word.then_some("one bit of a word is `w[i:i]`");
                let (expected, found) = ("an array".into(), term.describe());
                return self.error(base, SmvError::Mismatch { expected, found, help });
            }
        };
        let high = low + elements.len() as Value - 1;
        let index = self.number(index, scope)?.expr;
        let inside = self.build().within(index, low, high);
        let node = &self.system.expressions[index];
        let (first, last) = (node.low.clamp(low, high), node.high.clamp(low, high));
        let candidates = &elements[(first - low) as usize..=(last - low) as usize];
        if let ([only], ExprId::TRUE) = (candidates, inside) {
            return Ok(only.clone());
        }
        self.zip_values(candidates, at, &mut |this, values| {
            let ty = this.join(values, at)?;
            let expr = this.search(index, first, values, ty);
            Ok(this.guarded(inside, Typed { expr, ty }, Failure::Index(index, low, high), at))
        })
    }

    /// The value that `index` picks, where the first of them has the index `first`.
    fn search(&mut self, index: ExprId, first: Value, values: &[Typed], ty: Type) -> ExprId {
        let (left, right) = values.split_at(values.len() / 2);
        if left.is_empty() {
            return right[0].expr;
        }
        let middle = first + left.len() as Value;
        let (left, right) =
            (self.search(index, first, left, ty), self.search(index, middle, right, ty));
        let index_type = self.system.expressions[index].ty;
        let middle = self.build().constant(index_type, middle);
        let is_left = self.build().less(index, middle);
        self.build().branch(ty, is_left, left, right)
    }
}
