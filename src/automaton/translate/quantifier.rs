//! Path quantifiers. `E φ` runs the word automaton of φ along one path, and `A φ` is the dual of
//! `E !φ` (Dam, "CTL* and ECTL* as fragments of the modal μ-calculus").
//!
//! The word automaton may test an atom that the formula only gains from, to choose between two
//! edges. Each condition is weakened until it does not, which keeps the language. So the result is
//! monotone in every operand, and a fixpoint variable may be one. The cost is that of the automaton.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Translator;
use super::runs::{Runs, Source};
use crate::automaton::paths::{Event, Guard, Wording};
use crate::automaton::{Origin, StateId, TransitionCondition};
use crate::budget::LimitError;
use crate::diagnostic::Place;
use crate::formula::{ActionFormula, Choice, FormulaError, Kind, NodeId, ParseError, deeper};
use crate::word::{
    Alternatives, AtomId, Atoms, Buchi, Letters, Limits, Opaque, Operation, PartId, PathFormula,
    StreettPair, Test, WordStateId, both,
};

/// So many fairness assumptions in a formula are left out of its word automaton, and become an
/// acceptance condition. Where there is one anyway, all are.
const LEAST_ASSUMPTIONS: usize = 3;

pub(super) fn exhausted(at: &Origin) -> impl Fn(LimitError) -> ParseError {
    |limit| FormulaError::Limit(limit).at(at.place.clone())
}

/// Turns conditions on letters into states and action formulas.
pub(super) struct Guards<'t, 'a> {
    pub runs: Runs<'t, 'a>,
    pub atoms: Atoms<'a>,
    states: FxHashMap<Letters, StateId>,
}

impl<'a> Translator<'a> {
    pub(super) fn guards<'t>(&'t mut self, choice: Choice, at: &'t Origin) -> Guards<'t, 'a> {
        let opaque = self.options.replaced.map_or(Opaque::Large, |it| Opaque::LargeOrAround(it.0));
        let atoms = Atoms::new(self.property, opaque, self.budget);
        Guards { runs: Runs::new(self, choice, at), atoms, states: FxHashMap::default() }
    }

    /// A new state for the quantifier at `node`, as the user wrote it.
    pub(super) fn paths(
        &mut self,
        node: NodeId,
        written: Choice,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        if self.is_outline {
            let formula = PathFormula::new(self.property.formula(), node, at.negated, None);
            let body = self.outline_of(&formula)?;
            return Ok(self.add(TransitionCondition::State(body), at));
        }
        let choice = written.dual_if(at.negated);
        let replaced =
            self.options.replaced.map(|(it, value)| (it, value == (choice == Choice::Some)));
        let formula =
            PathFormula::new(self.property.formula(), node, written == Choice::All, replaced);
        let fair = self.fair_alternatives(choice, at)?;
        let mut guards = self.guards(choice, at);
        let (conjuncts, assumed) = guards
            .assumptions(&formula, if fair.is_some() { 1 } else { LEAST_ASSUMPTIONS })
            .map_err(exhausted(at))?;
        let buchi = Buchi::new(&formula, &conjuncts, &mut guards.atoms).map_err(exhausted(at))?;
        let word = guards.word(&buchi, fair.is_none().then_some(&assumed))?;
        let own = vec![guards.pairs(&assumed, None)?];
        let acceptance = match fair {
            Some(fair) => Some(both(&fair, &own, || Ok(())).map_err(exhausted(at))?),
            None => (!assumed.is_empty()).then_some(own),
        };
        let mut quantifier = guards.runs.quantifier(word, acceptance)?;
        let state = quantifier.state;
        if self.options.is_explained {
            let wordings = formula.parts.indices().map(|it| self.wording(&formula, it, choice));
            let wordings = wordings.collect::<Result<_, _>>()?;
            quantifier.formula = Some((Arc::new(formula), wordings));
            self.builder.paths.push(quantifier);
        }
        Ok(state)
    }

    fn wording(
        &mut self,
        formula: &PathFormula,
        part: PartId,
        choice: Choice,
    ) -> Result<Wording, ParseError> {
        let part = &formula.parts[part];
        let leaf = match part.operation {
            Operation::State => {
                let holds = self.state(part.node, part.negated != (choice == Choice::All))?;
                Some(Guard {
                    holds: Some(holds),
                    action: self.builder.action(ActionFormula::any()),
                })
            }
            Operation::Step(action) => {
                let action = self.action(action)?;
                Some(Guard { holds: None, action: self.builder.action(action) })
            }
            _ => None,
        };
        Ok(Wording { origin: self.origin(part.node, part.negated), leaf })
    }
}

impl Guards<'_, '_> {
    /// The conjuncts that are left to the word automaton, and the pairs of the others.
    fn assumptions(
        &mut self,
        formula: &PathFormula,
        least: usize,
    ) -> Result<(Vec<PartId>, Vec<StreettPair<Letters>>), LimitError> {
        let leaves = self.atoms.leaves(formula);
        let (limits, all) = (Limits { formula, leaves: &leaves }, formula.conjuncts());
        let (mut rest, mut pairs) = (Vec::new(), Vec::new());
        let recurs = |it: &StreettPair<Letters>| !it.recurs.is_empty();
        for &part in &all {
            let alternatives: Alternatives<_> = match limits.obstacle(part) {
                None => limits.alternatives(part, &mut self.atoms.conditions)?,
                Some(_) => Vec::new(),
            };
            match &alternatives[..] {
                [only] if only.iter().any(recurs) => pairs.extend_from_slice(only),
                _ => rest.push(part),
            }
        }
        Ok(if pairs.len() < least { (all, Vec::new()) } else { (rest, pairs) })
    }

