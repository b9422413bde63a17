//! Modules and expressions as they are written. Expressions lie in one array, operands first.

use index_vec::IndexVec;

use crate::diagnostic::Place;
use crate::formula::{Choice, Link, Tense};
use crate::smv::system::{Type, Value, VarRole};

index_vec::define_index_type! {
    /// An expression as it is written.
    pub struct PhraseId = u32;
}

pub type Phrases = IndexVec<PhraseId, SmvPhrase>;

#[derive(Clone, Debug)]
pub struct SmvPhrase {
    pub form: PhraseForm,
    /// Without the brackets around it.
    pub place: Place,
    /// Whether a temporal operator stands in it.
    pub is_temporal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Concatenate,
    Multiply,
    Divide,
    Mod,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Range,
    In,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Xor,
    /// Also `xnor`.
    Iff,
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Next,
    Abs,
    Min,
    Max,
    Count,
    ToInt,
    Bool,
    Word1,
    Signed,
    Unsigned,
    Extend,
    Resize,
    SizeOf,
    UnsignedConstant,
    SignedConstant,
}

/// The steps from the first to the second, both included.
pub type Window = [u32; 2];

#[derive(Clone, Copy, Debug)]
pub enum Temporal {
    /// `AX`, `EF` and the like; with a window, `EBF` and the like.
    Ctl(Choice, Tense, Option<Window>, PhraseId),
    CtlUntil(Choice, Option<Window>, PhraseId, PhraseId),
    Ltl(Tense, Option<Window>, PhraseId),
    LtlLink(Link, PhraseId, PhraseId),
}

#[derive(Clone, Debug)]
pub enum PhraseForm {
    Constant(Type, Value),
    /// The text of its place.
    Name,
    /// `a.b`, whose second part is a `Name`.
    Member(PhraseId, PhraseId),
    Index(PhraseId, PhraseId),
    /// `w[high:low]`.
    Bits(PhraseId, PhraseId, PhraseId),
    Not(PhraseId),
    Negate(PhraseId),
    Junction(Choice, Vec<PhraseId>),
    Infix(Infix, PhraseId, PhraseId),
    Call(Function, Vec<PhraseId>),
    /// Conditions with their values, and the value after the `:` of a `?:`.
    Case(Vec<(PhraseId, PhraseId)>, Option<PhraseId>),
    /// `{a, b}` and `a union b`.
    Set(Vec<PhraseId>),
    /// `[a, b]`.
    List(Vec<PhraseId>),
    Temporal(Temporal),
}

impl PhraseForm {
    pub fn operands(&self) -> Vec<PhraseId> {
        match *self {
            Self::Constant(..) | Self::Name => vec![],
            Self::Not(a)
            | Self::Negate(a)
            | Self::Temporal(Temporal::Ctl(.., a) | Temporal::Ltl(.., a)) => vec![a],
            Self::Member(a, b)
            | Self::Index(a, b)
            | Self::Infix(_, a, b)
            | Self::Temporal(Temporal::CtlUntil(.., a, b) | Temporal::LtlLink(_, a, b)) => {
                vec![a, b]
            }
            Self::Bits(a, b, c) => vec![a, b, c],
            Self::Junction(_, ref all)
            | Self::Call(_, ref all)
            | Self::Set(ref all)
            | Self::List(ref all) => all.clone(),
            Self::Case(ref branches, otherwise) => {
                branches.iter().flat_map(|&(a, b)| [a, b]).chain(otherwise).collect()
            }
        }
    }
}

/// What follows the bounds of any arrays in a declaration.
#[derive(Clone, Debug)]
pub enum Element {
    Boolean,
    Word {
        signed: bool,
        width: PhraseId,
    },
    /// A range or an enumeration.
    Values(PhraseId),
    Instance {
        module: Place,
        arguments: Vec<PhraseId>,
        is_process: bool,
    },
}

#[derive(Clone, Debug)]
pub struct VarDeclaration {
    pub name: PhraseId,
    pub role: VarRole,
    /// The ranges of the arrays, the outermost first.
    pub dimensions: Vec<PhraseId>,
    pub element: Element,
}

/// When an assignment holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Always,
    Initially,
    Next,
}

#[derive(Clone, Copy, Debug)]
pub enum StatedClaim {
    Ctl(PhraseId),
    Ltl(PhraseId),
    Invariant(PhraseId),
    Compute { longest: bool, from: PhraseId, to: PhraseId },
    Psl,
}

#[derive(Clone, Debug)]
pub struct Stated {
    pub name: Option<Place>,
    pub claim: StatedClaim,
    /// The instance after `IN`.
    pub context: Option<PhraseId>,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Item {
    Variable(VarDeclaration),
    Define { name: PhraseId, body: PhraseId },
    Assign { moment: Moment, target: PhraseId, value: PhraseId },
    Symbol(Place),
    Init(PhraseId),
    Invar(PhraseId),
    Trans(PhraseId),
    Justice(PhraseId),
    Compassion(PhraseId, PhraseId),
    Specification(Stated),
    Isa(Place),
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Place,
    pub parameters: Vec<Place>,
    pub items: Vec<Item>,
}
