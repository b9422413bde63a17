//! A model's transitions, sorted by their labels.
//!
//! A quantifier over many labels spells out to as many modalities, each of which follows a few.
//! With this index each costs its own transitions, and not a pass over the model.

use crate::model::{Model, State};

pub(super) struct ByLabel {
    offsets: Vec<u32>,
    /// Source and target.
    transitions: Vec<[State; 2]>,
}

impl ByLabel {
    /// One counting sort.
    pub fn new(model: &Model) -> Self {
        let all = || {
            model.states().flat_map(|from| model.transitions(from).iter().map(move |it| (from, it)))
        };
        // Shifted by one, so that filling leaves each cursor at the start of the next label.
        let mut offsets = vec![0u32; model.labels().len() + 2];
        all().for_each(|(_, it)| offsets[it.label.index() + 2] += 1);
        (2..offsets.len()).for_each(|label| offsets[label] += offsets[label - 1]);
        let mut transitions = vec![[State::new(0); 2]; model.transition_count()];
        for (from, it) in all() {
            let cursor = &mut offsets[it.label.index() + 1];
            transitions[*cursor as usize] = [from, it.to];
            *cursor += 1;
        }
        Self { offsets, transitions }
    }

    pub fn of(&self, label: u32) -> &[[State; 2]] {
        let label = label as usize;
        &self.transitions[self.offsets[label] as usize..self.offsets[label + 1] as usize]
    }
}
