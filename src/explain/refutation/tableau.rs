//! Proves one lemma by cases: facts are drawn forward, and a disjunction is split only when it must be.
//!
//! The split with the fewest options that survive a look ahead comes first, and one that a branch does
//! not use is dropped. That is exponential at worst, so the effort is bounded.

use std::collections::BTreeSet;

use crate::certificate::{Clause, Clauses, Edge, LemmaId, Lit, Refutation, Variable};

/// The work of a tableau, in visits to a clause.
const MOST_EFFORT: usize = 300_000;
/// No more disjunctions than this are compared.
const MOST_CANDIDATES: usize = 64;

/// Why a branch is closed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Closing {
    Clash,
    /// With its number in the lemma.
    Cycle(usize),
    /// The facts are the demand of another lemma.
    Lemma(LemmaId),
    Edge(Edge),
}

/// A variable that is true, with the assumption or the option that it comes from, and the way between.
#[derive(Clone, Debug)]
pub(super) struct Known(pub Vec<Variable>);

#[derive(Debug)]
pub(super) enum Tableau {
    Closed(Closing, Vec<Known>),
    /// A disjunction, and each of its options.
    Split(Known, Vec<(Variable, Tableau)>),
}

/// If all of `given` are true, so is one of `then`.
struct Rule {
    given: Vec<usize>,
    then: Vec<usize>,
    closing: Closing,
}

pub(super) struct Prover {
    variables: Vec<Variable>,
    /// Those that close a branch come in the order in which they are preferred.
    rules: Vec<Rule>,
    /// For each variable, the rules that need it.
    needed_by: Vec<Vec<usize>>,
    /// For each rule, how many of its premises are not known.
    missing: Vec<usize>,
    /// For each fact, the rule that it follows by, if any.
    reasons: Vec<Option<Option<usize>>>,
    facts: Vec<usize>,
    /// The splits and the closing rules that apply.
    ready: Vec<usize>,
    pub effort: usize,
}

impl Prover {
    /// The demand of each of the `shortcuts` closes a branch without a step.
    pub fn new(
        proof: &Refutation,
        id: LemmaId,
        edges: &[Edge],
        shortcuts: &[LemmaId],
        clauses: &mut Clauses,
    ) -> Self {
        let lemma = &proof.lemmas[id];
        let assumed = [clauses.restart(), clauses.assumptions(lemma)].concat();
        let mut absent =
            |states: &[_]| Clause::from_iter(states.iter().map(|&q| !clauses.holds(q)));
        let mut all = Vec::from_iter(
            lemma.pairs.iter().map(|&it| (absent(&proof.pairs[it].states), Closing::Clash)),
        );
        all.extend(
            shortcuts.iter().map(|&it| (absent(&proof.lemmas[it].demand), Closing::Lemma(it))),
        );
        for (index, cycle) in lemma.cycles.iter().enumerate() {
            all.extend(clauses.breaking(cycle).map(|it| (it, Closing::Cycle(index))));
        }
        for &edge in edges {
            all.extend(
                clauses.avoiding(edge, &proof.lemmas[edge.to]).map(|it| (it, Closing::Edge(edge))),
            );
        }
        let mut definitions = Vec::new();
        clauses.define(|clause| definitions.push((Clause::from_slice(clause), Closing::Clash)));

        let variables = Vec::from_iter(clauses.variables.iter().copied());
        let (mut rules, mut needed_by) = (Vec::new(), vec![Vec::new(); variables.len()]);
        for (clause, closing) in definitions.into_iter().chain(all) {
            let side = |sign: bool| {
                clause.iter().filter(move |it| it.is_positive() == sign).map(|it| it.variable())
            };
            let given = Vec::from_iter(BTreeSet::from_iter(side(false)));
            given.iter().for_each(|&it| needed_by[it].push(rules.len()));
            rules.push(Rule { given, then: side(true).collect(), closing });
        }
        let missing = Vec::from_iter(rules.iter().map(|it| it.given.len()));
        let ready = (0..rules.len()).filter(|&it| missing[it] == 0).collect();
        let (reasons, effort) = (vec![None; variables.len()], rules.len());
        let mut prover = Self {
            variables,
            rules,
            needed_by,
            missing,
            reasons,
            facts: Vec::new(),
            ready,
            effort,
        };
        // Each keeps its own name, whatever else it follows from.
        prover.assume(&Vec::from_iter(assumed.into_iter().map(Lit::variable)));
        prover
    }

