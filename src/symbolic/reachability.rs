//! The questions that ask for a reachable state: invariants, dead ends and value errors. Also the
//! number of reachable states, and their depth.
//!
//! Each is a set of bad states in a cone. Whether one is reachable is decided first, by any method.
//! Only then is a shortest path sought, and followed in the whole model.

use std::rc::Rc;

use super::constraints::{Constraints, Reading, StateConstraints};
use super::engine::{Cone, DiagramChecker};
use super::observer::EngineActivity;
use super::relation::{Relation, pick_step};
use super::search::RingSearch;
use super::space::Point;
use super::technique::Optimisation;
use super::trail::PointTrail;
use super::unwinding::some_path;
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;
use crate::smv::circuit::ExpressionCompiler;
use crate::smv::{ExprId, SmvCondition, SmvRun, VarValues};

impl DiagramChecker<'_> {
    /// The number of reachable states, in decimal.
    pub fn reachable_count(&self) -> Result<String, LimitError> {
        let subsystem = &self.whole()?.subsystem;
        Ok(self
            .space
            .m
            .count(&subsystem.explore_all(&self.space)?, subsystem.bits.len())
            .to_string())
    }

    /// The number of initial states, in decimal.
    pub fn initial_count(&self) -> Result<String, LimitError> {
        let bits = self.space.bits_of(self.space.system.state_variables());
        Ok(self.space.m.count(&self.initial()?, bits.len()).to_string())
    }

    /// Up to so many initial states of a set.
    pub(super) fn initial_in(&self, set: &Bdd, most: usize) -> Result<Vec<VarValues>, LimitError> {
        let (space, mut states) = (&self.space, Vec::new());
        if set.is_false() {
            return Ok(states);
        }
        let bits = space.bits_of(space.system.state_variables());
        let mut left = space.m.and(set, &self.initial()?)?;
        while let Some(point) = space.pick(&left, &space.origin()).filter(|_| states.len() < most) {
            left = space.m.without(&left, &space.cube(&point, &bits))?;
            states.push(space.valuation(&point));
        }
        Ok(states)
    }

    /// Up to so many initial states.
    pub fn initial_states(&self, most: usize) -> Result<Vec<VarValues>, LimitError> {
        self.initial_in(&self.space.m.constant(true), most)
    }

    /// The greatest distance of a reachable state from the initial ones.
    pub fn depth(&self) -> Result<u64, LimitError> {
        let (space, subsystem) = (&self.space, &self.whole()?.subsystem);
        let (mut ring, mut unseen, mut depth) = (subsystem.initial.clone(), !&subsystem.initial, 0);
        loop {
            ring = subsystem.relation.image(space, Direction::Forward, &ring, &unseen)?;
            if ring.is_false() {
                return Ok(depth);
            }
            (unseen, depth) = (space.m.without(&unseen, &ring)?, depth + 1);
        }
    }

    /// The states without a step, at least the reachable ones.
    fn dead_ends(&self) -> Result<(Rc<Cone>, Bdd), LimitError> {
        let cone = self.cone([])?;
        let live = self.sources(&cone, &cone.subsystem.relation)?;
        let dead = self.space.m.without(&cone.universe(&self.space)?.states, &live)?;
        Ok((cone, dead))
    }

    pub fn has_dead_end(&self) -> Result<bool, LimitError> {
        let (cone, dead) = self.dead_ends()?;
        cone.subsystem.reaches(&self.space, &dead)
    }

    /// A path to a state without a step. It is a shortest one if so many steps find that.
    pub fn dead_end(&self, steps: u64) -> Result<Option<SmvRun>, LimitError> {
        let (space, (cone, dead)) = (&self.space, self.dead_ends()?);
        if !cone.subsystem.reaches(space, &dead)? {
            return Ok(None);
        }
        let mut path = space.m.within(steps, || self.path(&cone, &dead))?.flatten();
        if path.is_none() && space.techniques.has(Optimisation::Unwinding) {
            path = some_path(space, &cone.subsystem, &self.whole()?.subsystem, &dead)?;
        }
        if path.is_none() {
            path = self.path(&cone, &dead)?;
        }
        Ok(path.map(|path| self.run(&path)))
    }

    pub fn is_dead_end(&self, state: &VarValues) -> Result<bool, LimitError> {
        let (space, subsystem) = (&self.space, &self.whole()?.subsystem);
        Ok(subsystem.relation.steps_from(space, &space.point(state))?.is_false())
    }

    pub fn is_violated(&self, invariant: &SmvCondition) -> Result<bool, LimitError> {
        let (cone, _, states) = self.sought(invariant.holds, false, self.reads_step(invariant))?;
        cone.subsystem.reaches(&self.space, &states)
    }

    /// A shortest path to a state where the invariant is false, or through such a step.
    pub fn violation(&self, invariant: &SmvCondition) -> Result<Option<SmvRun>, LimitError> {
        self.run_to(invariant.holds, false, self.reads_step(invariant))
    }

    /// A shortest path to a value error. Its last state is the one that cannot be made, or the one in
    /// which a property or a fairness constraint has no value. Other answers hold only without one.
    pub fn value_error(&self) -> Result<Option<SmvRun>, LimitError> {
        if let Some(run) = self.failing_constraint()? {
            return Ok(Some(run));
        }
        let system = self.space.system;
        let compassion = system.compassion.iter().flat_map(|(first, second)| [first, second]);
        let conditions = system.atoms.values().chain(&system.justice).chain(compassion);
        let mut runs = Vec::new();
        for condition in conditions.filter(|condition| condition.fails != ExprId::FALSE) {
            runs.extend(self.run_to(condition.fails, true, self.reads_step(condition))?);
        }
        Ok(runs.into_iter().min_by_key(Vec::len))
    }

    fn reads_step(&self, condition: &SmvCondition) -> bool {
        self.space.system.expressions[condition.holds].reads.step()
    }

    /// The cone of an expression, where it has this value, and the states from which it can.
    fn sought(
        &self,
        expression: ExprId,
        value: bool,
        is_step: bool,
    ) -> Result<(Rc<Cone>, Bdd, Bdd), LimitError> {
        let (space, cone) = (&self.space, self.cone([expression])?);
        space.observer.begin(EngineActivity::Compiling);
        let sought = ExpressionCompiler::new(space).truth(expression)?.equal_to(value);
        let states = match is_step {
            true => self.sources(&cone, &cone.subsystem.relation.restricted(space, &sought)?)?,
            false => sought.clone(),
        };
        Ok((cone, sought, states))
    }

    /// A shortest path to a state, or through a step, where an expression has this value.
    fn run_to(
        &self,
        expression: ExprId,
        value: bool,
        is_step: bool,
    ) -> Result<Option<SmvRun>, LimitError> {
        let (space, (cone, sought, states)) =
            (&self.space, self.sought(expression, value, is_step)?);
        let Some(mut path) = self.path(&cone, &states)? else { return Ok(None) };
        if is_step {
            let steps = self.whole()?.subsystem.relation.restricted(space, &sought)?;
            self.take_step(&mut path, &steps, &space.m.constant(true))?;
        }
        Ok(Some(self.run(&path)))
    }

    fn failing_constraint(&self) -> Result<Option<SmvRun>, LimitError> {
        let (space, m, system) = (&self.space, &self.space.m, self.space.system);
        let (mut compiler, mut roots) = (ExpressionCompiler::new(space), Vec::new());
        // Where a constraint fails, over codes that stand for values.
        let mut failing = |condition: &SmvCondition, running: ExprId| {
            let fails = m.and(&compiler.truth(condition.fails)?, &compiler.truth(running)?)?;
            let domain = |(bit, time)| space.domain(space.owners[bit], time);
            let domains = m.support(&fails).into_iter().map(domain).collect::<Result<_, _>>()?;
            if !m.meets(&fails, &m.all(domains)?)? {
                return Ok(m.constant(false));
            }
            roots.extend([condition.holds, condition.fails, running]);
            Ok(fails)
        };
        let mut any = |conditions: &mut dyn Iterator<Item = (&SmvCondition, ExprId)>| {
            let fallible = conditions.filter(|it| it.0.fails != ExprId::FALSE);
            let all: Result<Vec<Bdd>, LimitError> =
                fallible.map(|it| failing(it.0, it.1)).collect();
            Ok(all?.into_iter().filter(|fails| !fails.is_false()).collect::<Vec<_>>())
        };
        let always = |condition| (condition, ExprId::TRUE);
        let in_states = any(&mut system.state_constraints().map(always))?;
        let initially = any(&mut system.initial_constraints().map(always))?;
        let next = system
            .processes
            .iter()
            .flat_map(|it| it.next.iter().map(|next| (&next.constraint, it.running)));
        let mut in_steps = any(&mut system.trans.iter().map(always).chain(next))?;
        drop(compiler);
        if roots.is_empty() {
            return Ok(None);
        }
        let cone = self.cone(roots)?;
        let lenient = |cone: &Cone| Constraints::new(space, &cone.subsystem.cone, Reading::Lenient);
        let Constraints { of_states: StateConstraints { states, initial }, steps, scope } =
            lenient(&cone)?;
        let allowed = m.all([states, initial].concat())?;
        for fails in in_states.iter().chain(&initially) {
            if m.meets(&allowed, fails)? {
                let all = StateConstraints::initial_states(
                    space,
                    &self.all_variables(),
                    Reading::Lenient,
                )?;
                let starts = m.and(&all, fails)?;
                return Ok(space.pick(&starts, &space.origin()).map(|point| self.run(&[point])));
            }
        }
        for fails in &in_states {
            in_steps.push(m.shift(fails)?);
        }
        let (relation, mut shortest) =
            (Relation::new(space, scope, steps)?, None::<(Vec<Point>, &Bdd)>);
        for fails in &in_steps {
            let sources = self.sources(&cone, &relation.restricted(space, fails)?)?;
            let found = self.path(&cone, &sources)?.map(|path| (path, fails));
            shortest = shortest.into_iter().chain(found).min_by_key(|it| it.0.len());
        }
        let Some((mut path, fails)) = shortest else { return Ok(None) };
        let Constraints { steps, scope, .. } = lenient(&*self.whole()?)?;
        self.take_step(
            &mut path,
            &Relation::in_parts(scope, steps).restricted(space, fails)?,
            &m.constant(true),
        )?;
        Ok(Some(self.run(&path)))
    }

    /// The states that have a step of the relation, at least the reachable ones.
    fn sources(&self, cone: &Cone, relation: &Relation) -> Result<Bdd, LimitError> {
        let (space, universe) = (&self.space, &cone.universe(&self.space)?.states);
        relation.image(space, Direction::Backward, &space.m.constant(true), universe)
    }

    /// A shortest path of the whole model into a set of the cone's states.
    fn path(&self, cone: &Cone, goal: &Bdd) -> Result<Option<Vec<Point>>, LimitError> {
        let (space, subsystem) = (&self.space, &cone.subsystem);
        if !subsystem.reaches(space, goal)? {
            return Ok(None);
        }
        space.observer.begin(EngineActivity::Tracing);
        let (universe, whole) = (cone.universe(space)?, Rc::clone(&self.whole()?.subsystem));
        let search = RingSearch::of_states(space, &universe)?;
        let trail =
            PointTrail::shortest(&search, &whole, (0, &whole.initial), &vec![goal.clone()])?;
        Ok(Some(trail.expect("the whole model can follow its cone").into_points()))
    }

    fn take_step(
        &self,
        path: &mut Vec<Point>,
        relation: &Relation,
        targets: &Bdd,
    ) -> Result<(), LimitError> {
        let from = path.pop().expect("a path has a state");
        let step =
            pick_step(&self.space, &relation.steps_from(&self.space, &from)?, &from, targets)?;
        path.extend(<[Point; 2]>::from(step.expect("the whole model can follow its cone")));
        Ok(())
    }

    fn run(&self, path: &[Point]) -> SmvRun {
        path.iter().map(|point| self.space.valuation(point)).collect()
    }
}
