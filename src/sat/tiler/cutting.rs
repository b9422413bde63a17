//! Reads the tile off a finished descent, and finds a bad local cycle if it has one.

use super::descent::Descent;
use crate::automaton::{StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::omega::bad_cycle;
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;
use crate::sat::tile::{Footprint, Port, Tile};

impl Descent {
    /// With `few_ports`, a diamond gets no port if any other of its class would serve it.
    pub fn tile(&self, closure: &Closure, few_ports: bool) -> Tile {
        let (mut tile, mut diamonds) = (Tile::default(), Vec::new());
        let room = self.visited.len().min(32);
        tile.literals.reserve(room);
        tile.boxes.reserve(room);
        for &q in &self.visited {
            match closure.conditions[q] {
                TransitionCondition::Literal(..) => tile.literals.push(q),
                TransitionCondition::Box(..) => tile.boxes.push(q),
                TransitionCondition::Diamond(only, _) => {
                    diamonds.push((closure.alphabet.class_of(only), q));
                }
                TransitionCondition::Or(_) => {
                    let taken = self.moves(closure, q)[0];
                    tile.choices.extend(closure.layers.share(q, taken).then_some((q, taken)));
                }
                _ => {}
            }
        }
        tile.choices.sort_unstable();
        diamonds.sort_unstable();
        let set_of = |q: StateId| match closure.conditions[q] {
            TransitionCondition::Box(set, _) => Some(set),
            _ => None,
        };
        tile.boxes.sort_unstable_by_key(|&q| set_of(q));
        for diamonds in diamonds.chunk_by(|a, b| a.0 == b.0) {
            let class = diamonds[0].0;
            let boxes = closure.alphabet.sets(class).iter().flat_map(|&set| {
                let first = tile.boxes.partition_point(|&q| set_of(q) < Some(set));
                tile.boxes[first..].iter().take_while(move |&&q| set_of(q) == Some(set))
            });
            let mut common = Vec::with_capacity(room);
            boxes.for_each(|&q| self.sent_by(closure, q).for_each(|it| common.push(it)));
            let common = Demand::from_iter(common);
            let adds_something = |q: StateId| {
                !few_ports
                    || closure.layers.share(q, closure.target(q))
                    || self.sent_by(closure, q).any(|it| !common.contains(it))
            };
            let mut needed =
                diamonds.iter().map(|it| it.1).filter(|&q| adds_something(q)).peekable();
            let fallback = needed.peek().is_none().then_some(diamonds[0].1);
            tile.ports.extend(needed.chain(fallback).map(|diamond| {
                let demand = common.with(self.sent_by(closure, diamond));
                Port { diamond: Some(diamond), class, demand }
            }));
        }
        tile
    }

    /// What every tile has that has a certain bad cycle of this one.
    pub fn bad_cycle(
        &self,
        closure: &Closure,
        budget: &Budget,
    ) -> Result<Option<Footprint>, LimitError> {
        let inside = self.visited.iter().copied().filter(|&q| closure.layers.is_in_any(q));
        let (rank, moves) = (|q| closure.layers.rank(q), |q| self.moves(closure, q));
        let Some(cycle) = bad_cycle(inside, rank, moves, budget)? else { return Ok(None) };
        let disjunctions = cycle
            .iter()
            .copied()
            .filter(|&q| matches!(closure.conditions[q], TransitionCondition::Or(_)));
        let choices = disjunctions.map(|q| (q, self.moves(closure, q)[0])).collect();
        Ok(Some(Footprint { states: vec![cycle[0]], choices }))
    }
}
