//! Whether one language is part of another, and a tree that shows it if not.
//!
//! The question is the emptiness of A with the complement of B, which is exponential in B. Two
//! cheap tests often settle it first: B may reject A's witness, or B may be able to answer each row
//! of A with one of its own, without knowing the rest of the tree (fair simulation: Henzinger,
//! Kupferman and Rajamani, 2002).

use super::automaton::{Row, START, TreeAutomaton};
use super::error::TreeError;
use super::formulas::{Formula, OR, State};
use super::regular::Tree;
use crate::budget::{Budget, LimitError};
use crate::game::conditions::ConditionGameBuilder;
use crate::game::{Player, Vertex};
use crate::interner::Interner;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SimulationPosition {
    /// Even picks a row of the first automaton.
    States(State, State),
    /// Then a row of the second.
    Row(Row, State),
    /// Then the two play in that row.
    Formula(Row, Formula),
}

impl TreeAutomaton {
    /// A tree that this automaton accepts and `other` rejects, if there is one. It has been checked.
    pub fn separating_tree(
        &self,
        other: &Self,
        budget: &Budget,
    ) -> Result<Option<Tree>, TreeError> {
        let aligned = self.aligned(other)?.reduced(budget)?;
        let dual = aligned.dual(budget)?;
        let own = self.nondeterministic(budget)?.reduced(budget)?;
        let mut tree = own.emptiness_game(budget)?.tree(budget)?;
        match &tree {
            None => return Ok(None),
            Some(tree) if !aligned.accepts(tree, budget)? => {}
            Some(_) if !own.may_meet(&dual, budget)? => return Ok(None),
            Some(_) => {
                tree = dual.search(budget, |outside| {
                    own.product(&outside.reduced(budget)?, budget)?
                        .emptiness_game(budget)?
                        .tree(budget)
                })?;
            }
        }
        match tree {
            Some(tree) if self.disowns(&tree, budget)? || other.accepts(&tree, budget)? => {
                Err(TreeError::Bug("the tree does not separate the two automata"))
            }
            tree => Ok(tree),
        }
    }

    /// False only if this nondeterministic automaton shares no tree with a parity automaton. Even
    /// chooses the tree as the play goes, and so may show different trees to different copies.
    fn may_meet(&self, other: &Self, budget: &Budget) -> Result<bool, LimitError> {
        let own = self.conjunctive(budget)?;
        let mut pairs = Interner::default();
        let start = [SimulationPosition::States(START, START)];
        let (arena, _) = ConditionGameBuilder::explore(start, budget, |at, moves| match at {
            SimulationPosition::States(p, q) => {
                moves.extend(own.delta.rows(p).iter().map(|&row| SimulationPosition::Row(row, q)));
                (OR, Some(pairs.insert_full((p, q)).0 as u32))
            }
            SimulationPosition::Row(row, q) => {
                let answers = other.delta.rows_for(q, row.symbol).iter();
                moves
                    .extend(answers.map(|answer| SimulationPosition::Formula(row, answer.formula)));
                (OR, None)
            }
            SimulationPosition::Formula(row, Formula::Junction(id)) => {
                let junction = &other.delta.formulas[id];
                moves.extend(
                    junction.operands.iter().map(|&part| SimulationPosition::Formula(row, part)),
                );
                (junction.chooser, None)
            }
            SimulationPosition::Formula(row, Formula::Move(step)) => {
                let tuple = own.delta.formulas.as_tuple(row.formula, row.symbol.degree);
                let child = tuple.expect("rows are tuples")[step.direction as usize];
                moves.push(SimulationPosition::States(child, step.state));
                (OR, None)
            }
        })?;
        let pairs: Vec<_> = pairs.into_iter().collect();
        let arena = arena.finish(own.together(other, &pairs), pairs.len());
        Ok(arena.solve(budget)?.winner(Vertex::new(0)) == Player::Even)
    }
}
