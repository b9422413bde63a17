//! The positions of a lasso at which the user's subformulas decide a path formula.
//!
//! The formula is evaluated on the lasso itself, so no automaton shows. From the root down, a part that
//! holds names the earliest position that makes it hold, or says that it goes on for ever. The same
//! evaluation lets a short lasso lose the detours that only the automaton needed.

use rustc_hash::FxHashSet;

use super::lasso::{Lasso, LassoSearch, Quantified};
use crate::automaton::Event;
use crate::budget::{Budget, LimitError};
use crate::formula::Choice;
use crate::model::State;
use crate::word::{Operation, PartId, PathFormula, StreettPair, Values};

const MOST_MARKS: usize = 24;
/// The most visits of a lasso on which every shortcut is tried.
const MOST_SHORTENED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    /// In the infinite path, so it may lie in a later round.
    pub position: usize,
    pub part: PartId,
    /// The operand that holds at every position that the part speaks of, if that is why it holds.
    pub throughout: Option<PartId>,
}

impl Quantified<'_> {
    /// A short accepted path from one of the states, and the effort that it took.
    pub fn lasso(
        &self,
        starts: &[State],
        budget: &Budget,
    ) -> Result<(Option<Lasso>, usize), LimitError> {
        let mut search = LassoSearch::new(*self, budget);
        let Some(mut lasso) = search.run(starts)? else { return Ok((None, search.effort)) };
        while !self.is_cut_short(&lasso)
            && let Some(shorter) = self.shortcut(&lasso, budget)?
        {
            lasso = shorter;
        }
        Ok((Some(lasso), search.effort))
    }

    /// Whether it stops where the model goes on.
    pub fn is_cut_short(&self, lasso: &Lasso) -> bool {
        let (s, taken) = lasso.visits[lasso.visits.len() - 1];
        taken.is_none() && !self.acceptance.product.model.transitions(s).is_empty()
    }

    /// The shortest accepted lasso that one other transition makes of this one.
    fn shortcut(
        &self,
        Lasso { visits, entry }: &Lasso,
        budget: &Budget,
    ) -> Result<Option<Lasso>, LimitError> {
        let (model, mut candidates) = (self.acceptance.product.model, Vec::new());
        for (from, &(s, _)) in visits.iter().enumerate().filter(|_| visits.len() <= MOST_SHORTENED)
        {
            for (index, transition) in model.transitions(s).iter().enumerate().take(MOST_SHORTENED)
            {
                for to in (0..visits.len()).filter(|&to| visits[to].0 == transition.to) {
                    let head = || visits[..from].iter().copied().chain([(s, Some(index))]);
                    if to <= from {
                        candidates.push(Lasso { visits: head().collect(), entry: to });
                    } else if to <= *entry || *entry <= from {
                        let entry = if to <= *entry { entry - (to - from - 1) } else { *entry };
                        candidates.push(Lasso {
                            visits: head().chain(visits[to..].iter().copied()).collect(),
                            entry,
                        });
                    }
                }
            }
        }
        candidates.retain(|it| it.visits.len() < visits.len());
        candidates.sort_by_key(|it| it.visits.len());
        for lasso in candidates {
            let is_fair = self.quantifier.may_end || self.pairs_met(&lasso).is_some();
            if is_fair
                && self.values(&lasso, budget)?.is_none_or(|(it, values)| values.holds(it.root, 0))
            {
                return Ok(Some(lasso));
            }
        }
        Ok(None)
    }

    /// The alternative of the acceptance condition that the loop meets.
    fn pairs_met(&self, lasso: &Lasso) -> Option<usize> {
        let round = &lasso.visits[lasso.entry..];
        let is_met = |pair: &StreettPair<Event>| {
            round.iter().all(|&it| self.occurs(&pair.stays, it))
                || round.iter().any(|&it| self.occurs(&pair.recurs, it))
        };
        self.quantifier.acceptance.as_ref()?.iter().position(|pairs| pairs.iter().all(is_met))
    }

    /// Where the loop first meets each fairness constraint that asks for a recurrence, with the
    /// indices of its alternative and its pair.
    pub fn fair_marks(&self, lasso: &Lasso) -> Vec<(usize, [usize; 2])> {
        let (Some(all), Some(met)) = (&self.quantifier.acceptance, self.pairs_met(lasso)) else {
            return Vec::new();
        };
        let first = |(index, pair): (usize, &StreettPair<Event>)| {
            let mut round = lasso.entry..lasso.visits.len();
            Some((round.find(|&it| self.occurs(&pair.recurs, lasso.visits[it]))?, [met, index]))
        };
        all[met].iter().enumerate().filter_map(first).collect()
    }

    fn values(
        &self,
        lasso: &Lasso,
        budget: &Budget,
    ) -> Result<Option<(&PathFormula, Values)>, LimitError> {
        let Some((formula, wordings)) = &self.quantifier.formula else { return Ok(None) };
        let leaf = |part, position: usize| self.leaf_holds(&wordings[part], lasso.visits[position]);
        Ok(Some((formula, Values::new(formula, lasso.folding(), leaf, budget)?)))
    }

    /// In the order of the text.
    pub fn marks(&self, lasso: &Lasso, budget: &Budget) -> Result<Vec<Mark>, LimitError> {
        let Some((formula, values)) = self.values(lasso, budget)? else { return Ok(Vec::new()) };
        let (mut marks, mut seen) = (Vec::new(), FxHashSet::default());
        // Each with whether its mark would only repeat the one before.
        let mut pending = vec![(formula.root, 0, true)];
        while let Some((part, position, is_told)) =
            pending.pop().filter(|_| marks.len() < MOST_MARKS)
        {
            if !values.holds(part, position) || !seen.insert((part, position)) {
                continue;
            }
            let operation = formula.operation(part);
            let (reasons, throughout) = reasons(operation, position, &values);
            let is_leaf = matches!(operation, Operation::State | Operation::Step(_));
            let is_boolean = matches!(operation, Operation::Junction(..) | Operation::Constant(_));
            if is_leaf || throughout.is_some() || !(is_told || is_boolean) {
                marks.push(Mark { position, part, throughout });
            }
            pending
                .extend(reasons.into_iter().rev().map(|(part, position)| (part, position, false)));
            if let (Operation::Loop(..), Some(operand)) = (operation, throughout)
                && !matches!(formula.operation(operand), Operation::State | Operation::Step(_))
            {
                pending.push((operand, position.max(lasso.entry), true));
            }
        }
        Ok(marks)
    }
}

