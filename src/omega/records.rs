//! Appearance records: a deterministic min-parity automaton for any condition on a graph's paths.
//!
//! A latest or index appearance record orders all colours or pairs, in n! ways. This one keeps only
//! what the graph makes matter, as a branch of the tree of its nested cycles (after Zielonka, 1998,
//! and the alternating cycle decomposition of Casares, Colcombet and Fijalkow, 2021). Each cycle on
//! the branch watches one of its escapes, in turn. A vertex that spoils the watched escape emits
//! the rank of that cycle, and the next escape is watched.
//!
//! A path ends up inside a deepest cycle. It spoils all escapes of that cycle again and again, so it
//! has the cycle's verdict, and the cycle's rank is the least that it emits infinitely often.
//!
//! Ranks grow only where the verdict changes, so they are as few as the graph allows. Where no
//! cycle has two escapes, as under a parity condition, each vertex has just one record. The tree is
//! unfolded only as far as paths are followed.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Condition, Graph};
use crate::budget::{Budget, LimitError};

index_vec::define_index_type! {
    struct CycleId = u32;
}

/// Disjoint cycles, by their vertices.
type Layer = FxHashMap<u32, CycleId>;

struct Cycle {
    /// The cycle above, and which of its escapes this one takes.
    above: Option<Watch>,
    rank: u32,
    /// Emptied when `escapes` is filled.
    members: Vec<u32>,
    escapes: Vec<Layer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Watch {
    cycle: CycleId,
    escape: usize,
}

/// What is remembered of a path. The default is the record of the empty path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Record(Option<Watch>);

/// The records of a graph whose vertices are the colours of a condition.
pub struct Records<'a> {
    graph: &'a Graph,
    condition: &'a Condition,
    cycles: IndexVec<CycleId, Cycle>,
    outermost: Layer,
}

impl<'a> Records<'a> {
    pub fn new(graph: &'a Graph, condition: &'a Condition) -> Self {
        let mut records =
            Self { graph, condition, cycles: IndexVec::new(), outermost: Layer::default() };
        records.outermost = records.layer(graph.cycles(&graph.vertices()), None);
        records
    }

    /// The rank emitted at the path's last vertex, unless that lies on no cycle.
    pub fn rank(&self, record: Record) -> Option<u32> {
        record.0.map(|watch| self.cycles[watch.cycle].rank)
    }

    /// The record of a path after it goes on to `vertex`.
    pub fn enter(
        &mut self,
        record: Record,
        vertex: u32,
        budget: &Budget,
    ) -> Result<Record, LimitError> {
        let above = |watch: &Watch| self.cycles[watch.cycle].above;
        let mut branch: Vec<Watch> = std::iter::successors(record.0, above).collect();
        let Some(mut cycle) = self.outermost.get(&vertex).copied() else { return Ok(Record(None)) };
        loop {
            budget.tick()?;
            self.unfold(cycle, budget)?;
            let escapes = &self.cycles[cycle].escapes;
            let unspoilt = |from: usize| {
                (from..escapes.len()).chain(0..from).find(|&i| escapes[i].contains_key(&vertex))
            };
            // A cycle that is entered afresh may start with any escape.
            let watched = branch.pop().filter(|watch| watch.cycle == cycle).map(|w| w.escape);
            match unspoilt(watched.unwrap_or(0)) {
                Some(escape) if watched.is_none_or(|watched| watched == escape) => {
                    cycle = escapes[escape][&vertex];
                }
                next => return Ok(Record(Some(Watch { cycle, escape: next.unwrap_or(0) }))),
            }
        }
    }

    fn layer(&mut self, cycles: Vec<Vec<u32>>, above: Option<Watch>) -> Layer {
        let floor = above.map_or(0, |watch| self.cycles[watch.cycle].rank);
        let mut layer = Layer::default();
        for members in cycles {
            let rank =
                floor + u32::from(self.condition.accepts(&members) != floor.is_multiple_of(2));
            layer.extend(members.iter().map(|&vertex| (vertex, self.cycles.next_idx())));
            self.cycles.push(Cycle { above, rank, members, escapes: Vec::new() });
        }
        layer
    }

    fn unfold(&mut self, cycle: CycleId, budget: &Budget) -> Result<(), LimitError> {
        let members = std::mem::take(&mut self.cycles[cycle].members);
        if members.is_empty() {
            return Ok(());
        }
        let mut ways = Vec::new();
        for escape in self.condition.escapes(&members) {
            budget.check()?;
            ways.push(self.graph.escaping_cycles(&members, &escape, Some));
        }
        ways.retain(|cycles| !cycles.is_empty());
        for (escape, cycles) in super::sorted(ways).into_iter().enumerate() {
            let layer = self.layer(cycles, Some(Watch { cycle, escape }));
            self.cycles[cycle].escapes.push(layer);
        }
        Ok(())
    }
}
