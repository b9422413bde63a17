//! Runs of a model, one step at a time: at random, or by the caller's choice.

use std::fmt;
use std::sync::Arc;

use super::smv::value_error;
use super::{Error, ErrorKind, Limits, Model, SmvModel, Trace};
use crate::budget::Budget;
use crate::model::{self, Label, State};
use crate::render::{Palette, Path, PathStep};
use crate::smv::{NextMoves, SmvRun, StateSpace, VarValues, Walker};

/// A run that is being made. It starts empty, and its first step picks an initial state. No state
/// space is listed, so a model of any size can be run.
///
/// ```
/// use musaic::{Limits, Simulator, SmvModel};
///
/// let model = SmvModel::parse("MODULE main VAR x : 0..9; INIT x = 0 TRANS next(x) in {x + 1, x + 2}")?;
/// let mut simulator = Simulator::of_smv(&model, 7, Limits::default());
/// assert!(simulator.step_at_random()?);
/// assert_eq!(simulator.choices(10)?, ["--> x = 1", "--> x = 2"]);
/// assert_eq!(simulator.step(1)?, "--> x = 2");
/// while simulator.step_at_random()? {}
/// assert_eq!(simulator.trace()?.steps().last().unwrap().values()[0].1.to_string(), "9");
/// # Ok::<(), musaic::Error>(())
/// ```
pub struct Simulator<'a> {
    walk: Walk<'a>,
    random: fastrand::Rng,
    budget: Budget,
}

type Visit = (State, Option<Label>);

enum Walk<'a> {
    Listed(&'a model::Model, Vec<Visit>),
    Smv(Box<Walker>, SmvRun),
}

impl<'a> Simulator<'a> {
    /// The same seed gives the same random steps. The limits are those of the whole run.
    pub fn new(model: &'a Model, seed: u64, limits: Limits) -> Self {
        Self::of(Walk::Listed(&model.inner, Vec::new()), seed, limits)
    }

    /// The same for a model with variables.
    pub fn of_smv(model: &SmvModel, seed: u64, limits: Limits) -> Self {
        Self::of(
            Walk::Smv(Box::new(Walker::new(model.file.system_for([]))), Vec::new()),
            seed,
            limits,
        )
    }

    fn of(walk: Walk<'a>, seed: u64, limits: Limits) -> Self {
        Self { walk, random: fastrand::Rng::with_seed(seed), budget: limits.budget() }
    }

    /// Up to so many ways to go on, each as its line of a trace. A dead end has none.
    pub fn choices(&self, most: usize) -> Result<Vec<String>, Error> {
        Ok(match &self.walk {
            Walk::Listed(model, visits) => {
                let line = |visit| listed_path(model, &[visit]).step_text(0, "", Palette::PLAIN);
                options(model, visits).into_iter().take(most).map(line).collect()
            }
            Walk::Smv(walker, run) => {
                let line = |[from, to]: [VarValues; 2]| {
                    let step = if run.is_empty() { vec![to] } else { vec![from, to] };
                    smv_path(walker, &step).step_text(step.len() - 1, "       ", Palette::PLAIN)
                };
                moves(walker, run, most, None, &self.budget)?.into_iter().map(line).collect()
            }
        })
    }

    /// Takes the one of [`Simulator::choices`] with this index, and returns its line.
    pub fn step(&mut self, index: usize) -> Result<String, Error> {
        let most = index.saturating_add(1);
        let line = self.choices(most)?.into_iter().nth(index);
        let line = line.ok_or_else(|| Error::new(ErrorKind::Invalid, "there is no such step"))?;
        match &mut self.walk {
            Walk::Listed(model, visits) => visits.push(options(model, visits)[index]),
            Walk::Smv(walker, run) => {
                extend(run, moves(walker, run, most, None, &self.budget)?.remove(index))
            }
        }
        Ok(line)
    }

    /// Takes a random step, and says whether there was one. Each can be taken, though not all are
    /// equally likely.
    pub fn step_at_random(&mut self) -> Result<bool, Error> {
        self.budget.tick()?;
        let seed = self.random.u64(..);
        Ok(match &mut self.walk {
            Walk::Listed(model, visits) => {
                let options = options(model, visits);
                let taken =
                    seed.checked_rem(options.len() as u64).map(|index| options[index as usize]);
                taken.map(|visit| visits.push(visit)).is_some()
            }
            Walk::Smv(walker, run) => moves(walker, run, 1, Some(seed), &self.budget)?
                .pop()
                .map(|step| extend(run, step))
                .is_some(),
        })
    }

    /// The run so far. It is an error to have no state in it.
    pub fn trace(&self) -> Result<Trace, Error> {
        let path = match &self.walk {
            Walk::Listed(model, visits) if !visits.is_empty() => listed_path(model, visits),
            Walk::Smv(walker, run) if !walker.system.is_run(run) => {
                return Err(Error::new(ErrorKind::Bug, "a simulated run does not replay"));
            }
            Walk::Smv(walker, run) if !run.is_empty() => smv_path(walker, run),
            _ => return Err(Error::new(ErrorKind::Invalid, "the run has no initial state")),
        };
        let ends_dead = self.choices(1).is_ok_and(|choices| choices.is_empty());
        Ok(Trace(Arc::new(Path { ends_dead, ..path })))
    }
}

fn options(model: &model::Model, visits: &[Visit]) -> Vec<Visit> {
    match visits.last() {
        Some(&(state, _)) => {
            model.transitions(state).iter().map(|it| (it.to, Some(it.label))).collect()
        }
        None => model.initial().iter().map(|&state| (state, None)).collect(),
    }
}

fn listed_path(model: &model::Model, visits: &[Visit]) -> Path {
    let (model, visits) = model.excerpt(visits);
    let steps = visits.into_iter().enumerate().map(|(number, visit)| PathStep { number, visit });
    Path { model, steps: steps.collect(), loops_to: None, ends_dead: false, atoms: Vec::new() }
}

fn smv_path(walker: &Walker, run: &[VarValues]) -> Path {
    let chain = StateSpace::of_run(&walker.system, run, false).model;
    let steps =
        chain.states().flat_map(|state| chain.transitions(state)).map(|it| (it.to, Some(it.label)));
    listed_path(&chain, &Vec::from_iter([(State::new(0), None)].into_iter().chain(steps)))
}

fn moves(
    walker: &Walker,
    run: &SmvRun,
    most: usize,
    seed: Option<u64>,
    budget: &Budget,
) -> Result<Vec<[VarValues; 2]>, Error> {
    match walker.moves(run.last(), most, seed, budget)? {
        NextMoves::Some(moves) => Ok(moves),
        NextMoves::Failing(step) => {
            let mut run = run.clone();
            extend(&mut run, step);
            Err(value_error(&walker.system, run))
        }
    }
}

/// The last state gets the inputs of the step.
fn extend(run: &mut SmvRun, [from, to]: [VarValues; 2]) {
    run.last_mut().into_iter().for_each(|last| last.clone_from(&from));
    run.push(to);
}

impl fmt::Debug for Simulator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator").finish_non_exhaustive()
    }
}
