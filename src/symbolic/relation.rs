//! Steps between states: images, closures, and single steps with their inputs.
//!
//! A relation is a conjunction over current values, inputs and next values. Where that is small as
//! one diagram, an image is one pass and a closure is a saturation. Otherwise it stays in parts.

use std::cell::OnceCell;
use std::rc::Rc;

use super::monolith::{Monolith, RelationScope, Saturated};
use super::partition::{ImageSchedule, cluster};
use super::space::{Point, Space};
use super::technique::Optimisation;
use crate::bdd::{Bdd, Direction, Events, Time};
use crate::budget::LimitError;
use crate::smv::VarId;

/// One diagram is always better than parts up to this many nodes, beside twice those of the parts.
const SMALL_MONOLITH: usize = 20_000;
const LARGEST_MONOLITH: usize = 200_000;
/// How many steps the first attempt to build it gets, for each node that it may have.
const STEPS_PER_NODE: usize = 10;

pub struct Relation {
    scope: Rc<RelationScope>,
    parts: Vec<Bdd>,
    /// States that no step leaves. Images are asked for only within these.
    care: Option<Bdd>,
    /// `None` once it is known to be worse than the parts.
    monolith: OnceCell<Option<Rc<Monolith>>>,
    single_changes: OnceCell<Option<Monolith>>,
    schedules: [OnceCell<ImageSchedule>; 2],
}

impl Relation {
    pub fn new(
        space: &Space,
        scope: Rc<RelationScope>,
        parts: Vec<Bdd>,
    ) -> Result<Self, LimitError> {
        Self::in_parts(scope, parts).gathered(space)
    }

    /// As one diagram, or else in clusters.
    fn gathered(mut self, space: &Space) -> Result<Self, LimitError> {
        self.parts.retain(|part| !part.is_true());
        self.join(space, (STEPS_PER_NODE * self.small_size(space)) as u64)?;
        if self.monolith().is_none() && space.techniques.has(Optimisation::Clusters) {
            self.parts = cluster(space, &self.parts)?;
        }
        Ok(self)
    }

    pub fn in_parts(scope: Rc<RelationScope>, parts: Vec<Bdd>) -> Self {
        Self {
            scope,
            parts,
            care: None,
            monolith: OnceCell::new(),
            single_changes: OnceCell::new(),
            schedules: Default::default(),
        }
    }

    fn monolith(&self) -> Option<&Monolith> {
        self.monolith.get()?.as_deref()
    }

    /// Once the reachable states are known, the order suits them, and a share of what they have cost
    /// is well spent on making the games cheaper.
    fn small_size(&self, space: &Space) -> usize {
        let earned = self.care.as_ref().map_or(0, |_| space.m.steps() as usize / 8);
        SMALL_MONOLITH.max(earned.min(LARGEST_MONOLITH))
            + 2 * self.parts.iter().map(|it| space.m.size(it, usize::MAX)).sum::<usize>()
    }

    /// Tries for so many steps to make the parts one diagram. That is kept if it is small, or if its
    /// steps interleave, so that saturation will pay for it.
    pub fn join(&self, space: &Space, steps: u64) -> Result<(), LimitError> {
        if self.monolith.get().is_some() || !space.techniques.has(Optimisation::Monolith) {
            return Ok(());
        }
        let (m, small) = (&space.m, self.small_size(space));
        let build = || {
            let monolith = Monolith::new(space, m.all(self.parts.clone())?)?;
            let pays = monolith.size(space, small) < small
                || monolith.events(space, &self.scope)?.events.len() > 2;
            Ok(pays.then(|| Rc::new(monolith)))
        };
        // An attempt that fails must not leave the bits in an order that suits only its own diagrams.
        if let Some(monolith) = m.pinned(|| m.within(steps, build))? {
            self.monolith.get_or_init(|| monolith);
        }
        Ok(())
    }

