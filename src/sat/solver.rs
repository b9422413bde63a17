//! The SAT solver, under a [`Budget`] and a limit on conflicts.

use std::cell::Cell;
use std::rc::Rc;

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, EmptyTheory, SolverInterface, SolverOpts, Theory, lbool};

use crate::budget::{Budget, LimitError};

/// Set by a theory that has seen enough.
pub type Interrupt = Rc<Cell<bool>>;

struct Limits<'a> {
    budget: &'a Budget,
    exhausted: Cell<Option<LimitError>>,
    conflicts_left: u64,
    interrupt: Interrupt,
}

impl Callbacks for Limits<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        if let Err(exhausted) = self.budget.tick() {
            self.exhausted.set(Some(exhausted));
        }
        self.interrupt.get() || self.conflicts_left == 0 || self.exhausted.get().is_some()
    }
}

pub struct SatSolver<'a> {
    inner: batsat::Solver<Limits<'a>>,
    clause: Vec<Lit>,
    /// The literals of all clauses added.
    size: u64,
}

impl<'a> SatSolver<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let limits = Limits {
            budget,
            exhausted: Cell::new(None),
            conflicts_left: 0,
            interrupt: Interrupt::default(),
        };
        // The default keeps a third as many learnt clauses as given ones: too few for small inputs.
        let options = SolverOpts { min_learnts_lim: 2000, ..SolverOpts::default() };
        Self { inner: batsat::Solver::new(options, limits), clause: Vec::new(), size: 0 }
    }

    /// A variable on which the solver may branch, at first to false.
    pub fn variable(&mut self) -> Lit {
        Lit::new(self.inner.new_var(lbool::UNDEF, true), true)
    }

    /// A variable that gets a value only by assumption or propagation.
    pub fn passive_variable(&mut self) -> Lit {
        Lit::new(self.inner.new_var(lbool::UNDEF, false), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.size += self.clause.len() as u64;
        self.inner.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses and assumptions are satisfiable, if so many conflicts tell.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        conflicts: u64,
    ) -> Result<Option<bool>, LimitError> {
        self.solve_with(&mut EmptyTheory::new(), assumptions, conflicts)
    }

    pub fn solve_with(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Lit],
        conflicts: u64,
    ) -> Result<Option<bool>, LimitError> {
        self.inner.cb_mut().conflicts_left = conflicts;
        self.inner.cb().interrupt.set(false);
        let answer = self.inner.solve_limited_th(theory, assumptions);
        match self.inner.cb().exhausted.take() {
            Some(exhausted) => Err(exhausted),
            None => Ok(truth(answer)),
        }
    }

    pub fn interrupt(&self) -> Interrupt {
        self.inner.cb().interrupt.clone()
    }

    /// The value in the last model.
    pub fn value(&self, literal: Lit) -> bool {
        self.inner.value_lit(literal) == lbool::TRUE
    }

    /// Whether the last refutation used this assumption.
    pub fn blames(&self, assumption: Lit) -> bool {
        self.inner.unsat_core_contains_lit(!assumption)
    }

    pub fn conflicts(&self) -> u64 {
        self.inner.num_conflicts()
    }

    /// Steps taken so far, each some tens of nanoseconds. The same input gives the same count.
    pub fn work(&self) -> u64 {
        self.size + self.inner.num_propagations() + 20 * self.conflicts()
    }
}

pub fn truth(value: lbool) -> Option<bool> {
    (value != lbool::UNDEF).then(|| value == lbool::TRUE)
}
