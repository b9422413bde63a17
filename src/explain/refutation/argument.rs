//! An argument that something has no model, in terms of the user's text.

use crate::automaton::Origin;

/// What a state of the automaton says.
#[derive(Clone, Debug)]
pub enum Claim {
    /// The text holds, or fails if it is negated.
    Text(Origin),
    /// The text held one step before, or did not.
    Before(Origin, bool),
    /// What an operator still asks for after some steps.
    Rest(Origin),
    Constant(bool),
    /// Of all successors by an action or of some. No action is any.
    Next {
        is_universal: bool,
        action: Option<String>,
        then: Box<Claim>,
    },
    Junction {
        is_conjunction: bool,
        parts: Vec<Claim>,
    },
    Elided,
}

/// A claim, with the larger one that it is a part of.
#[derive(Clone, Debug)]
pub struct Fact {
    pub claim: Claim,
    pub by: Option<Claim>,
}

#[derive(Clone, Debug)]
pub enum Inference {
    /// The other options of a choice are ruled out by these facts.
    Deduce {
        choice: Fact,
        given: Vec<Fact>,
        so: Claim,
    },
    /// The choice could be put off, with all else staying as it is, but not for ever.
    Fulfil {
        choice: Fact,
        so: Claim,
    },
    Cases {
        choice: Fact,
        cases: Vec<(Claim, Vec<Step>)>,
    },
    /// To the successor that a diamond asks for, or to any.
    Advance {
        diamond: Option<Fact>,
        to: Vec<Claim>,
    },
    /// These cannot hold together.
    Clash(Vec<Fact>),
    /// Those are the facts that the step with this number started from. If they come round in a circle,
    /// these claims are put off.
    Again {
        step: usize,
        put_off: Vec<Claim>,
    },
    /// A least fixpoint unfolds for ever without a step.
    Circular(Claim),
    /// No choice of options in these is consistent, or leads anywhere but to the cases.
    Exhaust {
        among: Vec<Claim>,
        cases: Vec<(Vec<Claim>, Vec<Step>)>,
    },
    /// So many situations are passed over. The argument may go on from one that lies beyond them.
    Fold {
        situations: usize,
        then: Option<Vec<Claim>>,
    },
}

/// Steps are numbered from 1, in the order of reading.
#[derive(Clone, Debug)]
pub struct Step {
    pub number: usize,
    pub inference: Inference,
}

impl Step {
    /// Whether it calls texts contradictory that are not just one text and its negation.
    pub fn is_abrupt(&self) -> bool {
        let Inference::Clash(facts) = &self.inference else { return false };
        match &facts[..] {
            [Fact { claim: Claim::Text(one), .. }, Fact { claim: Claim::Text(other), .. }] => {
                one.place.text() != other.place.text()
            }
            all => all.len() > 1,
        }
    }
}

/// A part of a question's text, which is supposed to hold or to fail.
#[derive(Clone, Debug)]
pub struct Statement {
    pub place: crate::diagnostic::Place,
    pub name: Option<String>,
    pub holds: bool,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// The parts that conflict.
    pub supposed: Vec<Statement>,
    /// It speaks of the positions of a path, not of states.
    pub is_linear: bool,
    pub steps: Vec<Step>,
}
