//! From promises on edges to accepting states.
//!
//! Each component counts through its own promises, so one without any stays as it is, and a weak
//! automaton stays weak (Babiak et al., "Compositional approach to suspension and other improvements
//! to LTL translation"). All counts of a state mean the same, so only a bottom component of the
//! counted states is kept. With k promises there are at most k + 1 times the states.

use super::conditions::{Conditions, Letters};
use super::graph::{Edges, Generalised, Label, Promise, merge};
use crate::budget::LimitError;
use crate::interner::Interner;
use crate::omega::sorted;

/// The largest component, in edges, for which several ways of counting are tried.
const MOST_TRIED: usize = 2000;

/// A component with a counter.
struct Counted {
    /// The state that each stands for, by its index in the component.
    states: Vec<usize>,
    graph: Generalised,
}

impl Generalised {
    /// The automaton must be trimmed. In the result, a state either keeps the only promise on all
    /// of its edges within its component, and so is accepting, or on none.
    pub fn degeneralised(&self, conditions: &mut Conditions) -> Result<Self, LimitError> {
        let components = self.components();
        let (mut all, mut entry) = (vec![Edges::new()], vec![0; self.edges.len()]);
        for (states, &accepts) in components.members.iter().zip(&components.accepts) {
            let index = |q| states.partition_point(|&it| it < q);
            let mut graph = Self { edges: vec![Edges::new(); states.len()] };
            for (from, to, label) in self.inner(states, &components.of) {
                graph.edges[index(from)].push((index(to), label.clone()));
            }
            let whole = Counted { states: (0..states.len()).collect(), graph };
            let counted = if accepts { whole.smallest(conditions)? } else { whole };
            let offset = all.len();
            for (&q, mut edges) in counted.states.iter().zip(counted.graph.edges) {
                edges.iter_mut().for_each(|edge| edge.0 += offset);
                let exits =
                    self.edges[states[q]].iter().filter(|it| states.binary_search(&it.0).is_err());
                edges.extend(exits.map(|(to, label)| (entry[*to], label.clone())));
                entry[states[q]] = all.len();
                all.push(edges);
            }
        }
        Ok(Self { edges: all }.redirected(|q| Some(if q == 0 { entry[0] } else { q }), conditions))
    }
}

impl Counted {
    fn smallest(self, conditions: &mut Conditions) -> Result<Self, LimitError> {
        let labels = self.graph.edges.iter().flatten();
        let promises = sorted(labels.flat_map(|edge| &edge.1.put_off).map(|it| it.0));
        if promises.is_empty() {
            return Ok(self);
        }
        let earlier = self.graph.kept_earlier(&promises);
        let mut best = earlier.count(&promises, conditions)?;
        if self.graph.size().1 <= MOST_TRIED {
            let reversed = Vec::from_iter(promises.iter().rev().copied());
            for (graph, order) in
                [(&self.graph, &promises), (&earlier, &reversed), (&self.graph, &reversed)]
            {
                let other = graph.count(order, conditions)?;
                if other.graph.size() < best.graph.size() {
                    best = other;
                }
            }
        }
        Ok(best)
    }
}

impl Generalised {
    /// A promise that all edges of a state keep is kept on the way into that state instead.
    fn kept_earlier(&self, promises: &[Promise]) -> Self {
        let mut moved = self.clone();
        for &promise in promises {
            let keeps = |edges: &Edges| edges.iter().all(|it| it.1.puts_off(promise).is_empty());
            let keeps: Vec<bool> = self.edges.iter().map(keeps).collect();
            for (from, edges) in moved.edges.iter_mut().enumerate() {
                for (to, label) in edges {
                    if keeps[*to] {
                        label.put_off.retain(|it| it.0 != promise);
                    } else if keeps[from] {
                        label.put_off.push((promise, label.letters));
                        label.put_off.sort_unstable();
                    }
                }
            }
        }
        moved
    }

    /// Counts through the promises of a strongly connected automaton in this order.
    fn count(&self, order: &[Promise], conditions: &mut Conditions) -> Result<Counted, LimitError> {
        let (mut states, mut all) = (Interner::from_iter([(0, order.len())]), Vec::new());
        while let Some(&(q, count)) = states.get_index(all.len()) {
            let (accepts, mut edges) = (count == order.len(), Edges::new());
            for (to, label) in &self.edges[q] {
                let mut open = label.letters;
                for next in count % order.len()..=order.len() {
                    conditions.check()?;
                    let stops = order.get(next).map_or(Letters::ALL, |&it| label.puts_off(it));
                    let letters = conditions.and(open, stops);
                    open = conditions.and(open, !stops);
                    if !letters.is_empty() {
                        let label = if accepts {
                            Label::keeping(letters)
                        } else {
                            Label::putting_off(0, letters)
                        };
                        edges.push((states.insert_full((*to, next)).0, label));
                    }
                }
            }
            merge(&mut edges, conditions);
            all.push(edges);
        }
        let mut graph = Self { edges: all };
        let bottom = graph.components().members.swap_remove(0);
        let renumbered = |&q: &usize| {
            let mut edges = std::mem::take(&mut graph.edges[q]);
            edges.iter_mut().for_each(|edge| edge.0 = bottom.partition_point(|&it| it < edge.0));
            edges
        };
        let graph = Self { edges: bottom.iter().map(renumbered).collect() };
        Ok(Counted { states: bottom.iter().map(|&it| states[it].0).collect(), graph })
    }
}
