//! A path formula in negation normal form, with each part still tied to the user's text.
//!
//! Nothing is simplified here. There is one part for each subformula and sign, and operands come
//! before their operators. Dual operators differ only in a [`Choice`], so each rule is written once.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::formula::{Choice, Fixpoint, Formula, Kind, Link, NodeId, Path, Tense, deeper};

index_vec::define_index_type! {
    /// A part of a [`PathFormula`].
    pub struct PartId = u32;
}

#[derive(Clone, Debug)]
pub enum Operation {
    Constant(bool),
    /// A state formula that is no operand of another.
    State,
    /// `{a}`, with its action formula.
    Step(NodeId),
    Junction(Choice, Vec<PartId>),
    /// At some or at all of the positions between two distances ahead.
    Bounded(Choice, [u32; 2], PartId),
    /// A fixpoint of `g | (f & X …)` for `Some`, or of `g & (f | X …)`. `F` and `G` have no `f`.
    Loop(Fixpoint, Choice, Option<PartId>, PartId),
    /// At the position before, with its value at the first position.
    Previous(bool, PartId),
    /// `g | (f & Y …)` for `Some`, or `g & (f | Z …)`. `O` and `H` have no `f`.
    Since(Choice, Option<PartId>, PartId),
}

impl Operation {
    pub fn operands(&self) -> impl Iterator<Item = PartId> {
        let (first, rest) = match self {
            Self::Constant(_) | Self::State | Self::Step(_) => (None, &[][..]),
            Self::Junction(_, all) => (None, &all[..]),
            Self::Bounded(_, _, f) | Self::Previous(_, f) => (Some(*f), &[][..]),
            Self::Loop(_, _, f, g) | Self::Since(_, f, g) => (*f, std::slice::from_ref(g)),
        };
        first.into_iter().chain(rest.iter().copied())
    }
}

#[derive(Clone, Debug)]
pub struct Part {
    pub operation: Operation,
    pub node: NodeId,
    /// The part means the negation of `node`.
    pub negated: bool,
}

#[derive(Clone, Debug)]
pub struct PathFormula {
    pub parts: IndexVec<PartId, Part>,
    pub root: PartId,
}

/// A subformula that is read as this constant, under either sign.
pub type Replacement = (NodeId, bool);

impl PathFormula {
    /// What the quantifier at `node` says of a path, or its negation. A file's path formulas share one
    /// quantifier. Any other node is read as it stands.
    pub fn new(
        formula: &Formula,
        node: NodeId,
        negated: bool,
        replaced: Option<Replacement>,
    ) -> Self {
        let mut reader =
            Reader { formula, replaced, parts: IndexVec::new(), done: FxHashMap::default() };
        let root = match *formula.kind(node) {
            Kind::Paths(_, operand) => reader.part(operand, negated),
            Kind::Ctl(_, path) => {
                let operation = reader.ctl(path, negated);
                reader.parts.push(Part { operation, node, negated })
            }
            _ if let Some(paths) = formula.joined_paths(node) => {
                let parts = paths.into_iter().map(|it| reader.part(it, negated)).collect();
                let operation = Operation::Junction(Choice::All.dual_if(negated), parts);
                reader.parts.push(Part { operation, node, negated })
            }
            _ => reader.part(node, negated),
        };
        Self { parts: reader.parts, root }
    }

    pub fn operation(&self, part: PartId) -> &Operation {
        &self.parts[part].operation
    }

    /// The operands of the outermost conjunctions, each once.
    pub fn conjuncts(&self) -> Vec<PartId> {
        self.conjuncts_of(self.root)
    }

    pub fn conjuncts_of(&self, part: PartId) -> Vec<PartId> {
        let (mut pending, mut conjuncts) = (vec![part], Vec::new());
        while let Some(part) = pending.pop() {
            match self.operation(part) {
                Operation::Junction(Choice::All, operands) => pending.extend(operands.iter().rev()),
                _ => conjuncts.push(part),
            }
        }
        conjuncts
    }

    /// The `G f` of a part that is `F G f`.
    pub fn persistence(&self, part: PartId) -> Option<PartId> {
        let operand = |part, wanted: (Fixpoint, Choice)| match *self.operation(part) {
            Operation::Loop(fixpoint, choice, f, g) if (fixpoint, choice) == wanted => {
                let is_idle = |f| matches!(*self.operation(f), Operation::Constant(it) if it != choice.unit());
                f.is_none_or(is_idle).then_some(g)
            }
            _ => None,
        };
        operand(part, (Fixpoint::Least, Choice::Some))
            .filter(|&it| operand(it, (Fixpoint::Greatest, Choice::All)).is_some())
    }

    /// Whether no choice in it depends on the future. Then it holds on all paths exactly if it does with
    /// `A` before each operator, as CTL (Maidl, 2000).
    pub fn is_deterministic(&self) -> bool {
        let mut is_state = IndexVec::<PartId, bool>::new();
        self.parts.iter().all(|part| {
            let temporal = part.operation.operands().filter(|&it| !is_state[it]).count();
            let is_local = matches!(
                part.operation,
                Operation::Constant(_) | Operation::State | Operation::Junction(..)
            );
            is_state.push(is_local && temporal == 0);
            match part.operation {
                Operation::Step(_) | Operation::Previous(..) | Operation::Since(..) => false,
                Operation::Junction(Choice::Some, _) => temporal <= 1,
                Operation::Bounded(Choice::Some, [first, last], f) => first == last || is_state[f],
                Operation::Loop(_, Choice::Some, _, g) => is_state[g],
                Operation::Loop(_, Choice::All, f, _) => f.is_none_or(|f| is_state[f]),
                _ => true,
            }
        })
    }

