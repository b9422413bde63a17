//! From alternating to nondeterministic automata, and so to complements (Muller and Schupp, 1987).
//!
//! The [`Guesser`] of an automaton guesses Automaton's strategy, and that of its dual guesses
//! Pathfinder's. A search for a tree builds only as much of it as the answer needs.

use std::borrow::Cow;

use super::automaton::{Delta, Row, TreeAutomaton};
use super::convert::ConditionKind;
use super::error::TreeError;
use super::formulas::{AND, Formula, Substitution};
use super::guesser::{Extent, Guesser};
use super::regular::Tree;
use crate::budget::{Budget, LimitError};
use crate::omega::{Condition, Extremum};

impl TreeAutomaton {
    /// A nondeterministic parity automaton for the trees that this one rejects.
    pub fn complement(&self, budget: &Budget) -> Result<Self, LimitError> {
        self.dual(budget)?.guessing(budget)
    }

    /// The automaton itself if its rows are tuples. Else one whose rows are: Büchi if this one is,
    /// and otherwise parity.
    pub(super) fn nondeterministic(&self, budget: &Budget) -> Result<Cow<'_, Self>, LimitError> {
        if self.is_nondeterministic() {
            return Ok(Cow::Borrowed(self));
        }
        let parity = self.guessing(budget)?;
        Ok(Cow::Owned(match self.kind() {
            ConditionKind::Buchi => parity.into_buchi().expect("a breakpoint needs two ranks"),
            _ => parity,
        }))
    }

    /// The alternating parity automaton in which the players swap their parts.
    pub(super) fn dual(&self, budget: &Budget) -> Result<Self, LimitError> {
        let automaton = self.prioritised(budget)?;
        let mut delta = Delta::default();
        let mut dual = Substitution::new(&automaton.delta.formulas, Formula::Move).dual();
        for q in automaton.delta.states() {
            let mut rows = Vec::new();
            for symbol in self.alphabet.symbols() {
                budget.tick()?;
                let choice = automaton.delta.rows_for(q, symbol).iter();
                let all: Vec<_> =
                    choice.map(|row| dual.apply(row.formula, &mut delta.formulas)).collect();
                rows.push(Row { symbol, formula: delta.formulas.junction(AND, all) });
            }
            delta.push(rows);
        }
        let ranks = automaton.priorities().iter().map(|priority| priority + 1).collect();
        Ok(self.derived(delta, Condition::Parity(Extremum::Max, ranks), automaton.names.clone()))
    }

    /// Looks for a tree by applying `probe` to nondeterministic automata for ever closer subsets and
    /// supersets of the language. What `probe` finds in a language, it must find in a larger one.
    pub(super) fn search(
        &self,
        budget: &Budget,
        probe: impl Fn(&Self) -> Result<Option<Tree>, TreeError>,
    ) -> Result<Option<Tree>, TreeError> {
        let lean = self.lean(budget)?;
        let mut guesser = Guesser::new(&lean, budget)?;
        let mut rows = 1;
        loop {
            let (subset, is_whole) = guesser.explore(Extent { rows, rest_accepts: false })?;
            let tree = probe(&subset)?;
            if is_whole || tree.is_some() {
                return Ok(tree);
            }
            if probe(&guesser.explore(Extent { rows, rest_accepts: true })?.0)?.is_none() {
                return Ok(None);
            }
            rows *= 8;
        }
    }

    fn guessing(&self, budget: &Budget) -> Result<Self, LimitError> {
        let (whole, _) = Guesser::new(&self.lean(budget)?, budget)?.explore(Extent::WHOLE)?;
        Ok(whole.reduced(budget)?.ranked(budget)?.reduced(budget)?.numbered())
    }

    /// A parity automaton without the states that plainly accept no tree, or every tree.
    fn lean(&self, budget: &Budget) -> Result<Self, LimitError> {
        self.dual(budget)?.reduced(budget)?.dual(budget)?.reduced(budget)?.ranked(budget)
    }
}
