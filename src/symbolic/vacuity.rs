//! The searches behind the tests of vacuity, on sets of positions.
//!
//! They ask what those on arrays ask, and end as soon as every guard has been passed. A guard that
//! never is costs a search through all the positions that lead to it.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::monolith::Saturated;
use super::verdict::SymbolicQuery;
use crate::automaton::{Automaton, Operator, Query, StateId};
use crate::bdd::{Bdd, Direction, Time};
use crate::budget::LimitError;
use crate::explain::{Demand, Premise, Probe, Standing, Trigger};
use crate::formula::{Choice, deeper};
use crate::game::Player;
use crate::interner::Interner;

impl SymbolicQuery<'_> {
    /// The states that a fair path starts in, or all.
    fn counted(&self) -> Result<Bdd, LimitError> {
        match self.query.unfair {
            Some(q) => self.solution.region(&self.engine.space, Player::Odd, q),
            None => Ok(self.solution.universe.states.clone()),
        }
    }

    /// As a condition on steps.
    fn condition(&self, trigger: &Trigger) -> Result<Bdd, LimitError> {
        let m = &self.engine.space.m;
        match *trigger {
            Trigger::Fails(q) => Ok(!&self.solution.wins[q]),
            Trigger::Step(action, value) => Ok(self.solution.atoms.actions[action].equal_to(value)),
            Trigger::Junction(choice, ref parts) => {
                let parts = parts
                    .iter()
                    .map(|it| deeper(|| self.condition(it)))
                    .collect::<Result<_, _>>()?;
                if choice == Choice::All { m.all(parts) } else { m.any(parts) }
            }
        }
    }

    /// Whether `q` leads back to a modality in the same state, past no guard.
    fn returns(&self, q: StateId, modality: StateId, is_guard: impl Fn(StateId) -> bool) -> bool {
        let (layout, states) = (&self.solution.layout, &self.query.automaton.states);
        let (mut found, mut done) = (Interner::from_iter([q]), 0);
        while let Some(&q) = found.get_index(done) {
            if layout.together(q, modality) && layout.member(q).action.is_none() && !is_guard(q) {
                found.extend(states[q].condition.successors());
            }
            done += 1;
        }
        found.contains(&modality)
    }
}

impl Probe for SymbolicQuery<'_> {
    fn query(&self) -> &Query {
        self.query
    }

    fn accepts(&self, automaton: &Automaton) -> Result<bool, LimitError> {
        self.engine.accepts(automaton)
    }

    fn pass(
        &self,
        demands: &mut [Demand],
        demand_of: &IndexVec<StateId, Option<usize>>,
    ) -> Result<(), LimitError> {
        let (space, solution, automaton) =
            (&self.engine.space, &self.solution, &self.query.automaton);
        let (m, counted) = (&space.m, self.counted()?);
        let matters = solution.layout.leading_to(automaton, |q| demand_of[q].is_some());
        let mut seen = index_vec![m.constant(false); demand_of.len()];
        let mut queue = VecDeque::from([(self.query.body, self.initial(Some(true)).clone())]);
        while demands.iter().any(|it| it.standing != Standing::Passed)
            && let Some((q, arrived)) = queue.pop_front()
        {
            let mut new = m.without(&arrived, &seen[q])?;
            if new.is_false() {
                continue;
            }
            seen[q] = m.or(&seen[q], &new)?;
            let successors = automaton.states[q].condition.successors();
            let mut demand = demand_of[q].map(|index| &mut demands[index]);
            if let Some(demand) = &mut demand {
                demand.standing = demand.standing.max(Standing::Asked);
                if demand.origin.operator == Operator::Implies {
                    new = m.without(&new, &solution.wins[successors[0]])?;
                }
            }
            if let Some(action) = solution.layout.member(q).action {
                let steps = solution.steps(space, action)?;
                let is_guard = |q: StateId| demand_of[q].is_some();
                let repeats = !is_guard(q) && self.returns(successors[0], q, is_guard);
                let subsystem = &solution.universe.subsystem;
                let reachable = subsystem
                    .reachable()
                    .filter(|_| repeats && solution.atoms.actions[action].is_true());
                if let Some(reachable) = reachable
                    && !m.meets(&m.and(&subsystem.initial, &counted)?, &!&seen[q])?
                {
                    // Whatever leads to a state with a fair path has one, so this is the closure.
                    seen[q] = m.and(&reachable, &counted)?;
                    new = seen[q].clone();
                } else if repeats && steps.saturates(space)? {
                    let turn = space.techniques.first_turn();
                    let (more, saturated) =
                        steps.saturate(space, Direction::Forward, (&seen[q], &counted), turn)?;
                    new = more;
                    if saturated != Saturated::Paused {
                        seen[q] = new.clone();
                    }
                }
                new = steps.image(space, Direction::Forward, &new, &counted)?;
            }
            for &next in successors.iter().filter(|_| !new.is_false()) {
                if let Some(demand) = demand.as_mut().filter(|_| demand_of[next] != demand_of[q]) {
                    demand.standing = Standing::Passed;
                }
                queue.extend(matters[next].then(|| (next, new.clone())));
            }
        }
        Ok(())
    }

    fn untriggered(&self, premises: Vec<Premise>) -> Result<Vec<Premise>, LimitError> {
        let (space, universe) = (&self.engine.space, &self.solution.universe);
        let (m, counted, initial) = (&space.m, self.counted()?, self.initial(Some(true)));
        let sources = |condition: &Bdd, targets: &Bdd| {
            universe.steps(space, condition)?.image(space, Direction::Backward, targets, &counted)
        };
        let mut idle = Vec::new();
        for premise in premises.into_iter().filter(|_| !initial.is_false()) {
            let condition = self.condition(&premise.trigger)?;
            let reads_step = |&(bit, time): &_| space.is_input(bit) || time == Time::Next;
            let triggered = match m.support(&condition).iter().any(reads_step) {
                true => sources(&condition, &counted)?,
                false => m.and(&condition, &counted)?,
            };
            // Whatever leads to a state with a fair path has one, so any way there will do.
            if !(m.meets(initial, &triggered)?
                || (premise.is_later && universe.subsystem.reaches(space, &triggered)?))
            {
                idle.push(premise);
            }
        }
        Ok(idle)
    }
}
