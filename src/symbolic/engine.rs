//! One model's diagrams, kept for all questions about it.
//!
//! No method wins everywhere, so they take turns of doubling length, counted in steps: the search for
//! the reachable states, and the game on all states. Once the reachable states are known, games are
//! played on those. Each question goes to the cone of the variables that it depends on.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::atoms::{self, AtomSets};
use super::cone::Influence;
use super::constraints::{Reading, StateConstraints};
use super::game::{SetSolution, Universe};
use super::observer::{EngineActivity, Observer};
use super::order::Arrangement;
use super::space::Space;
use super::subsystem::Subsystem;
use super::technique::{Optimisation, Optimisations};
use crate::automaton::Automaton;
use crate::bdd::{Bdd, Work};
use crate::budget::LimitError;
use crate::check::Plan;
use crate::smv::{ExprId, System, VarId};

/// How many steps the first attempt to build the whole model gets for each of its expressions.
const STEPS_PER_EXPRESSION: u64 = 50;

/// A subsystem, with the universes for games on all its states and on the reachable ones.
pub struct Cone {
    pub subsystem: Rc<Subsystem>,
    everywhere: Rc<Universe>,
    reachable: OnceCell<Rc<Universe>>,
}

pub struct DiagramChecker<'a> {
    pub(super) space: Space<'a>,
    influence: Influence<'a>,
    /// Those of the whole model, which can be had without its steps.
    initial: OnceCell<Bdd>,
    pub(super) cones: RefCell<Vec<Rc<Cone>>>,
}

impl Cone {
    /// The best universe that is known.
    pub fn universe(&self, space: &Space) -> Result<Rc<Universe>, LimitError> {
        let subsystem = &self.subsystem;
        let Some(reachable) =
            subsystem.reachable().filter(|_| space.techniques.has(Optimisation::CareSet))
        else {
            return Ok(Rc::clone(&self.everywhere));
        };
        if let Some(known) = self.reachable.get() {
            return Ok(Rc::clone(known));
        }
        self.everywhere.forget();
        let relation = Rc::new(subsystem.relation.simplified(space, &reachable)?);
        let universe = Rc::new(Universe::new(Rc::clone(subsystem), reachable, relation));
        Ok(Rc::clone(self.reachable.get_or_init(|| universe)))
    }
}

impl<'a> DiagramChecker<'a> {
    pub fn new(system: &'a System, observer: &'a dyn Observer) -> Result<Self, LimitError> {
        Self::with(system, Optimisations::default(), observer)
    }

    /// Saturation needs what changes most often at the bottom, which the text seldom tells. So if a
    /// first turn does not find all states, and the model was cheap to build, the order is tried from its other end.
    pub(super) fn with(
        system: &'a System,
        techniques: Optimisations,
        observer: &'a dyn Observer,
    ) -> Result<Self, LimitError> {
        let start = |arrangement: &Arrangement| {
            let space = Space::new(system, arrangement, techniques, observer);
            let engine = Self {
                space,
                influence: Influence::new(system),
                initial: OnceCell::new(),
                cones: RefCell::default(),
            };
            let (space, turn) = (&engine.space, techniques.first_turn());
            let steps = 10 * turn + STEPS_PER_EXPRESSION * system.expressions.count() as u64;
            let whole =
                space.m.within(steps, || engine.whole())?.map(|it| Rc::clone(&it.subsystem));
            if let Some(subsystem) = &whole {
                subsystem.explore(space, &space.m.constant(false), turn)?;
            }
            Ok((engine, whole))
        };
        if !techniques.has(Optimisation::StaticOrder) {
            return Ok(start(&Arrangement::declared(system))?.0);
        }
        let arrangement = Arrangement::new(system);
        let (engine, whole) = start(&arrangement)?;
        let Some(whole) = whole.filter(|it| it.reachable().is_none()) else { return Ok(engine) };
        let was_cheap = engine.space.m.steps() <= 3 * techniques.first_turn();
        if !(was_cheap && whole.relation.may_saturate() && techniques.has(Optimisation::Reversal)) {
            return Ok(engine);
        }
        let (other, other_whole) = start(&arrangement.reversed(system))?;
        let count = |engine: &Self, subsystem: &Subsystem| {
            engine.space.m.count(&subsystem.reached.borrow().found, subsystem.bits.len())
        };
        let is_ahead = |it: &Subsystem| {
            it.reachable().is_some() || count(&other, it) > count(&engine, &whole) * 4u8
        };
        Ok(if other_whole.is_some_and(|it| is_ahead(&it)) { other } else { engine })
    }

    pub fn work(&self) -> Work {
        self.space.m.work()
    }

    /// The limit that has ended all searches, if one has.
    pub fn limit(&self) -> Option<LimitError> {
        self.space.m.limit()
    }

    /// Asks a question, and drops it after so many steps. What it has found of the model is kept.
    pub fn within<T>(
        &self,
        steps: u64,
        question: impl FnOnce() -> Result<T, LimitError>,
    ) -> Result<Option<T>, LimitError> {
        self.space.m.within(steps, question)
    }

