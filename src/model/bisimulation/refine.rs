//! Paige and Tarjan's refinement (1987), with labels as in Valmari (2009).
//!
//! Invariant: for each label and constellation, either all states of a block have such a transition
//! into it, or none has. A step detaches a block B from its constellation C, and restores the
//! invariant by looking only at the transitions into B: a tally for each state, label and
//! constellation tells whether any into the rest of C remain. B is at most half of C, so each
//! transition is looked at O(log n) times, whatever the number of labels.

use super::partition::Partition;
use crate::budget::{Budget, LimitError};
use crate::model::{Label, Model, Predecessors, State};

const NONE: u32 = u32::MAX;

pub fn coarsest(model: &Model, budget: &Budget) -> Result<Partition, LimitError> {
    let mut refiner = Refiner {
        partition: by_propositions(model),
        predecessors: model.predecessors(),
        tally_of: vec![NONE; model.transition_count()],
        tallies: Vec::new(),
        free_tallies: Vec::new(),
        new_tally: vec![NONE; model.state_count()],
        sources: Vec::new(),
        buckets: vec![Vec::new(); model.labels().len()],
        labels: Vec::new(),
    };
    refiner.refine_by(model.states());
    let mut splitter = Vec::new();
    while let Some(block) = refiner.partition.detach_small_block() {
        budget.tick()?;
        splitter.extend_from_slice(refiner.partition.members(block));
        refiner.refine_by(splitter.drain(..));
    }
    Ok(refiner.partition)
}

fn by_propositions(model: &Model) -> Partition {
    let mut holders = vec![Vec::new(); model.proposition_names().len()];
    for state in model.states() {
        model.labelling.at(state).iter().for_each(|&p| holders[p as usize].push(state));
    }
    let mut partition = Partition::new(model.state_count());
    for states in holders {
        states.into_iter().for_each(|state| partition.mark(state));
        partition.split();
    }
    partition
}

struct Refiner<'a> {
    partition: Partition,
    predecessors: &'a Predecessors,
    /// For each transition, by its position among the predecessors, the tally that counts it.
    tally_of: Vec<u32>,
    tallies: Vec<u32>,
    free_tallies: Vec<u32>,
    /// For each of `sources`, its tally for the splitter.
    new_tally: Vec<u32>,
    /// The states with the present label into the splitter, each with its tally for the rest.
    sources: Vec<(State, u32)>,
    /// The transitions into the splitter by label, each with its source.
    buckets: Vec<Vec<(u32, State)>>,
    /// The labels whose bucket is not empty.
    labels: Vec<Label>,
}

impl Refiner<'_> {
    /// Restores the invariant after the states of `splitter` have become a constellation.
    fn refine_by(&mut self, splitter: impl Iterator<Item = State>) {
        for state in splitter {
            for (position, t) in self.predecessors.range(state).zip(self.predecessors.of(state)) {
                let bucket = &mut self.buckets[t.label.index()];
                if bucket.is_empty() {
                    self.labels.push(t.label);
                }
                bucket.push((position as u32, t.from));
            }
        }
        while let Some(label) = self.labels.pop() {
            let mut bucket = std::mem::take(&mut self.buckets[label.index()]);
            bucket.drain(..).for_each(|(position, from)| self.recount(position as usize, from));
            self.buckets[label.index()] = bucket;
            self.partition.split();
            for (state, rest) in self.sources.drain(..) {
                self.new_tally[state.index()] = NONE;
                if rest != NONE && self.tallies[rest as usize] == 0 {
                    self.free_tallies.push(rest);
                    self.partition.mark(state);
                }
            }
            self.partition.split();
        }
    }

    /// Moves a transition to its source's tally for the splitter, and marks that source.
    fn recount(&mut self, position: usize, from: State) {
        let old = self.tally_of[position];
        let new = &mut self.new_tally[from.index()];
        if *new == NONE {
            *new = self.free_tallies.pop().unwrap_or_else(|| {
                self.tallies.push(0);
                self.tallies.len() as u32 - 1
            });
            self.sources.push((from, old));
            self.partition.mark(from);
        }
        if old != NONE {
            self.tallies[old as usize] -= 1;
        }
        self.tallies[*new as usize] += 1;
        self.tally_of[position] = *new;
    }
}
