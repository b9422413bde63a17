//! A model, or a cone of it, as diagrams: its states, its initial states and its steps.
//!
//! The steps ignore value errors. They are the model's own wherever no error is met, so the reachable
//! states are right up to the first one. These are explored on demand, a turn at a time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::compile::BddCompiler;
use super::monolith::{RelationScope, Saturated};
use super::relation::Relation;
use super::space::{Point, Space};
use crate::bdd::{Bdd, Bit, Direction, Time};
use crate::budget::LimitError;
use crate::smv::{Assignment, Condition, ExprId, Op, Role, VarId};

/// How a constraint is read where it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// As whatever its total expression gives.
    Total,
    /// As true.
    Lenient,
}

/// The constraints on the variables of a cone.
pub struct Constraints {
    pub states: Vec<Bdd>,
    pub initial: Vec<Bdd>,
    pub steps: Vec<Bdd>,
    pub scope: Rc<RelationScope>,
}

struct Gatherer<'s> {
    space: &'s Space<'s>,
    compiler: BddCompiler<'s>,
    reading: Reading,
}

impl Gatherer<'_> {
    fn whole(&mut self, condition: &Condition) -> Result<Bdd, LimitError> {
        let holds = self.compiler.truth(condition.holds)?;
        match self.reading {
            Reading::Total => Ok(holds),
            Reading::Lenient => self.space.m.or(&holds, &self.compiler.truth(condition.fails)?),
        }
    }

    fn conjuncts<'c>(
        &mut self,
        conditions: impl Iterator<Item = &'c Condition>,
    ) -> Result<Vec<Bdd>, LimitError> {
        let (mut conjuncts, mut pending) = (Vec::new(), Vec::new());
        for condition in conditions {
            if self.reading == Reading::Lenient && condition.fails != ExprId::FALSE {
                conjuncts.push(self.whole(condition)?);
                continue;
            }
            pending.push(condition.holds);
            let mut seen = rustc_hash::FxHashSet::default();
            while let Some(expression) = pending.pop() {
                match &self.space.system.expressions[expression].op {
                    _ if !seen.insert(expression) => {}
                    Op::And(all) => pending.extend(all.iter().rev()),
                    _ => conjuncts.push(self.compiler.truth(expression)?),
                }
            }
        }
        Ok(conjuncts)
    }

    /// A variable follows the assignment of the running process, and stays if that has none.
    fn next_value(
        &mut self,
        variable: VarId,
        assignments: &[(ExprId, &Condition)],
    ) -> Result<Bdd, LimitError> {
        let space = self.space;
        assignments.iter().try_fold(
            space.unchanged(&space.bits[variable])?,
            |otherwise, &(running, it)| {
                space.m.ite(&self.compiler.truth(running)?, &self.whole(it)?, &otherwise)
            },
        )
    }
}

/// Which variables the steps constrain. It also takes out the constraints that only filter the targets
/// of the others, and gives those targets.
fn split_targets(
    space: &Space,
    steps: &mut Vec<Bdd>,
) -> Result<(IndexVec<VarId, bool>, Bdd), LimitError> {
    let (m, mut is_bound) = (&space.m, index_vec![false; space.bits.len()]);
    let supports: Vec<_> = steps.iter().map(|step| m.support(step)).collect();
    let reads_source = |support: &[(Bit, Time)]| support.iter().any(|it| it.1 == Time::Current);
    for &(bit, time) in supports.iter().filter(|it| reads_source(it)).flatten() {
        is_bound[space.owners[bit]] |= time == Time::Next;
    }
    let is_moved = is_bound.clone();
    let mut targets = Vec::new();
    for (step, support) in std::mem::take(steps).into_iter().zip(supports) {
        let owners = || support.iter().filter(|it| it.1 == Time::Next).map(|it| space.owners[it.0]);
        owners().for_each(|owner| is_bound[owner] = true);
        if !reads_source(&support) && owners().all(|owner| is_moved[owner]) {
            targets.push(m.shift(&step)?);
        } else {
            steps.push(step);
        }
    }
    Ok((is_bound, m.all(targets)?))
}

