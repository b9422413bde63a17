//! Union, intersection and projection.
//!
//! Nondeterministic automata give a nondeterministic result. A union, and an intersection with an
//! alternating automaton, put the two side by side; else an intersection is a product.

use std::borrow::Cow;
use std::sync::Arc;

use super::alphabet::{Alphabet, Letter, Symbol, letters_in};
use super::automaton::{Delta, Row, START, TreeAutomaton};
use super::convert::{ConditionKind, chain};
use super::error::TreeError;
use super::formulas::{AND, OR, State};
use crate::budget::{Budget, LimitError};
use crate::diagnostic::{Place, Source, abridged};
use crate::game::Player;
use crate::interner::Interner;
use crate::notation::{NotationError, Rule};
use crate::omega::{Condition, Extremum, Pair};

impl TreeAutomaton {
    pub fn union(&self, other: &Self, budget: &Budget) -> Result<Self, TreeError> {
        Ok(self.beside(OR, &*self.aligned(other)?, budget)?)
    }

    pub fn intersect(&self, other: &Self, budget: &Budget) -> Result<Self, TreeError> {
        let other = self.aligned(other)?;
        if !self.is_nondeterministic() || !other.is_nondeterministic() {
            return Ok(self.beside(AND, &other, budget)?);
        }
        let product = self.reduced(budget)?.product(&other.reduced(budget)?, budget)?;
        let kind = match [self.kind(), other.kind()] {
            [ConditionKind::Buchi, ConditionKind::Buchi] => ConditionKind::Buchi,
            kinds if kinds.contains(&ConditionKind::Streett) => ConditionKind::Streett,
            _ => ConditionKind::Parity,
        };
        product.with_kind(kind, budget)
    }

    /// The trees that come from accepted ones by renaming letters as `map` says, as in `a=c,b=c`.
    pub fn project(&self, map: &Arc<Source>, budget: &Budget) -> Result<Self, TreeError> {
        let mut images: Vec<Option<(String, Place)>> = vec![None; self.alphabet.letters.len()];
        for pair in letters_in(map, Rule::letter_map, "write it as in `a=c,b=c`")?.chunks(2) {
            let ((from, place), (to, _)) = (&pair[0], &pair[1]);
            let letter = self.alphabet.letter(from).map_err(|problem| problem.at(place))?;
            if let Some((_, first)) = images[letter.index()].replace((to.clone(), place.clone())) {
                let what = format!("the image of `{}`", abridged(from));
                return Err(NotationError::Repeated { what, first }.at(place.clone()).into());
            }
        }
        let mut letters = Interner::default();
        let image = |(own, image): (&String, Option<(String, Place)>)| {
            Letter::new(letters.insert_full(image.map_or_else(|| own.clone(), |it| it.0)).0)
        };
        let images: Vec<_> = self.alphabet.letters.iter().zip(images).map(image).collect();
        let alphabet = Alphabet { letters, ..self.alphabet.clone() };
        // Copies of an alternating automaton could each guess another letter at one node.
        Ok(self.nondeterministic(budget)?.relettered(alphabet, &images).reduced(budget)?)
    }

