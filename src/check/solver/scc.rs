//! The strongly connected components of a set of positions, bottom-up, in linear time.
//!
//! This is Pearce's form (2016) of Tarjan's algorithm (1972), with an explicit stack: one number
//! for each position, beside the stacks.

use super::{Cell, ComponentGame, ticker};
use crate::budget::LimitError;
use crate::check::state_sets::StateSets;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Frame {
    cell: Cell,
    cursor: u32,
    /// The number that the position got when it was first seen.
    number: u32,
}

impl ComponentGame<'_> {
    /// Calls `visit` for each component of `within`, after all that it can reach.
    pub(super) fn for_each_scc(
        &self,
        within: &StateSets,
        mut visit: impl FnMut(&[Cell]) -> Result<(), LimitError>,
    ) -> Result<(), LimitError> {
        if within.len() >= DONE as usize {
            return Err(LimitError::Memory);
        }
        let rows = self.component.members.len();
        let slot = |cell: Cell| cell.s.index() * rows + cell.row();
        let mut low = vec![UNSEEN; rows * self.product.model.state_count()];
        let (mut frames, mut waiting) = (Vec::new(), Vec::new());
        let (mut number, mut tick) = (UNSEEN, ticker(self.budget));
        // Models are mostly numbered along their transitions, so the stack stays low this way round.
        let states = self.product.model.states().rev();
        for root in states.flat_map(|s| (0..rows).map(move |row| Cell::new(row, s))) {
            let mut entering = within.contains(root.row(), root.s).then_some(root);
            entering = entering.filter(|&root| low[slot(root)] == UNSEEN);
            loop {
                if let Some(cell) = entering.take() {
                    tick()?;
                    number += 1;
                    low[slot(cell)] = number;
                    frames.push(Frame { cell, cursor: 0, number });
                }
                let Some(frame) = frames.last_mut() else { break };
                let here = slot(frame.cell);
                if let Some(next) = self.next_move(frame.cell, &mut frame.cursor, within) {
                    match low[slot(next)] {
                        UNSEEN => entering = Some(next),
                        reached => low[here] = low[here].min(reached),
                    }
                    continue;
                }
                waiting.push(frame.cell);
                if low[here] == frame.number {
                    let is_inside = |cell: &&Cell| low[slot(**cell)] >= frame.number;
                    let first = waiting.len() - waiting.iter().rev().take_while(is_inside).count();
                    visit(&waiting[first..])?;
                    waiting.drain(first..).for_each(|cell| low[slot(cell)] = DONE);
                }
                frames.pop();
                if let Some(parent) = frames.last() {
                    low[slot(parent.cell)] = low[slot(parent.cell)].min(low[here]);
                }
            }
        }
        Ok(())
    }
}
