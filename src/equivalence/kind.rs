//! The kinds of equivalence.

/// When two states count as the same. They always have the same propositions, and a step that
/// changes those, or has no action, is never silent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Equivalence {
    /// Each step is matched by one step. No property tells such states apart.
    #[default]
    Strong,
    /// Silent steps may come first, as long as they stay among related states.
    Branching,
    /// Also, both or neither can take such steps for ever.
    DivergenceBranching,
    /// Any silent steps may come before and after.
    Weak,
    /// The same finite sequences of actions and propositions.
    Trace,
    /// The same, with silent steps left out.
    WeakTrace,
}

impl Equivalence {
    /// Every kind.
    pub const ALL: &'static [Self] = &[
        Self::Strong,
        Self::Branching,
        Self::DivergenceBranching,
        Self::Weak,
        Self::Trace,
        Self::WeakTrace,
    ];

    /// As `--equivalence` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strong => "strong",
            Self::Branching => "branching",
            Self::DivergenceBranching => "divergence-branching",
            Self::Weak => "weak",
            Self::Trace => "trace",
            Self::WeakTrace => "weak-trace",
        }
    }

    /// Whether a model has a quotient by it.
    pub fn is_bisimulation(self) -> bool {
        !matches!(self, Self::Trace | Self::WeakTrace)
    }

    pub(crate) fn hides_silent_steps(self) -> bool {
        !matches!(self, Self::Strong | Self::Trace)
    }
}
