//! The positions and moves of the simulation game.
//!
//! Spoiler moves a pebble at a disjunction. Otherwise Duplicator moves one at a conjunction, or both to
//! a common successor. He may also use what holds everywhere, at the price of one pebble's past: he puts
//! it on an axiom, or makes Spoiler choose from an invariant disjunction that the pebble narrows down.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::{ActionSet, StateId, TransitionCondition};
use crate::game::Player;
use crate::omega::{Rank, sorted};
use crate::sat::alphabet::Class;
use crate::sat::closure::{Closure, conjuncts};

pub const DUPLICATOR: Player = Player::Even;
const SPOILER: Player = Player::Odd;

/// How a pebble came to its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Arrival {
    /// One that rests for ever has no bad trace.
    Rested,
    Moved,
    /// Nor has one that starts anew again and again.
    Placed,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Each move ends here. Duplicator may call for a cut before anybody moves.
    Arrived,
    Moving,
    /// Duplicator puts the pebble of this side on an axiom.
    Restart(u8),
    /// Spoiler picks an option of the invariant, for the pebble of this side.
    Cut(u8, StateId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pebbling {
    pub pebbles: [StateId; 2],
    pub stage: Stage,
    arrivals: [Arrival; 2],
}

impl Pebbling {
    pub fn at(pebbles: [StateId; 2], stage: Stage) -> Self {
        Self { pebbles, stage, arrivals: [Arrival::Moved; 2] }
    }

    /// What each trace shows here.
    pub fn ranks(self, closure: &Closure) -> Option<[Option<Rank>; 2]> {
        let rank = |side: usize| match self.arrivals[side] {
            Arrival::Rested => None,
            Arrival::Moved => Some(closure.layers.rank(self.pebbles[side])),
            Arrival::Placed => Some(0),
        };
        (self.stage == Stage::Arrived).then(|| [0, 1].map(rank))
    }
}

pub struct Rules<'a> {
    closure: &'a Closure,
    /// The axioms on which a pebble may start anew.
    axioms: Vec<StateId>,
    /// For each state, the invariant disjunctions with an option that it contradicts.
    cuts: IndexVec<StateId, SmallVec<[StateId; 2]>>,
    /// Every state has a successor of each of these.
    classes: Vec<Class>,
}

impl<'a> Rules<'a> {
    pub fn new(closure: &'a Closure, uses_axioms: bool) -> Self {
        let conditions = &closure.conditions;
        let mut axioms = if uses_axioms { closure.axioms.clone() } else { Vec::new() };
        let literal = |(q, condition): (StateId, &TransitionCondition)| match *condition {
            TransitionCondition::Literal(p, value) => Some(((p, value), q)),
            _ => None,
        };
        let literals = FxHashMap::from_iter(conditions.iter_enumerated().filter_map(literal));
        let opposite = |q: StateId| match conditions[q] {
            TransitionCondition::Literal(p, value) => literals.get(&(p, !value)).copied(),
            _ => closure.complements[q],
        };
        let (mut cuts, mut classes) = (index_vec![SmallVec::new(); closure.len()], Vec::new());
        for q in conjuncts(conditions, axioms.clone()) {
            match conditions[q] {
                TransitionCondition::Or(ref options) => {
                    options.iter().filter_map(|&it| opposite(it)).for_each(|it| cuts[it].push(q));
                }
                TransitionCondition::Diamond(only, _) => {
                    classes.push(closure.alphabet.class_of(only))
                }
                _ => {}
            }
        }
        axioms.retain(|&q| !matches!(conditions[q], TransitionCondition::Or(_)));
        Self { closure, axioms, cuts, classes: sorted(classes) }
    }

