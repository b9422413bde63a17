//! The game 𝒢′ of an automaton and a subsystem, solved with one diagram for each state of the automaton.
//!
//! The components of the [`Plan`] are solved bottom-up, as on arrays. All sets lie in a universe that
//! no step leaves: the reachable states, or else all. A component that another property has had, or
//! its dual, is not solved again; so the fair states are found once.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use super::atoms::AtomSets;
use super::attractor::{Region, SetGame};
use super::relation::Relation;
use super::space::Space;
use super::subsystem::Subsystem;
use super::technique::Optimisation;
use super::zielonka::Checkpoint;
use crate::automaton::{ActionSet, Automaton, StateId, TransitionCondition};
use crate::bdd::{Bdd, Direction};
use crate::budget::LimitError;
use crate::check::{Component, Layout, Member, Plan};
use crate::game::{Player, Priority};

/// How many solved components are remembered.
const MOST_REMEMBERED: usize = 64;

/// A member as one player sees it: all that its part in the game depends on.
#[derive(PartialEq)]
struct MemberKey {
    /// `None` where there is only one move.
    is_own: Option<bool>,
    /// Above the component's least.
    priority: Priority,
    children: Vec<usize>,
    action: Option<Bdd>,
    exit: Bdd,
}

/// States of a subsystem that no step leaves, their steps, and what the games on them share.
pub struct Universe {
    pub subsystem: Rc<Subsystem>,
    pub states: Bdd,
    pub relation: Rc<Relation>,
    restricted: RefCell<Vec<(Bdd, Rc<Relation>)>>,
    /// The region of the player whom the highest priority favours.
    solved: RefCell<Vec<(Vec<MemberKey>, Region)>>,
    /// The components whose turn has ended, each with the player of its highest priority.
    unfinished: RefCell<Vec<(Vec<MemberKey>, Player, Checkpoint)>>,
}

impl Universe {
    pub fn new(subsystem: Rc<Subsystem>, states: Bdd, relation: Rc<Relation>) -> Self {
        Self {
            subsystem,
            states,
            relation,
            restricted: RefCell::default(),
            solved: RefCell::default(),
            unfinished: RefCell::default(),
        }
    }

    /// Frees what is kept of games that will not be played here again.
    pub fn forget(&self) {
        self.unfinished.take();
        self.solved.take();
    }

    /// The steps that meet a condition.
    pub fn steps(&self, space: &Space, condition: &Bdd) -> Result<Rc<Relation>, LimitError> {
        if condition.is_true() {
            return Ok(Rc::clone(&self.relation));
        } else if let Some((_, known)) =
            self.restricted.borrow().iter().find(|it| it.0 == *condition)
        {
            return Ok(Rc::clone(known));
        }
        let relation = Rc::new(self.relation.restricted(space, condition)?);
        self.restricted.borrow_mut().push((condition.clone(), Rc::clone(&relation)));
        Ok(relation)
    }
}

pub struct SetSolution<'q> {
    pub automaton: &'q Automaton,
    pub layout: Arc<Layout>,
    pub universe: Rc<Universe>,
    pub atoms: Rc<AtomSets>,
    /// Even's region.
    pub wins: IndexVec<StateId, Bdd>,
    /// How many components are solved.
    done: usize,
}

impl<'q> SetSolution<'q> {
    /// A game that is yet to be solved.
    pub fn new(
        space: &Space,
        plan: &Plan<'q>,
        universe: Rc<Universe>,
        atoms: Rc<AtomSets>,
    ) -> Self {
        let wins = index_vec![space.m.constant(false); plan.automaton.states.len()];
        Self {
            automaton: plan.automaton,
            layout: Arc::clone(&plan.layout),
            universe,
            atoms,
            wins,
            done: 0,
        }
    }

    /// Solves the components that are left. It can be called again after a limit has ended it.
    pub fn solve(&mut self, space: &Space) -> Result<(), LimitError> {
        let layout = Arc::clone(&self.layout);
        for component in &layout.components[self.done..] {
            let region = match component.is_cyclic() {
                true => self.solve_cycles(space, component)?,
                false => vec![self.evaluate(space, component.members[0].state)?],
            };
            component
                .members
                .iter()
                .zip(region)
                .for_each(|(member, set)| self.wins[member.state] = set);
            self.done += 1;
        }
        Ok(())
    }

