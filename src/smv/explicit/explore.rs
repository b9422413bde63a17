//! Lists the reachable states breadth first, as a model for the checker.
//!
//! Unless every input is asked for, steps that reach one state and agree on all atoms are one
//! transition, which has the inputs of the first. A state costs its bits and about 20 bytes. Steps
//! are found by a search, and in a larger model by [`Lanes`] where those cost less.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::lanes::{LANES, Lanes};
use super::machine::Evaluation;
use super::schedule::Compilation;
use super::search::{Halt, StepSearch};
use crate::budget::{Budget, LimitError};
use crate::model::{CAPACITY, Label, State, StateLists, Transition};
use crate::smv::packing::RowTable;
use crate::smv::run::SmvRun;
use crate::smv::space::StateSpace;
use crate::smv::system::System;

/// What it takes to store a step.
const EFFORT_PER_STEP: u64 = 10;

/// Lanes are tried once the search has cost so much, and so much more for each expression.
const EFFORT_BEFORE_LANES: (u64, u64) = (150_000, 200);
/// Past so many states, their table does not fit the processor's cache.
const STATES_IN_CACHE: usize = 100_000;

/// How much is to be listed.
#[derive(Clone, Copy, Debug)]
pub struct ListingExtent {
    /// Whether steps that differ only in their inputs are all kept.
    pub every_input: bool,
    pub most_states: usize,
    /// Counting those that are merged.
    pub most_steps: usize,
    /// In operators evaluated, each some nanoseconds.
    pub most_effort: u64,
    /// For tests: lanes are used from the first state on, or never.
    pub forces_lanes: Option<bool>,
}

impl ListingExtent {
    /// All that it takes to check properties.
    pub const CHECKING: Self = Self {
        every_input: false,
        most_states: CAPACITY,
        most_steps: usize::MAX,
        most_effort: u64::MAX,
        forces_lanes: None,
    };
}

#[derive(Debug)]
pub enum ExploreError {
    /// A shortest way to a constraint or an atom that fails.
    Value(SmvRun),
    /// The states that were found, and how far all are known, with their atoms and transitions.
    Limit(LimitError, Box<Exploration>),
}

#[derive(Debug)]
pub struct Exploration {
    /// States are numbered by their distance from the initial ones.
    pub space: StateSpace,
    /// The greatest distance at which all states were expanded.
    pub depth: Option<usize>,
    /// What a state has taken to expand, on average.
    pub effort_per_state: u64,
}

/// Is told now and then the number of states, and the distance up to which all are expanded.
type ListingProgress<'a> = &'a mut dyn FnMut(usize, Option<usize>);

struct Explorer {
    /// The states before this one are at the present depth or less.
    level_end: usize,
    /// What the search has cost for each state.
    searching: u64,
    /// The states that were expanded, and the effort, when the lanes were made.
    since: (usize, u64),
    steps: usize,
    depth: Option<usize>,
    extent: ListingExtent,
    states: RowTable,
    /// The packed inputs, then a bit for each atom of a step.
    labels: RowTable,
    label: Vec<u64>,
    /// The truth values of the atoms of a step.
    classes: RowTable,
    /// The targets and classes of the transitions from the current state.
    taken: FxHashSet<(u32, u32)>,
    /// The label and the class that each variant of the lanes had last.
    latest: Vec<Option<(u32, u32)>>,
    lists: StateLists,
    dead_ends: FixedBitSet,
}

pub fn explore(
    system: &Arc<System>,
    extent: ListingExtent,
    budget: &Budget,
    progress: ListingProgress,
) -> Result<Exploration, ExploreError> {
    let compilation = Compilation::new(system, extent.every_input);
    let mut search = StepSearch::new(system, &compilation, budget);
    search.most_effort = extent.most_effort;
    let (inputs, bits) = (search.inputs.words, compilation.step_atoms.len() / 64 + 1);
    let mut explorer = Explorer {
        level_end: 0,
        searching: 0,
        since: (0, 0),
        steps: 0,
        depth: None,
        extent,
        states: RowTable::new(search.states.words),
        labels: RowTable::new(inputs + bits),
        label: vec![0; inputs + bits],
        classes: RowTable::new(bits),
        taken: FxHashSet::default(),
        latest: Vec::new(),
        lists: StateLists::default(),
        dead_ends: FixedBitSet::new(),
    };

    let result = stacker::grow(compilation.stack(system), || {
        explorer.run(system, &compilation, &mut search, budget, progress)
    });
    let Explorer { depth, since, states, labels, lists, dead_ends, .. } = explorer;
    let expanded = lists.opened();
    let is_initial = lists.initial.is_empty();

    // The state at hand may lack some of its atoms or transitions.
    let complete = expanded - usize::from(result.is_err() && expanded > 0);
    let space = StateSpace::new(system, lists, states.rows, labels.rows, dead_ends, complete);
    let effort_per_state = (search.machine.effort - since.1) / (expanded - since.0).max(1) as u64;
    match result {
        Ok(()) => Ok(Exploration { space, depth, effort_per_state }),
        Err(Halt::Limit(limit)) => Err(ExploreError::Limit(
            limit,
            Box::new(Exploration { space, depth, effort_per_state }),
        )),
        Err(_) => {
            let [from, to] = search.solution();
            if is_initial {
                return Err(ExploreError::Value(vec![to]));
            }
            let mut run = space.run_to(State::new(expanded - 1));
            run.pop();
            run.push(from);
            let fails = |atom: &(usize, _)| search.machine.evaluate(atom.1) == Evaluation::Fails;
            run.extend((!compilation.state_atoms.iter().any(fails)).then_some(to));
            Err(ExploreError::Value(run))
        }
    }
}

