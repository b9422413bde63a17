//! Removes constants, aliases and nested junctions. Each state keeps its language.

use std::mem::discriminant;

use index_vec::{IndexVec, index_vec};

use super::draft::{Draft, operands};
use crate::automaton::{StateId, TransitionCondition};
use crate::sat::Structures;
use crate::sat::alphabet::Alphabet;
use crate::sat::closure::{Image, Layers};

fn value(condition: &TransitionCondition) -> Option<bool> {
    match condition {
        TransitionCondition::True => Some(true),
        TransitionCondition::False => Some(false),
        _ => None,
    }
}

impl Draft {
    pub(super) fn fold_constants(&mut self, alphabet: &Alphabet, structures: Structures) {
        for condition in &mut self.conditions {
            if let TransitionCondition::Box(set, _) | TransitionCondition::Diamond(set, _) =
                *condition
                && alphabet.members(set).is_empty()
            {
                *condition = TransitionCondition::constant(matches!(
                    condition,
                    TransitionCondition::Box(..)
                ));
            }
        }
        let mut parents = index_vec![Vec::new(); self.conditions.len()];
        let mut open: IndexVec<StateId, usize> = IndexVec::new();
        for (q, condition) in self.conditions.iter_enumerated() {
            condition.successors().iter().for_each(|&operand| parents[operand].push(q));
            open.push(condition.successors().len());
        }
        let can_move = |set| structures == Structures::Total && alphabet.is_everything(set);
        let constant = |(q, condition)| Some((q, value(condition)?));
        let mut pending: Vec<_> = self.conditions.iter_enumerated().filter_map(constant).collect();
        while let Some((q, value)) = pending.pop() {
            for &parent in &parents[q] {
                open[parent] -= 1;
                let follows = match self.conditions[parent] {
                    TransitionCondition::And(_) => !value || open[parent] == 0,
                    TransitionCondition::Or(_) => value || open[parent] == 0,
                    TransitionCondition::Box(set, _) => value || can_move(set),
                    TransitionCondition::Diamond(set, _) => !value || can_move(set),
                    _ => false,
                };
                if follows {
                    if !value && matches!(self.conditions[parent], TransitionCondition::And(_)) {
                        self.images.picks.push((parent, q));
                    }
                    self.conditions[parent] = TransitionCondition::constant(value);
                    pending.push((parent, value));
                }
            }
        }
        let is_open: IndexVec<StateId, _> =
            self.conditions.iter().map(|it| value(it).is_none()).collect();
        for operands in self.conditions.iter_mut().filter_map(operands) {
            operands.retain(|&q| is_open[q]);
        }
    }

    /// Goes past each junction of one operand whose rank does not matter.
    pub(super) fn skip_aliases(&mut self, layers: &Layers) {
        self.take_ranks(layers);
        let mut ends = index_vec![None; self.conditions.len()];
        for first in self.conditions.indices() {
            let (mut q, mut path) = (first, Vec::new());
            // A state stands for itself while it is on the path, which ends a cycle of aliases.
            while ends[q].is_none() {
                ends[q] = Some(q);
                path.push(q);
                match operands(&mut self.conditions[q]).map(|it| &it[..]) {
                    Some(&[next]) if layers.is_covered_by(q, next) => q = next,
                    _ => break,
                }
            }
            let end = ends[q];
            path.into_iter().for_each(|q| ends[q] = end);
        }
        let end = |q: StateId| ends[q].unwrap_or(q);
        self.conditions.iter_mut().for_each(|condition| *condition = condition.map(end));
        self.start = end(self.start);
        self.images.follow(|q| Image::State(end(q)));
    }

    /// Opens each junction into the one junction of its kind that names it.
    pub(super) fn flatten(&mut self, layers: &Layers) {
        self.take_ranks(layers);
        let mut uses = index_vec![0; self.conditions.len()];
        uses[self.start] += 1;
        self.complements.iter().flatten().for_each(|&q| uses[q] += 1);
        self.conditions.iter().flat_map(|it| it.successors()).for_each(|&q| uses[q] += 1);
        let mut images: IndexVec<StateId, _> =
            self.conditions.indices().map(Image::State).collect();
        // States are numbered depth first, so a junction is opened before those inside it.
        for q in self.conditions.indices() {
            let kind = discriminant(&self.conditions[q]);
            let is_choice = matches!(self.conditions[q], TransitionCondition::Or(_));
            let Some(mut pending) = operands(&mut self.conditions[q]).map(std::mem::take) else {
                continue;
            };
            pending.reverse();
            let mut flat = Vec::new();
            while let Some(inner) = pending.pop() {
                let opens = uses[inner] == 1
                    && inner > q
                    && self.complements[inner].is_none()
                    && discriminant(&self.conditions[inner]) == kind
                    && layers.is_covered_by(inner, q);
                match operands(&mut self.conditions[inner]) {
                    Some(nested) if opens && nested.len() > 1 => {
                        pending.extend(nested.drain(..).rev());
                        images[inner] =
                            if is_choice { Image::Disjunct(q) } else { Image::Conjunct };
                    }
                    _ => flat.push(inner),
                }
            }
            *operands(&mut self.conditions[q]).expect("it is a junction") = flat;
        }
        self.images.follow(|q| images[q]);
        self.trim();
    }
}
