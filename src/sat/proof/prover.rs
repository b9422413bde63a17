//! Proves the entries of a journal, in their order.
//!
//! For each demand it asks for a tile, and then forbids what is wrong with that tile: a bad local cycle,
//! or a port that leads to an earlier lemma or to one of the same entry. When no tile is left, the
//! clauses that this needed are the lemma's proof.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::journal::{Entry, Journal};
use super::recorder::{Premise, Recorder};
use super::simplified::simplified;
use super::trim::trimmed;
use crate::automaton::StateId;
use crate::budget::Budget;
use crate::certificate::{
    ClassId, Clauses, Condition, Edge, Lemma, LemmaId, Refutation, Simplified, Trace, Variable,
};
use crate::interner::Interner;
use crate::omega::{bad_cycle, sorted};
use crate::sat::SatError;
use crate::sat::closure::{Closure, Image};
use crate::sat::demand::{Demand, Obligation};
use crate::sat::subsets::Subsets;

struct Prover<'a> {
    closure: &'a Closure,
    automaton: &'a Simplified,
    budget: &'a Budget,
    journal: Journal,
    lemmas: IndexVec<LemmaId, Lemma>,
    variables: Interner<Variable>,
    /// The lemmas before this one are proved.
    settled: LemmaId,
    proved: Subsets<LemmaId>,
    /// The demands of the induction at hand, with their focus.
    hypotheses: Subsets<LemmaId>,
}

/// A closure whose start the journal has lost.
pub struct Refuted {
    pub(in crate::sat) closure: Closure,
    pub(in crate::sat) journal: Journal,
}

impl Refuted {
    /// For each given state, the simplified one that means the same, if there is any.
    pub fn equals(&self) -> IndexVec<StateId, Option<StateId>> {
        let equal = |image: &Image| if let Image::State(q) = *image { Some(q) } else { None };
        self.closure.images.of.iter().map(equal).collect()
    }

    pub fn prove(self, budget: &Budget) -> Result<Refutation, SatError> {
        prove(&self.closure, self.journal, budget)
    }
}

fn prove(closure: &Closure, mut journal: Journal, budget: &Budget) -> Result<Refutation, SatError> {
    let ((simplified, images), start) = (simplified(closure), Demand::of(closure.start));
    let mut entries = std::mem::take(&mut journal.entries);
    entries.push(Entry::Induction(vec![start.clone()]));
    let mut prover = Prover {
        closure,
        automaton: &simplified,
        budget,
        journal,
        lemmas: IndexVec::new(),
        variables: Interner::default(),
        settled: LemmaId::new(0),
        proved: Subsets::new(closure.len()),
        hypotheses: Subsets::new(closure.len()),
    };
    let mut recorder = Recorder::new(closure, Clauses::new(&simplified), budget);
    for entry in entries {
        recorder = prover.enter(entry, recorder)?;
    }
    let (_, root) = prover.proved.find(&start).ok_or(SatError::Unproved)?;
    let Prover { journal: Journal { pairs, .. }, lemmas, variables, .. } = prover;
    let (picks, variables) = (closure.images.picks.clone(), variables.into_iter().collect());
    Ok(trimmed(Refutation { simplified, images, picks, pairs, variables, lemmas }, root))
}

fn demand_of(lemma: &Lemma) -> Demand {
    lemma.demand.iter().map(|&q| Obligation::plain(q)).collect()
}