    fn assume(&mut self, variables: &[usize]) {
        let mut done = self.facts.len();
        variables.iter().for_each(|&it| self.learn(it, None));
        while let Some(&fact) = self.facts.get(done) {
            done += 1;
            for index in 0..self.needed_by[fact].len() {
                let rule = self.needed_by[fact][index];
                self.effort += 1;
                self.missing[rule] -= 1;
                match self.rules[rule].then[..] {
                    _ if self.missing[rule] > 0 => {}
                    [only] => self.learn(only, Some(rule)),
                    _ => self.ready.push(rule),
                }
            }
        }
    }

    fn learn(&mut self, variable: usize, reason: Option<usize>) {
        if self.reasons[variable].is_none() {
            self.reasons[variable] = Some(reason);
            self.facts.push(variable);
        }
    }

    /// What `look` finds while the option is assumed.
    fn under<T>(&mut self, option: usize, look: impl FnOnce(&mut Self, usize) -> T) -> T {
        let (facts, ready) = (self.facts.len(), self.ready.len());
        self.assume(&[option]);
        let found = look(self, ready);
        for fact in self.facts.drain(facts..) {
            self.reasons[fact] = None;
            self.needed_by[fact].iter().for_each(|&rule| self.missing[rule] += 1);
        }
        self.ready.truncate(ready);
        found
    }

    /// The best rule that closes the branch, among those that are ready from `first` on.
    fn closing(&self, first: usize) -> Option<usize> {
        self.ready[first..].iter().copied().filter(|&it| self.rules[it].then.is_empty()).min()
    }

    /// Adds what the fact follows from to `used`.
    fn known(&self, fact: usize, used: &mut BTreeSet<usize>) -> Known {
        let premises =
            |it: usize| self.reasons[it].flatten().map_or(&[][..], |rule| &self.rules[rule].given);
        let mut pending = vec![fact];
        while let Some(next) = pending.pop() {
            pending.extend(premises(next).iter().filter(|_| !used.contains(&next)));
            used.insert(next);
        }
        let way = std::iter::successors(Some(fact), |&it| premises(it).first().copied());
        Known(way.map(|it| self.variables[it]).collect())
    }

    pub fn prove(&mut self) -> Option<Tableau> {
        self.branch(0).map(|it| it.0)
    }

    /// The tableau, and the facts that it uses.
    fn branch(&mut self, first_ready: usize) -> Option<(Tableau, BTreeSet<usize>)> {
        let mut used = BTreeSet::new();
        if let Some(rule) = self.closing(first_ready) {
            let Rule { given, closing, .. } = &self.rules[rule];
            let facts = given.iter().map(|&it| self.known(it, &mut used)).collect();
            return Some((Tableau::Closed(*closing, facts), used));
        }
        let split = self.best_split().filter(|_| self.effort < MOST_EFFORT)?;
        let mut branches = Vec::new();
        for option in self.rules[split].then.clone() {
            let (tableau, its_own) = crate::formula::deeper(|| self.under(option, Self::branch))?;
            if !its_own.contains(&option) {
                return Some((tableau, its_own));
            }
            self.effort += its_own.len();
            used.extend(its_own.into_iter().filter(|&it| self.reasons[it].is_some()));
            branches.push((self.variables[option], tableau));
        }
        Some((Tableau::Split(self.known(self.rules[split].given[0], &mut used), branches), used))
    }

    fn best_split(&mut self) -> Option<usize> {
        self.effort += self.ready.len();
        let is_open =
            |&&rule: &&usize| self.rules[rule].then.iter().all(|&it| self.reasons[it].is_none());
        let open =
            Vec::from_iter(self.ready.iter().rev().filter(is_open).take(MOST_CANDIDATES).copied());
        open.into_iter().min_by_key(|&rule| {
            let options = self.rules[rule].then.clone();
            let closing = |&it: &usize| {
                self.under(it, |this, first| Some(this.rules[this.closing(first)?].closing))
            };
            let closings = Vec::from_iter(options.iter().filter_map(closing));
            // An eventuality that could only be put off is best told first.
            let is_due =
                closings.iter().any(|it| matches!(it, Closing::Edge(edge) if edge.progress));
            (
                closings.is_empty(),
                options.len() - closings.len() > 1,
                !is_due,
                options.len() - closings.len(),
            )
        })
    }
}
