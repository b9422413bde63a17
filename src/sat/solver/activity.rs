//! The variables in the order of their part in recent conflicts (VSIDS; Moskewicz et al., 2001), each
//! with the sign that it had last (Pipatsrisawat and Darwiche, 2007).

use super::trail::{Lit, Trail};

const DECAY: f64 = 0.95;
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    score: f64,
    /// In the heap.
    place: u32,
    last: Lit,
    is_passive: bool,
    is_candidate: bool,
}

pub struct Activity {
    entries: Vec<Entry>,
    /// The variables to branch on. The heap holds at least those of them that have no value.
    candidates: Vec<u32>,
    heap: Vec<u32>,
    increment: f64,
    /// All variables below this one are candidates, or passive.
    enlisted: usize,
}

impl Activity {
    pub fn new() -> Self {
        let (entries, candidates, heap) = Default::default();
        Self { entries, candidates, heap, increment: 1.0, enlisted: 0 }
    }

    pub fn add_variable(&mut self, variable: Lit, is_passive: bool) {
        let last = !variable;
        self.entries.push(Entry {
            score: 0.0,
            place: ABSENT,
            last,
            is_passive,
            is_candidate: false,
        });
    }

    pub fn is_passive(&self, literal: Lit) -> bool {
        self.entries[literal.variable()].is_passive
    }

    /// Otherwise only the variables of conflicts are candidates.
    pub fn enlist_all(&mut self) {
        (self.enlisted..self.entries.len()).for_each(|variable| self.enlist(variable));
        self.enlisted = self.entries.len();
    }

    #[inline]
    fn enlist(&mut self, variable: usize) {
        let entry = &mut self.entries[variable];
        if !entry.is_passive && !std::mem::replace(&mut entry.is_candidate, true) {
            self.candidates.push(variable as u32);
            self.insert(variable);
        }
    }

    /// Makes up for the calls of [`Self::release`] that were left out.
    pub fn refill(&mut self) {
        (0..self.candidates.len()).for_each(|it| self.insert(self.candidates[it] as usize));
    }

    /// The literal is no longer true.
    #[inline]
    pub fn release(&mut self, literal: Lit) {
        let entry = &mut self.entries[literal.variable()];
        entry.last = literal;
        if entry.is_candidate {
            self.insert(literal.variable());
        }
    }

    #[inline]
    pub fn bump(&mut self, literal: Lit) {
        self.enlist(literal.variable());
        let entry = &mut self.entries[literal.variable()];
        entry.score += self.increment;
        if entry.place != ABSENT {
            let place = entry.place as usize;
            self.rise(place);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.entries.iter_mut().for_each(|entry| entry.score /= self.increment);
            self.increment = 1.0;
        }
    }

    /// The most active candidate without a value.
    pub fn pick(&mut self, trail: &Trail) -> Option<Lit> {
        while !self.heap.is_empty() {
            let top = &mut self.entries[self.heap.swap_remove(0) as usize];
            top.place = ABSENT;
            let literal = top.last;
            self.sink();
            if trail.value(literal).is_none() {
                return Some(literal);
            }
        }
        None
    }

    #[inline]
    fn insert(&mut self, variable: usize) {
        if self.entries[variable].place == ABSENT {
            self.heap.push(variable as u32);
            self.rise(self.heap.len() - 1);
        }
    }

    #[inline]
    fn score(&self, variable: u32) -> f64 {
        self.entries[variable as usize].score
    }

    #[inline]
    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.entries[variable as usize].place = place as u32;
    }

    fn rise(&mut self, mut place: usize) {
        let variable = self.heap[place];
        while place > 0 && self.score(self.heap[(place - 1) / 2]) < self.score(variable) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sink(&mut self) {
        let Some(&variable) = self.heap.first() else { return };
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right = self.heap.get(2 * place + 2);
            let goes_right = right.is_some_and(|&right| self.score(right) > self.score(left));
            let child = 2 * place + 1 + usize::from(goes_right);
            if self.score(self.heap[child]) <= self.score(variable) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
