//! A model's variables as bits, and its valuations as points.
//!
//! A variable holds the number of its value, in binary. Codes past its last value mean nothing: every
//! set of states excludes them, and every relation leads to none.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::observer::Observer;
use super::order::Arrangement;
use super::technique::{Optimisation, Optimisations};
use crate::bdd::{Bdd, Bit, Manager, Time};
use crate::budget::LimitError;
use crate::smv::circuit::BitEncoding;
use crate::smv::{ExprId, System, VarId, VarRole, VarValues};

/// A value for every bit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point(FixedBitSet);

impl Point {
    pub fn get(&self, bit: Bit) -> bool {
        self.0[bit.index()]
    }

    pub fn toggle(&mut self, bit: Bit) {
        self.0.toggle(bit.index());
    }
}

pub struct Space<'a> {
    pub system: &'a System,
    pub m: Manager<'a>,
    pub techniques: Optimisations,
    pub observer: &'a dyn Observer,
    /// The lowest bit first.
    pub bits: IndexVec<VarId, Vec<Bit>>,
    pub owners: IndexVec<Bit, VarId>,
    /// The expressions that are operands more than once.
    is_shared: FixedBitSet,
}

impl<'a> Space<'a> {
    pub fn new(
        system: &'a System,
        arrangement: &Arrangement,
        techniques: Optimisations,
        observer: &'a dyn Observer,
    ) -> Self {
        let mut owners = IndexVec::new();
        let allot =
            |id: VarId| (0..system.variables[id].domain.bits()).map(|_| owners.push(id)).collect();
        let bits: IndexVec<VarId, Vec<Bit>> = system.variables.indices().map(allot).collect();
        let m = Manager::new(
            arrangement.groups(&bits),
            techniques.has(Optimisation::Sifting),
            observer,
        );
        let mut is_read = FixedBitSet::with_capacity(system.expressions.count());
        let mut is_shared = is_read.clone();
        let nodes = (0..is_read.len()).map(|index| &system.expressions[ExprId::new(index)]);
        let operands = nodes.flat_map(|node| node.op.operands()).map(ExprId::index);
        is_shared.extend(operands.filter(|&operand| is_read.put(operand)));
        Self { system, m, techniques, observer, bits, owners, is_shared }
    }

    pub fn is_input(&self, bit: Bit) -> bool {
        self.system.variables[self.owners[bit]].role == VarRole::Input
    }

    pub fn bits_of(&self, variables: impl IntoIterator<Item = VarId>) -> Vec<Bit> {
        variables.into_iter().flat_map(|variable| self.bits[variable].iter().copied()).collect()
    }

    /// The variable's code stands for a value.
    pub fn domain(&self, variable: VarId, time: Time) -> Result<Bdd, LimitError> {
        let (m, last) = (&self.m, self.system.variables[variable].domain.last());
        self.bits[variable].iter().enumerate().try_fold(m.constant(true), |lower, (index, &bit)| {
            let clear = !m.variable(bit, time);
            if last >> index & 1 == 1 { m.or(&clear, &lower) } else { m.and(&clear, &lower) }
        })
    }

    pub fn domains(&self, variables: &[VarId], time: Time) -> Result<Bdd, LimitError> {
        self.m.all(variables.iter().map(|&it| self.domain(it, time)).collect::<Result<_, _>>()?)
    }

    /// The bits keep their values.
    pub fn unchanged(&self, bits: &[Bit]) -> Result<Bdd, LimitError> {
        let m = &self.m;
        let same = |&bit| m.xor(&m.variable(bit, Time::Current), &!m.variable(bit, Time::Next));
        m.all(bits.iter().map(same).collect::<Result<_, _>>()?)
    }

    /// Each variable at its least value.
    pub fn origin(&self) -> Point {
        Point(FixedBitSet::with_capacity(self.owners.len()))
    }

    /// The states that agree with a point on these bits.
    pub fn cube(&self, point: &Point, bits: &[Bit]) -> Bdd {
        self.m.cube(bits.iter().map(|&bit| (bit, Time::Current, point.get(bit))))
    }

    pub fn contains(&self, set: &Bdd, point: &Point) -> bool {
        self.m.evaluate(set, |bit, _| point.get(bit))
    }

    /// The member of a set that differs from `near` in the fewest bits.
    pub fn pick(&self, set: &Bdd, near: &Point) -> Option<Point> {
        let (changes, mut point) = (self.m.nearest(set, |bit, _| near.get(bit))?, near.clone());
        changes.into_iter().for_each(|(bit, _)| point.toggle(bit));
        Some(point)
    }

    /// The state of a valuation, whose values lie in their domains.
    pub fn point(&self, valuation: &VarValues) -> Point {
        let mut point = self.origin();
        for id in self.system.state_variables() {
            let number = self.system.variables[id].domain.number(valuation[id]).unwrap_or(0);
            let ones = self.bits[id].iter().enumerate().filter(|it| number >> it.0 & 1 == 1);
            ones.for_each(|(_, &bit)| point.toggle(bit));
        }
        point
    }

    pub fn valuation(&self, point: &Point) -> VarValues {
        let number =
            |bits: &[Bit]| bits.iter().rfold(0, |n, &bit| 2 * n + u64::from(point.get(bit)));
        let variables = self.system.variables.iter().zip(&self.bits);
        variables.map(|(variable, bits)| variable.domain.value(number(bits))).collect()
    }
}

impl<'a> BitEncoding for Space<'a> {
    type Gates = Manager<'a>;

    fn system(&self) -> &System {
        self.system
    }

    fn gates(&self) -> &Manager<'a> {
        &self.m
    }

    fn code_bits(&self, variable: VarId, time: Time) -> Vec<Bdd> {
        self.bits[variable].iter().map(|&bit| self.m.variable(bit, time)).collect()
    }

    fn has_code(&self, variable: VarId, time: Time, number: u64) -> Bdd {
        let bits = self.bits[variable].iter().enumerate();
        self.m.cube(bits.map(|(index, &bit)| (bit, time, number >> index & 1 == 1)))
    }

    fn is_shared(&self, expression: ExprId) -> bool {
        self.is_shared[expression.index()]
    }
}
