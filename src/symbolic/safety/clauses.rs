//! A circuit in a SAT solver (Tseitin 1968), and the effort that the solvers of one search share.
//!
//! A gate gets its clauses when it is first asked for, so a solver holds only the cones that its
//! questions have read. A tree of conjunctions that nothing else reads takes one variable.

use std::cell::Cell;

use index_vec::IndexVec;

use crate::bdd::Overseer;
use crate::budget::{Budget, LimitError};
use crate::sat::{Lit, SatSolver};
use crate::smv::circuit::{Circuit, Gate, GateId, Wire};
use crate::stack::deeper;

/// The effort is looked at after so many conflicts.
const CONFLICTS_PER_LOOK: u64 = 300;
/// What a question costs, however easy it is.
const STEPS_PER_QUESTION: u64 = 30;

/// The steps that a search may take. Past them, a question ends with [`LimitError::Size`].
pub struct Allowance<'s> {
    left: Cell<u64>,
    /// Hears of all steps, and may end the search too.
    pub overseer: &'s dyn Overseer,
}

impl<'s> Allowance<'s> {
    pub fn new(steps: u64, overseer: &'s dyn Overseer) -> Self {
        Self { left: Cell::new(steps), overseer }
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    pub fn spend(&self, steps: u64) -> Result<(), LimitError> {
        self.left.set(self.left.get().saturating_sub(steps));
        self.overseer.pulse(steps, 0)?;
        if self.is_spent() { Err(LimitError::Size) } else { Ok(()) }
    }
}

impl Overseer for Allowance<'_> {
    fn pulse(&self, steps: u64, _: usize) -> Result<(), LimitError> {
        self.spend(steps)
    }
}

pub struct CircuitSolver<'a> {
    pub solver: SatSolver<'a>,
    literals: IndexVec<GateId, Option<Lit>>,
    leaves: Vec<(GateId, Lit)>,
    /// The solver's steps that are paid for.
    paid: u64,
}

impl<'a> CircuitSolver<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let solver = SatSolver::new(budget);
        Self { solver, literals: IndexVec::new(), leaves: Vec::new(), paid: 0 }
    }

    fn known(&self, gate: GateId) -> Option<Lit> {
        *self.literals.get(gate)?
    }

    pub fn literal(&mut self, circuit: &Circuit, wire: Wire) -> Lit {
        let gate = wire.gate();
        self.known(gate).unwrap_or_else(|| deeper(|| self.define(circuit, gate)))
            ^ wire.is_negated()
    }

    /// The literals that a conjunction joins.
    fn factors(&mut self, circuit: &Circuit, operands: [Wire; 2]) -> Vec<Lit> {
        let (mut pending, mut factors) = (operands.to_vec(), Vec::new());
        while let Some(wire) = pending.pop() {
            let is_private = circuit.readers[wire.gate()] == 1 && self.known(wire.gate()).is_none();
            match circuit.gates[wire.gate()] {
                Gate::And(operands) if is_private && !wire.is_negated() => pending.extend(operands),
                _ => factors.push(self.literal(circuit, wire)),
            }
        }
        factors
    }

    fn define(&mut self, circuit: &Circuit, gate: GateId) -> Lit {
        let output = self.solver.variable();
        match circuit.gates[gate] {
            Gate::False => self.solver.add([!output]),
            Gate::Leaf => self.leaves.push((gate, output)),
            Gate::And(operands) => {
                let factors = self.factors(circuit, operands);
                factors.iter().for_each(|&factor| self.solver.add([!output, factor]));
                self.solver.add(factors.iter().map(|&factor| !factor).chain([output]));
            }
            Gate::Ite(operands) => {
                let [f, g, h] = operands.map(|wire| self.literal(circuit, wire));
                for (test, value) in [(f, g), (!f, h)] {
                    self.solver.add([!test, !value, output]);
                    self.solver.add([!test, value, !output]);
                }
            }
        }
        self.literals.resize(circuit.gates.len(), None);
        *self.literals[gate].insert(output)
    }

    /// Makes the wire true wherever `guard` is, or everywhere.
    pub fn require(&mut self, circuit: &Circuit, wire: Wire, guard: Option<Lit>) {
        for conjunct in circuit.conjuncts([wire]) {
            let clause = match circuit.gates[conjunct.gate()] {
                Gate::And(operands) => self.factors(circuit, operands),
                _ => vec![self.literal(circuit, !conjunct)],
            };
            self.solver.add(clause.into_iter().chain(guard).map(|literal| !literal));
        }
    }

    pub fn solve(&mut self, assumed: &[Lit], allowance: &Allowance) -> Result<bool, LimitError> {
        loop {
            let paid = std::mem::replace(&mut self.paid, self.solver.work());
            allowance.spend(STEPS_PER_QUESTION + self.paid - paid)?;
            let answer = self.solver.solve(assumed, CONFLICTS_PER_LOOK)?;
            if let Some(answer) = answer {
                return Ok(answer);
            }
        }
    }

    /// The leaves that it holds, each as it is true in the last model.
    pub fn model(&self) -> impl Iterator<Item = Wire> {
        self.leaves.iter().map(|&(gate, literal)| Wire::of(gate) ^ !self.solver.value(literal))
    }

    /// In the last model. A leaf that it does not hold is false.
    pub fn value(&self, wire: Wire) -> bool {
        self.known(wire.gate()).is_some_and(|it| self.solver.value(it)) != wire.is_negated()
    }
}
