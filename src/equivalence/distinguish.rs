//! A formula that holds in one state and fails in others, read off the history of the refinement
//! (Martens and Groote, 2023 and 2024).
//!
//! When two states were parted, one had a move that the other could not match. The formula says so,
//! and goes on with states that were parted earlier. After refinement in rounds and without silent
//! steps, its modal depth is the least possible. It gets a conjunct only for a state that the
//! conjuncts so far do not exclude.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{EMPTY, Graph, SILENT};
use super::history::Block;
use super::logic::{Claim, Logic};
use super::reduce::Reduced;
use crate::budget::{Budget, LimitError};
use crate::model::{Label, State, Transition};
use crate::stack::deeper;

/// How many of the moves with the fewest answers are compared more closely.
const MOST_COMPARED: usize = 16;

pub struct Distinguisher<'a> {
    reduced: &'a Reduced,
    graph: &'a Graph,
    pub logic: Logic<'a>,
    /// Whether formulas must pass over silent steps.
    hides: bool,
    known: FxHashMap<[State; 2], Claim>,
    budget: &'a Budget,
}

/// What one of two states can do, at the time just before they were parted.
struct Side {
    /// Where silent steps lead, unless the moves are weak transitions.
    closure: Vec<State>,
    /// The moves that are not inert, from the states of the closure that are in its own block.
    moves: Vec<(State, Transition)>,
    /// The targets of each label, from all of the closure.
    answers: FxHashMap<Label, Vec<State>>,
}

impl<'a> Distinguisher<'a> {
    pub fn new(reduced: &'a Reduced, logic: Logic<'a>, hides: bool, budget: &'a Budget) -> Self {
        let graph = &reduced.quotient;
        Self { reduced, graph, logic, hides, known: FxHashMap::default(), budget }
    }

    fn parting(&self, states: [State; 2]) -> u32 {
        let [this, that] = states.map(|state| self.reduced.blocks[state.index()]);
        self.reduced.history.parting(this, that)
    }

    fn block_at(&self, state: State, time: u32) -> Block {
        self.reduced.history.at(self.reduced.blocks[state.index()], time)
    }

    /// Holds in `state` and in none of `others`, which are all in other classes.
    pub fn separate(&mut self, state: State, mut others: Vec<State>) -> Result<Claim, LimitError> {
        let (graph, colour) = (self.graph, self.graph.colour(state));
        let mut parts =
            vec![self.logic.literals(colour, others.iter().map(|&it| graph.colour(it)).collect())];
        others.retain(|&other| graph.colour(other) == colour);
        // The state that is hardest to tell apart goes first, since its formula often does for more.
        others.sort_by_cached_key(|&other| self.parting([state, other]));
        while let Some(other) = others.pop() {
            let part = deeper(|| self.pair([state, other]))?;
            others = self.satisfying(part, others)?;
            parts.push(part);
        }
        Ok(self.logic.and(parts))
    }

    fn satisfying(&mut self, claim: Claim, states: Vec<State>) -> Result<Vec<State>, LimitError> {
        let test =
            |state| self.logic.holds(claim, state).map(|holds| holds.then_some(state)).transpose();
        states.into_iter().filter_map(test).collect()
    }

    fn side(&self, state: State, time: u32) -> Result<Side, LimitError> {
        let is_weak = self.reduced.is_weak;
        let weak = is_weak.then(|| self.graph.weak_transitions(state, self.budget)).transpose()?;
        let closure =
            if is_weak { vec![state] } else { self.graph.closure(vec![state], self.budget)? };
        let (block, mut moves) = (self.block_at(state, time), Vec::new());
        let mut answers = FxHashMap::from_iter([(SILENT, closure.clone())]);
        for &from in &closure {
            for &it in weak.as_deref().unwrap_or(self.graph.transitions(from)) {
                self.budget.tick()?;
                let is_inert = it.label == SILENT && self.block_at(it.to, time) == block;
                moves.extend(
                    (self.block_at(from, time) == block && !is_inert).then_some((from, it)),
                );
                answers.entry(it.label).or_default().extend((it.label != SILENT).then_some(it.to));
            }
        }
        Ok(Side { closure, moves, answers })
    }

    /// Holds in the first state and fails in the second, which has the same colour.
    fn pair(&mut self, states: [State; 2]) -> Result<Claim, LimitError> {
        if let Some(&known) = self.known.get(&states) {
            return Ok(known);
        }
        let time = self.parting(states) - 1;
        let sides = [self.side(states[0], time)?, self.side(states[1], time)?];
        let (mover, (from, Transition { label, to })) = self.best_move(&sides, time);
        let [first, second] = sides;
        let Side { mut closure, mut answers, .. } = if mover == 0 { second } else { first };
        let mut answers = answers.remove(&label).unwrap_or_default();
        answers.retain(|&it| self.block_at(it, time) != self.block_at(to, time));
        let mut claim = self.separate(to, answers)?;
        let colour = self.graph.colour(to);
        if self.reduced.is_weak {
            claim = self.logic.silently(colour, claim);
        }
        if label != EMPTY {
            claim = self.logic.step(label, colour, claim);
        }
        // Beyond its own block, the other state may have the move after all.
        closure.retain(|&it| self.block_at(it, time) != self.block_at(from, time));
        let beyond = self.satisfying(claim, closure)?;
        let here = self.separate(from, beyond)?;
        claim = self.logic.and([here, claim]);
        if self.hides {
            claim = self.logic.silently(self.graph.colour(from), claim);
        }
        claim = if mover == 0 { claim } else { self.logic.not(claim) };
        self.known.insert(states, claim);
        Ok(claim)
    }

    /// A side and a move of it that the other cannot match, with few and shallow answers.
    fn best_move(&self, sides: &[Side; 2], time: u32) -> (usize, (State, Transition)) {
        let key = |it: &(State, Transition)| (it.1.label, self.block_at(it.1.to, time));
        let answers =
            |mover: usize, label| sides[1 - mover].answers.get(&label).map_or(&[][..], |it| it);
        let mut unmatched = Vec::new();
        for mover in 0..2 {
            let matched: FxHashSet<_> = sides[1 - mover].moves.iter().map(key).collect();
            let own = sides[mover].moves.iter().filter(|it| !matched.contains(&key(it)));
            unmatched.extend(own.map(|&it| (mover, it)));
        }
        unmatched.sort_by_key(|&(mover, (_, it))| answers(mover, it.label).len());
        let cost = |&(mover, (_, it)): &(usize, (State, Transition))| -> u64 {
            let is_apart =
                |other: &&State| self.block_at(**other, time) != self.block_at(it.to, time);
            let times = answers(mover, it.label)
                .iter()
                .filter(is_apart)
                .map(|&other| self.parting([it.to, other]));
            times.map(|time| 1 + u64::from(time)).sum()
        };
        unmatched
            .into_iter()
            .take(MOST_COMPARED)
            .min_by_key(cost)
            .expect("the two were parted by a move")
    }
}
