//! The proof that there is a model: that model, and a winning strategy on it.
//!
//! A lasso needs no strategy, since its formulas are evaluated. The cost is that of a `check` certificate.

use serde::{Deserialize, Serialize};

use super::checker::ProofError;
use super::format::{Certificate, Proof};
use crate::automaton::{Automaton, Conjoin, Lasso, Linear};
use crate::budget::{Budget, LimitError};
use crate::model::{Model, ModelBuilder};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Witness {
    /// Which of the question's searches it answers, from 0.
    pub search: usize,
    pub model: SavedModel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strategy: Option<Proof>,
}

/// It is also a `.json` model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SavedModel {
    initial: [String; 1],
    states: Vec<SavedState>,
    transitions: Vec<SavedTransition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedState {
    name: String,
    props: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct SavedTransition {
    from: String,
    to: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    action: String,
}

impl SavedModel {
    pub fn new(model: &Model) -> Self {
        let name = |s| model.name(s).into_owned();
        let state =
            |s| SavedState { name: name(s), props: model.holding(s).map(str::to_owned).collect() };
        let transitions =
            model.states().flat_map(|s| model.transitions(s).iter().map(move |t| (s, t)));
        let transitions = transitions.map(|(s, t)| SavedTransition {
            from: name(s),
            to: name(t.to),
            action: model.labels()[t.label.index()].clone(),
        });
        let states = model.states().map(state).collect();
        Self { initial: [name(model.initial()[0])], states, transitions: transitions.collect() }
    }

    fn build(&self) -> Model {
        let mut model = ModelBuilder::default();
        for SavedState { name, props } in &self.states {
            let s = model.state(name);
            props.iter().for_each(|p| model.add_proposition(s, p));
        }
        for SavedTransition { from, to, action } in &self.transitions {
            let (from, to) = (model.state(from), model.state(to));
            model.add_transition(from, action, to);
        }
        let initial = model.state(&self.initial[0]);
        model.mark_initial(initial);
        model.finish()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WitnessFlaw {
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error("its model is to be total, and state `{0}` has no successor")]
    DeadEnd(String),
    #[error("its model is no lasso")]
    NoLasso,
    #[error("on its lasso, a property does not have the value that the answer needs")]
    Value,
    #[error("it has no strategy that accepts its model")]
    NoStrategy,
    #[error("its strategy is for another automaton")]
    OtherAutomaton,
    #[error(transparent)]
    Strategy(ProofError),
}

/// A form of properties that can be confirmed on a model.
pub trait Witnessed: Conjoin {
    fn confirm(
        claims: &[(&Self, bool)],
        model: &Model,
        strategy: Option<&Proof>,
        budget: &Budget,
    ) -> Result<(), WitnessFlaw>;
}

impl Witnessed for Automaton {
    fn confirm(
        claims: &[(&Self, bool)],
        model: &Model,
        strategy: Option<&Proof>,
        budget: &Budget,
    ) -> Result<(), WitnessFlaw> {
        let strategy = strategy.filter(|it| it.holds).ok_or(WitnessFlaw::NoStrategy)?;
        let certificate = Certificate::new(model, Vec::new(), vec![strategy.clone()]);
        match certificate.verify(model, [&*Self::conjoin(claims)], budget)?.swap_remove(0) {
            Ok(_) => Ok(()),
            Err(ProofError::OtherProperty) => Err(WitnessFlaw::OtherAutomaton),
            Err(flaw) => Err(WitnessFlaw::Strategy(flaw)),
        }
    }
}

impl Witnessed for Linear<'_> {
    fn confirm(
        claims: &[(&Self, bool)],
        model: &Model,
        _: Option<&Proof>,
        budget: &Budget,
    ) -> Result<(), WitnessFlaw> {
        let is_one_path = model.states().all(|s| model.transitions(s).len() == 1);
        let lasso = Lasso::first_of(model).filter(|_| is_one_path).ok_or(WitnessFlaw::NoLasso)?;
        for &(claim, holds) in claims {
            if claim.holds_on(&lasso, budget)? != holds {
                return Err(WitnessFlaw::Value);
            }
        }
        Ok(())
    }
}

impl Witness {
    /// Succeeds only if each property holds or fails in the model, as claimed.
    pub(super) fn verify<T: Witnessed>(
        &self,
        claims: &[(&T, bool)],
        is_total: bool,
        budget: &Budget,
    ) -> Result<(), WitnessFlaw> {
        let model = self.model.build();
        if let Some(s) = model.states().find(|&s| is_total && model.transitions(s).is_empty()) {
            return Err(WitnessFlaw::DeadEnd(model.name(s).into()));
        }
        T::confirm(claims, &model, self.strategy.as_ref(), budget)
    }
}
