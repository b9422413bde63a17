//! Follows all traces along a play of the tile game, and tells by priorities whether one is bad.
//!
//! A nondeterministic Büchi automaton guesses a bad trace and the layer that it ends up in, and
//! accepts at each mark of that layer. Its states are pairs of a state and a layer, so states outside
//! all layers cost nothing. Safra's construction makes it deterministic.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::{StateId, TransitionCondition};
use crate::game::Priority;
use crate::interner::Interner;
use crate::omega::SafraTree;
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;
use crate::sat::layers::Layer;
use crate::sat::tile::{Footprint, Port, Tile};

/// The priority of a step in which no node of the tree flashes or dies.
pub const QUIET: Priority = 2;

/// Where a guessed trace can leave a tile.
struct Exit {
    modal: StateId,
    next: u32,
    passes_mark: bool,
}

/// The exits of one tile for each guess, as far as they have been needed.
#[derive(Default)]
pub struct Traces(FxHashMap<u32, Box<[Exit]>>);

pub struct Tracker {
    guesses: Interner<(StateId, Layer)>,
    admits_lazily: bool,
}

impl Tracker {
    pub fn new(admits_lazily: bool) -> Self {
        Self { guesses: Interner::default(), admits_lazily }
    }

    pub fn guess(&self, number: u32) -> (StateId, Layer) {
        self.guesses[number as usize]
    }

    fn number(&mut self, q: StateId, layer: Layer) -> u32 {
        self.guesses.insert_full((q, layer)).0 as u32
    }

    /// Starts a guess at each demanded state. Pure layers can take turns, each until its guesses have
    /// ended, as at a breakpoint: if that never happens, the play is lost anyway.
    pub fn admit(
        &mut self,
        closure: &Closure,
        mut tree: SafraTree,
        demand: &Demand,
        last_turn: Option<Layer>,
    ) -> SafraTree {
        let layers = &closure.layers;
        let guesses = || demand.states().flat_map(|q| layers.around(q).map(move |it| (q, it)));
        let waiting = guesses().map(|(_, layer)| layer).filter(|&layer| layers.is_pure(layer));
        let next_turn = waiting.min_by_key(|&layer| (Some(layer) <= last_turn, layer));
        let turn = next_turn.filter(|_| self.turn(closure, &tree).is_none());
        let is_lazy = self.admits_lazily;
        let admitted =
            guesses().filter(|&(_, it)| !is_lazy || !layers.is_pure(it) || Some(it) == turn);
        tree.admit(admitted.map(|(q, layer)| self.number(q, layer)));
        tree
    }

    /// The pure layer that has guesses in the tree.
    fn turn(&self, closure: &Closure, tree: &SafraTree) -> Option<Layer> {
        tree.states().map(|it| self.guess(it).1).find(|&layer| closure.layers.is_pure(layer))
    }

    /// The tree behind a port. No trace is bad exactly if the greatest priority that recurs is even.
    pub fn step(
        &mut self,
        closure: &Closure,
        tree: &SafraTree,
        (tile, traces): (&Tile, &mut Traces),
        port: &Port,
    ) -> (SafraTree, Priority) {
        let (next, priority) = tree.step(|guess, emit| {
            let exits = traces.0.entry(guess).or_insert_with(|| self.exits(closure, tile, guess));
            let taken = exits.iter().filter(|exit| port.carries(closure, exit.modal));
            taken.for_each(|exit| emit(exit.next, exit.passes_mark));
        });
        (self.admit(closure, next, &port.demand, self.turn(closure, tree)), priority + 1)
    }

    fn exits(&mut self, closure: &Closure, tile: &Tile, guess: u32) -> Box<[Exit]> {
        let (first, layer) = self.guess(guess);
        let (mut seen, mut pending, mut exits) =
            (FxHashSet::default(), vec![(first, false)], vec![]);
        while let Some((q, passed_mark)) = pending.pop() {
            let passes_mark = passed_mark || closure.layers.marked(q) == Some(layer);
            if !closure.layers.contains(layer, q) || !seen.insert((q, passes_mark)) {
                continue;
            }
            match closure.conditions[q] {
                TransitionCondition::Box(_, next) | TransitionCondition::Diamond(_, next) => {
                    // A modal state on a cycle shares its nests with the state that it sends.
                    exits.push(Exit { modal: q, next: self.number(next, layer), passes_mark });
                }
                _ => pending.extend(tile.moves(closure, q).iter().map(|&next| (next, passes_mark))),
            }
        }
        exits.into()
    }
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
