//! The traces through one tile: where each can leave it, and whether it passes a mark on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{StateId, TransitionCondition};
use crate::omega::Layer;
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;
use crate::sat::tile::{Footprint, Tile};

/// Where a trace that stays in a layer can leave a tile. A modal state on a cycle shares its layers
/// with the state that it sends.
pub struct Exit {
    pub modal: StateId,
    pub next: StateId,
    pub passes_mark: bool,
}

/// The exits of one tile for each state and layer, as far as they have been needed.
#[derive(Default)]
pub struct Traces(FxHashMap<(StateId, Layer), Box<[Exit]>>);

impl Traces {
    pub fn exits(&mut self, closure: &Closure, tile: &Tile, q: StateId, layer: Layer) -> &[Exit] {
        self.0.entry((q, layer)).or_insert_with(|| exits(closure, tile, q, layer))
    }
}

fn exits(closure: &Closure, tile: &Tile, first: StateId, layer: Layer) -> Box<[Exit]> {
    let (mut seen, mut pending, mut exits) = (FxHashSet::default(), vec![(first, false)], vec![]);
    while let Some((q, passed_mark)) = pending.pop() {
        let passes_mark = passed_mark || closure.layers.marked(q) == Some(layer);
        if !closure.layers.contains(layer, q) || !seen.insert((q, passes_mark)) {
            continue;
        }
        match closure.conditions[q] {
            TransitionCondition::Box(_, next) | TransitionCondition::Diamond(_, next) => {
                exits.push(Exit { modal: q, next, passes_mark });
            }
            _ => pending.extend(tile.moves(closure, q).iter().map(|&next| (next, passes_mark))),
        }
    }
    exits.into()
}

/// All that the future depends on: the modal states at the ports, and the traces from the demand. A
/// tile that has all of another's footprint is no better than that one.
pub fn footprint(closure: &Closure, demand: &Demand, tile: &Tile) -> Footprint {
    let is_sent = |&q: &StateId| tile.ports.iter().any(|port| port.carries(closure, q));
    let diamonds = tile.ports.iter().filter_map(|port| port.diamond);
    let states = tile.boxes.iter().copied().filter(is_sent).chain(diamonds).collect();
    let (mut seen, mut choices) = (FxHashSet::default(), Vec::new());
    let mut pending: Vec<_> = demand.states().collect();
    while let Some(q) = pending.pop() {
        if seen.insert(q) {
            for &next in tile.moves(closure, q).iter().filter(|&&it| closure.layers.share(q, it)) {
                if matches!(closure.conditions[q], TransitionCondition::Or(_)) {
                    choices.push((q, next));
                }
                pending.push(next);
            }
        }
    }
    Footprint { states, choices }
}
