//! The atoms of a path formula: its steps, and the state formulas that have no Boolean operator
//! on top. Those that are written alike are one atom.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::conditions::{AtomId, Conditions, Letters};
use crate::budget::Budget;
use crate::formula::{Choice, Kind, NodeId, Property, Valuation, deeper};

/// The operators of a Boolean formula that is still taken apart. Its diagram can be exponential,
/// and a model checker evaluates the formula in linear time as it stands.
const MOST_OPERATORS: usize = 48;

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    /// Where it first stands.
    pub node: NodeId,
    pub is_step: bool,
    /// Whether it occurs negated, and whether it occurs as it is.
    occurs: [bool; 2],
}

impl Atom {
    /// The value that can only help the formula, if the atom occurs with one sign.
    pub fn better(&self) -> Option<bool> {
        (self.occurs[0] != self.occurs[1]).then_some(self.occurs[1])
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Shape(u32),
    Name(String),
    Occurrence(NodeId, bool),
}

/// Which state formulas are atoms although they are Boolean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opaque {
    /// And with no model to ask, `a != b` is the negation of the atom `a = b`.
    Nothing,
    Large,
    /// Also the one around this node, which is then independent of all others.
    LargeOrAround(NodeId),
}

pub struct Atoms<'a> {
    pub conditions: Conditions<'a>,
    pub all: IndexVec<AtomId, Atom>,
    property: &'a Property,
    opaque: Opaque,
    known: FxHashMap<Key, AtomId>,
    done: FxHashMap<(NodeId, bool), Letters>,
}

impl<'a> Atoms<'a> {
    pub fn new(property: &'a Property, opaque: Opaque, budget: &'a Budget) -> Self {
        let (all, known, done) = Default::default();
        Self { conditions: Conditions::new(budget), all, property, opaque, known, done }
    }

    /// The letters in which a state formula or a step holds, or fails.
    pub fn letters(&mut self, node: NodeId, negated: bool) -> Letters {
        let formula = self.property.formula();
        match self.opaque {
            Opaque::LargeOrAround(inner) if formula.below(node).any(|it| it == inner) => {
                self.literal(Key::Occurrence(node, negated), node, negated)
            }
            Opaque::Large | Opaque::LargeOrAround(_) if self.is_large(node) => {
                self.literal(Key::Shape(self.property.shape(node).number), node, negated)
            }
            _ => self.boolean(node, negated),
        }
    }

    fn is_large(&self, node: NodeId) -> bool {
        let (mut pending, mut size) = (vec![node], 0);
        while let Some(node) = pending.pop().filter(|_| size <= MOST_OPERATORS) {
            let kind = self.property.formula().kind(node);
            if matches!(kind, Kind::Not(_) | Kind::Junction(..) | Kind::Implies(..) | Kind::Iff(..))
            {
                size += kind.operands().len() - 1;
                pending.extend(kind.operands());
            }
        }
        size > MOST_OPERATORS
    }

    fn boolean(&mut self, node: NodeId, negated: bool) -> Letters {
        if let Some(&known) = self.done.get(&(node, negated)) {
            return known;
        }
        let letters = deeper(|| match *self.property.formula().kind(node) {
            Kind::Constant(value) => Letters::constant(value != negated),
            Kind::Not(f) => self.boolean(f, !negated),
            Kind::Junction(choice, ref operands) => {
                let choice = choice.dual_if(negated);
                let all: Vec<_> = operands.iter().map(|&f| self.boolean(f, negated)).collect();
                // From the last atom up, each operand costs only its own size.
                let unit = Letters::constant(choice.unit());
                all.into_iter().rfold(unit, |rest, it| self.conditions.join(choice, it, rest))
            }
            Kind::Implies(f, g) => {
                let (f, g) = (self.boolean(f, !negated), self.boolean(g, negated));
                self.conditions.join(Choice::Some.dual_if(negated), f, g)
            }
            Kind::Iff(f, g) => {
                let [both, neither] = [false, true].map(|sign| {
                    let (f, g) = (self.boolean(f, sign), self.boolean(g, sign != negated));
                    self.conditions.and(f, g)
                });
                self.conditions.or(both, neither)
            }
            Kind::Proposition(ref name) if self.opaque == Opaque::Nothing => {
                let (name, value) = Valuation::new(self.property, None).literal(node, name);
                self.literal(Key::Name(name.into()), node, negated == value)
            }
            _ => self.literal(Key::Shape(self.property.shape(node).number), node, negated),
        });
        self.done.insert((node, negated), letters);
        letters
    }

    fn literal(&mut self, key: Key, node: NodeId, negated: bool) -> Letters {
        let is_step = matches!(self.property.formula().kind(node), Kind::Step(_));
        let new = Atom { node, is_step, occurs: [false; 2] };
        let atom = *self.known.entry(key).or_insert_with(|| self.all.push(new));
        self.all[atom].occurs[usize::from(!negated)] = true;
        self.conditions.atom(atom).negated_if(negated)
    }
}
