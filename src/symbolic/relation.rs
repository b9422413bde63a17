//! Steps between states: images, closures, and single steps with their inputs.
//!
//! A relation is a conjunction over current values, inputs and next values. Where that is small as
//! one diagram, an image is one pass and a closure is a saturation. Otherwise it stays in parts.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::events::events;
use super::partition::{Schedule, cluster};
use super::space::{Point, Space};
use super::technique::Technique;
use crate::bdd::{Bdd, Bit, Direction, Events, Time};
use crate::budget::LimitError;
use crate::smv::VarId;

/// One diagram may have this many nodes, beside twice those of its parts.
const SMALL_MONOLITH: usize = 40_000;
/// How many steps the attempt to build it gets, for each node that it may have.
const STEPS_PER_NODE: usize = 12;

/// The state variables of a relation, each list ascending.
pub struct Scope {
    /// Those whose next value is constrained.
    pub bound: Vec<VarId>,
    /// Those that may take any value after any step. Saturation treats them as inputs.
    pub free: Vec<VarId>,
}

pub struct Relation {
    scope: Rc<Scope>,
    parts: Vec<Bdd>,
    /// Without the inputs.
    whole: Option<Bdd>,
    schedules: [OnceCell<Schedule>; 2],
    /// With the number of siftings before them.
    events: RefCell<Option<(usize, Rc<Events>)>>,
}

impl Relation {
    pub fn new(space: &Space, scope: Rc<Scope>, mut parts: Vec<Bdd>) -> Result<Self, LimitError> {
        let m = &space.m;
        parts.retain(|part| !part.is_true());
        if space.techniques.has(Technique::Monolith) {
            let most =
                SMALL_MONOLITH + 2 * parts.iter().map(|it| m.size(it, usize::MAX)).sum::<usize>();
            let build = || {
                let all = m.all(parts.clone())?;
                Self::monolith(space, &scope, all)
            };
            if let Some(relation) = m.within((STEPS_PER_NODE * most) as u64, build)?
                && relation.whole.iter().all(|whole| m.size(whole, most) < most)
            {
                return Ok(relation);
            }
        }
        if space.techniques.has(Technique::Clusters) {
            parts = cluster(space, &parts)?;
        }
        Ok(Self::in_parts(scope, parts))
    }

    pub fn in_parts(scope: Rc<Scope>, parts: Vec<Bdd>) -> Self {
        Self {
            scope,
            parts,
            whole: None,
            schedules: Default::default(),
            events: RefCell::default(),
        }
    }

    fn monolith(space: &Space, scope: &Rc<Scope>, all: Bdd) -> Result<Self, LimitError> {
        let inputs = space.m.variables(space.bits_of(space.system.inputs()), Time::Current);
        let whole = Some(space.m.exists(&all, &inputs)?);
        Ok(Self { whole, ..Self::in_parts(Rc::clone(scope), vec![all]) })
    }

    /// Only the steps that meet a condition.
    pub fn restricted(&self, space: &Space, condition: &Bdd) -> Result<Self, LimitError> {
        let support = space.m.support(condition);
        let is_read =
            |it: &VarId| space.bits[*it].iter().any(|&bit| support.contains(&(bit, Time::Next)));
        let (mut bound, free): (Vec<VarId>, _) = self.scope.free.iter().partition(|it| is_read(it));
        bound.extend(&self.scope.bound);
        bound.sort_unstable();
        let scope = Rc::new(Scope { bound, free });
        if self.whole.is_some() {
            return Self::monolith(space, &scope, space.m.and(&self.parts[0], condition)?);
        }
        Ok(Self::in_parts(scope, self.parts.iter().chain([condition]).cloned().collect()))
    }

    /// A relation that has the same steps from the states of `care`, in parts that are no larger.
    pub fn simplified(&self, space: &Space, care: &Bdd) -> Result<Option<Self>, LimitError> {
        let m = &space.m;
        let simplify = |part: &Bdd| {
            let (simpler, size) = (m.restrict(part, care)?, m.size(part, usize::MAX));
            Ok(if m.size(&simpler, size) < size { simpler } else { part.clone() })
        };
        if self.whole.is_some() {
            return Ok(None);
        }
        let parts = self.parts.iter().map(simplify).collect::<Result<Vec<_>, _>>()?;
        Self::new(space, Rc::clone(&self.scope), parts).map(Some)
    }

