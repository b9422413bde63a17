//! Recursion as deep as the input.

/// Runs a recursive step with enough stack for it.
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}
