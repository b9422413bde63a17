//! The clauses that are true of every state of a structure, under a winning strategy without memory.
//!
//! The clauses that define a variable are made when it is first named, with those of the variables
//! that they name. So a lemma pays only for its own part of the automaton. All of them have a negative
//! literal, and none follows a modality.

use std::ops::Not;

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::format::{ClassId, Condition, Edge, Lemma, Obligation, Simplified, Trace, Variable};
use crate::automaton::{ActionSet, StateId};
use crate::interner::Interner;

/// A variable by its number in [`Clauses`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub fn positive(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Less than twice the number of variables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub type Clause = SmallVec<[Lit; 4]>;

pub struct Clauses<'a> {
    pub automaton: &'a Simplified,
    pub variables: Interner<Variable>,
    /// The variables before this one are defined.
    defined: usize,
    /// The variable of each state that has one. Most lookups are for these.
    holding: IndexVec<StateId, Option<Lit>>,
    /// The boxes that hand on each state.
    boxes: IndexVec<StateId, SmallVec<[(ActionSet, StateId); 1]>>,
}

impl<'a> Clauses<'a> {
    pub fn new(automaton: &'a Simplified) -> Self {
        let mut boxes = index_vec![SmallVec::new(); automaton.conditions.len()];
        for (q, condition) in automaton.conditions.iter_enumerated() {
            if let Condition::Box(set, target) = *condition {
                boxes[target].push((set, q));
            }
        }
        let holding = index_vec![None; boxes.len()];
        Self { automaton, variables: Interner::default(), defined: 0, holding, boxes }
    }

    /// Forgets all variables, and gives those that are true everywhere.
    pub fn restart(&mut self) -> Vec<Lit> {
        for variable in std::mem::take(&mut self.variables) {
            if let Variable::Holds(q) = variable {
                self.holding[q] = None;
            }
        }
        self.defined = 0;
        let invariants = self.automaton.axioms.iter().chain(&self.automaton.totality);
        invariants.map(|&q| self.holds(q)).collect()
    }

    pub fn literal(&mut self, variable: Variable) -> Lit {
        Lit::positive(self.variables.insert_full(variable).0)
    }

    pub fn holds(&mut self, q: StateId) -> Lit {
        let literal = self.holding[q].unwrap_or_else(|| self.literal(Variable::Holds(q)));
        *self.holding[q].insert(literal)
    }

    /// Which option is taken matters only where a bad trace can pass.
    pub fn takes(&mut self, q: StateId, option: StateId) -> Lit {
        match self.automaton.ranks[q].min(self.automaton.ranks[option]) {
            0 => self.holds(option),
            _ => self.literal(Variable::Takes(q, option)),
        }
    }

    /// A trace is marked as soon as it stands on its rank.
    pub fn reached(&mut self, q: StateId, trace: Trace) -> Lit {
        let is_marked = trace.is_marked || self.automaton.ranks[q] == trace.rank;
        self.literal(Variable::Reached(q, Trace { is_marked, ..trace }))
    }

    /// What a lemma assumes.
    pub fn assumptions(&mut self, lemma: &Lemma) -> Vec<Lit> {
        let mut all = Vec::from_iter(lemma.demand.iter().map(|&q| self.holds(q)));
        all.extend(lemma.traces.iter().map(|&(q, trace)| self.reached(q, trace)));
        all
    }

    /// The clause that a tile does not take this edge to `target`, unless the edge is no step.
    pub fn avoiding(&mut self, edge: Edge, target: &Lemma) -> Option<Clause> {
        let Edge { diamond, threads, progress, .. } = edge;
        let Condition::Diamond(class, own) = self.automaton.conditions[diamond] else {
            return None;
        };
        let mut clause = Clause::from_iter([!self.holds(diamond)]);
        for &q in target.demand.iter().filter(|&&q| q != own) {
            clause.push(!self.sent(class, None, (q, None)));
        }
        let mut has_progress = false;
        for &(q, trace) in target.traces.iter().filter(|it| it.1.thread < threads) {
            let is_renewed = progress && trace.thread == threads - 1;
            if is_renewed && trace.is_marked {
                return None;
            }
            has_progress |= is_renewed;
            let trace = Trace { is_marked: trace.is_marked || is_renewed, ..trace };
            clause.push(!self.sent(class, (q == own).then_some(diamond), (q, Some(trace))));
        }
        (has_progress == progress).then_some(clause)
    }