impl Constraints {
    pub fn new(space: &Space, cone: &FixedBitSet, reading: Reading) -> Result<Self, LimitError> {
        let (m, system) = (&space.m, space.system);
        let mut gatherer = Gatherer { space, compiler: BddCompiler::new(space), reading };
        let inside = |all: &'_ [Assignment]| -> Vec<Condition> {
            all.iter()
                .filter(|it| cone[it.variable.index()])
                .map(|it| it.constraint.clone())
                .collect()
        };
        let mut states = gatherer.conjuncts(inside(&system.plain).iter().chain(&system.invar))?;
        let initial = gatherer.conjuncts(inside(&system.initial).iter().chain(&system.init))?;
        let mut steps = gatherer.conjuncts(system.trans.iter())?;
        for state in &states {
            steps.push(m.shift(state)?);
        }
        let mut assignments: IndexVec<VarId, Vec<_>> =
            index_vec![Vec::new(); system.variables.len()];
        for process in &system.processes {
            process
                .next
                .iter()
                .for_each(|it| assignments[it.variable].push((process.running, &it.constraint)));
        }
        let variables: Vec<VarId> = cone.ones().map(VarId::new).collect();
        for &variable in &variables {
            if system.variables[variable].role == Role::Frozen || !assignments[variable].is_empty()
            {
                steps.push(gatherer.next_value(variable, &assignments[variable])?);
            }
        }
        let (is_bound, targets) = split_targets(space, &mut steps)?;
        let (inputs, variables): (Vec<VarId>, _) =
            variables.into_iter().partition(|&it| system.variables[it].role == Role::Input);
        for &variable in &variables {
            states.push(space.domain(variable, Time::Current)?);
            steps.push(space.domain(variable, Time::Next)?);
        }
        for input in inputs {
            steps.push(space.domain(input, Time::Current)?);
        }
        // Neighbours in the order are conjoined first.
        let mut places = index_vec![0; space.owners.len()];
        m.bits().into_iter().enumerate().for_each(|(place, bit)| places[bit] = place);
        steps.sort_by_cached_key(|step| {
            let support = m.support(step);
            let written = support.iter().rfind(|variable| variable.1 == Time::Next);
            written.or(support.last()).map(|variable| places[variable.0])
        });
        let (bound, free) = variables.into_iter().partition(|&variable| is_bound[variable]);
        Ok(Self { states, initial, steps, scope: Rc::new(RelationScope { bound, free, targets }) })
    }
}

/// The closure of a set under a relation, as far as it has been found.
pub struct StateClosure {
    pub found: Bdd,
    /// Includes the members whose image may not be in `found` yet.
    frontier: Bdd,
    /// How many images have added to it.
    pub rounds: u64,
}

impl StateClosure {
    pub fn new(set: Bdd) -> Self {
        Self { frontier: set.clone(), found: set, rounds: 0 }
    }

    pub fn is_complete(&self) -> bool {
        self.frontier.is_false()
    }

    /// Goes on for about so many steps, or until it meets the goal.
    pub fn extend(
        &mut self,
        space: &Space,
        (relation, direction): (&Relation, Direction),
        (within, goal): (&Bdd, &Bdd),
        steps: u64,
    ) -> Result<(), LimitError> {
        let (m, end) = (&space.m, space.m.steps().saturating_add(steps));
        let round = |this: &mut Self| {
            if relation.saturates(space)? {
                let (more, saturated) =
                    relation.saturate(space, direction, (&this.found, within), steps)?;
                (this.frontier, this.found) = (more.clone(), more);
                match saturated {
                    Saturated::Paused => return Ok(()),
                    Saturated::Partly => {}
                    Saturated::Fully => this.frontier = m.constant(false),
                }
            }
            let image = relation.image(space, direction, &this.frontier, within)?;
            let (new, found) = (m.without(&image, &this.found)?, m.or(&image, &this.found)?);
            let frontier = if new.is_false() { new } else { m.restrict(&new, &!&this.found)? };
            *this = Self { found, frontier, rounds: this.rounds + 1 };
            Ok(())
        };
        while !self.is_complete() && m.steps() < end && !m.meets(&self.found, goal)? {
            // A round may overrun its turn, since all its work is lost if it is dropped.
            m.within(steps.saturating_mul(4), || round(self))?;
        }
        Ok(())
    }
}

