//! From a term to a generalised Büchi automaton, by way of the very weak alternating automaton
//! whose states are its subterms (Gastin and Oddoux, "Fast LTL to Büchi automata translation").
//!
//! A state is a set of terms that must hold, and the past terms among their subterms whose operand
//! was not shown at the position before. An edge may show such an operand or leave it; an edge that
//! asks less and keeps as many promises takes the letters of one that asks more. At worst there are
//! exponentially many states.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Letters;
use super::graph::{Generalised, Label, merge};
use super::terms::{Term, TermId, Terms};
use crate::budget::LimitError;
use crate::formula::{Choice, Fixpoint, deeper};
use crate::interner::Interner;
use crate::omega::sorted;

/// The most edges of a state, and the most terms of one, that are compared in pairs.
const MOST_COMPARED: usize = 256;

/// Both sets are sorted. With fewer members, either asks less.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Duties {
    terms: Vec<TermId>,
    unshown: Vec<TermId>,
}

/// The terms of a target include those that they ask for at the same position, so that
/// `{G F p}` and `{G F p, F p}` are one.
type Moves = Vec<(Duties, Label)>;

struct Tableau<'t, 'c, 'a> {
    terms: &'t mut Terms<'c, 'a>,
    /// Of the state whose edges are being made.
    unshown: Vec<TermId>,
    /// The moves of the terms without a past operator, and of the others in this state.
    moves: [FxHashMap<TermId, Rc<Moves>>; 2],
}

pub fn tableau(terms: &mut Terms, root: TermId) -> Result<Generalised, LimitError> {
    let mut this = Tableau { terms, unshown: Vec::new(), moves: Default::default() };
    let mut unshown = this.past_terms(&[root]);
    unshown.retain(|&it| {
        matches!(this.terms.get(it), Term::Previous(false, _) | Term::Since(Choice::Some, ..))
    });
    let start = Duties { terms: this.closure(root), unshown };
    let mut states = Interner::from_iter([this.state(start)]);
    let (mut all, mut numbers) = (Vec::new(), FxHashMap::default());
    while let Some(state) = states.get_index(all.len()).cloned() {
        let mut edges = Vec::new();
        for (duties, label) in this.edges(state)? {
            this.terms.conditions.check()?;
            let number = |duties: &Duties| states.insert_full(this.state(duties.clone())).0;
            edges.push((*numbers.entry(duties).or_insert_with_key(number), label));
        }
        merge(&mut edges, this.terms.conditions);
        all.push(edges);
    }
    Ok(Generalised { edges: all })
}

fn union(a: &[TermId], b: &[TermId]) -> Vec<TermId> {
    sorted(a.iter().chain(b).copied())
}