impl<'a> Prover<'a> {
    fn enter(
        &mut self,
        entry: Entry,
        mut recorder: Recorder<'a>,
    ) -> Result<Recorder<'a>, SatError> {
        let first = self.lemmas.next_idx();
        self.settled = first;
        match entry {
            Entry::Pair(id) => {
                let demand = sorted(self.journal.pairs[id].states);
                self.lemmas.push(Lemma { demand, pairs: vec![id], ..Lemma::default() });
            }
            Entry::Induction(mut demands) => {
                demands.retain(|demand| self.proved.find(&demand.unfocused()).is_none());
                let mut supposed = Vec::new();
                for demand in &demands {
                    let id = self.lemmas.push(self.in_focus(demand));
                    supposed.extend(demand.has_focus().then(|| self.hypotheses.insert(demand, id)));
                }
                for id in (0..demands.len()).map(|it| first + it) {
                    recorder = recorder.refreshed();
                    self.refute(id, id, &mut recorder)?;
                }
                recorder.drop_passing();
                supposed.into_iter().for_each(|entry| self.hypotheses.remove(entry));
            }
            Entry::Strategy(lemmas) => {
                self.lemmas.extend(lemmas);
                for id in (first.index()..self.lemmas.len()).map(LemmaId::new) {
                    recorder = recorder.refreshed();
                    for edge in std::mem::take(&mut self.lemmas[id].edges) {
                        self.forbid(Edge { to: first + edge.to, ..edge }, true, &mut recorder)?;
                    }
                    // The edges of another position are no part of the strategy here.
                    self.refute(id, first, &mut recorder)?;
                    recorder.drop_passing();
                }
            }
        }
        for id in (first.index()..self.lemmas.len()).map(LemmaId::new) {
            let demand = demand_of(&self.lemmas[id]);
            if self.proved.find(&demand).is_none() {
                self.proved.insert(&demand, id);
            }
        }
        Ok(recorder)
    }

    /// A focus is one thread, all of whose traces stand on their rank.
    fn in_focus(&self, demand: &Demand) -> Lemma {
        let trace =
            |q: StateId| (q, Trace { thread: 0, rank: self.automaton.ranks[q], is_marked: false });
        let traces =
            demand.iter().filter(|it| it.is_focused()).map(|it| trace(it.state())).collect();
        Lemma { demand: sorted(demand.iter().map(Obligation::state)), traces, ..Lemma::default() }
    }

    fn forbid(
        &self,
        edge: Edge,
        is_passing: bool,
        recorder: &mut Recorder,
    ) -> Result<(), SatError> {
        let clause =
            recorder.clauses.avoiding(edge, &self.lemmas[edge.to]).ok_or(SatError::Unproved)?;
        recorder.suppose(&clause, Premise::Edge(edge), is_passing);
        Ok(())
    }

    /// The lemmas before `shared` may lend their clauses.
    fn refute(
        &mut self,
        id: LemmaId,
        shared: LemmaId,
        recorder: &mut Recorder,
    ) -> Result<(), SatError> {
        let assumptions = recorder.clauses.assumptions(&self.lemmas[id]);
        if let Some(edge) = self.likely_edge(id) {
            self.forbid(edge, false, recorder)?;
        }
        while let Some(tile) = recorder.tile(&assumptions)? {
            let edges = self.edges(&tile);
            edges.iter().try_for_each(|&edge| self.forbid(edge, edge.progress, recorder))?;
            if edges.is_empty() {
                let cycle = self.bad_cycle(&tile)?.ok_or(SatError::Unproved)?;
                let clause = recorder.clauses.breaking(&cycle).ok_or(SatError::Unproved)?;
                recorder.suppose(&clause, Premise::Cycle(cycle), false);
            }
        }
        let is_alone = id == self.settled && id == self.lemmas.last_idx();
        let lemma = &mut self.lemmas[id];
        if is_alone && lemma.traces.is_empty() && shared == id {
            lemma.demand.retain(|&q| recorder.blames(q));
        }
        for premise in recorder.conclude((id, lemma), shared, &mut self.variables) {
            match premise {
                Premise::Edge(edge) => lemma.edges.push(edge),
                Premise::Cycle(cycle) => lemma.cycles.push(cycle),
                Premise::Complement(states) => {
                    lemma.pairs.push(self.journal.complement(self.closure, states))
                }
            }
        }
        Ok(())
    }

    /// A search backs out of a dead end a step at a time. If the last lemma led to the one before it,
    /// this one most often leads to the last, and knowing that saves finding a tile.
    fn likely_edge(&self, id: LemmaId) -> Option<Edge> {
        let last = LemmaId::new(id.index().checked_sub(1)?);
        let edge = self.lemmas[last].edges.iter().find(|it| it.to + 1 == last && !it.progress)?;
        (last < self.settled).then_some(Edge { to: last, threads: 0, ..*edge })
    }

    /// An edge for each port of the tile that leads to a lemma, or on to a hypothesis.
    fn edges(&mut self, tile: &[Variable]) -> Vec<Edge> {
        let Simplified { conditions, ranks, .. } = self.automaton;
        let (mut boxes, mut diamonds) = (Vec::new(), Vec::new());
        for variable in tile {
            let (Variable::Holds(q) | Variable::Reached(q, _)) = *variable else { continue };
            let (Condition::Box(_, target) | Condition::Diamond(_, target)) = conditions[q] else {
                continue;
            };
            let sent = match variable {
                Variable::Reached(_, trace) if trace.thread > 0 => continue,
                Variable::Reached(_, trace) if [ranks[q], ranks[target]] != [trace.rank; 2] => {
                    continue;
                }
                Variable::Reached(..) => Obligation::focused(target),
                _ => Obligation::plain(target),
            };
            match conditions[q] {
                Condition::Box(set, _) => boxes.push((set, sent)),
                Condition::Diamond(class, _) => diamonds.push((class, q, sent)),
                _ => {}
            }
        }
        boxes.sort_unstable();
        diamonds.sort_unstable();
        let mut edges = Vec::new();
        for of_class in diamonds.chunk_by(|a, b| a.0 == b.0) {
            let class: ClassId = of_class[0].0;
            let woken = self.automaton.classes[class].iter().flat_map(|&set| {
                boxes[boxes.partition_point(|it| it.0 < set)..]
                    .iter()
                    .take_while(move |it| it.0 == set)
            });
            let common: Demand = woken.map(|it| it.1).collect();
            for port in of_class.chunk_by(|a, b| a.1 == b.1) {
                let demand = common.iter().chain(port.iter().map(|it| it.2)).collect();
                let found = match self.proved.find(&demand) {
                    Some((_, to)) => Some((to, false)),
                    None => self.hypotheses.find(&demand).map(|(_, to)| (to, true)),
                };
                let edge = |(to, progress)| Edge {
                    diamond: port[0].1,
                    to,
                    threads: u32::from(progress),
                    progress,
                };
                edges.extend(found.map(edge));
            }
        }
        edges
    }

    fn bad_cycle(&self, tile: &[Variable]) -> Result<Option<Vec<StateId>>, SatError> {
        let Simplified { conditions, ranks, .. } = self.automaton;
        let (mut moves, mut holding) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for variable in tile {
            match *variable {
                Variable::Holds(q) if ranks[q] > 0 => {
                    holding.insert(q);
                    if let Condition::And(all) = &conditions[q] {
                        moves.insert(q, all.clone());
                    }
                }
                Variable::Takes(q, option) => moves.entry(q).or_default().push(option),
                _ => {}
            }
        }
        let moves = |q| moves.get(&q).map_or(&[][..], |it| it);
        Ok(bad_cycle(sorted(holding), |q| ranks[q], moves, self.budget)?)
    }
}
