//! A shortest way from an initial state to a state without transitions, in linear time.

use std::collections::VecDeque;

use crate::budget::{Budget, LimitError};
use crate::model::{Model, State};

/// The states on the way, the dead end last.
pub fn way_to_dead_end(model: &Model, budget: &Budget) -> Result<Option<Vec<State>>, LimitError> {
    let is_dead = |s| model.transitions(s).is_empty();
    if !model.states().any(is_dead) {
        return Ok(None);
    }
    const UNSEEN: State = State::from_raw_unchecked(u32::MAX);
    // An initial state is its own parent.
    let mut parents = vec![UNSEEN; model.state_count()];
    let mut queue: VecDeque<State> = model.initial().iter().copied().collect();
    queue.iter().for_each(|&s| parents[s.index()] = s);
    while let Some(s) = queue.pop_front() {
        budget.tick()?;
        if is_dead(s) {
            let parent = |&s: &State| Some(parents[s.index()]).filter(|&parent| parent != s);
            let mut way: Vec<State> = std::iter::successors(Some(s), parent).collect();
            way.reverse();
            return Ok(Some(way));
        }
        for transition in model.transitions(s) {
            if parents[transition.to.index()] == UNSEEN {
                parents[transition.to.index()] = s;
                queue.push_back(transition.to);
            }
        }
    }
    Ok(None)
}
