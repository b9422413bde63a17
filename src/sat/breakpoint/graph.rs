//! The positions of the tile game under the breakpoint tracker, and which are won so far.
//!
//! A position is a demand with its focus. A port with nothing in focus is a breakpoint, and leads to
//! a *goal*: the same states with every mark in focus. A position is *won* if it has a tile whose
//! ports with a focus lead to positions won before it, and whose goals are not lost. So when all goals
//! that the start reaches are won, every play passes breakpoints for ever, and the tiles are a model.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::automaton::Proposition;
use crate::interner::Interner;
use crate::sat::alphabet::Class;
use crate::sat::closure::Closure;
use crate::sat::demand::Demand;
use crate::sat::supersets::Supersets;
use crate::sat::tile::Tile;
use crate::sat::witness::Structure;

/// A position's hypothesis has its number.
pub use crate::sat::tiler::Hypothesis as Position;

pub const START: Position = Position::from_raw_unchecked(0);

#[derive(Clone, Copy)]
pub struct Edge {
    class: Class,
    to: Position,
    is_breakpoint: bool,
}

/// The part of a tile that a model needs.
pub struct Move {
    facts: Box<[Proposition]>,
    edges: SmallVec<[Edge; 1]>,
}

impl Move {
    /// The positions that must be won first, with their ports, from port `first` on.
    pub fn awaited(&self, first: usize) -> impl Iterator<Item = (usize, Position)> {
        let edges = (first..).zip(&self.edges[first..]);
        edges.filter(|(_, edge)| !edge.is_breakpoint).map(|(port, edge)| (port, edge.to))
    }
}

enum Status {
    Open,
    Won(Move),
    /// By a won position that demands more.
    Served(Position),
    Lost,
}

struct Node {
    status: Status,
    /// Positions that rested on this one when they were won; some no longer do.
    parents: SmallVec<[Position; 2]>,
    is_indexed: bool,
    /// The position before it, if forced tiles lead here from the start.
    forced_by: Option<Position>,
}

/// A depth-first order of goals, which gets every second turn. Without cycles, it finds a failure that
/// lies at every leaf in one descent (Goré and Kikkert, 2021), while the queue finds a shallow one.
#[derive(Default)]
struct Dive {
    goals: Vec<Position>,
    has_turn: bool,
}

pub struct Graph {
    demands: Interner<Demand>,
    nodes: IndexVec<Position, Node>,
    won: Supersets<Position>,
    /// Empty between calls. It gives the facts of a move their exact size.
    facts: Vec<Proposition>,
    goals: VecDeque<Position>,
    dive: Option<Dive>,
    /// Steps since the queue last held exactly the open goals that the start reaches, and what it
    /// took to find those. Steps count only after a loss.
    drift: Option<usize>,
    cost_of_survey: usize,
}

