//! Is there a model with at most so many worlds? As a question for the SAT solver, as in bounded
//! synthesis (Finkbeiner and Schewe, 2013).
//!
//! The variables are a structure and a strategy in its acceptance game. In each layer, the positions
//! carry binary measures that never rise along the strategy and fall at each mark, so that no cycle
//! inside the layer passes a mark. For k worlds there are O(k² log k) clauses for each modal state.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Structure;
use crate::automaton::{Proposition, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::omega::Layer;
use crate::omega::sorted;
use crate::sat::Finding;
use crate::sat::alphabet::Class;
use crate::sat::closure::Closure;
use crate::sat::solver::{Lit, SatSolver};

/// A state of the automaton, and a world.
type Placement = (StateId, usize);

pub struct Bounded<'a> {
    solver: SatSolver<'a>,
    worlds: usize,
    /// Each has a variable for each world.
    holds: IndexVec<StateId, Vec<Lit>>,
    facts: IndexVec<Proposition, Vec<Lit>>,
    /// The classes that diamonds use, with a variable for each pair of worlds.
    edges: Vec<(Class, Vec<Lit>)>,
    /// Most significant bit first.
    measures: FxHashMap<(Placement, Layer), Vec<Lit>>,
}

fn bits(closure: &Closure, layer: Layer, worlds: usize) -> usize {
    (closure.layers.mark_count(layer) * worlds).ilog2() as usize + 1
}

fn used_classes(closure: &Closure) -> Vec<Class> {
    let class = |condition: &TransitionCondition| match *condition {
        TransitionCondition::Diamond(only, _) => Some(closure.alphabet.class_of(only)),
        _ => None,
    };
    sorted(closure.conditions.iter().filter_map(class))
}

impl<'a> Bounded<'a> {
    /// About the work that [`Self::new`] takes.
    pub fn cost(closure: &Closure, worlds: usize) -> u64 {
        let mut cost = worlds.pow(2) * (worlds + 3 * used_classes(closure).len());
        for (q, condition) in closure.conditions.iter_enumerated() {
            let measures = closure.layers.around(q).map(|layer| bits(closure, layer, worlds));
            let link = 4 + 9 * measures.sum::<usize>();
            cost += worlds
                * match *condition {
                    TransitionCondition::Box(set, _) | TransitionCondition::Diamond(set, _) => {
                        worlds * (link + 3 * closure.alphabet.members(set).len())
                    }
                    _ => 1 + condition.successors().len() * link,
                };
        }
        cost as u64
    }

    pub fn new(closure: &Closure, worlds: usize, budget: &'a Budget) -> Result<Self, LimitError> {
        let mut solver = SatSolver::new(budget);
        let mut row = |count: usize| (0..count).map(|_| solver.variable()).collect::<Vec<_>>();
        let edges =
            used_classes(closure).into_iter().map(|it| (it, row(worlds * worlds))).collect();
        let facts: IndexVec<Proposition, _> =
            closure.propositions.iter().map(|_| row(worlds)).collect();
        let holds = closure.conditions.iter().map(|condition| match *condition {
            TransitionCondition::Literal(p, value) => {
                facts[p].iter().map(|&it| it ^ !value).collect()
            }
            _ => row(worlds),
        });
        let holds = holds.collect();
        let mut bounded =
            Self { solver, worlds, holds, facts, edges, measures: FxHashMap::default() };
        bounded.solver.add([bounded.holds[closure.start][0]]);
        for world in 0..worlds {
            closure.invariants().for_each(|q| bounded.solver.add([bounded.holds[q][world]]));
            for q in closure.conditions.indices() {
                budget.tick()?;
                bounded.define(closure, (q, world));
            }
        }
        bounded.number_breadth_first();
        Ok(bounded)
    }

