//! Strongly connected components of a part of a game, by Tarjan's algorithm (1972) on a stack of
//! its own.
//!
//! The cost is linear in that part, not in the game: the array of marks is kept between calls.

use index_vec::IndexVec;

use crate::budget::{Budget, LimitError};
use crate::game::Vertex;

/// The mark of a vertex outside the part that is being searched, or in a finished component.
const CLOSED: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

#[derive(Default)]
pub struct ComponentSearch {
    /// For a vertex on Tarjan's stack, its height there.
    marks: IndexVec<Vertex, u32>,
}

/// Components in an order in which every edge stays in its component or leads to an earlier one.
#[derive(Default)]
pub struct Components {
    members: Vec<Vertex>,
    ends: Vec<u32>,
}

impl Components {
    pub fn iter(&self) -> impl Iterator<Item = &[Vertex]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.members[start as usize..end as usize])
    }
}

struct Visit<'a> {
    height: u32,
    /// The lowest height that the vertex is known to reach.
    low: u32,
    unexplored: &'a [Vertex],
}

impl ComponentSearch {
    /// The components of the graph on `part`, of `size` vertices in all. Edges that leave the part
    /// are ignored.
    pub fn run<'a>(
        &mut self,
        size: usize,
        part: &[Vertex],
        successors: impl Fn(Vertex) -> &'a [Vertex],
        budget: &Budget,
    ) -> Result<Components, LimitError> {
        let marks = &mut self.marks;
        marks.resize(size, CLOSED);
        part.iter().for_each(|&v| marks[v] = UNSEEN);
        let mut found = Components::default();
        let mut stack = Vec::new();
        // All of the part hangs under one root, which is no vertex.
        let mut path = vec![Visit { height: CLOSED, low: 0, unexplored: part }];
        while let Some(visit) = path.last_mut() {
            if let Some(&v) = visit.unexplored.split_off_first() {
                if marks[v] == UNSEEN {
                    budget.tick()?;
                    let height = stack.len() as u32;
                    marks[v] = height;
                    stack.push(v);
                    path.push(Visit { height, low: height, unexplored: successors(v) });
                } else {
                    visit.low = visit.low.min(marks[v]);
                }
                continue;
            }
            let Visit { height, low, .. } = *visit;
            path.pop();
            if low == height {
                stack[height as usize..].iter().for_each(|&v| marks[v] = CLOSED);
                found.members.extend(stack.drain(height as usize..));
                found.ends.push(found.members.len() as u32);
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
        Ok(found)
    }
}