    /// Only the steps that meet a condition.
    pub fn restricted(&self, space: &Space, condition: &Bdd) -> Result<Self, LimitError> {
        let support = space.m.support(condition);
        let is_read =
            |it: &VarId| space.bits[*it].iter().any(|&bit| support.contains(&(bit, Time::Next)));
        let (mut bound, free): (Vec<VarId>, _) = self.scope.free.iter().partition(|it| is_read(it));
        bound.extend(&self.scope.bound);
        bound.sort_unstable();
        let scope = Rc::new(RelationScope { bound, free, targets: self.scope.targets.clone() });
        let care = self.care.clone();
        let Some(Monolith { labelled, .. }) = self.monolith() else {
            let parts = self.parts.iter().chain([condition]).cloned().collect();
            return Ok(Self { care, ..Self::in_parts(scope, parts) });
        };
        let monolith = Rc::new(Monolith::new(space, space.m.and(labelled, condition)?)?);
        Ok(Self { monolith: Some(monolith).into(), care, ..Self::in_parts(scope, Vec::new()) })
    }

    /// A relation that has the same steps from the states of `care`, in parts that are no larger.
    /// No step may leave those states.
    pub fn simplified(&self, space: &Space, care: &Bdd) -> Result<Self, LimitError> {
        let (m, scope) = (&space.m, Rc::clone(&self.scope));
        let simplify = |part: &Bdd| {
            let (simpler, size) = (m.restrict(part, care)?, m.size(part, usize::MAX));
            Ok(if m.size(&simpler, size) < size { simpler } else { part.clone() })
        };
        let relation = Self { care: Some(care.clone()), ..Self::in_parts(scope, Vec::new()) };
        if self.monolith().is_some() {
            return Ok(Self { monolith: self.monolith.clone(), ..relation });
        }
        let parts = self.parts.iter().map(simplify).collect::<Result<_, _>>()?;
        Self { parts, ..relation }.gathered(space)
    }

    /// The successors or predecessors of `set` that lie `within`.
    pub fn image(
        &self,
        space: &Space,
        direction: Direction,
        set: &Bdd,
        within: &Bdd,
    ) -> Result<Bdd, LimitError> {
        let (m, has_shortcut) = (&space.m, space.techniques.has(Optimisation::Sources));
        let (set, within) = &match direction {
            Direction::Forward => (set.clone(), m.and(within, &self.scope.targets)?),
            // Every step from the care set ends there, so it is enough to have one.
            Direction::Backward if self.care.as_ref() == Some(set) && has_shortcut => {
                (self.scope.targets.clone(), within.clone())
            }
            Direction::Backward => (m.and(set, &self.scope.targets)?, within.clone()),
        };
        if set.is_false() || within.is_false() {
            return Ok(m.constant(false));
        } else if let Some(monolith) = self.monolith() {
            if direction == Direction::Backward && *set == self.scope.targets && has_shortcut {
                return monolith.sources(space, set, within);
            }
            return monolith.image(space, direction, set, within);
        }
        let schedule = &self.schedules[direction as usize];
        let schedule = schedule.get_or_init(|| ImageSchedule::new(space, direction, &self.parts));
        let image = match direction {
            Direction::Forward => m.shift(&schedule.product(space, set)?)?,
            Direction::Backward => schedule.product(space, &m.shift(set)?)?,
        };
        m.and(&image, within)
    }

    /// All steps as one diagram; or else those that change one variable, where a step may leave the
    /// others as they are, as in an asynchronous circuit. There is none unless its steps interleave.
    fn saturating(&self, space: &Space) -> Result<Option<&Monolith>, LimitError> {
        if !space.techniques.has(Optimisation::Saturation) {
            return Ok(None);
        }
        if self.monolith().is_none() && self.single_changes.get().is_none() {
            let (m, steps) = (&space.m, (STEPS_PER_NODE * self.small_size(space)) as u64);
            let build = || {
                let (mut none, mut one) = (m.constant(true), m.constant(true));
                for &variable in self.scope.bound.iter().rev() {
                    let stays = space.unchanged(&space.bits[variable])?;
                    (one, none) = (m.ite(&stays, &one, &none)?, m.and(&stays, &none)?);
                }
                let conjoin =
                    |start| self.parts.iter().try_fold(start, |all, part| m.and(&all, part));
                let next = m.variables(space.owners.indices(), Time::Next);
                let inputs = m.variables(space.bits_of(space.system.inputs()), Time::Current);
                let states = space.domains(&self.scope.bound, Time::Current)?;
                let must_move = |steps: &Bdd| {
                    m.meets(&states, &!m.exists(&m.and_exists(steps, &none, &next)?, &inputs)?)
                };
                // One part most often tells, and at far less cost than all.
                for part in &self.parts {
                    if must_move(part)? {
                        return Ok(None);
                    }
                }
                if must_move(&conjoin(none.clone())?)? {
                    return Ok(None);
                }
                Monolith::new(space, conjoin(one)?).map(Some)
            };
            let built = m.pinned(|| m.within(steps, build))?;
            self.single_changes.get_or_init(|| built.flatten());
        }
        let Some(monolith) = self.monolith().or_else(|| self.single_changes.get()?.as_ref()) else {
            return Ok(None);
        };
        Ok((monolith.events(space, &self.scope)?.events.len() > 1).then_some(monolith))
    }