    /// Lists the moves and gives their owner, who loses if there is none.
    pub fn expand(&self, position: Pebbling, moves: &mut Vec<Pebbling>) -> Player {
        let pebbles = position.pebbles;
        match position.stage {
            Stage::Arrived if self.clash(pebbles) => SPOILER,
            Stage::Arrived => {
                for side in (0..2).filter(|_| pebbles[0] != pebbles[1]) {
                    let cuts = self.cuts[pebbles[usize::from(side)]].iter();
                    moves.extend(cuts.map(|&it| Pebbling::at(pebbles, Stage::Cut(side, it))));
                }
                if moves.is_empty() {
                    return self.follow_traces(pebbles, moves);
                }
                moves.push(Pebbling::at(pebbles, Stage::Moving));
                DUPLICATOR
            }
            Stage::Moving => self.follow_traces(pebbles, moves),
            Stage::Restart(side) => {
                let place = |&q: &StateId| self.change(pebbles, side.into(), q, Arrival::Placed);
                moves.extend(self.axioms.iter().map(place));
                DUPLICATOR
            }
            Stage::Cut(side, invariant) => {
                let side = usize::from(side);
                for option in
                    sorted(self.closure.conditions[invariant].successors().iter().copied())
                {
                    let side = if self.clash([pebbles[side], option]) { 1 - side } else { side };
                    moves.push(self.change(pebbles, side, option, Arrival::Placed));
                }
                SPOILER
            }
        }
    }

    fn clash(&self, pebbles: [StateId; 2]) -> bool {
        use TransitionCondition::{False, Literal};
        match pebbles.map(|q| self.closure.written(q)) {
            [False, _] | [_, False] => true,
            [Literal(p, one), Literal(q, other)] => p == q && one != other,
            _ => self.closure.complements[pebbles[0]] == Some(pebbles[1]),
        }
    }

    /// A pebble at rest counts as moved where that cannot matter, which saves positions.
    fn change(&self, pebbles: [StateId; 2], side: usize, to: StateId, how: Arrival) -> Pebbling {
        let must_go_on = self.closure.is_guarded && self.axioms.is_empty();
        let mut next = Pebbling::at(pebbles, Stage::Arrived);
        (next.pebbles[side], next.arrivals[side]) = (to, how);
        if !must_go_on && self.closure.layers.rank(pebbles[1 - side]) % 2 == 1 {
            next.arrivals[1 - side] = Arrival::Rested;
        }
        next
    }

    fn follow_traces(&self, pebbles: [StateId; 2], moves: &mut Vec<Pebbling>) -> Player {
        use TransitionCondition::{And, Box, Diamond, Or};
        let Closure { alphabet, layers, .. } = self.closure;
        // The boxes that sent axioms have rank 0, so no trace that keeps passing them counts as bad.
        let conditions = pebbles.map(|q| self.closure.written(q));
        let one_pebble = |side: usize| {
            let operands = conditions[side].successors().iter();
            operands.map(move |&next| self.change(pebbles, side, next, Arrival::Moved))
        };
        let both_move = match conditions {
            [Or(_), _] | [_, Or(_)] => {
                moves.extend(one_pebble(usize::from(!matches!(conditions[0], Or(_)))));
                return SPOILER;
            }
            [&Box(set, _), &Diamond(only, _)] | [&Diamond(only, _), &Box(set, _)] => {
                alphabet.holds(set, alphabet.class_of(only))
            }
            [&Box(one, _), &Box(other, _)] => self.have_successor([one, other]),
            [Diamond(..), _] => pebbles[0] == pebbles[1],
            _ => false,
        };
        if both_move {
            moves.push(Pebbling::at(conditions.map(|it| it.successors()[0]), Stage::Arrived));
        }
        // With both pebbles on one state, moving the second would only mirror the game.
        for side in 0..if pebbles[0] == pebbles[1] { 1 } else { 2 } {
            if let And(_) = conditions[side] {
                moves.extend(one_pebble(side));
            }
            let other = pebbles[1 - side];
            if !self.axioms.is_empty()
                && layers.is_in_any(other)
                && !layers.is_in_any(pebbles[side])
            {
                moves.push(Pebbling::at([other; 2], Stage::Restart(side as u8)));
            }
        }
        DUPLICATOR
    }

    /// Whether every state has a transition that is in both sets.
    fn have_successor(&self, sets: [ActionSet; 2]) -> bool {
        let alphabet = &self.closure.alphabet;
        (self.closure.totality.is_some() && sets.iter().all(|&it| alphabet.is_everything(it)))
            || self.classes.iter().any(|&class| sets.iter().all(|&it| alphabet.holds(it, class)))
    }
}
