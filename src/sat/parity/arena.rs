//! The part of the tile game that has been built.
//!
//! At a position, a demand with a Safra tree, Even picks a tile; Odd then picks one of its ports. The
//! tiles of a demand are found once for all its positions, and a position has moves for the first few.

use index_vec::IndexVec;

use super::traces::{Traces, footprint};
use crate::automaton::StateId;
use crate::budget::LimitError;
use crate::game::Priority;
use crate::interner::Interner;
use crate::omega::{Admission, SafraTree, Tracker};
use crate::sat::closure::Closure;
use crate::sat::demand::{Demand, Obligation};
use crate::sat::technique::Technique;
use crate::sat::tile::{Footprint, Port, Tile};
use crate::sat::tiler::{Query, Tiler};

index_vec::define_index_type! {
    pub struct DemandId = u32;
}

index_vec::define_index_type! {
    pub struct SafraPosition = u32;
}

pub const START: SafraPosition = SafraPosition::from_raw_unchecked(0);

/// Where a port leads.
#[derive(Clone, Copy)]
pub struct Step {
    pub to: SafraPosition,
    pub priority: Priority,
}

/// The tiles of a demand.
#[derive(Default)]
struct Stock {
    tiles: Vec<(Tile, Traces)>,
    footprints: Vec<Footprint>,
    /// Each other tile is no better than one of these, or leads to a lemma.
    is_complete: bool,
}

/// What makes a tile worth having.
pub enum Purpose {
    /// Its ports and traces.
    Winning,
    /// The same, but each port becomes one for each part of its demand that has so many states.
    Refuting(usize),
    /// Also all its literals and boxes.
    Showing,
    /// Also these literals, and what it demands of successors that no diamond asks for: it gets a
    /// port for each class.
    Describing(IndexVec<StateId, bool>),
}

pub struct TileArena {
    demands: Interner<Demand>,
    stocks: IndexVec<DemandId, Stock>,
    positions: Interner<(DemandId, SafraTree)>,
    /// For each position and tile, a step for each port.
    moves: IndexVec<SafraPosition, Vec<Box<[Step]>>>,
    pub tracker: Tracker<StateId>,
    purpose: Purpose,
}

impl TileArena {
    pub fn new(closure: &Closure, tiler: &Tiler, purpose: Purpose) -> Self {
        let mut arena = Self {
            demands: Interner::default(),
            stocks: IndexVec::new(),
            positions: Interner::default(),
            moves: IndexVec::new(),
            tracker: Tracker::new(match tiler.techniques.has(Technique::LazyAdmission) {
                true => Admission::InTurn,
                false => Admission::Everywhere,
            }),
            purpose,
        };
        let start = Demand::of(closure.start);
        let tree = arena.tracker.start(&closure.layers, start.states());
        arena.position(&start, tree);
        arena
    }

    fn position(&mut self, demand: &Demand, tree: SafraTree) -> SafraPosition {
        let known = self.demands.get_index_of(demand).map(DemandId::new);
        let id = known.unwrap_or_else(|| {
            self.demands.insert(demand.clone());
            self.stocks.push(Stock::default())
        });
        let (index, is_new) = self.positions.insert_full((id, tree));
        if is_new {
            self.moves.push(Vec::new());
        }
        SafraPosition::new(index)
    }

    pub fn len(&self) -> usize {
        self.moves.len()
    }

    pub fn positions(&self) -> impl Iterator<Item = SafraPosition> + use<> {
        (0..self.len()).map(SafraPosition::new)
    }

    pub fn demand_of(&self, position: SafraPosition) -> &Demand {
        self.demand(self.demand_at(position))
    }

    pub fn demand_count(&self) -> usize {
        self.stocks.len()
    }

    pub fn demand_at(&self, position: SafraPosition) -> DemandId {
        self.positions[position.index()].0
    }

    pub fn tree(&self, position: SafraPosition) -> &SafraTree {
        &self.positions[position.index()].1
    }

    pub fn demand(&self, id: DemandId) -> &Demand {
        &self.demands[id.index()]
    }

    pub fn moves(&self, position: SafraPosition) -> &[Box<[Step]>] {
        &self.moves[position]
    }

    /// The tile of one of the position's moves.
    pub fn tile(&self, position: SafraPosition, index: usize) -> &Tile {
        &self.stocks[self.demand_at(position)].tiles[index].0
    }

    /// Whether the position has all the moves that matter.
    pub fn is_complete(&self, position: SafraPosition) -> bool {
        let stock = &self.stocks[self.demand_at(position)];
        stock.is_complete && self.moves[position].len() == stock.tiles.len()
    }

