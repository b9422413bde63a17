//! The deterministic word automaton that watches all copies of an alternating automaton along one
//! path, and accepts if none of them is bad.
//!
//! A bad copy ends up in a *nest*: a greatest cycle of states whose top priority is odd. So only
//! steps inside nests are watched, and as cheaply as they allow: by a breakpoint set if no nest has
//! a good cycle (Miyano and Hayashi), and else by a Safra tree over pairs of a state and a nest.

use super::formulas::State;
use crate::budget::{Budget, LimitError};
use crate::game::Priority;
use crate::omega::{Graph, SafraTree, sorted};

/// What a node hands down to one child.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Port {
    /// The states that copies are in at the child, sorted.
    pub states: Vec<State>,
    /// Which state sends a copy to which, within a nest. Sorted.
    pub steps: Vec<(State, State)>,
}

impl Port {
    fn targets(&self, from: State) -> impl Iterator<Item = State> + '_ {
        let rest = &self.steps[self.steps.partition_point(|step| step.0 < from)..];
        rest.iter().take_while(move |step| step.0 == from).map(|step| step.1)
    }
}

/// A state of the word automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Watch {
    /// There is never more than one copy, so its own priorities will do.
    Single,
    /// The copies that have stayed in their nests since the last breakpoint.
    Owing(Vec<State>),
    Safra(SafraTree),
}

pub struct Traces {
    priorities: Vec<Priority>,
    /// For each state, the nests around it from the outermost, each with its top priority.
    nests: Vec<Vec<(u32, Priority)>>,
    /// The most nests around a state. In a Safra tree, state q in its k-th nest is q × depth + k.
    depth: u32,
    pub start: Watch,
}

impl Traces {
    pub fn new(
        graph: &Graph,
        priorities: Vec<Priority>,
        is_single: bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut nests = vec![Vec::new(); priorities.len()];
        let mut pending = if is_single { Vec::new() } else { graph.cycles(&graph.vertices()) };
        let mut has_good_cycle = false;
        for nest in 0.. {
            let Some(mut cycle) = pending.pop() else { break };
            budget.check()?;
            let top = cycle.iter().map(|&q| priorities[q as usize]).max().unwrap_or(0);
            if top % 2 == 1 {
                cycle.iter().for_each(|&q| nests[q as usize].push((nest, top)));
            } else {
                has_good_cycle |= !nests[cycle[0] as usize].is_empty();
            }
            cycle.retain(|&q| priorities[q as usize] < top);
            pending.extend(graph.cycles(&cycle));
        }
        let start = match (is_single, has_good_cycle) {
            (true, _) => Watch::Single,
            (_, false) => Watch::Owing(Vec::new()),
            (_, true) => Watch::Safra(SafraTree::default()),
        };
        let depth = nests.iter().map(Vec::len).max().unwrap_or(0) as u32;
        Ok(Self { priorities, nests, depth, start })
    }

    /// Whether a step between these states belongs in a port.
    pub fn watches(&self, from: State, to: State) -> bool {
        let outermost = |q: State| self.nests[q as usize].first();
        outermost(from).is_some() && outermost(from) == outermost(to)
    }

    /// Goes down through a port. No copy is bad exactly if the greatest priority that this gives
    /// infinitely often is even.
    pub fn step(&self, watch: &Watch, port: &Port) -> (Watch, Priority) {
        match watch {
            Watch::Single => {
                (Watch::Single, port.states.first().map_or(0, |&q| self.priorities[q as usize]))
            }
            Watch::Owing(owing) => {
                let still = sorted(owing.iter().flat_map(|&q| port.targets(q)));
                if !still.is_empty() {
                    return (Watch::Owing(still), 1);
                }
                let nested = port.states.iter().filter(|&&q| !self.nests[q as usize].is_empty());
                (Watch::Owing(nested.copied().collect()), 2)
            }
            Watch::Safra(tree) => {
                let (mut tree, priority) = tree.step(|pair, emit| {
                    let (from, k) = (pair / self.depth, pair % self.depth);
                    let nest = self.nests[from as usize][k as usize];
                    for to in port.targets(from) {
                        if self.nests[to as usize].get(k as usize) == Some(&nest) {
                            emit(to * self.depth + k, self.priorities[to as usize] == nest.1);
                        }
                    }
                });
                tree.admit(port.states.iter().filter_map(|&q| self.as_top(q)));
                (Watch::Safra(tree), priority + 1)
            }
        }
    }

    /// The pair of a state and the nest that it tops. A bad copy passes one again and again, so
    /// watching may begin there.
    fn as_top(&self, q: State) -> Option<u32> {
        let nests = &self.nests[q as usize];
        let tops = nests.last()?.1 == self.priorities[q as usize];
        tops.then(|| q * self.depth + nests.len() as u32 - 1)
    }
}
