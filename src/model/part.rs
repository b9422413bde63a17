//! A part of a model as a model of its own, in one pass and without looking up a name.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::edges::Edges;
use super::labelling::Labelling;
use super::variables::Selected;
use super::{Label, Model, State, Transition};

/// Numbers some of a list of names anew, in the order in which they are asked for.
struct Selection<'a> {
    all: &'a [String],
    numbers: Vec<Option<u32>>,
    chosen: Vec<String>,
    originals: Vec<usize>,
}

impl<'a> Selection<'a> {
    fn new(all: &'a [String]) -> Self {
        Self { all, numbers: vec![None; all.len()], chosen: Vec::new(), originals: Vec::new() }
    }

    fn number(&mut self, old: usize) -> u32 {
        *self.numbers[old].get_or_insert_with(|| {
            self.chosen.push(self.all[old].clone());
            self.originals.push(old);
            self.chosen.len() as u32 - 1
        })
    }
}

impl Model {
    /// These states with their names and propositions, and these transitions between them.
    pub(crate) fn part(
        &self,
        initial: &[State],
        states: &FixedBitSet,
        transitions: &FixedBitSet,
    ) -> Self {
        if states.is_full() && transitions.is_full() && initial == self.initial() {
            return Self {
                initial: initial.to_vec(),
                offsets: self.offsets.clone(),
                transitions: self.transitions.clone(),
                labels: self.labels.clone(),
                labelling: self.labelling.clone(),
                names: self.names.clone(),
                valuations: self.valuations.clone(),
                ..Self::new(0, Vec::new(), Edges::default(), Vec::new())
            };
        }
        let kept = || states.ones().map(State::new);
        let mut numbers = vec![0; self.state_count()];
        kept().zip(0..).for_each(|(state, number)| numbers[state.index()] = number);
        let new = |state: State| State::from_raw(numbers[state.index()]);

        let mut labels = Selection::new(self.labels());
        let mut propositions = Selection::new(self.proposition_names());
        let (mut edges, mut facts) = (Edges::default(), Vec::new());
        for from in kept() {
            let holding = self.labelling.at(from).iter();
            facts.extend(holding.map(|&old| (new(from), propositions.number(old as usize))));
            for (number, old) in self.transition_range(from).zip(self.transitions(from)) {
                if transitions.contains(number) {
                    let label = Label::from_raw(labels.number(old.label.index()));
                    edges.push(new(from), Transition { label, to: new(old.to) });
                }
            }
        }
        let (count, initial) = (states.count_ones(..), initial.iter().copied().map(new).collect());
        let keeps_numbers = self.names.is_none() && states.maximum() == count.checked_sub(1);
        let select =
            |whole| Selected { whole, states: states.ones().collect(), labels: labels.originals };
        Self {
            valuations: self.valuations.clone().map(|whole| Arc::new(select(whole)) as _),
            names: (!keeps_numbers).then(|| kept().map(|state| self.name(state)).collect()),
            labelling: Labelling::new(propositions.chosen, count, facts),
            ..Self::new(count, initial, edges, labels.chosen)
        }
    }
}
