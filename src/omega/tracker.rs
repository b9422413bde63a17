//! Follows all traces of an alternating automaton along one path, and tells by priorities whether
//! one is bad: none is exactly if the greatest priority that recurs is even.
//!
//! A nondeterministic Büchi automaton guesses a bad trace and the layer that it ends up in, and
//! accepts at each mark of that layer (Streett and Emerson, 1989). Its states are pairs of a state and
//! a layer, so states outside all layers cost nothing. Safra's construction makes it deterministic.
//! If all layers are pure, a breakpoint set does instead (Miyano and Hayashi, 1984).

use index_vec::Idx;

use super::condition::{Priority, sorted};
use super::layers::{Layer, Layers};
use super::safra::SafraTree;
use crate::interner::Interner;

/// The priority of a step in which no node of the tree flashes or dies.
pub const QUIET: Priority = 2;

/// Where guesses start. Each way catches every bad trace, and they differ in the number of trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Everywhere,
    /// Pure layers take turns, each until its guesses have ended, as at a breakpoint: if that never
    /// happens, some trace is bad anyway.
    InTurn,
    /// Only at marks. A bad trace must show one at the end of a step again and again.
    AtMarks,
}

/// A node of a Safra tree, as the set of the guesses in it and below it.
pub type Thread = u32;

/// The deterministic automaton whose states are Safra trees over numbered guesses.
pub struct Tracker<Q> {
    guesses: Interner<(Q, Layer)>,
    admission: Admission,
}

impl<Q: Idx> Tracker<Q> {
    pub fn new(admission: Admission) -> Self {
        Self { guesses: Interner::default(), admission }
    }

    /// The tree for traces that start in `states`.
    pub fn start(
        &mut self,
        layers: &Layers<Q>,
        states: impl Iterator<Item = Q> + Clone,
    ) -> SafraTree {
        self.admit(layers, SafraTree::default(), states, None)
    }

    /// The tree after one step, at whose end the traces are in `states`. `follow(q, layer, emit)`
    /// calls `emit(next, passes_mark)` for each way on from `q` that stays in the layer.
    pub fn step(
        &mut self,
        layers: &Layers<Q>,
        tree: &SafraTree,
        states: impl Iterator<Item = Q> + Clone,
        mut follow: impl FnMut(Q, Layer, &mut dyn FnMut(Q, bool)),
    ) -> (SafraTree, Priority) {
        let (next, priority) = tree.step(|guess, emit| {
            let (q, layer) = self.guesses[guess as usize];
            follow(q, layer, &mut |next, passes_mark| emit(self.number(next, layer), passes_mark));
        });
        (self.admit(layers, next, states, self.turn(layers, tree)), priority + 1)
    }

    /// The state and the layer of each guess in the tree.
    pub fn guesses(&self, tree: &SafraTree) -> impl Iterator<Item = (Q, Layer)> {
        tree.states().map(|guess| self.guesses[guess as usize])
    }

    /// Each guess in each thread, and whether it has passed a mark since that thread made progress.
    pub fn threads(&self, tree: &SafraTree) -> impl Iterator<Item = (Thread, (Q, Layer), bool)> {
        tree.holders()
            .map(|(guess, node, is_marked)| (node, self.guesses[guess as usize], is_marked))
    }

    /// How many threads outlast a step with this priority, and whether the last of them makes progress.
    pub fn lasting(&self, tree: &SafraTree, priority: Priority) -> (Thread, bool) {
        tree.lasting(priority - 1)
    }

    fn number(&mut self, q: Q, layer: Layer) -> u32 {
        self.guesses.insert_full((q, layer)).0 as u32
    }

    fn admit(
        &mut self,
        layers: &Layers<Q>,
        mut tree: SafraTree,
        states: impl Iterator<Item = Q> + Clone,
        last_turn: Option<Layer>,
    ) -> SafraTree {
        let guesses = || states.clone().flat_map(|q| layers.around(q).map(move |it| (q, it)));
        let waiting = guesses().map(|(_, layer)| layer).filter(|&layer| layers.is_pure(layer));
        let next_turn = waiting.min_by_key(|&layer| (Some(layer) <= last_turn, layer));
        let turn = next_turn.filter(|_| self.turn(layers, &tree).is_none());
        let admission = self.admission;
        let admitted = guesses().filter(|&(q, layer)| match admission {
            Admission::Everywhere => true,
            Admission::InTurn => !layers.is_pure(layer) || Some(layer) == turn,
            Admission::AtMarks => layers.marked(q) == Some(layer),
        });
        tree.admit(admitted.map(|(q, layer)| self.number(q, layer)));
        tree
    }