impl Explorer {
    fn run(
        &mut self,
        system: &System,
        compilation: &Compilation,
        search: &mut StepSearch,
        budget: &Budget,
        progress: ListingProgress,
    ) -> Result<(), Halt> {
        search.initial_states(&mut |search| {
            search.machine.effort += 2 * EFFORT_PER_STEP;
            self.number(&search.target, progress).map(drop)
        })?;
        self.level_end = self.states.rows.count();
        self.lists.initial = (0..self.level_end).map(State::new).collect();
        let (forces_lanes, (fixed, each)) = (self.extent.forces_lanes, EFFORT_BEFORE_LANES);
        let (mut lanes, mut due) = (
            None::<Lanes>,
            match forces_lanes {
                Some(is_forced) => {
                    if is_forced {
                        0
                    } else {
                        u64::MAX
                    }
                }
                None => fixed + each * system.expressions.count() as u64,
            },
        );
        while let waiting @ 1.. = self.states.rows.count() - self.lists.opened() {
            let (first, count, effort) =
                (self.lists.opened(), waiting.min(LANES), search.machine.effort);
            if lanes.is_none() && effort >= due {
                lanes = Lanes::new(system, self.extent.every_input, effort.max(fixed) * 2, budget);
                if let Some(lanes) = &lanes {
                    self.latest = vec![None; lanes.variants.len()];
                    (self.searching, self.since) = (effort / first.max(1) as u64, (first, effort));
                }
                due = if self.extent.forces_lanes.is_some() { u64::MAX } else { 16 * effort };
            }
            let pays = |it: &&mut Lanes| it.effort(count) < self.searching * count as u64;
            if let Some(lanes) = lanes.as_mut().filter(|it| forces_lanes.is_some() || pays(it))
                && lanes.simulate(&self.states.rows, first, count)
            {
                if first > STATES_IN_CACHE && count > 1 {
                    self.states.warm(&lanes.targets);
                }
                let before = self.steps;
                (0..count).try_for_each(|lane| self.expand_lane(lanes, (lane, count), progress))?;
                search.spend(
                    lanes.effort(count) + EFFORT_PER_STEP / 2 * (self.steps - before) as u64,
                )?;
                if count > 1 {
                    budget.check()?;
                }
            } else {
                (0..count).try_for_each(|_| self.expand(compilation, search, progress))?;
            }
        }
        Ok(())
    }

    /// Finds the atoms and the steps of the next state by a search.
    fn expand(
        &mut self,
        compilation: &Compilation,
        search: &mut StepSearch,
        progress: ListingProgress,
    ) -> Result<(), Halt> {
        search.spend(search.states.variables.len() as u64)?;
        search.enter(self.states.rows.get(self.lists.opened()));
        let before = self.open_state()?;
        for &(index, code) in &compilation.state_atoms {
            match search.machine.evaluate(code) {
                Evaluation::Is(0) => {}
                Evaluation::Is(_) => self.lists.holding.push(index as u32),
                _ => return Err(Halt::Failure),
            }
        }
        search.steps(&mut |search| self.add_step(compilation, search, progress))?;
        self.close_state(before);
        Ok(())
    }

