//! A formula as the user wrote it, with every name resolved.
//!
//! Nodes live in one array, operands before their operator, so that a pass in either direction
//! needs no recursion and dropping a deep formula costs no stack. State formulas, action formulas
//! and data share the Boolean nodes; a node's position tells which of them it is.

use std::sync::Arc;

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::sorts::{Declarations, Sort};
use crate::diagnostic::{Place, Source, Span};
use crate::file::Format;
pub use crate::stack::deeper;

index_vec::define_index_type! {
    /// A node of a [`Formula`].
    pub struct NodeId = u32;
}

index_vec::define_index_type! {
    /// A variable of one binder, or a state of an `.ata` file. Two may have the same name.
    pub struct VariableId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    Least,
    Greatest,
}

impl Fixpoint {
    pub fn dual_if(self, negated: bool) -> Self {
        if (self == Self::Least) != negated { Self::Least } else { Self::Greatest }
    }
}

/// Who chooses among operands, transitions, paths or values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    /// `&`, `[]`, `A` and `forall`.
    All,
    /// `|`, `<>`, `E` and `exists`.
    Some,
}

impl Choice {
    pub fn dual_if(self, negated: bool) -> Self {
        if (self == Self::All) != negated { Self::All } else { Self::Some }
    }

    pub fn dual(self) -> Self {
        self.dual_if(true)
    }

    /// The value of a choice among nothing.
    pub fn unit(self) -> bool {
        self == Self::All
    }
}

/// What follows a path quantifier of CTL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Path {
    Next(NodeId),
    Finally(NodeId),
    Globally(NodeId),
    Until(NodeId, NodeId),
    Release(NodeId, NodeId),
    WeakUntil(NodeId, NodeId),
}

/// A path operator with one operand: `X`, `F`, `G`, and for the past `Y`, `Z`, `O`, `H`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tense {
    Next,
    Finally,
    Globally,
    Yesterday,
    WeakYesterday,
    Once,
    Historically,
}

/// A path operator with two operands: `U`, `R`, `W`, `M`, and for the past `S`, `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    Until,
    Release,
    WeakUntil,
    StrongRelease,
    Since,
    Trigger,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
}

/// An operator on data that only typed evaluation gives a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataOperator {
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Cons,
    Snoc,
    Concat,
    Div,
    Mod,
    Index,
    Length,
    /// Of its operands.
    Set,
    /// Of the values that satisfy its operand, which is a quantifier.
    Comprehension,
    /// A body, and then each name with its value.
    Where,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Constant(bool),
    Not(NodeId),
    /// A conjunction or a disjunction.
    Junction(Choice, Vec<NodeId>),
    Implies(NodeId, NodeId),
    Iff(NodeId, NodeId),
    Quantifier(Choice, VariableId, NodeId),
    /// A Boolean data expression as a formula.
    Val(NodeId),

    Proposition(Box<str>),
    Variable(VariableId),
    Fixpoint(Fixpoint, VariableId, NodeId),
    /// A variable or a fixpoint that has parameters, with values for them.
    Call(NodeId, Vec<NodeId>),
    /// A box or a diamond, with its regular formula and its operand.
    Modality(Choice, NodeId, NodeId),
    Ctl(Choice, Path),
    /// A path quantifier that is no operator of CTL. The `A` that a path formula gets around it
    /// when it is a whole property has the span of its operand.
    Paths(Choice, NodeId),

    Unary(Tense, NodeId),
    Binary(Link, NodeId, NodeId),
    /// At some or at all of the steps from the first bound to the second, counting from 0.
    Bounded(Choice, [u32; 2], NodeId),
    /// The next transition matches this action formula.
    Step(NodeId),

    Alternatives(Vec<NodeId>),
    Sequence(Vec<NodeId>),
    Star(NodeId),
    Plus(NodeId),
    /// The terms that happen together, usually one.
    Action(Vec<NodeId>),
    /// An action given by the text of its label.
    Label(Box<str>),
    /// The labels that a regular expression matches in full. The text is as it stands between the
    /// quotes, with its backslashes.
    Regex(Box<str>),
    /// `...`: any further arguments of a term, or any further members of an action.
    Rest,

    /// A name or a number, with its arguments if it has any.
    Term(Box<str>, Vec<NodeId>),
    List(Vec<NodeId>),
    Wildcard,
    DataVariable(VariableId),
    Equal(NodeId, NodeId),
    Arithmetic(Arithmetic, NodeId, NodeId),
    Operation(DataOperator, Vec<NodeId>),
}

