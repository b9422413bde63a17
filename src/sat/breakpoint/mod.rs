//! The tile game under the breakpoint tracker (Miyano and Hayashi, 1984), solved while it is built.
//!
//! Goals are taken breadth first, and in an automaton without cycles also depth first. From each, a
//! depth-first search looks for tiles that lead to breakpoints.
//!
//! That search steers clear of the cubes of the positions on its stack and of those that failed, so
//! one failure rules out many positions, and a goal that fails leaves general lemmas behind.
//!
//! A trace counts as bad here only if it stays among the marks of one layer. That is exact if all
//! layers are pure. Otherwise a loss still is one, but the model of a win must be checked.

mod graph;
mod hypotheses;

use self::graph::{Graph, Move, Position, START};
use self::hypotheses::Hypotheses;
use super::Finding;
use super::closure::Closure;
use super::demand::Demand;
use super::proof::Entry;
use super::technique::Technique;
use super::tiler::{Query, Refutation, Tiler};
use super::witness::Structure;
use crate::budget::LimitError;

struct Frame {
    position: Position,
    /// The move whose awaited positions are being searched, and the port reached.
    trying: Option<(Move, usize)>,
}

pub struct BreakpointSearch {
    graph: Graph,
    hypotheses: Hypotheses,
    goal: Position,
    stack: Vec<Frame>,
    is_refuted: bool,
}

impl BreakpointSearch {
    pub fn new(closure: &Closure, tiler: &Tiler) -> Self {
        let graph = Graph::new(closure, tiler.techniques.has(Technique::DepthFirst));
        let stack = vec![Frame { position: START, trying: None }];
        Self { graph, hypotheses: Hypotheses::default(), goal: START, stack, is_refuted: false }
    }

    pub fn positions(&self) -> usize {
        self.graph.len()
    }

    /// Takes back the hypotheses, and leaves the lemmas to another search.
    pub fn abandon(&self, tiler: &mut Tiler) {
        self.hypotheses.positions().for_each(|position| tiler.retract(position));
    }

    /// Asks the tiler one question at most.
    pub fn step(
        &mut self,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<Option<Finding<Structure>>, LimitError> {
        tiler.budget.tick()?;
        if self.is_refuted {
            return Ok(Some(Finding::NoModel));
        } else if let Some(frame) = self.stack.pop() {
            self.resume(frame, closure, tiler)?;
        } else if self.graph.is_open(self.goal) {
            self.check_induction(closure, tiler);
        } else {
            let Some(goal) = self.graph.next_goal() else {
                return Ok(Some(Finding::Model(self.graph.structure())));
            };
            self.goal = goal;
            self.hypotheses.end_review();
            self.visit(goal);
        }
        Ok(None)
    }

    fn visit(&mut self, position: Position) {
        self.stack.push(Frame { position, trying: None });
    }

    /// The goal has failed. That stands once everything that it relies on is justified.
    fn check_induction(&mut self, closure: &Closure, tiler: &mut Tiler) {
        while let Some(position) = self.hypotheses.outdated.pop() {
            if self.hypotheses.needs_justifying(position) {
                return self.visit(position);
            }
        }
        let cone = self.hypotheses.review(self.goal);
        tiler.counts.work += cone.len() as u64;
        if cone.is_empty() {
            // The goal was won, and reopened by a loss.
            self.visit(self.goal);
        } else if self.hypotheses.outdated.is_empty() {
            let cubes = cone.iter().filter_map(|&position| self.hypotheses.cube(position));
            tiler.note(|_| Entry::Induction(cubes.cloned().collect()));
            for position in cone {
                let cube = self.hypotheses.confirm(position).expect("it has a hypothesis");
                self.lose(position, &cube, closure, tiler);
            }
        }
    }

    fn resume(
        &mut self,
        frame: Frame,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<(), LimitError> {
        let Frame { position, trying } = frame;
        if let Some((candidate, first)) = trying {
            let awaited = candidate.awaited(first).find(|&(_, it)| !self.graph.is_won(it));
            match awaited {
                Some((port, next))
                    if self.graph.is_open(next) && self.hypotheses.cube(next).is_none() =>
                {
                    self.stack.push(Frame { position, trying: Some((candidate, port)) });
                    self.visit(next);
                }
                None if self.graph.wins(&candidate) => {
                    self.retract(position, tiler);
                    self.graph.win(position, candidate);
                }
                _ => self.visit(position),
            }
            return Ok(());
        }
        if tiler.techniques.has(Technique::Reuse) && self.graph.serve(position) {
            self.retract(position, tiler);
            return Ok(());
        }
        let (demand, cube) = (self.graph.demand(position), self.hypotheses.cube(position));
        if tiler.knows_lost(demand) {
            self.retract(position, tiler);
            self.give_up(position, tiler);
            return Ok(());
        }
        let discharge = cube.is_none() && demand.has_focus();
        match tiler.tile(closure, &Query { demand, discharge, welcome: cube, unlike: None })? {
            Ok(tile) => {
                let trying = Some((self.graph.offer(closure, position, tile), 0));
                self.stack.push(Frame { position, trying });
            }
            Err(refutation) => self.refuted(position, refutation, discharge, closure, tiler),
        }
        Ok(())
    }

    fn refuted(
        &mut self,
        position: Position,
        why: Refutation,
        had_to_discharge: bool,
        closure: &Closure,
        tiler: &mut Tiler,
    ) {
        let Refutation { core, relies_on } = why;
        let cube = self.hypotheses.cube(position);
        let grows = !cube.is_some_and(|cube| core.is_subset(cube));
        let is_circular = relies_on.contains(&position);
        // Hypotheses and the wish to discharge restrict only what is in focus.
        if !core.has_focus() || (relies_on.is_empty() && !had_to_discharge) {
            match grows {
                true => self.retract(position, tiler),
                false => _ = self.hypotheses.confirm(position),
            }
            return self.lose(position, &core, closure, tiler);
        }
        if grows {
            let cube = cube.into_iter().flat_map(Demand::iter).chain(core.iter()).collect();
            tiler.suppose(closure, position, &cube);
            self.hypotheses.suppose(position, cube);
        }
        if had_to_discharge || (grows && is_circular) {
            self.visit(position);
        } else if relies_on == [position] {
            let cube = self.hypotheses.confirm(position).expect("it has a hypothesis");
            self.lose(position, &cube, closure, tiler);
        } else {
            self.hypotheses.justify(position, &relies_on);
        }
    }

    fn retract(&mut self, position: Position, tiler: &mut Tiler) {
        self.hypotheses.retract(position);
        tiler.retract(position);
    }

    fn lose(&mut self, position: Position, lemma: &Demand, closure: &Closure, tiler: &mut Tiler) {
        tiler.retract(position);
        tiler.learn(closure, lemma);
        self.give_up(position, tiler);
    }

    /// A lemma rules the position out. If every model has it, the way back needs no search.
    fn give_up(&mut self, position: Position, tiler: &mut Tiler) {
        self.graph.lose(position);
        if !self.is_refuted {
            self.is_refuted = position == START;
            for earlier in self.graph.forced_path(position) {
                tiler.note(|_| Entry::Induction(vec![self.graph.demand(earlier).clone()]));
                self.is_refuted = true;
            }
        }
    }
}