    /// Reads those of the next state from its lane, of so many.
    fn expand_lane(
        &mut self,
        lanes: &Lanes,
        (lane, count): (usize, usize),
        progress: ListingProgress,
    ) -> Result<(), Halt> {
        let before = self.open_state()?;
        let holding = lanes.state_atoms.iter().filter(|atom| lanes.holds(atom.1, lane));
        self.lists.holding.extend(holding.map(|atom| atom.0 as u32));
        // A bit for the last digits of each target, which spares most looks for a repeated one.
        let mut digits = [0u64; 4];
        for (index, variant) in lanes.variants.iter().enumerate() {
            if !lanes.holds(variant.is_allowed, lane) {
                continue;
            }
            let to = self.count_step(lanes.target(index, lane, count), progress)?;
            let (label, class) = match self.latest[index] {
                Some(known) if variant.step_atoms.is_empty() => known,
                latest => {
                    let class =
                        self.set_atoms(variant.step_atoms.iter().map(|&it| lanes.holds(it, lane)));
                    self.label[..variant.inputs.len()].copy_from_slice(&variant.inputs);
                    let known = latest.filter(|known| known.1 == class);
                    known.unwrap_or_else(|| (self.labels.insert(&self.label).0, class))
                }
            };
            self.latest[index] = Some((label, class));
            let (word, bit) = (&mut digits[to as usize / 64 % 4], 1 << (to % 64));
            let is_same = |it: &Transition| {
                let rows = [it.label.index(), label as usize].map(|it| self.labels.rows.get(it));
                let skipped = if self.extent.every_input { 0 } else { variant.inputs.len() };
                it.to.raw() == to && rows[0][skipped..].iter().eq(&rows[1][skipped..])
            };
            if *word & bit == 0 || !self.lists.transitions[before..].iter().any(is_same) {
                *word |= bit;
                let (label, to) = (Label::from_raw(label), State::from_raw(to));
                self.lists.transitions.push(Transition { label, to });
            }
        }
        self.close_state(before);
        Ok(())
    }

    /// Gives the number of transitions before it.
    #[inline]
    fn open_state(&mut self) -> Result<usize, Halt> {
        self.lists.open_state();
        self.taken.clear();
        let fits = self.lists.holding.len() <= CAPACITY / 2;
        if fits { Ok(self.lists.transitions.len()) } else { Err(LimitError::Size.into()) }
    }

    #[inline]
    fn close_state(&mut self, transitions_before: usize) {
        if self.lists.transitions.len() == transitions_before {
            self.dead_ends.grow_and_insert(self.lists.opened() - 1);
        }
        if self.lists.opened() == self.level_end {
            self.depth = Some(self.depth.map_or(0, |depth| depth + 1));
            self.level_end = self.states.rows.count();
        }
    }

    /// Gives the number of the target.
    #[inline]
    fn count_step(&mut self, target: &[u64], progress: ListingProgress) -> Result<u32, Halt> {
        self.steps += 1;
        if self.steps > self.extent.most_steps || self.lists.transitions.len() >= CAPACITY {
            return Err(LimitError::Size.into());
        }
        self.number(target, progress)
    }

    /// Writes the truth values of a step's atoms into the label, and gives their class.
    fn set_atoms(&mut self, values: impl ExactSizeIterator<Item = bool>) -> u32 {
        let (start, count) = (self.label.len() - (values.len() / 64 + 1), values.len());
        let bits = &mut self.label[start..];
        bits.fill(0);
        values
            .enumerate()
            .for_each(|(bit, value)| bits[bit / 64] |= u64::from(value) << (bit % 64));
        if count < 32 { bits[0] as u32 } else { self.classes.insert(bits).0 }
    }

    #[inline]
    fn number(&mut self, state: &[u64], progress: ListingProgress) -> Result<u32, Halt> {
        let (number, is_new) = self.states.insert(state);
        if is_new && number as usize >= self.extent.most_states {
            return Err(LimitError::Size.into());
        } else if is_new && number % 4096 == 4095 {
            progress(number as usize + 1, self.depth);
        }
        Ok(number)
    }

    fn add_step(
        &mut self,
        compilation: &Compilation,
        search: &mut StepSearch,
        progress: ListingProgress,
    ) -> Result<(), Halt> {
        search.machine.effort += EFFORT_PER_STEP + search.states.variables.len() as u64;
        let to = self.count_step(&search.target, progress)?;
        let has_inputs = !search.inputs.variables.is_empty();
        let mut label = 0;
        if has_inputs || !compilation.step_atoms.is_empty() || self.lists.transitions.is_empty() {
            let values = compilation.step_atoms.iter().map(|&it| search.machine.evaluate(it));
            let class = self.set_atoms(values.map(|value| value == Evaluation::Is(1)));
            if has_inputs && !self.extent.every_input && !self.taken.insert((to, class)) {
                return Ok(());
            }
            search.pack_inputs(&mut self.label[..search.inputs.words]);
            label = self.labels.insert(&self.label).0;
        }

        self.lists
            .transitions
            .push(Transition { label: Label::from_raw(label), to: State::from_raw(to) });
        Ok(())
    }
}
