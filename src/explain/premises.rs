//! The implications of an LTL property whose left side never holds.
//!
//! Only those count that every path must meet: below `G`, `X`, `&` and the right sides of others.
//! One search of the model, which ends as soon as each left side has held, finds them.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

use super::lasso::{Quantified, Visit};
use crate::automaton::{Operator, Wording};
use crate::budget::{Budget, LimitError};
use crate::check::SolvedQuery;
use crate::diagnostic::Place;
use crate::formula::{Choice, Fixpoint, deeper};
use crate::word::{Operation, PartId, PathFormula};

/// The negation of the property, in which an implication is a conjunction.
struct Negation<'a> {
    of: Quantified<'a>,
    formula: &'a PathFormula,
    wordings: &'a IndexVec<PartId, Wording>,
}

impl SolvedQuery<'_> {
    pub(super) fn idle_premises(&self, budget: &Budget) -> Result<Vec<Place>, LimitError> {
        let of = self.acceptance.quantifiers().remove(&self.query.body);
        let Some(of) = of.filter(|it| it.quantifier.choice == Choice::All) else {
            return Ok(Vec::new());
        };
        let Some((formula, wordings)) = &of.quantifier.formula else { return Ok(Vec::new()) };
        let (negation, model) = (Negation { of, formula, wordings }, self.model());
        let mut open = negation.implications();
        let mut seen = FixedBitSet::with_capacity(model.state_count());
        let mut found = Vec::from_iter(self.initial_with(Some(true)));
        found.iter().for_each(|s| seen.insert(s.index()));
        let (initial, mut done) = (found.len(), 0);
        while let Some(&s) =
            found.get(done).filter(|_| open.iter().any(|it| it.1 || done < initial))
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
            open.retain(|&(part, is_later)| {
                !(is_later || done < initial)
                    || !visits.iter().any(|&it| negation.is_triggered(part, it))
            });
            done += 1;
        }
        let mut places: Vec<Place> = Vec::new();
        for place in open.iter().filter(|_| initial > 0).map(|it| &wordings[it.0].origin.place) {
            if !places.last().is_some_and(|outer| outer.span.to(place.span) == outer.span) {
                places.push(place.clone());
            }
        }
        Ok(places)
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
                    let product = &self.of.acceptance.product;
                    let state = self.wordings[part].leaf.and_then(|it| it.holds);
                    let conclusion = state.map(|q| product.condition(q).successors()[1]);
                    let origin =
                        conclusion.and_then(|q| product.automaton.states[q].origin.as_ref());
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

    /// Whether the left side of an implication may hold.
    fn is_triggered(&self, implication: PartId, visit: Visit) -> bool {
        match (
            self.formula.operation(implication),
            self.wordings[implication].leaf.and_then(|it| it.holds),
        ) {
            (Operation::Junction(_, sides), _) => self.may_hold(sides[0], visit),
            (_, state) => state.is_none_or(|q| {
                self.of.holds(self.of.acceptance.product.condition(q).successors()[0], visit.0)
            }),
        }
    }

    fn may_hold(&self, part: PartId, visit: Visit) -> bool {
        let may_hold = |&it: &PartId| deeper(|| self.may_hold(it, visit));
        match self.formula.operation(part) {
            Operation::State | Operation::Step(_) => {
                self.of.leaf_holds(&self.wordings[part], visit)
            }
            _ if self.wordings[part].origin.operator == Operator::Iff => true,
            Operation::Junction(Choice::All, all) => all.iter().all(may_hold),
            Operation::Junction(Choice::Some, all) => all.iter().any(may_hold),
            _ => true,
        }
    }
}
