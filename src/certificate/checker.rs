//! Plays a saved strategy against every move of the opponent.
//!
//! The plays make up a graph. The proof is right if each move of the strategy is legal, no play ends
//! in a loss, and on every cycle the greatest priority is the winner's. A cycle stays in one
//! component of the automaton, so only the moves inside those with a priority of the loser are kept.
//! With m moves and d priorities that takes O(m log d).

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::fingerprint::fingerprint;
use super::table::{ProductVertex, Table};
use super::{Certificate, Entry, Proof, StateName};
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::{AllowedMove, Player, Vertex, losing_cycle};
use crate::interner::Interner;
use crate::model::{Model, State, Sweep};

/// Why a certificate proves nothing. A position is an automaton state's number and a state's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProofError {
    #[error("the certificate is for another model")]
    OtherModel,
    #[error("the certificate is for another property, or for other fairness constraints")]
    OtherProperty,
    #[error("the model has no state `{0}`")]
    UnknownState(String),
    #[error("the proof does not start in the initial states that its answer needs")]
    WrongStart,
    #[error("the strategy has two moves at position ({0}, {1})")]
    TwoMoves(usize, String),
    #[error("the strategy has no legal move at position ({0}, {1})")]
    NoMove(usize, String),
    #[error("the strategy loses on a cycle through position ({0}, {1})")]
    LosingCycle(usize, String),
}

impl Certificate {
    /// For each automaton, the answer that the certificate proves: whether it accepts the model.
    pub(crate) fn verify<'a>(
        &self,
        model: &Model,
        automata: impl IntoIterator<Item = &'a Automaton>,
        budget: &Budget,
    ) -> Result<Vec<Result<bool, ProofError>>, LimitError> {
        let is_for_model = self.model == fingerprint(model);
        let named = model.states().take_while(|_| !model.is_numbered());
        let names = named.map(|s| (model.name(s), s)).collect();
        let verify = |automaton: &Automaton| {
            let entries = automaton.states.indices().map(|q| Entry::new(automaton, q));
            let entries: Vec<Entry> = entries.collect();
            // This only picks the proof, which is then checked against `automaton` itself.
            let fitting = |fits: fn(&Entry, &Entry) -> bool| {
                let mut proofs =
                    self.proofs.iter().filter(|it| it.automaton.len() == entries.len());
                proofs.find(|proof| proof.automaton.iter().zip(&entries).all(|(a, b)| fits(a, b)))
            };
            match fitting(Entry::is_state_of).or_else(|| fitting(Entry::resembles)) {
                _ if !is_for_model => Ok(Err(ProofError::OtherModel)),
                None => Ok(Err(ProofError::OtherProperty)),
                Some(proof) => Checker { model, automaton, proof, names: &names }.check(budget),
            }
        };
        automata.into_iter().map(verify).collect()
    }
}

/// The positions that plays reach, numbered as they are found.
struct Plays {
    numbers: Table,
    count: usize,
    pending: Sweep<(Vertex, ProductVertex)>,
}

impl Plays {
    #[inline]
    fn reach(&mut self, at: ProductVertex) -> Vertex {
        self.numbers.get(at).map(Vertex::from_raw).unwrap_or_else(|| {
            let vertex = Vertex::new(self.count);
            self.count += 1;
            self.numbers.set(at, vertex.raw());
            self.pending.push(at.1, (vertex, at));
            vertex
        })
    }

    fn position(&self, vertex: Vertex) -> ProductVertex {
        self.numbers.find(vertex.raw()).expect("each vertex is a position")
    }
}

struct Checker<'a> {
    model: &'a Model,
    automaton: &'a Automaton,
    proof: &'a Proof,
    /// Empty if the states are named by their numbers.
    names: &'a FxHashMap<Cow<'a, str>, State>,
}