/// Runs a statement with a reference to each operand of a kind, shared or mutable as the kind's is.
macro_rules! for_operands {
    ($operand:ident in $kind:expr => $body:expr) => {
        match $kind {
            Kind::Constant(_)
            | Kind::Proposition(_)
            | Kind::Variable(_)
            | Kind::Label(_)
            | Kind::Regex(_)
            | Kind::Rest
            | Kind::Wildcard
            | Kind::DataVariable(_) => {}
            Kind::Not($operand)
            | Kind::Quantifier(_, _, $operand)
            | Kind::Val($operand)
            | Kind::Fixpoint(_, _, $operand)
            | Kind::Star($operand)
            | Kind::Plus($operand)
            | Kind::Paths(_, $operand)
            | Kind::Unary(_, $operand)
            | Kind::Bounded(_, _, $operand)
            | Kind::Step($operand)
            | Kind::Ctl(
                _,
                Path::Next($operand) | Path::Finally($operand) | Path::Globally($operand),
            ) => $body,
            Kind::Implies(f, g)
            | Kind::Iff(f, g)
            | Kind::Modality(_, f, g)
            | Kind::Binary(_, f, g)
            | Kind::Equal(f, g)
            | Kind::Arithmetic(_, f, g)
            | Kind::Ctl(_, Path::Until(f, g) | Path::Release(f, g) | Path::WeakUntil(f, g)) => {
                [f, g].into_iter().for_each(|$operand| $body)
            }
            Kind::Junction(_, all)
            | Kind::Alternatives(all)
            | Kind::Sequence(all)
            | Kind::Action(all)
            | Kind::List(all)
            | Kind::Operation(_, all)
            | Kind::Term(_, all) => IntoIterator::into_iter(all).for_each(|$operand| $body),
            Kind::Call(callee, all) => [callee].into_iter().chain(all).for_each(|$operand| $body),
        }
    };
}

impl Kind {
    /// The operands, from left to right.
    pub fn operands(&self) -> SmallVec<[NodeId; 2]> {
        let mut operands = SmallVec::new();
        for_operands!(f in self => operands.push(*f));
        operands
    }

    /// The same operator on other operands.
    pub fn map(&self, new: impl Fn(NodeId) -> NodeId) -> Self {
        let mut kind = self.clone();
        for_operands!(f in &mut kind => *f = new(*f));
        kind
    }

    /// Whether this is a regular formula that is no action formula.
    pub fn is_regular(&self) -> bool {
        matches!(self, Self::Alternatives(_) | Self::Sequence(_) | Self::Star(_) | Self::Plus(_))
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
    is_path: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Where it is bound.
    pub span: Span,
    /// The sort of a quantified variable or a parameter.
    pub sort: Option<Sort>,
    pub parameters: Vec<VariableId>,
}

/// A line `Q @n = condition` of an `.ata` file.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub state: VariableId,
    pub priority: u32,
    pub condition: NodeId,
}

/// One of the properties of a file.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: Option<String>,
    pub root: NodeId,
}

/// A formula, or the equations of an automaton with its start state as the root.
#[derive(Clone, Debug)]
pub struct Formula {
    pub source: Arc<Source>,
    pub format: Format,
    pub nodes: IndexVec<NodeId, Node>,
    pub variables: IndexVec<VariableId, Variable>,
    pub declarations: Declarations,
    pub equations: Vec<Equation>,
    /// If there are several, the root is their conjunction.
    pub members: Vec<Member>,
    pub root: NodeId,
}

