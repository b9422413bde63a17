//! Positions from which no way to a breakpoint has been found, and why.
//!
//! Each has a *hypothesis*: that a cube, a part of its demand, has no model. A hypothesis is
//! *justified* if its cube has no tile under the hypotheses that it relies on, which is relative
//! induction as in IC3 (Bradley, 2011). If a set of hypotheses is justified and relies on no other,
//! then each tile for one of their cubes passes a focus on to another, for ever. No model has such a
//! trace, so all those cubes are lemmas.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::Position;
use crate::sat::demand::Demand;

struct Supposition {
    cube: Demand,
    /// `None` until it is justified, and again once that is outdated.
    relies_on: Option<SmallVec<[Position; 4]>>,
    dependents: SmallVec<[Position; 4]>,
    /// The last review that found the goal relying on it.
    review: u64,
}

#[derive(Default)]
pub struct Hypotheses {
    all: FxHashMap<Position, Supposition>,
    review: u64,
    /// Those that lost their justification, and on which the goal relied at the last review.
    pub outdated: Vec<Position>,
}

impl Hypotheses {
    pub fn cube(&self, position: Position) -> Option<&Demand> {
        self.all.get(&position).map(|hypothesis| &hypothesis.cube)
    }

    pub fn needs_justifying(&self, position: Position) -> bool {
        self.all.get(&position).is_some_and(|hypothesis| hypothesis.relies_on.is_none())
    }

    /// Whoever relied on the position's former cube is no longer justified.
    pub fn suppose(&mut self, position: Position, cube: Demand) {
        let review = self.all.get(&position).map_or(0, |old| old.review);
        self.retract(position);
        let hypothesis = Supposition { cube, relies_on: None, dependents: SmallVec::new(), review };
        self.all.insert(position, hypothesis);
    }

    pub fn retract(&mut self, position: Position) {
        for dependent in self.all.remove(&position).into_iter().flat_map(|it| it.dependents) {
            if let Some(hypothesis) = self.all.get_mut(&dependent)
                && hypothesis.relies_on.take_if(|it| it.contains(&position)).is_some()
                && hypothesis.review == self.review
            {
                self.outdated.push(dependent);
            }
        }
    }

    /// Its cube has become a lemma, which serves its dependents as well as the hypothesis did.
    pub fn confirm(&mut self, position: Position) -> Option<Demand> {
        self.all.remove(&position).map(|hypothesis| hypothesis.cube)
    }

    pub fn justify(&mut self, position: Position, relies_on: &[Position]) {
        for other in relies_on {
            self.all.entry(*other).and_modify(|other| other.dependents.push(position));
        }
        self.all
            .entry(position)
            .and_modify(|hypothesis| hypothesis.relies_on = Some(relies_on.into()));
    }

    /// Forgets what the last review found.
    pub fn end_review(&mut self) {
        self.review += 1;
        self.outdated.clear();
    }

    /// The hypotheses that `goal` relies on, and itself. Those that need justifying become `outdated`.
    pub fn review(&mut self, goal: Position) -> Vec<Position> {
        self.end_review();
        let (mut cone, mut pending) = (Vec::new(), vec![goal]);
        while let Some(position) = pending.pop() {
            if let Some(hypothesis) = self.all.get_mut(&position)
                && std::mem::replace(&mut hypothesis.review, self.review) != self.review
            {
                cone.push(position);
                match &hypothesis.relies_on {
                    Some(others) => pending.extend(others),
                    None => self.outdated.push(position),
                }
            }
        }
        cone
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> {
        self.all.keys().copied()
    }
}
