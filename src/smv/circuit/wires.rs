//! Combinational circuits of conjunctions and multiplexers, with complement edges.
//!
//! A gate comes after its operands and is stored once, and constants are folded away. So a pass over
//! a circuit is a loop over its gates, and copying one under constants simplifies it.

use std::ops::{BitXor, Not};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

index_vec::define_index_type! {
    /// A gate of a [`Circuit`].
    pub struct GateId = u32;
}

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

impl Wire {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn of(gate: GateId) -> Self {
        Self(2 * gate.raw())
    }

    #[inline]
    pub fn gate(self) -> GateId {
        GateId::from_raw(self.0 / 2)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same wire, where `map` has a wire for each gate.
    #[inline]
    pub fn under(self, map: &IndexVec<GateId, Self>) -> Self {
        map[self.gate()] ^ self.is_negated()
    }
}

impl Not for Wire {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self ^ true
    }
}

impl BitXor<bool> for Wire {
    type Output = Self;

    #[inline]
    fn bitxor(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    Leaf,
    And([Wire; 2]),
    /// If, then, else.
    Ite([Wire; 3]),
}

impl Gate {
    #[inline]
    pub fn operands(&self) -> &[Wire] {
        match self {
            Self::False | Self::Leaf => &[],
            Self::And(operands) => operands,
            Self::Ite(operands) => operands,
        }
    }
}

#[derive(Clone)]
pub struct Circuit {
    pub gates: IndexVec<GateId, Gate>,
    /// How many gates read each, counted up to 255.
    pub readers: IndexVec<GateId, u8>,
    known: FxHashMap<Gate, GateId>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: index_vec![Gate::False], readers: index_vec![0], known: FxHashMap::default() }
    }
}

impl Circuit {
    pub fn leaf(&mut self) -> Wire {
        self.readers.push(0);
        Wire::of(self.gates.push(Gate::Leaf))
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        Wire::of(*self.known.entry(gate).or_insert_with(|| {
            for operand in gate.operands() {
                self.readers[operand.gate()] = self.readers[operand.gate()].saturating_add(1);
            }
            self.readers.push(0);
            self.gates.push(gate)
        }))
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Wire::TRUE || a == b => b,
            (a, b) if a == Wire::FALSE || a == !b => Wire::FALSE,
            (a, b) => self.gate(Gate::And([a, b])),
        }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires.into_iter().fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub fn same(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if let Gate::Ite([f, g, h]) = self.gates[b.gate()]
            && g == !h
            && [f, g].iter().any(|it| it.gate() == a.gate())
        {
            // Both are plain, and one of them cancels `a`.
            return if f.gate() == a.gate() { g } else { f } ^ (a.is_negated() != b.is_negated());
        }
        self.ite(a, b, !b)
    }

    pub fn ite(&mut self, f: Wire, g: Wire, h: Wire) -> Wire {
        let (f, g, h) = if f.is_negated() { (!f, h, g) } else { (f, g, h) };
        match () {
            _ if f == Wire::FALSE || g == h => h,
            _ if g == Wire::TRUE || g == f => self.or(f, h),
            _ if g == Wire::FALSE || g == !f => self.and(!f, h),
            _ if h == Wire::FALSE || h == f => self.and(f, g),
            _ if h == Wire::TRUE || h == !f => self.or(!f, g),
            _ => self.gate(Gate::Ite([f, g ^ g.is_negated(), h ^ g.is_negated()])) ^ g.is_negated(),
        }
    }

    /// An inner gate of another circuit, whose operands `map` has in this one.
    pub fn copy(&mut self, gate: Gate, map: &IndexVec<GateId, Wire>) -> Wire {
        match gate {
            Gate::False | Gate::Leaf => Wire::FALSE,
            Gate::And([a, b]) => self.and(a.under(map), b.under(map)),
            Gate::Ite([f, g, h]) => self.ite(f.under(map), g.under(map), h.under(map)),
        }
    }

    /// The gates that these wires read, ascending. `beyond` leads on from a leaf.
    pub fn cone(
        &self,
        roots: impl IntoIterator<Item = Wire>,
        beyond: impl Fn(GateId) -> Option<Wire>,
    ) -> Vec<GateId> {
        let (mut pending, mut seen) = (Vec::from_iter(roots), index_vec![false; self.gates.len()]);
        while let Some(gate) = pending.pop().map(Wire::gate) {
            if !std::mem::replace(&mut seen[gate], true) {
                pending.extend(self.gates[gate].operands().iter().copied().chain(beyond(gate)));
            }
        }
        self.gates.indices().filter(|&gate| seen[gate]).collect()
    }

    /// Wires that are no conjunctions, and whose conjunction is that of `wires`.
    pub fn conjuncts(&self, wires: impl IntoIterator<Item = Wire>) -> Vec<Wire> {
        let (mut pending, mut conjuncts) = (Vec::from_iter(wires), Vec::new());
        let mut seen = rustc_hash::FxHashSet::from_iter([Wire::TRUE]);
        while let Some(wire) = pending.pop() {
            match self.gates[wire.gate()] {
                _ if !seen.insert(wire) => {}
                Gate::And(operands) if !wire.is_negated() => pending.extend(operands),
                _ => conjuncts.push(wire),
            }
        }
        conjuncts
    }

    /// The constant that each gate gives where just these leaves are true.
    pub fn evaluate(&self, leaves: impl IntoIterator<Item = GateId>) -> IndexVec<GateId, Wire> {
        let (mut values, mut folding) =
            (index_vec![Wire::FALSE; self.gates.len()], Self::default());
        leaves.into_iter().for_each(|leaf| values[leaf] = Wire::TRUE);
        for (id, &gate) in self.gates.iter_enumerated().filter(|it| *it.1 != Gate::Leaf) {
            values[id] = folding.copy(gate, &values);
        }
        values
    }
}
