//! A relation that is one diagram: an image is one pass, and a closure is a saturation.
//!
//! Its events are found when they are first needed, and again whenever the order has changed.

use std::cell::RefCell;
use std::rc::Rc;

use super::events::events;
use super::space::Space;
use crate::bdd::{Bdd, Direction, Events, Time};
use crate::budget::LimitError;
use crate::smv::VarId;

/// A relation is split by an input, such as a scheduler, if without that it would have twice its
/// nodes and so many more.
const LEAST_SPLIT: usize = 500;
const MOST_SPLITS: usize = 256;

/// The state variables of a relation, each list ascending, and its targets.
pub struct RelationScope {
    /// Those whose next value is constrained.
    pub bound: Vec<VarId>,
    /// Those that may take any value after any step. Saturation treats them as inputs.
    pub free: Vec<VarId>,
    /// The states that a step may lead to. Among the parts, this would tie every step to them all.
    pub targets: Bdd,
}

/// How far a saturation got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Saturated {
    Paused,
    /// It is done, but an image may find more.
    Partly,
    Fully,
}

/// The conjunction of all parts, with the inputs and without.
pub struct Monolith {
    pub labelled: Bdd,
    /// A disjunction. There are several only where one would be much larger than `labelled`.
    branches: Vec<Bdd>,
    /// With the number of siftings before them.
    events: RefCell<Option<(usize, Rc<Events>)>>,
}

impl Monolith {
    pub fn new(space: &Space, labelled: Bdd) -> Result<Self, LimitError> {
        let inputs = space.m.variables(space.bits_of(space.system.inputs()), Time::Current);
        let (m, mut branches, mut pending) = (&space.m, Vec::new(), vec![labelled.clone()]);
        let mut seen = Vec::new();
        while let Some(branch) = pending.pop() {
            let (most, top) = (
                LEAST_SPLIT + 2 * m.size(&branch, usize::MAX),
                m.support(&branch).first().copied(),
            );
            let top = top.filter(|top| space.is_input(top.0) && seen.len() < MOST_SPLITS);
            let joined =
                m.within(top.map_or(u64::MAX, |_| 4 * most as u64), || m.exists(&branch, &inputs))?;
            match (joined, top) {
                (Some(joined), _) if top.is_none() || m.size(&joined, most) < most => {
                    branches.push(joined)
                }
                (_, top) => {
                    let (bit, time) = top.expect("only a limit drops the quantification");
                    for value in [true, false] {
                        let cofactor = m.restrict(&branch, &m.cube([(bit, time, value)]))?;
                        if !cofactor.is_false() && !seen.contains(&cofactor) {
                            seen.push(cofactor.clone());
                            pending.push(cofactor);
                        }
                    }
                }
            }
        }
        Ok(Self { labelled, branches, events: RefCell::default() })
    }

    /// Its nodes, as far as `most` in each branch.
    pub fn size(&self, space: &Space, most: usize) -> usize {
        self.branches.iter().map(|branch| space.m.size(branch, most)).sum()
    }

    pub fn image(
        &self,
        space: &Space,
        direction: Direction,
        set: &Bdd,
        within: &Bdd,
    ) -> Result<Bdd, LimitError> {
        let images =
            self.branches.iter().map(|branch| space.m.image(direction, set, branch, within));
        space.m.any(images.collect::<Result<_, _>>()?)
    }

    /// The states `within` a set that have a step to any of the `targets`. Either the product with that
    /// set can be large, or the answer among all states, so both take turns.
    pub fn sources(&self, space: &Space, targets: &Bdd, within: &Bdd) -> Result<Bdd, LimitError> {
        let (m, mut turn) = (&space.m, 1 + space.techniques.first_turn() / 8);
        loop {
            for among in [within, &m.constant(true)] {
                let search = || self.image(space, Direction::Backward, targets, among);
                if let Some(found) = m.within(turn, search)? {
                    return m.and(&found, within);
                }
            }
            turn = turn.saturating_mul(2);
        }
    }

    pub fn events(&self, space: &Space, scope: &RelationScope) -> Result<Rc<Events>, LimitError> {
        let m = &space.m;
        if let Some((siftings, events)) = &*self.events.borrow()
            && *siftings == m.work().siftings
        {
            return Ok(Rc::clone(events));
        }
        let free = space.bits_of(scope.free.iter().copied());
        let both = free.iter().flat_map(|&it| [(it, Time::Current, true), (it, Time::Next, true)]);
        let events = m.pinned(|| {
            let domain = space.domains(&scope.free, Time::Current)?;
            let both = m.cube(both);
            let branches = self.branches.iter().map(|branch| m.and_exists(branch, &domain, &both));
            events(space, branches.collect::<Result<_, _>>()?, &scope.bound)
        })?;
        Ok(Rc::clone(&self.events.borrow_mut().insert((m.work().siftings, Rc::new(events))).1))
    }

    /// `set` and the states that it reaches `within` a superset, as far as about so many steps find.
    pub fn saturate(
        &self,
        space: &Space,
        scope: &RelationScope,
        direction: Direction,
        (set, within): (&Bdd, &Bdd),
        steps: u64,
    ) -> Result<(Bdd, Saturated), LimitError> {
        let m = &space.m;
        let saturate = |set: &Bdd, within: &Bdd, closed| {
            let events = self.events(space, scope)?;
            let (found, is_closed) = m.saturate(direction, (set, within), (&events, 0), steps)?;
            Ok((found, if is_closed { closed } else { Saturated::Paused }))
        };
        if scope.free.is_empty() {
            return saturate(set, within, Saturated::Fully);
        }
        let free = m.variables(space.bits_of(scope.free.iter().copied()), Time::Current);
        let domain = space.domains(&scope.free, Time::Current)?;
        let for_all = |set: &Bdd| Ok(!m.and_exists(&domain, &!set, &free)?);
        let (found, saturated) = match direction {
            Direction::Forward => {
                let (found, saturated) =
                    saturate(&for_all(set)?, &for_all(within)?, Saturated::Partly)?;
                (m.and(&found, &domain)?, saturated)
            }
            Direction::Backward => {
                // Each state that is found leads to `set` for some values of the free variables.
                let start = m.exists(set, &free)?;
                let (goals, saturated) =
                    saturate(&start, &m.or(&start, &for_all(within)?)?, Saturated::Partly)?;
                (self.image(space, direction, &goals, within)?, saturated)
            }
        };
        Ok((m.or(set, &found)?, saturated))
    }
}
