//! A model as a sequential circuit, in time linear in its expressions and their widths.
//!
//! An assignment is a function of the state and of fresh inputs, which make its choices. A variable
//! that `x := e` fixes is no latch. It takes for granted that no reachable state meets a value error.

use std::cell::RefCell;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::compile::{BitEncoding, ExpressionCompiler};
use super::functions::{LeafSubstitution, forced_values};
use super::gates::{Gates, Signal};
use super::vector::{Vector, width};
use super::wires::{Circuit, GateId, Wire};
use crate::bdd::Time;
use crate::budget::{Budget, LimitError};
use crate::smv::system::{Domain, ExprId, Op, SmvCondition, System, Value, VarId, VarRole};
use crate::stack::deeper;

/// A larger circuit is of no use to the solver.
const MOST_GATES: usize = 4_000_000;

/// A model over the leaves of a circuit. Those that are no latches are its inputs.
#[derive(Clone)]
pub struct SequentialCircuit {
    pub circuit: Circuit,
    /// The next value of each latch.
    pub latches: FxHashMap<GateId, Wire>,
    /// The number of each variable's value, the lowest bit first.
    pub codes: IndexVec<VarId, Vec<Wire>>,
    pub next_codes: IndexVec<VarId, Vec<Wire>>,
    /// Whether a variable's bits are latches.
    pub is_latch: IndexVec<VarId, bool>,
    /// The gates of the model's own inputs.
    pub inputs: Vec<GateId>,
    /// True wherever an atom lacks a value, or a constraint on the step does.
    pub failure: Wire,
    /// What every state meets, as the constraints on steps and initial states see to.
    pub invariants: Vec<Wire>,
    pub initial: Vec<Wire>,
    pub constraints: Vec<Wire>,
    /// The atoms, the fairness constraints, and whatever else was asked for.
    pub conditions: FxHashMap<ExprId, Wire>,
}

pub struct Workbench<'a> {
    circuit: RefCell<Circuit>,
    budget: &'a Budget,
}

impl Signal for Wire {
    fn is_false(&self) -> bool {
        *self == Self::FALSE
    }
}

impl Workbench<'_> {
    fn build(&self, gate: impl FnOnce(&mut Circuit) -> Wire) -> Result<Wire, LimitError> {
        let circuit = &mut self.circuit.borrow_mut();
        self.budget.tick()?;
        if circuit.gates.len() < MOST_GATES { Ok(gate(circuit)) } else { Err(LimitError::Size) }
    }

    fn leaves(&self, count: u32) -> Vec<Wire> {
        (0..count).map(|_| self.circuit.borrow_mut().leaf()).collect()
    }

    fn is_at_most(&self, code: &[Wire], last: u64) -> Result<Wire, LimitError> {
        let code = Vector::unsigned(self, code.iter().copied());
        Ok(!Vector::constant(self, last.into()).less(self, &code)?)
    }

    /// Any number up to `last`.
    fn choice(&self, last: u64) -> Result<Vec<Wire>, LimitError> {
        let code = self.leaves(u64::BITS - last.leading_zeros());
        let is_valid = self.is_at_most(&code, last)?;
        code.iter().map(|bit| self.and(bit, &is_valid)).collect()
    }

    fn select(&self, test: Wire, a: &[Wire], b: &[Wire]) -> Result<Vec<Wire>, LimitError> {
        a.iter().zip(b).map(|(a, b)| self.ite(&test, a, b)).collect()
    }
}

impl Gates for Workbench<'_> {
    type Signal = Wire;

    fn constant(&self, value: bool) -> Wire {
        Wire::FALSE ^ value
    }

    fn and(&self, &f: &Wire, &g: &Wire) -> Result<Wire, LimitError> {
        self.build(|circuit| circuit.and(f, g))
    }

    fn xor(&self, &f: &Wire, &g: &Wire) -> Result<Wire, LimitError> {
        self.build(|circuit| !circuit.same(f, g))
    }

    fn ite(&self, &f: &Wire, &g: &Wire, &h: &Wire) -> Result<Wire, LimitError> {
        self.build(|circuit| circuit.ite(f, g, h))
    }
}

/// The variables as wires, before and after a step.
struct Wiring<'w> {
    system: &'w System,
    bench: &'w Workbench<'w>,
    codes: [&'w IndexVec<VarId, Vec<Wire>>; 2],
}

impl<'w> BitEncoding for Wiring<'w> {
    type Gates = Workbench<'w>;

    fn system(&self) -> &System {
        self.system
    }

    fn gates(&self) -> &Workbench<'w> {
        self.bench
    }

    fn code_bits(&self, variable: VarId, time: Time) -> Vec<Wire> {
        self.codes[time as usize][variable].clone()
    }

    fn has_code(&self, variable: VarId, time: Time, number: u64) -> Wire {
        let bits = self.codes[time as usize][variable].iter().enumerate();
        self.bench.circuit.borrow_mut().all(bits.map(|(at, &bit)| bit ^ (number >> at & 1 == 0)))
    }

    fn is_shared(&self, _: ExprId) -> bool {
        true
    }
}

