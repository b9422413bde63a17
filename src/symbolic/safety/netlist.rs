//! A sequential circuit with a bad state, cut down to the cone of that state and of the constraints.
//!
//! What is left out is a function of the rest and of inputs, so it can follow every path. A fair
//! lasso is a bad state too, of a circuit that saves one state and waits for it to come again (Biere,
//! Artho and Schuppan 2002).

use index_vec::{IndexVec, index_vec};

use super::clauses::{Allowance, CircuitSolver};
use crate::budget::{Budget, LimitError};
use crate::smv::circuit::SequentialCircuit;
use crate::smv::circuit::{Gate, GateId, Wire};
use crate::smv::{SmvRun, System};

/// The steps that a proof may take that a constraint follows from the others.
const STEPS_PER_CONSTRAINT: u64 = 1_000_000;

/// For each moment, the inputs that are true; for the first, the latches too.
pub type Stimulus = Vec<Vec<GateId>>;

pub struct Netlist {
    pub model: SequentialCircuit,
    /// Over latches.
    pub bad: Wire,
    /// The gates of the cone, ascending.
    pub cone: Vec<GateId>,
    /// The next value of each latch in the cone.
    pub next: IndexVec<GateId, Option<Wire>>,
    /// Conjunctions of those of the model.
    pub initial: Wire,
    pub invariant: Wire,
    pub constraint: Wire,
    /// In a search for a lasso, the latch that is set after its loop has begun.
    is_looping: Option<Wire>,
}

impl SequentialCircuit {
    /// A latch that is false at first.
    fn latch(&mut self, next: impl FnOnce(&mut Self, Wire) -> Wire) -> Wire {
        let latch = self.circuit.leaf();
        let next = next(self, latch);
        self.latches.insert(latch.gate(), next);
        self.initial.push(!latch);
        latch
    }

    /// Whether the event was met in an earlier step.
    fn once(&mut self, event: Wire) -> Wire {
        self.latch(|this, latch| this.circuit.or(latch, event))
    }

    /// Drops the constraints that follow from those on the state alone, as a relation does once it
    /// has become functions.
    pub fn drop_implied(&mut self, budget: &Budget, outer: &Allowance) -> Result<(), LimitError> {
        let mut reads_input = IndexVec::<GateId, bool>::new();
        for (id, gate) in self.circuit.gates.iter_enumerated() {
            let is_input = *gate == Gate::Leaf && !self.latches.contains_key(&id);
            reads_input.push(is_input || gate.operands().iter().any(|it| reads_input[it.gate()]));
        }
        let conjuncts = self.circuit.conjuncts(self.constraints.iter().copied());
        let (open, mut kept): (Vec<Wire>, _) =
            conjuncts.iter().partition(|it| reads_input[it.gate()]);
        let mut solver = CircuitSolver::new(budget);
        for &known in kept.iter().chain(&self.invariants).filter(|_| !open.is_empty()) {
            solver.require(&self.circuit, known, None);
        }
        let allowance =
            Allowance::new(STEPS_PER_CONSTRAINT * open.len().min(4) as u64, outer.overseer);
        for conjunct in open {
            let is_broken = solver.literal(&self.circuit, !conjunct);
            match solver.solve(&[is_broken], &allowance) {
                Ok(false) => {}
                Ok(true) => kept.push(conjunct),
                Err(LimitError::Size) if allowance.is_spent() => kept.push(conjunct),
                Err(limit) => return Err(limit),
            }
        }
        self.constraints = kept;
        Ok(())
    }
}

impl Netlist {
    /// The bad state meets the condition; or comes after a step that does, if it `is_step`.
    pub fn reaching(mut model: SequentialCircuit, condition: Wire, is_step: bool) -> Self {
        let bad = if is_step { model.latch(|_, _| condition) } else { condition };
        Self::new(model, bad, None)
    }

