//! A property as it is put to one model: a single automaton that must accept in every initial state.
//!
//! Under fairness, states without a fair path are left out of the answer. The automaton says so
//! itself, as "no fair path starts here, or the property holds". Strategies then prove that part of
//! the answer as they prove the rest.

use std::sync::Arc;

use super::translate::Constraint;
use super::{Automaton, Equations, StateId, System, Translated, Translation};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::{Diagnostic, Place};
use crate::formula::{FormulaError, ParseError, Property, Vocabulary};
use crate::word::Replacement;

#[derive(Clone, Debug)]
pub struct Query {
    pub automaton: Automaton,
    /// The state that means the property.
    pub body: StateId,
    /// Under fairness, the state that accepts where no fair path starts.
    pub unfair: Option<StateId>,
    /// See [`Translated::is_partial`].
    pub is_partial: bool,
    /// The property's text.
    pub place: Place,
    /// Warnings of names that the model lacks, and notes on the values of variables.
    pub notes: Vec<Diagnostic>,
}

/// What properties are translated against: a model's names, and the fairness constraints.
#[derive(Debug)]
pub struct Setting<'a> {
    vocabulary: Vocabulary<'a>,
    fair: Vec<Constraint>,
    /// See [`Translation::labels`].
    pub labels: Option<&'a [String]>,
    /// See [`Translation::equations`].
    pub equations: Equations,
    /// See [`Translation::system`].
    pub system: Option<System<'a>>,
    /// The notes on the constraints.
    pub notes: Vec<Diagnostic>,
}

impl<'a> Setting<'a> {
    pub fn new(
        labels: &'a [String],
        propositions: &'a [String],
        constraints: &[Property],
        budget: &Budget,
    ) -> Result<Self, ParseError> {
        let vocabulary = Vocabulary::new(labels, propositions.iter().map(String::as_str));
        let (mut fair, mut notes) = (Vec::new(), Vec::new());
        for constraint in constraints {
            let how = Translation {
                model: Some(&vocabulary),
                budget: Some(budget),
                ..Translation::default()
            };
            let (constraint, its_notes) = Constraint::new(constraint, &how)?;
            fair.push(constraint);
            notes.extend(its_notes);
        }
        Ok(Self {
            vocabulary,
            fair,
            labels: None,
            system: None,
            equations: Equations::default(),
            notes,
        })
    }

    pub fn is_fair(&self) -> bool {
        !self.fair.is_empty()
    }

    pub fn query(&self, property: &Property, budget: &Budget) -> Result<Query, ParseError> {
        self.query_on(property, self.system, budget)
    }

    pub fn query_on(
        &self,
        property: &Property,
        system: Option<System>,
        budget: &Budget,
    ) -> Result<Query, ParseError> {
        self.translate(
            property,
            Translation { system, budget: Some(budget), ..Translation::default() },
        )
    }

    /// The query, unless its word automata take long. Then it can wait for its turn, so that a limit
    /// loses no answer before it.
    pub fn quick_query(
        &self,
        property: &Property,
        budget: &Budget,
    ) -> Result<Option<Query>, ParseError> {
        const MOST_TICKS: u64 = 200_000;
        let attempt = budget.within(MOST_TICKS, |budget| match self.query(property, budget) {
            Err(error) if error.problem.limit() == Some(LimitError::Size) => Err(LimitError::Size),
            other => Ok(other),
        });
        attempt.map_err(|limit| FormulaError::Limit(limit).at(property.place()))?.transpose()
    }

    /// A query in which equal subformulas have states of their own.
    pub fn query_apart(
        &self,
        property: &Property,
        replaced: Option<Replacement>,
        budget: &Budget,
    ) -> Result<Query, ParseError> {
        self.translate(
            property,
            Translation {
                apart: true,
                replaced,
                system: self.system,
                budget: Some(budget),
                ..Translation::default()
            },
        )
    }

    fn translate(&self, property: &Property, how: Translation) -> Result<Query, ParseError> {
        let (model, labels) = (Some(&self.vocabulary), self.labels);
        let equations = Some(&self.equations);
        let how =
            Translation { model, labels, equations, fair: &self.fair, is_explained: true, ..how };
        let (Translated { automaton, is_partial, notes }, place) =
            (property.automaton(&how)?, property.place());
        if !self.is_fair() {
            return Ok(Query {
                body: automaton.start,
                automaton,
                unfair: None,
                is_partial,
                place,
                notes,
            });
        }
        let stuck = Property::from_text("AF false")?;
        let mut unfair = stuck.automaton(&Translation { replaced: None, ..how })?.automaton;
        for state in &mut unfair.states {
            // The user did not write this formula, so no explanation may quote it.
            state.origin.take_if(|it| Arc::ptr_eq(&it.place.source, &stuck.formula().source));
        }
        let automaton = unfair.union(&automaton);
        let operands = automaton.states[automaton.start].condition.successors();
        Ok(Query {
            unfair: Some(operands[0]),
            body: operands[1],
            automaton,
            is_partial,
            place,
            notes,
        })
    }
}
