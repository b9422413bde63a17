//! What the engine tells while it works: for progress, for statistics, and for the report at a limit.

use num_bigint::BigUint;

use crate::bdd::Overseer;
use crate::budget::Budget;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineActivity {
    #[default]
    Compiling,
    Saturating,
    SearchingForward,
    SearchingBackward,
    PlayingOnAllStates,
    PlayingOnReachableStates,
    Measuring,
    Tracing,
    /// The trace is known to be a long one.
    TracingFar,
    TestingVacuity,
    Unrolling,
    Inducting,
}

impl EngineActivity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Compiling => "building the diagrams",
            Self::Saturating => "saturation",
            Self::SearchingForward => "forward search",
            Self::SearchingBackward => "backward search",
            Self::PlayingOnAllStates => "the game on all states",
            Self::PlayingOnReachableStates => "the game on the reachable states",
            Self::Measuring => "breadth-first rings",
            Self::Tracing | Self::TracingFar => "the search for a trace",
            Self::TestingVacuity => "the test for vacuity",
            Self::Unrolling => "bounded model checking",
            Self::Inducting => "IC3",
        }
    }
}

pub trait Observer: Overseer {
    fn begin(&self, _: EngineActivity) {}
    /// So many states of some cone are known to be reachable, which may be all of the model's.
    fn reached(&self, _states: BigUint, _are_all: bool) {}
    /// No path of so many steps or fewer leads to the states that are being sought.
    fn cleared(&self, _: u64) {}
}

impl Observer for Budget {}
