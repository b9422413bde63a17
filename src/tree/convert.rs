//! From one acceptance condition to another, by a product with a deterministic word automaton.
//!
//! The product treats each path alike, so it suits alternating automata too. Only the way to
//! parity adds states, and only a Muller condition can be exponentially longer than its automaton.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::automaton::{Delta, START, TreeAutomaton};
use super::error::{TreeError, TreeInputError};
use super::formulas::State;
use crate::budget::{Budget, LimitError};
use crate::omega::{Condition, Extremum, Pair, Record, Records, contains, sorted};

/// The most states, summed over its sets, that a Muller condition may list.
const LONGEST_FAMILY: usize = 20_000_000;

/// A kind of acceptance condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConditionKind {
    /// Inf meets a set.
    Buchi,
    /// The least, or the greatest, colour in Inf is even.
    Parity,
    /// Inf is one of some sets.
    Muller,
    /// For some pair (E, F), Inf misses E and meets F.
    Rabin,
    /// For every pair (E, F), Inf meets E or misses F.
    Streett,
}

impl TreeAutomaton {
    pub fn kind(&self) -> ConditionKind {
        match self.condition {
            Condition::Buchi(_) => ConditionKind::Buchi,
            Condition::Parity(..) => ConditionKind::Parity,
            Condition::Muller(_) => ConditionKind::Muller,
            Condition::Rabin(_) => ConditionKind::Rabin,
            Condition::Streett(_) => ConditionKind::Streett,
        }
    }

    /// A nondeterministic automaton for the same language, with this kind of condition if any.
    pub fn convert(&self, kind: Option<ConditionKind>, budget: &Budget) -> Result<Self, TreeError> {
        // A Büchi automaton stays one, and a refusal should name the user's states.
        let automaton = match kind {
            Some(ConditionKind::Buchi) => Cow::Owned(self.with_kind(ConditionKind::Buchi, budget)?),
            _ => Cow::Borrowed(self),
        };
        let automaton = automaton.nondeterministic(budget)?;
        automaton.with_kind(kind.unwrap_or(automaton.kind()), budget)
    }

    /// The same language under this kind of condition. Alternation stays.
    pub fn with_kind(&self, kind: ConditionKind, budget: &Budget) -> Result<Self, TreeError> {
        let reduced = self.reduced(budget)?;
        if kind == self.kind() {
            return Ok(reduced);
        }
        if kind == ConditionKind::Muller {
            return Ok(Self { condition: reduced.good_cycles(budget)?, ..reduced });
        }
        let parity = reduced.ranked(budget)?.reduced(budget)?;
        let priorities = parity.priorities();
        let condition = match kind {
            ConditionKind::Rabin => Condition::Rabin(chain(&priorities, 0)),
            ConditionKind::Streett => Condition::Streett(chain(&priorities, 1)),
            ConditionKind::Buchi => {
                return parity
                    .into_buchi()
                    .map_err(|state| TreeInputError::NotBuchi { state }.maybe_at(None));
            }
            _ => return Ok(parity),
        };
        Ok(Self { condition, ..parity })
    }

    /// The product with appearance records: min-parity, with the fewest ranks that the graph allows.
    pub(super) fn ranked(&self, budget: &Budget) -> Result<Self, LimitError> {
        let graph = self.delta.graph();
        let mut records = Records::new(&graph, &self.condition);
        let start = (START, records.enter(Record::default(), START, budget)?);
        let (delta, keys) = Delta::explore(start, budget, |(q, record), frontier, formulas| {
            let successors = &graph.0[q as usize];
            let enter = |&to: &State| Ok(frontier.state((to, records.enter(record, to, budget)?)));
            let states = successors.iter().map(enter).collect::<Result<Vec<_>, _>>()?;
            let new = |to| successors.binary_search(&to).ok().map(|index| states[index]);
            Ok(self.delta.renamed_rows(q, formulas, new))
        })?;
        let ranks = keys.iter().map(|&(_, record)| records.rank(record));
        let unimportant = ranks.clone().flatten().max().unwrap_or(0);
        let ranks = ranks.map(|rank| rank.unwrap_or(unimportant)).collect();
        let names = keys.iter().map(|&(q, _)| self.name(q).to_owned());
        Ok(self.derived(delta, Condition::Parity(Extremum::Min, ranks), names))
    }

