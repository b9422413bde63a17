//! What an automaton's propositions and actions stand for: expressions of the model, and then diagrams.

use index_vec::IndexVec;

use super::space::Space;
use crate::automaton::{ActionSet, Automaton, Proposition};
use crate::bdd::Bdd;
use crate::budget::LimitError;
use crate::formula::Choice;
use crate::smv::circuit::ExpressionCompiler;
use crate::smv::{ExprId, System};

/// A name that the model lacks is false.
fn atom(system: &System, name: &str) -> ExprId {
    system.atoms.get(name).map_or(ExprId::FALSE, |atom| atom.holds)
}

/// The expressions that the automaton reads.
pub fn expressions(system: &System, automaton: &Automaton) -> Vec<ExprId> {
    let mut all: Vec<ExprId> =
        automaton.propositions.iter().map(|name| atom(system, name)).collect();
    for action in &automaton.actions {
        action.fold(|name| all.push(atom(system, name)), |()| (), |_, _| ());
    }
    all
}

pub struct AtomSets {
    /// Over current values.
    pub propositions: IndexVec<Proposition, Bdd>,
    /// Over current values, inputs and next values.
    pub actions: IndexVec<ActionSet, Bdd>,
}

impl AtomSets {
    pub fn new(space: &Space, automaton: &Automaton) -> Result<Self, LimitError> {
        let (m, mut compiler) = (&space.m, ExpressionCompiler::new(space));
        let mut truth = |name: &str| compiler.truth(atom(space.system, name));
        let propositions =
            automaton.propositions.iter().map(|name| truth(name)).collect::<Result<_, _>>()?;
        let join = |choice, operands: Vec<Result<Bdd, LimitError>>| {
            let operands = operands.into_iter().collect::<Result<_, _>>()?;
            if choice == Choice::All { m.all(operands) } else { m.any(operands) }
        };
        let actions = automaton.actions.iter().map(|it| it.fold(&mut truth, |it| Ok(!it?), join));
        Ok(Self { propositions, actions: actions.collect::<Result<_, _>>()? })
    }
}
