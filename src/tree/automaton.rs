//! The alternating automaton on ranked trees, of which the nondeterministic one is a special case.
//!
//! State 0 is the start. The rows of a state are sorted by symbol, and those for one symbol are a
//! choice; δ is false where there is none. A row names only directions that its symbol has.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, Symbol};
use super::formulas::{Formula, Formulas, OR, State};
use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::omega::{Condition, Graph, sorted};

pub const START: State = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Row {
    pub symbol: Symbol,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct TreeAutomaton {
    pub alphabet: Alphabet,
    /// Distinct.
    pub names: Vec<String>,
    pub delta: Delta,
    pub condition: Condition,
}

/// The transition function δ.
#[derive(Clone, Debug, Default)]
pub struct Delta {
    pub formulas: Formulas,
    rows: Vec<Vec<Row>>,
}

/// Numbers the states that a construction asks for.
pub struct Frontier<K>(Interner<K>);

impl<K: Eq + Hash> Frontier<K> {
    pub fn state(&mut self, key: K) -> State {
        self.0.insert_full(key).0 as State
    }
}

impl Delta {
    /// Builds the states that can be reached from `start`, and returns what each stands for.
    pub fn explore<K: Clone + Eq + Hash>(
        start: K,
        budget: &Budget,
        mut rows: impl FnMut(K, &mut Frontier<K>, &mut Formulas) -> Result<Vec<Row>, LimitError>,
    ) -> Result<(Self, Vec<K>), LimitError> {
        let (mut delta, mut frontier) = (Self::default(), Frontier(Interner::from_iter([start])));
        while let Some(key) = frontier.0.get_index(delta.rows.len()).cloned() {
            budget.tick()?;
            let rows = rows(key, &mut frontier, &mut delta.formulas)?;
            delta.push(rows);
        }
        Ok((delta, frontier.0.into_iter().collect()))
    }

    /// Adds a state.
    pub fn push(&mut self, rows: Vec<Row>) {
        self.rows.push(normalised(&self.formulas, &rows));
    }

    pub fn state_count(&self) -> usize {
        self.rows.len()
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.rows.len() as State
    }

    pub fn rows(&self, q: State) -> &[Row] {
        &self.rows[q as usize]
    }

    pub fn rows_for(&self, q: State, symbol: Symbol) -> &[Row] {
        let rows = self.rows(q);
        let rest = &rows[rows.partition_point(|row| row.symbol < symbol)..];
        &rest[..rest.partition_point(|row| row.symbol == symbol)]
    }

    pub fn all_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().flatten()
    }

    /// Which state can follow which on a path.
    pub fn graph(&self) -> Graph {
        let successors = |rows: &Vec<Row>| {
            let moves = self.formulas.moves(rows.iter().map(|row| row.formula));
            sorted(moves.into_iter().map(|step| step.state))
        };
        Graph(self.rows.iter().map(successors).collect())
    }
}

/// The same choice as sorted rows, with each disjunct in a row of its own.
pub fn normalised(formulas: &Formulas, rows: &[Row]) -> Vec<Row> {
    sorted(rows.iter().flat_map(|row| {
        formulas.operands(OR, &row.formula).iter().map(|&formula| Row { formula, ..*row })
    }))
}

impl TreeAutomaton {
    pub fn state_count(&self) -> usize {
        self.delta.state_count()
    }

    pub fn row_count(&self) -> usize {
        self.delta.all_rows().count()
    }

    /// Whether every row is a tuple.
    pub fn is_nondeterministic(&self) -> bool {
        let formulas = &self.delta.formulas;
        self.delta.all_rows().all(|row| formulas.as_tuple(row.formula, row.symbol.degree).is_some())
    }

    pub fn name(&self, q: State) -> &str {
        &self.names[q as usize]
    }

    /// An automaton on the same trees. Names that occur again get a number.
    pub fn derived(
        &self,
        delta: Delta,
        condition: Condition,
        names: impl IntoIterator<Item = String>,
    ) -> Self {
        Self { alphabet: self.alphabet.clone(), names: distinct(names), delta, condition }
    }

    /// The same automaton with states named by their numbers.
    pub fn numbered(self) -> Self {
        Self { names: self.delta.states().map(|q| format!("q{q}")).collect(), ..self }
    }
}

/// These names, with `_2`, `_3` and so on after those that have occurred before.
pub fn distinct(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let names: Vec<String> = names.into_iter().collect();
    let wanted: FxHashSet<&str> = names.iter().map(String::as_str).collect();
    let mut copies = rustc_hash::FxHashMap::<&str, usize>::default();
    let mut distinct = Vec::with_capacity(names.len());
    for name in &names {
        let copy = copies.entry(name).or_default();
        distinct.push(loop {
            *copy += 1;
            if *copy == 1 {
                break name.clone();
            }
            let numbered = format!("{name}_{copy}");
            if !wanted.contains(numbered.as_str()) {
                break numbered;
            }
        });
    }
    distinct
}