    /// For the result of [`Self::ranked`]: the same with a Büchi condition, or a state in the way.
    pub(super) fn into_buchi(self) -> Result<Self, String> {
        let Condition::Parity(_, ranks) = &self.condition else { return Ok(self) };
        let with_rank = |rank| self.delta.states().filter(move |&q| ranks[q as usize] == rank);
        if ranks.iter().any(|&rank| rank > 1) {
            let graph = self.delta.graph();
            let cyclic = sorted(graph.cycles(&graph.vertices()).concat());
            let inner = with_rank(2).find(|&q| contains(&cyclic, q)).unwrap_or(START);
            return Err(self.name(inner).to_owned());
        }
        Ok(Self { condition: Condition::Buchi(with_rank(0).collect()), ..self })
    }

    /// The automaton itself if its condition is Büchi or parity, and else a parity automaton.
    pub(super) fn prioritised(&self, budget: &Budget) -> Result<Cow<'_, Self>, LimitError> {
        Ok(match self.kind() {
            ConditionKind::Buchi | ConditionKind::Parity => Cow::Borrowed(self),
            _ => Cow::Owned(self.reduced(budget)?.ranked(budget)?),
        })
    }

    /// The max-parity priority of each state of a Büchi or parity automaton.
    pub(super) fn priorities(&self) -> Vec<u32> {
        self.condition.priorities(self.state_count()).expect("the condition is Büchi or parity")
    }

    /// The Muller condition that lists each cycle that the condition accepts.
    fn good_cycles(&self, budget: &Budget) -> Result<Condition, TreeError> {
        let graph = self.delta.graph();
        let (mut family, mut length) = (BTreeSet::new(), 0);
        // Each cycle is met once: the search below a removed state keeps those removed before it.
        let mut pending: Vec<_> =
            graph.cycles(&graph.vertices()).into_iter().map(|cycle| (cycle, Vec::new())).collect();
        while let Some((cycle, mut kept)) = pending.pop() {
            let is_good = self.condition.accepts(&cycle);
            let escapes = |escape| !graph.escaping_cycles(&cycle, &escape, Some).is_empty();
            if !is_good && !self.condition.escapes(&cycle).into_iter().any(escapes) {
                continue;
            }
            for &removed in &cycle {
                budget.tick()?;
                if kept.contains(&removed) {
                    continue;
                }
                let rest: Vec<State> = cycle.iter().copied().filter(|&q| q != removed).collect();
                for inner in graph.cycles(&rest) {
                    if kept.iter().all(|&q| contains(&inner, q)) {
                        length += inner.len();
                        pending.push((inner, kept.clone()));
                    }
                }
                kept.push(removed);
                if length > LONGEST_FAMILY {
                    return Err(TreeInputError::TooManySets(LONGEST_FAMILY).maybe_at(None));
                }
            }
            family.extend(is_good.then_some(cycle));
        }
        Ok(Condition::Muller(family))
    }
}

/// A pair for each priority of this parity, which fires if that priority is the greatest in Inf.
pub fn chain(priorities: &[u32], parity: u32) -> Vec<Pair> {
    let states = |keep: &dyn Fn(u32) -> bool| {
        (0..).zip(priorities).filter(|&(_, &priority)| keep(priority)).map(|(q, _)| q).collect()
    };
    let levels = sorted(priorities.iter().copied().filter(|priority| priority % 2 == parity));
    let pair = |level| Pair { missed: states(&|p| p > level), met: states(&|p| p == level) };
    levels.into_iter().map(pair).collect()
}
