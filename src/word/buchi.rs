//! The Büchi word automaton of a path formula, with its accepting marks on states.

use index_vec::{IndexVec, index_vec};

use super::atoms::Atoms;
use super::conditions::{Conditions, Letters};
use super::graph::{Generalised, Label};
use super::parts::{PartId, PathFormula};
use super::tableau::tableau;
use super::terms::Terms;
use crate::budget::LimitError;
use crate::formula::Choice;

index_vec::define_index_type! {
    /// A state of a word automaton.
    pub struct WordStateId = u32;
}

#[derive(Clone, Debug)]
pub struct WordState {
    /// Only a state on a cycle is.
    pub is_accepting: bool,
    /// Its strongly connected component. No edge leads to a greater one.
    pub component: usize,
    pub edges: Vec<(Letters, WordStateId)>,
}

/// Each state accepts some word, unless it is the only one.
#[derive(Clone, Debug)]
pub struct Buchi {
    pub states: IndexVec<WordStateId, WordState>,
}

impl Buchi {
    pub const START: WordStateId = WordStateId::from_raw_unchecked(0);

    /// The automaton of the conjunction of some parts of a formula.
    pub fn new(
        formula: &PathFormula,
        conjuncts: &[PartId],
        atoms: &mut Atoms,
    ) -> Result<Self, LimitError> {
        let leaves = atoms.leaves(formula);
        let mut terms = Terms::new(&mut atoms.conditions);
        let of_part = terms.read(formula, &leaves)?;
        let root = terms.junction(Choice::All, conjuncts.iter().map(|&it| of_part[it]).collect());
        let root = terms.spread(root);
        let generalised = tableau(&mut terms, root)?;
        let conditions = &mut atoms.conditions;
        let counted = generalised.reduced(conditions)?.degeneralised(conditions)?;
        Ok(Self::of(counted.reduced(conditions)?))
    }

    fn of(automaton: Generalised) -> Self {
        let component = automaton.components().of;
        let state = |(edges, component): (Vec<_>, usize)| WordState {
            is_accepting: edges.iter().any(|(_, label): &(usize, Label)| label.put_off.is_empty()),
            component,
            edges: edges.into_iter().map(|(to, it)| (it.letters, WordStateId::new(to))).collect(),
        };
        Self { states: automaton.edges.into_iter().zip(component).map(state).collect() }
    }

    /// Whether `q` accepts every word, by staying where it is.
    pub fn is_final(&self, q: WordStateId) -> bool {
        self.states[q].is_accepting && self.states[q].edges.contains(&(Letters::ALL, q))
    }

    /// The states of each component, from the bottom up.
    pub fn components(&self) -> Vec<Vec<WordStateId>> {
        let count = self.states[Self::START].component + 1;
        let mut components = vec![Vec::new(); count];
        self.states.iter_enumerated().for_each(|(q, state)| components[state.component].push(q));
        components
    }

    /// For each state, the letters whose endless repetition it accepts.
    pub fn repetitions(
        &self,
        conditions: &mut Conditions,
    ) -> Result<IndexVec<WordStateId, Letters>, LimitError> {
        let mut accepted = index_vec![Letters::ALL; self.states.len()];
        // The letters that lead to an accepting state with them in `accepted`, or out of the component.
        let mut reaches = index_vec![Letters::NONE; self.states.len()];
        for states in self.components() {
            loop {
                let mut has_grown = true;
                while std::mem::take(&mut has_grown) {
                    for &q in states.iter().rev() {
                        for &(letters, to) in &self.states[q].edges {
                            conditions.check()?;
                            let target = &self.states[to];
                            let is_goal =
                                target.is_accepting || target.component != self.states[q].component;
                            let onward = conditions
                                .and(letters, if is_goal { accepted[to] } else { reaches[to] });
                            let more = conditions.or(reaches[q], onward);
                            has_grown |= std::mem::replace(&mut reaches[q], more) != more;
                        }
                    }
                }
                if states.iter().all(|&q| accepted[q] == reaches[q]) {
                    break;
                }
                for &q in &states {
                    accepted[q] = std::mem::replace(&mut reaches[q], Letters::NONE);
                }
            }
        }
        Ok(accepted)
    }
}
