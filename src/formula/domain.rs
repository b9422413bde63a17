//! The values that a quantified variable ranges over.
//!
//! They are those of its sort if that is `Bool` or declared. Otherwise they are those that the model
//! has where the variable is used, and the constants that the formula compares it with.

use std::rc::Rc;

use super::data::Valuation;
use super::error::{FormulaError, ParseError};
use super::label::number;
use super::lint::MOST_WARNINGS;
use super::pattern::{ABSENT, WILDCARD};
use super::syntax::VariableId;
use super::usage::Usage;
use super::vocabulary::{Vocabulary, listing};
use crate::diagnostic::{Diagnostic, abridged};

impl Valuation<'_> {
    /// Never empty, as no sort is.
    pub fn domain(&mut self, variable: VariableId) -> Result<Rc<[String]>, ParseError> {
        if let Some(domain) = self.domains.get(&variable) {
            return Ok(Rc::clone(domain));
        }
        let domain: Rc<[String]> = self.find_domain(variable)?.into();
        self.domains.insert(variable, Rc::clone(&domain));
        Ok(domain)
    }

    fn find_domain(&mut self, variable: VariableId) -> Result<Vec<String>, ParseError> {
        let formula = self.formula;
        let Some(usage) = self.property.usage(variable) else { return Ok(vec![ABSENT.to_owned()]) };
        let sort = formula.variables[variable].sort.as_deref().expect("it is quantified");
        let unknown = |reason| {
            let name = abridged(&formula.variables[variable].name).into_owned();
            let sort = abridged(sort).into_owned();
            FormulaError::UnknownValues { name, sort, reason }.at(formula.binder(variable))
        };
        if let Some(values) = formula.declarations.values(sort).map_err(unknown)? {
            return Ok(values);
        }
        if usage.positions.is_empty() {
            return Err(unknown("its sort is not declared, and it is no argument of an action"));
        }
        let values =
            self.model.map(|model| self.model_values(variable, usage, model)).transpose()?;
        match values {
            _ if usage.is_wildcard => Ok(vec![WILDCARD.to_owned()]),
            Some(values) if values.is_empty() => Ok(vec![ABSENT.to_owned()]),
            Some(values) => Ok(values),
            None => {
                Err(unknown("its sort is not declared, and there is no model to take them from"))
            }
        }
    }

    fn model_values(
        &mut self,
        variable: VariableId,
        usage: &Usage,
        model: &Vocabulary,
    ) -> Result<Vec<String>, ParseError> {
        let present = usage.positions.iter().flat_map(|position| model.values_at(position));
        let mut values: Vec<String> = present.map(str::to_owned).collect();
        for &other in &usage.compared {
            if self.property.shape(other).innermost_free.is_none() {
                values.push(self.value(other)?);
            }
        }
        values.sort_unstable();
        values.dedup();
        values.sort_by_cached_key(|value| number(value));
        if self.notes.len() < MOST_WARNINGS && !values.is_empty() {
            let declared = &self.formula.variables[variable];
            let (name, listed) =
                (abridged(&declared.name), listing(values.iter().map(String::as_str)));
            let note =
                Diagnostic::note(format!("`{name}` ranges over the model's values: {listed}"));
            let label = "its sort is not declared, so no other value is tried";
            self.notes.push(note.at(self.formula.binder(variable), label));
        }
        Ok(values)
    }
}
