//! The computation tree of a Kripke structure: a node for each state, and a child for each of its
//! transitions, in their order. Only reachable states count.

use rustc_hash::FxHashMap;

use super::alphabet::{Letter, propositions, set_letter};
use super::automaton::TreeAutomaton;
use super::error::{TreeError, TreeInputError};
use super::regular::{Node, NodeId, Tree};
use crate::budget::Budget;
use crate::file::folded;
use crate::interner::Interner;
use crate::model::Model;
use crate::omega::sorted;

impl TreeAutomaton {
    /// The tree over our alphabet, and the node of each initial state. A state's letter is the one
    /// that stands for its propositions, leaving out those that no letter mentions.
    pub fn computation_tree(
        &self,
        model: &Model,
        budget: &Budget,
    ) -> Result<(Tree, Vec<NodeId>), TreeError> {
        let alphabet = &self.alphabet;
        let sets: Vec<_> = alphabet.letters.iter().map(|letter| propositions(letter)).collect();
        let mentioned: Interner<&str> = sets.iter().flatten().map(String::as_str).collect();
        let mut letters = FxHashMap::<Vec<&str>, Letter>::default();
        for (index, set) in sets.iter().enumerate() {
            letters.entry(set.iter().map(String::as_str).collect()).or_insert(Letter::new(index));
        }
        let mut states: Interner<_> = model.initial().iter().copied().collect();
        let roots = (0..states.len()).map(NodeId::new).collect();
        let (mut nodes, mut names) = (Vec::new(), Vec::new());
        while let Some(&state) = states.get_index(nodes.len()) {
            budget.tick()?;
            let (name, transitions) = (model.name(state).into_owned(), model.transitions(state));
            let holding =
                sorted(model.holding(state).filter_map(|p| mentioned.get(&*folded(p)).copied()));
            let Some(&letter) = letters.get(&holding) else {
                let problem = TreeInputError::StateLetter { state: name, set: set_letter(holding) };
                return Err(problem.at(&alphabet.letters_place));
            };
            if alphabet.degree(transitions.len()).is_err() {
                let (children, degrees) = (transitions.len(), alphabet.degrees.clone());
                let problem = TreeInputError::StateDegree { state: name, children, degrees };
                return Err(problem.at(&alphabet.degrees_place));
            }
            let children = transitions.iter().map(|it| NodeId::new(states.insert_full(it.to).0));
            nodes.push(Node { letter, children: children.collect() });
            names.push(name);
        }
        let (root, letters) = (NodeId::new(0), alphabet.letters.clone());
        Ok((Tree { root, nodes: nodes.into(), names, letters, text: None }, roots))
    }

    /// The propositions that letters mention.
    pub fn propositions(&self) -> Vec<String> {
        sorted(self.alphabet.letters.iter().flat_map(|letter| propositions(letter)))
    }
}
