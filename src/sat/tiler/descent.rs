//! Walks down from a demand, taking at each disjunction an option that an assignment makes true.
//!
//! The assignment may be partial, as long as it is closed under unit propagation: all that the walk
//! visits is then true in it, so the visited states break no clause. Where no option is true yet the
//! walk pauses and proposes one, as the SAT solver's next decision. So a tile holds nothing that nobody
//! asked for. When the solver goes back, the walk returns to a pause. It is linear in the tile.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::encoding::Variables;
use crate::automaton::{StateId, TransitionCondition};
use crate::sat::closure::{Closure, local_successors};
use crate::sat::demand::{Demand, Obligation};
use crate::sat::solver::{Guide, Level, Lit, Trail};

/// The tops of three stacks of open disjunctions. Those in focus choose first, then those inside a layer.
type Tops = [Option<u32>; 3];

/// All that it takes to return to an earlier point of the walk.
#[derive(Clone, Copy)]
struct Pause {
    level: Level,
    visited: usize,
    open: usize,
    tops: Tops,
    needs_successor: bool,
}

const ODDS_OF_A_WHIM: u32 = 3;

const OUTSET: Pause =
    Pause { level: 0, visited: 0, open: 0, tops: [None; 3], needs_successor: true };

pub struct Descent {
    /// The demanded states, in the order of the visits.
    pub visited: Vec<StateId>,
    /// The visits of all walks.
    pub steps: u64,
    /// Now and then it makes a choice inside a layer, in place of the order of the options.
    pub whim: Option<fastrand::Rng>,
    seen: FixedBitSet,
    focused: FixedBitSet,
    in_focus: Vec<StateId>,
    taken: IndexVec<StateId, StateId>,
    pending: Vec<StateId>,
    /// The entries of the stacks, each with the one below it. Popping leaves them in place.
    open: Vec<(StateId, Option<u32>)>,
    tops: Tops,
    needs_successor: bool,
    pauses: Vec<Pause>,
}

/// The walk for one demand.
pub struct Walk<'a> {
    pub descent: &'a mut Descent,
    pub closure: &'a Closure,
    pub variables: &'a Variables,
    pub demand: &'a Demand,
}

impl Guide for Walk<'_> {
    fn decide(&mut self, trail: &Trail, intact: Level) -> Option<Lit> {
        let Self { descent, closure, variables, demand } = self;
        while descent.pauses.pop_if(|pause| pause.level > intact).is_some() {}
        descent.return_to(descent.pauses.last().copied().unwrap_or(OUTSET));
        if descent.pauses.is_empty() {
            descent.pending.extend(demand.states().chain(closure.axioms.iter().copied()));
        }
        let before = descent.visited.len();
        let guess = descent.advance(closure, variables, trail);
        let Descent { tops, needs_successor, .. } = **descent;
        let (visited, open) = (descent.visited.len(), descent.open.len());
        descent.pauses.push(Pause { level: trail.level(), visited, open, tops, needs_successor });
        descent.steps += (visited - before) as u64;
        guess
    }
}

impl Descent {
    pub fn new(states: usize) -> Self {
        Self {
            visited: Vec::new(),
            steps: 0,
            whim: None,
            seen: FixedBitSet::with_capacity(states),
            focused: FixedBitSet::with_capacity(states),
            in_focus: Vec::new(),
            taken: index_vec![StateId::new(0); states],
            pending: Vec::new(),
            open: Vec::new(),
            tops: OUTSET.tops,
            needs_successor: true,
            pauses: Vec::new(),
        }
    }

    /// The next walk is for another demand.
    pub fn forget(&mut self) {
        self.pauses.clear();
    }

    fn return_to(&mut self, pause: Pause) {
        self.visited.drain(pause.visited..).for_each(|q| self.seen.remove(q.index()));
        self.open.truncate(pause.open);
        (self.tops, self.needs_successor) = (pause.tops, pause.needs_successor);
    }

    /// Goes on until the tile is whole, or until the variable that it returns needs a value.
    fn advance(&mut self, closure: &Closure, variables: &Variables, trail: &Trail) -> Option<Lit> {
        loop {
            while let Some(q) = self.pending.pop() {
                if self.seen.put(q.index()) {
                    continue;
                }
                self.visited.push(q);
                match &closure.conditions[q] {
                    TransitionCondition::Or(_) => {
                        let urgency = match closure.layers.is_in_any(q) {
                            false => 2,
                            true => {
                                let focus = variables.focus(q).and_then(|it| trail.value(it));
                                usize::from(focus != Some(true))
                            }
                        };
                        let below = self.tops[urgency].replace(self.open.len() as u32);
                        self.open.push((q, below));
                    }
                    TransitionCondition::And(all) => all.iter().for_each(|&q| self.pending.push(q)),
                    TransitionCondition::Diamond(..) => self.needs_successor = false,
                    _ => {}
                }
            }
            let Some(top) = self.tops.iter_mut().find(|top| top.is_some()) else {
                match closure.totality {
                    Some(totality) if self.needs_successor => self.pending.push(totality),
                    _ => return None,
                }
                self.needs_successor = false;
                continue;
            };
            let (q, below) = self.open[top.expect("it is not empty") as usize];
            let options = closure.conditions[q].successors();
            let taken = variables.options(q, options.len());
            match taken.iter().position(|&it| trail.value(it) == Some(true)) {
                Some(index) => {
                    *top = below;
                    self.taken[q] = options[index];
                    self.pending.push(options[index]);
                }
                None => {
                    let mut open = taken.iter().copied().filter(|&it| trail.value(it).is_none());
                    let whim = self.whim.as_mut().filter(|_| closure.layers.is_in_any(q));
                    let guess = match whim
                        .and_then(|it| (it.u32(..ODDS_OF_A_WHIM) == 0).then_some(it))
                    {
                        Some(whim) => open.clone().nth(whim.u32(..open.count() as u32) as usize),
                        None => open.next(),
                    };
                    return Some(
                        guess.expect("propagation leaves a demanded disjunction an option"),
                    );
                }
            }
        }
    }

    /// Where a trace can go from a visited state, within the tile.
    pub fn moves<'a>(&'a self, closure: &'a Closure, q: StateId) -> &'a [StateId] {
        match &closure.conditions[q] {
            TransitionCondition::Or(_) => std::slice::from_ref(&self.taken[q]),
            other => local_successors(other),
        }
    }

    /// Follows the traces in focus through a whole tile.
    pub fn spread_focus(&mut self, closure: &Closure, demand: &Demand) {
        self.in_focus.drain(..).for_each(|q| self.focused.remove(q.index()));
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend(demand.iter().filter(|it| it.is_focused()).map(Obligation::state));
        while let Some(q) = pending.pop() {
            if !self.focused.put(q.index()) {
                self.in_focus.push(q);
                let moves = self.moves(closure, q).iter();
                pending.extend(moves.filter(|&&next| closure.layers.share_marks(q, next)));
            }
        }
        self.pending = pending;
    }

    /// The obligations that a visited box or diamond sends.
    #[inline]
    pub fn sent_by(
        &self,
        closure: &Closure,
        modal: StateId,
    ) -> impl Iterator<Item = Obligation> + use<> {
        let target = closure.target(modal);
        let matters = !matches!(closure.conditions[target], TransitionCondition::True);
        let stays_in_focus =
            self.focused.contains(modal.index()) && closure.layers.share_marks(modal, target);
        let count = usize::from(matters) + usize::from(stays_in_focus);
        [Obligation::plain(target), Obligation::focused(target)].into_iter().take(count)
    }
}
