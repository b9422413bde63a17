//! Reads the reasons on the trail backwards: for the clause that a conflict teaches (the first unique
//! implication point; Zhang et al., 2001), and for the assumptions that refute another.
//!
//! Each learnt clause follows from the earlier ones by unit propagation.

use super::activity::Activity;
use super::clauses::{Clauses, Conflict};
use super::trail::{Level, Lit, Reason, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// In the clause, or implied by what is.
    Seen,
    NotImplied,
}

/// The search for redundant literals gives up this deep.
const MOST_DEPTH: u32 = 64;

#[derive(Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    /// For each literal, whether the last refutation assumed it.
    is_blamed: Vec<bool>,
    blamed: Vec<Lit>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.marks.push(Mark::None);
        self.is_blamed.extend([false; 2]);
    }

    /// Marks a literal that depends on a decision, and tells whether that is new.
    #[inline]
    fn see(&mut self, literal: Lit, trail: &Trail) -> bool {
        let is_new = self.marks[literal.variable()] == Mark::None && trail.cause(literal).level > 0;
        if is_new {
            self.marks[literal.variable()] = Mark::Seen;
            self.marked.push(literal);
        }
        is_new
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|it| self.marks[it.variable()] = Mark::None);
    }

    /// The first literal of the clause is its only one of the present level.
    pub fn learn(
        &mut self,
        (literal, mut reason): Conflict,
        (trail, clauses, activity): (&Trail, &mut Clauses, &mut Activity),
        now: u32,
        clause: &mut Vec<Lit>,
    ) {
        clause.clear();
        clause.push(literal);
        let (mut first, mut open) = (Some(literal), 0);
        let mut earlier = trail.literals.iter().rev();
        loop {
            clauses.note_use(reason, now);
            for &premise in first.take().iter().chain(clauses.premises(&reason)) {
                if self.see(premise, trail) {
                    activity.bump(premise);
                    match trail.cause(premise).level == trail.level() {
                        true => open += 1,
                        false => clause.push(premise),
                    }
                }
            }
            let latest = earlier.find(|it| self.marks[it.variable()] == Mark::Seen);
            let latest = *latest.expect("a conflict involves the present level");
            open -= 1;
            if open == 0 {
                clause[0] = !latest;
                break;
            }
            reason = trail.cause(latest).reason;
        }
        let levels = clause.iter().fold(0, |bits, &it| bits | level_bit(it, trail));
        let asserted = clause[0];
        clause.retain(|&it| it == asserted || !self.is_implied(it, (trail, clauses), levels, 0));
        self.clear();
    }

    /// Replaces each literal that the assumptions imply by the start of its chain of binary reasons. One
    /// assumption can switch on thousands of clauses, and each would leave a literal in what is learnt.
    pub fn hoist(&mut self, clause: &mut Vec<Lit>, trail: &Trail, assumed: Level) {
        let asserted = clause[0];
        clause.retain_mut(|literal| {
            if *literal == asserted || trail.cause(*literal).level > assumed {
                return true;
            }
            while self.see(*literal, trail) {
                let Reason::Binary(earlier) = trail.cause(*literal).reason else { return true };
                *literal = earlier;
            }
            false
        });
        self.clear();
    }

    /// Whether the rest of the clause makes a literal false (Sörensson and Biere, 2009).
    fn is_implied(
        &mut self,
        literal: Lit,
        state @ (trail, clauses): (&Trail, &Clauses),
        levels: u64,
        depth: u32,
    ) -> bool {
        let reason = trail.cause(literal).reason;
        if reason == Reason::Decision || depth > MOST_DEPTH {
            return false;
        }
        clauses.premises(&reason).iter().all(|&premise| match self.marks[premise.variable()] {
            Mark::Seen => true,
            Mark::NotImplied => false,
            Mark::None if trail.cause(premise).level == 0 => true,
            Mark::None => {
                let is_implied = levels & level_bit(premise, trail) != 0
                    && self.is_implied(premise, state, levels, depth + 1);
                self.marks[premise.variable()] =
                    if is_implied { Mark::Seen } else { Mark::NotImplied };
                self.marked.push(premise);
                is_implied
            }
        })
    }

    pub fn acquit_all(&mut self) {
        self.blamed.drain(..).for_each(|it| self.is_blamed[it.index()] = false);
    }

    /// Blames a false assumption and those that make it so. Every decision must be an assumption.
    /// The reasons of the assumptions in `ends` are not followed.
    pub fn blame(&mut self, failed: Lit, ends: &[Lit], trail: &Trail, clauses: &Clauses) {
        ends.iter().for_each(|it| self.is_blamed[it.index()] = true);
        self.blamed.push(failed);
        self.see(failed, trail);
        let mut next = 0;
        while let Some(&literal) = self.marked.get(next) {
            next += 1;
            let reason = trail.cause(literal).reason;
            if reason == Reason::Decision || self.blames(!literal) {
                self.blamed.push(!literal);
                continue;
            }
            clauses.premises(&reason).iter().for_each(|&premise| _ = self.see(premise, trail));
        }
        ends.iter().for_each(|it| self.is_blamed[it.index()] = false);
        self.blamed.iter().for_each(|it| self.is_blamed[it.index()] = true);
        self.clear();
    }

    pub fn blames(&self, assumption: Lit) -> bool {
        self.is_blamed[assumption.index()]
    }
}

#[inline]
fn level_bit(literal: Lit, trail: &Trail) -> u64 {
    1 << (trail.cause(literal).level % 64)
}
