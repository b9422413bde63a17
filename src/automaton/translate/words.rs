//! A path formula on the structures in which each state has one successor, in linear size.
//!
//! There `X` is a box, and is its own dual. With boxes only, every path of a total model is a model
//! too, so satisfiability needs no word automaton. Each past operator gets a hidden proposition, which
//! may hold only where its operand held one step before.

use index_vec::{IndexVec, index_vec};

use super::{Rank, Translated, Translation, Translator};
use crate::automaton::{Automaton, Operator, Origin, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::formula::{Choice, Fixpoint, FormulaError, ParseError, Property};
use crate::word::{MOST_DELAY, Operation, PartId, PathFormula};

/// So many conjuncts `F G f` keep their own states. A search meets every subset of them.
const MOST_PERSISTENCES: usize = 4;

impl Property {
    /// The automaton of an LTL property, or of its negation, whose total models have only paths that
    /// satisfy it. The names of its hidden propositions start with `hidden`.
    pub fn on_words(
        &self,
        negated: bool,
        hidden: &str,
        how: &Translation,
    ) -> Result<Translated, ParseError> {
        let formula = PathFormula::new(self.formula(), self.root(), negated, None);
        let (automaton, notes) = Translator::with(self, how, false, |translator| {
            let start = translator.words(&formula, hidden)?;
            translator.finish(start)
        })?;
        Ok(Translated { automaton, is_partial: false, notes })
    }

    /// An automaton that agrees with the usual one on total structures, and has a state for each
    /// subformula. There is one if the property is a path formula that CTL says in the same shape.
    pub fn as_ctl(&self, budget: &Budget) -> Option<Automaton> {
        let negated = self.quantifier().filter(|_| self.has_path_formula())? == Choice::Some;
        PathFormula::new(self.formula(), self.root(), negated, None)
            .is_deterministic()
            .then_some(())?;
        let how = Translation { budget: Some(budget), ..Translation::default() };
        let automaton = self.on_words(negated, "", &how).ok()?.automaton;
        Some(if negated { automaton.complement() } else { automaton })
    }

    /// [`Self::on_words`] without hidden propositions, at the cost of a word automaton. That must
    /// have taken the property.
    pub fn on_all_paths(&self, negated: bool, budget: &Budget) -> Result<Automaton, LimitError> {
        let how = Translation { budget: Some(budget), ..Translation::default() };
        let built = Translator::with(self, &how, false, |translator| {
            let at = translator.origin(self.root(), negated);
            let start = translator.paths(self.root(), Choice::All.dual_if(negated), &at)?;
            translator.finish(start)
        });
        built.map(|it| it.0).map_err(|error| match error.problem {
            FormulaError::Limit(limit) => limit,
            _ => LimitError::Size,
        })
    }
}

impl Translator<'_> {
    /// A state for each subformula, on a cycle if it recurs. They do not mean what the formula does.
    pub(super) fn outline_of(&mut self, formula: &PathFormula) -> Result<StateId, ParseError> {
        let mut states = IndexVec::<PartId, StateId>::new();
        for part in &formula.parts {
            let at = &Origin { whole: true, ..self.origin(part.node, part.negated) };
            let mut operands = Vec::from_iter(part.operation.operands().map(|it| states[it]));
            states.push(match part.operation {
                Operation::State => self.state(part.node, part.negated)?,
                Operation::Loop(fixpoint, choice, ..) => {
                    let q = self.open_loop(Rank::Loop, fixpoint, at);
                    operands.push(self.step(Choice::All, q, at));
                    self.builder.define(q, TransitionCondition::junction(choice, operands));
                    q
                }
                Operation::Bounded(_, [first, _], f) if first > 0 => {
                    self.step(Choice::All, states[f], at)
                }
                _ => self.join(Choice::All, operands, at),
            });
        }
        Ok(states[formula.root])
    }

    fn words(&mut self, formula: &PathFormula, hidden: &str) -> Result<StateId, ParseError> {
        let mut states = IndexVec::<PartId, StateId>::new();
        let (mut initially, mut always) = (Vec::new(), Vec::new());
        let mut is_conjunct = index_vec![false; formula.parts.len()];
        for part in &formula.parts {
            if let Operation::Junction(Choice::All, operands) = &part.operation {
                operands.iter().for_each(|&it| is_conjunct[it] = true);
            }
        }
        for (index, part) in formula.parts.iter_enumerated() {
            let at = &self.origin(part.node, part.negated);
            let first_new = self.builder.states.next_idx();
            let mut remembered = |this: &mut Self, first: bool| {
                let proposition = this.builder.proposition(&format!("{hidden}{}", index.raw()));
                let [holds, fails] = [true, false]
                    .map(|it| this.add(TransitionCondition::Literal(proposition, it), at));
                initially.extend((!first).then_some(fails));
                (holds, this.step(Choice::All, fails, at))
            };
            let unfolded = |this: &mut Self, choice: Choice, f: Option<PartId>, g: PartId, rest| {
                let rest = f.map_or(rest, |f| this.join(choice.dual(), [states[f], rest], at));
                TransitionCondition::junction(choice, vec![states[g], rest])
            };
            let state = match part.operation {
                Operation::Constant(value) => self.add(TransitionCondition::constant(value), at),
                Operation::State => self.state(part.node, part.negated)?,
                Operation::Step(action) => {
                    let action = self.action(action)?;
                    let others =
                        self.builder.action(if part.negated { action } else { action.negated() });
                    let never = self.add(TransitionCondition::False, at);
                    self.add(TransitionCondition::Box(others, never), at)
                }
                Operation::Junction(Choice::All, _)
                    if !is_conjunct[index]
                        && let Some(state) = self.persisting(formula, index, &states, at) =>
                {
                    state
                }
                Operation::Junction(choice, ref all) => {
                    self.join(choice, Vec::from_iter(all.iter().map(|&it| states[it])), at)
                }
                Operation::Bounded(choice, bounds, f) => {
                    self.bounded(choice, bounds, states[f], at)?
                }
                Operation::Loop(fixpoint, choice, f, g) => {
                    let q = self.open_loop(Rank::Loop, fixpoint, at);
                    let rest = self.step(Choice::All, q, at);
                    let condition = unfolded(self, choice, f, g, rest);
                    self.builder.define(q, condition);
                    q
                }
                Operation::Previous(first, f) => {
                    let (holds, forgotten) = remembered(self, first);
                    always.push(self.join(Choice::Some, [forgotten, states[f]], at));
                    holds
                }
                Operation::Since(choice, f, g) => {
                    let (holds, forgotten) = remembered(self, choice == Choice::All);
                    let condition = unfolded(self, choice, f, g, holds);
                    let q = self.add(condition, at);
                    always.push(self.join(Choice::Some, [forgotten, q], at));
                    q
                }
            };
            let is_case = matches!(part.operation, Operation::Junction(Choice::All, _))
                && at.operator == Operator::Iff;
            if state >= first_new && !is_case && !matches!(part.operation, Operation::State) {
                self.builder.states[state].origin = Some(Origin { whole: true, ..at.clone() });
            }
            states.push(state);
        }
        if always.is_empty() {
            return Ok(states[formula.root]);
        }
        let root = &formula.parts[formula.root];
        let at = &self.origin(root.node, root.negated);
        let memory = self.open_loop(Rank::Loop, Fixpoint::Greatest, at);
        always.push(self.step(Choice::All, memory, at));
        self.builder.define(memory, TransitionCondition::And(always));
        initially.extend([memory, states[formula.root]]);
        Ok(self.join(Choice::All, initially, at))
    }

    /// A conjunction with many `F G f`, as one with a single `F (G f & G g & …)`.
    fn persisting(
        &mut self,
        formula: &PathFormula,
        conjunction: PartId,
        states: &IndexVec<PartId, StateId>,
        at: &Origin,
    ) -> Option<StateId> {
        let (mut lasting, mut others) = (Vec::new(), Vec::new());
        for part in formula.conjuncts_of(conjunction) {
            match formula.persistence(part) {
                Some(always) => lasting.push(states[always]),
                None => others.push(states[part]),
            }
        }
        (lasting.len() > MOST_PERSISTENCES).then(|| {
            let q = self.open_loop(Rank::Loop, Fixpoint::Least, at);
            let options = vec![self.join(Choice::All, lasting, at), self.step(Choice::All, q, at)];
            self.builder.define(q, TransitionCondition::Or(options));
            others.push(q);
            self.join(Choice::All, others, at)
        })
    }

    fn bounded(
        &mut self,
        choice: Choice,
        [first, last]: [u32; 2],
        goal: StateId,
        at: &Origin,
    ) -> Result<StateId, ParseError> {
        if last > MOST_DELAY {
            return Err(FormulaError::Limit(LimitError::Size).at(at.place.clone()));
        }
        (0..last).rev().try_fold(goal, |rest, distance| {
            self.tick(at)?;
            let later = self.step(Choice::All, rest, at);
            Ok(if distance < first { later } else { self.join(choice, [goal, later], at) })
        })
    }
}
