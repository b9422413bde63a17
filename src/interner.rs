//! Numbers for distinct values.

use rustc_hash::FxBuildHasher;

/// A set that numbers its members in order of arrival, so that output never depends on a hash.
pub type Interner<T> = indexmap::IndexSet<T, FxBuildHasher>;