    /// The pure layer that has guesses in the tree.
    fn turn(&self, layers: &Layers<Q>, tree: &SafraTree) -> Option<Layer> {
        self.guesses(tree).map(|(_, layer)| layer).find(|&layer| layers.is_pure(layer))
    }
}

/// The traces that have stayed in a layer since the last breakpoint, after a step that takes them to
/// `staying` and all traces to `states`. The priority is 2 at a breakpoint, and else 1.
pub fn breakpoint_step<Q: Idx>(
    layers: &Layers<Q>,
    staying: impl Iterator<Item = Q>,
    states: impl Iterator<Item = Q>,
) -> (Vec<Q>, Priority) {
    match sorted(staying) {
        none if none.is_empty() => (states.filter(|&q| layers.is_in_any(q)).collect(), 2),
        owing => (owing, 1),
    }
}

#[cfg(test)]
mod tests {
    use std::hash::Hash;

    use super::*;
    use crate::budget::Budget;

    index_vec::define_index_type! {
        struct Node = u32;
    }

    /// For each letter of a loop, the steps that traces take. They start anew in every state.
    type Word = Vec<Vec<(Node, Node)>>;

    fn has_bad_trace(word: &Word, ranks: &[u32]) -> bool {
        let returns = |start: (usize, Node)| {
            let mut seen = Interner::default();
            let mut at = Some(start);
            for done in 0.. {
                let Some((i, q)) = at else { break };
                let steps = word[i].iter().filter(|step| step.0 == q);
                let allowed = steps.filter(|step| ranks[step.1.index()] >= ranks[start.1.index()]);
                seen.extend(allowed.map(|step| ((i + 1) % word.len(), step.1)));
                at = seen.get_index(done).copied();
            }
            seen.contains(&start)
        };
        let odd = (0..ranks.len()).filter(|&q| ranks[q] % 2 == 1);
        odd.flat_map(|q| (0..word.len()).map(move |i| (i, Node::new(q)))).any(returns)
    }

    fn rejects<S: Clone + Eq + Hash>(
        word: &Word,
        mut state: S,
        mut step: impl FnMut(&S, &[(Node, Node)]) -> (S, Priority),
    ) -> bool {
        let (mut seen, mut priorities) = (Interner::default(), Vec::new());
        loop {
            let i = priorities.len() % word.len();
            if let (first, false) = seen.insert_full((i, state.clone())) {
                return priorities[first..].iter().max().unwrap() % 2 == 1;
            }
            let (next, priority) = step(&state, &word[i]);
            priorities.push(priority);
            state = next;
        }
    }

    #[test]
    fn every_tracker_agrees_with_a_search_for_a_bad_trace() {
        let mut seen = [[0; 2]; 2];
        testkit::cases(1, 3000, |rng| {
            let count = rng.usize(1..7);
            let ranks: Vec<_> = (0..count).map(|_| rng.u32(..5)).collect();
            let mut word = Word::new();
            for _ in 0..rng.usize(1..4) {
                let mut node = || Node::new(rng.usize(..count));
                word.push((0..count + 1).map(|_| (node(), node())).collect());
            }
            let edges = |q| word.iter().flatten().filter(move |it| it.0 == q).map(|it| it.1);
            let rank = |q: Node| ranks[q.index()];
            let layers = &Layers::new(count, rank, edges, &Budget::unlimited()).unwrap();
            let (all, expected) = ((0..count).map(Node::new), has_bad_trace(&word, &ranks));
            for admission in [Admission::Everywhere, Admission::InTurn, Admission::AtMarks] {
                let mut tracker = Tracker::new(admission);
                let found = rejects(&word, tracker.start(layers, all.clone()), |tree, steps| {
                    tracker.step(layers, tree, all.clone(), |q, layer, emit| {
                        let ways =
                            steps.iter().filter(|it| it.0 == q && layers.contains(layer, it.1));
                        ways.for_each(|it| emit(it.1, layers.marked(it.1) == Some(layer)));
                    })
                });
                assert_eq!(found, expected, "{admission:?} {ranks:?} {word:?}");
            }
            if layers.are_all_pure() {
                let found = rejects(&word, Vec::new(), |owing, steps| {
                    let ways =
                        steps.iter().filter(|it| owing.contains(&it.0) && layers.share(it.0, it.1));
                    breakpoint_step(layers, ways.map(|it| it.1), all.clone())
                });
                assert_eq!(found, expected, "{ranks:?} {word:?}");
            }
            seen[usize::from(layers.are_all_pure())][usize::from(expected)] += 1;
        });
        assert!(seen.as_flattened().iter().all(|&count| count > 50), "{seen:?}");
    }
}
