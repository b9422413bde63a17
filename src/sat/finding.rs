//! What a search looks among, and what it finds.

use crate::budget::LimitError;
use crate::formula::Property;
use crate::model::Model;

/// The structures that a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structures {
    /// Every state has a successor.
    Total,
    WithDeadEnds,
}

impl Structures {
    /// CTL, LTL and CTL* are about total structures, as in their literature.
    pub fn usual_for<'a>(properties: impl IntoIterator<Item = &'a Property>) -> Self {
        if properties.into_iter().any(Property::speaks_of_paths) {
            Self::Total
        } else {
            Self::WithDeadEnds
        }
    }
}

impl std::fmt::Display for Structures {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if *self == Self::Total { "total structures" } else { "dead ends allowed" })
    }
}

pub enum Finding<M> {
    Model(M),
    NoModel,
}

/// A model that the model checker has accepted.
pub struct Example {
    pub model: Model,
    /// It is proved that none has fewer states.
    pub is_smallest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SatError {
    #[error(transparent)]
    Exhausted(#[from] LimitError),
    #[error("the model checker rejects the model that the search found")]
    Unsound,
    #[error("a step of the search could not be proved again")]
    Unproved,
}
