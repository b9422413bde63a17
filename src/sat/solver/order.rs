//! A fixed order of decisions that finishes each tight cluster of variables before the next.
//!
//! What is learnt under a fixed order speaks only of the border between the decided variables and the
//! rest, so it applies again and again (Huang and Darwiche, 2003). The order is a maximum cardinality
//! search (Tarjan and Yannakakis, 1984) in which short clauses weigh most, so it does not depend on how
//! the clauses were written. It costs the sum of the squares of their lengths, times a logarithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::trail::{Guide, Level, Lit, Trail};

/// A longer clause ties nothing together.
const MOST_LITERALS: usize = 32;

/// Decides in the order, and then leaves the rest to another guide.
pub struct Ordered<'a, G> {
    /// While it is off, the other guide is asked at once.
    pub is_on: bool,
    order: Vec<Lit>,
    /// At each of these levels, so much of the order had a value.
    progress: Vec<(Level, usize)>,
    rest: &'a mut G,
    /// The levels that have stayed since `rest` was last asked.
    intact: Level,
}

impl<'a, G> Ordered<'a, G> {
    /// Each variable gets the sign that satisfies most (Jeroslow and Wang, 1990).
    pub fn new(mut clauses: Vec<Vec<Lit>>, variables: usize, rest: &'a mut G) -> Self {
        clauses.retain(|it| (2..=MOST_LITERALS).contains(&it.len()));
        let weight = |clause: &[Lit]| 1u64 << (MOST_LITERALS - clause.len());
        let (mut mentions, mut weights) = (vec![Vec::new(); variables], vec![0; 2 * variables]);
        for clause in &clauses {
            for literal in clause {
                mentions[literal.variable()].push(clause);
                weights[literal.index()] += weight(clause);
            }
        }
        let mentioned = (0..variables).filter(|&it| !mentions[it].is_empty());
        let mut heap = BinaryHeap::from_iter(mentioned.map(|it| (0, Reverse(it))));
        let (mut ties, mut order) = (vec![Some(0); variables], Vec::new());
        while let Some((_, Reverse(variable))) = heap.pop() {
            if ties[variable].take().is_none() {
                continue;
            }
            let positive = Lit::positive(variable);
            order.push(positive ^ (weights[positive.index()] <= weights[(!positive).index()]));
            for clause in &mentions[variable] {
                for other in clause.iter().map(|it| it.variable()) {
                    if let Some(tie) = &mut ties[other] {
                        *tie += weight(clause);
                        heap.push((*tie, Reverse(other)));
                    }
                }
            }
        }
        Self { is_on: true, order, progress: Vec::new(), rest, intact: 0 }
    }
}

impl<G: Guide> Guide for Ordered<'_, G> {
    fn decide(&mut self, trail: &Trail, intact: Level) -> Option<Lit> {
        self.intact = self.intact.min(intact);
        while self.progress.pop_if(|it| it.0 > intact).is_some() {}
        let known = self.progress.last().map_or(0, |it| it.1);
        let next = (known..self.order.len()).find(|&it| trail.value(self.order[it]).is_none());
        self.progress.push((trail.level(), next.unwrap_or(self.order.len())));
        match next.filter(|_| self.is_on) {
            Some(next) => Some(self.order[next]),
            None => self.rest.decide(trail, std::mem::replace(&mut self.intact, Level::MAX)),
        }
    }
}
