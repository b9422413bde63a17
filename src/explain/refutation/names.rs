//! What each state of a simplified automaton says, by way of the given states that mean the same.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::argument::Claim;
use crate::automaton::{Automaton, HIDDEN, Origin, StateId, TransitionCondition};
use crate::certificate::{Condition, Simplified};

const DEEPEST: usize = 3;
const WIDEST: usize = 4;

pub(super) struct Names<'a> {
    given: &'a Automaton,
    simplified: &'a Simplified,
    /// The outermost given state of each, or rather one that is a whole subformula.
    sources: IndexVec<StateId, Option<StateId>>,
    /// For each hidden proposition, the past operator that it stands for.
    past: FxHashMap<usize, &'a Origin>,
}

impl<'a> Names<'a> {
    /// `equals` has the simplified state that means the same as a given one, if there is any.
    pub fn new(
        given: &'a Automaton,
        simplified: &'a Simplified,
        equals: &IndexVec<StateId, Option<StateId>>,
    ) -> Self {
        let whole = |q: StateId| given.states[q].origin.as_ref().filter(|it| it.whole);
        let (mut sources, mut past) =
            (index_vec![None; simplified.conditions.len()], FxHashMap::default());
        for (q, equal) in equals.iter_enumerated() {
            if let Some(source) = equal.map(|it| &mut sources[it])
                && source.is_none_or(|old| whole(old).is_none() && whole(q).is_some())
            {
                *source = Some(q);
            }
            if let TransitionCondition::Literal(p, true) = given.states[q].condition {
                past.extend(whole(q).map(|origin| (p.index(), origin)));
            }
        }
        Self { given, simplified, sources, past }
    }

    fn origin(&self, q: StateId) -> Option<&'a Origin> {
        self.given.states[self.sources[q]?].origin.as_ref()
    }

    /// Whether the user has written it.
    pub fn is_text(&self, q: StateId) -> bool {
        self.origin(q).is_some_and(|it| it.whole)
    }

    pub fn claim(&self, q: StateId) -> Claim {
        self.at_depth(q, 0)
    }

    fn at_depth(&self, q: StateId, depth: usize) -> Claim {
        let (condition, origin) = (&self.simplified.conditions[q], self.origin(q));
        let below = |&next: &StateId| self.at_depth(next, depth + 1);
        let action = || {
            let (TransitionCondition::Box(set, _) | TransitionCondition::Diamond(set, _)) =
                self.given.states[self.sources[q]?].condition
            else {
                return None;
            };
            Some(&self.given.actions[set]).filter(|it| !it.is_any()).map(ToString::to_string)
        };
        match (condition, origin) {
            (_, Some(origin)) if origin.whole => Claim::Text(origin.clone()),
            (Condition::True | Condition::False, _) => {
                Claim::Constant(*condition == Condition::True)
            }
            (Condition::Literal(p, value), Some(origin))
                if self.given.propositions[*p].starts_with(HIDDEN) =>
            {
                match self.past.get(&p.index()) {
                    Some(&text) => {
                        Claim::Text(Origin { negated: text.negated == *value, ..text.clone() })
                    }
                    None => Claim::Before(origin.clone(), *value),
                }
            }
            (Condition::Box(_, next) | Condition::Diamond(_, next), _) if depth < DEEPEST => {
                let is_universal = matches!(condition, Condition::Box(..));
                Claim::Next { is_universal, action: action(), then: Box::new(below(next)) }
            }
            (_, Some(origin)) if !self.is_plain(q, depth) => Claim::Rest(origin.clone()),
            (Condition::And(all) | Condition::Or(all), _) if depth < DEEPEST => {
                let more = (all.len() > WIDEST).then_some(Claim::Elided);
                let parts = all.iter().take(WIDEST).map(below).chain(more).collect();
                Claim::Junction { is_conjunction: matches!(condition, Condition::And(_)), parts }
            }
            _ => Claim::Elided,
        }
    }

    /// Whether a few levels of it are made of the user's own text.
    fn is_plain(&self, q: StateId, depth: usize) -> bool {
        let below = self.simplified.conditions[q].successors();
        self.is_text(q)
            || (depth < DEEPEST
                && below.iter().take(WIDEST).all(|&it| self.is_plain(it, depth + 1)))
    }
}