impl Checker<'_> {
    fn state(&self, name: &StateName) -> Result<State, ProofError> {
        match *name {
            StateName::Number(number)
                if self.model.is_numbered() && (number as usize) < self.model.state_count() =>
            {
                Ok(State::from_raw(number))
            }
            _ => name.with_text(|name| {
                self.names.get(name).copied().ok_or_else(|| ProofError::UnknownState(name.into()))
            }),
        }
    }

    fn table(&self) -> Table {
        Table::new(self.automaton.states.len(), self.model.state_count())
    }

    fn flaw(&self, kind: fn(usize, String) -> ProofError, (q, s): ProductVertex) -> ProofError {
        kind(q.index(), self.model.name(s).into())
    }

    fn starts(&self) -> Result<Interner<ProductVertex>, ProofError> {
        let start = |name| Ok((self.automaton.start, self.state(name)?));
        let starts = self.proof.initial.iter().map(start).collect::<Result<Interner<_>, _>>()?;
        let initial = self.model.initial();
        let covered =
            initial.iter().filter(|&&s| starts.contains(&(self.automaton.start, s))).count();
        let needed = if self.proof.holds { initial.len() } else { 1 };
        if covered == starts.len() && covered >= needed {
            Ok(starts)
        } else {
            Err(ProofError::WrongStart)
        }
    }

    /// Where the strategy moves from each position, legally or not: an index into the list.
    fn strategy(&self) -> Result<(Table, Vec<ProductVertex>), ProofError> {
        let (mut indices, mut targets) = (self.table(), Vec::new());
        for (q, entry) in self.automaton.states.indices().zip(&self.proof.automaton) {
            let operand = *self.automaton.states[q].condition.successors().first().unwrap_or(&q);
            let picks = entry.picks.iter().map(|(at, next)| (at, StateId::from_raw(*next), at));
            for (at, next, to) in picks.chain(entry.steps.iter().map(|(at, to)| (at, operand, to)))
            {
                let (at, to) = ((q, self.state(at)?), self.state(to)?);
                if indices.get(at).is_some() {
                    return Err(self.flaw(ProofError::TwoMoves, at));
                }
                indices.set(at, targets.len() as u32);
                targets.push((next, to));
            }
        }
        Ok((indices, targets))
    }

    /// For each state, its component of the automaton, if a play that stays there can be lost.
    fn risky_components(&self, winner: Player) -> IndexVec<StateId, Option<usize>> {
        let states = &self.automaton.states;
        let mut numbers = index_vec![None; states.len()];
        for (number, component) in self.automaton.components().iter().enumerate() {
            if component.states.iter().any(|&q| Player::of(states[q].priority) != winner) {
                component.states.iter().for_each(|&q| numbers[q] = Some(number));
            }
        }
        numbers
    }

    fn check(&self, budget: &Budget) -> Result<Result<bool, ProofError>, LimitError> {
        let Self { model, automaton, .. } = *self;
        let (starts, (indices, targets)) =
            match self.starts().and_then(|it| Ok((it, self.strategy()?))) {
                Ok(read) => read,
                Err(flaw) => return Ok(Err(flaw)),
            };
        let winner = if self.proof.holds { Player::Even } else { Player::Odd };
        let labels = automaton.labels_in(model);
        let truth = model.truth(automaton.propositions.iter().map(String::as_str));
        let mut plays = Plays { numbers: self.table(), count: 0, pending: Sweep::new(model) };
        starts.into_iter().for_each(|at| _ = plays.reach(at));
        let risky = self.risky_components(winner);
        let (mut risky_moves, mut moves) = (Vec::new(), Vec::new());
        while let Some((from, at @ (q, s))) = plays.pending.pop() {
            budget.tick()?;
            let state = &automaton.states[q];
            match state.condition {
                TransitionCondition::Box(action, next)
                | TransitionCondition::Diamond(action, next) => {
                    let transitions = model.transitions(s).iter();
                    let matching = transitions.filter(|t| labels[action].contains(t.label.index()));
                    moves.extend(matching.map(|t| (next, t.to)));
                }
                ref condition => moves.extend(condition.successors().iter().map(|&next| (next, s))),
            }
            // Who has to move and cannot, loses: Odd at a true literal, and Even at a false one.
            let is_odds_turn = match state.condition {
                TransitionCondition::Literal(p, value) => {
                    truth[p.index()].as_ref().is_some_and(|set| set[s.index()]) == value
                }
                TransitionCondition::True
                | TransitionCondition::And(_)
                | TransitionCondition::Box(..) => true,
                _ => false,
            };
            if is_odds_turn == (winner == Player::Odd)
                && !matches!(state.condition, TransitionCondition::State(_))
            {
                match indices.get(at).map(|index| targets[index as usize]) {
                    Some(chosen) if moves.contains(&chosen) => moves.retain(|&to| to == chosen),
                    _ => return Ok(Err(self.flaw(ProofError::NoMove, at))),
                }
            }
            // Every choice that is left is the opponent's.
            for to in moves.drain(..) {
                let vertex = plays.reach(to);
                if risky[q].is_some() && risky[q] == risky[to.0] {
                    risky_moves.push(AllowedMove::new(from, vertex, state.priority));
                }
            }
        }
        Ok(match losing_cycle(winner, risky_moves, budget)? {
            Some(vertex) => Err(self.flaw(ProofError::LosingCycle, plays.position(vertex))),
            None => Ok(self.proof.holds),
        })
    }
}
