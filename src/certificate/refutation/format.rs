//! A refutation as it is saved. Nothing here is trusted: any number may be out of range.

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::automaton::{ActionSet, Proposition, StateId};
use crate::omega::Rank;

index_vec::define_index_type! {
    /// The actions that are in each of some action sets.
    pub struct ClassId = u32;
}

index_vec::define_index_type! {
    pub struct PairId = u32;
}

index_vec::define_index_type! {
    pub struct LemmaId = u32;
}

/// The crate's own reader of an index panics if it is too large.
macro_rules! saved_as_numbers {
    ($($index:ty),*) => {$(
        impl Serialize for $index {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                self.raw().serialize(out)
            }
        }

        impl<'de> Deserialize<'de> for $index {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                u32::deserialize(input).map(Self::from_raw_unchecked)
            }
        }
    )*};
}
saved_as_numbers!(StateId, Proposition, ActionSet, ClassId, PairId, LemmaId);

mod indexed {
    use index_vec::{Idx, IndexVec};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<I: Idx, T: Serialize, S: Serializer>(
        list: &IndexVec<I, T>,
        out: S,
    ) -> Result<S::Ok, S::Error> {
        list.raw.serialize(out)
    }

    pub fn deserialize<'de, I: Idx, T: Deserialize<'de>, D: Deserializer<'de>>(
        input: D,
    ) -> Result<IndexVec<I, T>, D::Error> {
        Vec::deserialize(input).map(IndexVec::from_vec)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refutation {
    pub simplified: Simplified,
    /// For each state of the given automaton, a simplified one that holds wherever it does, or nothing
    /// for a part of a larger conjunction.
    #[serde(with = "indexed")]
    pub images: IndexVec<StateId, Option<StateId>>,
    /// Conjunctions of the given automaton, each with the operand that makes it false.
    pub picks: Vec<(StateId, StateId)>,
    #[serde(with = "indexed")]
    pub pairs: IndexVec<PairId, Pair>,
    /// What the numbers in the clauses of lemmas stand for, from 1.
    pub variables: Vec<Variable>,
    /// The first demands no more than the start.
    #[serde(with = "indexed")]
    pub lemmas: IndexVec<LemmaId, Lemma>,
}

/// The automaton that pairs and lemmas are about.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Simplified {
    #[serde(with = "indexed")]
    pub conditions: IndexVec<StateId, Condition>,
    /// A trace is bad if the least rank that it meets for ever is odd.
    #[serde(with = "indexed")]
    pub ranks: IndexVec<StateId, Rank>,
    /// Each in ascending order.
    #[serde(with = "indexed")]
    pub classes: IndexVec<ClassId, Vec<ActionSet>>,
    pub start: StateId,
    /// They hold wherever the start leads.
    pub axioms: Vec<StateId>,
    /// It holds in every state that has a successor.
    pub totality: Option<StateId>,
}

/// Operands come in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Condition {
    True,
    False,
    Literal(Proposition, bool),
    And(Vec<StateId>),
    Or(Vec<StateId>),
    Box(ActionSet, StateId),
    Diamond(ClassId, StateId),
}

/// The claim that two states never hold together, with one move of the game on two traces.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pair {
    pub states: [StateId; 2],
    /// Which of the two move on. At a clash, neither does.
    pub moves: [bool; 2],
    /// In place of a move: an invariant, which replaces one of the two. A disjunction does so with
    /// each of its options, in their order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut: Option<StateId>,
    pub next: Vec<PairId>,
}

/// The claim that no state of any structure meets a demand, since each tile for it would be wrong in
/// itself or lead on to another lemma.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Lemma {
    /// In ascending order.
    pub demand: Vec<StateId>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub traces: Vec<(StateId, Trace)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edges: Vec<Edge>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pairs: Vec<PairId>,
    /// Bad cycles that pass no modality.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cycles: Vec<Vec<StateId>>,
    /// Clauses of other lemmas, by their numbers there. This lemma may then take their edges too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub imports: Vec<(LemmaId, u32)>,
    /// Each follows by unit propagation from those before it. A negative number is a negation.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clauses: Vec<Vec<i32>>,
    /// For each clause, the last one that needs it. This only saves time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub last_uses: Vec<u32>,
}

/// Declares a struct that is saved as the list of its fields.
macro_rules! saved_as_list {
    ($(#[$doc:meta])* $name:ident, $list:ident {
        $($(#[$about:meta])* $field:ident: $type:ty,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name { $($(#[$about])* pub $field: $type,)* }

        #[derive(Serialize, Deserialize)]
        struct $list($($type),*);

        impl Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                $list($(self.$field),*).serialize(out)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                $list::deserialize(input).map(|$list($($field),*)| Self { $($field),* })
            }
        }
    };
}

saved_as_list! {
    /// How a state was reached, by a trace that is being watched.
    Trace, TraceList {
        /// The set of watched traces that it is in. Older sets have lower numbers.
        thread: u32,
        /// Odd. The trace has met no lesser rank.
        rank: Rank,
        /// It has met that rank since its thread last made progress.
        is_marked: bool,
    }
}

saved_as_list! {
    /// The successor that a diamond asks for meets the demand of another lemma.
    Edge, EdgeList {
        diamond: StateId,
        to: LemmaId,
        /// So many threads go on, and the others start afresh.
        threads: u32,
        /// Every trace in the last of them is marked.
        progress: bool,
    }
}

/// A state, and the watched trace that reaches it, if that matters.
pub type Obligation = (StateId, Option<Trace>);

/// A fact about one state of a structure, and a winning strategy of the automaton there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Variable {
    Holds(StateId),
    Proposition(Proposition),
    /// The disjunction holds, and the strategy takes this option.
    Takes(StateId, StateId),
    Reached(StateId, Trace),
    /// Some box hands the obligation to the successors of this class, or else this diamond does.
    Sent(ClassId, Option<StateId>, Obligation),
}

impl Condition {
    pub fn successors(&self) -> &[StateId] {
        match self {
            Self::True | Self::False | Self::Literal(..) => &[],
            Self::And(all) | Self::Or(all) => all,
            Self::Box(_, q) | Self::Diamond(_, q) => std::slice::from_ref(q),
        }
    }

    /// The operands of a conjunction or a disjunction.
    pub fn operands(&self) -> &[StateId] {
        if let Self::And(all) | Self::Or(all) = self { all } else { &[] }
    }

    pub fn has_operand(&self, q: StateId) -> bool {
        self.operands().binary_search(&q).is_ok()
    }
}

impl Simplified {
    /// Whether a box on this set speaks of every action of the class.
    pub fn covers(&self, set: ActionSet, class: ClassId) -> bool {
        self.classes[class].binary_search(&set).is_ok()
    }
}
