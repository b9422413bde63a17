//! Concrete paths through the rings of a search, one step of the whole model at a time.
//!
//! Each step changes as few bits as the next ring allows. It costs one pass over the relation.

use std::collections::VecDeque;

use super::attractor::Region;
use super::relation::pick_step;
use super::search::RingSearch;
use super::space::{Point, Space};
use super::subsystem::Subsystem;
use crate::bdd::Bdd;
use crate::budget::LimitError;

/// A position on a trail. If a step of the model led here, `source` has its inputs.
#[derive(Clone)]
pub struct Waypoint {
    pub row: usize,
    pub point: Point,
    pub source: Option<Point>,
}

pub struct PointTrail<'s> {
    space: &'s Space<'s>,
    model: &'s Subsystem,
    /// Never empty.
    pub waypoints: Vec<Waypoint>,
}

impl<'s> PointTrail<'s> {
    pub fn at(space: &'s Space<'s>, model: &'s Subsystem, row: usize, point: Point) -> Self {
        Self { space, model, waypoints: vec![Waypoint { row, point, source: None }] }
    }

    /// A shortest trail from one of the states of a row to a goal, if there is one.
    pub fn shortest(
        search: &RingSearch<'s>,
        model: &'s Subsystem,
        (row, starts): (usize, &Bdd),
        goals: &Region,
    ) -> Result<Option<Self>, LimitError> {
        let space = search.space;
        let Some(rings) = search.rings(&search.only(row, starts), goals)? else { return Ok(None) };
        let nearest = space.m.and(starts, &rings[rings.len() - 1][row])?;
        let point = space.pick(&nearest, &space.origin()).expect("the last ring has a start");
        let mut trail = Self::at(space, model, row, point);
        trail.follow(search, &rings, goals)?;
        Ok(Some(trail))
    }

    pub fn end(&self) -> &Waypoint {
        &self.waypoints[self.waypoints.len() - 1]
    }

    /// Each state with the inputs of the step that leaves it, if every move is a step.
    pub fn into_points(self) -> Vec<Point> {
        let last = self.end().point.clone();
        self.waypoints.into_iter().filter_map(|it| it.source).chain([last]).collect()
    }

    pub fn ends_in(&self, region: &Region) -> bool {
        self.space.contains(&region[self.end().row], &self.end().point)
    }

    /// Goes on by a shortest path to a goal, and tells whether there is one.
    pub fn extend(&mut self, search: &RingSearch, goals: &Region) -> Result<bool, LimitError> {
        let start = search.only(self.end().row, &self.space.cube(&self.end().point, search.bits));
        let Some(rings) = search.rings(&start, goals)? else { return Ok(false) };
        self.follow(search, &rings, goals).map(|()| true)
    }

    /// Goes from the last ring through each of the others to a goal.
    fn follow(
        &mut self,
        search: &RingSearch,
        rings: &[Region],
        goals: &Region,
    ) -> Result<(), LimitError> {
        let (space, rows) = (self.space, &search.rows);
        for (distance, ring) in rings.iter().enumerate().rev() {
            let Waypoint { row: first, point, .. } = self.end().clone();
            let has = |region: &Region, row: usize| space.contains(&region[row], &point);
            let is_end =
                |row| if distance == 0 { has(goals, row) } else { rows[row].steps.is_some() };
            let (mut parents, mut queue, mut row) =
                (vec![None; rows.len()], VecDeque::new(), first);
            while !is_end(row) {
                for &child in rows[row].children.iter().filter(|_| rows[row].steps.is_none()) {
                    if child != first && parents[child].is_none() && has(ring, child) {
                        parents[child] = Some(row);
                        queue.push_back(child);
                    }
                }
                row = queue.pop_front().expect("every position of a ring leads on");
            }
            let passed: Vec<usize> =
                std::iter::successors(Some(row), |&row| parents[row]).collect();
            let waypoint = |&row| Waypoint { row, point: point.clone(), source: None };
            self.waypoints.extend(passed.iter().rev().skip(1).map(waypoint));
            if distance > 0 {
                self.advance(search, &rings[distance - 1])?;
            }
        }
        Ok(())
    }

    /// Goes on by one move into a region, which is known to be possible.
    pub fn advance(&mut self, search: &RingSearch, region: &Region) -> Result<(), LimitError> {
        let (Waypoint { row, point, .. }, space) = (self.end(), self.space);
        let children = &search.rows[*row].children;
        if let Some((condition, _)) = &search.rows[*row].steps {
            return self.step(condition, children[0], &region[children[0]]);
        }
        let row = children.iter().find(|&&child| space.contains(&region[child], point));
        let row = *row.expect("the position has a move into the region");
        self.waypoints.push(Waypoint { row, point: point.clone(), source: None });
        Ok(())
    }

    /// Goes on by a step that meets a condition, which is known to be possible.
    pub fn step(&mut self, condition: &Bdd, row: usize, targets: &Bdd) -> Result<(), LimitError> {
        let from = &self.end().point;
        let steps = self.model.steps_from(self.space, from, condition)?;
        let step = pick_step(self.space, &steps, from, targets)?;
        let (source, point) = step.expect("the state is a predecessor of the targets");
        self.waypoints.push(Waypoint { row, point, source: Some(source) });
        Ok(())
    }
}
