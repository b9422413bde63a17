//! Lists the reachable states breadth first, as a model for the checker.
//!
//! Unless every input is asked for, steps that reach one state and agree on all atoms are one
//! transition, which has the inputs of the first. A state costs its bits and about 20 bytes.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::machine::Outcome;
use super::schedule::Compilation;
use super::search::{Halt, Search};
use crate::budget::{Budget, LimitError};
use crate::model::{CAPACITY, Label, State, StateLists, Transition};
use crate::smv::packing::RowTable;
use crate::smv::run::Run;
use crate::smv::space::StateSpace;
use crate::smv::system::System;

/// How much is to be listed.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// Whether steps that differ only in their inputs are all kept.
    pub every_input: bool,
    pub most_states: usize,
    /// Counting those that are merged.
    pub most_steps: usize,
}

impl Extent {
    /// All that it takes to check properties.
    pub const CHECKING: Self =
        Self { every_input: false, most_states: CAPACITY, most_steps: usize::MAX };
}

#[derive(Debug)]
pub enum ExploreError {
    /// A shortest way to a constraint or an atom that fails.
    Value(Run),
    /// The states that were found, and how far all are known, with their atoms and transitions.
    Limit(LimitError, Box<Exploration>),
}

#[derive(Debug)]
pub struct Exploration {
    /// States are numbered by their distance from the initial ones.
    pub space: StateSpace,
    /// The greatest distance at which all states were expanded.
    pub depth: Option<usize>,
}

/// Is told now and then the number of states, and the distance up to which all are expanded.
type Progress<'a> = &'a mut dyn FnMut(usize, Option<usize>);

struct Explorer {
    steps: usize,
    depth: Option<usize>,
    extent: Extent,
    states: RowTable,
    /// The packed inputs, then a bit for each atom of a step.
    labels: RowTable,
    label: Vec<u64>,
    /// The truth values of the atoms of a step.
    classes: RowTable,
    /// The targets and classes of the transitions from the current state.
    taken: FxHashSet<(u32, u32)>,
    lists: StateLists,
    dead_ends: FixedBitSet,
}

pub fn explore(
    system: &Arc<System>,
    extent: Extent,
    budget: &Budget,
    progress: Progress,
) -> Result<Exploration, ExploreError> {
    let compilation = Compilation::new(system, extent.every_input);
    let mut search = Search::new(system, &compilation, budget);
    let (inputs, bits) = (search.inputs.words, compilation.step_atoms.len() / 64 + 1);
    let mut explorer = Explorer {
        steps: 0,
        depth: None,
        extent,
        states: RowTable::new(search.states.words),
        labels: RowTable::new(inputs + bits),
        label: vec![0; inputs + bits],
        classes: RowTable::new(bits),
        taken: FxHashSet::default(),
        lists: StateLists::default(),
        dead_ends: FixedBitSet::new(),
    };

    let result = stacker::grow(compilation.stack(system), || {
        explorer.run(&compilation, &mut search, budget, progress)
    });
    let Explorer { depth, states, labels, lists, dead_ends, .. } = explorer;
    let expanded = lists.opened();
    let is_initial = lists.initial.is_empty();

    // The state at hand may lack some of its atoms or transitions.
    let complete = expanded - usize::from(result.is_err() && expanded > 0);
    let space = StateSpace::new(system, lists, states.rows, labels.rows, dead_ends, complete);
    match result {
        Ok(()) => Ok(Exploration { space, depth }),
        Err(Halt::Limit(limit)) => {
            Err(ExploreError::Limit(limit, Box::new(Exploration { space, depth })))
        }
        Err(_) => {
            let [from, to] = search.solution();
            if is_initial {
                return Err(ExploreError::Value(vec![to]));
            }
            let mut run = space.run_to(State::new(expanded - 1));
            run.pop();
            run.push(from);
            let fails = |atom: &(usize, _)| search.machine.evaluate(atom.1) == Outcome::Fails;
            run.extend((!compilation.state_atoms.iter().any(fails)).then_some(to));
            Err(ExploreError::Value(run))
        }
    }
}

impl Explorer {
    fn run(
        &mut self,
        compilation: &Compilation,
        search: &mut Search,

        budget: &Budget,
        progress: Progress,
    ) -> Result<(), Halt> {
        search.initial_states(&mut |search| self.number(&search.target, progress).map(drop))?;
        self.lists.initial = (0..self.states.rows.count()).map(State::new).collect();
        let (mut state, mut level_end) = (0, self.states.rows.count());
        while state < level_end {
            budget.tick()?;
            search.enter(self.states.rows.get(state));
            self.lists.open_state();
            for &(index, code) in &compilation.state_atoms {
                match search.machine.evaluate(code) {
                    Outcome::Is(0) => {}
                    Outcome::Is(_) => self.lists.holding.push(index as u32),
                    _ => return Err(Halt::Failure),
                }
            }
            if self.lists.holding.len() > CAPACITY {
                return Err(LimitError::Size.into());
            }
            self.taken.clear();
            let before = self.lists.transitions.len();
            search.steps(&mut |search| self.add_step(compilation, search, progress))?;
            if self.lists.transitions.len() == before {
                self.dead_ends.grow_and_insert(state);
            }
            state += 1;
            if state == level_end {
                self.depth = Some(self.depth.map_or(0, |depth| depth + 1));
                level_end = self.states.rows.count();
            }
        }
        Ok(())
    }

    fn number(&mut self, state: &[u64], progress: Progress) -> Result<u32, Halt> {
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
        search: &mut Search,
        progress: Progress,
    ) -> Result<(), Halt> {
        self.steps += 1;
        if self.steps > self.extent.most_steps || self.lists.transitions.len() >= CAPACITY {
            return Err(LimitError::Size.into());
        }
        let to = self.number(&search.target, progress)?;
        let has_inputs = !search.inputs.variables.is_empty();
        let mut label = 0;
        if has_inputs || !compilation.step_atoms.is_empty() || self.lists.transitions.is_empty() {
            let (inputs, bits) = self.label.split_at_mut(search.inputs.words);
            bits.fill(0);
            for (bit, &code) in compilation.step_atoms.iter().enumerate() {
                bits[bit / 64] |=
                    u64::from(search.machine.evaluate(code) == Outcome::Is(1)) << (bit % 64);
            }
            let class = self.classes.insert(bits).0;
            if has_inputs && !self.extent.every_input && !self.taken.insert((to, class)) {
                return Ok(());
            }
            search.pack_inputs(inputs);
            label = self.labels.insert(&self.label).0;
        }

        self.lists
            .transitions
            .push(Transition { label: Label::from_raw(label), to: State::from_raw(to) });
        Ok(())
    }
}