    /// How deep its past operators are nested.
    pub fn past_depth(&self) -> usize {
        let mut depths = IndexVec::<PartId, usize>::new();
        for part in &self.parts {
            let is_past = matches!(part.operation, Operation::Previous(..) | Operation::Since(..));
            let below = part.operation.operands().map(|it| depths[it]).max().unwrap_or(0);
            depths.push(below + usize::from(is_past));
        }
        depths[self.root]
    }
}

struct Reader<'a> {
    formula: &'a Formula,
    replaced: Option<Replacement>,
    parts: IndexVec<PartId, Part>,
    done: FxHashMap<(NodeId, bool), PartId>,
}

impl Reader<'_> {
    fn part(&mut self, mut node: NodeId, mut negated: bool) -> PartId {
        while let Kind::Not(operand) = *self.formula.kind(node) {
            (node, negated) = (operand, !negated);
        }
        if let Some(&known) = self.done.get(&(node, negated)) {
            return known;
        }
        let operation = deeper(|| self.operation(node, negated));
        let part = self.parts.push(Part { operation, node, negated });
        self.done.insert((node, negated), part);
        part
    }

    fn operation(&mut self, node: NodeId, negated: bool) -> Operation {
        let (all, some) = (Choice::All.dual_if(negated), Choice::Some.dual_if(negated));
        if let Some((_, value)) = self.replaced.filter(|it| it.0 == node) {
            return Operation::Constant(value);
        }
        match *self.formula.kind(node) {
            Kind::Constant(value) => Operation::Constant(value != negated),
            _ if !self.formula.is_path(node) => Operation::State,
            Kind::Step(action) => Operation::Step(action),
            Kind::Junction(choice, ref operands) => {
                let parts = operands.iter().map(|&operand| self.part(operand, negated)).collect();
                Operation::Junction(choice.dual_if(negated), parts)
            }
            Kind::Implies(f, g) => {
                Operation::Junction(some, vec![self.part(f, !negated), self.part(g, negated)])
            }
            // A disjunction under either sign, since that is what an automaton can guess.
            Kind::Iff(f, g) => {
                let case = |sign: bool| {
                    let both = vec![self.part(f, sign), self.part(g, sign != negated)];
                    let operation = Operation::Junction(Choice::All, both);
                    self.parts.push(Part { operation, node, negated })
                };
                Operation::Junction(Choice::Some, [false, true].map(case).into())
            }
            Kind::Bounded(choice, bounds, f) => {
                Operation::Bounded(choice.dual_if(negated), bounds, self.part(f, negated))
            }
            Kind::Unary(tense, g) => match tense {
                Tense::Next => self.ctl(Path::Next(g), negated),
                Tense::Finally => self.ctl(Path::Finally(g), negated),
                Tense::Globally => self.ctl(Path::Globally(g), negated),
                Tense::Yesterday => Operation::Previous(negated, self.part(g, negated)),
                Tense::WeakYesterday => Operation::Previous(!negated, self.part(g, negated)),
                Tense::Once => Operation::Since(some, None, self.part(g, negated)),
                Tense::Historically => Operation::Since(all, None, self.part(g, negated)),
            },
            Kind::Binary(link, f, g) => match link {
                Link::Until => self.ctl(Path::Until(f, g), negated),
                Link::Release => self.ctl(Path::Release(f, g), negated),
                Link::WeakUntil => self.ctl(Path::WeakUntil(f, g), negated),
                Link::StrongRelease => {
                    self.looping((Fixpoint::Least, Choice::All, Some(f), g), negated)
                }
                Link::Since | Link::Trigger => Operation::Since(
                    if link == Link::Since { some } else { all },
                    Some(self.part(f, negated)),
                    self.part(g, negated),
                ),
            },
            _ => unreachable!("only Boolean and path operators make a path formula"),
        }
    }

    fn ctl(&mut self, path: Path, negated: bool) -> Operation {
        let shape = match path {
            Path::Next(g) => return Operation::Bounded(Choice::All, [1, 1], self.part(g, negated)),
            Path::Finally(g) => (Fixpoint::Least, Choice::Some, None, g),
            Path::Globally(g) => (Fixpoint::Greatest, Choice::All, None, g),
            Path::Until(f, g) => (Fixpoint::Least, Choice::Some, Some(f), g),
            Path::Release(f, g) => (Fixpoint::Greatest, Choice::All, Some(f), g),
            Path::WeakUntil(f, g) => (Fixpoint::Greatest, Choice::Some, Some(f), g),
        };
        self.looping(shape, negated)
    }

    fn looping(
        &mut self,
        (fixpoint, choice, f, g): (Fixpoint, Choice, Option<NodeId>, NodeId),
        negated: bool,
    ) -> Operation {
        let (f, g) = (f.map(|f| self.part(f, negated)), self.part(g, negated));
        Operation::Loop(fixpoint.dual_if(negated), choice.dual_if(negated), f, g)
    }
}
