//! Plays a saved strategy against every move of the opponent.
//!
//! The plays make up a graph. The proof is right if each move of the strategy is legal, no play ends
//! in a loss, and on every cycle the greatest priority is the winner's. With m moves and d
//! priorities that takes O(m log d).

use std::borrow::Cow;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::fingerprint::fingerprint;
use super::{Certificate, Entry, Proof};
use crate::automaton::{Automaton, StateId, TransitionCondition};
use crate::budget::{Budget, LimitError};
use crate::game::{self, Claim, GameBuilder, Player, Vertex};
use crate::interner::Interner;
use crate::model::{Model, State};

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

/// A position of the acceptance game.
type ProductVertex = (StateId, State);

impl Certificate {
    /// For each automaton, the answer that the certificate proves: whether it accepts the model.
    pub(crate) fn verify<'a>(
        &self,
        model: &Model,
        automata: impl IntoIterator<Item = &'a Automaton>,
        budget: &Budget,
    ) -> Result<Vec<Result<bool, ProofError>>, LimitError> {
        let is_for_model = self.model == fingerprint(model);
        let names = model.states().map(|s| (model.name(s), s)).collect();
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

struct Checker<'a> {
    model: &'a Model,
    automaton: &'a Automaton,
    proof: &'a Proof,
    names: &'a FxHashMap<Cow<'a, str>, State>,
}

impl Checker<'_> {
    fn state(&self, name: &str) -> Result<State, ProofError> {
        self.names.get(name).copied().ok_or_else(|| ProofError::UnknownState(name.into()))
    }

    fn flaw(&self, kind: fn(usize, String) -> ProofError, (q, s): ProductVertex) -> ProofError {
        kind(q.index(), self.model.name(s).into())
    }

    fn starts(&self) -> Result<Interner<ProductVertex>, ProofError> {
        let start = |name: &String| Ok((self.automaton.start, self.state(name)?));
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

    /// Where the strategy moves from each position, legally or not.
    fn strategy(&self) -> Result<FxHashMap<ProductVertex, ProductVertex>, ProofError> {
        let mut strategy = FxHashMap::default();
        for (q, entry) in self.automaton.states.indices().zip(&self.proof.automaton) {
            let operand = *self.automaton.states[q].condition.successors().first().unwrap_or(&q);
            let picks = entry.picks.iter().map(|(at, next)| (at, StateId::from_raw(*next), at));
            for (at, next, to) in picks.chain(entry.steps.iter().map(|(at, to)| (at, operand, to)))
            {
                let at = (q, self.state(at)?);
                if strategy.insert(at, (next, self.state(to)?)).is_some() {
                    return Err(self.flaw(ProofError::TwoMoves, at));
                }
            }
        }
        Ok(strategy)
    }

    fn check(&self, budget: &Budget) -> Result<Result<bool, ProofError>, LimitError> {
        let Self { model, automaton, .. } = *self;
        let (mut positions, strategy) =
            match self.starts().and_then(|it| Ok((it, self.strategy()?))) {
                Ok(read) => read,
                Err(flaw) => return Ok(Err(flaw)),
            };
        let winner = if self.proof.holds { Player::Even } else { Player::Odd };
        let labels = automaton.labels_in(model);
        let truth = model.truth(automaton.propositions.iter().map(String::as_str));
        let (mut plays, mut moves, mut done) = (GameBuilder::default(), Vec::new(), 0);
        while let Some(&at @ (q, s)) = positions.get_index(done) {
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
                match strategy.get(&at) {
                    Some(chosen) if moves.contains(chosen) => {
                        moves.splice(.., [*chosen]).for_each(drop)
                    }
                    _ => return Ok(Err(self.flaw(ProofError::NoMove, at))),
                }
            }
            // Every choice that is left is the opponent's.
            let successors = moves.drain(..).map(|to| Vertex::new(positions.insert_full(to).0));
            plays.push(winner.opponent(), state.priority, successors);
            done += 1;
        }
        let claims = IndexVec::from_vec(vec![Some(Claim { winner, strategy: None }); done]);
        Ok(match game::verify(&plays.finish(), &claims, budget)? {
            Some(flaw) => Err(self.flaw(ProofError::LosingCycle, positions[flaw.vertex.index()])),
            None => Ok(self.proof.holds),
        })
    }
}
