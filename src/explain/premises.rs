//! The implications of an LTL property whose left side never holds.
//!
//! Only those count that every path must meet: below `G`, `X`, `&` and the right sides of others.
//! One search of the model, which ends as soon as each left side has held, finds them.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::lasso::Visit;
use crate::automaton::{ActionSet, Automaton, Guard, Operator, Query, StateId, Wording};
use crate::budget::{Budget, LimitError};
use crate::check::SolvedQuery;
use crate::diagnostic::Place;
use crate::formula::{Choice, Fixpoint, deeper};
use crate::word::{Operation, PartId, PathFormula};

/// An implication that every path must meet.
pub struct Premise {
    pub place: Place,
    /// Whether it is asked after the first state too.
    pub is_later: bool,
    /// Where its left side may hold.
    pub trigger: Trigger,
}

/// A condition on a state and the step that leaves it.
pub enum Trigger {
    /// Odd wins this state of the automaton.
    Fails(StateId),
    /// Whether the step matches.
    Step(ActionSet, bool),
    Junction(Choice, Vec<Trigger>),
}

/// The negation of the property, in which an implication is a conjunction.
struct Negation<'a> {
    automaton: &'a Automaton,
    formula: &'a PathFormula,
    wordings: &'a IndexVec<PartId, Wording>,
}

/// In the order of the text.
pub(super) fn premises(Query { automaton, body, .. }: &Query) -> Vec<Premise> {
    let quantifier =
        automaton.paths.iter().find(|it| it.state == *body && it.choice == Choice::All);
    let is_cyclic =
        || automaton.components().iter().any(|it| it.is_cyclic && it.states.contains(body));
    let Some((formula, wordings)) =
        quantifier.filter(|_| !is_cyclic()).and_then(|it| it.formula.as_ref())
    else {
        return Vec::new();
    };
    let negation = Negation { automaton, formula, wordings };
    let premise = |(part, is_later): (PartId, bool)| Premise {
        place: wordings[part].origin.place.clone(),
        is_later,
        trigger: negation.trigger(part),
    };
    negation.implications().into_iter().map(premise).collect()
}

impl SolvedQuery<'_> {
    fn triggers(&self, trigger: &Trigger, (s, taken): Visit) -> bool {
        let product = &self.acceptance.product;
        let triggers = |part| deeper(|| self.triggers(part, (s, taken)));
        match *trigger {
            Trigger::Fails(q) => !self.acceptance.wins(q, s),
            Trigger::Step(action, value) => {
                let label = taken.map(|index| product.model.transitions(s)[index].label.index());
                label.is_some_and(|label| product.labels(action).contains(label)) == value
            }
            Trigger::Junction(Choice::All, ref parts) => parts.iter().all(triggers),
            Trigger::Junction(Choice::Some, ref parts) => parts.iter().any(triggers),
        }
    }

    pub(super) fn untriggered(
        &self,
        mut open: Vec<Premise>,
        budget: &Budget,
    ) -> Result<Vec<Premise>, LimitError> {
        if open.is_empty() {
            return Ok(open);
        }
        let model = self.model();
        let mut seen = FixedBitSet::with_capacity(model.state_count());
        let mut found = Vec::from_iter(self.initial_with(Some(true)));
        found.iter().for_each(|s| seen.insert(s.index()));
        let (initial, mut done) = (found.len(), 0);
        while let Some(&s) =
            found.get(done).filter(|_| open.iter().any(|it| it.is_later || done < initial))
        {
            budget.tick()?;
            let transitions = model.transitions(s);
            let mut visits = Vec::from_iter(transitions.is_empty().then_some((s, None)));
            for (index, to) in
                transitions.iter().map(|it| it.to).enumerate().filter(|it| self.at(it.1).is_some())
            {
                visits.push((s, Some(index)));
                found.extend((!seen.put(to.index())).then_some(to));
            }
            open.retain(|premise| {
                !(premise.is_later || done < initial)
                    || !visits.iter().any(|&it| self.triggers(&premise.trigger, it))
            });
            done += 1;
        }
        Ok(if initial > 0 { open } else { Vec::new() })
    }
}

impl Negation<'_> {
    /// In the order of the text, each with whether it is asked after the first state too.
    fn implications(&self) -> Vec<(PartId, bool)> {
        let (mut pending, mut all) = (vec![(self.formula.root, false)], Vec::new());
        while let Some((part, is_later)) = pending.pop() {
            let origin = &self.wordings[part].origin;
            let is_implication = origin.operator == Operator::Implies && origin.negated;
            match *self.formula.operation(part) {
                Operation::State if is_implication => {
                    let states = &self.automaton.states;
                    let state = self.wordings[part].leaf.and_then(|it| it.holds);
                    let conclusion = state.map(|q| states[q].condition.successors()[1]);
                    let origin = conclusion.and_then(|q| states[q].origin.as_ref());
                    // `p -> false` is there to say "never".
                    if origin.is_some_and(|it| it.operator != Operator::Constant) {
                        all.push((part, is_later));
                    }
                }
                Operation::Junction(_, ref sides) if is_implication => {
                    if !matches!(self.formula.operation(sides[1]), Operation::Constant(_)) {
                        all.push((part, is_later));
                    }
                    pending.push((sides[1], is_later));
                }
                Operation::Junction(Choice::Some, ref operands)
                    if origin.operator != Operator::Iff =>
                {
                    pending.extend(operands.iter().rev().map(|&it| (it, is_later)));
                }
                Operation::Loop(Fixpoint::Least, _, None, operand) => pending.push((operand, true)),
                Operation::Bounded(choice, [first, last], operand)
                    if choice == Choice::Some || first == last =>
                {
                    pending.push((operand, true));
                }
                _ => {}
            }
        }
        all
    }

    /// Where the left side of an implication may hold.
    fn trigger(&self, implication: PartId) -> Trigger {
        let state = self.wordings[implication].leaf.and_then(|it| it.holds);
        match (self.formula.operation(implication), state) {
            (Operation::Junction(_, sides), _) => self.may_hold(sides[0]),
            (_, Some(q)) => Trigger::Fails(self.automaton.states[q].condition.successors()[0]),
            (_, None) => Trigger::Junction(Choice::All, Vec::new()),
        }
    }

    fn may_hold(&self, part: PartId) -> Trigger {
        let Wording { origin, leaf } = &self.wordings[part];
        match (self.formula.operation(part), *leaf) {
            (Operation::State | Operation::Step(_), leaf) => match leaf {
                Some(Guard { holds: Some(q), .. }) => Trigger::Fails(q),
                Some(Guard { action, .. }) => Trigger::Step(action, !origin.negated),
                None => Trigger::Junction(Choice::Some, Vec::new()),
            },
            (Operation::Junction(choice, all), _) if origin.operator != Operator::Iff => {
                Trigger::Junction(
                    *choice,
                    all.iter().map(|&it| deeper(|| self.may_hold(it))).collect(),
                )
            }
            _ => Trigger::Junction(Choice::All, Vec::new()),
        }
    }
}
