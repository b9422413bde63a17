//! Which question is worked on next, and when its answer is told.
//!
//! The open questions take turns of growing length, so a hard one keeps no easy one from its answer.
//! Answers are told in the order of the questions. One that has to wait is announced, so that it
//! stands if a limit ends the run.

use super::engine::QuestionTurn;
use super::monitor::Audience;
use crate::api::{Error, Event, Verdict};

/// About a fifth of a second.
const FIRST_TURN: u64 = 1_000_000;
const GROWTH: u64 = 4;

#[derive(Default)]
enum AgendaStanding<'a> {
    #[default]
    Open,
    /// The verdict, without its trace and its warnings.
    Decided(Verdict<'a>),
    Answered(Verdict<'a>),
}

pub struct Agenda<'s, 'h, 'a> {
    audience: &'s Audience<'h, 'a>,
    standings: Vec<AgendaStanding<'a>>,
    /// How many answers were told, and how many questions are not answered.
    told: usize,
    open: usize,
    next: QuestionTurn,
}

impl<'s, 'h, 'a> Agenda<'s, 'h, 'a> {
    pub fn new(questions: usize, audience: &'s Audience<'h, 'a>) -> Self {
        let standings = (0..questions).map(|_| AgendaStanding::Open).collect();
        let next = QuestionTurn { question: 0, steps: FIRST_TURN };
        Self { audience, standings, told: 0, open: questions, next }
    }

    /// The last open question gets all the time.
    pub fn next_turn(&mut self) -> Option<QuestionTurn> {
        while self.open > 0 {
            let turn @ QuestionTurn { question, steps } = self.next;
            self.next.question += 1;
            match self.standings.get(question) {
                None => {
                    self.next =
                        QuestionTurn { question: self.told, steps: steps.saturating_mul(GROWTH) }
                }
                Some(AgendaStanding::Answered(_)) => {}
                Some(_) if self.open == 1 => return Some(QuestionTurn { steps: u64::MAX, ..turn }),
                Some(_) => return Some(turn),
            }
        }
        None
    }

    /// The bare verdict, if there is one yet.
    pub fn decided(&self, question: usize) -> Option<&Verdict<'a>> {
        if let AgendaStanding::Decided(verdict) = &self.standings[question] {
            Some(verdict)
        } else {
            None
        }
    }

    pub fn decide(&mut self, question: usize, verdict: Verdict<'a>) -> Result<(), Error> {
        self.standings[question] = AgendaStanding::Decided(verdict.clone());
        self.audience.tell(Event::Ahead(question - self.told, Box::new(verdict)))
    }

    pub fn answer(&mut self, question: usize, verdict: Verdict<'a>) -> Result<(), Error> {
        if question > self.told {
            self.audience.tell(Event::Ahead(question - self.told, Box::new(verdict.clone())))?;
        }
        (self.standings[question], self.open) = (AgendaStanding::Answered(verdict), self.open - 1);
        while let Some(standing @ AgendaStanding::Answered(_)) = self.standings.get_mut(self.told) {
            if let AgendaStanding::Answered(verdict) = std::mem::take(standing) {
                self.audience.tell(Event::Verdict(verdict))?;
            }
            self.told += 1;
        }
        self.next.question = self.next.question.max(self.told);
        Ok(())
    }
}
