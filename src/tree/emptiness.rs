//! The emptiness game on the input-free automaton, and the regular tree that its strategy spells
//! (Rabin, 1972).
//!
//! Automaton picks a row, whatever its letter, and Pathfinder a direction. The game is as large as
//! the automaton. It decides emptiness if the automaton is nondeterministic.

use super::alphabet::Symbol;
use super::automaton::{START, TreeAutomaton};
use super::error::TreeError;
use super::formulas::{Formula, JunctionId, OR, State};
use super::regular::{Node, NodeId, Tree};
use crate::budget::{Budget, LimitError};
use crate::game::conditions::{ConditionGame, ConditionGameBuilder, Memory, Strategies};
use crate::game::{Player, Vertex};
use crate::interner::Interner;

/// A tree that a strategy spells is checked along its run. The whole acceptance game on it can be
/// quadratic in the automaton, and is played as well up to this product of nodes and rows.
const LARGEST_REPLAY: usize = 1 << 20;
/// For a tree with more nodes than this, those with one node are tried in its place.
const SMALL_TREE: usize = 8;
/// Each try costs a game, so only the first symbols get one.
const MOST_TRIES: usize = 4;

/// The states are its first vertices, and the junctions follow.
pub struct EmptinessGame<'a> {
    automaton: &'a TreeAutomaton,
    strategies: Strategies,
}

impl TreeAutomaton {
    /// A tree that the automaton accepts, if there is one. It has been checked.
    pub fn witness(&self, budget: &Budget) -> Result<Option<Tree>, TreeError> {
        let probe = |automaton: &Self| automaton.emptiness_game(budget)?.tree(budget);
        let tree =
            if self.is_nondeterministic() { probe(self) } else { self.search(budget, probe) }?;
        match tree {
            Some(tree) if self.disowns(&tree, budget)? => {
                Err(TreeError::Bug("the automaton rejects its own witness"))
            }
            tree => Ok(tree),
        }
    }

    /// The self-check of a tree that may come from another automaton for the same language.
    pub(super) fn disowns(&self, tree: &Tree, budget: &Budget) -> Result<bool, TreeError> {
        let is_cheap = tree.nodes.len().saturating_mul(self.row_count()) <= LARGEST_REPLAY;
        Ok(is_cheap && !self.accepts(tree, budget)?)
    }

    pub(super) fn emptiness_game(&self, budget: &Budget) -> Result<EmptinessGame<'_>, LimitError> {
        Ok(EmptinessGame { automaton: self, strategies: self.input_free().solve(budget)? })
    }

    fn input_free(&self) -> ConditionGame {
        let mut arena = ConditionGameBuilder::default();
        for q in self.delta.states() {
            arena.push(OR, Some(q), self.delta.rows(q).iter().map(|row| self.vertex(row.formula)));
        }
        for junction in self.delta.formulas.junctions() {
            arena.push(junction.chooser, None, junction.operands.iter().map(|&f| self.vertex(f)));
        }
        arena.finish(self.condition.clone(), self.state_count())
    }

    fn vertex(&self, formula: Formula) -> Vertex {
        match formula {
            Formula::Move(step) => Vertex::from_raw(step.state),
            Formula::Junction(id) => Vertex::new(self.state_count() + JunctionId::index(id)),
        }
    }
}

impl EmptinessGame<'_> {
    pub fn may_accept(&self, q: State) -> bool {
        self.strategies.winner(Vertex::from_raw(q)) == Player::Even
    }

    /// A tree that a nondeterministic automaton accepts, if Automaton wins.
    pub fn tree(&self, budget: &Budget) -> Result<Option<Tree>, TreeError> {
        if !self.may_accept(START) {
            return Ok(None);
        }
        let (tree, alphabet) = (self.spelled(budget)?, &self.automaton.alphabet);
        let tries = if tree.nodes.len() > SMALL_TREE { MOST_TRIES } else { 0 };
        for Symbol { letter, degree } in alphabet.symbols().take(tries) {
            let node = Node { letter, children: vec![NodeId::new(0); degree as usize] };
            let (uniform, _) = Tree::smallest(vec![node], alphabet.letters.clone(), budget)?;
            if self.automaton.accepts(&uniform, budget)? {
                return Ok(Some(uniform));
            }
        }
        Ok(Some(tree))
    }

    /// The tree of Automaton's winning strategy.
    fn spelled(&self, budget: &Budget) -> Result<Tree, TreeError> {
        let Self { automaton, strategies } = self;
        let mut reached = Interner::<(State, Memory)>::from_iter([(START, 0)]);
        let mut nodes = Vec::new();
        while let Some(&(q, memory)) = reached.get_index(nodes.len()) {
            budget.tick()?;
            let reaction = strategies.reaction(Vertex::from_raw(q), memory);
            let mut rows = automaton.delta.rows(q).iter();
            let row = rows.find(|row| Some(automaton.vertex(row.formula)) == reaction.to);
            let row = row.expect("a winning move follows a row");
            let memory = match row.formula {
                Formula::Move(_) => reaction.memory,
                tuple => strategies.reaction(automaton.vertex(tuple), reaction.memory).memory,
            };
            let states = automaton.delta.formulas.as_tuple(row.formula, row.symbol.degree);
            let child = |q| NodeId::new(reached.insert_full((q, memory)).0);
            let children = states.expect("rows are tuples").into_iter().map(child).collect();
            nodes.push(Node { letter: row.symbol.letter, children });
        }
        let (tree, merged) = Tree::smallest(nodes, automaton.alphabet.letters.clone(), budget)?;
        let run = merged.into_iter().zip(reached.into_iter().map(|(q, _)| q)).collect();
        match automaton.accepts_by(&tree, &run, budget)? {
            true => Ok(tree),
            false => Err(TreeError::Bug("the run on a witness is not accepting")),
        }
    }
}
