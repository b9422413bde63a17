//! The nondeterministic automaton that guesses a strategy for an alternating parity automaton.
//!
//! The winner of the acceptance game needs no memory (Emerson and Jutla, 1991), so a strategy can
//! be guessed node by node, while a [`Watcher`] checks every play that follows it (Muller and
//! Schupp, 1995). Only guesses that are minimal in what they hand down are made. There are 2^O(nd
//! log nd) states for n states and d priorities.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alphabet::Symbol;
use super::antichain::Antichain;
use super::automaton::{Delta, Row, START, TreeAutomaton};
use super::formulas::{AND, Formula, Formulas, Junction, Move, OR, State};
use super::watch::{Port, Watch, Watcher};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::omega::{Condition, Extremum, sorted};
use crate::stack::deeper;

/// How much of the automaton to build.
#[derive(Clone, Copy)]
pub struct Extent {
    /// States are built, nearest first, until they have this many rows.
    pub rows: usize,
    /// Whether the other states accept every tree, or none.
    pub rest_accepts: bool,
}

impl Extent {
    pub const WHOLE: Self = Self { rows: usize::MAX, rest_accepts: false };
}

/// The situation that accepts every tree.
const ANYTHING: usize = usize::MAX;

/// Something that a guess hands down: a move, and the state that makes it if that is watched.
type Fact = (Move, Option<State>);

/// For each symbol in turn, the guesses, each as the number of a port for each direction.
type Guesses = Vec<Vec<Vec<usize>>>;

pub struct Guesser<'a> {
    automaton: &'a TreeAutomaton,
    budget: &'a Budget,
    watcher: Watcher,
    /// For each state and symbol, the minimal sets of moves that satisfy δ.
    models: Vec<Vec<Antichain<Move>>>,
    ports: Interner<Port>,
    guesses: FxHashMap<Vec<State>, Rc<Guesses>>,
}

impl<'a> Guesser<'a> {
    pub fn new(automaton: &'a TreeAutomaton, budget: &'a Budget) -> Result<Self, LimitError> {
        let TreeAutomaton { alphabet, delta, .. } = automaton;
        let mut known = FxHashMap::default();
        let mut models = vec![Vec::new(); delta.state_count()];
        for (q, symbol) in delta.states().flat_map(|q| alphabet.symbols().map(move |s| (q, s))) {
            let rows: Vec<_> = delta.rows_for(q, symbol).iter().map(|row| row.formula).collect();
            let choice = Junction { chooser: OR, operands: rows.into() };
            models[q as usize].push(minimal_models(&choice, &delta.formulas, &mut known, budget)?);
        }
        let mut all = models.iter().flatten().flat_map(|models| &models.0);
        let is_single = all.all(|moves| moves.is_sorted_by(|a, b| a.direction < b.direction));
        let watcher = Watcher::new(&delta.graph(), automaton.priorities(), is_single, budget)?;
        let (ports, guesses) = Default::default();
        Ok(Self { automaton, budget, watcher, models, ports, guesses })
    }

