//! Decides whether an automaton accepts anything, with the cheapest tracker that suffices.
//!
//! The breakpoint search goes first. Its "no model" is final. With true alternation its model may
//! fail the check; Safra's tracker then takes over, and keeps the lemmas.

use std::cell::RefCell;

use super::breakpoint::BreakpointSearch;
use super::closure::Closure;
use super::demand::Demand;
use super::narrow::NarrowSearch;
use super::parity::ParitySearch;
use super::prepare::{Classes, prepare};
use super::proof::{Journal, Refuted};
use super::simulation::SimulationSchedule;
use super::technique::{Technique, Techniques};
use super::tiler::{Counts, Tiler};
use super::witness::{ModelFinder, Structure, Validator, Witness};
use super::{Example, Finding, SatError, Statistics, Structures, TrackerKind};
use crate::automaton::Automaton;
use crate::budget::{Budget, LimitError};
use crate::check::Plan;

/// The work between two turns of the model finder and of the observer: a millisecond or less.
const SLICE: u64 = 10_000;
/// The work for each state of the automaton beyond which a search struggles.
const STRUGGLE: u64 = 1000;
const BONUS_OF_A_TILE: u64 = 1500;
/// For the model finder, whose hope fades.
const MOST_BONUS: u64 = 20_000_000;

/// How small a witness should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Any,
    Small,
    Smallest,
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub structures: Structures,
    pub size: Size,
    pub techniques: Techniques,
    pub budget: &'a Budget,
    /// Hears often how far the search has come, and last how far it came.
    pub observer: &'a dyn Fn(&Statistics),
    /// Freeing a large game takes seconds, which a process that is about to end can save.
    pub frees_memory: bool,
    /// Gets what it takes to prove each "no model".
    pub refuted: Option<&'a RefCell<Vec<Refuted>>>,
}

enum Engine {
    Breakpoint(BreakpointSearch),
    Parity(ParitySearch),
}

/// All that a search builds.
struct Run<'a> {
    validator: Validator<'a>,
    engine: Engine,
    tiler: Tiler<'a>,
    finder: ModelFinder<'a>,
    simulation: SimulationSchedule,
    narrow: NarrowSearch,
    /// A structure from the breakpoint search that may be a model. Checking it can cost more than
    /// Safra's tracker needs, so it waits until the work done is as much.
    candidate: Option<(u64, Structure)>,
    earlier_positions: usize,
}

impl<'a> Search<'a> {
    pub fn new(structures: Structures, size: Size, budget: &'a Budget) -> Self {
        let techniques = Techniques::ALL;
        Self {
            structures,
            size,
            techniques,
            budget,
            observer: &|_| {},
            frees_memory: true,
            refuted: None,
        }
    }

    pub fn run(&self, automaton: &Automaton) -> Result<Finding<Example>, SatError> {
        let Self { structures, techniques, budget, .. } = *self;
        let closure = prepare(automaton, structures, Classes::Quietest, techniques, budget)?;
        let mut journal = self.refuted.map(|_| Journal::default());
        let finding = self.run_on(automaton, &closure, &mut journal)?;
        if let (Finding::NoModel, Some(refuted), Some(journal)) = (&finding, self.refuted, journal)
        {
            refuted.borrow_mut().push(Refuted { closure, journal });
        }
        Ok(finding)
    }

    fn run_on(
        &self,
        automaton: &Automaton,
        closure: &Closure,
        journal: &mut Option<Journal>,
    ) -> Result<Finding<Example>, SatError> {
        let Self { techniques, budget, .. } = *self;
        let plan = &Plan::new(automaton);
        let mut tiler = Tiler::new(closure, techniques, budget);
        tiler.journal = journal.take();
        let mut run = Run {
            validator: Validator { automaton, plan, closure, budget },
            engine: match techniques.has(Technique::Breakpoint) {
                true => Engine::Breakpoint(BreakpointSearch::new(closure, &tiler)),
                false => Engine::Parity(ParitySearch::new(closure, &tiler)),
            },
            tiler,
            finder: ModelFinder::new(closure),
            simulation: SimulationSchedule::new(),
            narrow: NarrowSearch::new(),
            candidate: None,
            earlier_positions: 0,
        };
        let finding = run.decide(self.observer);
        (self.observer)(&run.statistics());
        let work = run.tiler.counts.work;
        *journal = run.tiler.journal.take();
        if !self.frees_memory {
            std::mem::forget(run);
        }
        let Finding::Model(mut witness) = finding? else { return Ok(Finding::NoModel) };
        let shrunk = match self.size {
            Size::Any => Ok(()),
            Size::Small => witness.shrink(work),
            Size::Smallest => witness.shrink(work).and_then(|()| witness.minimise()),
        };
        // The answer stands even if a limit ends the shrinking.
        if let Err(SatError::Unsound) = shrunk {
            return Err(SatError::Unsound);
        }
        let is_smallest = witness.is_smallest();
        Ok(Finding::Model(Example { model: witness.into_model(), is_smallest }))
    }
}

