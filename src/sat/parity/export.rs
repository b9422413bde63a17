//! The whole tile game as a plain parity game, with names that a reader can follow.
//!
//! Nothing is simplified, and nothing is left out for being won or lost. A demand has only the tiles
//! that it generates, and of those not the ones that contain an earlier one.

use index_vec::IndexVec;

use super::arena::{Purpose, SafraPosition, TileArena};
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::{Game, GameBuilder, Player, Priority, Vertex};
use crate::sat::Structures;
use crate::sat::closure::Closure;
use crate::sat::prepare::{Classes, prepare};
use crate::sat::technique::{Technique, Techniques};
use crate::sat::tile::Tile;
use crate::sat::tiler::Tiler;

/// Even wins from vertex 0 exactly if the automaton accepts some structure.
pub struct TileGame {
    pub game: Game,
    pub names: IndexVec<Vertex, String>,
}

impl TileGame {
    pub fn new(
        automaton: &Automaton,
        structures: Structures,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let techniques = Techniques::of([Technique::Guide, Technique::LazyAdmission]);
        let closure = &prepare(automaton, structures, Classes::Quietest, techniques, budget)?;
        let mut tiler = Tiler::new(closure, techniques, budget);
        let mut arena = TileArena::new(closure, &tiler, Purpose::Showing);
        arena.complete(closure, &mut tiler)?;

        let words = words(automaton, closure);
        let set = |states: &mut dyn Iterator<Item = StateId>| {
            format!("{{{}}}", states.map(|q| &*words[q]).collect::<Vec<_>>().join(", "))
        };
        let dense = dense_priorities(&arena);
        let (mut game, mut names) = (GameBuilder::default(), IndexVec::new());
        let mut next = Vertex::new(arena.len());
        for position in arena.positions() {
            budget.tick()?;
            let tiles = arena.moves(position).iter().map(|steps| {
                next += 1 + steps.len();
                next - 1 - steps.len()
            });
            game.push(Player::Even, 0, tiles);
            let mut name = format!("demand {}", set(&mut arena.demand_of(position).states()));
            if arena.tree(position).states().next().is_some() {
                let mut tracked = arena.tracker.guesses(arena.tree(position)).map(|(q, _)| q);
                name += &format!(" tracking {}", set(&mut tracked));
            }
            names.push(name);
        }
        for position in arena.positions() {
            for (index, steps) in arena.moves(position).iter().enumerate() {
                budget.tick()?;
                let tile = arena.tile(position, index);
                let vertex = names.push(format!("tile {}", set(&mut surface(tile))));
                game.push(Player::Odd, 0, (1..=steps.len()).map(|offset| vertex + offset));
                for (port, step) in tile.ports.iter().zip(steps) {
                    names.push(format!("port {}", port.diamond.map_or("", |q| &words[q])));
                    game.push(Player::Odd, dense(step.priority), [vertex_of(step.to)]);
                }
            }
        }
        Ok(Self { game: game.finish(), names })
    }
}

fn vertex_of(position: SafraPosition) -> Vertex {
    Vertex::new(position.index())
}

/// The literals and modal states of a tile.
fn surface(tile: &Tile) -> impl Iterator<Item = StateId> {
    let diamonds = tile.ports.iter().filter_map(|port| port.diamond);
    tile.literals.iter().chain(&tile.boxes).copied().chain(diamonds)
}

/// Each state in the user's words. One that the user did not write is a diamond about one class.
fn words(automaton: &Automaton, closure: &Closure) -> IndexVec<StateId, String> {
    let mut describe = automaton.descriptions();
    let mut own = |q: StateId| closure.sources[q].map_or_else(|| "true".to_owned(), &mut describe);
    let word = |(q, condition): (StateId, &TransitionCondition)| match *condition {
        TransitionCondition::Diamond(only, target) if closure.sources[q].is_none() => {
            format!(
                "<{}>({})",
                closure.alphabet.label(closure.alphabet.class_of(only)),
                own(target)
            )
        }
        _ => own(q),
    };
    closure.conditions.iter_enumerated().map(word).collect()
}

/// Small numbers in place of the tracker's priorities, with the same order and parities.
fn dense_priorities(arena: &TileArena) -> impl Fn(Priority) -> Priority + use<> {
    let steps = arena.positions().flat_map(|position| arena.moves(position).iter().flatten());
    let mut dense: std::collections::BTreeMap<_, _> =
        steps.map(|step| (step.priority, 0)).collect();
    let mut last = 0;
    for (sparse, new) in &mut dense {
        last += (last ^ sparse) & 1;
        *new = last;
    }
    move |sparse| dense[&sparse]
}