/// Compiles the right sides of assignments to the codes of the values that they give.
struct Assigner<'w> {
    wiring: &'w Wiring<'w>,
    compiler: ExpressionCompiler<'w, Wiring<'w>>,
    /// For the assignment at hand, since a set chooses anew in each.
    known: FxHashMap<ExprId, Vec<Wire>>,
}

impl<'w> Assigner<'w> {
    fn new(wiring: &'w Wiring<'w>) -> Self {
        Self { wiring, compiler: ExpressionCompiler::new(wiring), known: FxHashMap::default() }
    }

    fn all<'c>(
        &mut self,
        conditions: impl IntoIterator<Item = &'c SmvCondition>,
    ) -> Result<Vec<Wire>, LimitError> {
        conditions.into_iter().map(|it| self.compiler.truth(it.holds)).collect()
    }

    fn any_fails<'c>(
        &mut self,
        conditions: impl IntoIterator<Item = &'c SmvCondition>,
    ) -> Result<Wire, LimitError> {
        let mut conditions = conditions.into_iter();
        conditions.try_fold(Wire::FALSE, |any, it| {
            self.wiring.bench.or(&any, &self.compiler.truth(it.fails)?)
        })
    }

    fn assign(&mut self, variable: VarId, value: ExprId) -> Result<Vec<Wire>, LimitError> {
        self.known.clear();
        self.code(&self.wiring.system.variables[variable].domain, value)
    }

    fn code(&mut self, domain: &Domain, value: ExprId) -> Result<Vec<Wire>, LimitError> {
        if let Some(known) = self.known.get(&value) {
            return Ok(known.clone());
        }
        let Wiring { system, bench, .. } = *self.wiring;
        let has_domain = |variable: VarId| system.variables[variable].domain == *domain;
        let code = deeper(|| match system.expressions[value].op {
            Op::Current(it) if has_domain(it) => Ok(self.wiring.code_bits(it, Time::Current)),
            Op::Next(it) if has_domain(it) => Ok(self.wiring.code_bits(it, Time::Next)),
            Op::If(test, a, b) => {
                let test = self.compiler.truth(test)?;
                bench.select(test, &self.code(domain, a)?, &self.code(domain, b)?)
            }
            Op::Union(ref members) => {
                let first = self.code(domain, members[0])?;
                members[1..].iter().try_fold(first, |others, &member| {
                    bench.select(bench.leaves(1)[0], &self.code(domain, member)?, &others)
                })
            }
            Op::Between(low, high) => {
                let offset = Vector::unsigned(bench, bench.choice((high - low) as u64)?);
                let number =
                    offset.add(bench, &Vector::constant(bench, low), true, width(low, high))?;
                code_of(bench, domain, &number)
            }
            _ => code_of(bench, domain, &self.compiler.number(value)?),
        })?;
        self.known.insert(value, code.clone());
        Ok(code)
    }
}

fn code_of(
    bench: &Workbench,
    domain: &Domain,
    number: &Vector<Wire>,
) -> Result<Vec<Wire>, LimitError> {
    let (bits, constant) = (domain.bits() as usize, |value: Value| Vector::constant(bench, value));
    match domain {
        Domain::Range(low, _) => Ok(number.add(bench, &constant(-low), true, bits)?.0),
        Domain::Listed(values) => values.iter().enumerate().try_fold(
            vec![Wire::FALSE; bits],
            |others, (index, &value)| {
                let code = Vec::from_iter((0..bits).map(|at| bench.constant(index >> at & 1 == 1)));
                bench.select(number.equal(bench, &constant(value))?, &code, &others)
            },
        ),
    }
}

