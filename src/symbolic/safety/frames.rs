//! The frames of IC3, and the questions that it puts to them.
//!
//! Frame 0 is the initial states. Frame i includes all that i steps reach: it is the states outside
//! the cubes that are blocked at i or later. Each has a solver, which is made afresh now and then so
//! that it holds only the cones that are still asked about.

use rustc_hash::FxHashSet;

use super::clauses::{Allowance, CircuitSolver};
use super::netlist::Netlist;
use crate::budget::{Budget, LimitError};
use crate::sat::Lit;
use crate::smv::circuit::{GateId, Wire};

/// A solver is replaced after so many clauses for one question each.
const MOST_RETIRED: usize = 1000;

/// Literals on distinct latches, ascending.
pub type LatchCube = Vec<Wire>;

pub fn is_part(part: &[Wire], whole: &[Wire]) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len() && part.iter().all(|it| rest.find(|&own| own >= it) == Some(it))
}

struct FrameSolver<'a> {
    sat: CircuitSolver<'a>,
    /// Implies the constraints on a step, which a bad state need not meet.
    takes_step: Lit,
    /// Switches on the clause of the last question.
    temporary: Option<Lit>,
    retired: usize,
}

impl<'a> FrameSolver<'a> {
    fn new(netlist: &Netlist, states: Wire, budget: &'a Budget) -> Self {
        let mut sat = CircuitSolver::new(budget);
        let takes_step = sat.solver.passive_variable();
        sat.require(&netlist.model.circuit, states, None);
        sat.require(&netlist.model.circuit, netlist.constraint, Some(takes_step));
        Self { sat, takes_step, temporary: None, retired: 0 }
    }

    fn literals(&mut self, netlist: &Netlist, wires: impl IntoIterator<Item = Wire>) -> Vec<Lit> {
        wires.into_iter().map(|wire| self.sat.literal(&netlist.model.circuit, wire)).collect()
    }

    fn exclude(&mut self, netlist: &Netlist, cube: &[Wire]) {
        let clause = self.literals(netlist, cube.iter().map(|&it| !it));
        self.sat.solver.add(clause);
    }

    /// An assumption under which not all these wires are true. It lasts until the next such.
    fn not_all(&mut self, netlist: &Netlist, wires: impl IntoIterator<Item = Wire>) -> Lit {
        let (clause, switch) = (self.literals(netlist, wires), self.sat.solver.passive_variable());
        if let Some(old) = self.temporary.replace(switch) {
            self.sat.solver.add([!old]);
            self.retired += 1;
        }
        self.sat.solver.add(clause.into_iter().chain([switch]).map(|it| !it));
        switch
    }

    /// The wires whose literals the last refutation has used.
    fn blamed(&self, wires: &[Wire], literals: &[Lit]) -> LatchCube {
        let pairs = wires.iter().zip(literals);
        let mut cube =
            Vec::from_iter(pairs.filter(|it| self.sat.solver.blames(*it.1)).map(|it| *it.0));
        cube.sort_unstable();
        cube
    }
}

pub struct FrameSequence<'a> {
    budget: &'a Budget,
    /// For each frame, the cubes that are blocked there and no later.
    pub blocked: Vec<Vec<LatchCube>>,
    solvers: Vec<FrameSolver<'a>>,
    /// Of the initial states alone, and of all states.
    initial: CircuitSolver<'a>,
    lifter: FrameSolver<'a>,
    /// Literals that every initial state has.
    fixed: FxHashSet<Wire>,
}

impl<'a> FrameSequence<'a> {
    pub fn new(netlist: &Netlist, budget: &'a Budget) -> Self {
        let (circuit, mut initial) = (&netlist.model.circuit, CircuitSolver::new(budget));
        initial.require(circuit, netlist.initial, None);
        Self {
            budget,
            blocked: vec![Vec::new()],
            solvers: vec![FrameSolver::new(netlist, netlist.initial, budget)],
            initial,
            lifter: FrameSolver::new(netlist, netlist.invariant, budget),
            fixed: circuit.conjuncts([netlist.initial]).into_iter().collect(),
        }
    }

    pub fn last(&self) -> usize {
        self.blocked.len() - 1
    }

    pub fn add_frame(&mut self, netlist: &Netlist) {
        self.blocked.push(Vec::new());
        self.solvers.push(FrameSolver::new(netlist, netlist.invariant, self.budget));
    }

