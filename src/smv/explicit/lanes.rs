//! The steps of up to 64 states at once, one in each bit of a word, by simulating the model's circuit.
//!
//! The circuit is specialised to each choice of the inputs that makes a difference. A *variant* that
//! results has a wire for each bit that it may change, and none for the others. So a step costs little
//! more than the bits that it changes, where the choices are few.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::smv::circuit::{Circuit, Gate, GateId, SequentialCircuit, Wire};
use crate::smv::packing::{Packing, Rows};
use crate::smv::system::System;

pub const LANES: usize = u64::BITS as usize;
const MOST_VARIANTS: usize = 1024;

/// The steps under one choice of the inputs.
pub struct Variant {
    /// The inputs, packed.
    pub inputs: Vec<u64>,
    pub is_allowed: Wire,
    pub step_atoms: Vec<Wire>,
    /// Places of bits in a packed state, each with whether it changes.
    changes: Vec<(usize, Wire)>,
}

pub struct Lanes {
    pub variants: Vec<Variant>,
    /// With their indices.
    pub state_atoms: Vec<(usize, Wire)>,
    /// Whether an atom or some step may lack a value.
    failure: Wire,
    /// Each latch, with its place in a packed state.
    latches: Vec<(GateId, usize)>,
    /// Each gate that is read, as a multiplexer.
    program: Vec<(GateId, [Wire; 3])>,
    values: IndexVec<GateId, u64>,
    /// For each variant and lane, the packed target.
    pub targets: Vec<u64>,
    words: usize,
}

/// Splits on inputs until none is read. All the copies share one circuit.
struct Specialiser<'s> {
    model: &'s SequentialCircuit,
    circuit: Circuit,
    /// The model's gates while every input is open.
    open: IndexVec<GateId, Wire>,
    /// Those that read an input, and that some root reads.
    moving: Vec<GateId>,
    is_input: IndexVec<GateId, bool>,
}

impl<'s> Specialiser<'s> {
    fn new(model: &'s SequentialCircuit, roots: &[Wire]) -> Self {
        let source = &model.circuit;
        let (mut is_input, mut moves) = (IndexVec::new(), IndexVec::<GateId, bool>::new());
        for (id, gate) in source.gates.iter_enumerated() {
            is_input.push(*gate == Gate::Leaf && !model.latches.contains_key(&id));
            moves.push(is_input[id] || gate.operands().iter().any(|it| moves[it.gate()]));
        }
        let mut moving = source.cone(roots.iter().copied(), |_| None);
        moving.retain(|&gate| moves[gate] && !is_input[gate]);
        let open = source.gates.indices().map(Wire::of).collect();
        Self { model, circuit: source.clone(), open, moving, is_input }
    }

    /// The roots where these inputs have these values.
    fn under(&mut self, chosen: &[Wire], roots: &[Wire]) -> Vec<Wire> {
        let mut copies = self.open.clone();
        chosen.iter().for_each(|it| copies[it.gate()] = Wire::TRUE ^ it.is_negated());
        for &id in &self.moving {
            copies[id] = self.circuit.copy(self.model.circuit.gates[id], &copies);
        }
        roots.iter().map(|root| root.under(&copies)).collect()
    }

    /// For each choice: the inputs that are true, and the roots. It gives up past so much effort.
    fn choices(&mut self, roots: &[Wire], effort: u64) -> Option<Vec<(Vec<GateId>, Vec<Wire>)>> {
        let (mut pending, mut seen, mut found) =
            (vec![Vec::new()], FxHashSet::default(), Vec::new());
        let mut spent = 0;
        while let Some(chosen) = pending.pop() {
            spent += (self.circuit.gates.len() + 4 * self.moving.len()) as u64;
            (spent <= effort && found.len() <= MOST_VARIANTS).then_some(())?;
            let wires = self.under(&chosen, roots);
            if !seen.insert(wires.clone()) {
                continue;
            }
            let read = self.circuit.cone(wires.iter().copied(), |_| None);
            // The model's own inputs come first, and most often steer the other choices.
            let inputs = read.into_iter().filter(|&gate| self.is_input.get(gate) == Some(&true));
            match inputs.min_by_key(|gate| (!self.model.inputs.contains(gate), *gate)) {
                Some(input) => {
                    let values = [Wire::of(input), !Wire::of(input)];
                    pending.extend(values.map(|value| [&chosen[..], &[value]].concat()));
                }
                None => {
                    let set = chosen.iter().filter(|it| !it.is_negated()).map(|it| it.gate());
                    found.push((set.collect(), wires));
                }
            }
        }
        Some(found)
    }
}