    /// The clause that a tile does not have this cycle, unless it is no bad one.
    pub fn breaking(&mut self, cycle: &[StateId]) -> Option<Clause> {
        let automaton = self.automaton;
        cycle.iter().map(|&q| automaton.ranks[q]).min().filter(|least| least % 2 == 1)?;
        let mut clause = Clause::from_iter([!self.holds(cycle[0])]);
        for (&q, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let condition = Some(&automaton.conditions[q]).filter(|it| it.has_operand(next))?;
            clause.extend(matches!(condition, Condition::Or(_)).then(|| !self.takes(q, next)));
        }
        Some(clause)
    }

    fn sent(&mut self, class: ClassId, diamond: Option<StateId>, what: Obligation) -> Lit {
        let variable = Variable::Sent(class, diamond, what);
        if let (None, None, &[(set, only)]) = (diamond, what.1, &self.boxes[what.0][..])
            && self.automaton.covers(set, class)
        {
            return self.holds(only);
        } else if self.boxes[what.0].len() <= 1
            && let [only] = self.senders(class, diamond, what)[..]
        {
            return only;
        }
        self.literal(variable)
    }

    /// The facts of which each is enough for the obligation to be handed on.
    pub fn senders(
        &mut self,
        class: ClassId,
        diamond: Option<StateId>,
        (q, trace): Obligation,
    ) -> Clause {
        let automaton = self.automaton;
        let boxes = self.boxes[q].iter().filter(|it| automaton.covers(it.0, class)).map(|it| it.1);
        let diamond =
            diamond.filter(|&it| automaton.conditions[it] == Condition::Diamond(class, q));
        let modals: SmallVec<[StateId; 2]> = boxes.chain(diamond).collect();
        let Some(trace) = trace else {
            return modals.into_iter().map(|it| self.holds(it)).collect();
        };
        let is_marked = trace.is_marked && automaton.ranks[q] != trace.rank;
        let stays = |&it: &StateId| automaton.ranks[it].min(automaton.ranks[q]) >= trace.rank;
        modals
            .into_iter()
            .filter(stays)
            .map(|it| self.reached(it, Trace { is_marked, ..trace }))
            .collect()
    }

    /// Calls `add` with the clauses of the variables that are new.
    pub fn define(&mut self, mut add: impl FnMut(&[Lit])) {
        let Simplified { conditions, ranks, .. } = self.automaton;
        while let Some(&variable) = self.variables.get_index(self.defined) {
            let own = Lit::positive(self.defined);
            self.defined += 1;
            match variable {
                Variable::Holds(q) => match &conditions[q] {
                    Condition::False => add(&[!own]),
                    &Condition::Literal(p, value) => {
                        let holds = self.literal(Variable::Proposition(p));
                        add(&[!own, if value { holds } else { !holds }]);
                    }
                    Condition::And(all) => all.iter().for_each(|&it| add(&[!own, self.holds(it)])),
                    Condition::Or(options) => {
                        let taken = options.iter().map(|&it| self.takes(q, it));
                        add(&Clause::from_iter(taken.chain([!own])));
                    }
                    _ => {}
                },
                Variable::Proposition(_) => {}
                Variable::Takes(_, option) => add(&[!own, self.holds(option)]),
                Variable::Reached(q, trace) => {
                    if trace.is_marked && ranks[q] != trace.rank {
                        add(&[!own, self.reached(q, Trace { is_marked: false, ..trace })]);
                    }
                    let stays = |&&it: &&StateId| ranks[q].min(ranks[it]) >= trace.rank;
                    for &next in conditions[q].operands().iter().filter(stays) {
                        let onward = self.reached(next, trace);
                        match conditions[q] {
                            Condition::Or(_) => add(&[!own, !self.takes(q, next), onward]),
                            _ => add(&[!own, onward]),
                        }
                    }
                }
                Variable::Sent(class, diamond, what) => {
                    self.senders(class, diamond, what).into_iter().for_each(|it| add(&[!it, own]));
                }
            }
        }
    }
}
