//! Small progress measures (Jurdziński, 2000): O(d · m · (n / ⌊d/2⌋)^⌊d/2⌋) for d priorities.
//!
//! A player's measure of a vertex counts, for each of the opponent's priorities, how often the
//! opponent can force it before a greater one. Measures start at zero and are lifted until they are
//! consistent; the player wins where they stay below the top. Lifting gives only that player's
//! strategy, so both players are lifted, in turns. That also saves most of the slow climb: where
//! one player's measures have come to rest, the other's are set to the top at once.

use std::collections::{BTreeMap, VecDeque};

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::algorithm::Algorithm;
use super::board::Board;
use crate::budget::LimitError;
use crate::game::{Player, Priority, Vertex};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Measure {
    /// The counts that are not zero, by falling priority, so that lists compare as the tuples do.
    Counts(SmallVec<[(Priority, u32); 2]>),
    Top,
}

/// One player's measures. A vertex that is not pending is consistent with its successors.
struct Lifting {
    player: Player,
    /// How many vertices have each of the opponent's priorities.
    bounds: BTreeMap<Priority, u32>,
    measures: IndexVec<Vertex, Measure>,
    pending: VecDeque<Vertex>,
    is_pending: FixedBitSet,
}

pub struct ProgressMeasures<'a> {
    board: Board<'a>,
    vertices: Vec<Vertex>,
    liftings: [Lifting; 2],
}

impl<'a> ProgressMeasures<'a> {
    pub fn new(board: Board<'a>) -> Self {
        let vertices = board.vertices();
        let liftings = [Player::Even, Player::Odd].map(|player| Lifting::new(player, &board));
        Self { board, vertices, liftings }
    }
}

impl<'a> Algorithm<'a> for ProgressMeasures<'a> {
    fn step(&mut self) -> Result<bool, LimitError> {
        for player in [Player::Even, Player::Odd] {
            let lifting = &mut self.liftings[player as usize];
            for _ in &self.vertices {
                self.board.budget.tick()?;
                lifting.lift_next(&mut self.board);
            }
            let restless = lifting.restless(&self.board, &self.vertices);
            for &v in self.vertices.iter().filter(|v| !restless.contains(v.index())) {
                self.board.winners[v] = player;
                self.liftings[player.opponent() as usize].raise(v, Measure::Top, &self.board);
            }
        }
        Ok(self.liftings.iter().all(|lifting| lifting.pending.is_empty()))
    }

    fn into_board(self) -> Board<'a> {
        self.board
    }
}

impl Lifting {
    fn new(player: Player, board: &Board) -> Self {
        let (size, vertices) = (board.game.vertex_count(), board.vertices());
        let mut bounds = BTreeMap::new();
        for priority in vertices.iter().map(|&v| board.game.priority(v)) {
            if Player::of(priority) != player {
                *bounds.entry(priority).or_default() += 1;
            }
        }
        let mut is_pending = FixedBitSet::with_capacity(size);
        is_pending.extend(vertices.iter().map(|v| v.index()));
        let measures = index_vec![Measure::Counts(SmallVec::new()); size];
        Self { player, bounds, measures, pending: vertices.into(), is_pending }
    }

    fn lift_next(&mut self, board: &mut Board) {
        let Some(v) = self.pending.pop_front() else { return };
        self.is_pending.remove(v.index());
        let chooses = board.game.owner(v) == self.player;
        let successors = board.successors(v).map(|to| (&self.measures[to], to));
        let best = if chooses { successors.min() } else { successors.max() };
        let (measure, to) = best.expect("a subgame has no dead end");
        if chooses {
            board.moves[v] = to;
        }
        self.raise(v, self.progress(measure, board.game.priority(v)), board);
    }

    /// The least measure for a vertex of this priority that moves to one of this measure.
    fn progress(&self, measure: &Measure, priority: Priority) -> Measure {
        let Measure::Counts(counts) = measure else { return Measure::Top };
        let kept = counts.partition_point(|&(counted, _)| counted >= priority);
        let mut counts = SmallVec::from_slice(&counts[..kept]);
        if Player::of(priority) == self.player {
            return Measure::Counts(counts);
        }
        for (&digit, &bound) in self.bounds.range(priority..) {
            match counts.last_mut().filter(|(counted, _)| *counted == digit) {
                Some((_, count)) if *count == bound => {
                    counts.pop();
                    continue;
                }
                Some((_, count)) => *count += 1,
                None => counts.push((digit, 1)),
            }
            return Measure::Counts(counts);
        }
        Measure::Top
    }

    fn raise(&mut self, v: Vertex, measure: Measure, board: &Board) {
        if measure > self.measures[v] {
            self.measures[v] = measure;
            for &from in board.predecessors(v) {
                if board.contains(from) && !self.is_pending.put(from.index()) {
                    self.pending.push_back(from);
                }
            }
        }
    }

    /// The vertices from which the opponent can reach a pending vertex or the top, against the
    /// player's current moves. On all others the measures prove that the player wins.
    fn restless(&self, board: &Board, vertices: &[Vertex]) -> FixedBitSet {
        let mut restless = self.is_pending.clone();
        let at_top = vertices.iter().filter(|&&v| self.measures[v] == Measure::Top);
        restless.extend(at_top.map(|v| v.index()));
        let mut stack: Vec<_> = restless.ones().map(Vertex::new).collect();
        while let Some(to) = stack.pop() {
            for &from in board.predecessors(to).iter().filter(|&&from| board.contains(from)) {
                let follows = board.game.owner(from) != self.player || board.moves[from] == to;
                if follows && !restless.put(from.index()) {
                    stack.push(from);
                }
            }
        }
        restless
    }
}
