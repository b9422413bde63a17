//! Fairness constraints, each translated once and then included where a path quantifier needs it.

use index_vec::index_vec;

use super::quantifier::exhausted;
use super::runs::{Runs, Source};
use super::{Constraint, Translated, Translation, Translator};
use crate::automaton::paths::{Event, Guard};
use crate::automaton::{Origin, StateId, TransitionCondition};
use crate::diagnostic::{Diagnostic, Place};
use crate::formula::{ActionFormula, Choice, FormulaError, Kind, NodeId, ParseError, Property};
use crate::word::{Alternatives, Buchi, Letters, Limits, PathFormula, StreettPair, both};

impl Constraint {
    /// With the notes on its text.
    pub fn new(
        property: &Property,
        how: &Translation,
    ) -> Result<(Self, Vec<Diagnostic>), ParseError> {
        let (formula, place) = (property.formula(), property.place());
        let path = match *formula.kind(property.root()) {
            Kind::Paths(Choice::All, path) if formula.nodes[path].span == place.span => path,
            _ => property.root(),
        };
        if formula.is_path(path) {
            return Translator::with(property, how, false, |it| it.constraint(path, place.clone()));
        }
        let Translated { automaton, notes, .. } = property.automaton(how)?;
        Ok((Self { automaton, alternatives: None, place }, notes))
    }

    pub(super) fn is_state_formula(&self) -> bool {
        self.alternatives.is_none()
    }
}

fn guards_mut(alternatives: &mut Alternatives<Event>) -> impl Iterator<Item = &mut Guard> {
    let pairs = alternatives.iter_mut().flatten();
    pairs.flat_map(|pair| pair.stays.guards.iter_mut().chain(&mut pair.recurs.guards))
}

impl Translator<'_> {
    fn constraint(&mut self, node: NodeId, place: Place) -> Result<Constraint, ParseError> {
        let (syntax, at) = (self.property.formula(), self.origin(self.property.root(), false));
        let formula = PathFormula::new(syntax, node, false, None);
        let mut guards = self.guards(Choice::Some, &at);
        let leaves = guards.atoms.leaves(&formula);
        let limits = Limits { formula: &formula, leaves: &leaves };
        let letters = match (leaves[formula.root], limits.obstacle(formula.root)) {
            (Some(recurs), _) => vec![vec![StreettPair { stays: Letters::NONE, recurs }]],
            (None, Some(part)) => {
                return Err(FormulaError::NotFairness.at(syntax.place(formula.parts[part].node)));
            }
            (None, None) => limits
                .alternatives(formula.root, &mut guards.atoms.conditions)
                .map_err(exhausted(&at))?,
        };
        let alternatives = letters.iter().map(|pairs| guards.pairs(pairs, Some(&place)));
        let mut alternatives = alternatives.collect::<Result<Alternatives<_>, _>>()?;
        // The start state lists the others, which tells their numbers in the finished automaton.
        let states = guards_mut(&mut alternatives).filter_map(|guard| guard.holds).collect();
        let start = self.add(TransitionCondition::And(states), &at);
        let automaton = self.finish(start)?;
        let numbers = automaton.states[automaton.start].condition.successors();
        let states = guards_mut(&mut alternatives).flat_map(|guard| &mut guard.holds);
        states.zip(numbers).for_each(|(state, &number)| *state = number);
        Ok(Constraint { automaton, alternatives: Some(alternatives), place })
    }

    /// The start state of a constraint, or of its negation for `A`.
    pub(super) fn include(&mut self, constraint: &Constraint, choice: Choice) -> StateId {
        match choice {
            Choice::Some => self.builder.include(&constraint.automaton),
            Choice::All => self.builder.include(&constraint.automaton.complement()),
        }
    }

    /// The acceptance condition of all the constraints, if there are any.
    pub(super) fn fair_alternatives(
        &mut self,
        choice: Choice,
        at: &Origin,
    ) -> Result<Option<Alternatives<Event>>, ParseError> {
        if self.options.fair.is_empty() || self.alternatives[choice as usize].is_some() {
            return Ok(self.alternatives[choice as usize].clone());
        }
        let mut all = vec![Vec::new()];
        for constraint in self.options.fair {
            let start = self.include(constraint, choice);
            let own = if let Some(mut own) = constraint.alternatives.clone() {
                for guard in guards_mut(&mut own) {
                    guard.holds = guard.holds.map(|q| start + q);
                    guard.action =
                        self.builder.action(constraint.automaton.actions[guard.action].clone());
                }
                own
            } else {
                let guard =
                    Guard { holds: Some(start), action: self.builder.action(ActionFormula::any()) };
                let event = |guards| Event { guards, constraint: Some(constraint.place.clone()) };
                vec![vec![StreettPair { stays: event(Vec::new()), recurs: event(vec![guard]) }]]
            };
            all = both(&all, &own, || self.budget.tick()).map_err(exhausted(at))?;
        }
        Ok(Some(self.alternatives[choice as usize].insert(all).clone()))
    }

    /// A new state for "a fair path starts here on which `lasts` always holds", or for its dual.
    pub(super) fn fair_run(
        &mut self,
        choice: Choice,
        lasts: Option<StateId>,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        let acceptance = self.fair_alternatives(choice, at)?;
        let guard = Guard { holds: lasts, action: self.builder.action(ActionFormula::any()) };
        let (edges, is_final) = (vec![(guard, Buchi::START)], lasts.is_none());
        let only = Source { is_accepting: true, is_final, component: 0, edges, at_dead_end: None };
        let quantifier = Runs::new(self, choice, at).quantifier(index_vec![only], acceptance)?;
        let state = quantifier.state;
        self.builder.paths.extend(self.options.is_explained.then_some(quantifier));
        Ok(state)
    }
}
