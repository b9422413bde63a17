//! Bounded model checking (Biere, Cimatti, Clarke and Zhu 1999): one solver, and one more copy of
//! the cone for each step. The first path that it finds is a shortest one.
//!
//! The copies share a circuit, so what the initial values fix is folded away before the solver sees it.

use index_vec::{IndexVec, index_vec};

use super::clauses::{Allowance, CircuitSolver};
use super::netlist::{Netlist, Stimulus};
use crate::budget::{Budget, LimitError};
use crate::smv::circuit::{Circuit, Gate, GateId, Wire};

/// It goes no deeper once it has so many gates, which take some 300 bytes each.
const MOST_GATES: usize = 1_500_000;

pub struct Unrolling<'a> {
    circuit: Circuit,
    solver: CircuitSolver<'a>,
    /// The netlist's gates at the last moment.
    copies: IndexVec<GateId, Wire>,
    /// For each moment, the netlist's leaves that a stimulus sets, with their copies.
    leaves: Vec<Vec<(GateId, Wire)>>,
}

impl<'a> Unrolling<'a> {
    pub fn new(netlist: &Netlist, budget: &'a Budget) -> Self {
        let source = &netlist.model.circuit;
        let (mut circuit, mut leaves) = (Circuit::default(), Vec::new());
        let mut copies = index_vec![Wire::FALSE; source.gates.len()];
        let fixed = source.conjuncts([netlist.initial]).into_iter();
        let fixed = rustc_hash::FxHashMap::from_iter(fixed.map(|it| (it.gate(), it.is_negated())));
        let roots = netlist.cone.iter().map(|&gate| Wire::of(gate)).chain([netlist.initial]);
        for id in source.cone(roots, |_| None) {
            copies[id] = circuit.copy(source.gates[id], &copies);
            if source.gates[id] == Gate::Leaf {
                copies[id] = fixed.get(&id).map_or_else(|| circuit.leaf(), |&it| Wire::TRUE ^ it);
                leaves.push((id, copies[id]));
            }
        }
        let mut solver = CircuitSolver::new(budget);
        solver.require(&circuit, netlist.initial.under(&copies), None);
        Self { circuit, solver, copies, leaves: vec![leaves] }
    }

    /// No path of fewer steps is bad.
    pub fn depth(&self) -> usize {
        self.leaves.len() - 1
    }

    /// Goes on until it finds a path, the allowance ends it, or it is too large.
    pub fn search(
        &mut self,
        netlist: &Netlist,
        allowance: &Allowance,
    ) -> Result<Option<Stimulus>, LimitError> {
        while self.circuit.gates.len() < MOST_GATES {
            let bad = self.solver.literal(&self.circuit, netlist.bad.under(&self.copies));
            if self.solver.solve(&[bad], allowance)? {
                let set = |leaves: &Vec<(GateId, Wire)>| {
                    leaves.iter().filter(|it| self.solver.value(it.1)).map(|it| it.0).collect()
                };
                return Ok(Some(self.leaves.iter().map(set).collect()));
            }
            self.solver.solver.add([!bad]);
            self.solver.require(&self.circuit, netlist.constraint.under(&self.copies), None);
            self.add_moment(netlist);
            allowance.spend(2 * netlist.cone.len() as u64)?;
        }
        Ok(None)
    }

    fn add_moment(&mut self, netlist: &Netlist) {
        let (before, mut inputs) = (self.copies.clone(), Vec::new());
        for &id in &netlist.cone {
            self.copies[id] = match (netlist.model.circuit.gates[id], netlist.next[id]) {
                (_, Some(next)) => next.under(&before),
                (Gate::Leaf, None) => inputs.push_mut((id, self.circuit.leaf())).1,
                (gate, None) => self.circuit.copy(gate, &self.copies),
            };
        }
        self.leaves.push(inputs);
    }
}