    /// The events, if they are just its steps. They suit the present order.
    pub fn exact_events(&self, space: &Space) -> Result<Option<Rc<Events>>, LimitError> {
        let is_exact = self.scope.free.is_empty() && self.scope.targets.is_true();
        let monolith = self.saturating(space)?.and(self.monolith()).filter(|_| is_exact);
        monolith.map(|it| it.events(space, &self.scope)).transpose()
    }

    /// Whether it is known to be of a kind that saturation serves in some order of the bits.
    pub fn may_saturate(&self) -> bool {
        self.monolith().is_some() || self.single_changes.get().is_some_and(Option::is_some)
    }

    /// Whether saturation would differ from a breadth-first search.
    pub fn saturates(&self, space: &Space) -> Result<bool, LimitError> {
        Ok(self.saturating(space)?.is_some())
    }

    /// `set` and the states that it reaches `within` a superset, as far as about so many steps find.
    pub fn saturate(
        &self,
        space: &Space,
        direction: Direction,
        (set, within): (&Bdd, &Bdd),
        steps: u64,
    ) -> Result<(Bdd, Saturated), LimitError> {
        let (m, targets) = (&space.m, &self.scope.targets);
        let Some(monolith) = self.saturating(space)? else {
            return Ok((set.clone(), Saturated::Partly));
        };
        let (start, within) = (m.and(set, targets)?, m.and(within, targets)?);
        let (found, mut saturated) =
            monolith.saturate(space, &self.scope, direction, (&start, &within), steps)?;
        if saturated == Saturated::Fully && (self.monolith().is_none() || !targets.is_true()) {
            saturated = Saturated::Partly;
        }
        Ok((m.or(set, &found)?, saturated))
    }

    /// The steps that leave a state, over inputs and next values. The relation has all variables.
    pub fn steps_from(&self, space: &Space, from: &Point) -> Result<Bdd, LimitError> {
        let m = &space.m;
        let bits = space.bits_of(self.scope.bound.iter().chain(&self.scope.free).copied());
        let state = space.cube(from, &bits);
        let parts =
            self.monolith().map_or(&self.parts[..], |it| std::slice::from_ref(&it.labelled));
        let steps =
            m.all(parts.iter().map(|part| m.restrict(part, &state)).collect::<Result<_, _>>()?)?;
        m.and(&steps, &m.shift(&self.scope.targets)?)
    }
}

/// One step: the state that it leaves with its inputs, and its target.
pub type PointStep = (Point, Point);

/// Of the `steps` from a state, one into `targets` that changes the fewest bits.
pub fn pick_step(
    space: &Space,
    steps: &Bdd,
    from: &Point,
    targets: &Bdd,
) -> Result<Option<PointStep>, LimitError> {
    let m = &space.m;
    let options = m.and(steps, &m.shift(targets)?)?;
    Ok(m.nearest(&options, |bit, _| from.get(bit)).map(|changes| {
        let (mut source, mut target) = (from.clone(), from.clone());
        for (bit, time) in changes {
            if time == Time::Next { &mut target } else { &mut source }.toggle(bit);
        }
        (source, target)
    }))
}
