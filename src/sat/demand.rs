//! What a state of a model under construction must satisfy.

use super::closure::Layers;
use crate::automaton::StateId;
use crate::omega::sorted;

/// That a state of the automaton is demanded, or that it is also in focus: on a trace that has
/// stayed among the marks of one layer since the last breakpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Obligation(u32);

impl Obligation {
    #[inline]
    pub fn plain(q: StateId) -> Self {
        Self(2 * q.raw())
    }

    #[inline]
    pub fn focused(q: StateId) -> Self {
        Self(2 * q.raw() + 1)
    }

    #[inline]
    pub fn state(self) -> StateId {
        StateId::from_raw(self.0 / 2)
    }

    #[inline]
    pub fn is_focused(self) -> bool {
        self.0 & 1 == 1
    }

    /// Less than twice the number of states.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of obligations, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Demand(Box<[Obligation]>);

impl FromIterator<Obligation> for Demand {
    fn from_iter<I: IntoIterator<Item = Obligation>>(obligations: I) -> Self {
        Self(sorted(obligations).into())
    }
}

impl Demand {
    pub fn of(q: StateId) -> Self {
        Self([Obligation::plain(q)].into())
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Obligation> + Clone {
        self.0.iter().copied()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.iter().filter(|it| !it.is_focused()).map(Obligation::state)
    }

    #[inline]
    pub fn contains(&self, obligation: Obligation) -> bool {
        self.0.binary_search(&obligation).is_ok()
    }

    pub fn has_focus(&self) -> bool {
        self.iter().any(Obligation::is_focused)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let mut others = other.iter();
        self.iter().all(|it| others.find(|&other| other >= it) == Some(it))
    }

    pub fn with(&self, more: impl Iterator<Item = Obligation>) -> Self {
        let mut new = more.filter(|&it| !self.contains(it)).peekable();
        if new.peek().is_none() { self.clone() } else { self.iter().chain(new).collect() }
    }

    /// The same states, with none in focus.
    pub fn unfocused(&self) -> Self {
        self.iter().map(|it| Obligation::plain(it.state())).collect()
    }

    /// The same states, with every mark in focus.
    pub fn refocused(&self, layers: &Layers) -> Self {
        let marks = self.states().filter(|&q| layers.marked(q).is_some());
        self.with(marks.map(Obligation::focused))
    }
}
