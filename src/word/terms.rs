//! Shared terms of LTL with the past, and the implications between them that their syntax shows
//! (Somenzi and Bloem; Etessami and Holzmann).
//!
//! A term has a greater number than its operands. Each term is also a state of the very weak
//! alternating automaton that the [tableau](super::tableau) starts from.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::conditions::{Conditions, Letters};
use crate::formula::{Choice, Fixpoint, deeper};
use crate::interner::Interner;

/// How many pairs of terms are compared. Implications only make automata smaller.
const MOST_COMPARISONS: usize = 1 << 20;

index_vec::define_index_type! {
    pub struct TermId = u32;
}

/// See [`Operation`](super::Operation).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Now(Letters),
    Junction(Choice, Rc<[TermId]>),
    Next(TermId),
    /// At some or at all positions from this one to so many ahead, at least one.
    Within(Choice, u32, TermId),
    Loop(Fixpoint, Choice, TermId, TermId),
    Previous(bool, TermId),
    Since(Choice, TermId, TermId),
}

impl Term {
    pub fn operands(&self) -> SmallVec<[TermId; 2]> {
        match *self {
            Self::Now(_) => smallvec![],
            Self::Junction(_, ref all) => SmallVec::from_slice(all),
            Self::Next(f) | Self::Within(_, _, f) | Self::Previous(_, f) => smallvec![f],
            Self::Loop(_, _, f, g) | Self::Since(_, f, g) => smallvec![f, g],
        }
    }
}

/// The fixpoint of `U` and `F` for `Some`, and of `R` and `G` for `All`. `W` and `M` have the other.
pub fn usual(choice: Choice) -> Fixpoint {
    Fixpoint::Least.dual_if(choice == Choice::All)
}

#[derive(Clone, Copy)]
struct Class {
    /// By [`Choice`]: whether `G` leaves its meaning as it is, and whether `F` does.
    absorbs: [bool; 2],
    has_past: bool,
}

pub struct Terms<'c, 'a> {
    pub conditions: &'c mut Conditions<'a>,
    terms: Interner<Term>,
    classes: IndexVec<TermId, Class>,
    negations: FxHashMap<TermId, TermId>,
    implications: FxHashMap<[TermId; 2], bool>,
}

impl<'c, 'a> Terms<'c, 'a> {
    pub fn new(conditions: &'c mut Conditions<'a>) -> Self {
        let (terms, classes, negations, implications) = Default::default();
        Self { conditions, terms, classes, negations, implications }
    }

    pub fn get(&self, term: TermId) -> Term {
        self.terms[term.index()].clone()
    }

    /// The term as it stands.
    pub fn add(&mut self, term: Term) -> TermId {
        let (index, is_new) = self.terms.insert_full(term);
        if is_new {
            let term = &self.terms[index];
            let absorbs = [Choice::All, Choice::Some].map(|choice| match *term {
                Term::Now(letters) => letters == Letters::ALL || letters.is_empty(),
                Term::Previous(..) | Term::Since(..) => false,
                Term::Loop(fixpoint, outer, f, g)
                    if outer == choice && fixpoint == usual(outer) =>
                {
                    self.value(f) == Some(choice.dual().unit()) || self.absorbs(choice, g)
                }
                Term::Loop(_, outer, _, g) if outer != choice => self.absorbs(choice, g),
                _ => term.operands().iter().all(|&it| self.absorbs(choice, it)),
            });
            let has_past = matches!(term, Term::Previous(..) | Term::Since(..))
                || term.operands().iter().any(|&it| self.has_past(it));
            self.classes.push(Class { absorbs, has_past });
        }
        TermId::new(index)
    }

    pub fn constant(&mut self, value: bool) -> TermId {
        self.add(Term::Now(Letters::constant(value)))
    }

    pub fn value(&self, term: TermId) -> Option<bool> {
        [false, true]
            .into_iter()
            .find(|&it| self.terms[term.index()] == Term::Now(Letters::constant(it)))
    }

    pub fn has_past(&self, term: TermId) -> bool {
        self.classes[term].has_past
    }

    /// Whether `F term` means `term`, for `Some`, or `G term` does.
    pub fn absorbs(&self, choice: Choice, term: TermId) -> bool {
        self.classes[term].absorbs[choice as usize]
    }

    /// Whether it has one value at all positions of a word, as `G F p` has.
    pub fn is_timeless(&self, term: TermId) -> bool {
        self.classes[term].absorbs == [true; 2]
    }

    /// The operand, if the term is an `F`, for `Some`, or a `G`.
    pub fn under(&self, choice: Choice, term: TermId) -> Option<TermId> {
        let Term::Loop(fixpoint, outer, f, g) = self.terms[term.index()] else { return None };
        let is_plain = fixpoint == usual(choice) && self.value(f) == Some(choice.dual().unit());
        (outer == choice && is_plain).then_some(g)
    }

