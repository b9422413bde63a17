//! What there is to say about a formula: its measures, which are read off its automaton, and its
//! equivalent forms.

use super::{Automaton, Translation};
use crate::budget::{Budget, LimitError};
use crate::formula::{Fragment, ParseError, Property};
use crate::interner::Interner;

#[derive(Clone, Debug)]
pub struct Profile {
    pub fragment: Fragment,
    pub alternation_depth: u32,
    pub is_guarded: bool,
    /// One formula for each state of the automaton, cut short where it is long.
    pub closure: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Only atoms are negated.
    NegationNormal,
    /// Also without CTL, regular modalities and quantifiers.
    Mu,
    /// Also with a modality between each binder and its variable.
    Guarded,
}

impl Property {
    pub fn profile(&self) -> Result<Profile, ParseError> {
        let automaton = self.outline()?;
        let alternation_depth = automaton.alternation_depth();
        Ok(Profile {
            fragment: self.fragment(alternation_depth > 1),
            alternation_depth,
            is_guarded: automaton.is_guarded(),
            closure: automaton.closure(),
        })
    }

    /// The text of an equivalent formula, unless the property is refused or a limit is reached.
    pub fn in_form(
        &self,
        form: Form,
        budget: &Budget,
    ) -> Result<Result<String, LimitError>, ParseError> {
        if form == Form::NegationNormal && self.formula().equations.is_empty() {
            return Ok(self.negation_normal_form());
        }
        let automaton = self
            .automaton(&Translation { budget: Some(budget), ..Translation::default() })?
            .automaton;
        Ok(if form == Form::Guarded && !automaton.is_guarded() {
            automaton.guarded(budget).and_then(|guarded| guarded.to_formula(budget))
        } else {
            automaton.to_formula(budget)
        })
    }
}

impl Automaton {
    fn closure(&self) -> Vec<String> {
        // The steps of operators repeat, as `<>true` does. Texts that are cut only look the same.
        let mut seen = Interner::default();
        let descriptions = self.states.indices().map(self.descriptions());
        descriptions.filter(|text| text.contains('…') || seen.insert(text.clone())).collect()
    }
}
