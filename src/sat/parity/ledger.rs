//! Which demands are decided. Whether a position is won depends on its demand alone, since the
//! tracker's past changes only finitely many priorities.
//!
//! A won demand has a world in one growing structure, which satisfies it there.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::arena::{DemandId, SafraPosition, Step, TileArena};
use crate::sat::closure::Closure;
use crate::sat::supersets::Supersets;
use crate::sat::witness::{Contents, Structure, World};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Open,
    Won(World),
    Lost,
}

pub struct Ledger {
    statuses: IndexVec<DemandId, Status>,
    won: Supersets<(DemandId, World)>,
    structure: Structure,
}

impl Ledger {
    pub fn new(closure: &Closure) -> Self {
        let won = Supersets::new(closure.len());
        Self { statuses: IndexVec::new(), won, structure: Structure::default() }
    }

    pub fn status(&self, demand: DemandId) -> Status {
        self.statuses.get(demand).copied().unwrap_or(Status::Open)
    }

    pub fn is_open(&self, demand: DemandId) -> bool {
        self.status(demand) == Status::Open
    }

    fn decide(&mut self, demand: DemandId, status: Status) {
        if demand >= self.statuses.next_idx() {
            self.statuses.resize(demand.index() + 1, Status::Open);
        }
        self.statuses[demand] = status;
    }

    pub fn lose(&mut self, demand: DemandId) {
        self.decide(demand, Status::Lost);
    }

    /// The moves, with their numbers, that lead to no lost demand.
    pub fn live_moves<'a>(
        &'a self,
        arena: &'a TileArena,
        position: SafraPosition,
    ) -> impl Iterator<Item = (usize, &'a [Step])> {
        let is_lost = |step: &Step| self.status(arena.demand_at(step.to)) == Status::Lost;
        let moves = arena.moves(position).iter().map(|steps| &steps[..]).enumerate();
        moves.filter(move |(_, steps)| !steps.iter().any(is_lost))
    }

    /// Wins the demand by a won superset, if one is at hand.
    pub fn serve(&mut self, arena: &TileArena, id: DemandId) -> bool {
        let demand = arena.demand(id);
        let server = self.won.candidates(demand).find(|it| demand.is_subset(arena.demand(it.0)));
        server.inspect(|&(_, world)| self.decide(id, Status::Won(world))).is_some()
    }

    /// Takes in a winning strategy, whose moves lead to its own positions and to won demands.
    pub fn win(
        &mut self,
        closure: &Closure,
        arena: &TileArena,
        strategy: &[(SafraPosition, usize)],
    ) {
        let first = self.structure.worlds.next_idx();
        let worlds: FxHashMap<_, _> =
            strategy.iter().enumerate().map(|(index, it)| (it.0, first + index)).collect();
        for &(position, index) in strategy {
            let world = |step: &Step| match self.status(arena.demand_at(step.to)) {
                Status::Won(world) => world,
                _ => worlds[&step.to],
            };
            let tile = arena.tile(position, index);
            let classes = tile.ports.iter().map(|port| port.class);
            let edges = classes.zip(arena.moves(position)[index].iter().map(world)).collect();
            self.structure.worlds.push(Contents { facts: tile.facts(closure).collect(), edges });
        }
        for (position, _) in strategy {
            let id = arena.demand_at(*position);
            if self.is_open(id) {
                self.decide(id, Status::Won(worlds[position]));
                self.won.insert(arena.demand(id), (id, worlds[position]));
            }
        }
    }

    pub fn structure(&self, root: World) -> Structure {
        self.structure.rooted_at(root, |world| world)
    }
}
