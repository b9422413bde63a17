//! The constraints on the variables of a cone, as lists of diagrams that are yet to be conjoined.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::monolith::RelationScope;
use super::space::Space;
use crate::bdd::{Bdd, Bit, Time};
use crate::budget::LimitError;
use crate::smv::circuit::ExpressionCompiler;
use crate::smv::{Assignment, ExprId, Op, SmvCondition, VarId, VarRole};

/// How a constraint is read where it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// As whatever its total expression gives.
    Total,
    /// As true.
    Lenient,
}

/// What every state meets, and what an initial one meets besides.
pub struct StateConstraints {
    pub states: Vec<Bdd>,
    pub initial: Vec<Bdd>,
}

pub struct Constraints {
    pub of_states: StateConstraints,
    pub steps: Vec<Bdd>,
    pub scope: Rc<RelationScope>,
}

struct Gatherer<'s> {
    space: &'s Space<'s>,
    compiler: ExpressionCompiler<'s, Space<'s>>,
    reading: Reading,
}

impl Gatherer<'_> {
    fn whole(&mut self, condition: &SmvCondition) -> Result<Bdd, LimitError> {
        let holds = self.compiler.truth(condition.holds)?;
        match self.reading {
            Reading::Total => Ok(holds),
            Reading::Lenient => self.space.m.or(&holds, &self.compiler.truth(condition.fails)?),
        }
    }

    fn conjuncts<'c>(
        &mut self,
        conditions: impl Iterator<Item = &'c SmvCondition>,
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
        assignments: &[(ExprId, &SmvCondition)],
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

impl StateConstraints {
    /// Without the domains.
    fn new(gatherer: &mut Gatherer, cone: &FixedBitSet) -> Result<Self, LimitError> {
        let system = gatherer.space.system;
        let inside = |all: &'_ [Assignment]| -> Vec<SmvCondition> {
            all.iter()
                .filter(|it| cone[it.variable.index()])
                .map(|it| it.constraint.clone())
                .collect()
        };
        let states = gatherer.conjuncts(inside(&system.plain).iter().chain(&system.invar))?;
        let initial = gatherer.conjuncts(inside(&system.initial).iter().chain(&system.init))?;
        Ok(Self { states, initial })
    }

    pub fn initial_states(
        space: &Space,
        cone: &FixedBitSet,
        reading: Reading,
    ) -> Result<Bdd, LimitError> {
        let mut gatherer = Gatherer { space, compiler: ExpressionCompiler::new(space), reading };
        let Self { states, initial } = Self::new(&mut gatherer, cone)?;
        let variables =
            Vec::from_iter(space.system.state_variables().filter(|it| cone[it.index()]));
        space.m.all([initial, states, vec![space.domains(&variables, Time::Current)?]].concat())
    }
}

impl Constraints {
    pub fn new(space: &Space, cone: &FixedBitSet, reading: Reading) -> Result<Self, LimitError> {
        let (m, system) = (&space.m, space.system);
        let mut gatherer = Gatherer { space, compiler: ExpressionCompiler::new(space), reading };
        let StateConstraints { mut states, initial } = StateConstraints::new(&mut gatherer, cone)?;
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
            if system.variables[variable].role == VarRole::Frozen
                || !assignments[variable].is_empty()
            {
                steps.push(gatherer.next_value(variable, &assignments[variable])?);
            }
        }
        let (is_bound, targets) = split_targets(space, &mut steps)?;
        let (inputs, variables): (Vec<VarId>, _) =
            variables.into_iter().partition(|&it| system.variables[it].role == VarRole::Input);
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
        Ok(Self {
            of_states: StateConstraints { states, initial },
            steps,
            scope: Rc::new(RelationScope { bound, free, targets }),
        })
    }
}
