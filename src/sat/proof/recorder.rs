//! A SAT solver on the checker's clauses, which remembers what its answers rest on.
//!
//! It decides only the options of disjunctions that hold. Every other clause has a negative literal, so
//! what is true then is a tile.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::automaton::{StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::certificate::{self, Clauses, Edge, Lemma, LemmaId, Variable};
use crate::interner::Interner;
use crate::sat::closure::Closure;
use crate::sat::solver::{Guide, Level, Lit, SatSolver, Trail};

/// So many conflicts are left to the options' own order.
const GUIDED_CONFLICTS: u64 = 100;
/// A lemma with fewer clauses is checked fast enough with all of them.
const MOST_LASTING: usize = 100;

/// A clause that a lemma must list if it uses it.
#[derive(Clone)]
pub enum Premise {
    Edge(Edge),
    Cycle(Vec<StateId>),
    Complement([StateId; 2]),
}

pub struct Recorder<'a> {
    closure: &'a Closure,
    budget: &'a Budget,
    pub clauses: Clauses<'a>,
    solver: SatSolver<'a>,
    /// The solver's literal for each of the checker's variables, and back.
    literals: Vec<Lit>,
    meanings: Vec<Option<Variable>>,
    /// For each of the solver's variables that is a disjunction, the literals of its options.
    options: Vec<Box<[Lit]>>,
    is_named: FixedBitSet,
    /// For a state that is not named yet, those that are and have it as their complement.
    opposed: FxHashMap<StateId, Vec<StateId>>,
    premises: Vec<Premise>,
    /// Assumed for as long as the passing premises last.
    guard: Option<Lit>,
    /// The level of each decision, and how much of the trail had all its options before it.
    decisions: Vec<(Level, usize)>,
    /// The work on variables that no tile needed.
    waste: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(closure: &'a Closure, mut clauses: Clauses<'a>, budget: &'a Budget) -> Self {
        let invariants = clauses.restart();
        let mut recorder = Self {
            closure,
            budget,
            clauses,
            solver: SatSolver::recording(budget),
            literals: Vec::new(),
            meanings: Vec::new(),
            options: Vec::new(),
            is_named: FixedBitSet::with_capacity(closure.len()),
            opposed: FxHashMap::default(),
            premises: Vec::new(),
            guard: None,
            decisions: Vec::new(),
            waste: 0,
        };
        recorder.define();
        invariants.into_iter().for_each(|it| recorder.solver.add([recorder.own(it)]));
        recorder
    }

    /// A new recorder, once the old one has wasted more than that costs.
    pub fn refreshed(self) -> Self {
        let size = 60 * self.literals.len() + 50 * self.premises.len() + self.closure.len() / 16;
        match self.waste > 5000 + size as u64 + 100 * self.solver.conflicts() {
            true => Self::new(self.closure, self.clauses, self.budget),
            false => self,
        }
    }

    fn own(&self, literal: certificate::Lit) -> Lit {
        self.literals[literal.variable()] ^ !literal.is_positive()
    }

    fn variable(&mut self, meaning: Option<Variable>) -> Lit {
        self.meanings.push(meaning);
        self.options.push(Box::default());
        self.solver.variable()
    }

    /// Gives the solver the variables that are new, and their clauses.
    fn define(&mut self) {
        let (known, mut definitions) = (self.literals.len(), Vec::new());
        self.clauses.define(|clause| definitions.push(certificate::Clause::from_slice(clause)));
        for index in known..self.clauses.variables.len() {
            let literal = self.variable(Some(self.clauses.variables[index]));
            self.literals.push(literal);
        }
        for clause in definitions {
            let literals = clause.iter().map(|it| self.literals[it.variable()] ^ !it.is_positive());
            self.solver.add(literals);
        }
        for index in known..self.literals.len() {
            let Variable::Holds(q) = self.clauses.variables[index] else { continue };
            if let TransitionCondition::Or(options) = &self.closure.conditions[q] {
                let taken = Vec::from_iter(options.iter().map(|&it| self.clauses.takes(q, it)));
                self.options[self.literals[index].variable()] =
                    taken.iter().map(|&it| self.own(it)).collect();
            }
            self.is_named.insert(q.index());
            let mut others = self.opposed.remove(&q).unwrap_or_default();
            match self.closure.complements[q] {
                Some(other) if self.is_named[other.index()] => others.push(other),
                Some(other) if self.closure.complements[other] != Some(q) => {
                    self.opposed.entry(other).or_default().push(q)
                }
                _ => {}
            }
            for other in others {
                let clause = [q, other].map(|it| !self.clauses.holds(it));
                self.add(&clause, Premise::Complement([q, other]), None);
            }
        }
    }

    fn add(&mut self, clause: &[certificate::Lit], premise: Premise, guard: Option<Lit>) {
        let literals = clause.iter().map(|it| self.literals[it.variable()] ^ !it.is_positive());
        self.solver.add_premise(literals.chain(guard.map(|it| !it)), Some(self.premises.len()));
        self.premises.push(premise);
    }

    /// Adds a clause for good, or until [`Self::drop_passing`].
    pub fn suppose(&mut self, clause: &[certificate::Lit], premise: Premise, is_passing: bool) {
        self.define();
        if is_passing && self.guard.is_none() {
            self.guard = Some(self.variable(None));
        }
        self.add(clause, premise, self.guard.filter(|_| is_passing));
    }

    pub fn drop_passing(&mut self) {
        self.guard.take().into_iter().for_each(|guard| self.solver.add([!guard]));
    }

    /// The true variables of a tile that meets the assumptions, if there is one.
    pub fn tile(
        &mut self,
        assumed: &[certificate::Lit],
    ) -> Result<Option<Vec<Variable>>, LimitError> {
        self.budget.tick()?;
        self.define();
        let assumptions =
            Vec::from_iter(self.guard.into_iter().chain(assumed.iter().map(|&it| self.own(it))));
        let (work, conflicts) = (self.solver.work(), self.solver.conflicts());
        self.solver.assume(&assumptions);
        let mut guide = Options { options: &self.options, decisions: &mut self.decisions };
        let mut answer = self.solver.search(&mut guide, GUIDED_CONFLICTS)?;
        if answer.is_none() {
            answer = Some(self.solver.search_in_turns(&mut guide)?);
        }
        let facts = self.solver.trail().literals().iter().filter(|it| it.is_positive());
        if self.solver.conflicts() <= conflicts + 1 {
            self.waste +=
                (self.solver.work() - work).saturating_sub(3 * facts.clone().count() as u64);
        }
        let tile = (answer == Some(true))
            .then(|| facts.filter_map(|it| self.meanings[it.variable()]).collect());
        if tile.is_none() {
            self.solver.set_free(false);
        }
        Ok(tile)
    }

    /// Whether the last answer "no" rests on this state being demanded.
    pub fn blames(&mut self, q: StateId) -> bool {
        let holds = self.clauses.holds(q);
        self.solver.blames(self.own(holds))
    }

    /// Writes down why there was no tile, but for the premises, which it gives. The lemmas before
    /// `shared` may lend their clauses.
    pub fn conclude(
        &mut self,
        (id, lemma): (LemmaId, &mut Lemma),
        shared: LemmaId,
        variables: &mut Interner<Variable>,
    ) -> Vec<Premise> {
        let derivation = self.solver.derivation(id.index(), shared.index());
        lemma.imports =
            derivation.imports.iter().map(|&(from, index)| (LemmaId::new(from), index)).collect();
        let mut number = |literal: &Lit| {
            let number = variables.insert_full(self.meanings[literal.variable()]?).0 as i32 + 1;
            Some(if literal.is_positive() { number } else { -number })
        };
        lemma.clauses = derivation
            .learnt
            .iter()
            .map(|it| it.iter().filter_map(&mut number).collect())
            .collect();
        if lemma.clauses.len() > MOST_LASTING {
            lemma.last_uses = derivation.last_uses;
        }
        derivation.premises.iter().map(|&it| self.premises[it].clone()).collect()
    }
}

/// Takes the first open option of the first disjunction on the trail that has none.
struct Options<'a> {
    options: &'a [Box<[Lit]>],
    decisions: &'a mut Vec<(Level, usize)>,
}

impl Guide for Options<'_> {
    fn decide(&mut self, trail: &Trail, intact: Level) -> Option<Lit> {
        while self.decisions.pop_if(|it| it.0 > intact.min(trail.level())).is_some() {}
        let first = self.decisions.last().map_or(0, |it| it.1);
        let disjunctions =
            (first..).zip(&trail.literals()[first..]).filter(|it| it.1.is_positive());
        for (position, literal) in disjunctions {
            let options = &self.options[literal.variable()];
            if options.iter().all(|&it| trail.value(it) != Some(true))
                && let Some(&open) = options.iter().find(|&&it| trail.value(it).is_none())
            {
                self.decisions.push((trail.level(), position));
                return Some(open);
            }
        }
        None
    }
}