    pub fn parts(&self) -> &[Bdd] {
        &self.parts
    }

    /// The successors or predecessors of `set` that lie `within`.
    pub fn image(
        &self,
        space: &Space,
        direction: Direction,
        set: &Bdd,
        within: &Bdd,
    ) -> Result<Bdd, LimitError> {
        let m = &space.m;
        if set.is_false() || within.is_false() {
            return Ok(m.constant(false));
        } else if let Some(whole) = &self.whole {
            return m.image(direction, set, whole, within);
        }
        let schedule = &self.schedules[direction as usize];
        let schedule = schedule.get_or_init(|| Schedule::new(space, direction, &self.parts));
        let image = match direction {
            Direction::Forward => m.shift(&schedule.product(space, set)?)?,
            Direction::Backward => schedule.product(space, &m.shift(set)?)?,
        };
        m.and(&image, within)
    }

    pub fn saturates(&self, space: &Space) -> bool {
        self.whole.is_some() && space.techniques.has(Technique::Saturation)
    }

    fn events(&self, space: &Space, whole: &Bdd, free: &[Bit]) -> Result<Rc<Events>, LimitError> {
        let m = &space.m;
        if let Some((siftings, events)) = &*self.events.borrow()
            && *siftings == m.work().siftings
        {
            return Ok(Rc::clone(events));
        }
        let both =
            free.iter().flat_map(|&bit| [(bit, Time::Current, true), (bit, Time::Next, true)]);
        let events = m.pinned(|| {
            let bound = m.and_exists(
                whole,
                &space.domains(&self.scope.free, Time::Current)?,
                &m.cube(both),
            )?;
            events(space, &bound, &self.scope.bound).map(Rc::new)
        })?;
        self.events.replace(Some((m.work().siftings, Rc::clone(&events))));
        Ok(events)
    }

    /// `set` and some of the states that it reaches `within` a superset, found in about so many
    /// steps. Most often that is all of them, which only an image can tell.
    pub fn saturate(
        &self,
        space: &Space,
        direction: Direction,
        (set, within): (&Bdd, &Bdd),
        steps: u64,
    ) -> Result<Bdd, LimitError> {
        let m = &space.m;
        let Some(whole) = self.whole.as_ref().filter(|_| self.saturates(space) && set != within)
        else {
            return Ok(set.clone());
        };
        let bits = space.bits_of(self.scope.free.iter().copied());
        let saturate = |set: &Bdd, within: &Bdd| {
            let events = self.events(space, whole, &bits)?;
            Ok(m.saturate(direction, (set, within), &events, steps)?.0)
        };
        if bits.is_empty() {
            return saturate(set, within);
        }
        let (free, domain) = (
            m.variables(bits.iter().copied(), Time::Current),
            space.domains(&self.scope.free, Time::Current)?,
        );
        let for_all = |set: &Bdd| Ok(!m.and_exists(&domain, &!set, &free)?);
        let found = match direction {
            Direction::Forward => m.and(&saturate(&for_all(set)?, &for_all(within)?)?, &domain)?,
            Direction::Backward => {
                // Each state that is found leads to `set` for some values of the free variables.
                let start = m.exists(set, &free)?;
                let goals = saturate(&start, &m.or(&start, &for_all(within)?)?)?;
                m.image(direction, &goals, whole, within)?
            }
        };
        m.or(set, &found)
    }

    /// The steps that leave a state, over inputs and next values. The relation has all variables.
    pub fn steps_from(&self, space: &Space, from: &Point) -> Result<Bdd, LimitError> {
        let m = &space.m;
        let bits = space.bits_of(self.scope.bound.iter().chain(&self.scope.free).copied());
        let state = space.cube(from, &bits);
        m.all(self.parts.iter().map(|part| m.restrict(part, &state)).collect::<Result<_, _>>()?)
    }
}

/// One step: the state that it leaves with its inputs, and its target.
pub type Step = (Point, Point);

/// Of the `steps` from a state, one into `targets` that changes the fewest bits.
pub fn pick_step(
    space: &Space,
    steps: &Bdd,
    from: &Point,
    targets: &Bdd,
) -> Result<Option<Step>, LimitError> {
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
