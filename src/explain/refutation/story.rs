//! Follows the lemmas of a refutation from the start, and tells each by its tableau.
//!
//! A split whose other options fail at once is told as a deduction, and one whose other option only
//! repeats the lemma as the moment at which an eventuality comes true. A lemma is told once, and named by
//! its step after that. The number of steps is bounded; a long chain keeps its start and its end.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::argument::{Claim, Fact, Inference, Step};
use super::names::Names;
use super::tableau::{Closing, Known, Prover, Tableau};
use crate::automaton::{Automaton, StateId};
use crate::certificate::{Clauses, Condition, Edge, Lemma, LemmaId, Refutation, Variable};
use crate::interner::Interner;
use crate::omega::{sorted, strongly_connected};

/// After so many steps, only the end of the chain at hand is told.
const MOST_STEPS: usize = 30;
/// The same for the steps of one case.
const MOST_STEPS_OF_A_CASE: usize = 14;
const MOST_CASES: usize = 6;
/// A tableau with more leaves is summed up.
const MOST_LEAVES: usize = 24;
const MOST_EFFORT: usize = 3_000_000;

struct Story<'a> {
    proof: &'a Refutation,
    names: Names<'a>,
    clauses: Clauses<'a>,
    components: IndexVec<LemmaId, usize>,
    /// The first step of each lemma that has been told.
    told: FxHashMap<LemmaId, usize>,
    steps: usize,
    /// The step at which the case at hand is folded, and whether it lies inside another.
    fold_at: usize,
    depth: usize,
    effort: usize,
}

/// `equals` has the simplified state that means the same as a given one, if there is any.
pub fn argue(
    given: &Automaton,
    proof: &Refutation,
    equals: &IndexVec<StateId, Option<StateId>>,
) -> Vec<Step> {
    let edges = proof
        .lemmas
        .iter()
        .enumerate()
        .flat_map(|(from, it)| onward(it).map(move |to| (from, to.index())));
    let mut components = index_vec::index_vec![0; proof.lemmas.len()];
    for (number, members) in strongly_connected(proof.lemmas.len(), edges).enumerate() {
        members.into_iter().for_each(|it| components[it] = number);
    }
    let mut story = Story {
        proof,
        names: Names::new(given, &proof.simplified, equals),
        clauses: Clauses::new(&proof.simplified),
        components,
        told: FxHashMap::default(),
        steps: 0,
        fold_at: MOST_STEPS,
        depth: 0,
        effort: 0,
    };
    let mut steps = Vec::new();
    story.lemma(LemmaId::new(0), &mut steps);
    steps
}

/// The lemmas that this one rests on.
fn onward(lemma: &Lemma) -> impl Iterator<Item = LemmaId> {
    lemma.edges.iter().map(|it| it.to).chain(lemma.imports.iter().map(|it| it.0))
}

fn state(variable: &Variable) -> Option<StateId> {
    match *variable {
        Variable::Holds(q) | Variable::Takes(_, q) => Some(q),
        _ => None,
    }
}

fn leaves(tableau: &Tableau) -> usize {
    match tableau {
        Tableau::Closed(..) => 1,
        Tableau::Split(_, branches) => {
            let open = branches.iter().filter(|it| clash(&it.1).is_none());
            open.map(|it| crate::formula::deeper(|| leaves(&it.1))).sum::<usize>() + 1
        }
    }
}

fn clash(tableau: &Tableau) -> Option<&[Known]> {
    if let Tableau::Closed(Closing::Clash, facts) = tableau { Some(facts) } else { None }
}