impl Lanes {
    /// There are none if the choices are too many for this effort. Without `every_input`, inputs
    /// that make no difference have their least values.
    pub fn new(system: &System, every_input: bool, effort: u64, budget: &Budget) -> Option<Self> {
        let mut model = SequentialCircuit::new(system, &[], budget).ok()?;
        let states = Packing::new(system, system.state_variables());
        let inputs = Packing::new(system, system.inputs());
        let (mut places, mut latches, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        for &variable in &states.variables {
            let bits = model.codes[variable].iter().zip(&model.next_codes[variable]);
            for ((&bit, &next), place) in bits.zip(states.fields[variable].place()..) {
                latches.extend(model.is_latch[variable].then_some((bit.gate(), place)));
                places.push(place);
                changes.push(!model.circuit.same(bit, next));
            }
        }
        let is_allowed = model.circuit.all(model.constraints.iter().copied());
        let step_atoms = Vec::from_iter(system.step_atoms().map(|it| model.conditions[&it.holds]));
        let mut roots = [&[model.failure, is_allowed][..], &step_atoms, &changes].concat();
        roots.extend(system.inputs().filter(|_| every_input).flat_map(|it| &model.codes[it]));

        let mut specialiser = Specialiser::new(&model, &roots);
        let (mut variants, mut failure) = (Vec::new(), Wire::FALSE);
        for (set, wires) in specialiser.choices(&roots, effort)? {
            let (values, mut packed) = (model.circuit.evaluate(set), vec![0; inputs.words]);
            for &input in &inputs.variables {
                inputs.fields[input].set(&mut packed, model.number(input, &values));
            }
            failure = specialiser.circuit.or(failure, wires[0]);
            let (step_atoms, changes) = wires[2..].split_at(step_atoms.len());
            let changes = places.iter().copied().zip(changes.iter().copied());
            variants.extend((wires[1] != Wire::FALSE).then(|| Variant {
                inputs: packed,
                is_allowed: wires[1],
                step_atoms: step_atoms.to_vec(),
                changes: changes.filter(|change| change.1 != Wire::FALSE).collect(),
            }));
        }
        let state_atoms = system.state_atoms().map(|(at, it)| (at, model.conditions[&it.holds]));
        let (state_atoms, circuit) = (Vec::from_iter(state_atoms), specialiser.circuit);
        let read = variants.iter().flat_map(|it| {
            it.changes.iter().map(|it| it.1).chain(it.step_atoms.clone()).chain([it.is_allowed])
        });
        let read = read.chain(state_atoms.iter().map(|it| it.1)).chain([failure]);
        let program =
            circuit.cone(read, |_| None).into_iter().filter_map(|id| match circuit.gates[id] {
                Gate::False | Gate::Leaf => None,
                Gate::And([a, b]) => Some((id, [a, b, Wire::FALSE])),
                Gate::Ite(operands) => Some((id, operands)),
            });
        Some(Self {
            program: program.collect(),
            values: index_vec![0; circuit.gates.len()],
            targets: Vec::new(),
            words: states.words,
            variants,
            state_atoms,
            failure,
            latches,
        })
    }

    /// What so many states at once cost, in the units of the machine's effort, but for storing steps.
    #[inline]
    pub fn effort(&self, states: usize) -> u64 {
        (self.program.len() / 4 + states * (self.variants.len() + self.latches.len() / 8)) as u64
    }

    /// A bit for each lane.
    #[inline]
    fn read(values: &IndexVec<GateId, u64>, wire: Wire) -> u64 {
        values[wire.gate()] ^ u64::from(wire.is_negated()).wrapping_neg()
    }

    /// Works out the steps of so many states from the `first` on, unless a value may be missing.
    pub fn simulate(&mut self, states: &Rows, first: usize, count: usize) -> bool {
        let (sources, words, values) = (states.range(first, count), self.words, &mut self.values);
        for &(latch, place) in &self.latches {
            let bit = |lane: usize| sources[lane * words + place / 64] >> (place % 64) & 1;
            values[latch] = (0..count).fold(0, |lanes, lane| lanes | bit(lane) << lane);
        }
        for &(gate, [test, then, otherwise]) in &self.program {
            let test = Self::read(values, test);
            values[gate] = test & Self::read(values, then) | !test & Self::read(values, otherwise);
        }
        let used = u64::MAX >> (LANES - count);
        self.targets.clear();
        for variant in &self.variants {
            let start = self.targets.len();
            self.targets.extend_from_slice(sources);
            for &(place, changes) in &variant.changes {
                let mut lanes = Self::read(values, changes) & used;
                while lanes != 0 {
                    let word = start + lanes.trailing_zeros() as usize * words + place / 64;
                    self.targets[word] ^= 1 << (place % 64);
                    lanes &= lanes - 1;
                }
            }
        }
        Self::read(values, self.failure) & used == 0
    }

    #[inline]
    pub fn holds(&self, wire: Wire, lane: usize) -> bool {
        Self::read(&self.values, wire) >> lane & 1 == 1
    }

    /// After a simulation of `count` states.
    #[inline]
    pub fn target(&self, variant: usize, lane: usize, count: usize) -> &[u64] {
        &self.targets[(variant * count + lane) * self.words..][..self.words]
    }
}
