//! The properties that a circuit can watch: `AG (p -> AF q)` and `G (p -> F q)` over conditions on
//! states, of which `AG p`, `AG AF q` and `AF q` are special cases; and the invariants of the file.

use smallvec::{SmallVec, smallvec};

use crate::formula::{Choice, Formula, Kind, NodeId, Path, Property, Tense};
use crate::smv::circuit::SequentialCircuit;
use crate::smv::circuit::Wire;
use crate::smv::{ExprId, System};
use crate::stack::deeper;

/// A Boolean combination of a property's atoms, or its negation; or an expression that is false.
#[derive(Clone, Copy)]
enum Circumstance {
    Part(NodeId, bool),
    Breach(ExprId),
}

/// Whenever all triggers hold, one of the responses follows.
#[derive(Clone)]
pub struct Response {
    property: Property,
    triggers: Vec<Circumstance>,
    /// Without one, the triggers never hold together.
    response: Option<NodeId>,
    /// Whether only the first state is meant.
    pub(super) is_initial: bool,
}

fn is_condition(formula: &Formula, node: NodeId) -> bool {
    use Kind::*;
    formula.parts(node).map(|part| formula.kind(part)).all(|kind| {
        matches!(kind, Constant(_) | Proposition(_) | Not(_) | Junction(..) | Implies(..) | Iff(..))
    })
}

/// The operand of `G` or of `F`, on all paths.
fn operand(formula: &Formula, node: NodeId, tense: Tense) -> Option<NodeId> {
    match (formula.kind(node), tense) {
        (&Kind::Paths(Choice::All, path), _) => operand(formula, path, tense),
        (&Kind::Unary(written, inner), _) if written == tense => Some(inner),
        (&Kind::Ctl(Choice::All, Path::Globally(inner)), Tense::Globally)
        | (&Kind::Ctl(Choice::All, Path::Finally(inner)), Tense::Finally) => Some(inner),
        _ => None,
    }
}

impl Response {
    /// `property` says that the expression always holds.
    pub fn of_invariant(property: &Property, holds: ExprId) -> Self {
        let triggers = vec![Circumstance::Breach(holds)];
        Self { property: property.clone(), triggers, response: None, is_initial: false }
    }

    pub fn of(property: &Property) -> Option<Self> {
        let (formula, root) = (property.formula(), property.root());
        let always = operand(formula, root, Tense::Globally);
        let mut claim = Self {
            property: property.clone(),
            triggers: Vec::new(),
            response: None,
            is_initial: always.is_none(),
        };
        // The disjuncts of the body, each with whether it is negated.
        let mut pending = vec![(always.unwrap_or(root), false)];
        while let Some((node, is_negated)) = pending.pop() {
            let disjuncts: SmallVec<[_; 2]> = match *formula.kind(node) {
                _ if is_condition(formula, node) => {
                    claim.triggers.push(Circumstance::Part(node, !is_negated));
                    continue;
                }
                _ if is_negated => return None,
                Kind::Paths(Choice::All, path) => smallvec![(path, false)],
                Kind::Implies(premise, rest) => smallvec![(premise, true), (rest, false)],
                Kind::Junction(Choice::Some, ref all) => {
                    all.iter().map(|&it| (it, false)).collect()
                }
                _ => {
                    let goal = operand(formula, node, Tense::Finally);
                    let goal =
                        goal.filter(|&it| is_condition(formula, it) && claim.response.is_none());
                    claim.response = Some(goal?);
                    continue;
                }
            };
            pending.extend(disjuncts);
        }
        (always.is_some() || claim.response.is_some()).then_some(claim)
    }

    /// Whether a state can refute it, given a path from there.
    pub fn is_safety(&self) -> bool {
        self.response.is_none()
    }

    /// If it reads `AG (p -> q)`: that implication, and the claim that `p` never holds.
    pub fn premise(&self) -> Option<(NodeId, Self)> {
        let formula = self.property.formula();
        let body = operand(formula, self.property.root(), Tense::Globally)?;
        let &Kind::Implies(premise, _) = formula.kind(body) else { return None };
        let triggers = vec![Circumstance::Part(premise, false)];
        Some((body, Self { triggers, response: None, ..self.clone() }))
    }

    /// Those that it reads beside the atoms.
    pub(super) fn expressions(&self) -> Vec<ExprId> {
        let expression = |it: &_| if let &Circumstance::Breach(it) = it { Some(it) } else { None };
        self.triggers.iter().filter_map(expression).collect()
    }

    /// Where all triggers hold, and where the response does.
    pub(super) fn wires(&self, system: &System, model: &mut SequentialCircuit) -> [Wire; 2] {
        let formula = self.property.formula();
        let triggers = Vec::from_iter(self.triggers.iter().map(|&trigger| match trigger {
            Circumstance::Part(node, is_negated) => wire(formula, node, system, model) ^ is_negated,
            Circumstance::Breach(holds) => !model.conditions[&holds],
        }));
        let response = self.response.map(|node| wire(formula, node, system, model));
        [model.circuit.all(triggers), response.unwrap_or(Wire::FALSE)]
    }
}

fn wire(formula: &Formula, node: NodeId, system: &System, model: &mut SequentialCircuit) -> Wire {
    let kind = formula.kind(node);
    let operands =
        kind.operands().into_iter().map(|it| deeper(|| wire(formula, it, system, model)));
    let (operands, circuit) = (Vec::from_iter(operands), &mut model.circuit);
    match kind {
        &Kind::Constant(value) => Wire::FALSE ^ value,
        Kind::Proposition(name) => {
            system.atoms.get(&**name).map_or(Wire::FALSE, |atom| model.conditions[&atom.holds])
        }
        Kind::Not(_) => !operands[0],
        Kind::Junction(Choice::All, _) => circuit.all(operands),
        Kind::Junction(Choice::Some, _) => !circuit.all(operands.into_iter().map(|it| !it)),
        Kind::Implies(..) => circuit.or(!operands[0], operands[1]),
        Kind::Iff(..) => circuit.same(operands[0], operands[1]),
        _ => unreachable!("it is a condition"),
    }
}
