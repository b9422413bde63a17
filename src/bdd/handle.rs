//! A function that its user holds. It survives collections and reordering, which move its nodes.

use std::cell::RefCell;
use std::ops::Not;
use std::rc::Rc;

use super::table::BddEdge;

#[derive(Default)]
pub struct Roots {
    /// A free slot holds a constant.
    pub edges: Vec<BddEdge>,
    free: Vec<u32>,
}

/// A Boolean function. Equality, cloning and negation take constant time.
pub struct Bdd {
    roots: Rc<RefCell<Roots>>,
    slot: u32,
}

impl Bdd {
    #[inline]
    pub(super) fn new(roots: &Rc<RefCell<Roots>>, edge: BddEdge) -> Self {
        let Roots { edges, free } = &mut *roots.borrow_mut();
        let slot = free.pop().unwrap_or_else(|| {
            edges.push(edge);
            edges.len() as u32 - 1
        });
        edges[slot as usize] = edge;
        Self { roots: Rc::clone(roots), slot }
    }

    #[inline]
    pub(super) fn edge(&self) -> BddEdge {
        self.roots.borrow().edges[self.slot as usize]
    }

    #[inline]
    pub fn is_false(&self) -> bool {
        self.edge() == BddEdge::FALSE
    }

    #[inline]
    pub fn is_true(&self) -> bool {
        self.edge() == BddEdge::TRUE
    }

    /// The function, or its negation.
    pub fn equal_to(&self, value: bool) -> Self {
        if value { self.clone() } else { !self }
    }
}

impl Clone for Bdd {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(&self.roots, self.edge())
    }
}

impl Drop for Bdd {
    #[inline]
    fn drop(&mut self) {
        let mut roots = self.roots.borrow_mut();
        roots.edges[self.slot as usize] = BddEdge::FALSE;
        roots.free.push(self.slot);
    }
}

impl PartialEq for Bdd {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.edge() == other.edge()
    }
}

impl Not for &Bdd {
    type Output = Bdd;

    #[inline]
    fn not(self) -> Bdd {
        Bdd::new(&self.roots, !self.edge())
    }
}

impl Not for Bdd {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        !&self
    }
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.edge().fmt(out)
    }
}
