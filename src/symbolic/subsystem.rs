//! A model, or a cone of it, as diagrams: its states, its initial states and its steps.
//!
//! The steps ignore value errors. They are the model's own wherever no error is met, so the reachable
//! states are right up to the first one. These are explored on demand, a turn at a time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::closure::StateClosure;
use super::constraints::{Constraints, Reading, StateConstraints};
use super::observer::EngineActivity;
use super::relation::Relation;
use super::space::{Point, Space};
use crate::bdd::{Bdd, Bit, Direction};
use crate::budget::LimitError;

/// How many backward searches are kept, to go on where their turn has ended.
const MOST_SEARCHES: usize = 32;

pub struct Subsystem {
    pub cone: FixedBitSet,
    /// The bits of its states.
    pub bits: Vec<Bit>,
    pub states: Bdd,
    pub initial: Bdd,
    pub relation: Rc<Relation>,
    pub reached: RefCell<StateClosure>,
    /// For some goals, the states that are known to lead there.
    leading: RefCell<Vec<(Bdd, Rc<RefCell<StateClosure>>)>>,
    /// A longer turn than this begins with another attempt to join the parts of the relation.
    joined_within: Cell<u64>,
}

impl Subsystem {
    pub fn new(space: &Space, cone: FixedBitSet) -> Result<Self, LimitError> {
        let Constraints { of_states: StateConstraints { states, initial }, steps, scope } =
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
            leading: RefCell::default(),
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
        let mut reached = self.reached.borrow_mut();
        let result = reached.extend(space, how, (&space.m.constant(true), goal), steps);
        if space.m.limit().is_none() {
            let are_all = reached.is_complete() && self.cone.is_full();
            space.observer.reached(space.m.count(&reached.found, self.bits.len()), are_all);
        }
        result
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

    /// The search backward from a goal, as far as it has come.
    pub fn leading_to(
        &self,
        space: &Space,
        goal: &Bdd,
    ) -> Result<Rc<RefCell<StateClosure>>, LimitError> {
        let (goal, mut searches) = (space.m.and(goal, &self.states)?, self.leading.borrow_mut());
        if let Some((_, known)) = searches.iter().find(|it| it.0 == goal) {
            return Ok(Rc::clone(known));
        } else if searches.len() == MOST_SEARCHES {
            searches.remove(0);
        }
        let search = Rc::new(RefCell::new(StateClosure::new(goal.clone())));
        searches.push((goal, Rc::clone(&search)));
        Ok(search)
    }

    /// Whether one of these states is reachable. Searches from both ends take turns.
    pub fn reaches(&self, space: &Space, goal: &Bdd) -> Result<bool, LimitError> {
        let (m, mut turn) = (&space.m, space.techniques.first_turn());
        let search = self.leading_to(space, goal)?;
        let mut leading = search.borrow_mut();
        space.observer.begin(self.reached.borrow().method);
        for is_forward in [true, false].into_iter().cycle() {
            let found = self.reached.borrow().found.clone();
            if m.meets(&found, &leading.found)? {
                return Ok(true);
            }
            space.observer.cleared(self.reached.borrow().rounds + leading.rounds);
            if self.reachable().is_some() {
                break;
            } else if leading.is_complete() {
                space.observer.begin(EngineActivity::SearchingBackward);
                break;
            } else if is_forward {
                self.explore(space, &leading.found, turn)?;
            } else {
                let how = (&*self.relation, Direction::Backward);
                leading.extend(space, how, (&self.states, &found), turn / 2)?;
                turn = turn.saturating_mul(2);
            }
        }
        self.leading.borrow_mut().retain(|it| !Rc::ptr_eq(&it.1, &search));
        Ok(false)
    }
}