    /// `ending` has the pairs that a path must meet in a dead end, unless it may not end.
    fn word(
        &mut self,
        buchi: &Buchi,
        ending: Option<&[StreettPair<Letters>]>,
    ) -> Result<IndexVec<WordStateId, Source>, ParseError> {
        let (at, conditions) = (self.runs.at, &mut self.atoms.conditions);
        let repeated =
            ending.map(|_| buchi.repetitions(conditions)).transpose().map_err(exhausted(at))?;
        let is_met = ending.into_iter().flatten().fold(Letters::ALL, |all, pair| {
            let either = conditions.or(pair.stays, pair.recurs);
            conditions.and(all, either)
        });
        let mut word = IndexVec::new();
        for (q, state) in buchi.states.iter_enumerated() {
            let (mut edges, mut over) = (Vec::new(), Letters::NONE);
            for &(letters, to) in &state.edges {
                for pair in self.separate(letters) {
                    if buchi.is_final(to) && pair[1] == Letters::ALL && ending == Some(&[]) {
                        over = self.atoms.conditions.or(over, pair[0]);
                    }
                    edges.push((self.guard(pair)?, to));
                }
            }
            let Atoms { conditions, all, .. } = &mut self.atoms;
            let ends = conditions.and(repeated.as_ref().map_or(Letters::NONE, |it| it[q]), is_met);
            let ends = conditions.without(ends, |atom| all[atom].is_step);
            let ends = conditions.monotone(ends, |atom| all[atom].better());
            let at_dead_end =
                (!conditions.implies(ends, over)).then(|| self.state(ends)).transpose()?;
            let (is_accepting, component) = (state.is_accepting, state.component);
            word.push(Source {
                is_accepting,
                is_final: buchi.is_final(q),
                component,
                edges,
                at_dead_end,
            });
        }
        self.atoms.conditions.check().map_err(exhausted(at))?;
        Ok(word)
    }

    pub fn pairs(
        &mut self,
        pairs: &[StreettPair<Letters>],
        constraint: Option<&Place>,
    ) -> Result<Vec<StreettPair<Event>>, ParseError> {
        let mut event = |&letters: &Letters| {
            let guards: Result<_, _> =
                self.separate(letters).into_iter().map(|it| self.guard(it)).collect();
            guards.map(|guards| Event { guards, constraint: constraint.cloned() })
        };
        let pairs = pairs.iter().map(|pair| pair.try_map(&mut event)).collect();
        self.atoms.conditions.check().map_err(exhausted(self.runs.at))?;
        pairs
    }

    /// Monotone conditions on states, each with one on steps.
    fn separate(&mut self, letters: Letters) -> Vec<[Letters; 2]> {
        let Atoms { conditions, all, .. } = &mut self.atoms;
        let better = |atom: AtomId| all[atom].better();
        let letters = conditions.monotone(letters, better);
        let pairs =
            conditions.separate(letters, &|atom| all[atom].is_step, &mut FxHashMap::default());
        pairs.into_iter().map(|pair| pair.map(|it| conditions.monotone(it, better))).collect()
    }

    fn guard(&mut self, [state, step]: [Letters; 2]) -> Result<Guard, ParseError> {
        let holds = (state != Letters::ALL).then(|| self.state(state)).transpose()?;
        let action = self.action(step)?;
        Ok(Guard { holds, action: self.runs.translator.builder.action(action) })
    }

    /// A condition as a sum: each atom's value, if it matters, with what else must hold.
    fn cases(&mut self, Test { low, high, .. }: Test) -> Vec<(Option<bool>, Letters)> {
        let conditions = &mut self.atoms.conditions;
        let cases =
            [(true, high, low), (false, low, high)].into_iter().filter(|it| !it.1.is_empty());
        cases
            .map(|(value, it, other)| ((!conditions.implies(it, other)).then_some(value), it))
            .collect()
    }

    fn state(&mut self, letters: Letters) -> Result<StateId, ParseError> {
        self.atoms.conditions.check().map_err(exhausted(self.runs.at))?;
        if let Some(&known) = self.states.get(&letters) {
            return Ok(known);
        }
        let Some(test) = self.atoms.conditions.test(letters) else {
            return Ok(self.runs.constant(!letters.is_empty()));
        };
        let (node, is_dual) = (self.atoms.all[test.atom].node, self.runs.choice == Choice::All);
        let mut ways = Vec::new();
        for (value, rest) in self.cases(test) {
            let literal =
                value.map(|it| self.runs.translator.state(node, it == is_dual)).transpose()?;
            let rest = (rest != Letters::ALL).then(|| deeper(|| self.state(rest))).transpose()?;
            ways.push(self.runs.join(Choice::All, literal.into_iter().chain(rest)));
        }
        let state = self.runs.join(Choice::Some, ways);
        self.states.insert(letters, state);
        Ok(state)
    }

    fn action(&mut self, letters: Letters) -> Result<ActionFormula, ParseError> {
        self.atoms.conditions.check().map_err(exhausted(self.runs.at))?;
        let Some(test) = self.atoms.conditions.test(letters) else {
            return Ok(ActionFormula::any());
        };
        let translator = &mut *self.runs.translator;
        let Kind::Step(step) = *translator.property.formula().kind(self.atoms.all[test.atom].node)
        else {
            unreachable!("the condition has only steps")
        };
        let (step, mut ways) = (translator.action(step)?, Vec::new());
        for (value, rest) in self.cases(test) {
            let literal = value.map(|it| if it { step.clone() } else { step.negated() });
            let rest = (rest != Letters::ALL).then(|| deeper(|| self.action(rest))).transpose()?;
            ways.push(ActionFormula::all(literal.into_iter().chain(rest).collect()).negated());
        }
        Ok(ActionFormula::all(ways).negated())
    }
}