impl Graph {
    pub fn new(closure: &Closure, may_dive: bool) -> Self {
        let is_acyclic = closure.axioms.is_empty()
            && !closure.conditions.indices().any(|q| closure.layers.is_cyclic(q));
        let mut graph = Self {
            demands: Interner::default(),
            nodes: IndexVec::new(),
            won: Supersets::new(closure.len()),
            facts: Vec::new(),
            goals: VecDeque::from([START]),
            dive: (may_dive && is_acyclic).then(Dive::default),
            drift: None,
            cost_of_survey: 0,
        };
        graph.position(Demand::of(closure.start).refocused(&closure.layers));
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn position(&mut self, demand: Demand) -> Position {
        let (index, is_new) = self.demands.insert_full(demand);
        if is_new {
            self.nodes.push(Node {
                status: Status::Open,
                parents: SmallVec::new(),
                is_indexed: false,
                forced_by: None,
            });
        }
        Position::new(index)
    }

    pub fn demand(&self, position: Position) -> &Demand {
        &self.demands[position.index()]
    }

    pub fn is_open(&self, position: Position) -> bool {
        matches!(self.nodes[position].status, Status::Open)
    }

    pub fn is_lost(&self, position: Position) -> bool {
        matches!(self.nodes[position].status, Status::Lost)
    }

    pub fn is_won(&self, position: Position) -> bool {
        !self.is_open(position) && !self.is_lost(position)
    }

    /// The positions that every model must have on the way to this one, from the last back to the start.
    pub fn forced_path(&self, to: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(self.nodes[to].forced_by, |&it| self.nodes[it].forced_by)
    }

    /// The tile of a position as a move. Its ports become positions.
    pub fn offer(&mut self, closure: &Closure, from: Position, tile: Tile) -> Move {
        let is_forced = tile.is_forced && (from == START || self.nodes[from].forced_by.is_some());
        self.facts.extend(tile.facts(closure));
        let facts = self.facts.drain(..).collect();
        let edges = tile.ports.into_iter().map(|port| {
            let is_breakpoint = !port.demand.has_focus();
            let demand =
                if is_breakpoint { port.demand.refocused(&closure.layers) } else { port.demand };
            let to = self.position(demand);
            if is_forced && to != START {
                self.nodes[to].forced_by.get_or_insert(from);
            }
            Edge { class: port.class, to, is_breakpoint }
        });
        Move { facts, edges: edges.collect() }
    }

    /// Whether the move wins as things stand.
    pub fn wins(&self, candidate: &Move) -> bool {
        let holds = |edge: &Edge| {
            if edge.is_breakpoint { !self.is_lost(edge.to) } else { self.is_won(edge.to) }
        };
        candidate.edges.iter().all(holds)
    }

    pub fn win(&mut self, position: Position, by: Move) {
        debug_assert!(self.wins(&by));
        for edge in &by.edges {
            self.nodes[edge.to].parents.push(position);
            if self.is_open(edge.to) {
                self.goals.push_back(edge.to);
                self.note_for_dive(edge.to);
            }
        }
        let node = &mut self.nodes[position];
        node.status = Status::Won(by);
        if !std::mem::replace(&mut node.is_indexed, true) {
            self.won.insert(&self.demands[position.index()], position);
        }
    }

    /// A dive follows only what its own turns lead to.
    fn note_for_dive(&mut self, goal: Position) {
        if let Some(dive) = self.dive.as_mut().filter(|it| it.has_turn || it.goals.is_empty()) {
            dive.goals.push(goal);
        }
    }

    /// Wins the position by a won superset, if one is at hand.
    pub fn serve(&mut self, position: Position) -> bool {
        let demand = self.demand(position);
        let serves = |&it: &Position| {
            matches!(self.nodes[it].status, Status::Won(_)) && demand.is_subset(self.demand(it))
        };
        let Some(server) = self.won.candidates(demand).find(serves) else { return false };
        self.nodes[server].parents.push(position);
        self.nodes[position].status = Status::Served(server);
        true
    }

    /// Reopens every position whose win rested on this one.
    pub fn lose(&mut self, lost: Position) {
        self.nodes[lost].status = Status::Lost;
        let mut pending = vec![lost];
        while let Some(child) = pending.pop() {
            let mut parents = std::mem::take(&mut self.nodes[child].parents);
            parents.retain(|&mut parent| {
                let mut edges = self.successors(parent).filter(|&(to, _)| to == child).peekable();
                let is_parent = edges.peek().is_some();
                let falls = edges.any(|(_, is_breakpoint)| !is_breakpoint || child == lost);
                if falls {
                    self.nodes[parent].status = Status::Open;
                    pending.push(parent);
                    self.drift.get_or_insert(0);
                }
                is_parent && !falls
            });
            if child != lost && (child == START || !parents.is_empty()) {
                self.goals.push_front(child);
                self.note_for_dive(child);
            }
            self.nodes[child].parents = parents;
        }
    }

    /// What a win rests on, and whether across a breakpoint.
    fn successors(&self, position: Position) -> impl Iterator<Item = (Position, bool)> + use<> {
        let found: SmallVec<[_; 4]> = match &self.nodes[position].status {
            Status::Won(by) => by.edges.iter().map(|edge| (edge.to, edge.is_breakpoint)).collect(),
            Status::Served(server) => [(*server, false)].into_iter().collect(),
            Status::Open | Status::Lost => SmallVec::new(),
        };
        found.into_iter()
    }

    /// An open goal, unless the start reaches none.
    pub fn next_goal(&mut self) -> Option<Position> {
        if let Some(drift) = &mut self.drift {
            *drift += 8;
            if *drift > self.cost_of_survey {
                self.survey();
            }
        }
        if let Some(dive) = &mut self.dive {
            dive.has_turn ^= true;
            while let Some(goal) = dive.goals.pop_if(|_| dive.has_turn) {
                if matches!(self.nodes[goal].status, Status::Open) {
                    return Some(goal);
                }
            }
        }
        while let Some(goal) = self.goals.pop_front() {
            if self.is_open(goal) {
                return Some(goal);
            }
        }
        self.survey();
        self.goals.pop_front()
    }

    /// Forgets the goals that only abandoned tiles led to.
    fn survey(&mut self) {
        let mut seen = FixedBitSet::with_capacity(self.len());
        seen.insert(START.index());
        let mut reached = vec![START];
        let mut next = 0;
        while let Some(&position) = reached.get(next) {
            reached.extend(
                self.successors(position).map(|it| it.0).filter(|to| !seen.put(to.index())),
            );
            next += 1;
        }
        (self.drift, self.cost_of_survey) = (None, reached.len() + self.len() / 256);
        reached.retain(|&position| self.is_open(position));
        self.dive.iter_mut().for_each(|dive| dive.goals.retain(|goal| seen.contains(goal.index())));
        let mut is_queued = FixedBitSet::with_capacity(self.len());
        self.goals.retain(|goal| seen.contains(goal.index()) && !is_queued.put(goal.index()));
        self.goals.extend(reached.into_iter().filter(|goal| !is_queued.contains(goal.index())));
        let nodes = &self.nodes;
        self.goals.retain(|&goal| matches!(nodes[goal].status, Status::Open));
    }

    /// The model, once no goal is left.
    pub fn structure(&self) -> Structure {
        let server = |position: Position| match self.nodes[position].status {
            Status::Served(server) => server.index(),
            _ => position.index(),
        };
        Structure::explore(self.len(), server(START), |position| {
            let Status::Won(by) = &self.nodes[position].status else {
                unreachable!("the start reaches only won positions")
            };
            (by.facts.to_vec(), by.edges.iter().map(|edge| (edge.class, server(edge.to))))
        })
    }
}
