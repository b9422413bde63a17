//! Gives an automaton the fewest priorities that keep the parity of each of its cycles.
//!
//! Let the states appear in order of priority. Components then grow into a tree of nests, and each
//! nest needs a priority of its own only where its parity differs from that of the nest around it
//! (Carton and Maceiras). The time at which each edge first lies on a cycle is found by bisection,
//! so `d` priorities cost O(m log d), and not the `d` passes of the plain method.

use petgraph::unionfind::UnionFind;

use super::Automaton;
use crate::interner::Interner;
use crate::omega::strongly_connected;

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    /// The greater priority of its ends.
    appears: u32,
}

/// A component, with a cycle, of the states up to some priority.
struct Nest {
    top: u32,
    parent: Option<usize>,
    /// The least priority that it could have.
    level: u32,
}

struct Forest<'a> {
    priorities: &'a [u32],
    merged: UnionFind<usize>,
    /// Children come before their parents.
    nests: Vec<Nest>,
    /// The outermost nest so far, for the representative of its states.
    outermost: Vec<Option<usize>>,
    /// The nest whose top priority a state has, if it is the greatest on some cycle.
    ruled: Vec<Option<usize>>,
}

impl Automaton {
    /// A state that is on no cycle gets priority 0. One that is never the greatest on a cycle gets
    /// the least priority of its component, so all states of a weak component have the same.
    pub(super) fn minimise_priorities(&mut self) {
        let priorities: Vec<u32> = self.states.iter().map(|state| state.priority).collect();
        let count = priorities.len();
        let mut forest = Forest {
            priorities: &priorities,
            merged: UnionFind::new(count),
            nests: Vec::new(),
            outermost: vec![None; count],
            ruled: vec![None; count],
        };
        let edge =
            |(from, to)| Edge { from, to, appears: u32::max(priorities[from], priorities[to]) };
        let (cyclic, _) = forest.on_cycles(self.edges().map(edge).collect(), u32::MAX);
        let mut times: Vec<u32> = cyclic.iter().map(|edge| edge.appears).collect();
        times.sort_unstable();
        times.dedup();
        forest.grow(cyclic, &times);

        let Forest { merged, mut nests, outermost, ruled, .. } = forest;
        let mut root: Vec<usize> = (0..nests.len()).collect();
        let mut least: Vec<u32> = nests.iter().map(|nest| nest.level).collect();
        for nest in (0..nests.len()).rev() {
            let Some(parent) = nests[nest].parent else { continue };
            nests[nest].level = nests[parent].level - ((nests[parent].top ^ nests[nest].top) & 1);
            root[nest] = root[parent];
            least[root[nest]] = least[root[nest]].min(nests[nest].level);
        }
        for (q, state) in self.states.iter_mut().enumerate() {
            let around = || outermost[merged.find(q)].map_or(0, |root| least[root]);
            state.priority = ruled[q].map_or_else(around, |nest| nests[nest].level);
        }
    }
}

impl Forest<'_> {
    /// The edges that lie on a cycle at `time`, and the others.
    fn on_cycles(&mut self, edges: Vec<Edge>, time: u32) -> (Vec<Edge>, Vec<Edge>) {
        let (present, mut later): (Vec<_>, Vec<_>) =
            edges.iter().partition(|it| it.appears <= time);
        let mut vertices = Interner::default();
        let mut number = |q| vertices.insert_full(self.merged.find_mut(q)).0;
        let ends: Vec<_> =
            present.iter().map(|it: &Edge| (number(it.from), number(it.to))).collect();
        let mut component = vec![0; vertices.len()];
        for (index, members) in strongly_connected(vertices.len(), ends.iter().copied()).enumerate()
        {
            members.into_iter().for_each(|vertex| component[vertex] = index);
        }
        let mut cyclic = Vec::new();
        for (edge, (from, to)) in present.into_iter().zip(ends) {
            if component[from] == component[to] { &mut cyclic } else { &mut later }.push(edge);
        }
        (cyclic, later)
    }

    /// Adds the nests of edges that each first lie on a cycle at one of `times`.
    fn grow(&mut self, edges: Vec<Edge>, times: &[u32]) {
        match *times {
            _ if edges.is_empty() => {}
            [time] => self.merge(&edges, time),
            _ => {
                let (early, late) = times.split_at(times.len() / 2);
                let (first, second) = self.on_cycles(edges, early[early.len() - 1]);
                self.grow(first, early);
                self.grow(second, late);
            }
        }
    }

    fn merge(&mut self, edges: &[Edge], time: u32) {
        let inner: Vec<_> = edges
            .iter()
            .map(|edge| self.outermost[self.merged.find_mut(edge.from)].take())
            .collect();
        edges.iter().for_each(|edge| _ = self.merged.union(edge.from, edge.to));
        for (edge, inner) in edges.iter().zip(inner) {
            let nest = *self.outermost[self.merged.find_mut(edge.from)].get_or_insert_with(|| {
                self.nests.push(Nest { top: time, parent: None, level: time & 1 });
                self.nests.len() - 1
            });
            if self.priorities[edge.from] == time {
                self.ruled[edge.from] = Some(nest);
            }
            if let Some(inner) = inner {
                self.nests[inner].parent = Some(nest);
                let below = self.nests[inner].level;
                self.nests[nest].level = self.nests[nest].level.max(below + ((below ^ time) & 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{AutomatonBuilder, StateId, TransitionCondition};
    use super::*;

    /// The sets of states that a play can visit infinitely often, as bit masks.
    fn cycles(automaton: &Automaton) -> Vec<usize> {
        let count = automaton.states.len();
        let is_cycle = |&set: &usize| {
            let inside = || automaton.edges().filter(|(from, to)| set >> from & set >> to & 1 == 1);
            let components = strongly_connected(count, inside()).count();
            inside().next().is_some() && components == count - set.count_ones() as usize + 1
        };
        (1..1 << count).filter(is_cycle).collect()
    }

    #[test]
    fn every_cycle_keeps_its_parity_with_the_fewest_priorities() {
        testkit::cases(2, 1500, |rng| {
            let count = rng.usize(1..=6);
            let mut builder = AutomatonBuilder::default();
            for q in 0..count {
                let others = (0..rng.usize(..3)).map(|_| rng.usize(..count));
                let next = (q + 1..count).take(1).chain(others).map(StateId::new).collect();
                builder.add(TransitionCondition::Or(next), rng.u32(..9), None);
            }
            let before: Vec<_> = builder.states.iter().map(|state| state.priority).collect();
            let automaton = builder.finish(StateId::new(0));
            let after: Vec<_> = automaton.states.iter().map(|state| state.priority).collect();
            let parity = |priorities: &[u32], set: usize| {
                (0..count).filter(|q| set >> q & 1 == 1).map(|q| priorities[q]).max().unwrap() % 2
            };
            // No priorities can be fewer than a chain of growing cycles whose parities alternate.
            let mut chains: Vec<(usize, u32)> = Vec::new();
            for set in cycles(&automaton) {
                assert_eq!(parity(&before, set), parity(&after, set), "{before:?} {automaton:?}");
                let inner = chains.iter().filter(|(inner, _)| inner & !set == 0);
                let other = inner.filter(|it| parity(&before, it.0) != parity(&before, set));
                chains.push((set, 1 + other.map(|it| it.1).max().unwrap_or(0)));
            }
            let longest = chains.iter().map(|chain| chain.1).max().unwrap_or(0);
            assert_eq!(automaton.alternation_depth(), longest, "{before:?} {automaton:?}");
        });
    }
}
