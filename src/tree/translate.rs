//! From a formula's automaton on transition systems to an automaton with directions (Kupferman,
//! Vardi and Wolper, 2000).
//!
//! A row follows the formula's automaton within one node, where the letter decides the literals,
//! up to the modalities, which become a move for each direction. A loop within the node is won or
//! lost by its greatest priority, so formulas need not be guarded. A new state is an old one with
//! the greatest priority on the way to it; if the formula is alternation-free, that is its own.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::alphabet::{Alphabet, GREATEST_DEGREE, Symbol, letters_in, propositions, set_letter};
use super::automaton::{Delta, Frontier, Row, TreeAutomaton, distinct};
use super::error::{TreeError, TreeInputError};
use super::formulas::{AND, Formula, Formulas, OR};
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::{Place, Source};
use crate::file::folded;
use crate::game::{Player, Priority};
use crate::interner::Interner;
use crate::notation::Rule;
use crate::omega::{Condition, Extremum, Graph, sorted};
use crate::stack::deeper;

/// The most propositions whose subsets are all made letters.
const MOST_PROPOSITIONS: usize = 16;

/// The alphabet to translate for.
pub enum Letters<'a> {
    /// All sets of the formula's propositions and these.
    Subsets(&'a [String]),
    /// The letters that this text lists.
    Listed(&'a Arc<Source>),
}

impl TreeAutomaton {
    /// The automaton of the trees that satisfy a property, whose text is at `place`. It is Büchi if
    /// the property is alternation-free, and else parity.
    pub fn from_property(
        automaton: &Automaton,
        place: &Place,
        letters: Letters,
        degrees: &[u32],
        budget: &Budget,
    ) -> Result<Self, TreeError> {
        refuse_actions(automaton, place)?;
        if degrees.iter().max().is_none_or(|&degree| degree > GREATEST_DEGREE) {
            return Err(TreeInputError::BadDegrees(GREATEST_DEGREE).maybe_at(None));
        }
        let alphabet = Alphabet {
            letters: letters.list(automaton, place)?,
            degrees: sorted(degrees.iter().copied()),
            letters_place: place.clone(),
            degrees_place: place.clone(),
        };
        let mut unfolding = Unfolding::new(automaton, &alphabet, budget);
        let fresh = |q: StateId| Visit { q, top: automaton.states[q].priority, heads: Vec::new() };
        let start = (automaton.start, fresh(automaton.start).top);
        let (delta, keys) = Delta::explore(start, budget, |(q, _), frontier, formulas| {
            let row = |symbol| {
                Ok(Row {
                    symbol,
                    formula: unfolding.formula(fresh(q), symbol, frontier, formulas)?,
                })
            };
            alphabet.symbols().map(row).collect()
        })?;
        let parity = |q: &StateId| automaton.states[*q].priority % 2;
        let is_weak = |states: &[StateId]| states.iter().all(|q| parity(q) == parity(&states[0]));
        let condition = if automaton.components().iter().all(|part| is_weak(&part.states)) {
            Condition::Buchi(delta.states().filter(|&q| keys[q as usize].1 % 2 == 0).collect())
        } else {
            Condition::Parity(Extremum::Max, keys.iter().map(|key| key.1).collect())
        };
        let names = distinct(delta.states().map(|q| q.to_string()));
        Ok(Self { alphabet, names, delta, condition }.reduced(budget)?.numbered())
    }
}

fn refuse_actions(automaton: &Automaton, place: &Place) -> Result<(), TreeError> {
    for state in &automaton.states {
        if let TransitionCondition::Box(actions, _) | TransitionCondition::Diamond(actions, _) =
            state.condition
            && !automaton.actions[actions].is_any()
        {
            return Err(
                TreeInputError::Actions.at(state.origin.as_ref().map_or(place, |it| &it.place))
            );
        }
    }
    Ok(())
}

impl Letters<'_> {
    fn list(self, automaton: &Automaton, place: &Place) -> Result<Interner<String>, TreeError> {
        let more = match self {
            Self::Subsets(more) => more,
            Self::Listed(text) => {
                let help = "write it as in `a,b` or `{},{p},{p,q}`";
                return Ok(letters_in(text, Rule::letter_list, help)?
                    .into_iter()
                    .map(|it| it.0)
                    .collect());
            }
        };
        let names = sorted(automaton.propositions.iter().chain(more).map(String::as_str));
        let (count, most) = (names.len(), MOST_PROPOSITIONS);
        if count > most {
            return Err(TreeInputError::TooManyPropositions { count, most }.at(place));
        }
        let subset =
            |bits: u32| set_letter((0..count).filter(|i| bits >> i & 1 == 1).map(|i| names[i]));
        Ok((0..1 << count).map(subset).collect())
    }
}

