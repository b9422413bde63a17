//! Unit propagation with two watched literals, and nothing else: no decision, and no learning.
//!
//! Facts and clauses are taken back in the reverse order of their coming. After each call, either
//! there is a conflict, or no clause has all but one of its literals false and the last one open.

use super::clauses::Lit;
use crate::omega::sorted;

#[derive(Default)]
pub(super) struct Propagation {
    /// For each literal.
    is_true: Vec<bool>,
    /// For each literal, the clauses that watch it, and another of their literals.
    watches: Vec<Vec<(u32, Lit)>>,
    /// Each clause's range of `literals`. It watches the first two.
    clauses: Vec<(usize, usize)>,
    literals: Vec<Lit>,
    trail: Vec<Lit>,
    pub has_conflict: bool,
    /// How many watches were visited.
    pub work: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    facts: usize,
    clauses: usize,
    has_conflict: bool,
}

impl Propagation {
    pub fn mark(&self) -> Mark {
        Mark {
            facts: self.trail.len(),
            clauses: self.clauses.len(),
            has_conflict: self.has_conflict,
        }
    }

    pub fn return_to(&mut self, mark: Mark) {
        self.trail.drain(mark.facts..).for_each(|it| self.is_true[it.index()] = false);
        self.has_conflict = mark.has_conflict;
        let Some(&(first, _)) = self.clauses.get(mark.clauses) else { return };
        let dropped = self.clauses.drain(mark.clauses..);
        for watched in
            sorted(dropped.flat_map(|(at, _)| [self.literals[at], self.literals[at + 1]]))
        {
            self.watches[watched.index()].retain(|it| (it.0 as usize) < mark.clauses);
        }
        self.literals.truncate(first);
    }

    /// Drops the clauses between two marks. What has followed from them stays.
    pub fn forget(&mut self, from: Mark, to: Mark) {
        self.clauses[from.clauses..to.clauses].iter_mut().for_each(|(first, end)| *end = *first);
    }

    pub fn add(&mut self, clause: &[Lit]) {
        let needed = clause.iter().map(|it| (it.index() | 1) + 1).max().unwrap_or(0);
        if needed > self.is_true.len() {
            self.is_true.resize(needed, false);
            self.watches.resize_with(needed, Vec::new);
        }
        if self.has_conflict || clause.iter().any(|it| self.is_true[it.index()]) {
            return;
        }
        let first = self.literals.len();
        self.literals.extend(clause.iter().filter(|&&it| !self.is_true[(!it).index()]));
        let open = &mut self.literals[first..];
        let Some(other) = open.iter().position(|&it| it != open[0]) else {
            let only = self.literals.drain(first..).next();
            self.has_conflict = only.is_none_or(|it| !self.propagate(it));
            return;
        };
        open.swap(1, other);
        for side in [0, 1] {
            self.watches[open[side].index()].push((self.clauses.len() as u32, open[1 - side]));
        }
        self.clauses.push((first, self.literals.len()));
    }

    /// Makes an open literal true, and all that follows. Tells whether that went without a conflict.
    fn propagate(&mut self, literal: Lit) -> bool {
        let Self { is_true, watches, clauses, literals, trail, work, .. } = self;
        let mut done = trail.len();
        is_true[literal.index()] = true;
        trail.push(literal);
        while let Some(&fact) = trail.get(done) {
            done += 1;
            let (mut watching, mut is_fine) = (std::mem::take(&mut watches[(!fact).index()]), true);
            *work += 1 + watching.len();
            watching.retain_mut(|(id, blocker)| {
                if !is_fine || is_true[blocker.index()] {
                    return true;
                }
                let (first, end) = clauses[*id as usize];
                let clause = &mut literals[first..end];
                if clause.is_empty() {
                    return false;
                }
                clause.swap(0, usize::from(clause[0] == !fact));
                *blocker = clause[0];
                if is_true[blocker.index()] {
                    return true;
                }
                let is_free = |&it: &Lit| it != *blocker && !is_true[(!it).index()];
                if let Some(free) = clause[2..].iter().position(is_free) {
                    clause.swap(1, 2 + free);
                    watches[clause[1].index()].push((*id, *blocker));
                    return false;
                }
                is_fine = !is_true[(!*blocker).index()];
                if is_fine {
                    is_true[blocker.index()] = true;
                    trail.push(*blocker);
                }
                true
            });
            watches[(!fact).index()] = watching;
            if !is_fine {
                return false;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn propagates_to_a_conflict(clauses: &[Vec<Lit>]) -> bool {
        let mut facts = Vec::new();
        loop {
            let open = clauses
                .iter()
                .map(|it| sorted(it.iter().copied().filter(|&it| !facts.contains(&!it))));
            match open.filter(|it| it.len() < 2 && !it.iter().any(|it| facts.contains(it))).min() {
                Some(unit) if !unit.is_empty() => facts.extend(unit),
                found => return found.is_some(),
            }
        }
    }

    #[test]
    fn it_agrees_with_reading_every_clause_again() {
        let mut answers = [0, 0];
        testkit::cases(1, 300, |rng| {
            let (mut facts, mut clauses, mut marks) =
                (Propagation::default(), Vec::new(), Vec::new());
            for _ in 0..60 {
                marks.push((facts.mark(), clauses.len()));
                let literals =
                    (0..rng.usize(1..5)).map(|_| (Lit::positive(rng.usize(..7)), rng.bool()));
                clauses
                    .push(Vec::from_iter(literals.map(|(it, sign)| if sign { it } else { !it })));
                facts.add(&clauses[clauses.len() - 1]);
                assert_eq!(facts.has_conflict, propagates_to_a_conflict(&clauses), "{clauses:?}");
                answers[usize::from(facts.has_conflict)] += 1;
                if facts.has_conflict {
                    let (mark, count) = marks.drain(rng.usize(..marks.len())..).next().unwrap();
                    facts.return_to(mark);
                    clauses.truncate(count);
                }
            }
        });
        assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
    }
}
