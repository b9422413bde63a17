//! Switches for the shortcuts, so that tests can show that none changes an answer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimisation {
    /// The first order of the bits follows the dependencies, and not the declarations.
    StaticOrder,
    /// It is tried from its other end too.
    Reversal,
    Sifting,
    /// A relation is one diagram where that stays small.
    Monolith,
    /// Otherwise its conjuncts are gathered in clusters.
    Clusters,
    Saturation,
    /// A question is asked of only the variables that can influence it.
    Cone,
    /// Games are played on the reachable states.
    CareSet,
    /// The states that have any step are found without regard to where it leads.
    Sources,
    /// A way to a dead end may follow saturation backwards.
    Unwinding,
    /// Equal components of automata are solved once.
    Sharing,
    /// The first turn that a method gets is long enough for most small models.
    LongTurns,
    /// Bounded model checking.
    Unrolling,
    Ic3,
    /// IC3 takes an obligation that it has blocked on to the next frame.
    Rescheduling,
    /// A circuit is rid of the constraints that its functions meet anyway.
    ImpliedConstraints,
}

/// Those that are switched off, one bit each.
#[derive(Clone, Copy, Debug, Default)]
pub struct Optimisations(pub u32);

impl Optimisations {
    pub fn has(self, technique: Optimisation) -> bool {
        self.0 >> technique as u32 & 1 == 0
    }

    /// The steps of the first turn, where methods take turns of growing length.
    pub fn first_turn(self) -> u64 {
        if self.has(Optimisation::LongTurns) { 300_000 } else { 30 }
    }
}
