//! What flattening knows: the instances, what their names stand for, and the system so far.

use std::sync::Arc;

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::Place;
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::syntax::{PhraseId, Phrases};
use crate::smv::system::{
    ExprId, Expressions, Failure, FailureId, SmvCondition, System, Type, VarId,
};

/// Of expressions lowered, over all instances.
const MOST_WORK: usize = 20_000_000;

index_vec::define_index_type! {
    /// An instance, or the first parts of dotted names.
    pub struct ScopeId = u32;
}

index_vec::define_index_type! {
    /// A declared name.
    pub struct SlotId = u32;
}

pub const ROOT: ScopeId = ScopeId::from_raw_unchecked(0);

#[derive(Clone, Debug)]
pub struct Scope {
    /// Empty for the root.
    pub name: String,
    /// An element that is declared by itself has a key such as `[0]`.
    pub members: IndexMap<String, SlotId, FxBuildHasher>,
    /// The index of its process.
    pub process: usize,
}

impl Scope {
    pub fn full_name(&self, member: &str) -> String {
        let dot = if self.name.is_empty() || member.starts_with('[') { "" } else { "." };
        format!("{}{dot}{member}", self.name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    Variable,
    Definition,
    Parameter,
    Instance,
}

#[derive(Clone, Debug)]
pub enum NameMeaning {
    /// A variable whose type is not read yet.
    Untyped,
    /// An expression, and where its names are read.
    Written(PhraseId, ScopeId),
    BeingLowered,
    Known(FlatTerm),
}

#[derive(Clone, Debug)]
pub struct NameSlot {
    pub name: String,
    pub kind: SlotKind,
    pub meaning: NameMeaning,
    /// Whether its text has an input or `next`, which folding may have dropped from its meaning.
    pub speaks_of_step: bool,
    pub place: Place,
}

/// A value or a set. Its type is that of the text, which folding may narrow in the expression.
#[derive(Clone, Copy, Debug)]
pub struct Typed {
    pub expr: ExprId,
    pub ty: Type,
}

/// What an expression of the text stands for.
#[derive(Clone, Debug)]
pub enum FlatTerm {
    Value(Typed),
    /// A value that can be assigned.
    Variable(VarId, Typed),
    /// The first index, and at least one element.
    Array(i32, Arc<[FlatTerm]>),
    Scope(ScopeId),
}

/// Where the text mixes truth values with numbers, as files in the older style do.
#[derive(Clone, Debug, Default)]
pub struct BooleanStyle {
    /// The first sure sign of that style, such as 0 or 1 for a truth value.
    pub old: Option<Place>,
    /// The first use that only that style allows, with the error that it is otherwise.
    pub doubtful: Option<SmvReadError>,
    /// The first `a + b mod c`, which that style groups to the left.
    pub loose_mod: Option<Place>,
}

#[derive(Clone, Debug, Default)]
pub struct Flattener {
    pub system: System,
    pub phrases: Phrases,
    pub(super) scopes: IndexVec<ScopeId, Scope>,
    pub(super) slots: IndexVec<SlotId, NameSlot>,
    /// The definitions and parameters that are being lowered, the outermost first.
    pub(super) open: Vec<SlotId>,
    /// The definitions that the expressions at hand name themselves, as against through others.
    pub(super) mentioned: Vec<SlotId>,
    pub(super) failures: FxHashMap<(PhraseId, Failure), FailureId>,
    /// How often an input or `next` was met.
    pub(super) steps_met: usize,
    pub(super) style: BooleanStyle,
    /// The instances of the constraints of justice, and of those of compassion.
    pub fairness_instances: [Vec<String>; 2],
    pub(super) work: usize,
    pub(super) name_bytes: usize,
}

impl Flattener {
    pub(super) fn place(&self, phrase: PhraseId) -> &Place {
        &self.phrases[phrase].place
    }

    pub(super) fn error<T>(&self, phrase: PhraseId, error: SmvError) -> Result<T, SmvReadError> {
        Err(error.at(self.place(phrase)))
    }

    pub(super) fn build(&mut self) -> &mut Expressions {
        &mut self.system.expressions
    }

    /// Counts work that is done for a phrase.
    pub(super) fn spend(&mut self, work: usize, phrase: PhraseId) -> Result<(), SmvReadError> {
        self.work += work;
        if self.work > MOST_WORK {
            let what = "operators, once its instances and arrays are spelled out";
            return self.error(phrase, SmvError::TooMany { what, most: MOST_WORK });
        }
        Ok(())
    }

    /// `value` where the guard holds, and a failure at the phrase elsewhere.
    pub(super) fn guarded(
        &mut self,
        guard: ExprId,
        value: Typed,
        why: Failure,
        at: PhraseId,
    ) -> Typed {
        if guard == ExprId::TRUE {
            return value;
        }
        let missing = self.missing(value.expr, why, at);
        Typed { expr: self.build().branch(value.ty, guard, value.expr, missing), ..value }
    }

    pub(super) fn missing(&mut self, like: ExprId, why: Failure, at: PhraseId) -> ExprId {
        let listed = || self.system.failures.push((why.clone(), self.phrases[at].place.clone()));
        let failure = *self.failures.entry((at, why.clone())).or_insert_with(listed);
        self.build().fail(failure, like)
    }

    pub(super) fn condition(&mut self, holds: ExprId, phrase: PhraseId) -> SmvCondition {
        SmvCondition { holds, fails: self.build().fails(holds), place: self.place(phrase).clone() }
    }
}
