//! A shortest trace that one of two states has and the other lacks.
//!
//! Both are determinised on the fly, breadth first, and a pair of sets is passed over if earlier
//! pairs already make its sides equal (Hopcroft and Karp, 1971). That can take exponential time.

use petgraph::unionfind::UnionFind;

use super::graph::{Colour, Graph, SILENT};
use super::logic::{Claim, Logic};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::model::{Label, State};

#[derive(Clone, Copy)]
struct Letter {
    label: Label,
    colour: Colour,
    /// Whether the label also leads to another colour here.
    is_ambiguous: bool,
}

/// The pair of sets and the letter that a pair came from.
type Origin = Option<(usize, Letter)>;

pub struct Trace {
    start: Colour,
    /// The last comes first.
    letters: Vec<Letter>,
    /// Whether it is the first state that has it.
    is_of_first: bool,
}

/// The two states have the same colour.
pub fn difference(
    graph: &Graph,
    states: [State; 2],
    budget: &Budget,
) -> Result<Option<Trace>, LimitError> {
    let (mut sets, mut equal) = (Interner::<Vec<State>>::default(), UnionFind::<usize>::new(0));
    let mut pairs: Vec<([usize; 2], Origin)> = Vec::new();
    let mut offered = vec![(states.map(|state| vec![state]), None)];
    for next in 0.. {
        for ([left, right], origin) in offered.drain(..) {
            let closed = [graph.closure(left, budget)?, graph.closure(right, budget)?];
            let pair = closed.map(|set| sets.insert_full(set).0);
            (equal.len()..sets.len()).for_each(|_| _ = equal.new_set());
            pairs.extend(equal.union(pair[0], pair[1]).then_some((pair, origin)));
        }
        let Some(&(pair, _)) = pairs.get(next) else { break };
        let mut moves = Vec::new();
        for (side, set) in pair.into_iter().enumerate() {
            let visible = sets[set]
                .iter()
                .flat_map(|&it| graph.transitions(it))
                .filter(|it| it.label != SILENT);
            moves.extend(visible.map(|it| (it.label, graph.colour(it.to), side, it.to)));
        }
        moves.sort_unstable();
        moves.dedup();
        for labelled in moves.chunk_by(|a, b| a.0 == b.0) {
            for same in labelled.chunk_by(|a, b| a.1 == b.1) {
                let letter = Letter {
                    label: same[0].0,
                    colour: same[0].1,
                    is_ambiguous: same.len() < labelled.len(),
                };
                let targets = [0, 1].map(|side| {
                    Vec::from_iter(same.iter().filter(|it| it.2 == side).map(|it| it.3))
                });
                if targets.iter().any(Vec::is_empty) {
                    let back = std::iter::successors(Some((next, letter)), |it| pairs[it.0].1);
                    let letters = back.map(|it| it.1).collect();
                    return Ok(Some(Trace {
                        start: graph.colour(states[0]),
                        letters,
                        is_of_first: same[0].2 == 0,
                    }));
                }
                offered.push((targets, Some((next, letter))));
            }
        }
    }
    Ok(None)
}

impl Trace {
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// Holds in the first state and fails in the second. `hides` says whether silent steps are left out.
    pub fn claim(&self, logic: &mut Logic, hides: bool) -> Claim {
        let silently = |logic: &mut Logic, colour, claim| {
            if hides { logic.silently(colour, claim) } else { claim }
        };
        let mut claim = Logic::TRUE;
        for &Letter { label, colour, is_ambiguous } in &self.letters {
            let here = if is_ambiguous { logic.exactly(colour) } else { Logic::TRUE };
            claim = silently(logic, colour, claim);
            claim = logic.and([here, claim]);
            claim = logic.step(label, colour, claim);
        }
        claim = silently(logic, self.start, claim);
        if self.is_of_first { claim } else { logic.not(claim) }
    }
}
