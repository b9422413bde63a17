//! Reading a diagram: its size, its variables, its value, and its satisfying assignments.
//!
//! Each takes time linear in the diagram, and makes no node.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::handle::Bdd;
use super::manager::{Bit, Manager, Time};
use super::table::{BOTTOM, BddEdge, BddNode, NodeTable};

impl Manager<'_> {
    /// Calls `visit` for each inner node of `f`, while it returns true.
    fn visit(&self, f: &Bdd, mut visit: impl FnMut(BddNode) -> bool) {
        let table = &self.store.borrow().table;
        let (seen, mut pending) = (&mut *self.marks.borrow_mut(), vec![f.edge()]);
        seen.grow(table.nodes.len());
        let mut marked = Vec::new();
        while let Some(edge) = pending.pop() {
            if !edge.is_constant() && !seen.put(edge.index()) {
                marked.push(edge.index());
                let node = table.top(edge);
                if !visit(node) {
                    break;
                }
                pending.extend([node.low, node.high]);
            }
        }
        marked.into_iter().for_each(|index| seen.remove(index));
    }

    /// The number of inner nodes, or `most` if that is less.
    pub fn size(&self, f: &Bdd, most: usize) -> usize {
        let mut size = 0;
        self.visit(f, |_| {
            size += 1;
            size < most
        });
        size
    }

    /// The variables that `f` depends on, from the top down.
    pub fn support(&self, f: &Bdd) -> Vec<(Bit, Time)> {
        let mut levels = FxHashSet::default();
        self.visit(f, |node| levels.insert(node.level) | true);
        let mut levels: Vec<u32> = levels.into_iter().collect();
        levels.sort_unstable();
        levels.into_iter().map(|level| self.order.borrow().variable(level)).collect()
    }

    pub fn evaluate(&self, f: &Bdd, value: impl Fn(Bit, Time) -> bool) -> bool {
        let (table, order) = (&self.store.borrow().table, self.order.borrow());
        let mut edge = f.edge();
        while !edge.is_constant() {
            let node = table.top(edge);
            let (bit, time) = order.variable(node.level);
            edge = if value(bit, time) { node.high } else { node.low };
        }
        edge == BddEdge::TRUE
    }

    /// How many values of so many variables satisfy `f`, which depends on no others.
    pub fn count(&self, f: &Bdd, variables: usize) -> BigUint {
        fn count(
            table: &NodeTable,
            f: BddEdge,
            all: &BigUint,
            known: &mut FxHashMap<BddEdge, BigUint>,
        ) -> BigUint {
            let regular = known.get(&f.regular()).cloned().unwrap_or_else(|| {
                let BddNode { low, high, .. } = table.top(f.regular());
                let sum = (count(table, low, all, known) + count(table, high, all, known)) >> 1u8;
                known.entry(f.regular()).or_insert(sum).clone()
            });
            if f.is_complemented() { all - regular } else { regular }
        }
        let mut known = FxHashMap::from_iter([(BddEdge::FALSE, BigUint::ZERO)]);
        let all = BigUint::from(1u8) << variables;
        self.deep(|| count(&self.store.borrow().table, f.edge(), &all, &mut known))
    }

    /// The fewest variables that must differ from their `preferred` values for `f` to hold.
    pub fn nearest(
        &self,
        f: &Bdd,
        preferred: impl Fn(Bit, Time) -> bool,
    ) -> Option<Vec<(Bit, Time)>> {
        let (table, order) = (&self.store.borrow().table, self.order.borrow());
        let branches = |f: BddEdge| {
            let node = table.top(f);
            let (bit, time) = order.variable(node.level);
            if preferred(bit, time) { (node.high, node.low) } else { (node.low, node.high) }
        };
        let mut known = FxHashMap::default();
        let (mut edge, mut changes) = (f.edge(), Vec::new());
        while table.level(edge) != BOTTOM {
            let (kept, changed) = branches(edge);
            let mut distance = |f| self.deep(|| distance(f, &branches, &mut known));
            let keeps = changed == BddEdge::FALSE
                || (kept != BddEdge::FALSE && distance(kept) <= 1 + distance(changed));
            if !keeps {
                changes.push(order.variable(table.level(edge)));
            }
            edge = if keeps { kept } else { changed };
        }
        (edge == BddEdge::TRUE).then_some(changes)
    }
}

fn distance(
    f: BddEdge,
    branches: &impl Fn(BddEdge) -> (BddEdge, BddEdge),
    known: &mut FxHashMap<BddEdge, u32>,
) -> u32 {
    if f.is_constant() {
        return if f == BddEdge::TRUE { 0 } else { u32::MAX / 2 };
    }
    if let Some(&distance) = known.get(&f) {
        return distance;
    }
    let (kept, changed) = branches(f);
    let mut least = distance(kept, branches, known);
    if least > 1 {
        least = least.min(1 + distance(changed, branches, known));
    }
    known.insert(f, least);
    least
}
