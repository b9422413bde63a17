//! The few concrete states that explain a verdict, walked out of a solved game.
//!
//! The walk follows one winning strategy from one initial state. It goes to the end of the play on
//! which the claim rests. Where the loser can branch, and into side conditions, it goes breadth first
//! while a fixed effort lasts. Every position gets its true winner, so nothing is solved again.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::attractor::Strategy;
use super::relation::pick_step;
use super::route::Playing;
use super::space::Point;
use super::trail::{PointTrail, Waypoint};
use crate::automaton::{Automaton, PathQuantifier, StateId};
use crate::bdd::Bdd;
use crate::budget::LimitError;
use crate::check::{Acceptance, Component, Explored, Move, Plan, Position, StateSets};
use crate::formula::Choice;
use crate::game::Player;
use crate::interner::Interner;
use crate::model::{Model, State};
use crate::smv::VarValues;

/// How many of the loser's steps from one position are listed.
const MOST_BRANCHES: usize = 4;
/// How many steps and routes may be added for branches and side conditions.
const EFFORT: usize = 48;

/// States and steps of a model, with a part of the solved game on them. State 0 is initial.
pub struct ModelFragment {
    pub states: Vec<VarValues>,
    /// The source, its valuation with the inputs, and the target.
    pub steps: Vec<(usize, VarValues, usize)>,
    wins: StateSets,
    explored: FxHashMap<Position, Explored>,
}

impl ModelFragment {
    /// The game on a model that has just these states, and these steps in this order.
    pub fn acceptance<'a>(&self, automaton: &'a Automaton, model: &'a Model) -> Acceptance<'a> {
        Acceptance::given(&Plan::new(automaton), model, self.wins.clone(), self.explored.clone())
    }
}

pub struct FragmentWalker<'s> {
    playing: Playing<'s>,
    states: Interner<Point>,
    /// The steps that leave each state: its point with the inputs, and the target.
    steps: Vec<Vec<(Point, State)>>,
    explored: FxHashMap<Position, Explored>,
    /// The positions that the claim rests on, and those that are explored while the effort lasts.
    needed: VecDeque<Position>,
    optional: VecDeque<Position>,
    effort: usize,
    /// Whether a state is more than a condition on the present, and an explanation may go into it.
    is_told: IndexVec<StateId, bool>,
    /// By a component's first member.
    strategies: FxHashMap<StateId, Strategy>,
}

impl<'s> FragmentWalker<'s> {
    /// The fragment that shows the winner's claim `q` in one of these initial states.
    pub fn walk(
        playing: Playing<'s>,
        q: StateId,
        starts: &Bdd,
    ) -> Result<ModelFragment, LimitError> {
        let (space, solution) = (playing.space, playing.solution);
        let layout = &solution.layout;
        let moves_on = |q| layout.member(q).action.is_some() || layout.component_of(q).is_cyclic();
        let (states, steps, explored, needed, optional, strategies) = Default::default();
        let mut is_told = layout.leading_to(solution.automaton, moves_on);
        // No text asks for the states that say that a fair path starts here.
        let is_unwritten = |q: &StateId| solution.automaton.states[*q].origin.is_none();
        let loops = layout.components.iter().filter(|it| it.is_cyclic());
        let loops = loops.map(|it| it.members.iter().map(|member| member.state));
        let quantifiers = solution.automaton.paths.iter().map(|it| it.state).filter(is_unwritten);
        for q in
            loops.filter(|it| it.clone().all(|q| is_unwritten(&q))).flatten().chain(quantifiers)
        {
            is_told[q] = false;
        }
        let mut this = Self {
            playing,
            states,
            steps,
            explored,
            needed,
            optional,
            effort: 0,
            is_told,
            strategies,
        };
        let starts = space.m.and(starts, &playing.model.subsystem.initial)?;
        if !this.follow(q, &starts)? {
            let s = this.state(space.pick(&starts, &space.origin()).expect("there is a start"));
            this.want(Position { q, s }, true);
        }
        while let Some(at) = this.next() {
            this.explore(at)?;
        }
        let mut wins = StateSets::empty(solution.wins.len(), this.states.len());
        for (q, set) in solution.wins.iter_enumerated() {
            let members =
                this.states.iter().enumerate().filter(|(_, point)| space.contains(set, point));
            members.for_each(|(s, _)| wins.insert(q.index(), State::new(s)));
        }
        let steps = this.steps.iter().enumerate().flat_map(|(from, steps)| {
            steps.iter().map(move |(source, to)| (from, space.valuation(source), to.index()))
        });
        let states = this.states.iter().map(|point| space.valuation(point)).collect();
        Ok(ModelFragment { states, steps: steps.collect(), wins, explored: this.explored })
    }

