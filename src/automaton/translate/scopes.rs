//! What a translation remembers of the binders around a subformula, and of the instances that wait.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::automaton::{Origin, StateId};
use crate::formula::{Environment, NodeId, ParseError, ValueId, VariableId};

/// Which instances of a fixpoint with parameters are built.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Instances {
    /// None, and data is only compared as text.
    None,
    /// All, unless they are many.
    Few,
    All,
    Reached,
}

/// One entry into the scope of a variable.
#[derive(Clone)]
pub struct Frame {
    pub number: usize,
    pub values: Option<Arc<str>>,
    /// `None` for a quantified variable.
    pub state: Option<StateId>,
    /// In its place, if the fixpoint has parameters.
    pub scope: Option<usize>,
}

/// One entry into a binder with parameters, and all that its body depends on.
pub struct Scope {
    pub binder: NodeId,
    pub origin: Origin,
    pub depth: usize,
    pub frames: FxHashMap<VariableId, Frame>,
    pub environment: Environment,
    pub values: Option<Arc<str>>,
    pub states: IndexMap<Vec<ValueId>, StateId, FxBuildHasher>,
}

pub enum Waiting {
    /// With the numbers of its scope, and of itself in there.
    Instance(usize, usize),
    Undefined(ParseError),
}

#[derive(Default)]
pub struct Parameters {
    pub scopes: Vec<Scope>,
    pub waiting: FxHashMap<StateId, Waiting>,
    /// All that have waited, in order.
    pub queue: Vec<StateId>,
    /// Junctions whose last operand matters only if the others leave it open.
    pub guarded: FxHashSet<StateId>,
}
