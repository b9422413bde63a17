//! The four questions, each as the emptiness of an automaton.

use super::{Example, Finding, SatError, Search, Size};
use crate::automaton::Automaton;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    Satisfiable(&'a Automaton),
    Valid(&'a Automaton),
    Implies(&'a Automaton, &'a Automaton),
    Equivalent(&'a Automaton, &'a Automaton),
}

pub struct Answer {
    pub answer: bool,
    /// A model if the answer is "satisfiable", and a counter-model if another answer is no.
    pub example: Option<Example>,
    /// Whether each property of the question holds in the example.
    pub holds: Vec<bool>,
}

impl Search<'_> {
    pub fn answer(&self, question: Question) -> Result<Answer, SatError> {
        let (finding, holds) = match question {
            Question::Satisfiable(only) => (self.run(only)?, vec![true]),
            Question::Valid(only) => (self.run(&only.complement())?, vec![false]),
            Question::Implies(left, right) => (self.separate(left, right)?, vec![true, false]),
            Question::Equivalent(left, right) => self.separate_either_way(left, right)?,
        };
        let example = match finding {
            Finding::Model(example) => Some(example),
            Finding::NoModel => None,
        };
        let answer = example.is_some() == matches!(question, Question::Satisfiable(_));
        Ok(Answer { answer, example, holds })
    }

    fn separate(&self, holds: &Automaton, fails: &Automaton) -> Result<Finding<Example>, SatError> {
        self.run(&holds.intersect(&fails.complement()))
    }

    /// Two searches do better than one for the union, since each finds its own axioms.
    fn separate_either_way(
        &self,
        left: &Automaton,
        right: &Automaton,
    ) -> Result<(Finding<Example>, Vec<bool>), SatError> {
        let first = Search { frees_memory: true, ..*self }.separate(left, right)?;
        let Finding::Model(mut example) = first else {
            return Ok((self.separate(right, left)?, vec![false, true]));
        };
        let states = example.model.state_count();
        if states > 1 && self.size == Size::Smallest {
            match self.separate(right, left) {
                Ok(Finding::Model(other)) if other.model.state_count() < states => {
                    let is_smallest = other.is_smallest && example.is_smallest;
                    return Ok((
                        Finding::Model(Example { is_smallest, ..other }),
                        vec![false, true],
                    ));
                }
                Ok(Finding::Model(other)) => example.is_smallest &= other.is_smallest,
                Ok(Finding::NoModel) => {}
                Err(SatError::Exhausted(_)) => example.is_smallest = false,
                Err(bug) => return Err(bug),
            }
        } else if states > 1 {
            example.is_smallest = false;
        }
        Ok((Finding::Model(example), vec![true, false]))
    }
}
