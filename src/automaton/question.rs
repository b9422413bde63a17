//! The four questions about all models. Each asks whether some properties can hold while others fail,
//! which is whether one automaton accepts anything.

use std::borrow::Cow;

use super::Automaton;
use crate::formula::{Choice, Property};

pub enum Question<'a, T = Automaton> {
    Satisfiable(&'a T),
    Valid(&'a T),
    Implies(&'a T, &'a T),
    Equivalent(&'a T, &'a T),
}

impl<'a, T> Question<'a, T> {
    /// The claims of each search. Two searches do better than one for a union, since each finds its
    /// own axioms.
    pub fn searches(&self) -> Vec<Vec<(&'a T, bool)>> {
        match *self {
            Self::Satisfiable(only) => vec![vec![(only, true)]],
            Self::Valid(only) => vec![vec![(only, false)]],
            Self::Implies(left, right) => vec![vec![(left, true), (right, false)]],
            Self::Equivalent(left, right) => {
                vec![vec![(left, true), (right, false)], vec![(right, true), (left, false)]]
            }
        }
    }
}

impl Question<'_, Property> {
    /// Whether its total models, if it has any, include a lasso: at most one path must exist.
    pub fn is_about_words(&self) -> bool {
        let is_linear = |claims: &Vec<(&Property, bool)>| {
            let demands_path =
                |it: &&(&Property, bool)| it.0.quantifier() == Some(Choice::All.dual_if(it.1));
            claims.iter().filter(demands_path).count() <= 1
                && claims.iter().all(|it| it.0.branching_part().is_none())
                && claims.iter().any(|it| it.0.has_path_formula())
        };
        self.searches().iter().all(is_linear)
    }
}

/// A property as it has been translated.
pub trait Conjoin {
    /// The automaton of the property itself.
    fn automaton(&self) -> &Automaton;

    /// It accepts something exactly if each can hold or fail together, as claimed.
    fn conjoin<'a>(claims: &[(&'a Self, bool)]) -> Cow<'a, Automaton>;
}

impl Conjoin for Automaton {
    fn automaton(&self) -> &Automaton {
        self
    }

    fn conjoin<'a>(claims: &[(&'a Self, bool)]) -> Cow<'a, Automaton> {
        let signed = |&(it, holds): &(&'a Self, bool)| match holds {
            true => Cow::Borrowed(it),
            false => Cow::Owned(it.complement()),
        };
        let all = claims.iter().map(signed).reduce(|all, it| Cow::Owned(all.intersect(&it)));
        all.expect("a search has a claim")
    }
}