    fn define(&mut self, closure: &Closure, at @ (q, world): Placement) {
        let holds = self.holds[q][world];
        if let Some(complement) = closure.complements[q] {
            self.solver.add([!holds, !self.holds[complement][world]]);
        }
        let mut options = vec![!holds];
        match closure.conditions[q] {
            TransitionCondition::True | TransitionCondition::Literal(..) => return,
            TransitionCondition::False => {}
            TransitionCondition::Or(ref states) => {
                options.extend(states.iter().map(|&next| self.link(closure, at, (next, world))));
            }
            TransitionCondition::Diamond(only, next) => {
                let class = closure.alphabet.class_of(only);
                for to in 0..self.worlds {
                    let (taken, link) =
                        (self.solver.variable(), self.link(closure, at, (next, to)));
                    self.solver.add([!taken, link]);
                    self.solver.add(self.edge(class, world, to).into_iter().chain([!taken]));
                    options.push(taken);
                }
            }
            TransitionCondition::Box(set, next) => {
                for to in 0..self.worlds {
                    let link = self.link(closure, at, (next, to));
                    for &class in closure.alphabet.members(set) {
                        if let Some(edge) = self.edge(class, world, to) {
                            self.solver.add([!holds, !edge, link]);
                        }
                    }
                }
                return;
            }
            ref all => {
                for &next in all.successors() {
                    let link = self.link(closure, at, (next, world));
                    self.solver.add([!holds, link]);
                }
                return;
            }
        }
        self.solver.add(options);
    }

    fn edge(&self, class: Class, from: usize, to: usize) -> Option<Lit> {
        let index = self.edges.binary_search_by_key(&class, |it| it.0).ok()?;
        Some(self.edges[index].1[from * self.worlds + to])
    }

    /// A variable which says that a play may move from one position to the other.
    fn link(&mut self, closure: &Closure, from: Placement, to: Placement) -> Lit {
        let holds = self.holds[to.0][to.1];
        if !closure.layers.share(from.0, to.0) {
            return holds;
        }
        let link = self.solver.variable();
        self.solver.add([!link, holds]);
        for layer in closure.layers.around(from.0).filter(|&it| closure.layers.contains(it, to.0)) {
            let (before, after) =
                (self.measure(closure, from, layer), self.measure(closure, to, layer));
            // The bits so far are equal.
            let mut tied = link;
            for (before, after) in before.into_iter().zip(after) {
                let still_tied = self.solver.variable();
                self.solver.add([!tied, before, !after]);
                self.solver.add([!tied, before, still_tied]);
                self.solver.add([!tied, !after, still_tied]);
                tied = still_tied;
            }
            if closure.layers.marked(from.0) == Some(layer) {
                self.solver.add([!tied]);
            }
        }
        link
    }

    fn measure(&mut self, closure: &Closure, at: Placement, layer: Layer) -> Vec<Lit> {
        let new =
            || (0..bits(closure, layer, self.worlds)).map(|_| self.solver.variable()).collect();
        self.measures.entry((at, layer)).or_insert_with(new).clone()
    }

    /// Of all numberings of a structure, one will do: a world's first parent is no later than the
    /// next world's.
    fn number_breadth_first(&mut self) {
        for to in 1..self.worlds.saturating_sub(1) {
            let mut has_parent = None;
            for from in 0..to {
                let so_far = self.solver.variable();
                let (rows, row) = (&self.edges, from * self.worlds);
                let edges = |to: usize| rows.iter().map(move |it| it.1[row + to]);
                self.solver.add(edges(to).chain(has_parent).chain([!so_far]));
                edges(to + 1).for_each(|edge| self.solver.add([!edge, so_far]));
                has_parent = Some(so_far);
            }
        }
    }

    pub fn work(&self) -> u64 {
        self.solver.work()
    }

    /// The answer, if so many more conflicts tell it.
    pub fn solve(&mut self, conflicts: u64) -> Result<Option<Finding<Structure>>, LimitError> {
        Ok(self.solver.solve(&[], conflicts)?.map(|found| match found {
            true => Finding::Model(self.structure()),
            false => Finding::NoModel,
        }))
    }

    fn structure(&self) -> Structure {
        Structure::explore(self.worlds, 0, |from| {
            let facts = self.facts.indices().filter(|&it| self.solver.value(self.facts[it][from]));
            let edges = self.edges.iter().flat_map(move |(class, pairs)| {
                let is_edge = move |to: &usize| self.solver.value(pairs[from * self.worlds + to]);
                (0..self.worlds).filter(is_edge).map(|to| (*class, to))
            });
            (facts.collect(), edges)
        })
    }
}