impl<'a> Run<'a> {
    fn decide(&mut self, observer: &dyn Fn(&Statistics)) -> Result<Finding<Witness<'a>>, SatError> {
        let Validator { closure, budget, .. } = self.validator;
        loop {
            observer(&self.statistics());
            let (is_struggling, bonus) = (self.is_struggling(), self.bonus());
            if self.tiler.techniques.has(Technique::Simulation) {
                self.simulation.catch_up(closure, &mut self.tiler, is_struggling)?;
            }
            if self.tiler.techniques.has(Technique::Narrow) {
                self.narrow.catch_up(closure, &mut self.tiler, bonus)?;
            }
            if self.tiler.knows_lost(&Demand::of(closure.start)) {
                return Ok(Finding::NoModel);
            }
            let work = self.tiler.counts.work;
            if let Some((_, structure)) = self.candidate.take_if(|(due, _)| *due <= work)
                && let Some(witness) = self.witness(structure)?
            {
                return Ok(Finding::Model(witness));
            }
            let structure = match (self.slice(closure)?, &self.engine) {
                (Some(Finding::NoModel), _) => return Ok(Finding::NoModel),
                (Some(Finding::Model(structure)), Engine::Breakpoint(search))
                    if !closure.layers.are_all_pure() =>
                {
                    search.abandon(&mut self.tiler);
                    self.earlier_positions = search.positions();
                    self.engine = Engine::Parity(ParitySearch::new(closure, &self.tiler));
                    self.candidate = Some((self.validator.cost(&structure), structure));
                    None
                }
                (Some(Finding::Model(structure)), _) => Some(structure),
                (None, _) if self.tiler.techniques.has(Technique::SmallModels) => self
                    .finder
                    .catch_up(closure, self.tiler.counts.work, bonus.min(MOST_BONUS), budget)?,
                (None, _) => None,
            };
            if let Some(structure) = structure {
                return self.witness(structure)?.map(Finding::Model).ok_or(SatError::Unsound);
            }
        }
    }

    /// Whether Safra's tracker has needed far more work than the automaton's size explains.
    fn is_struggling(&self) -> bool {
        matches!(self.engine, Engine::Parity(_))
            && self.tiler.counts.work > STRUGGLE * self.validator.closure.len() as u64
    }

    /// More work for the searches that do without listing all tiles, if there are many.
    fn bonus(&self) -> u64 {
        let Counts { work, tiles, .. } = self.tiler.counts;
        let excess = tiles.saturating_sub(self.validator.closure.len() as u64);
        if self.is_struggling() { work.min(BONUS_OF_A_TILE * excess) } else { 0 }
    }

    /// A check costs the structure's size times the automaton's, so the model finder gets its share of that
    /// first: it may find a much smaller model.
    fn witness(&mut self, mut structure: Structure) -> Result<Option<Witness<'a>>, LimitError> {
        let Validator { closure, budget, .. } = self.validator;
        if self.tiler.techniques.has(Technique::SmallModels) {
            let cost = self.validator.cost(&structure);
            let small = self.finder.catch_up(closure, cost, 0, budget)?;
            structure = small.filter(|small| small.len() < structure.len()).unwrap_or(structure);
        }
        Witness::new(self.validator, structure, self.finder.lower_bound)
    }

    fn slice(&mut self, closure: &Closure) -> Result<Option<Finding<Structure>>, LimitError> {
        let end = self.tiler.counts.work + SLICE;
        while self.tiler.counts.work < end {
            self.tiler.counts.work += 1;
            let finding = match &mut self.engine {
                Engine::Breakpoint(search) => search.step(closure, &mut self.tiler)?,
                Engine::Parity(search) => search.step(closure, &mut self.tiler)?,
            };
            if finding.is_some() {
                return Ok(finding);
            }
        }
        Ok(None)
    }

    fn statistics(&self) -> Statistics {
        let Validator { automaton, closure, .. } = self.validator;
        let (tracker, positions) = match &self.engine {
            Engine::Breakpoint(search) => (TrackerKind::Breakpoint, search.positions()),
            Engine::Parity(search) => (TrackerKind::Safra, search.positions()),
        };
        Statistics {
            automaton_states: automaton.states.len(),
            simplified_states: closure.len(),
            tracker: if closure.layers.count() == 0 { TrackerKind::None } else { tracker },
            tiles: self.tiler.counts.tiles,
            positions: self.earlier_positions + positions,
            lemmas: self.tiler.counts.lemmas,
        }
    }
}
