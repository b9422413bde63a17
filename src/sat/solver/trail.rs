//! Literals, and the stack of those that are true.

use std::ops::{BitXor, Not};

/// A variable, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub(super) u32);

impl Lit {
    pub(super) fn positive(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self ^ true
    }
}

impl BitXor<bool> for Lit {
    type Output = Self;

    #[inline]
    fn bitxor(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

/// The number of decisions and assumptions that a literal may depend on.
pub type Level = u32;

/// A clause whose other literals were all false, if there was one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// With the other literal.
    Binary(Lit),
    /// With its place in the arena.
    Long(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Cause {
    pub level: Level,
    pub reason: Reason,
}

#[derive(Default)]
pub struct Trail {
    /// For each literal.
    values: Vec<Option<bool>>,
    /// For each variable that has a value.
    causes: Vec<Cause>,
    pub(super) literals: Vec<Lit>,
    /// Where each level but the first starts.
    starts: Vec<u32>,
    /// So many literals have been propagated.
    pub(super) head: usize,
}

impl Trail {
    pub(super) fn variable(&mut self) -> Lit {
        self.values.extend([None; 2]);
        self.causes.push(Cause { level: 0, reason: Reason::Decision });
        Lit::positive(self.causes.len() - 1)
    }

    #[inline]
    pub fn value(&self, literal: Lit) -> Option<bool> {
        self.values[literal.index()]
    }

    /// Those that are true, in the order in which they became so.
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub(super) fn values(&self) -> &[Option<bool>] {
        &self.values
    }

    #[inline]
    pub fn level(&self) -> Level {
        self.starts.len() as Level
    }

    #[inline]
    pub(super) fn cause(&self, literal: Lit) -> Cause {
        self.causes[literal.variable()]
    }

    /// Its value, if that depends on no decision.
    pub(super) fn fixed(&self, literal: Lit) -> Option<bool> {
        self.value(literal).filter(|_| self.cause(literal).level == 0)
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Lit, reason: Reason) {
        self.values[literal.index()] = Some(true);
        self.values[(!literal).index()] = Some(false);
        self.causes[literal.variable()] = Cause { level: self.level(), reason };
        self.literals.push(literal);
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push(self.literals.len() as u32);
    }

    /// Takes back all higher levels, and shows each of their literals.
    #[inline]
    pub(super) fn backtrack(&mut self, level: Level, mut undone: impl FnMut(Lit)) {
        let Some(&start) = self.starts.get(level as usize) else { return };
        for literal in self.literals.drain(start as usize..) {
            self.values[literal.index()] = None;
            self.values[(!literal).index()] = None;
            undone(literal);
        }
        self.starts.truncate(level as usize);
        self.head = self.head.min(start as usize);
    }
}

/// Makes the decisions of a search.
pub trait Guide {
    /// A literal without a value, or `None` if the assignment is enough. It is closed under unit
    /// propagation, and only the levels up to `intact` have stayed since the last call.
    fn decide(&mut self, trail: &Trail, intact: Level) -> Option<Lit>;
}
