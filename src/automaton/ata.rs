//! Writes an automaton as `.ata`, in linear size.
//!
//! A state needs no line of its own if it is used once and has no greater priority than its user:
//! every cycle through it then passes that user, so it can be written into the user's condition.

use std::fmt::Write;

use index_vec::{IndexVec, index_vec};

use super::names::Names;
use super::spelling::{Node, Speller};
use super::{Automaton, Operator, StateId, TransitionCondition};
use crate::diagnostic::Escapes;

/// How deep one line nests its operators.
const DEEPEST_CONDITION: usize = 4;
/// Longer names and equations do not push the others of their column to the right.
const WIDEST_NAME: usize = 16;
const WIDEST_EQUATION: usize = 48;

impl Automaton {
    /// With complex transition conditions: a line for each fixpoint and each shared subformula.
    pub fn to_ata(&self) -> String {
        let mut uses = index_vec![0; self.states.len()];
        self.edges().for_each(|(_, to)| uses[StateId::new(to)] += 1);
        self.lines(|q, user, depth| self.fits_inline(q, user, depth, &uses))
    }

    /// With a line for each state.
    pub fn to_plain_ata(&self) -> String {
        self.lines(|_, _, _| false)
    }

    fn fits_inline(
        &self,
        q: StateId,
        user: StateId,
        depth: usize,
        uses: &IndexVec<StateId, usize>,
    ) -> bool {
        use Operator::*;
        let state = &self.states[q];
        let is_landmark = state.origin.as_ref().is_some_and(|origin| {
            let is_local = matches!(origin.operator, Constant | Proposition | And | Or | Implies)
                || matches!(origin.operator, Iff | Box | Diamond | AllNext | ExistsNext);
            origin.whole && !is_local
        });
        let is_private = uses[q] == 1 && state.priority <= self.states[user].priority;
        let is_leaf = state.condition.successors().is_empty();
        q != self.start && !is_landmark && (is_leaf || (is_private && depth < DEEPEST_CONDITION))
    }

    fn lines(&self, inline: impl Fn(StateId, StateId, usize) -> bool) -> String {
        let mut speller = Speller { automaton: self, names: Names::new(self, "Q") };
        let mut describe = self.descriptions();
        let mut text = format!("start {}\n", speller.names.of(self.start));
        let (mut named, mut is_named) = (vec![self.start], index_vec![false; self.states.len()]);
        is_named[self.start] = true;
        let mut rows = Vec::new();
        while let Some(&user) = named.get(rows.len()) {
            let (mut nodes, mut pending) = (Vec::new(), vec![(user, 0)]);
            while let Some((q, depth)) = pending.pop() {
                if nodes.is_empty() || inline(q, user, depth) {
                    let condition = &self.states[q].condition;
                    let depth =
                        depth + usize::from(!matches!(condition, TransitionCondition::State(_)));
                    pending.extend(condition.successors().iter().rev().map(|&next| (next, depth)));
                    nodes.push(Node::Condition(q));
                } else {
                    named.extend((!std::mem::replace(&mut is_named[q], true)).then_some(q));
                    nodes.push(Node::Name(q));
                }
            }
            let state = &self.states[user];
            let condition = speller.spell(&nodes, usize::MAX);
            let origin = state.origin.as_ref().filter(|it| it.operator != Operator::Equation);
            let equation = format!("@{} = {condition}", state.priority);
            rows.push((
                speller.names.of(user).to_owned(),
                equation,
                origin.map(|_| Escapes::Report.apply(&describe(user)).into_owned()),
            ));
        }
        let names = column(rows.iter().map(|row| &row.0), WIDEST_NAME);
        let equations = column(rows.iter().map(|row| &row.1), WIDEST_EQUATION);
        for (name, equation, comment) in rows {
            match comment {
                Some(comment) => writeln!(text, "{name:names$} {equation:equations$}  # {comment}"),
                None => writeln!(text, "{name:names$} {equation}"),
            }
            .expect("a string takes any text");
        }
        text
    }
}

fn column<'a>(cells: impl Iterator<Item = &'a String>, widest: usize) -> usize {
    cells.map(|cell| cell.chars().count()).filter(|&width| width <= widest).max().unwrap_or(0)
}
