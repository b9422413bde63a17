//! A flattened, typed SMV model: variables, and constraints on their values. It is what the
//! engines see.
//!
//! Modules, parameters, definitions, arrays, `in` and the old style are gone. What is left:
//!
//! - A *state* gives each state and frozen variable a value of its domain, and meets
//!   [`System::state_constraints`].
//! - An *initial* state also meets [`System::initial_constraints`].
//! - A *step* leads from a state, under values of the inputs, to a state. It meets `trans` and
//!   leaves the frozen variables alone. For the one process that is `running`, it meets the `next`
//!   assignments and leaves alone what that process `keeps`. All else is free.
//!
//! A constraint may *fail*, as by a division by zero. The constraints on an initial state, or on a
//! step and its target, are one conjunction, in which a false operand absorbs a failure. So the
//! model is in error if, initially or from a reachable state, some values make one constraint fail
//! and every other hold or fail.

use index_vec::IndexVec;
use indexmap::IndexMap;

use super::expression::{ExprId, Expressions, FailureId, Op};
use super::value::{FIRST_SYMBOL, Type, Value};
use super::variable::{Var, VarId, VarRole};
use crate::diagnostic::Place;
use crate::interner::Interner;

/// A Boolean expression, with the condition under which it has no value.
#[derive(Clone, Debug)]
pub struct SmvCondition {
    /// Means nothing where `fails` is true.
    pub holds: ExprId,
    /// Most often [`ExprId::FALSE`].
    pub fails: ExprId,
    pub place: Place,
}

/// `x := e`, `init(x) := e` or `next(x) := e`. No cycle of assignments of one kind exists.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub variable: VarId,
    /// The one place where a set may stand.
    pub value: ExprId,
    /// The same as a constraint, `x in e` or `next(x) in e`, free of sets. It also fails where `e`
    /// offers a value outside the domain. Whether it fails does not depend on the assigned value.
    pub constraint: SmvCondition,
}

/// One of the parts of a model that take turns.
#[derive(Clone, Debug)]
pub struct Process {
    pub name: String,
    /// Whether it is picked for this step: the selector equals its index.
    pub running: ExprId,
    /// They hold when it is picked, and do not themselves mention that.
    pub next: Vec<Assignment>,
    /// The state variables that only other processes assign.
    pub keeps: Vec<VarId>,
}

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    NoCase,
    DivisionByZero,
    /// The index, and the bounds of the array.
    Index(ExprId, Value, Value),
    /// The distance, and the width of the word.
    Shift(ExprId, u32),
}

#[derive(Clone, Debug, Default)]
pub struct System {
    /// In the order of declaration, depth first.
    pub variables: IndexVec<VarId, Var>,
    /// So many of the last variables are none of the text, and no report shows them.
    pub hidden: usize,
    /// The names of the symbols, from [`FIRST_SYMBOL`] on.
    pub symbols: Interner<String>,
    pub expressions: Expressions,
    pub failures: IndexVec<FailureId, (Failure, Place)>,
    /// `x := e`, over current values.
    pub plain: Vec<Assignment>,
    /// `init(x) := e`, over current values.
    pub initial: Vec<Assignment>,
    /// `INIT`, over current values.
    pub init: Vec<SmvCondition>,
    /// `INVAR`, over current values.
    pub invar: Vec<SmvCondition>,
    /// `TRANS`, over current values, inputs and next values.
    pub trans: Vec<SmvCondition>,
    /// `main` first. A model without processes has only that one, which is always running.
    pub processes: Vec<Process>,
    /// The input whose value is the index of the running process, if there are several.
    pub selector: Option<VarId>,
    /// Each must hold infinitely often, of a state and the inputs that leave it.
    pub justice: Vec<SmvCondition>,
    /// If the first holds infinitely often, so must the second. They may read inputs too.
    pub compassion: Vec<(SmvCondition, SmvCondition)>,
    /// What the propositions and actions of the properties stand for, by their names. An action's
    /// atom may read inputs and next values, and a proposition's does not.
    pub atoms: IndexMap<String, SmvCondition>,
    /// The atoms that are used as actions. All that read inputs or next values are among them.
    pub actions: Interner<String>,
    /// The definitions that have one value in each state, by their full names.
    pub definitions: IndexMap<String, (ExprId, Type)>,
    /// The definitions that stand in the text of each atom.
    pub mentions: IndexMap<String, Vec<String>>,
}

impl System {
    /// What every state meets.
    pub fn state_constraints(&self) -> impl Iterator<Item = &SmvCondition> {
        self.plain.iter().map(|assignment| &assignment.constraint).chain(&self.invar)
    }

    /// What an initial state meets besides.
    pub fn initial_constraints(&self) -> impl Iterator<Item = &SmvCondition> {
        self.initial.iter().map(|assignment| &assignment.constraint).chain(&self.init)
    }

    /// The variables that make up a state, the frozen ones included.
    pub fn state_variables(&self) -> impl Iterator<Item = VarId> {
        self.variables.indices().filter(|&variable| self.variables[variable].role != VarRole::Input)
    }

    /// The inputs, the selector included.
    pub fn inputs(&self) -> impl Iterator<Item = VarId> {
        self.variables.indices().filter(|&variable| self.variables[variable].role == VarRole::Input)
    }

    /// The atoms that speak of a state, with their indices.
    pub fn state_atoms(&self) -> impl Iterator<Item = (usize, &SmvCondition)> {
        self.atoms
            .values()
            .enumerate()
            .filter(|(_, atom)| !self.expressions[atom.holds].reads.step())
    }

    /// The atoms of the actions, in their order.
    pub fn step_atoms(&self) -> impl Iterator<Item = &SmvCondition> {
        self.actions.iter().map(|name| &self.atoms[name])
    }

    /// The actions of the form `term = constant`, with the number of the term and the constant's low bits.
    pub fn equations(&self) -> impl Iterator<Item = (String, (usize, usize))> {
        let is_constant = |it: ExprId| matches!(self.expressions[it].op, Op::Constant(_));
        self.actions.iter().filter_map(move |name| {
            let Op::Equal(a, b) = self.expressions[self.atoms[name].holds].op else { return None };
            let (term, constant) = if is_constant(a) { (b, a) } else { (a, b) };
            let Op::Constant(value) = self.expressions[constant].op else { return None };
            Some((name.clone(), (term.index(), value as usize)))
        })
    }

    /// Lists an atom under its text and its instance, or a longer name if another atom has that.
    pub fn name_atom(&mut self, instance: &str, atom: SmvCondition) -> String {
        let mut name = Vec::from_iter(atom.place.text().split_whitespace()).join(" ");
        if !instance.is_empty() {
            name = format!("{name} IN {instance}");
        }
        while self.atoms.get(&name).is_some_and(|other| other.holds != atom.holds) {
            name = format!("{name} #{}", self.atoms.len());
        }
        if self.expressions[atom.holds].reads.step() {
            self.actions.insert(name.clone());
        }
        self.atoms.entry(name.clone()).or_insert(atom);
        name
    }

    /// A value as the language writes it.
    pub fn spell(&self, ty: Type, value: Value) -> String {
        match ty {
            Type::Boolean => if value == 0 { "FALSE" } else { "TRUE" }.into(),
            Type::Word { signed: false, width } => format!("0ud{width}_{value}"),
            Type::Word { width, .. } if value < 0 => format!("-0sd{width}_{}", -value),
            Type::Word { width, .. } => format!("0sd{width}_{value}"),
            _ if value >= FIRST_SYMBOL => self.symbols[(value - FIRST_SYMBOL) as usize].clone(),
            _ => value.to_string(),
        }
    }
}