    fn fresh_solver(&self, netlist: &Netlist, frame: usize) -> FrameSolver<'a> {
        if frame == 0 {
            return FrameSolver::new(netlist, netlist.initial, self.budget);
        }
        let mut solver = FrameSolver::new(netlist, netlist.invariant, self.budget);
        self.blocked[frame..].iter().flatten().for_each(|cube| solver.exclude(netlist, cube));
        solver
    }

    /// Blocks a cube up to a frame. The frames before `first` are known to lack it.
    pub fn block(&mut self, netlist: &Netlist, cube: LatchCube, first: usize, frame: usize) {
        for at in first..=frame {
            self.blocked[at].retain(|weaker| !is_part(&cube, weaker));
            self.solvers[at].exclude(netlist, &cube);
        }
        self.blocked[frame].push(cube);
    }

    /// The last frame from this one on in which one blocked cube covers all of this.
    pub fn covering(&self, cube: &[Wire], frame: usize) -> Option<usize> {
        (frame..=self.last()).rfind(|&at| self.blocked[at].iter().any(|it| is_part(it, cube)))
    }

    /// A part of the cube that no initial state has, unless one has it all.
    pub fn apart_from_initial(
        &mut self,
        netlist: &Netlist,
        cube: &[Wire],
        allowance: &Allowance,
    ) -> Result<Option<LatchCube>, LimitError> {
        if let Some(&literal) = cube.iter().find(|&&it| self.fixed.contains(&!it)) {
            return Ok(Some(vec![literal]));
        }
        let literals = cube.iter().map(|&it| self.initial.literal(&netlist.model.circuit, it));
        let literals = Vec::from_iter(literals);
        let is_apart = !self.initial.solve(&literals, allowance)?;
        let blamed = cube.iter().zip(literals).filter(|it| self.initial.solver.blames(it.1));
        Ok(is_apart.then(|| blamed.map(|it| *it.0).collect()))
    }

    /// The latches that are true in the state that [`Self::apart_from_initial`] has just found.
    pub fn initial_state(&self) -> impl Iterator<Item = GateId> {
        self.initial.model().filter(|it| !it.is_negated()).map(Wire::gate)
    }

    pub fn has_bad_state(
        &mut self,
        netlist: &Netlist,
        allowance: &Allowance,
    ) -> Result<bool, LimitError> {
        let solver = self.solvers.last_mut().expect("there is frame 0");
        let bad = solver.literals(netlist, [netlist.bad]);
        solver.sat.solve(&bad, allowance)
    }

    /// Unless a step from the frame enters the cube: a part of it that none enters. If the cube
    /// `is_excluded`, the frame has no state of it. Earlier literals are likelier to be kept.
    pub fn unentered(
        &mut self,
        netlist: &Netlist,
        (cube, is_excluded): (&[Wire], bool),
        frame: usize,
        allowance: &Allowance,
    ) -> Result<Option<LatchCube>, LimitError> {
        if self.solvers[frame].retired > MOST_RETIRED {
            self.solvers[frame] = self.fresh_solver(netlist, frame);
        }
        let solver = &mut self.solvers[frame];
        let outside = (!is_excluded).then(|| solver.not_all(netlist, cube.iter().copied()));
        let targets = solver.literals(netlist, cube.iter().map(|&it| netlist.after_step(it)));
        let assumed = [solver.takes_step].into_iter().chain(outside).chain(targets.iter().copied());
        let is_entered = solver.sat.solve(&Vec::from_iter(assumed), allowance)?;
        Ok((!is_entered).then(|| solver.blamed(cube, &targets)))
    }

    /// Whether the state that the frame has just found has this literal.
    pub fn found_state_has(&self, frame: usize, literal: Wire) -> bool {
        self.solvers[frame].sat.value(literal)
    }

    /// Widens the state that the frame has just found to a cube, all of which is bad, or else enters
    /// `target` under the same inputs. Gives the cube and the inputs that are true.
    pub fn lift(
        &mut self,
        netlist: &Netlist,
        frame: usize,
        target: Option<&[Wire]>,
        rank: impl Fn(&Wire) -> std::cmp::Reverse<u64>,
        allowance: &Allowance,
    ) -> Result<(LatchCube, Vec<GateId>), LimitError> {
        if self.lifter.retired > MOST_RETIRED {
            self.lifter = FrameSolver::new(netlist, netlist.invariant, self.budget);
        }
        let (mut state, inputs): (LatchCube, LatchCube) =
            self.solvers[frame].sat.model().partition(|it| netlist.is_latch(it.gate()));
        state.retain(|it| netlist.next[it.gate()].is_some());
        state.sort_by_key(rank);
        let goals = target.map_or(vec![netlist.bad], |cube| {
            cube.iter().map(|&it| netlist.after_step(it)).chain([netlist.constraint]).collect()
        });
        let misses = self.lifter.not_all(netlist, goals);
        let [given, latches] =
            [&inputs, &state].map(|it| self.lifter.literals(netlist, it.clone()));
        let can_miss =
            self.lifter.sat.solve(&[&[misses][..], &given, &latches].concat(), allowance)?;
        assert!(!can_miss, "the next state is a function of the state and the inputs");
        let inputs = inputs.into_iter().filter(|it| !it.is_negated()).map(Wire::gate);
        Ok((self.lifter.blamed(&state, &latches), inputs.collect()))
    }

    /// Proves again, in a solver of its own, that the frame includes the initial states and no bad
    /// one, and that no step leaves it.
    pub fn is_invariant(
        &mut self,
        netlist: &Netlist,
        frame: usize,
        allowance: &Allowance,
    ) -> Result<bool, LimitError> {
        let mut solver = self.fresh_solver(netlist, frame);
        let bad = solver.literals(netlist, [netlist.bad]);
        let mut is_broken = solver.sat.solve(&bad, allowance)?;
        for cube in self.blocked[frame..].concat() {
            let mut step = vec![solver.takes_step];
            step.extend(solver.literals(netlist, cube.iter().map(|&it| netlist.after_step(it))));
            is_broken |= solver.sat.solve(&step, allowance)?
                || self.apart_from_initial(netlist, &cube, allowance)?.is_none();
        }
        Ok(!is_broken)
    }
}