/// A state as it is met within a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Visit {
    q: StateId,
    /// The greatest priority since the play entered the node and the state's component.
    top: Priority,
    /// The heads of loops that the play may come back to, each with the greatest priority since.
    heads: Vec<(StateId, Priority)>,
}

struct Unfolding<'a> {
    automaton: &'a Automaton,
    budget: &'a Budget,
    /// The propositions of each letter.
    truths: Vec<Vec<String>>,
    component: Vec<usize>,
    /// Components by the steps within a node.
    local: Vec<usize>,
    /// Every loop within a node passes a head.
    is_head: IndexVec<StateId, bool>,
    known: FxHashMap<(Visit, Symbol), Formula>,
}

impl<'a> Unfolding<'a> {
    fn new(automaton: &'a Automaton, alphabet: &Alphabet, budget: &'a Budget) -> Self {
        let components = |modal: bool| {
            let successors = |condition: &TransitionCondition| match condition {
                TransitionCondition::Box(..) | TransitionCondition::Diamond(..) if !modal => vec![],
                _ => condition.successors().iter().map(|q| q.raw()).collect(),
            };
            let graph =
                Graph(automaton.states.iter().map(|it| successors(&it.condition)).collect());
            let mut numbers = vec![0; graph.0.len()];
            for (number, members) in graph.components(&graph.vertices()).into_iter().enumerate() {
                members.into_iter().for_each(|q| numbers[q as usize] = number);
            }
            numbers
        };
        let (component, local) = (components(true), components(false));
        let mut is_head = IndexVec::from_vec(vec![false; local.len()]);
        for (q, state) in automaton.states.iter_enumerated() {
            for &to in state.condition.successors() {
                is_head[to] |= to <= q && local[to.index()] == local[q.index()];
            }
        }
        let truths = alphabet.letters.iter().map(|letter| propositions(letter)).collect();
        Self { automaton, budget, truths, component, local, is_head, known: FxHashMap::default() }
    }

    fn formula(
        &mut self,
        visit: Visit,
        symbol: Symbol,
        frontier: &mut Frontier<(StateId, Priority)>,
        formulas: &mut Formulas,
    ) -> Result<Formula, LimitError> {
        self.budget.tick()?;
        if let Some(&(_, top)) = visit.heads.iter().find(|head| head.0 == visit.q) {
            return Ok(Formula::won_by(Player::of(top)));
        }
        let key = (visit, symbol);
        if let Some(&formula) = self.known.get(&key) {
            return Ok(formula);
        }
        let (visit, condition) = (&key.0, &self.automaton.states[key.0.q].condition);
        let chooser = match condition {
            TransitionCondition::True
            | TransitionCondition::And(_)
            | TransitionCondition::Box(..) => AND,
            _ => OR,
        };
        let mut operands = Vec::new();
        match *condition {
            TransitionCondition::Literal(p, value) => {
                let holds = self.truths[symbol.letter.index()]
                    .contains(&folded(&self.automaton.propositions[p]).into_owned());
                operands.extend((holds == value).then_some(Formula::TRUE));
            }
            TransitionCondition::Box(_, q) | TransitionCondition::Diamond(_, q) => {
                let step = |direction| match self.automaton.states[q].condition {
                    TransitionCondition::True => Formula::TRUE,
                    TransitionCondition::False => Formula::FALSE,
                    _ => Formula::step(direction, frontier.state((q, self.onward(visit, q).top))),
                };
                operands.extend((0..symbol.degree).map(step));
            }
            _ => {
                for &q in condition.successors() {
                    let next = self.onward(visit, q);
                    operands.push(deeper(|| self.formula(next, symbol, frontier, formulas))?);
                }
            }
        }
        let formula = formulas.junction(chooser, operands);
        self.known.insert(key, formula);
        Ok(formula)
    }

    fn onward(&self, from: &Visit, q: StateId) -> Visit {
        let priority = self.automaton.states[q].priority;
        let stays = |numbers: &[usize]| numbers[from.q.index()] == numbers[q.index()];
        let top = if stays(&self.component) { from.top.max(priority) } else { priority };
        let mut heads = Vec::new();
        if stays(&self.local) {
            let passed =
                from.heads.iter().copied().chain(self.is_head[from.q].then_some((from.q, 0)));
            heads.extend(passed.map(|(head, since)| (head, since.max(priority))));
        }
        Visit { q, top, heads }
    }
}
