//! Other views of a model that was made from variables.

use std::sync::Arc;

use super::edges::Edges;
use super::labelling::Labelling;
use super::system::Model;
use super::transition::{Label, State};
use super::variables::{Datum, Selected};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;

impl Model {
    /// The same as a plain model, with a proposition `x` for each true Boolean variable or
    /// definition, and `x=v` for any other. It `keeps_atoms` as propositions too, or drops them.
    pub(crate) fn labelled_by_values(
        &self,
        keeps_atoms: bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let Some(valuations) = self.valuations() else { return Ok(self.clone()) };
        let (mut facts, mut names) = (Interner::default(), Interner::default());
        let (mut numbers, mut holding) = (Vec::new(), Vec::new());
        for state in self.states() {
            budget.tick()?;
            let atoms =
                self.holding(state).filter(|_| keeps_atoms).map(|it| (it, Datum::Boolean(true)));
            let values =
                [valuations.values(state.index()), valuations.definitions(state.index(), None)];
            for fact in
                values.into_iter().flatten().chain(atoms).filter(|it| it.1 != Datum::Boolean(false))
            {
                let (index, is_new) = facts.insert_full(fact);
                if is_new {
                    let name = match &facts[index] {
                        // An atom `x = v` is the proposition `x=v`.
                        (name, Datum::Boolean(_)) if name.split(' ').count() == 3 => {
                            name.replace(" = ", "=")
                        }
                        (name, Datum::Boolean(_)) => name.to_string(),
                        (name, value) => format!("{name}={value}"),
                    };
                    numbers.push(names.insert_full(name).0 as u32);
                }
                holding.push((state, numbers[index]));
            }
        }
        let labelling = Labelling::new(names.into_iter().collect(), self.state_count(), holding);
        Ok(Self { labelling, valuations: None, ..self.clone() })
    }

    /// A model without transitions that has these states and labels, and their numbers there. It
    /// costs nothing that depends on the rest of the model.
    pub(crate) fn excerpt(
        &self,
        visits: &[(State, Option<Label>)],
    ) -> (Self, Vec<(State, Option<Label>)>) {
        let (mut states, mut labels) = (Interner::default(), Interner::default());
        let mut renumber = |&(state, label): &(State, Option<Label>)| {
            (
                State::new(states.insert_full(state).0),
                label.map(|it| Label::new(labels.insert_full(it).0)),
            )
        };
        let visits = visits.iter().map(&mut renumber).collect();
        let (mut propositions, mut facts) = (Interner::default(), Vec::new());
        for (new, &old) in states.iter().enumerate().filter(|_| self.valuations.is_none()) {
            facts.extend(
                self.holding(old)
                    .map(|it| (State::new(new), propositions.insert_full(it).0 as u32)),
            );
        }
        let select = |whole| Selected {
            whole,
            states: states.iter().map(|it| it.index()).collect(),
            labels: labels.iter().map(|it| it.index()).collect(),
        };
        let texts = labels.iter().map(|label| self.labels[label.index()].clone()).collect();
        let model = Self {
            names: Some(states.iter().map(|&state| self.name(state)).collect()),
            labelling: Labelling::new(
                propositions.into_iter().map(str::to_owned).collect(),
                states.len(),
                facts,
            ),
            valuations: self.valuations.clone().map(|whole| Arc::new(select(whole)) as _),
            ..Self::new(states.len(), Vec::new(), Edges::default(), texts)
        };
        (model, visits)
    }
}