    /// The bad state closes a lasso that has no response from some trigger on. Its loop meets the
    /// second of each pair, or never the first.
    pub fn looping(
        mut model: SequentialCircuit,
        [trigger, response]: [Wire; 2],
        is_initial: bool,
        pairs: &[[Wire; 2]],
    ) -> Self {
        let mut state = Vec::from_iter(model.latches.keys().map(|&it| Wire::of(it)));
        state.sort_unstable();
        let [waits, loops] = [(); 2].map(|()| model.circuit.leaf());
        let starts_waiting = model.circuit.and(waits, trigger);
        let was_waiting = model.once(starts_waiting);
        let is_waiting = model.circuit.or(was_waiting, starts_waiting);
        let starts_looping = model.circuit.and(loops, is_waiting);
        let was_looping = model.once(starts_looping);
        let is_looping = model.circuit.or(was_looping, starts_looping);
        model.constraints.push(!model.circuit.and(is_waiting, response));
        model.constraints.extend(is_initial.then_some(is_waiting));

        let mut demands = vec![was_looping];
        for latch in state {
            let saved = model.latch(|this, saved| this.circuit.ite(was_looping, saved, latch));
            demands.push(model.circuit.same(saved, latch));
        }
        for pair in pairs {
            let [first, second] = pair.map(|event| {
                let in_loop = model.circuit.and(is_looping, event);
                model.once(in_loop)
            });
            demands.push(model.circuit.or(!first, second));
        }
        let bad = model.circuit.all(demands);
        Self::new(model, bad, Some(was_looping))
    }

    fn new(mut model: SequentialCircuit, bad: Wire, is_looping: Option<Wire>) -> Self {
        let SequentialCircuit { circuit, latches, invariants, constraints, initial, .. } =
            &mut model;
        let constraint = circuit.all(constraints.iter().copied());
        let initial = circuit.all(initial.iter().copied());
        let cone = circuit.cone([bad, constraint], |leaf| latches.get(&leaf).copied());
        let mut is_inside = index_vec![false; circuit.gates.len()];
        cone.iter().for_each(|&gate| is_inside[gate] = true);
        for (id, gate) in circuit.gates.iter_enumerated().filter(|it| *it.1 != Gate::Leaf) {
            is_inside[id] = gate.operands().iter().all(|operand| is_inside[operand.gate()]);
        }
        let inside = circuit.conjuncts(invariants.iter().copied());
        let invariant = circuit.all(inside.into_iter().filter(|it| is_inside[it.gate()]));
        let mut next = index_vec![None; circuit.gates.len()];
        cone.iter().for_each(|&gate| next[gate] = latches.get(&gate).copied());
        Self { model, bad, cone, next, initial, invariant, constraint, is_looping }
    }

    pub fn is_latch(&self, gate: GateId) -> bool {
        self.model.latches.contains_key(&gate)
    }

    /// A literal on a latch of the cone, after a step.
    pub fn after_step(&self, literal: Wire) -> Wire {
        self.next[literal.gate()].expect("it is a latch of the cone") ^ literal.is_negated()
    }

    /// The run of the whole model, and for a lasso the earlier place of its last state.
    pub fn replay(&self, system: &System, stimulus: &Stimulus) -> (SmvRun, Option<usize>) {
        let SequentialCircuit { circuit, latches, .. } = &self.model;
        let (mut run, mut state, mut stem) = (SmvRun::new(), Vec::new(), None);
        for (moment, inputs) in stimulus.iter().enumerate() {
            let values = circuit.evaluate(state.iter().chain(inputs).copied());
            let holds = |wire: Wire| wire.under(&values) == Wire::TRUE;
            let variables = system.variables.iter_enumerated();
            run.push(
                variables.map(|(id, it)| it.domain.value(self.model.number(id, &values))).collect(),
            );
            stem = self.is_looping.filter(|&it| !holds(it)).map(|_| moment).or(stem);
            state = latches.iter().filter(|it| holds(*it.1)).map(|it| *it.0).collect();
        }
        (run, stem)
    }
}