/// Why a part holds: its operands at some positions, or else one operand throughout.
fn reasons(
    operation: &Operation,
    position: usize,
    values: &Values,
) -> (Vec<(PartId, usize)>, Option<PartId>) {
    let first = |part, positions: &mut dyn Iterator<Item = usize>| {
        positions.filter(|&it| values.holds(part, it)).map(|it| (part, it)).next()
    };
    let (choice, f, g, end) = match *operation {
        Operation::Constant(_) | Operation::State | Operation::Step(_) => {
            return (Vec::new(), None);
        }
        Operation::Junction(choice, ref all) => {
            let holding =
                all.iter().filter(|&&it| values.holds(it, position)).map(|&it| (it, position));
            return (
                holding.take(if choice == Choice::All { all.len() } else { 1 }).collect(),
                None,
            );
        }
        Operation::Bounded(Choice::All, [near, far], f) if near < far => {
            return (Vec::new(), Some(f));
        }
        Operation::Bounded(_, [near, _], f) => {
            return (Vec::from_iter(first(f, &mut values.onward(position + near as usize))), None);
        }
        Operation::Previous(_, f) => {
            return (Vec::from_iter(position.checked_sub(1).map(|it| (f, it))), None);
        }
        Operation::Loop(_, choice, f, g) | Operation::Since(choice, f, g) => {
            let ending = if choice == Choice::Some { Some(g) } else { f };
            let end = ending.and_then(|part| match operation {
                Operation::Loop(..) => first(part, &mut values.onward(position)),
                _ => first(part, &mut (0..=position).rev()),
            });
            (choice, f, g, end)
        }
    };
    match (choice, end) {
        (Choice::Some, Some(end)) => (vec![end], None),
        (Choice::All, Some(end)) => (vec![end, (g, end.1)], None),
        (Choice::Some, None) => (Vec::new(), f),
        (Choice::All, None) => (Vec::new(), Some(g)),
    }
}
