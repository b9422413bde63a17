//! The answer to a query, read off the solved game; and `COMPUTE`, by rings between two such answers.

use super::atoms;
use super::engine::DiagramChecker;
use super::fragment::{FragmentWalker, ModelFragment};
use super::game::SetSolution;
use super::observer::EngineActivity;
use super::route::Playing;
use crate::automaton::{Automaton, Query};
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;
use crate::game::Player;
use crate::smv::{Distance, VarValues};

/// A query whose game is solved on diagrams.
pub struct SymbolicQuery<'a> {
    pub(super) engine: &'a DiagramChecker<'a>,
    pub query: &'a Query,
    pub(super) solution: SetSolution<'a>,
    /// The initial states in which the property fails, holds, and is left out for want of a fair path.
    failing: Bdd,
    holding: Bdd,
    unfair: Bdd,
}

impl DiagramChecker<'_> {
    pub fn check<'q>(&'q self, query: &'q Query) -> Result<SymbolicQuery<'q>, LimitError> {
        let (m, solution) = (&self.space.m, self.solve(&query.automaton)?);
        let (initial, body) = (&solution.universe.subsystem.initial, &solution.wins[query.body]);
        let unfair =
            m.and(initial, &query.unfair.map_or(m.constant(false), |q| solution.wins[q].clone()))?;
        let counted = m.without(initial, &unfair)?;
        let (failing, holding) = (m.without(&counted, body)?, m.and(&counted, body)?);
        Ok(SymbolicQuery { engine: self, query, solution, failing, holding, unfair })
    }

    /// Whether the automaton accepts in every initial state.
    pub fn accepts(&self, automaton: &Automaton) -> Result<bool, LimitError> {
        let SetSolution { universe, wins, .. } = self.solve(automaton)?;
        Ok(!self.space.m.meets(&universe.subsystem.initial, &!&wins[automaton.start])?)
    }

    /// The length of the shortest or the `longest` path of fair states, from a reachable one in which
    /// `from` holds to the first in which `to` does.
    pub fn distance(
        &self,
        longest: bool,
        from: &Query,
        to: &Query,
    ) -> Result<Distance, LimitError> {
        let (space, m) = (&self.space, &self.space.m);
        let cone = self.cone(
            [from, to].iter().flat_map(|it| atoms::expressions(space.system, &it.automaton)),
        )?;
        let mut fair = cone.subsystem.explore_all(space)?;
        let mut states = |query: &Query| {
            let wins = self.solve_in(&cone, &query.automaton)?.wins;
            if let Some(unfair) = query.unfair {
                fair = m.without(&fair, &wins[unfair])?;
            }
            Ok(wins[query.body].clone())
        };
        let (from, to) = (states(from)?, states(to)?);
        let (from, to, universe) =
            (m.and(&from, &fair)?, m.and(&to, &fair)?, cone.universe(space)?);
        if from.is_false() || to.is_false() {
            return Ok(if longest { Distance::Undefined } else { Distance::Infinity });
        }
        space.observer.begin(EngineActivity::Measuring);
        // The states from which a path avoids `to` for so many steps; or those that so many reach.
        let (mut set, mut steps) = (if longest { m.without(&fair, &to)? } else { from.clone() }, 0);
        while if longest { m.meets(&set, &from)? } else { !m.meets(&set, &to)? } {
            let next = match longest {
                true => universe.relation.image(space, Direction::Backward, &set, &set)?,
                false => {
                    m.or(&set, &universe.relation.image(space, Direction::Forward, &set, &fair)?)?
                }
            };
            if next == set {
                return Ok(Distance::Infinity);
            }
            (set, steps) = (next, steps + 1);
        }
        Ok(Distance::Steps(steps))
    }
}

impl SymbolicQuery<'_> {
    pub fn holds(&self) -> bool {
        self.failing.is_false()
    }

    pub(super) fn initial(&self, answer: Option<bool>) -> &Bdd {
        match answer {
            Some(true) => &self.holding,
            Some(false) => &self.failing,
            None => &self.unfair,
        }
    }

    /// Up to so many initial states with this answer. `None` is for those without a fair path.
    pub fn initial_with(
        &self,
        answer: Option<bool>,
        most: usize,
    ) -> Result<Vec<VarValues>, LimitError> {
        self.engine.initial_in(self.initial(answer), most)
    }

    /// Why the property fails in an initial state that is nearest to a failure, or else why it holds
    /// in the least one. There is nothing to show if every initial state is left out.
    pub fn fragment(&self) -> Result<Option<ModelFragment>, LimitError> {
        let (space, starts) = (&self.engine.space, self.initial(Some(self.holds())));
        if starts.is_false() {
            return Ok(None);
        }
        let (model, winner) = (
            self.engine.whole()?.universe(space)?,
            if self.holds() { Player::Even } else { Player::Odd },
        );
        space.observer.begin(EngineActivity::Tracing);
        let playing = Playing { space, solution: &self.solution, model: &model, winner };
        FragmentWalker::walk(playing, self.query.body, starts).map(Some)
    }
}
