//! The variables of a flattened model.

use super::value::{Domain, Type};
use crate::diagnostic::Place;

index_vec::define_index_type! {
    /// A variable of a flattened model.
    pub struct VarId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarRole {
    State,
    /// Keeps its first value.
    Frozen,
    /// Labels the step that leaves a state.
    Input,
}

#[derive(Clone, Debug)]
pub struct Var {
    /// In full, as in `p1.buffer[2]`.
    pub name: String,
    pub role: VarRole,
    pub ty: Type,
    pub domain: Domain,
    pub place: Place,
}
