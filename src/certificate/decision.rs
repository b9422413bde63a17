//! The proof of an answer of `sat`, `valid`, `implies` or `equiv`; docs/proofs.md describes the file.
//!
//! Each question asks for a model of some claims, and `equiv` for one of either of two. A witness of one
//! gives one answer, and a refutation of each gives the other.

use serde::{Deserialize, Serialize};

use super::fingerprint::digest;
use super::format::Entry;
use super::refutation::{Refutation, RefutationFlaw};
use super::witness::{Witness, WitnessFlaw, Witnessed};
use crate::automaton::{Conjoin, Question};
use crate::budget::{Budget, LimitError};

pub(super) const FORMAT: &str = "musaic-decision";
pub(super) const VERSION: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum QuestionKind {
    Sat,
    Valid,
    Implies,
    Equiv,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DecisionProof {
    format: String,
    version: u64,
    pub question: QuestionKind,
    pub total: bool,
    pub result: bool,
    /// The properties were translated as LTL, with boxes alone.
    pub words: bool,
    /// A digest of each one's automaton.
    properties: Vec<String>,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    Witness(Witness),
    Refutations(Vec<Refutation>),
}

/// Why the proof of a decision proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecisionFlaw {
    #[error("its evidence is not for the answer that it claims")]
    Result,
    #[error("its evidence does not fit the searches of its question")]
    Searches,
    #[error(transparent)]
    Witness(WitnessFlaw),
    #[error("{}{flaw}", match search { Some(0) => "from left to right, ", Some(_) => "from right to left, ", None => "" })]
    Refutation { search: Option<usize>, flaw: RefutationFlaw },
    #[error("the certificate is for {}{}", if *.0 == 1 { "another property" } else { "other properties, or another order of them" }, .1.as_ref().map_or(String::new(), |step| format!(": {step}")))]
    OtherProperties(usize, Option<Box<Self>>),
}

impl QuestionKind {
    /// The question, if these are as many properties as it takes.
    pub fn about<T>(self, properties: &[T]) -> Option<Question<'_, T>> {
        Some(match (self, properties) {
            (Self::Sat, [only]) => Question::Satisfiable(only),
            (Self::Valid, [only]) => Question::Valid(only),
            (Self::Implies, [left, right]) => Question::Implies(left, right),
            (Self::Equiv, [left, right]) => Question::Equivalent(left, right),
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        if matches!(self, Self::Sat | Self::Valid) { 1 } else { 2 }
    }

    fn result(self, evidence: &Evidence) -> bool {
        matches!(evidence, Evidence::Witness(_)) == (self == Self::Sat)
    }
}

fn digests<T: Conjoin>(properties: &[T]) -> Vec<String> {
    let of = |property: &T| {
        let automaton = property.automaton();
        let entries = automaton.states.indices().map(|q| Entry::new(automaton, q));
        digest(entries.map(|it| (it.condition, it.priority)))
    };
    properties.iter().map(of).collect()
}

impl DecisionProof {
    pub fn new<T: Conjoin>(
        question: QuestionKind,
        properties: &[T],
        total: bool,
        words: bool,
        evidence: Evidence,
    ) -> Self {
        let (result, properties) = (question.result(&evidence), digests(properties));
        Self {
            format: FORMAT.into(),
            version: VERSION,
            question,
            total,
            result,
            words,
            properties,
            evidence,
        }
    }

    /// Whether `result` is the answer to its question about these properties, which must have been
    /// translated as `words` says.
    pub fn verify<T: Witnessed>(
        &self,
        properties: &[T],
        budget: &Budget,
    ) -> Result<Result<(), DecisionFlaw>, LimitError> {
        Ok(match self.check_evidence(properties, budget) {
            Err(
                DecisionFlaw::Witness(WitnessFlaw::Limit(limit))
                | DecisionFlaw::Refutation { flaw: RefutationFlaw::Limit(limit), .. },
            ) => return Err(limit),
            found if digests(properties) == self.properties => found,
            found => {
                Err(DecisionFlaw::OtherProperties(properties.len(), found.err().map(Box::new)))
            }
        })
    }

    fn check_evidence<T: Witnessed>(
        &self,
        properties: &[T],
        budget: &Budget,
    ) -> Result<(), DecisionFlaw> {
        let searches = self.question.about(properties).ok_or(DecisionFlaw::Searches)?.searches();
        match &self.evidence {
            evidence if self.question.result(evidence) != self.result => Err(DecisionFlaw::Result),
            Evidence::Witness(witness) => {
                let claims = searches.get(witness.search).ok_or(DecisionFlaw::Searches)?;
                witness.verify(claims, self.total, budget).map_err(DecisionFlaw::Witness)
            }
            Evidence::Refutations(all) if all.len() != searches.len() => {
                Err(DecisionFlaw::Searches)
            }
            Evidence::Refutations(all) => {
                all.iter().zip(&searches).enumerate().try_for_each(|(index, (it, claims))| {
                    let search = (all.len() > 1).then_some(index);
                    it.verify(&T::conjoin(claims), self.total, budget)
                        .map_err(|flaw| DecisionFlaw::Refutation { search, flaw })
                })
            }
        }
    }
}