impl SequentialCircuit {
    pub fn new(system: &System, also: &[ExprId], budget: &Budget) -> Result<Self, LimitError> {
        let bench = &Workbench { circuit: RefCell::default(), budget };
        let (mut current, mut next) = (IndexVec::<VarId, _>::new(), IndexVec::<VarId, _>::new());
        for variable in &system.variables {
            current.push(match variable.role {
                VarRole::Input => bench.choice(variable.domain.last())?,
                _ => bench.leaves(variable.domain.bits()),
            });
            next.push(bench.leaves(variable.domain.bits()));
        }
        let wirings =
            [[&current, &next], [&next, &next]].map(|codes| Wiring { system, bench, codes });
        let [mut before, mut after] = wirings.each_ref().map(Assigner::new);

        let mut values: IndexVec<VarId, Option<Vec<Wire>>> = index_vec![None; current.len()];
        let mut definitions = FxHashMap::default();
        let mut define = |leaves: &[Wire], code: Vec<Wire>| {
            definitions.extend(leaves.iter().map(|leaf| leaf.gate()).zip(code));
        };
        let mut invariants = before.all(&system.invar)?;
        let mut is_latch = index_vec![true; current.len()];
        for plain in &system.plain {
            values[plain.variable] = Some(after.assign(plain.variable, plain.value)?);
            if system.expressions[plain.value].is_set {
                invariants.push(before.compiler.truth(plain.constraint.holds)?);
            } else {
                is_latch[plain.variable] = false;
                define(&current[plain.variable], before.assign(plain.variable, plain.value)?);
            }
        }
        for process in &system.processes {
            let running = before.compiler.truth(process.running)?;
            for it in &process.next {
                let others = values[it.variable].as_ref().unwrap_or(&current[it.variable]);
                let value =
                    bench.select(running, &before.assign(it.variable, it.value)?, others)?;
                values[it.variable] = Some(value);
            }
        }
        let mut constraints = [before.all(&system.trans)?, after.all(&system.invar)?].concat();
        let mut initial = before.all(system.initial_constraints())?;

        let (mut open, mut choices) = (Vec::new(), Vec::new());
        for id in system.state_variables() {
            let last = system.variables[id].domain.last();
            invariants
                .extend(is_latch[id].then(|| bench.is_at_most(&current[id], last)).transpose()?);
            match values[id].take() {
                Some(value) => define(&next[id], value),
                None if system.variables[id].role == VarRole::Frozen => {
                    define(&next[id], current[id].clone());
                }
                None => {
                    open.extend(next[id].iter().map(|leaf| leaf.gate()));
                    choices.push((id, bench.choice(last)?));
                }
            }
        }
        let mut failure = before.any_fails(system.trans.iter().chain(system.atoms.values()))?;
        failure = bench.or(&failure, &after.any_fails(system.state_constraints())?)?;
        for process in &system.processes {
            let fails = before.any_fails(process.next.iter().map(|it| &it.constraint))?;
            failure = bench
                .or(&failure, &bench.and(&fails, &before.compiler.truth(process.running)?)?)?;
        }
        let compassion = system.compassion.iter().flat_map(|(first, second)| [first, second]);
        let asked = system.atoms.values().chain(&system.justice).chain(compassion);
        let conditions = (asked.map(|it| it.holds).chain(also.iter().copied()))
            .map(|it| Ok((it, before.compiler.truth(it)?)))
            .collect::<Result<Vec<_>, LimitError>>()?;

        let forced = forced_values(&mut bench.circuit.borrow_mut(), &constraints, &open, budget)?;
        for (id, mut code) in choices {
            let mut is_forced = false;
            for (bit, leaf) in code.iter_mut().zip(&next[id]) {
                if let Some([clear, set]) = forced.get(&leaf.gate()) {
                    *bit = bench.or(set, &bench.and(&!*clear, &bench.leaves(1)[0])?)?;
                    is_forced = true;
                }
            }
            if is_forced {
                // The other bits of a valid choice need not suit the forced ones.
                let bits = code.iter_mut().zip(&next[id]);
                let free = bits.filter(|(_, leaf)| !forced.contains_key(&leaf.gate()));
                free.for_each(|(bit, _)| *bit = bench.leaves(1)[0]);
                constraints.push(bench.is_at_most(&next[id], system.variables[id].domain.last())?);
            }
            define(&next[id], code);
        }

        let source = bench.circuit.take();
        let mut substitution = LeafSubstitution::new(&source, definitions);
        let mut resolve =
            |wires: &[Wire]| Vec::from_iter(wires.iter().map(|&it| substitution.resolve(it)));
        let codes: IndexVec<VarId, Vec<Wire>> = current.iter().map(|code| resolve(code)).collect();
        let is_state = |id: VarId| system.variables[id].role != VarRole::Input;
        let next_codes =
            next.iter_enumerated().map(|(id, it)| resolve(if is_state(id) { it } else { &[] }));
        let (next_codes, mut latches) =
            (IndexVec::<VarId, _>::from_iter(next_codes), FxHashMap::default());
        for id in system.state_variables().filter(|&id| is_latch[id]) {
            latches.extend(codes[id].iter().map(|leaf| leaf.gate()).zip(next_codes[id].clone()));
        }
        initial.extend(&invariants);
        let [invariants, initial, mut constraints] =
            [invariants, initial, constraints].map(|it| resolve(&it));
        let conditions =
            conditions.into_iter().map(|(it, wire)| (it, resolve(&[wire])[0])).collect();
        let failure = resolve(&[failure])[0];
        let (circuit, equations) = substitution.finish();
        bench.circuit.replace(circuit);
        // An equation does not keep its leaf within the domain.
        for id in system.state_variables().filter(|_| !equations.is_empty()) {
            constraints
                .push(bench.is_at_most(&next_codes[id], system.variables[id].domain.last())?);
        }
        constraints.extend(equations);
        let circuit = bench.circuit.take();
        let inputs = circuit.cone(system.inputs().flat_map(|it| codes[it].clone()), |_| None);
        Ok(Self {
            circuit,
            latches,
            codes,
            next_codes,
            is_latch,
            inputs,
            failure,
            invariants,
            initial,
            constraints,
            conditions,
        })
    }

    /// The number of a variable's value, where the gates give these constants.
    pub fn number(&self, variable: VarId, values: &IndexVec<GateId, Wire>) -> u64 {
        let bits = self.codes[variable].iter().map(|bit| bit.under(values) == Wire::TRUE);
        bits.rfold(0, |number, bit| 2 * number + u64::from(bit))
    }
}
