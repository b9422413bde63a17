//! Gives each variable its type and its domain. An array becomes one variable for each element.

use super::scope::{FlatTerm, Flattener, NameSlot, ScopeId, SlotId, Typed};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{Element, Infix, PhraseForm, PhraseId, VarDeclaration, word_type};
use crate::smv::system::{Domain, FIRST_SYMBOL, Type, Value, Var};

const MOST_VARIABLES: usize = 1_000_000;

impl Flattener {
    pub(super) fn typed_variable(
        &mut self,
        slot: SlotId,
        scope: ScopeId,
        declaration: &VarDeclaration,
    ) -> Result<FlatTerm, SmvReadError> {
        let ranges = declaration.dimensions.iter().map(|&range| self.range(range, scope));
        let ranges: Vec<_> = ranges.collect::<Result<_, _>>()?;
        let size = ranges.iter().fold(1, |n: Value, (low, high)| n.saturating_mul(high - low + 1));
        if size > (MOST_VARIABLES - self.system.variables.len()) as Value {
            let error = SmvError::TooMany { what: "variables", most: MOST_VARIABLES };
            return self.error(declaration.name, error);
        }
        let (ty, domain) = match declaration.element {
            Element::Word { signed, width } => {
                let ty = word_type(signed, self.constant(width, scope)?);
                let ty = ty.map_err(|error| error.at(self.place(width)))?;
                (ty, Domain::Range(ty.bounds().0, ty.bounds().1))
            }
            Element::Values(values) => self.values(values, scope)?,
            _ => (Type::Boolean, Domain::Range(0, 1)),
        };
        if let Domain::Listed(values) = &domain {
            self.spend(values.len() * size as usize, declaration.name)?;
        }
        let NameSlot { name, place, .. } = self.slots[slot].clone();
        self.elements(Var { name, role: declaration.role, ty, domain, place }, &ranges)
    }

    fn elements(
        &mut self,
        variable: Var,
        ranges: &[(Value, Value)],
    ) -> Result<FlatTerm, SmvReadError> {
        let Some((&(low, high), inner)) = ranges.split_first() else {
            self.count_name(&variable.name, &variable.place)?;
            let (id, ty) = (self.system.variables.next_idx(), variable.ty);
            let expr = self.build().variable(id, &variable);
            return Ok(FlatTerm::Variable(
                self.system.variables.push(variable),
                Typed { expr, ty },
            ));
        };
        let element =
            |index| Var { name: format!("{}[{index}]", variable.name), ..variable.clone() };
        let elements = (low..=high).map(|index| self.elements(element(index), inner));
        Ok(FlatTerm::Array(low as i32, elements.collect::<Result<_, _>>()?))
    }

    /// The ends of `low..high`.
    pub(super) fn range(
        &mut self,
        phrase: PhraseId,
        scope: ScopeId,
    ) -> Result<(Value, Value), SmvReadError> {
        let PhraseForm::Infix(Infix::Range, low, high) = self.phrases[phrase].form else {
            return self
                .error(phrase, SmvError::mismatch("a range such as `0..7`", "something else"));
        };
        let (low, high) = (self.constant(low, scope)?, self.constant(high, scope)?);
        if low > high {
            let problem = format!("the range {low}..{high} is empty");
            return self.error(phrase, SmvError::constant(problem, "the lesser end comes first"));
        }
        Ok((low, high))
    }

    fn values(&mut self, phrase: PhraseId, scope: ScopeId) -> Result<(Type, Domain), SmvReadError> {
        let PhraseForm::Set(members) = self.phrases[phrase].form.clone() else {
            return self.range(phrase, scope).map(|(a, b)| (Type::Integer, Domain::Range(a, b)));
        };
        let values = members.into_iter().map(|member| match self.phrases[member].form {
            PhraseForm::Name => Ok(self.symbol(self.place(member).text()).unwrap_or(FIRST_SYMBOL)),
            PhraseForm::Constant(Type::Boolean, _) => {
                let (what, help) = ("a truth value", "the type of `TRUE` and `FALSE` is `boolean`");
                self.error(member, SmvError::Misplaced { what, help })
            }
            _ => self.constant(member, scope),
        });
        let domain = Domain::of(values.collect::<Result<_, _>>()?);
        let ty = match domain.bounds() {
            (FIRST_SYMBOL.., _) => Type::Symbolic,
            (_, FIRST_SYMBOL..) => Type::Mixed,
            _ => Type::Integer,
        };
        Ok((ty, domain))
    }
}