impl Formula {
    /// A formula with no node yet.
    pub fn new(source: Arc<Source>, format: Format) -> Self {
        Self {
            source,
            format,
            nodes: IndexVec::new(),
            variables: IndexVec::new(),
            declarations: Declarations::default(),
            equations: Vec::new(),
            members: Vec::new(),
            root: NodeId::new(0),
        }
    }

    pub fn add(&mut self, kind: Kind, span: Span) -> NodeId {
        let is_path = match kind {
            Kind::Unary(..) | Kind::Binary(..) | Kind::Bounded(..) | Kind::Step(_) => true,
            Kind::Not(f) => self.is_path(f),
            Kind::Implies(f, g) | Kind::Iff(f, g) => self.is_path(f) || self.is_path(g),
            Kind::Junction(_, ref all) => all.iter().any(|&f| self.is_path(f)),
            _ => false,
        };
        self.nodes.push(Node { kind, span, is_path })
    }

    /// Whether `node` has a path operator whose quantifier stands further out. Only Boolean and path
    /// operators lie between the two.
    pub fn is_path(&self, node: NodeId) -> bool {
        self.nodes[node].is_path
    }

    /// Whether `node` is the `A` around a path formula that is a whole property, which nobody wrote.
    pub fn is_implicit(&self, node: NodeId) -> bool {
        matches!(*self.kind(node), Kind::Paths(_, f) if self.nodes[f].span == self.nodes[node].span)
    }

    /// If `node` joins a file's properties, and some are path formulas: each without its implicit `A`.
    /// Together they say that these hold on every path.
    pub fn joined_paths(&self, node: NodeId) -> Option<Vec<NodeId>> {
        let Kind::Junction(Choice::All, members) = self.kind(node) else { return None };
        let bare = |&member: &NodeId| match *self.kind(member) {
            Kind::Paths(_, path) if self.is_implicit(member) => path,
            _ => member,
        };
        let joins_members = node == self.root && self.members.len() > 1;
        (joins_members && members.iter().any(|&it| self.is_implicit(it)))
            .then(|| members.iter().map(bare).collect())
    }

    pub fn kind(&self, node: NodeId) -> &Kind {
        &self.nodes[node].kind
    }

    pub fn place(&self, node: NodeId) -> Place {
        self.source.place(self.nodes[node].span)
    }

    /// Those of a fixpoint, or of the binder of a variable.
    pub fn parameters(&self, node: NodeId) -> &[VariableId] {
        match *self.kind(node) {
            Kind::Variable(it) | Kind::Fixpoint(_, it, _) => &self.variables[it].parameters,
            _ => &[],
        }
    }

    /// A conjunction, a disjunction or an implication, with whether each operand is negated.
    pub fn junction(&self, node: NodeId) -> Option<(Choice, Vec<(NodeId, bool)>)> {
        match *self.kind(node) {
            Kind::Junction(choice, ref all) => {
                Some((choice, all.iter().map(|&it| (it, false)).collect()))
            }
            Kind::Implies(premise, conclusion) => {
                Some((Choice::Some, vec![(premise, true), (conclusion, false)]))
            }
            _ => None,
        }
    }

    /// Where `variable` is bound.
    pub fn binder(&self, variable: VariableId) -> Place {
        self.source.place(self.variables[variable].span)
    }

    /// `node` and all below it, each before its operands, from left to right.
    pub fn below(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![node];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(self.kind(node).operands().into_iter().rev());
            Some(node)
        })
    }

    /// The nodes that make up the meaning of `root`: those below it, and those of the equations.
    pub fn parts(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let conditions = self.equations.iter().map(|equation| equation.condition);
        std::iter::once(root).chain(conditions).flat_map(|top| self.below(top))
    }
}
