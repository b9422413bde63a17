//! Lets the descent make the SAT solver's decisions.
//!
//! A solver that branches freely gives a value to every variable, and demands much that nobody asked
//! for. Here it may branch only on variables that occur in no clause. Each time that it opens a level
//! so, the descent's guess is put there as if it were implied. A guess is the only way from its level's
//! decision to a conflict, so learning treats it as the decision, and learnt clauses are sound.

use batsat::{Theory, TheoryArg};

use super::descent::Descent;
use super::encoding::Variables;
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;
use crate::sat::solver::{Interrupt, Lit, truth};

pub struct Guide<'a> {
    pub closure: &'a Closure,
    pub variables: &'a Variables,
    pub demand: &'a Demand,
    pub descent: &'a mut Descent,
    /// Set once the tile is whole.
    pub interrupt: Interrupt,
    /// Each assumption takes one level.
    pub assumptions: usize,
    pub progress: Progress,
}

#[derive(Default)]
pub struct Progress {
    level: usize,
    level_is_empty: bool,
    is_descending: bool,
}

impl Theory for Guide<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let progress = &mut self.progress;
        if progress.level < self.assumptions || self.interrupt.get() {
            return;
        }
        if !std::mem::replace(&mut progress.is_descending, true) {
            self.descent.start(self.closure, self.demand);
        }
        let value = |literal: Lit| truth(solver.value(literal.var()) ^ !literal.sign());
        match self.descent.advance(self.closure, self.variables, value) {
            None => self.interrupt.set(true),
            Some(guess) if progress.level > self.assumptions && progress.level_is_empty => {
                progress.level_is_empty = false;
                solver.propagate(guess);
            }
            Some(_) => {}
        }
    }

    /// The last assumptions may have been true already, and then no partial check followed them.
    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.progress.level += 1;
        self.progress.level_is_empty = true;
    }

    fn pop_levels(&mut self, count: usize) {
        self.progress = Progress { level: self.progress.level - count, ..Progress::default() };
    }

    fn n_levels(&self) -> usize {
        self.progress.level
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("conflict analysis stops at a guess")
    }
}
