//! The clauses, and unit propagation with two watched literals (Moskewicz et al., 2001).
//!
//! A binary clause is two implications. A longer one lies in an arena, behind a header, and is watched
//! at its first two literals. A watched literal is false only if some literal of no later level is true,
//! or if its propagation is still due.

use smallvec::SmallVec;

use super::trail::{Lit, Reason, Trail};

/// The words of a header: the number of literals, where the last search for a new watch ended (Gent,
/// 2013), and the number of the last conflict that used the clause.
const LENGTH: usize = 0;
const CURSOR: usize = 1;
const USED: usize = 2;
const HEADER: usize = 3;

/// In place of the last use, for a clause that is never forgotten.
pub const FOR_GOOD: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
}

/// What to look at when a literal becomes true.
#[derive(Default)]
struct Consequences {
    implied: SmallVec<[Lit; 4]>,
    watches: Vec<Watch>,
}

/// A false literal, and the reason why it should be true.
pub type Conflict = (Lit, Reason);

#[derive(Default)]
pub struct Clauses {
    arena: Vec<Lit>,
    consequences: Vec<Consequences>,
    /// The numbers of long clauses that are kept for good, and of the others.
    pub kept: usize,
    pub forgettable: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.consequences.extend([Consequences::default(), Consequences::default()]);
    }

    /// Adds a clause of two literals or more, and gives the reason that it is for its first.
    pub fn attach(&mut self, clause: &[Lit], used: u32) -> Reason {
        if let [first, second] = *clause {
            self.consequences[(!first).index()].implied.push(second);
            self.consequences[(!second).index()].implied.push(first);
            return Reason::Binary(second);
        }
        let place = u32::try_from(self.arena.len()).expect("fewer than 2^32 literals");
        self.arena.extend([clause.len() as u32, 2, used].map(Lit));
        self.arena.extend(clause);
        for side in 0..2 {
            let watch = Watch { clause: place, blocker: clause[1 - side] };
            self.consequences[(!clause[side]).index()].watches.push(watch);
        }
        *(if used == FOR_GOOD { &mut self.kept } else { &mut self.forgettable }) += 1;
        Reason::Long(place)
    }

    /// The false literals of a reason.
    #[inline]
    pub fn premises<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason {
            Reason::Decision => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            &Reason::Long(place) => &literals(&self.arena, place as usize)[1..],
        }
    }

    #[inline]
    pub fn note_use(&mut self, reason: Reason, now: u32) {
        if let Reason::Long(place) = reason {
            let used = &mut self.arena[place as usize + USED].0;
            *used = now.max(*used);
        }
    }

    /// Adds the steps that it takes to `work`.
    pub fn propagate(&mut self, trail: &mut Trail, work: &mut u64) -> Option<Conflict> {
        while let Some(&literal) = trail.literals.get(trail.head) {
            trail.head += 1;
            let Consequences { implied, watches } = &self.consequences[literal.index()];
            *work += 1 + (implied.len() + watches.len()) as u64 / 8;
            for &implied in implied {
                match trail.value(implied) {
                    Some(true) => {}
                    Some(false) => return Some((implied, Reason::Binary(!literal))),
                    None => trail.assign(implied, Reason::Binary(!literal)),
                }
            }
            if !watches.is_empty()
                && let Some(conflict) = self.visit_watches(literal, trail)
            {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, literal: Lit, trail: &mut Trail) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.consequences[literal.index()].watches);
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if trail.value(watch.blocker) == Some(true) {
                continue;
            }
            let (header, rest) = self.arena[watch.clause as usize..].split_at_mut(HEADER);
            let clause = &mut rest[..header[LENGTH].index()];
            let other = Lit(clause[0].0 ^ clause[1].0 ^ (!literal).0);
            watches[kept - 1].blocker = other;
            let value = trail.value(other);
            if value == Some(true) {
                continue;
            }
            (clause[0], clause[1]) = (other, !literal);
            let cursor = header[CURSOR].index();
            let is_open = |&it: &Lit| trail.value(it) != Some(false);
            let found = match clause[cursor..].iter().position(is_open) {
                Some(offset) => Some(cursor + offset),
                None => clause[2..cursor].iter().position(is_open).map(|offset| 2 + offset),
            };
            if let Some(found) = found {
                header[CURSOR] = Lit(found as u32);
                clause.swap(1, found);
                kept -= 1;
                self.consequences[(!clause[1]).index()].watches.push(watches[kept]);
            } else if value.is_none() {
                trail.assign(other, Reason::Long(watch.clause));
            } else {
                conflict = Some((other, Reason::Long(watch.clause)));
                break;
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.consequences[literal.index()].watches = watches;
        conflict
    }

    /// What is left of the clauses that are kept for good and do not hold yet.
    pub fn open(&self, trail: &Trail) -> Vec<Vec<Lit>> {
        let binary = (0..).map(Lit).zip(&self.consequences).flat_map(|(cause, it)| {
            it.implied.iter().filter(move |&&other| !cause < other).map(move |&it| vec![!cause, it])
        });
        let lasting = places(&self.arena).filter(|place| self.arena[place + USED].0 == FOR_GOOD);
        let mut all =
            Vec::from_iter(binary.chain(lasting.map(|it| literals(&self.arena, it).to_vec())));
        all.retain(|clause| !clause.iter().any(|&it| trail.value(it) == Some(true)));
        all.iter_mut().for_each(|clause| clause.retain(|&it| trail.value(it).is_none()));
        all
    }

    /// Half of the clauses that may be forgotten have rested since this conflict.
    pub fn median_use(&self) -> u32 {
        let uses = places(&self.arena).map(|place| self.arena[place + USED].0);
        let mut uses: Vec<_> = uses.filter(|&used| used != FOR_GOOD).collect();
        let half = uses.len() / 2;
        if half == 0 { 0 } else { *uses.select_nth_unstable(half).1 }
    }

    /// Drops the clauses that hold for good, and those that were last used before `oldest`. The trail
    /// must be at level 0, whose reasons nobody reads.
    pub fn reduce(&mut self, trail: &Trail, oldest: u32) {
        let old = std::mem::take(&mut self.arena);
        self.consequences.iter_mut().for_each(|it| it.watches.clear());
        (self.kept, self.forgettable) = (0, 0);
        for place in places(&old) {
            let (clause, used) = (literals(&old, place), old[place + USED].0);
            if used >= oldest && !clause.iter().any(|&it| trail.value(it) == Some(true)) {
                self.attach(clause, used);
            }
        }
    }
}

fn places(arena: &[Lit]) -> impl Iterator<Item = usize> {
    let next = |&place: &usize| Some(place + HEADER + arena.get(place + LENGTH)?.index());
    std::iter::successors(Some(0), next).take_while(|&place| place < arena.len())
}

#[inline]
fn literals(arena: &[Lit], place: usize) -> &[Lit] {
    &arena[place + HEADER..][..arena[place + LENGTH].index()]
}
