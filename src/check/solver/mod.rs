//! Solves the part of 𝒢′ that belongs to one cyclic component of the automaton.
//!
//! First each player attracts what leads to a win further down. In a weak component that is all,
//! and it takes linear time. With true alternation, what is left is a game without dead ends, and
//! three methods take turns on it:
//!
//! 1. Zielonka's algorithm on the implicit product needs the least memory, and on real models only
//!    a few rounds. It is dropped once it has done the work of a few passes.
//! 2. If one player makes all choices, a search for cycles takes linear time for each priority.
//! 3. Otherwise the strongly connected pieces go to the explicit parity solver, bottom-up.

mod attractor;
mod cycles;
mod pieces;
mod scc;
mod slots;
mod zielonka;

pub(super) use slots::Slots;

use super::Product;
use super::plan::Component;
use super::state_sets::{StateSets, Word};
use crate::budget::{Budget, LimitError};
use crate::game::Player;
use crate::model::State;

/// With more priorities than this, passes over the whole component cost more than an explicit game.
const MOST_IMPLICIT_PRIORITIES: usize = 8;

/// How many passes Zielonka's algorithm gets: about what the method after it costs.
const PASSES_BEFORE_CYCLES: usize = 4;
const PASSES_BEFORE_PIECES: usize = 10;

/// Switches for the shortcuts, so that tests can show that none changes an answer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tactics {
    pub zielonka: bool,
    pub cycle_search: bool,
    /// How many positions are gathered for one call of the explicit solver.
    pub batch: usize,
}

impl Default for Tactics {
    fn default() -> Self {
        Self { zielonka: true, cycle_search: true, batch: 64 }
    }
}

/// [`Budget::tick`] with a counter of its own, for which threads that check other properties do not
/// compete.
pub fn ticker(budget: &Budget) -> impl FnMut() -> Result<(), LimitError> {
    let mut ticks = 0u32;
    move || {
        ticks = ticks.wrapping_add(1);
        if ticks.is_multiple_of(1024) { budget.check() } else { Ok(()) }
    }
}

/// A position within a component: a member's row, and a model state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cell {
    row: u32,
    s: State,
}

impl Cell {
    #[inline]
    fn new(row: usize, s: State) -> Self {
        Self { row: row as u32, s }
    }

    #[inline]
    fn row(self) -> usize {
        self.row as usize
    }
}

/// The moves of 𝒢′ that stay in a component.
#[derive(Clone, Copy)]
struct ComponentGame<'a> {
    product: &'a Product<'a>,
    component: &'a Component,
    budget: &'a Budget,
}

impl ComponentGame<'_> {
    /// The first move from `at` into `within` whose number is at least `*cursor`, which is
    /// advanced past it.
    #[inline]
    fn next_move(&self, at: Cell, cursor: &mut u32, within: &StateSets) -> Option<Cell> {
        let member = &self.component.members[at.row()];
        let skip = *cursor as usize;
        let (passed, to) = if let Some(action) = member.action {
            let (labels, row) = (self.product.labels(action), member.children[0]);
            let rest = &self.product.model.transitions(at.s)[skip..];
            let passed = rest
                .iter()
                .position(|t| labels.contains(t.label.index()) && within.contains(row, t.to))?;
            (passed, Cell::new(row, rest[passed].to))
        } else {
            let rest = &member.children[skip..];
            let passed = rest.iter().position(|&row| within.contains(row, at.s))?;
            (passed, Cell::new(rest[passed], at.s))
        };
        *cursor += passed as u32 + 1;
        Some(to)
    }

    fn count_moves(&self, at: Cell, within: &StateSets) -> u32 {
        let member = &self.component.members[at.row()];
        let row = member.children[0];
        (match member.action {
            Some(action) => {
                self.product.targets(action, at.s).filter(|&to| within.contains(row, to)).count()
            }
            None => member.children.iter().filter(|&&row| within.contains(row, at.s)).count(),
        }) as u32
    }

    #[inline]
    fn moves<'s>(&'s self, at: Cell, within: &'s StateSets) -> impl Iterator<Item = Cell> + 's {
        let mut cursor = 0;
        std::iter::from_fn(move || self.next_move(at, &mut cursor, within))
    }
}