    /// The automaton, and whether it is whole.
    pub fn explore(&mut self, extent: Extent) -> Result<(TreeAutomaton, bool), LimitError> {
        let (automaton, budget) = (self.automaton, self.budget);
        // A state is a situation, and the priority of the step into it. Its rows depend on the first.
        let mut situations = Interner::from_iter([(vec![START], self.watcher.start.clone())]);
        let mut known = FxHashMap::<usize, Vec<Row>>::default();
        let (mut built, mut is_whole) = (0, true);
        let (delta, keys) =
            Delta::explore((0, 0), budget, |(situation, _), frontier, formulas| {
                if let Some(rows) = known.get(&situation) {
                    return Ok(rows.clone());
                }
                if built >= extent.rows {
                    is_whole = false;
                    let symbols = automaton.alphabet.symbols().filter(|_| extent.rest_accepts);
                    let row = |symbol: Symbol| {
                        let children = (0..symbol.degree).map(|_| frontier.state((ANYTHING, 0)));
                        Row { symbol, formula: formulas.tuple(children) }
                    };
                    return Ok(symbols.map(row).collect());
                }
                let (states, watch): (Vec<State>, Watch) = situations[situation].clone();
                let guesses = self.guesses(states)?;
                let (mut behind, mut rows) = (FxHashMap::default(), Vec::new());
                for (symbol, guesses) in automaton.alphabet.symbols().zip(guesses.iter()) {
                    for ports in guesses {
                        budget.tick()?;
                        let children = ports.iter().map(|&number| {
                            *behind.entry(number).or_insert_with(|| {
                                let port = &self.ports[number];
                                let (watch, priority) = self.watcher.step(&watch, port);
                                let next = situations.insert_full((port.states.clone(), watch)).0;
                                frontier.state((next, priority))
                            })
                        });
                        rows.push(Row { symbol, formula: formulas.tuple(children) });
                    }
                }
                built += rows.len();
                known.insert(situation, rows.clone());
                Ok(rows)
            })?;
        let condition = Condition::Parity(Extremum::Max, keys.iter().map(|key| key.1).collect());
        let names = delta.states().map(|q| q.to_string());
        Ok((automaton.derived(delta, condition, names), is_whole))
    }

    /// The ways to satisfy δ in all of `states` at once.
    fn guesses(&mut self, states: Vec<State>) -> Result<Rc<Guesses>, LimitError> {
        if let Some(known) = self.guesses.get(&states) {
            return Ok(Rc::clone(known));
        }
        let mut guesses = Guesses::new();
        for (index, symbol) in self.automaton.alphabet.symbols().enumerate() {
            let mut order = states.clone();
            order.sort_by_key(|&q| self.models[q as usize][index].0.len());
            let mut joint = Antichain::truth();
            for q in order {
                let models = self.models[q as usize][index].0.iter();
                let facts: Vec<_> = models.map(|moves| self.facts(q, moves)).collect();
                joint = joint.and(&facts, self.budget)?;
            }
            guesses.push(joint.0.iter().map(|facts| self.ports(facts, symbol.degree)).collect());
        }
        Ok(Rc::clone(self.guesses.entry(states).or_insert(Rc::new(guesses))))
    }

    fn facts(&self, from: State, moves: &[Move]) -> Vec<Fact> {
        let watched = moves.iter().filter(|step| self.watcher.watches(from, step.state));
        sorted(
            moves.iter().map(|&step| (step, None)).chain(watched.map(|&step| (step, Some(from)))),
        )
    }

    fn ports(&mut self, facts: &[Fact], degree: u32) -> Vec<usize> {
        let mut ports = vec![Port::default(); degree as usize];
        for &(Move { direction, state }, from) in facts {
            let port = &mut ports[direction as usize];
            match from {
                Some(from) => port.steps.push((from, state)),
                None => port.states.push(state),
            }
        }
        ports.iter_mut().for_each(|port| port.steps.sort_unstable());
        ports.into_iter().map(|port| self.ports.insert_full(port).0).collect()
    }
}

fn minimal_models(
    junction: &Junction,
    formulas: &Formulas,
    known: &mut FxHashMap<Formula, Antichain<Move>>,
    budget: &Budget,
) -> Result<Antichain<Move>, LimitError> {
    let (mut all, mut any) = (Antichain::truth(), Vec::new());
    for &operand in &junction.operands {
        if !known.contains_key(&operand) {
            let models = match operand {
                Formula::Move(step) => Antichain(vec![vec![step]]),
                Formula::Junction(id) => {
                    deeper(|| minimal_models(&formulas[id], formulas, known, budget))?
                }
            };
            known.insert(operand, models);
        }
        if junction.chooser == AND {
            all = all.and(&known[&operand].0, budget)?;
        } else {
            any.extend_from_slice(&known[&operand].0);
        }
    }
    if junction.chooser == AND { Ok(all) } else { Antichain::of(any, budget) }
}