    pub fn region(&self, space: &Space, player: Player, q: StateId) -> Result<Bdd, LimitError> {
        match player {
            Player::Even => Ok(self.wins[q].clone()),
            Player::Odd => space.m.without(&self.universe.states, &self.wins[q]),
        }
    }

    pub fn steps(&self, space: &Space, action: ActionSet) -> Result<Rc<Relation>, LimitError> {
        self.universe.steps(space, &self.atoms.actions[action])
    }

    /// Decides a state whose successors are all decided.
    fn evaluate(&self, space: &Space, q: StateId) -> Result<Bdd, LimitError> {
        let (m, universe) = (&space.m, &self.universe.states);
        let condition = &self.automaton.states[q].condition;
        let operands = || condition.successors().iter().map(|&q| self.wins[q].clone()).collect();
        let before = |action, set: &Bdd| {
            self.steps(space, action)?.image(space, Direction::Backward, set, universe)
        };
        match *condition {
            TransitionCondition::Literal(p, value) => {
                m.and(&self.atoms.propositions[p].equal_to(value), universe)
            }
            TransitionCondition::True | TransitionCondition::And(_) => {
                m.and(&m.all(operands())?, universe)
            }
            TransitionCondition::False
            | TransitionCondition::State(_)
            | TransitionCondition::Or(_) => m.any(operands()),
            TransitionCondition::Diamond(action, next) => before(action, &self.wins[next]),
            TransitionCondition::Box(action, next) => {
                m.without(universe, &before(action, &self.region(space, Player::Odd, next)?)?)
            }
        }
    }

    pub fn set_game<'s>(
        &self,
        space: &'s Space,
        component: &'s Component,
    ) -> Result<SetGame<'s>, LimitError> {
        let steps = component
            .members
            .iter()
            .map(|it| it.action.map(|it| self.steps(space, it)).transpose());
        Ok(SetGame::new(space, component, steps.collect::<Result<_, _>>()?))
    }

    /// The positions whose owner can leave the component for a position that it wins.
    pub fn exits(&self, space: &Space, component: &Component) -> Result<Region, LimitError> {
        let exit = |member: &Member| {
            let successors = self.automaton.states[member.state].condition.successors().iter();
            let outer = successors.filter(|&&q| !self.layout.together(member.state, q));
            space.m.any(
                outer.map(|&q| self.region(space, member.owner, q)).collect::<Result<_, _>>()?,
            )
        };
        component.members.iter().map(exit).collect()
    }

    fn solve_cycles(&self, space: &Space, component: &Component) -> Result<Region, LimitError> {
        let (mut set_game, exits) =
            (self.set_game(space, component)?, self.exits(space, component)?);
        let (player, least) = (
            Player::of(component.priorities[0]),
            component.priorities[component.priorities.len() - 1],
        );
        let profile = |(member, exit): (&Member, &Bdd)| MemberKey {
            is_own: (member.branches() || !exit.is_false()).then_some(member.owner == player),
            priority: member.priority - least,
            children: member.children.clone(),
            action: member.action.map(|action| self.atoms.actions[action].clone()),
            exit: exit.clone(),
        };
        let profiles: Vec<MemberKey> = component.members.iter().zip(&exits).map(profile).collect();
        let all = set_game.everywhere(&self.universe.states);
        let turned = |set_game: &SetGame, region: &Region| match player {
            Player::Even => Ok(region.clone()),
            Player::Odd => set_game.without(&all, region),
        };
        let mut solved = self.universe.solved.borrow_mut();
        if let Some(index) = solved.iter().position(|known| known.0 == profiles) {
            solved[index..].rotate_left(1);
            return turned(&set_game, &solved[solved.len() - 1].1);
        }
        let mut unfinished = self.universe.unfinished.borrow_mut();
        let begun = unfinished.iter().position(|it| it.0 == profiles && it.1 == player);
        let mut at = begun.map(|index| unfinished.remove(index).2).unwrap_or_default();
        let even = match set_game.solve(&self.universe.states, &exits, &mut at) {
            Ok(even) => even,
            Err(limit) => {
                if unfinished.len() == MOST_REMEMBERED {
                    unfinished.remove(0);
                }
                unfinished.push((profiles, player, at));
                return Err(limit);
            }
        };
        if space.techniques.has(Optimisation::Sharing) {
            if solved.len() == MOST_REMEMBERED {
                solved.remove(0);
            }
            solved.push((profiles, turned(&set_game, &even)?));
        }
        Ok(even)
    }
}