    /// The operands of a junction of this kind, or else the term alone.
    pub fn operands(&self, choice: Choice, term: TermId) -> Rc<[TermId]> {
        match &self.terms[term.index()] {
            Term::Junction(kind, operands) if *kind == choice => Rc::clone(operands),
            _ => Rc::new([term]),
        }
    }

    pub fn not(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.negations.get(&term) {
            return known;
        }
        let dual = deeper(|| match self.get(term) {
            Term::Now(letters) => Term::Now(!letters),
            Term::Junction(choice, all) => {
                let mut all: Vec<_> = all.iter().map(|&it| self.not(it)).collect();
                all.sort_unstable();
                Term::Junction(choice.dual(), all.into())
            }
            Term::Next(f) => Term::Next(self.not(f)),
            Term::Within(choice, steps, f) => Term::Within(choice.dual(), steps, self.not(f)),
            Term::Loop(fixpoint, choice, f, g) => {
                Term::Loop(fixpoint.dual_if(true), choice.dual(), self.not(f), self.not(g))
            }
            Term::Previous(first, f) => Term::Previous(!first, self.not(f)),
            Term::Since(choice, f, g) => Term::Since(choice.dual(), self.not(f), self.not(g)),
        });
        let dual = self.add(dual);
        self.negations.extend([(term, dual), (dual, term)]);
        dual
    }

    /// Whether `f` adds nothing to `g` in a junction of this kind.
    pub fn yields_to(&mut self, choice: Choice, f: TermId, g: TermId) -> bool {
        if choice == Choice::Some { self.implies(f, g) } else { self.implies(g, f) }
    }

    /// If so, `g` holds at every position of every word at which `f` does.
    pub fn implies(&mut self, f: TermId, g: TermId) -> bool {
        if f == g || self.value(f) == Some(false) || self.value(g) == Some(true) {
            return true;
        }
        if let Some(&known) = self.implications.get(&[f, g]) {
            return known;
        }
        if self.implications.len() >= MOST_COMPARISONS || self.conditions.check().is_err() {
            return false;
        }
        let holds = deeper(|| {
            self.implies_alike(f, g)
                || self.yields_by_parts(Choice::Some, f, g)
                || self.yields_by_parts(Choice::All, g, f)
        });
        self.implications.insert([f, g], holds);
        holds
    }

    fn implies_alike(&mut self, left: TermId, right: TermId) -> bool {
        match (self.get(left), self.get(right)) {
            (Term::Now(a), Term::Now(b)) => self.conditions.implies(a, b),
            (Term::Next(f), Term::Next(g)) => self.implies(f, g),
            (Term::Previous(a, f), Term::Previous(b, g)) => a <= b && self.implies(f, g),
            (Term::Within(a, m, f), Term::Within(b, n, g)) => {
                a == b && (if a == Choice::Some { m <= n } else { m >= n }) && self.implies(f, g)
            }
            (Term::Loop(x, a, f, g), Term::Loop(y, b, h, k)) => {
                let is_stronger = x == Fixpoint::Least || y == Fixpoint::Greatest;
                a == b && is_stronger && self.implies(f, h) && self.implies(g, k)
            }
            (Term::Since(a, f, g), Term::Since(b, h, k)) => {
                a == b && self.implies(f, h) && self.implies(g, k)
            }
            _ => false,
        }
    }

    /// [`Self::yields_to`], by the operands of `to`. The comments speak of `Some`.
    fn yields_by_parts(&mut self, choice: Choice, term: TermId, to: TermId) -> bool {
        // What holds from here on implies whatever its consequences give later.
        let lasts = self.absorbs(choice.dual(), term);
        let outer = self.get(to);
        let mut gives = |it| self.yields_to(choice, term, it);
        match outer {
            Term::Now(_) | Term::Previous(..) => false,
            Term::Junction(kind, all) if kind == choice => all.iter().any(|&it| gives(it)),
            Term::Junction(_, all) => all.iter().all(|&it| gives(it)),
            Term::Next(f) => lasts && gives(f),
            Term::Within(kind, _, f) => (kind == choice || lasts) && gives(f),
            Term::Since(kind, f, g) => gives(g) && (kind == choice || gives(f)),
            Term::Loop(fixpoint, kind, f, g) => {
                let may_go_on = lasts && fixpoint != usual(choice);
                if kind == choice {
                    gives(g) || (may_go_on && gives(f))
                } else {
                    gives(g) && (may_go_on || gives(f))
                }
            }
        }
    }
}