    /// `other` with its letters in our order.
    pub(super) fn aligned<'a>(&self, other: &'a Self) -> Result<Cow<'a, Self>, TreeError> {
        let images = self.alphabet.matching(&other.alphabet)?;
        Ok(match images.is_sorted() {
            true => Cow::Borrowed(other),
            false => Cow::Owned(other.relettered(self.alphabet.clone(), &images)),
        })
    }

    fn relettered(&self, alphabet: Alphabet, images: &[Letter]) -> Self {
        let mut delta = Delta::default();
        delta.formulas = self.delta.formulas.clone();
        let image = |&Row { symbol, formula }: &Row| Row {
            symbol: Symbol { letter: images[symbol.letter.index()], ..symbol },
            formula,
        };
        self.delta
            .states()
            .for_each(|q| delta.push(self.delta.rows(q).iter().map(image).collect()));
        Self { alphabet, delta, names: self.names.clone(), condition: self.condition.clone() }
    }

    /// Both automata, behind a new start in which `chooser` picks one of them.
    fn beside(&self, chooser: Player, other: &Self, budget: &Budget) -> Result<Self, LimitError> {
        let (left, right) = match self.kind() == other.kind() {
            true => (Cow::Borrowed(self), Cow::Borrowed(other)),
            false => (self.prioritised(budget)?, other.prioritised(budget)?),
        };
        let offset = 1 + left.state_count() as State;
        let mut delta = Delta::default();
        let mut copies = Vec::new();
        for (side, first) in [(&left, 1), (&right, offset)] {
            for q in side.delta.states() {
                budget.tick()?;
                copies.push(side.delta.renamed_rows(q, &mut delta.formulas, |to| Some(first + to)));
            }
        }
        let starts = [&copies[0], &copies[left.state_count()]];
        let both = |symbol| {
            let choices = starts.map(|rows| {
                let rest = rows[rows.partition_point(|row| row.symbol < symbol)..].iter();
                let choice = rest.take_while(|row| row.symbol == symbol);
                delta.formulas.junction(OR, choice.map(|row| row.formula))
            });
            Row { symbol, formula: delta.formulas.junction(AND, choices) }
        };
        let start = match chooser {
            OR => starts.into_iter().flatten().copied().collect(),
            AND => self.alphabet.symbols().map(both).collect(),
        };
        [start].into_iter().chain(copies).for_each(|rows| delta.push(rows));
        let condition = side_by_side(&left, &right, offset);
        let names =
            ["init".to_owned()].into_iter().chain(left.names.clone()).chain(right.names.clone());
        self.derived(delta, condition, names).reduced(budget)
    }

    /// The Streett automaton that runs two nondeterministic ones in step.
    pub(super) fn product(&self, other: &Self, budget: &Budget) -> Result<Self, LimitError> {
        let (left, right) = (self.conjunctive(budget)?, other.conjunctive(budget)?);
        let tuple = |side: &Self, row: &Row| {
            side.delta.formulas.as_tuple(row.formula, row.symbol.degree).expect("rows are tuples")
        };
        let (delta, pairs) =
            Delta::explore((START, START), budget, |(p, q), frontier, formulas| {
                let mut rows = Vec::new();
                for row in left.delta.rows(p) {
                    for partner in right.delta.rows_for(q, row.symbol) {
                        budget.tick()?;
                        let pairs = tuple(&left, row).into_iter().zip(tuple(&right, partner));
                        let formula = formulas.tuple(pairs.map(|pair| frontier.state(pair)));
                        rows.push(Row { formula, ..*row });
                    }
                }
                Ok(rows)
            })?;
        let names = pairs.iter().map(|&(p, q)| format!("{}_{}", left.name(p), right.name(q)));
        Ok(self.derived(delta, left.together(&right, &pairs), names))
    }

    /// The automaton itself if its condition can be said by Streett pairs, else a parity automaton.
    pub(super) fn conjunctive(&self, budget: &Budget) -> Result<Cow<'_, Self>, LimitError> {
        match self.kind() {
            ConditionKind::Streett => Ok(Cow::Borrowed(self)),
            _ => self.prioritised(budget),
        }
    }

    /// The condition on pairs of states that the conditions of two conjunctive automata both hold.
    pub(super) fn together(&self, other: &Self, pairs: &[(State, State)]) -> Condition {
        let streett = |side: &Self, states: Vec<State>| match side.condition.pulled_back(&states) {
            Condition::Streett(pairs) => pairs,
            ranks => chain(&ranks.priorities(states.len()).expect("it is Büchi or parity"), 1),
        };
        let (left, right) = pairs.iter().copied().unzip();
        Condition::Streett([streett(self, left), streett(other, right)].concat())
    }
}

/// The condition of a start state, then the states of `left`, then from `offset` those of `right`.
/// A path stays on one side, where the other side's sets and pairs never apply.
fn side_by_side(left: &TreeAutomaton, right: &TreeAutomaton, offset: State) -> Condition {
    let set = |set: &[State], first: State| set.iter().map(|q| first + q).collect::<Vec<_>>();
    let pairs = |a: &[Pair], b: &[Pair]| {
        let placed = a.iter().map(|pair| (pair, 1)).chain(b.iter().map(|pair| (pair, offset)));
        placed.map(|(p, at)| Pair { missed: set(&p.missed, at), met: set(&p.met, at) }).collect()
    };
    match (&left.condition, &right.condition) {
        (Condition::Buchi(a), Condition::Buchi(b)) => {
            Condition::Buchi([set(a, 1), set(b, offset)].concat())
        }
        (Condition::Muller(a), Condition::Muller(b)) => Condition::Muller(
            a.iter().map(|it| set(it, 1)).chain(b.iter().map(|it| set(it, offset))).collect(),
        ),
        (Condition::Rabin(a), Condition::Rabin(b)) => Condition::Rabin(pairs(a, b)),
        (Condition::Streett(a), Condition::Streett(b)) => Condition::Streett(pairs(a, b)),
        _ => Condition::Parity(
            Extremum::Max,
            [vec![0], left.priorities(), right.priorities()].concat(),
        ),
    }
}