pub struct Subsystem {
    pub cone: FixedBitSet,
    /// The bits of its states.
    pub bits: Vec<Bit>,
    pub states: Bdd,
    pub initial: Bdd,
    pub relation: Rc<Relation>,
    pub reached: RefCell<StateClosure>,
    /// A longer turn than this begins with another attempt to join the parts of the relation.
    joined_within: Cell<u64>,
}

impl Subsystem {
    pub fn new(space: &Space, cone: FixedBitSet) -> Result<Self, LimitError> {
        let Constraints { states, initial, steps, scope } =
            Constraints::new(space, &cone, Reading::Total)?;
        let (m, bits) = (&space.m, space.bits_of(scope.bound.iter().chain(&scope.free).copied()));
        let states = m.all(states)?;
        let initial = m.and(&m.all(initial)?, &states)?;
        let relation = Rc::new(Relation::new(space, scope, steps)?);
        let reached = RefCell::new(StateClosure::new(initial.clone()));
        Ok(Self {
            cone,
            bits,
            states,
            initial,
            relation,
            reached,
            joined_within: Cell::new(space.techniques.first_turn()),
        })
    }

    /// The steps that leave a state and meet a condition, over inputs and next values.
    pub fn steps_from(
        &self,
        space: &Space,
        from: &Point,
        condition: &Bdd,
    ) -> Result<Bdd, LimitError> {
        let steps = self.relation.steps_from(space, from)?;
        if condition.is_true() {
            return Ok(steps);
        }
        space.m.and(&steps, &space.m.restrict(condition, &space.cube(from, &self.bits))?)
    }

    /// The reachable states, if they are all known.
    pub fn reachable(&self) -> Option<Bdd> {
        let reached = self.reached.borrow();
        reached.is_complete().then(|| reached.found.clone())
    }

    /// Looks for reachable states for about so many steps, or until one is in the goal.
    pub fn explore(&self, space: &Space, goal: &Bdd, steps: u64) -> Result<(), LimitError> {
        if self.reachable().is_some() {
            return Ok(());
        } else if steps > self.joined_within.get() {
            self.relation.join(space, steps)?;
            self.joined_within.set(steps.saturating_mul(2));
        }
        let how = (&*self.relation, Direction::Forward);
        self.reached.borrow_mut().extend(space, how, (&space.m.constant(true), goal), steps)
    }

    pub fn explore_all(&self, space: &Space) -> Result<Bdd, LimitError> {
        let mut turn = space.techniques.first_turn();
        loop {
            if let Some(reachable) = self.reachable() {
                return Ok(reachable);
            }
            self.explore(space, &space.m.constant(false), turn)?;
            turn = turn.saturating_mul(2);
        }
    }

    /// Whether one of these states is reachable. Searches from both ends take turns.
    /// `cleared` is told, now and then, up to which distance none is.
    pub fn reaches(
        &self,
        space: &Space,
        goal: &Bdd,
        cleared: &Cell<Option<u64>>,
    ) -> Result<bool, LimitError> {
        let (m, mut turn) = (&space.m, space.techniques.first_turn());
        let mut leading = StateClosure::new(m.and(goal, &self.states)?);
        for is_forward in [true, false].into_iter().cycle() {
            let found = self.reached.borrow().found.clone();
            if m.meets(&found, &leading.found)? {
                return Ok(true);
            }
            cleared.set(Some(self.reached.borrow().rounds + leading.rounds));
            if leading.is_complete() || self.reachable().is_some() {
                break;
            } else if is_forward {
                self.explore(space, &leading.found, turn)?;
            } else {
                let how = (&*self.relation, Direction::Backward);
                leading.extend(space, how, (&self.states, &found), turn / 2)?;
                turn = turn.saturating_mul(2);
            }
        }
        Ok(false)
    }
}
