//! Shortest paths between sets of positions, by rings that grow from both ends.
//!
//! The end that has cost less grows next, so a search costs at most about twice its cheaper direction.
//! Its result is a ring for each distance to the goal, along which one state after another is picked.
//! The rings may speak of a cone only: every state of the model that agrees with them can follow them.

use std::rc::Rc;

use super::attractor::Region;
use super::game::Universe;
use super::observer::EngineActivity;
use super::relation::Relation;
use super::space::Space;
use crate::bdd::{Bdd, Bit, Direction};
use crate::budget::LimitError;

const MANY_RINGS: usize = 256;

/// One player's moves: within a state to any child, or by a step of a relation to the only one.
#[derive(Clone)]
pub struct SearchRow {
    pub children: Vec<usize>,
    /// A condition on steps, and the steps that meet it.
    pub steps: Option<(Bdd, Rc<Relation>)>,
    /// The states in which a path may visit the row.
    pub within: Bdd,
}

pub struct RingSearch<'s> {
    pub space: &'s Space<'s>,
    pub rows: Vec<SearchRow>,
    /// The bits that the relations speak of.
    pub bits: &'s [Bit],
}

/// The positions at each distance from one end.
struct RingSide {
    rings: Vec<Region>,
    unseen: Region,
    cost: u64,
}

impl SearchRow {
    pub fn new(
        space: &Space,
        universe: &Universe,
        children: Vec<usize>,
        condition: Option<&Bdd>,
        within: &Bdd,
    ) -> Result<Self, LimitError> {
        let steps = condition.map(|it| Ok((it.clone(), universe.steps(space, it)?))).transpose()?;
        Ok(Self { children, steps, within: within.clone() })
    }
}

impl<'s> RingSearch<'s> {
    /// A search among states.
    pub fn of_states(space: &'s Space, universe: &'s Universe) -> Result<Self, LimitError> {
        let row = SearchRow::new(
            space,
            universe,
            vec![0],
            Some(&space.m.constant(true)),
            &universe.states,
        )?;
        Ok(Self { space, rows: vec![row], bits: &universe.subsystem.bits })
    }

    /// The positions of one row.
    pub fn only(&self, row: usize, set: &Bdd) -> Region {
        let mut region = vec![self.space.m.constant(false); self.rows.len()];
        region[row] = set.clone();
        region
    }

    /// The moves as pairs of rows, in the direction of travel.
    fn moves(
        &self,
        direction: Direction,
    ) -> impl Iterator<Item = (usize, usize, Option<&Relation>)> {
        self.rows.iter().enumerate().flat_map(move |(index, row)| {
            let steps = row.steps.as_ref().map(|steps| &*steps.1);
            row.children.iter().map(move |&child| match direction {
                Direction::Forward => (index, child, steps),
                Direction::Backward => (child, index, steps),
            })
        })
    }

    /// Adds what moves within a state reach in `allowed`.
    fn close(
        &self,
        direction: Direction,
        mut ring: Region,
        allowed: &Region,
    ) -> Result<Region, LimitError> {
        let m = &self.space.m;
        let mut pending: Vec<usize> =
            (0..ring.len()).filter(|&row| !ring[row].is_false()).collect();
        while let Some(row) = pending.pop() {
            for (_, to, _) in self.moves(direction).filter(|it| it.0 == row && it.2.is_none()) {
                let more = m.or(&ring[to], &m.and(&ring[row], &allowed[to])?)?;
                if more != ring[to] {
                    ring[to] = more;
                    pending.push(to);
                }
            }
        }
        Ok(ring)
    }

    /// What one step of the model reaches in `allowed`.
    fn step(
        &self,
        direction: Direction,
        ring: &Region,
        allowed: &Region,
    ) -> Result<Region, LimitError> {
        let mut next = self.only(0, &self.space.m.constant(false));
        for (from, to, relation) in self.moves(direction) {
            if let Some(relation) = relation.filter(|_| !ring[from].is_false()) {
                let image = relation.image(self.space, direction, &ring[from], &allowed[to])?;
                next[to] = self.space.m.or(&next[to], &image)?;
            }
        }
        Ok(next)
    }