    pub(super) fn all_variables(&self) -> FixedBitSet {
        let mut all = FixedBitSet::with_capacity(self.space.bits.len());
        all.insert_range(..);
        all
    }

    pub(super) fn whole(&self) -> Result<Rc<Cone>, LimitError> {
        self.cone_of(self.all_variables())
    }

    /// The initial states of the whole model.
    pub(super) fn initial(&self) -> Result<Bdd, LimitError> {
        let (space, all) = (&self.space, self.all_variables());
        if let Some(whole) = self.cones.borrow().iter().find(|it| it.subsystem.cone == all) {
            return Ok(whole.subsystem.initial.clone());
        } else if let Some(known) = self.initial.get() {
            return Ok(known.clone());
        }
        let initial = StateConstraints::initial_states(space, &all, Reading::Total)?;
        Ok(self.initial.get_or_init(|| initial).clone())
    }

    /// A subsystem in which these expressions mean what they mean in the model.
    pub(super) fn cone(
        &self,
        roots: impl IntoIterator<Item = ExprId>,
    ) -> Result<Rc<Cone>, LimitError> {
        match self.space.techniques.has(Optimisation::Cone) {
            true => self.cone_of(self.influence.cone(roots)),
            false => self.whole(),
        }
    }

    /// A known subsystem serves if it is not much larger, or has few enough states to be explored.
    fn cone_of(&self, variables: FixedBitSet) -> Result<Rc<Cone>, LimitError> {
        let space = &self.space;
        let size = |variables: &FixedBitSet| {
            variables.ones().map(|it| space.bits[VarId::new(it)].len()).sum::<usize>()
        };
        let suits = |cone: &&Rc<Cone>| {
            let slack = if cone.subsystem.reachable().is_some() { 16 } else { 10 };
            variables.is_subset(&cone.subsystem.cone)
                && 8 * size(&cone.subsystem.cone) <= slack * size(&variables)
        };
        let rank =
            |cone: &&Rc<Cone>| (cone.subsystem.reachable().is_none(), size(&cone.subsystem.cone));
        // One that is a little too large is explored further first, since it may serve many
        // questions: the more atoms there are, the likelier.
        let is_near = |cone: &&Rc<Cone>| {
            let Subsystem { cone: own, .. } = &*cone.subsystem;
            variables.is_subset(own) && size(own) <= 2 * size(&variables)
        };
        let cones = self.cones.borrow().clone();
        if let Some(near) =
            cones.iter().find(is_near).filter(|_| !cones.iter().any(|it| suits(&it)))
        {
            for _ in 0..(space.system.atoms.len() / 8).clamp(1, 8) {
                near.subsystem.explore(
                    space,
                    &space.m.constant(false),
                    space.techniques.first_turn(),
                )?;
            }
        }
        if let Some(known) = cones.iter().filter(suits).min_by_key(rank) {
            return Ok(Rc::clone(known));
        }
        space.observer.begin(EngineActivity::Compiling);
        let subsystem = Rc::new(Subsystem::new(space, variables)?);
        let everywhere = Universe::new(
            Rc::clone(&subsystem),
            subsystem.states.clone(),
            Rc::clone(&subsystem.relation),
        );
        let cone = Rc::new(Cone {
            subsystem,
            everywhere: Rc::new(everywhere),
            reachable: OnceCell::new(),
        });
        self.cones.borrow_mut().push(Rc::clone(&cone));
        Ok(cone)
    }

    pub(super) fn solve<'q>(
        &self,
        automaton: &'q Automaton,
    ) -> Result<SetSolution<'q>, LimitError> {
        self.solve_in(&*self.cone(atoms::expressions(self.space.system, automaton))?, automaton)
    }

    pub(super) fn solve_in<'q>(
        &self,
        cone: &Cone,
        automaton: &'q Automaton,
    ) -> Result<SetSolution<'q>, LimitError> {
        let (space, subsystem, plan) = (&self.space, &cone.subsystem, Plan::new(automaton));
        space.observer.begin(EngineActivity::Compiling);
        let (atoms, mut turn) =
            (Rc::new(AtomSets::new(space, automaton)?), space.techniques.first_turn());
        let mut solution =
            SetSolution::new(space, &plan, Rc::clone(&cone.everywhere), Rc::clone(&atoms));
        while space.techniques.has(Optimisation::CareSet) {
            subsystem.explore(space, &space.m.constant(false), turn)?;
            if subsystem.reachable().is_some() {
                solution = SetSolution::new(space, &plan, cone.universe(space)?, atoms);
                space.observer.begin(EngineActivity::PlayingOnReachableStates);
                return solution.solve(space).map(|()| solution);
            }
            // Saturation seldom loses.
            let share =
                if subsystem.reached.borrow().method == EngineActivity::Saturating { 6 } else { 2 };
            space.observer.begin(EngineActivity::PlayingOnAllStates);
            if space.m.within(turn / share, || solution.solve(space))?.is_some() {
                break;
            }
            turn = turn.saturating_mul(2);
        }
        space.observer.begin(EngineActivity::PlayingOnAllStates);
        solution.solve(space)?;
        Ok(solution)
    }
}
