//! A switch for each optimisation, so that tests can show that none changes an answer.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Fold constants and flatten junctions.
    Simplify,
    /// Merge bisimilar states, and keep complementary ones apart.
    Merge,
    /// Assume everywhere what the start state demands for ever.
    Axioms,
    /// Steer the SAT solver down the automaton, cheap options first.
    Guide,
    /// Learn from the core of a refutation, not from the whole demand.
    Cores,
    /// Let a won demand serve its subsets.
    Reuse,
    /// Leave out a port whose work another does.
    FewPorts,
    /// Start the SAT solver afresh when old clauses slow it down.
    Recycle,
    /// Give the SAT solver a new lemma before a tile runs into it.
    Preload,
    /// Try the breakpoint tracker before Safra's.
    Breakpoint,
    /// Let simple least fixpoints take turns in a Safra tree.
    LazyAdmission,
    /// Look for models of a few states beside the tile game.
    SmallModels,
    /// Learn lemmas from the fair simulation game.
    Simulation,
    /// Take every second goal depth first, if the automaton has no cycle.
    DepthFirst,
    /// Assume first what the last queries assumed too.
    OldestFirst,
    /// Let further tiles of a demand differ from the first anywhere, not only in their last choices.
    Variety,
    /// Let the simulation game use the axioms.
    Cuts,
    /// Drop the latest lemmas when a new one is a subset of them.
    Subsume,
    /// With alternation, fold the fixpoints that are true in every structure.
    Tautologies,
    /// On a hard query, let a fixed order and the SAT solver's own take turns.
    Turns,
    /// Beside Safra's tracker, play the game in which Odd keeps only a few states.
    Narrow,
    /// End a core at the assumptions nearest to the conflict, though others imply them.
    WeakCores,
    /// Of two complementary states without modalities, let one always hold.
    ExcludedMiddle,
    /// Answer at once when a position is lost that every play from the start must come to.
    ForcedLosses,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Techniques(u32);

impl Techniques {
    pub const ALL: Self = Self(u32::MAX);
    #[cfg(test)]
    pub const NONE: Self = Self(0);

    pub fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }

    pub fn of(techniques: impl IntoIterator<Item = Technique>) -> Self {
        Self(techniques.into_iter().fold(0, |bits, technique| bits | 1 << technique as u32))
    }

    pub fn without(self, technique: Technique) -> Self {
        Self(self.0 & !Self::of([technique]).0)
    }

    #[cfg(test)]
    pub fn random(rng: &mut testkit::Rng) -> Self {
        Self(rng.u32(..))
    }
}