struct ComponentSolver<'a> {
    arena: ComponentGame<'a>,
    /// For each member that branches, a number for each model state. Once the owner is known to
    /// win it is the move; while the opponent attracts, it counts the moves that still escape.
    /// The two uses never overlap.
    slots: Vec<Slots>,
    /// The slots that hold a count of the attractor under way.
    counted: StateSets,
}

/// Even's region in the component, and the winners' choices, given Even's region below it.
pub(super) fn solve(
    product: &Product,
    component: &Component,
    below: &StateSets,
    tactics: Tactics,
    budget: &Budget,
) -> Result<(StateSets, Vec<Slots>), LimitError> {
    let states = product.model.state_count();
    let all = StateSets::full(component.members.len(), states);
    let slots = component.members.iter().map(|member| Slots::new(component, member, states));
    let arena = ComponentGame { product, component, budget };
    let mut solver = ComponentSolver { arena, slots: slots.collect(), counted: all.blank() };

    let [even_exits, odd_exits] = [Player::Even, Player::Odd].map(|p| solver.won_at_once(p, below));
    let mut open = all.without(&even_exits).without(&odd_exits);
    if component.favoured != Some(Player::Odd) {
        solver.attract(Player::Odd, &odd_exits, &mut open, &all)?;
    }
    let mut even = even_exits.clone();
    if component.favoured != Some(Player::Even) {
        even.add(&open);
        solver.attract(Player::Even, &even_exits, &mut open, &all)?;
        even = even.without(&open);
    }
    match component.favoured {
        Some(Player::Even) => even.add(&open),
        Some(Player::Odd) => {}
        None => even.add(&solver.solve_alternation(&open, tactics)?),
    }
    Ok((even, solver.slots))
}

impl ComponentSolver<'_> {
    /// Where `player` can leave for a position that is already won, or the opponent cannot move.
    fn won_at_once(&self, player: Player, below: &StateSets) -> StateSets {
        let ComponentGame { product, component, .. } = self.arena;
        let mut won = self.counted.blank();
        let flip = if player == Player::Even { 0 } else { Word::MAX };
        for (row, member) in component.members.iter().enumerate() {
            match member.action {
                Some(action) if member.owner != player => {
                    let stuck = |&s: &State| product.targets(action, s).next().is_none();
                    product.model.states().filter(stuck).for_each(|s| won.insert(row, s));
                }
                None if member.owner == player => {
                    // The children are listed in the order of the successors that they stand for.
                    let mut inner = member.children.iter().peekable();
                    for &q in product.condition(member.state).successors() {
                        if inner.next_if(|&&child| component.members[child].state == q).is_none() {
                            won.fill(row, |won, index| {
                                won.word(row, index) | (below.word(q.index(), index) ^ flip)
                            });
                        }
                    }
                }
                _ => {}
            }
        }
        won
    }

    /// Even's region in a subgame that neither player wants to leave, and that has no dead ends.
    fn solve_alternation(
        &mut self,
        game: &StateSets,
        tactics: Tactics,
    ) -> Result<StateSets, LimitError> {
        let component = self.arena.component;
        if component.priorities.len() <= MOST_IMPLICIT_PRIORITIES {
            let steerer = [Player::Even, Player::Odd]
                .into_iter()
                .find(|&p| tactics.cycle_search && component.is_steered_by(p));
            let passes =
                if steerer.is_some() { PASSES_BEFORE_CYCLES } else { PASSES_BEFORE_PIECES };
            if tactics.zielonka
                && let Some(even) = self.try_zielonka(game, passes)?
            {
                return Ok(even);
            }
            if let Some(player) = steerer {
                let won = self.search_cycles(player, game)?;
                return Ok(if player == Player::Even { won } else { game.without(&won) });
            }
        }
        self.solve_in_pieces(game, tactics.batch)
    }

    /// Records the move from `at` to `to`, unless it is the only one.
    #[inline]
    fn choose(&mut self, at: Cell, to: Cell) {
        let member = &self.arena.component.members[at.row()];
        if member.branches() {
            let choice = if member.action.is_some() { to.s.raw() } else { to.row };
            self.slots[at.row()].set(at.s, choice);
        }
    }
}