    /// Gives the position up to `count` more moves.
    pub fn widen(
        &mut self,
        position: SafraPosition,
        count: usize,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<(), LimitError> {
        let (id, known) = (self.demand_at(position), self.moves[position].len());
        let wanted = known.saturating_add(count);
        self.restock(id, wanted, closure, tiler)?;
        let tree = self.tree(position).clone();
        let is_narrow = matches!(self.purpose, Purpose::Refuting(_));
        let mut tiles = std::mem::take(&mut self.stocks[id].tiles);
        for (tile, traces) in tiles.iter_mut().take(wanted).skip(known) {
            tiler.budget.tick()?;
            let steps = tile.ports.iter().map(|port| {
                let (next, priority) = self.tracker.step(
                    &closure.layers,
                    &tree,
                    port.demand.states(),
                    |q, layer, emit| {
                        let exits = traces.exits(closure, tile, q, layer).iter();
                        let taken = exits.filter(|exit| {
                            port.carries(closure, exit.modal)
                                && (!is_narrow
                                    || port.demand.contains(Obligation::plain(exit.next)))
                        });
                        taken.for_each(|exit| emit(exit.next, exit.passes_mark));
                    },
                );
                tiler.counts.work += 20 + 4 * next.states().count() as u64;
                Step { to: self.position(&port.demand, next), priority }
            });
            let steps = steps.collect();
            self.moves[position].push(steps);
        }
        self.stocks[id].tiles = tiles;
        Ok(())
    }

    fn restock(
        &mut self,
        id: DemandId,
        wanted: usize,
        closure: &Closure,
        tiler: &mut Tiler,
    ) -> Result<(), LimitError> {
        let stock = &mut self.stocks[id];
        if stock.is_complete || stock.tiles.len() >= wanted {
            return Ok(());
        }
        // A focus makes the tiler prefer tiles that discharge least fixpoints.
        let demand = self.demands[id.index()].refocused(&closure.layers);
        let width = if let Purpose::Refuting(width) = self.purpose { width } else { 0 };
        let series = (width as u64) << 32 | u64::from(id.raw());
        let mut discharge = stock.tiles.is_empty() && demand.has_focus();
        while !stock.is_complete && stock.tiles.len() < wanted {
            let unlike = Some((series, &stock.footprints[..])).filter(|it| !it.1.is_empty());
            match tiler.tile(closure, &Query { discharge, unlike, ..Query::any(&demand) })? {
                Ok(mut tile) => {
                    tile.ports.iter_mut().for_each(|port| port.demand = port.demand.unfocused());
                    if let Purpose::Describing(_) = self.purpose {
                        add_spare_ports(closure, &mut tile);
                    }
                    let mut footprint = footprint(closure, &demand, &tile);
                    let literals = tile.literals.iter();
                    match &self.purpose {
                        Purpose::Winning => {}
                        &Purpose::Refuting(width) => {
                            tile.ports =
                                tile.ports.iter().flat_map(|it| parts(it, width)).collect();
                        }
                        Purpose::Showing => footprint.states.extend(literals.chain(&tile.boxes)),
                        Purpose::Describing(is_kept) => {
                            footprint.states.extend(literals.filter(|&&q| is_kept[q]))
                        }
                    }
                    stock.footprints.push(footprint);
                    stock.tiles.push((tile, Traces::default()));
                }
                Err(_) => stock.is_complete = !discharge,
            }
            discharge = false;
        }
        Ok(())
    }

    /// Builds the whole game.
    pub fn complete(&mut self, closure: &Closure, tiler: &mut Tiler) -> Result<(), LimitError> {
        let mut next = START;
        while next.index() < self.len() {
            self.widen(next, usize::MAX, closure, tiler)?;
            next += 1;
        }
        Ok(())
    }
}

/// The port with only `width` of its states, in each way up to a limit.
fn parts(port: &Port, width: usize) -> Vec<Port> {
    const MOST_PARTS: usize = 300;
    let states = Vec::from_iter(port.demand.iter());
    let width = width.min(states.len());
    let next = |chosen: &Vec<usize>| {
        let place = (0..width).rfind(|&place| chosen[place] + width - place < states.len())?;
        Some(chosen[..place].iter().copied().chain(chosen[place] + 1..).take(width).collect())
    };
    let choices = std::iter::successors(Some(Vec::from_iter(0..width)), next).take(MOST_PARTS);
    choices
        .map(|chosen| Port { demand: chosen.iter().map(|&it| states[it]).collect(), ..*port })
        .collect()
}

fn add_spare_ports(closure: &Closure, tile: &mut Tile) {
    for class in closure.alphabet.classes() {
        let mut port = Port { diamond: None, class, demand: Demand::default() };
        let sent = tile.boxes.iter().filter(|&&q| port.carries(closure, q));
        let demand: Demand = sent.map(|&q| Obligation::plain(closure.target(q))).collect();
        if demand.len() > 0 {
            port.demand = demand;
            tile.ports.push(port);
        }
    }
}