    fn next(&mut self) -> Option<Position> {
        self.needed
            .pop_front()
            .or_else(|| self.optional.pop_front().filter(|_| self.effort < EFFORT))
    }

    fn want(&mut self, at: Position, is_needed: bool) {
        if self.is_told[at.q] {
            if is_needed { &mut self.needed } else { &mut self.optional }.push_back(at);
        }
    }

    fn state(&mut self, point: Point) -> State {
        let index = self.states.insert_full(point).0;
        self.steps.resize(self.states.len(), Vec::new());
        State::new(index)
    }

    /// The move by a step of the model, which is added if it is new.
    fn step(&mut self, from: State, source: Point, to: Position) -> Move {
        let (steps, step) = (&mut self.steps[from.index()], (source, to.s));
        let index = steps.iter().position(|known| *known == step).unwrap_or(steps.len());
        steps.extend((index == steps.len()).then_some(step));
        Move { to, transition: Some(index) }
    }

    fn is_won(&self, q: StateId, s: State) -> bool {
        let Playing { space, solution, winner, .. } = self.playing;
        space.contains(&solution.wins[q], &self.states[s.index()]) == (winner == Player::Even)
    }

    fn successors(&self, q: StateId) -> &'s [StateId] {
        self.playing.solution.automaton.states[q].condition.successors()
    }

    /// Takes the winner's first move out of the component, and tells whether there is one.
    fn leave(&mut self, at: Position) -> bool {
        let layout = &self.playing.solution.layout;
        let mut outer = self.successors(at.q).iter().filter(|&&q| !layout.together(at.q, q));
        let Some(&q) = outer.find(|&&q| self.is_won(q, at.s)) else { return false };
        let to = Position { q, ..at };
        self.explored.insert(at, Explored::Move(Move { to, transition: None }));
        self.want(to, true);
        true
    }

    fn explore(&mut self, at: Position) -> Result<(), LimitError> {
        if self.explored.contains_key(&at) {
            return Ok(());
        }
        let Playing { space, solution, model, winner } = self.playing;
        let (member, point) = (solution.layout.member(at.q), self.states[at.s.index()].clone());
        let is_acyclic = !solution.layout.component_of(at.q).is_cyclic();
        if self.follow(at.q, &space.cube(&point, &model.subsystem.bits))? {
            self.effort += 2;
            return Ok(());
        }
        let steps_from =
            |action| model.subsystem.steps_from(space, &point, &solution.atoms.actions[action]);
        match (member.action, member.owner == winner) {
            // What holds on all paths has no short reason.
            _ if is_acyclic && solution.automaton.paths.iter().any(|it| it.state == at.q) => {
                self.explored.insert(at, Explored::AllMoves);
            }
            (None, true) if self.leave(at) => {}
            (action, true) => {
                let (q, targets) = self.inner_choice(at)?;
                let mut chosen = Move { to: Position { q, ..at }, transition: None };
                if let Some(action) = action {
                    let (source, target) =
                        pick_step(space, &steps_from(action)?, &point, &targets)?
                            .expect("the winner has a step");
                    let s = self.state(target);
                    (chosen, self.effort) =
                        (self.step(at.s, source, Position { q, s }), self.effort + 1);
                }
                self.explored.insert(at, Explored::Move(chosen));
                self.want(chosen.to, is_acyclic);
            }
            (None, false) => {
                self.explored.insert(at, Explored::AllMoves);
                self.successors(at.q)
                    .iter()
                    .for_each(|&q| self.want(Position { q, ..at }, is_acyclic));
            }
            (Some(action), false) => {
                let (q, mut steps) = (self.successors(at.q)[0], steps_from(action)?);
                for _ in 0..MOST_BRANCHES {
                    let Some((source, target)) =
                        pick_step(space, &steps, &point, &space.m.constant(true))?
                    else {
                        break;
                    };
                    steps = space.m.without(
                        &steps,
                        &space.m.shift(&space.cube(&target, &model.subsystem.bits))?,
                    )?;
                    let to = Position { q, s: self.state(target) };
                    self.step(at.s, source, to);
                    self.want(to, false);
                    self.effort += 1;
                }
                self.explored.insert(
                    at,
                    if steps.is_false() { Explored::AllMoves } else { Explored::SomeMoves },
                );
            }
        }
        Ok(())
    }

    /// Where the winner moves if it takes no exit: a state of the automaton, and states of the model.
    fn inner_choice(&mut self, at: Position) -> Result<(StateId, Bdd), LimitError> {
        let Playing { space, solution, winner, .. } = self.playing;
        let (component, member) =
            (solution.layout.component_of(at.q), solution.layout.member(at.q));
        if !component.is_cyclic() || !member.branches() || component.favoured == Some(winner) {
            let mut options = self.successors(at.q).iter();
            let q = *options
                .find(|&&q| member.action.is_some() || self.is_won(q, at.s))
                .expect("a move wins");
            return Ok((q, solution.region(space, winner, q)?));
        }
        let strategy = match self.strategies.entry(component.members[0].state) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let mut set_game = solution.set_game(space, component)?;
                set_game.strategy = Some(component.members.iter().map(|_| Vec::new()).collect());
                set_game.solve(
                    &solution.universe.states,
                    &solution.exits(space, component)?,
                    &mut Default::default(),
                )?;
                new.insert(set_game.strategy.unwrap_or_default())
            }
        };
        let rules = &strategy[row_of(component, at.q)];
        let rule =
            rules.iter().rfind(|rule| space.contains(&rule.from, &self.states[at.s.index()]));
        let rule = rule.expect("the winner has a move");
        Ok((component.members[rule.row].state, rule.to.clone()))
    }

    /// Adds the one path that shows the claim in one of these states, if it is a claim of that kind.
    fn follow(&mut self, q: StateId, starts: &Bdd) -> Result<bool, LimitError> {
        let Playing { solution, winner, .. } = self.playing;
        let component = solution.layout.component_of(q);
        let is_sought = |it: &&PathQuantifier| {
            it.state == q && (it.choice == Choice::Some) == (winner == Player::Even)
        };
        match solution.automaton.paths.iter().find(is_sought) {
            Some(quantifier) if !component.is_cyclic() => {
                self.add_lasso(quantifier, self.playing.lasso(quantifier, starts)?);
            }
            _ if component.is_cyclic() && component.is_steered_by(winner) => {
                self.add_route(
                    component,
                    self.playing.route(component, row_of(component, q), starts)?,
                );
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_lasso(&mut self, quantifier: &PathQuantifier, lasso: PointTrail) {
        let parts = quantifier.formula.iter().flat_map(|formula| &formula.1);
        let leaves: Vec<StateId> = parts.filter_map(|part| part.leaf?.holds).collect();
        let mut at =
            Position { q: quantifier.state, s: self.state(lasso.waypoints[0].point.clone()) };
        self.explored.insert(at, Explored::AllMoves);
        for Waypoint { point, source, .. } in lasso.waypoints {
            let to = Position { s: self.state(point), ..at };
            if let Some(source) = source {
                self.step(at.s, source, to);
            }
            at = to;
            for &q in &leaves {
                if self.is_told[q] && self.is_won(q, at.s) {
                    self.want(Position { q, ..at }, false);
                }
            }
        }
    }

    /// Adds a route, up to where it joins an earlier one.
    fn add_route(&mut self, component: &Component, route: PointTrail) {
        let (layout, winner) = (&self.playing.solution.layout, self.playing.winner);
        // Where a position is passed twice, its last move counts. That cuts out what lies between.
        let (mut moves, mut last) = (FxHashMap::default(), None::<Position>);
        for Waypoint { row, point, source } in route.waypoints {
            let to = Position { q: component.members[row].state, s: self.state(point) };
            if let Some(at) = last.replace(to) {
                let stay = Move { to, transition: None };
                let chosen = source.map_or(stay, |source| self.step(at.s, source, to));
                let is_own = layout.member(at.q).owner == winner;
                moves.insert(at, if is_own { Explored::Move(chosen) } else { Explored::AllMoves });
                for &q in self.successors(at.q).iter().filter(|&&q| !is_own && q != to.q) {
                    self.want(Position { q, ..at }, false);
                }
            }
            if self.explored.contains_key(&to) {
                break;
            }
        }
        self.explored.extend(moves);
        if let Some(end) = last.filter(|end| !self.explored.contains_key(end)) {
            assert!(self.leave(end), "a route that does not loop ends at an exit");
        }
    }
}

fn row_of(component: &Component, q: StateId) -> usize {
    component.members.iter().position(|member| member.state == q).expect("it is a member")
}
