//! The numbers of states and labels, and a transition as its source keeps it.

index_vec::define_index_type! {
    /// A state of a model.
    pub struct State = u32;
}

index_vec::define_index_type! {
    /// A distinct transition label of a model.
    pub struct Label = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Transition {
    pub label: Label,
    pub to: State,
}
