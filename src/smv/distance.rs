//! `COMPUTE` on listed states, in linear time: the shortest path breadth first, and the longest by
//! peeling off the states from which the goal cannot be avoided.

use std::collections::VecDeque;
use std::fmt;

use crate::budget::{Budget, LimitError};
use crate::model::{Model, State};

/// The length of a path, as `COMPUTE` gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    /// So many transitions.
    Steps(u64),
    /// No path reaches the goal; or, for the longest, one avoids it for ever.
    Infinity,
    /// The longest path is asked for, and the start or the goal holds nowhere.
    Undefined,
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(steps) => write!(f, "{steps}"),
            Self::Infinity => f.write_str("infinity"),
            Self::Undefined => f.write_str("undefined"),
        }
    }
}

impl Distance {
    /// `kind` tells whether a state is a start and whether it is a goal, or that it is not fair.
    pub(crate) fn in_model(
        model: &Model,
        longest: bool,
        kind: impl Fn(State) -> Option<(bool, bool)>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let is_start = |state| kind(state).is_some_and(|it| it.0);
        let is_goal = |state| kind(state).is_some_and(|it| it.1);
        if !model.states().any(is_start) || !model.states().any(is_goal) {
            return Ok(if longest { Self::Undefined } else { Self::Infinity });
        }
        // Going back from the goals, a state gets its distance once so many successors have theirs.
        let (mut waiting, mut sources) =
            (vec![0u32; model.state_count()], vec![Vec::new(); model.state_count()]);
        for state in model.states().filter(|&state| kind(state).is_some() && !is_goal(state)) {
            budget.tick()?;
            for transition in model.transitions(state).iter().filter(|it| kind(it.to).is_some()) {
                waiting[state.index()] = if longest { waiting[state.index()] + 1 } else { 1 };
                sources[transition.to.index()].push(state);
            }
        }
        let mut starts =
            if longest { model.states().filter(|&it| is_start(it)).count() } else { 1 };
        let mut queue =
            VecDeque::from_iter(model.states().filter(|&it| is_goal(it)).map(|it| (it, 0)));
        while let Some((state, steps)) = queue.pop_front() {
            budget.tick()?;
            starts -= usize::from(is_start(state));
            if starts == 0 {
                return Ok(Self::Steps(steps));
            }
            for &source in &sources[state.index()] {
                let waiting = &mut waiting[source.index()];
                queue.extend((*waiting == 1).then_some((source, steps + 1)));
                *waiting = waiting.saturating_sub(1);
            }
        }
        Ok(Self::Infinity)
    }
}