impl Story<'_> {
    fn push(&mut self, inference: Inference, steps: &mut Vec<Step>) {
        self.steps += 1;
        steps.push(Step { number: self.steps, inference });
    }

    /// Those of the lemma, and of all that it imports from.
    fn edges(&mut self, id: LemmaId) -> Vec<Edge> {
        let (mut lenders, mut edges, mut done) =
            (Interner::from_iter([id]), Interner::default(), 0);
        while let Some(&next) = lenders.get_index(done) {
            done += 1;
            edges.extend(self.proof.lemmas[next].edges.iter().copied());
            lenders.extend(self.proof.lemmas[next].imports.iter().map(|it| it.0));
        }
        self.effort += done + edges.len();
        edges.into_iter().collect()
    }

    fn demand(&self, id: LemmaId) -> Vec<Claim> {
        self.proof.lemmas[id].demand.iter().map(|&q| self.names.claim(q)).collect()
    }

    /// The states that a fact follows from, from itself outwards.
    fn way(known: &Known) -> impl Iterator<Item = StateId> + Clone {
        known.0.iter().filter_map(state)
    }

    fn fact(&self, known: &Known) -> Option<Fact> {
        let (own, start) = (Self::way(known).next()?, self.proof.simplified.start);
        let is_joined = matches!(self.proof.simplified.conditions[start], Condition::And(_));
        let is_source = |&q: &StateId| {
            q != own
                && self.names.is_text(q)
                && !(q == start && is_joined && !self.proof.simplified.axioms.contains(&q))
        };
        let by = Self::way(known).filter(is_source).last().map(|q| self.names.claim(q));
        Some(Fact { claim: self.names.claim(own), by })
    }

    fn lemma(&mut self, id: LemmaId, steps: &mut Vec<Step>) {
        if let Some(&step) = self.told.get(&id) {
            return self.push(Inference::Again { step, put_off: Vec::new() }, steps);
        } else if self.steps >= self.fold_at || self.effort > MOST_EFFORT {
            return self.fold(id, steps);
        }
        self.told.insert(id, self.steps + 1);
        let mut edges = self.edges(id);
        let targets = sorted(edges.iter().map(|it| it.to));
        let lower = Vec::from_iter(
            targets.iter().copied().filter(|&it| self.components[it] != self.components[id]),
        );
        let mut prover = Prover::new(self.proof, id, &edges, &lower, &mut self.clauses);
        let tableau = prover.prove().filter(|it| leaves(it) <= MOST_LEAVES);
        self.effort += prover.effort;
        if let Some(tableau) = tableau {
            return self.tableau(&tableau, id, steps);
        }
        let axioms = self.proof.simplified.axioms.iter().map(|&q| self.names.claim(q));
        let among = self.demand(id).into_iter().chain(axioms).collect();
        edges.sort_by_key(|it| it.to);
        edges.dedup_by_key(|it| it.to);
        self.cases(
            edges,
            steps,
            |this, edge, inside| {
                this.follow(edge, inside);
                this.demand(edge.to)
            },
            |cases| Inference::Exhaust { among, cases },
        );
    }

    /// Passes over all that the lemma rests on. Outside any case, goes on with the last of that.
    fn fold(&mut self, id: LemmaId, steps: &mut Vec<Step>) {
        let (mut seen, mut reached) = (FxHashSet::from_iter([id]), vec![id]);
        let mut done = 0;
        while let Some(&next) = reached.get(done) {
            done += 1;
            let onward = onward(&self.proof.lemmas[next]);
            reached.extend(onward.filter(|it| !self.told.contains_key(it) && seen.insert(*it)));
        }
        let last = reached.iter().rev().min_by_key(|&&it| self.components[it]).copied();
        let last = last.filter(|_| self.depth == 0 && self.fold_at == MOST_STEPS);
        if last != Some(id) {
            let situations = reached.len() - usize::from(last.is_some());
            self.push(Inference::Fold { situations, then: last.map(|it| self.demand(it)) }, steps);
        }
        if let Some(last) = last {
            (self.fold_at, self.effort) = (self.steps.max(MOST_STEPS) + MOST_STEPS_OF_A_CASE, 0);
            self.lemma(last, steps);
        }
    }

    /// One step that holds a list of steps for each item.
    fn cases<T, H>(
        &mut self,
        items: Vec<T>,
        steps: &mut Vec<Step>,
        mut tell: impl FnMut(&mut Self, T, &mut Vec<Step>) -> H,
        inference: impl FnOnce(Vec<(H, Vec<Step>)>) -> Inference,
    ) {
        self.steps += 1;
        let (number, fold_at, mut cases) = (self.steps, self.fold_at, Vec::new());
        let (count, is_nested) = (items.len(), usize::from(items.len() > 1));
        self.depth += is_nested;
        for item in items.into_iter().take(MOST_CASES) {
            let mut inside = Vec::new();
            self.fold_at =
                if count > 1 { fold_at.min(self.steps + MOST_STEPS_OF_A_CASE) } else { fold_at };
            cases.push((tell(self, item, &mut inside), inside));
        }
        (self.fold_at, self.depth) = (fold_at, self.depth - is_nested);
        steps.push(Step { number, inference: inference(cases) });
        if count > MOST_CASES {
            self.push(Inference::Fold { situations: count - MOST_CASES, then: None }, steps);
        }
    }

    fn follow(&mut self, edge: Edge, steps: &mut Vec<Step>) {
        match self.told.get(&edge.to) {
            Some(&step) if edge.threads > 0 => {
                let traces = self.proof.lemmas[edge.to].traces.iter();
                let watched = traces.filter(|it| it.1.thread == edge.threads - 1).map(|it| it.0);
                let put_off = sorted(watched).into_iter().map(|q| self.names.claim(q)).collect();
                self.push(Inference::Again { step, put_off }, steps);
            }
            _ => self.lemma(edge.to, steps),
        }
    }

    fn tableau(&mut self, tableau: &Tableau, id: LemmaId, steps: &mut Vec<Step>) {
        match tableau {
            Tableau::Closed(Closing::Clash, facts) => {
                self.push(
                    Inference::Clash(facts.iter().filter_map(|it| self.fact(it)).collect()),
                    steps,
                );
            }
            &Tableau::Closed(Closing::Cycle(index), _) => {
                let (cycle, ranks) =
                    (&self.proof.lemmas[id].cycles[index], &self.proof.simplified.ranks);
                let top = cycle.iter().min_by_key(|&&q| (ranks[q], !self.names.is_text(q), q));
                self.push(
                    Inference::Circular(self.names.claim(*top.expect("a cycle has a state"))),
                    steps,
                );
            }
            &Tableau::Closed(Closing::Lemma(other), _) => self.lemma(other, steps),
            Tableau::Closed(Closing::Edge(edge), facts) => {
                let is_asked = |it: &&Known| {
                    it.0[0] == Variable::Holds(edge.diamond)
                        && Self::way(it).last() != self.proof.simplified.totality
                };
                let diamond = facts.iter().find(is_asked).and_then(|it| self.fact(it));
                self.push(Inference::Advance { diamond, to: self.demand(edge.to) }, steps);
                self.follow(*edge, steps);
            }
            Tableau::Split(choice, branches) => self.split(choice, branches, id, steps),
        }
    }

    fn split(
        &mut self,
        choice: &Known,
        branches: &[(Variable, Tableau)],
        id: LemmaId,
        steps: &mut Vec<Step>,
    ) {
        let choice = self.fact(choice).expect("a disjunction is a state");
        let option =
            |this: &Self, it: &Variable| this.names.claim(state(it).expect("an option is a state"));
        let is_delay = |it: &Tableau| matches!(it, Tableau::Closed(Closing::Edge(edge), _) if edge.to == id && edge.progress);
        // Putting it off must be all that the other option does, and no choice may have come before.
        let is_first = self.told[&id] == self.steps + 1 && self.proof.lemmas[id].traces.len() == 1;
        let mut progressing = branches.iter().filter(|it| !is_delay(&it.1));
        if let (true, [_, _], Some(now), None) =
            (is_first, branches, progressing.next(), progressing.next())
        {
            let watched = self.proof.lemmas[id].traces[0].0;
            let choice = Fact { claim: self.names.claim(watched), by: None };
            self.push(Inference::Fulfil { choice, so: option(self, &now.0) }, steps);
            return self.tableau(&now.1, id, steps);
        }
        let mut open = Vec::from_iter(branches.iter().filter(|it| clash(&it.1).is_none()));
        if open.len() > 1 {
            let tell = |this: &mut Self,
                        (taken, tableau): &(Variable, Tableau),
                        inside: &mut Vec<Step>| {
                this.tableau(tableau, id, inside);
                option(this, taken)
            };
            let all = if branches.len() <= MOST_CASES { branches.iter().collect() } else { open };
            return self.cases(all, steps, tell, |cases| Inference::Cases { choice, cases });
        }
        let left = open.pop().unwrap_or(&branches[branches.len() - 1]);
        let mut given = Vec::<&Known>::new();
        for (taken, tableau) in branches.iter().filter(|it| it.0 != left.0) {
            for fact in clash(tableau).into_iter().flatten().filter(|it| it.0.last() != Some(taken))
            {
                if given.iter().all(|it| it.0 != fact.0) {
                    given.push(fact);
                }
            }
        }
        let given = given.into_iter().filter_map(|it| self.fact(it)).collect();
        self.push(Inference::Deduce { choice, given, so: option(self, &left.0) }, steps);
        self.tableau(&left.1, id, steps);
    }
}
