//! Feeds the trace tracker what the copies of an alternating automaton do along one path of a tree.
//!
//! Only steps inside layers are watched, and by the cheapest means that they allow.

use super::formulas::State;
use crate::budget::{Budget, LimitError};
use crate::game::Priority;
use crate::omega::{Admission, Graph, Layers, SafraTree, Tracker, breakpoint_step};

index_vec::define_index_type! {
    /// A [`State`], as the tracker knows it.
    pub struct Traced = u32;
}

/// What a node hands down to one child.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Port {
    /// The states that copies are in at the child, sorted.
    pub states: Vec<State>,
    /// Which state sends a copy to which, within a layer. Sorted.
    pub steps: Vec<(State, State)>,
}

impl Port {
    fn targets(&self, from: Traced) -> impl Iterator<Item = Traced> + '_ {
        let rest = &self.steps[self.steps.partition_point(|step| step.0 < from.raw())..];
        rest.iter()
            .take_while(move |step| step.0 == from.raw())
            .map(|step| Traced::from_raw(step.1))
    }
}

/// What is remembered of the copies along a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Watch {
    /// There is never more than one copy, so its own priorities will do.
    Single,
    /// The copies that have stayed in their layers since the last breakpoint.
    Owing(Vec<Traced>),
    Safra(SafraTree),
}

pub struct Watcher {
    priorities: Vec<Priority>,
    layers: Layers<Traced>,
    tracker: Tracker<Traced>,
    pub start: Watch,
}

impl Watcher {
    pub fn new(
        graph: &Graph,
        priorities: Vec<Priority>,
        is_single: bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let top = priorities.iter().max().map_or(0, |top| top.next_multiple_of(2));
        let successors = |q: Traced| {
            graph.0[q.index()].iter().filter(|_| !is_single).map(|&to| Traced::from_raw(to))
        };
        let layers = Layers::new(
            priorities.len(),
            |q: Traced| top - priorities[q.index()],
            successors,
            budget,
        )?;
        let start = match (is_single, layers.are_all_pure()) {
            (true, _) => Watch::Single,
            (_, true) => Watch::Owing(Vec::new()),
            (_, false) => Watch::Safra(SafraTree::default()),
        };
        Ok(Self { priorities, layers, tracker: Tracker::new(Admission::AtMarks), start })
    }

    /// Whether a step between these states belongs in a port.
    pub fn watches(&self, from: State, to: State) -> bool {
        self.layers.share(Traced::from_raw(from), Traced::from_raw(to))
    }

    /// Goes down through a port. No copy is bad exactly if the greatest priority that this gives
    /// infinitely often is even.
    pub fn step(&mut self, watch: &Watch, port: &Port) -> (Watch, Priority) {
        let (layers, states) = (&self.layers, port.states.iter().copied().map(Traced::from_raw));
        match watch {
            Watch::Single => {
                (Watch::Single, port.states.first().map_or(0, |&q| self.priorities[q as usize]))
            }
            Watch::Owing(owing) => {
                let staying = owing.iter().flat_map(|&q| port.targets(q));
                let (owing, priority) = breakpoint_step(layers, staying, states);
                (Watch::Owing(owing), priority)
            }
            Watch::Safra(tree) => {
                let (tree, priority) = self.tracker.step(layers, tree, states, |q, layer, emit| {
                    let staying = port.targets(q).filter(|&to| layers.contains(layer, to));
                    staying.for_each(|to| emit(to, layers.marked(to) == Some(layer)));
                });
                (Watch::Safra(tree), priority)
            }
        }
    }
}
