//! One claim's search by SAT, in which bounded model checking and IC3 take turns of growing length.
//!
//! Where only infinite or fair paths count, a way to a bad state refutes nothing yet. Its absence
//! still proves the claim, so that is looked for first, and only then a lasso.

use super::claim::Response;
use super::clauses::{Allowance, CircuitSolver};
use super::ic3::Ic3;
use super::netlist::{Netlist, Stimulus};
use super::unrolling::Unrolling;
use crate::bdd::Overseer;
use crate::budget::{Budget, LimitError};
use crate::smv::circuit::SequentialCircuit;
use crate::smv::circuit::Wire;
use crate::smv::{SmvCondition, SmvRun, System, VarValues};
use crate::symbolic::observer::EngineActivity;
use crate::symbolic::technique::{Optimisation, Optimisations};

pub enum Ruling {
    /// With an initial state, if there is one.
    Holds(Option<VarValues>),
    /// A shortest counterexample. For a lasso, also the earlier place of its last state.
    Fails(SmvRun, Option<usize>),
}

/// The search for one netlist's bad state.
struct Pursuit<'a> {
    netlist: Netlist,
    is_final: bool,
    unrolling: Unrolling<'a>,
    ic3: Ic3<'a>,
}

pub struct SafetyProver<'a> {
    system: &'a System,
    budget: &'a Budget,
    techniques: Optimisations,
    claim: Response,
    /// If only infinite paths count, whether they obey compassion beside justice.
    fairness: Option<bool>,
    model: Option<SequentialCircuit>,
    pursuit: Option<Pursuit<'a>>,
    /// The circuit is too large.
    is_hopeless: bool,
    /// How many turns are over.
    turns: u64,
    /// The one that has worked last.
    pub method: EngineActivity,
}

impl<'a> SafetyProver<'a> {
    pub fn new(
        system: &'a System,
        claim: Response,
        fairness: Option<bool>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            system,
            budget,
            techniques: Optimisations::default(),
            claim,
            fairness,
            model: None,
            pursuit: None,
            is_hopeless: false,
            turns: 0,
            method: EngineActivity::Unrolling,
        }
    }

    #[cfg(test)]
    pub(super) fn with(self, techniques: Optimisations) -> Self {
        Self { techniques, ..self }
    }

    /// No counterexample has so many steps or fewer.
    pub fn cleared(&self) -> Option<u64> {
        let Pursuit { unrolling, ic3, .. } = self.pursuit.as_ref()?;
        (unrolling.depth().max(ic3.depth()) as u64).checked_sub(1)
    }

    /// Goes on until it knows, or the overseer ends it with [`LimitError::Size`], or it gives up.
    pub fn advance(&mut self, overseer: &dyn Overseer) -> Result<Option<Ruling>, LimitError> {
        while !self.is_hopeless {
            let technique = [Optimisation::Unrolling, Optimisation::Ic3][self.turns as usize % 2];
            // IC3 is the stronger, except where a whole state must come again.
            let seeks_lasso = !self.claim.is_safety() || self.fairness.is_some() && self.is_final();
            let share = if seeks_lasso == (technique == Optimisation::Unrolling) { 3 } else { 1 };
            let steps = share * self.techniques.first_turn() * (1 + self.turns * self.turns / 16);
            let allowance = Allowance::new(steps, overseer);
            match self.techniques.has(technique).then(|| self.search(technique, &allowance)) {
                None | Some(Ok(None)) => {}
                Some(Err(LimitError::Size)) if allowance.is_spent() => {}
                Some(Err(LimitError::Size)) => break,
                Some(ruling) => return ruling,
            }
            self.turns += 1;
        }
        Ok(None)
    }

    /// The ruling, if so many steps find it.
    pub fn decide(&mut self, steps: u64) -> Result<Option<Ruling>, LimitError> {
        self.advance(&Allowance::new(steps, self.budget))
    }

    fn is_final(&self) -> bool {
        self.pursuit.as_ref().is_some_and(|it| it.is_final)
    }

    fn search(
        &mut self,
        technique: Optimisation,
        allowance: &Allowance,
    ) -> Result<Option<Ruling>, LimitError> {
        loop {
            if self.pursuit.is_none() {
                self.pursuit = Some(self.start(self.claim.is_safety(), allowance)?);
            }
            let Pursuit { netlist, is_final, unrolling, ic3 } =
                self.pursuit.as_mut().expect("it was started");
            let path: Stimulus = if technique == Optimisation::Unrolling {
                self.method = EngineActivity::Unrolling;
                let Some(path) = unrolling.search(netlist, allowance)? else { return Ok(None) };
                path
            } else {
                self.method = EngineActivity::Inducting;
                match ic3.search(netlist, allowance)? {
                    Some(path) => path,
                    None => return self.initial_state(allowance).map(|it| Some(Ruling::Holds(it))),
                }
            };
            if *is_final {
                let (run, stem) = netlist.replay(self.system, &path);
                return Ok(Some(Ruling::Fails(run, stem)));
            }
            self.pursuit = Some(self.start(false, allowance)?);
        }
    }

    /// The search for a state that meets the triggers, or else for a lasso.
    fn start(&mut self, is_finite: bool, allowance: &Allowance) -> Result<Pursuit<'a>, LimitError> {
        let (system, expressions) = (self.system, self.claim.expressions());
        if self.model.is_none() {
            let model = SequentialCircuit::new(system, &expressions, self.budget);
            let mut model = model.inspect_err(|_| self.is_hopeless = true)?;
            if self.techniques.has(Optimisation::ImpliedConstraints) {
                model.drop_implied(self.budget, allowance)?;
            }
            self.model = Some(model);
        }
        let mut model = self.model.clone().expect("it was built");
        let wires = self.claim.wires(system, &mut model);
        let netlist = if is_finite {
            let is_step = expressions.iter().any(|&it| system.expressions[it].reads.step());
            Netlist::reaching(model, wires[0], is_step)
        } else {
            let wire = |condition: &SmvCondition| model.conditions[&condition.holds];
            let justice = system.justice.iter().map(|it| [Wire::TRUE, wire(it)]);
            let compassion = system.compassion.iter().filter(|_| self.fairness == Some(true));
            let pairs = Vec::from_iter(justice.chain(compassion.map(|(a, b)| [wire(a), wire(b)])));
            Netlist::looping(model, wires, self.claim.is_initial, &pairs)
        };
        Ok(Pursuit {
            is_final: !is_finite || self.fairness.is_none(),
            unrolling: Unrolling::new(&netlist, self.budget),
            ic3: Ic3::new(&netlist, self.techniques.has(Optimisation::Rescheduling), self.budget),
            netlist,
        })
    }

    fn initial_state(&self, allowance: &Allowance) -> Result<Option<VarValues>, LimitError> {
        let netlist = &self.pursuit.as_ref().expect("it was started").netlist;
        let mut solver = CircuitSolver::new(self.budget);
        solver.require(&netlist.model.circuit, netlist.initial, None);
        Ok(solver.solve(&[], allowance)?.then(|| {
            let set = solver.model().filter(|it| !it.is_negated()).map(Wire::gate);
            netlist.replay(self.system, &vec![set.collect()]).0.remove(0)
        }))
    }
}
