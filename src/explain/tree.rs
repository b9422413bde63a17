//! An explanation: a tree of steps through the model, each with remarks on the property.

use crate::automaton::StateId;
use crate::model::{State, Transition};
use crate::word::PartId;

/// The steps of the tree. The first is its root.
pub struct Explanation {
    pub steps: Vec<Step>,
}

pub struct Step {
    pub state: State,
    /// The transition that leads here.
    pub transition: Option<Transition>,
    /// The number of transitions from the root, including any that are left out.
    pub depth: usize,
    pub parent: usize,
    pub remarks: Vec<Remark>,
    /// Remarks that go without saying, unless the path ends here.
    pub asides: Vec<Remark>,
    /// The next step on the route that this one lies on.
    pub next: Option<usize>,
    pub branches: Vec<usize>,
    /// Whether the proof goes on in more ways than are shown.
    pub incomplete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    /// The subformula of this automaton state is decided here.
    Claim(StateId),
    /// The play enters this instance of a fixpoint with parameters.
    Instance(StateId),
    /// The steps so far match the path of this box or diamond, whose operand is a constant.
    Matched(StateId),
    /// No transition matches this modality.
    Blocked(StateId),
    /// No fair path starts here, so no operator of CTL counts this state.
    Unfair,
    /// The play repeats from the step `to`, and `top` has the highest priority on the way.
    Loop { to: usize, top: StateId },
    /// The proof goes on as at this other step.
    Again(usize),
    /// A part of the path formula of the automaton's quantifier with this index holds here, in this
    /// round of the loop, and it may be since an operand holds `throughout`.
    Part { quantifier: usize, part: PartId, throughout: Option<PartId>, round: usize },
    /// The step from here meets a pair of the acceptance condition, in one of its alternatives.
    Fair { quantifier: usize, pair: [usize; 2] },
    /// The path stays in this dead end.
    Ends,
}

impl Step {
    pub(super) fn new(
        state: State,
        transition: Option<Transition>,
        parent: usize,
        depth: usize,
    ) -> Self {
        let (remarks, asides, branches) = Default::default();
        let (next, incomplete) = (None, false);
        Self { state, transition, depth, parent, remarks, asides, next, branches, incomplete }
    }

    pub fn children(&self) -> impl Iterator<Item = usize> {
        self.branches.iter().copied().chain(self.next)
    }
}