impl Tableau<'_, '_, '_> {
    /// The conjuncts of a term, and those that they ask for at the same position.
    fn closure(&self, term: TermId) -> Vec<TermId> {
        let (mut pending, mut closure) = (vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.terms.get(term) {
                Term::Junction(Choice::All, all) => pending.extend(all.iter()),
                Term::Now(Letters::ALL) => {}
                _ if closure.insert(term) => pending.extend(self.asked(term)),
                _ => {}
            }
        }
        sorted(closure)
    }

    /// The operand that every move of the term is also a move of.
    fn asked(&self, term: TermId) -> Option<TermId> {
        match self.terms.get(term) {
            Term::Loop(_, Choice::All, _, g)
            | Term::Within(Choice::All, _, g)
            | Term::Since(Choice::All, _, g) => Some(g),
            _ => None,
        }
    }

    fn past_terms(&self, roots: &[TermId]) -> Vec<TermId> {
        let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            if self.terms.has_past(term) && seen.insert(term) {
                pending.extend(self.terms.get(term).operands());
            }
        }
        let is_past =
            |&it: &TermId| matches!(self.terms.get(it), Term::Previous(..) | Term::Since(..));
        sorted(seen.into_iter().filter(is_past))
    }

    /// The same duties in as few terms as possible.
    ///
    /// A term gives way only to one with a lesser number, or to one that asks for it, or to the same
    /// bounded operator. Otherwise `F p` would give way to `G X F p`, and never be kept.
    fn state(&mut self, Duties { terms, mut unshown }: Duties) -> Duties {
        let mut kept = terms.clone();
        if terms.len() <= MOST_COMPARED {
            kept.retain(|&term| match self.terms.get(term) {
                Term::Within(choice, steps, f) => !terms.iter().any(|&it| {
                    matches!(self.terms.get(it), Term::Within(kind, other, g)
                        if (kind, g) == (choice, f) && it != term
                            && (other > steps) == (choice == Choice::All))
                }),
                _ => !terms
                    .iter()
                    .take_while(|&&it| it < term)
                    .any(|&it| self.terms.implies(it, term)),
            });
        }
        let asked = kept.iter().filter_map(|&it| self.asked(it));
        let asked = sorted(asked.flat_map(|it| self.closure(it)));
        kept.retain(|it| asked.binary_search(it).is_err());
        let relevant = self.past_terms(&kept);
        unshown.retain(|it| relevant.binary_search(it).is_ok());
        Duties { terms: kept, unshown }
    }

    fn edges(&mut self, state: Duties) -> Result<Moves, LimitError> {
        self.unshown = state.unshown;
        self.moves[1].clear();
        let mut edges = Vec::new();
        for edge in self.conjoin(now(Letters::ALL), &state.terms)? {
            let past = self.past_terms(&edge.0.terms);
            let mut ways = vec![edge];
            for term in past {
                let operand =
                    if let Term::Previous(_, f) = self.terms.get(term) { f } else { term };
                let mut choices = Moves::clone(&*self.moves(operand)?);
                let left = Duties { terms: Vec::new(), unshown: vec![term] };
                choices.push((left, Label::keeping(Letters::ALL)));
                ways = self.product(&ways, &choices)?;
            }
            edges.append(&mut ways);
        }
        self.reduced(edges)
    }

    /// Leaves `term` to the next position.
    fn later(&self, term: TermId, label: Label) -> Moves {
        vec![(Duties { terms: self.closure(term), unshown: Vec::new() }, label)]
    }

    fn moves(&mut self, term: TermId) -> Result<Rc<Moves>, LimitError> {
        let table = usize::from(self.terms.has_past(term));
        if let Some(known) = self.moves[table].get(&term) {
            return Ok(Rc::clone(known));
        }
        let moves = Rc::new(deeper(|| self.new_moves(term))?);
        self.moves[table].insert(term, Rc::clone(&moves));
        Ok(moves)
    }

    fn new_moves(&mut self, term: TermId) -> Result<Moves, LimitError> {
        let free = Label::keeping(Letters::ALL);
        let was_shown = now(Letters::constant(self.unshown.binary_search(&term).is_err()));
        let (choice, f, g, onward) = match self.terms.get(term) {
            Term::Now(letters) => return Ok(now(letters)),
            Term::Next(f) => return Ok(self.later(f, free)),
            Term::Previous(..) => return Ok(was_shown),
            Term::Junction(Choice::All, all) => return self.conjoin(now(Letters::ALL), &all),
            Term::Junction(Choice::Some, all) => {
                let mut moves = Vec::new();
                for &operand in all.iter() {
                    moves.extend(self.moves(operand)?.iter().cloned());
                }
                return self.reduced(moves);
            }
            Term::Within(choice, steps, g) => {
                let rest = self.terms.within(choice, steps - 1, g);
                (choice, self.terms.constant(choice.dual().unit()), g, self.later(rest, free))
            }
            Term::Loop(Fixpoint::Greatest, choice, f, g) => (choice, f, g, self.later(term, free)),
            Term::Loop(Fixpoint::Least, choice, f, g) => {
                (choice, f, g, self.later(term, Label::putting_off(term.raw(), Letters::ALL)))
            }
            Term::Since(choice, f, g) => (choice, f, g, was_shown),
        };
        // The onward move comes first, so that the moves of the operands merge as they arrive.
        let (mut moves, ending) = match choice {
            Choice::Some => (self.conjoin(onward, &[f])?, self.conjoin(now(Letters::ALL), &[g])?),
            Choice::All => (self.conjoin(onward, &[g])?, self.conjoin(now(Letters::ALL), &[f, g])?),
        };
        moves.extend(ending);
        self.reduced(moves)
    }

    fn conjoin(&mut self, mut moves: Moves, terms: &[TermId]) -> Result<Moves, LimitError> {
        for &term in terms {
            for &conjunct in self.terms.operands(Choice::All, term).iter().rev() {
                if !moves.is_empty() {
                    let more = self.moves(conjunct)?;
                    moves = self.product(&moves, &more)?;
                }
            }
        }
        Ok(moves)
    }

    fn product(&mut self, left: &Moves, right: &Moves) -> Result<Moves, LimitError> {
        let mut moves = Vec::new();
        for (a, first) in left {
            for (b, second) in right {
                self.terms.conditions.check()?;
                if let Some(label) = first.and(second, self.terms.conditions) {
                    let (terms, unshown) =
                        (union(&a.terms, &b.terms), union(&a.unshown, &b.unshown));
                    moves.push((Duties { terms, unshown }, label));
                }
            }
        }
        self.reduced(moves)
    }

    fn reduced(&mut self, mut moves: Moves) -> Result<Moves, LimitError> {
        merge(&mut moves, self.terms.conditions);
        let count = if moves.len() <= MOST_COMPARED { moves.len() } else { 0 };
        for (worse, better) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
            let Ok([worse, better]) = moves.get_disjoint_mut([worse, better]) else { continue };
            let overlap = self.terms.conditions.and(worse.1.letters, better.1.letters);
            if !overlap.is_empty() && self.asks_less(&better.0, &worse.0) {
                let taken = better.1.as_good_as(&worse.1, self.terms.conditions);
                worse.1.remove(taken, self.terms.conditions);
            }
        }
        moves.retain(|it| !it.1.letters.is_empty());
        self.terms.conditions.check().map(|()| moves)
    }

    fn asks_less(&mut self, less: &Duties, more: &Duties) -> bool {
        less.unshown.iter().all(|it| more.unshown.binary_search(it).is_ok())
            && less.terms.iter().all(|term| {
                more.terms.binary_search(term).is_ok()
                    || more.terms.iter().any(|&it| self.terms.implies(it, *term))
            })
    }
}

fn now(letters: Letters) -> Moves {
    Vec::from_iter((!letters.is_empty()).then(|| (Duties::default(), Label::keeping(letters))))
}
