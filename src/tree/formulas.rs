//! Positive Boolean formulas over moves, stored once each.
//!
//! A junction has sorted operands without repeats, no constant among them, and never just one. So
//! a tuple (q0, q1) is the same formula as `0:q0 & 1:q1`, and formulas compare by their ids.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::game::Player;
use crate::interner::Interner;
use crate::omega::Colour;
use crate::stack::deeper;

/// A state of a tree automaton. It is its own colour in the acceptance condition.
pub type State = Colour;

/// A larger junction stays nested in one of its own kind, so that a long chain costs linear space.
const MOST_OPERANDS_TO_FLATTEN: usize = 32;

index_vec::define_index_type! {
    pub struct JunctionId = u32;
}

/// Sends a copy of the automaton to a child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Move {
    pub direction: u32,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Formula {
    Move(Move),
    Junction(JunctionId),
}

impl Formula {
    pub const FALSE: Self = Self::Junction(JunctionId::from_raw_unchecked(0));
    pub const TRUE: Self = Self::Junction(JunctionId::from_raw_unchecked(1));

    pub fn step(direction: u32, state: State) -> Self {
        Self::Move(Move { direction, state })
    }

    /// The constant at which this player has won.
    pub fn won_by(player: Player) -> Self {
        if player == OR { Self::TRUE } else { Self::FALSE }
    }
}

/// Automaton chooses in a disjunction.
pub const OR: Player = Player::Even;
/// Pathfinder chooses in a conjunction.
pub const AND: Player = Player::Odd;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Junction {
    pub chooser: Player,
    pub operands: SmallVec<[Formula; 2]>,
}

/// Operands come before their junctions.
#[derive(Clone, Debug)]
pub struct Formulas(Interner<Junction>);

impl Default for Formulas {
    fn default() -> Self {
        let constant = |chooser| Junction { chooser, operands: SmallVec::new() };
        Self(Interner::from_iter([constant(OR), constant(AND)]))
    }
}

impl std::ops::Index<JunctionId> for Formulas {
    type Output = Junction;

    fn index(&self, id: JunctionId) -> &Junction {
        &self.0[id.index()]
    }
}

impl Formulas {
    pub fn junctions(&self) -> impl Iterator<Item = &Junction> {
        self.0.iter()
    }

    pub fn junction(
        &mut self,
        chooser: Player,
        parts: impl IntoIterator<Item = Formula>,
    ) -> Formula {
        let mut operands = SmallVec::<[Formula; 2]>::new();
        for part in parts {
            if part == Formula::won_by(chooser) {
                return part;
            }
            match self.operands(chooser, &part) {
                inner if inner.len() <= MOST_OPERANDS_TO_FLATTEN => {
                    operands.extend_from_slice(inner)
                }
                _ => operands.push(part),
            }
        }
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [only] => only,
            _ => Formula::Junction(self.0.insert_full(Junction { chooser, operands }).0.into()),
        }
    }

    /// What `chooser` can pick from at the top of a formula.
    pub fn operands<'a>(&'a self, chooser: Player, formula: &'a Formula) -> &'a [Formula] {
        match *formula {
            Formula::Junction(id) if self[id].chooser == chooser => &self[id].operands,
            _ => std::slice::from_ref(formula),
        }
    }

    pub fn tuple(&mut self, states: impl IntoIterator<Item = State>) -> Formula {
        self.junction(AND, (0..).zip(states).map(|(direction, q)| Formula::step(direction, q)))
    }

    /// The states of a formula that sends exactly one copy to each of `degree` children.
    pub fn as_tuple(&self, formula: Formula, degree: u32) -> Option<SmallVec<[State; 4]>> {
        let operands = self.operands(AND, &formula);
        let state = |(index, operand): (u32, &Formula)| match *operand {
            Formula::Move(Move { direction, state }) if direction == index => Some(state),
            _ => None,
        };
        (operands.len() == degree as usize).then(|| (0..).zip(operands).map(state).collect())?
    }

    /// The moves that some of `formulas` name, perhaps with repeats.
    pub fn moves(&self, formulas: impl IntoIterator<Item = Formula>) -> Vec<Move> {
        let (mut moves, mut nested) = (Vec::new(), Interner::default());
        let mut visit = |formula: Formula, nested: &mut Interner<Formula>| {
            let operands = match formula {
                Formula::Move(_) => std::slice::from_ref(&formula),
                Formula::Junction(id) => &self[id].operands,
            };
            for &operand in operands {
                match operand {
                    Formula::Move(step) => moves.push(step),
                    Formula::Junction(_) => _ = nested.insert(operand),
                }
            }
        };
        formulas.into_iter().for_each(|formula| visit(formula, &mut nested));
        let mut done = 0;
        while let Some(&formula) = nested.get_index(done) {
            visit(formula, &mut nested);
            done += 1;
        }
        moves
    }
}

/// Copies formulas from one store to another, with a formula in place of each move.
pub struct Substitution<'a, F> {
    from: &'a Formulas,
    replace: F,
    dual: bool,
    done: FxHashMap<Formula, Formula>,
}

impl<'a, F: FnMut(Move) -> Formula> Substitution<'a, F> {
    pub fn new(from: &'a Formulas, replace: F) -> Self {
        Self { from, replace, dual: false, done: FxHashMap::default() }
    }

    /// Also swaps conjunction with disjunction.
    pub fn dual(self) -> Self {
        Self { dual: true, ..self }
    }

    pub fn apply(&mut self, formula: Formula, into: &mut Formulas) -> Formula {
        let Junction { chooser, operands } = match formula {
            Formula::Move(step) => return (self.replace)(step),
            Formula::Junction(id) => &self.from[id],
        };
        let copy = |&operand: &Formula| match (operand, self.done.get(&operand)) {
            (Formula::Move(step), _) => (self.replace)(step),
            (_, Some(&copy)) => copy,
            (_, None) => {
                let copy = deeper(|| self.apply(operand, into));
                self.done.insert(operand, copy);
                copy
            }
        };
        let operands: SmallVec<[Formula; 4]> = operands.iter().map(copy).collect();
        into.junction(if self.dual { chooser.opponent() } else { *chooser }, operands)
    }
}
