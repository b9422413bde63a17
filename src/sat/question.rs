//! The four questions, each as a search for a model in which some properties hold and others fail.

use super::{Example, Finding, SatError, Search, Size};
use crate::automaton::{Automaton, Conjoin, Question};

/// A form in which properties are put to a search.
pub trait Subject: Conjoin {
    /// A model in which each holds or fails, as claimed.
    fn find(search: &Search, claims: &[(&Self, bool)]) -> Result<Finding<Example>, SatError>;
}

impl Subject for Automaton {
    fn find(search: &Search, claims: &[(&Self, bool)]) -> Result<Finding<Example>, SatError> {
        search.run(&Self::conjoin(claims))
    }
}

pub struct Answer {
    pub answer: bool,
    /// A model if the answer is "satisfiable", and a counter-model if another answer is no.
    pub example: Option<Example>,
    /// Whether each property of the question holds in the example.
    pub holds: Vec<bool>,
}

impl Search<'_> {
    pub fn answer<T: Subject>(&self, question: Question<T>) -> Result<Answer, SatError> {
        let (finding, holds) = match &question.searches()[..] {
            [first, second] => self.separate_either_way([first, second])?,
            searches => (T::find(self, &searches[0])?, searches[0].iter().map(|it| it.1).collect()),
        };
        let example = match finding {
            Finding::Model(example) => Some(example),
            Finding::NoModel => None,
        };
        let answer = example.is_some() == matches!(question, Question::Satisfiable(_));
        Ok(Answer { answer, example, holds })
    }

    fn separate_either_way<T: Subject>(
        &self,
        [forth, back]: [&[(&T, bool)]; 2],
    ) -> Result<(Finding<Example>, Vec<bool>), SatError> {
        let first = T::find(&Search { frees_memory: true, ..*self }, forth)?;
        let Finding::Model(mut example) = first else {
            return Ok((T::find(self, back)?, vec![false, true]));
        };
        let states = example.model.state_count();
        if states > 1 && self.size == Size::Smallest {
            match T::find(self, back) {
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
