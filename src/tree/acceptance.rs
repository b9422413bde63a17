//! The game of Automaton against Pathfinder (Gurevich and Harrington, 1982) on a regular tree, and
//! its winner's strategy as a tree.
//!
//! A position is a node with a state or with a part of a row. Only reachable ones are built, so the
//! game has at most (nodes × size of the automaton) of them.

use rustc_hash::FxHashSet;

use super::alphabet::Symbol;
use super::automaton::{START, TreeAutomaton, distinct};
use super::error::TreeError;
use super::formulas::{Formula, JunctionId, Move, OR, State};
use super::regular::{Node, NodeId, Tree};
use crate::budget::{Budget, LimitError};
use crate::game::conditions::{ConditionGame, ConditionGameBuilder, Memory, Reaction, Strategies};
use crate::game::{Player, Vertex};
use crate::interner::Interner;
use crate::notation::spelled;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum MembershipPosition {
    State(NodeId, State),
    Junction(NodeId, JunctionId),
}

/// A position, and the memory of its winner's strategy.
type Configuration = (Vertex, Memory);

/// The solved game.
pub struct Membership<'a> {
    automaton: &'a TreeAutomaton,
    tree: &'a Tree,
    symbols: Vec<Symbol>,
    positions: Interner<MembershipPosition>,
    arena: ConditionGame,
    strategies: Strategies,
    /// The first root at which Pathfinder wins, or else the first of all.
    root: Vertex,
}

/// An accepting run, or Pathfinder's refutation: all plays that the winner's strategy allows.
pub struct Evidence {
    /// Its letters are states, and the children of a node are where plays go on.
    pub tree: Tree,
    /// For each node, what it stands for.
    pub steps: Vec<Step>,
}

pub struct Step {
    /// The node of the input.
    pub at: NodeId,
    /// The direction of each child.
    pub directions: Vec<u32>,
}

impl TreeAutomaton {
    pub fn accepts(&self, tree: &Tree, budget: &Budget) -> Result<bool, TreeError> {
        Ok(self.play(tree, &[tree.root], budget)?.is_accepted())
    }

    /// Plays on the tree below each of `roots`, which are distinct, and at least one.
    pub fn play<'a>(
        &'a self,
        tree: &'a Tree,
        roots: &[NodeId],
        budget: &Budget,
    ) -> Result<Membership<'a>, TreeError> {
        self.play_within(tree, roots, |_, _| true, budget)
    }

    /// Whether the automaton accepts with just these pairs of node and state, in time linear in them.
    pub(super) fn accepts_by(
        &self,
        tree: &Tree,
        run: &FxHashSet<(NodeId, State)>,
        budget: &Budget,
    ) -> Result<bool, TreeError> {
        Ok(self
            .play_within(tree, &[tree.root], |node, q| run.contains(&(node, q)), budget)?
            .is_accepted())
    }

    /// Automaton loses at a node and state that are not `allowed`.
    fn play_within<'a>(
        &'a self,
        tree: &'a Tree,
        roots: &[NodeId],
        allowed: impl Fn(NodeId, State) -> bool,
        budget: &Budget,
    ) -> Result<Membership<'a>, TreeError> {
        let symbols = tree.symbols(&self.alphabet)?;
        let starts = roots.iter().map(|&root| MembershipPosition::State(root, START));
        let (arena, positions) = ConditionGameBuilder::explore(starts, budget, |at, moves| {
            let (node, owner, colour) = match at {
                MembershipPosition::State(node, q) if !allowed(node, q) => return (OR, None),
                MembershipPosition::State(node, q) => (node, OR, Some(q)),
                MembershipPosition::Junction(node, id) => {
                    (node, self.delta.formulas[id].chooser, None)
                }
            };
            moves.extend(self.choices(at, &symbols).map(|choice| match choice {
                Formula::Junction(id) => MembershipPosition::Junction(node, id),
                Formula::Move(Move { direction, state }) => {
                    MembershipPosition::State(tree.children(node)[direction as usize], state)
                }
            }));
            (owner, colour)
        })?;
        let arena = arena.finish(self.condition.clone(), self.state_count());
        let strategies = arena.solve(budget)?;
        let lost = (0..roots.len()).map(Vertex::new).find(|&v| strategies.winner(v) == Player::Odd);
        let root = lost.unwrap_or(Vertex::new(0));
        Ok(Membership { automaton: self, tree, symbols, positions, arena, strategies, root })
    }

    /// What the owner of a position picks from, in the order of its moves.
    fn choices(
        &self,
        at: MembershipPosition,
        symbols: &[Symbol],
    ) -> impl Iterator<Item = Formula> + use<'_> {
        let (rows, operands) = match at {
            MembershipPosition::State(node, q) => {
                (self.delta.rows_for(q, symbols[node.index()]), &[][..])
            }
            MembershipPosition::Junction(_, id) => (&[][..], &self.delta.formulas[id].operands[..]),
        };
        rows.iter().map(|row| row.formula).chain(operands.iter().copied())
    }
}

impl Membership<'_> {
    /// Whether the trees below all roots are accepted.
    pub fn is_accepted(&self) -> bool {
        self.strategies.winner(self.root) == Player::Even
    }

    /// Past the nearest `most` nodes, it has only those that these lead to, and without children.
    pub fn evidence(&self, most: usize, budget: &Budget) -> Result<Evidence, LimitError> {
        let mut reached = Interner::from_iter([(self.root, 0)]);
        let (mut nodes, mut steps, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let mut letters = Interner::default();
        while let Some(&(v, memory)) = reached.get_index(nodes.len()) {
            let MembershipPosition::State(at, q) = self.positions[v.index()] else {
                unreachable!("only the positions of states are reached")
            };
            let mut next =
                if nodes.len() < most { self.next_states(v, memory, budget)? } else { Vec::new() };
            next.sort_unstable();
            let state = self.automaton.name(q);
            let child = |&(_, to)| NodeId::new(reached.insert_full(to).0);
            nodes.push(Node {
                letter: letters.insert_full(spelled(state).into_owned()).0.into(),
                children: next.iter().map(child).collect(),
            });
            steps.push(Step {
                at,
                directions: next.iter().map(|&(direction, _)| direction).collect(),
            });
            names.push(format!("{}.{state}", self.tree.name(at)));
        }
        let (root, names) = (NodeId::new(0), distinct(names));
        Ok(Evidence { tree: Tree { root, nodes: nodes.into(), names, letters, text: None }, steps })
    }

    /// The directions that plays can take from the position of a state, and where each leads.
    fn next_states(
        &self,
        v: Vertex,
        memory: Memory,
        budget: &Budget,
    ) -> Result<Vec<(u32, Configuration)>, LimitError> {
        let mut inside = Interner::from_iter([(v, memory)]);
        let (mut done, mut next) = (0, Interner::default());
        while let Some(&(v, memory)) = inside.get_index(done) {
            budget.tick()?;
            done += 1;
            let Reaction { memory, to: chosen } = self.strategies.reaction(v, memory);
            let choices = self.automaton.choices(self.positions[v.index()], &self.symbols);
            let moves = choices.zip(self.arena.game.successors(v));
            let open = moves.filter(|&(_, &to)| chosen.is_none_or(|chosen| chosen == to));
            for (choice, &to) in open.take(if chosen.is_some() { 1 } else { usize::MAX }) {
                match choice {
                    Formula::Move(step) => next.insert((step.direction, (to, memory))),
                    Formula::Junction(_) => inside.insert((to, memory)),
                };
            }
        }
        Ok(next.into_iter().collect())
    }
}
