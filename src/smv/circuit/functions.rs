//! Turns a relation into functions, as far as its text shows them. IC3 can widen a state to a cube
//! only where the next state is a function of it.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::wires::{Circuit, Gate, GateId, Wire};
use crate::budget::{Budget, LimitError};
use crate::stack::deeper;

/// How many gates are looked at in all. Past that, the other leaves are left to the constraints.
const MOST_VISITS: usize = 500_000;

/// Where a gate is surely false, and where it is surely true.
type Rails = [Wire; 2];

fn rails_of(circuit: &mut Circuit, gate: Gate, known: impl Fn(GateId) -> Rails) -> Rails {
    let read =
        |wire: Wire| [0, 1].map(|it| known(wire.gate())[it ^ usize::from(wire.is_negated())]);
    match gate {
        Gate::False | Gate::Leaf => [Wire::FALSE; 2],
        Gate::And(operands) => {
            let [a, b] = operands.map(read);
            [circuit.or(a[0], b[0]), circuit.and(a[1], b[1])]
        }
        Gate::Ite(operands) => {
            let [f, g, h] = operands.map(read);
            [0, 1].map(|value| match f[0] == !f[1] {
                true => circuit.ite(f[1], g[value], h[value]),
                false => {
                    let ways = [(f[1], g[value]), (f[0], h[value]), (g[value], h[value])];
                    let ways = ways.map(|(a, b)| !circuit.and(a, b));
                    !circuit.all(ways)
                }
            })
        }
    }
}

/// For some `open` leaves, conditions on the other leaves under which the constraints force it to
/// be false, and to be true. They come from a simulation in three values, with all but one unknown.
pub fn forced_values(
    circuit: &mut Circuit,
    constraints: &[Wire],
    open: &[GateId],
    budget: &Budget,
) -> Result<FxHashMap<GateId, [Wire; 2]>, LimitError> {
    let conjuncts = FxHashSet::from_iter(circuit.conjuncts(constraints.iter().copied()));
    // For the gates that read an open leaf: their values while all are unknown, and their readers.
    let mut unknown = FxHashMap::from_iter(open.iter().map(|&leaf| (leaf, [Wire::FALSE; 2])));
    let mut readers = FxHashMap::<GateId, Vec<GateId>>::default();
    let plain = |gate| [!Wire::of(gate), Wire::of(gate)];
    for id in circuit.cone(conjuncts.iter().copied(), |_| None) {
        let gate = circuit.gates[id];
        let read = gate.operands().iter().map(|it| it.gate()).filter(|it| unknown.contains_key(it));
        if read.inspect(|&operand| readers.entry(operand).or_default().push(id)).count() > 0 {
            let known = |it| unknown.get(&it).copied().unwrap_or(plain(it));
            unknown.insert(id, rails_of(circuit, gate, known));
        }
    }
    let (mut forced, mut visits) = (FxHashMap::default(), 0);
    for &leaf in open {
        let (mut above, mut done) = (indexmap::IndexSet::from([leaf]), 0);
        while let Some(gate) = above.get_index(done).filter(|_| visits + done < MOST_VISITS) {
            above.extend(readers.get(gate).into_iter().flatten());
            done += 1;
        }
        budget.check()?;
        visits += done;
        if visits >= MOST_VISITS {
            break;
        }
        above.sort_unstable();
        let refuted = [true, false].map(|value| {
            let mut rails =
                FxHashMap::from_iter([(leaf, [Wire::TRUE ^ value, Wire::FALSE ^ value])]);
            let mut refuted = Wire::FALSE;
            for &id in &above {
                if id != leaf {
                    let known =
                        |it| rails.get(&it).or(unknown.get(&it)).copied().unwrap_or(plain(it));
                    rails.insert(id, rails_of(circuit, circuit.gates[id], known));
                }
                for is_negated in [false, true] {
                    if conjuncts.contains(&(Wire::of(id) ^ is_negated)) {
                        refuted = circuit.or(refuted, rails[&id][usize::from(is_negated)]);
                    }
                }
            }
            refuted
        });
        forced.extend((refuted != [Wire::FALSE; 2]).then_some((leaf, refuted)));
    }
    Ok(forced)
}

/// Copies a circuit, with its definition in place of each leaf that has one. A leaf that its own
/// definition reads stays, with an equation.
pub struct LeafSubstitution<'s> {
    source: &'s Circuit,
    target: Circuit,
    /// Those that are yet to be copied.
    definitions: FxHashMap<GateId, Wire>,
    copies: IndexVec<GateId, Wire>,
    is_copied: IndexVec<GateId, bool>,
    equations: Vec<Wire>,
}

impl<'s> LeafSubstitution<'s> {
    pub fn new(source: &'s Circuit, definitions: FxHashMap<GateId, Wire>) -> Self {
        let count = source.gates.len();
        let (copies, is_copied) = (index_vec![Wire::FALSE; count], index_vec![false; count]);
        let (target, equations) = Default::default();
        Self { source, target, definitions, copies, is_copied, equations }
    }

    pub fn resolve(&mut self, wire: Wire) -> Wire {
        let id = wire.gate();
        if !self.is_copied[id] {
            let copy = deeper(|| match (self.source.gates[id], self.definitions.remove(&id)) {
                (_, Some(definition)) => self.resolve(definition),
                (Gate::Leaf, None) => self.target.leaf(),
                (gate, None) => {
                    gate.operands().iter().for_each(|&operand| _ = self.resolve(operand));
                    self.target.copy(gate, &self.copies)
                }
            });
            if std::mem::replace(&mut self.is_copied[id], true) {
                self.equations.push(self.target.same(self.copies[id], copy));
            } else {
                self.copies[id] = copy;
            }
        }
        wire.under(&self.copies)
    }

    /// The copy, and the equations that must hold in it.
    pub fn finish(self) -> (Circuit, Vec<Wire>) {
        (self.target, self.equations)
    }
}