    /// Adds a ring, and tells whether it has a position.
    fn grow(
        &self,
        side: &mut RingSide,
        direction: Direction,
        seeds: Region,
    ) -> Result<bool, LimitError> {
        let ring = self.close(direction, seeds, &side.unseen)?;
        for (unseen, set) in side.unseen.iter_mut().zip(&ring).filter(|it| !it.1.is_false()) {
            *unseen = self.space.m.without(unseen, set)?;
        }
        let has_grown = !ring.iter().all(Bdd::is_false);
        side.rings.push(ring);
        Ok(has_grown)
    }

    fn common(&self, a: &Region, b: &Region) -> Result<Option<Region>, LimitError> {
        for (row, (a, b)) in a.iter().zip(b).enumerate() {
            if !a.is_false() && self.space.m.meets(a, b)? {
                return Ok(Some(self.only(row, &self.space.m.and(a, b)?)));
            }
        }
        Ok(None)
    }

    /// For each distance to the goal, from 0 to the least that a start has, positions at that
    /// distance. The last ring holds a start.
    pub fn rings(
        &self,
        starts: &Region,
        goals: &Region,
    ) -> Result<Option<Vec<Region>>, LimitError> {
        let (m, directions) = (&self.space.m, [Direction::Forward, Direction::Backward]);
        let within: Region = self.rows.iter().map(|row| row.within.clone()).collect();
        let mut sides =
            directions.map(|_| RingSide { rings: Vec::new(), unseen: within.clone(), cost: 0 });
        for (index, ends) in [starts, goals].into_iter().enumerate() {
            let seeds = ends.iter().zip(&within).map(|(end, within)| m.and(end, within));
            self.grow(&mut sides[index], directions[index], seeds.collect::<Result<_, _>>()?)?;
        }
        loop {
            let [ahead, behind] =
                [0, 1].map(|index| &sides[index].rings[sides[index].rings.len() - 1]);
            if let Some(meeting) = self.common(ahead, behind)? {
                let [ahead, behind] = sides.map(|side| side.rings);
                return self.trace_back(meeting, ahead, behind).map(Some);
            }
            if sides[0].rings.len() + sides[1].rings.len() == MANY_RINGS {
                self.space.observer.begin(EngineActivity::TracingFar);
            }
            let index = usize::from(sides[1].cost < sides[0].cost);
            let turn =
                sides[1 - index].cost.saturating_mul(2).max(self.space.techniques.first_turn());
            let (side, before) = (&mut sides[index], m.steps());
            let ring = &side.rings[side.rings.len() - 1];
            if let Some(seeds) =
                m.within(turn, || self.step(directions[index], ring, &side.unseen))?
                && !self.grow(side, directions[index], seeds)?
            {
                return Ok(None);
            }
            side.cost += m.steps() - before;
        }
    }

    /// Extends the rings around the goal by one path back from where they meet those around the starts.
    fn trace_back(
        &self,
        mut options: Region,
        mut ahead: Vec<Region>,
        mut rings: Vec<Region>,
    ) -> Result<Vec<Region>, LimitError> {
        let (space, mut point) = (self.space, self.space.origin());
        let mut met = rings.pop();
        while let Some(ring) = ahead.pop() {
            let row =
                options.iter().position(|set| !set.is_false()).expect("each ring has a source");
            point = space.pick(&options[row], &point).expect("it is not empty");
            let chosen = self.only(row, &space.cube(&point, self.bits));
            let chosen = self.close(Direction::Backward, chosen, &ring)?;
            if let Some(earlier) = ahead.last() {
                options = self.step(Direction::Backward, &chosen, earlier)?;
            }
            rings.push(match met.take() {
                Some(met) => met
                    .iter()
                    .zip(&chosen)
                    .map(|(a, b)| space.m.or(a, b))
                    .collect::<Result<_, _>>()?,
                None => chosen,
            });
        }
        Ok(rings)
    }
}
