//! Generalised Büchi automata whose edges say which promises they put off (Couvreur).
//!
//! A run is accepting if no promise is put off at every step from some point on. Two states have at
//! most one edge between them, which puts off each promise on some of its letters. Parallel edges
//! can be merged so, since a run that takes them for ever can keep the promises in turn. Then
//! `G F p₁ & … & G F pₙ` has one edge, and not 2ⁿ.

use smallvec::{SmallVec, smallvec};

use super::conditions::{Conditions, Letters};
use crate::budget::LimitError;
use crate::interner::Interner;
use crate::omega::{sorted, strongly_connected};

pub type Promise = u32;

/// The letters of an edge, and those among them on which it puts off each promise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub letters: Letters,
    /// In the order of the promises, and without those that it always keeps.
    pub put_off: SmallVec<[(Promise, Letters); 2]>,
}

impl Label {
    pub fn keeping(letters: Letters) -> Self {
        Self { letters, put_off: SmallVec::new() }
    }

    pub fn putting_off(promise: Promise, letters: Letters) -> Self {
        Self { letters, put_off: smallvec![(promise, letters)] }
    }

    pub fn puts_off(&self, promise: Promise) -> Letters {
        let found = self.put_off.binary_search_by_key(&promise, |it| it.0);
        found.map_or(Letters::NONE, |index| self.put_off[index].1)
    }

    fn combined(
        &self,
        other: &Self,
        letters: Letters,
        mut put_off: impl FnMut(Promise) -> Letters,
    ) -> Self {
        let promises = sorted(self.put_off.iter().chain(&other.put_off).map(|it| it.0));
        let put_off = promises.into_iter().map(|promise| (promise, put_off(promise)));
        Self { letters, put_off: put_off.filter(|it| !it.1.is_empty()).collect() }
    }

    /// Both edges at once, unless they share no letter.
    pub fn and(&self, other: &Self, conditions: &mut Conditions) -> Option<Self> {
        let letters = conditions.and(self.letters, other.letters);
        (!letters.is_empty()).then(|| {
            self.combined(other, letters, |promise| {
                let by_either = conditions.or(self.puts_off(promise), other.puts_off(promise));
                conditions.and(by_either, letters)
            })
        })
    }

    pub fn or(&self, other: &Self, conditions: &mut Conditions) -> Self {
        let letters = conditions.or(self.letters, other.letters);
        self.combined(other, letters, |promise| {
            let [a, b] = [self, other].map(|it| conditions.and(it.letters, !it.puts_off(promise)));
            let kept = conditions.or(a, b);
            conditions.and(letters, !kept)
        })
    }

    /// The letters of this edge on which it keeps every promise that `other` keeps.
    pub fn as_good_as(&self, other: &Self, conditions: &mut Conditions) -> Letters {
        self.put_off.iter().rfold(self.letters, |good, &(promise, put_off)| {
            let worse = conditions.and(put_off, !other.puts_off(promise));
            conditions.and(good, !worse)
        })
    }

    pub fn remove(&mut self, letters: Letters, conditions: &mut Conditions) {
        self.letters = conditions.and(self.letters, !letters);
        self.put_off.retain(|it| {
            it.1 = conditions.and(it.1, !letters);
            !it.1.is_empty()
        });
    }
}

/// One label for each target, in the order of the targets, and none without letters.
pub fn merge<T: Ord>(edges: &mut Vec<(T, Label)>, conditions: &mut Conditions) {
    edges.retain(|edge| !edge.1.letters.is_empty());
    edges.sort_by(|a, b| a.0.cmp(&b.0));
    edges.dedup_by(|later, kept| {
        let is_parallel = later.0 == kept.0;
        if is_parallel {
            kept.1 = kept.1.or(&later.1, conditions);
        }
        is_parallel
    });
}

pub type Edges = Vec<(usize, Label)>;

/// State 0 is the start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generalised {
    pub edges: Vec<Edges>,
}

/// The strongly connected components, each after those that it leads to.
pub struct Components {
    pub members: Vec<Vec<usize>>,
    /// The component of each state.
    pub of: Vec<usize>,
    /// Whether an accepting run can stay in each.
    pub accepts: Vec<bool>,
}

impl Generalised {
    pub fn size(&self) -> (usize, usize) {
        (self.edges.len(), self.edges.iter().map(Vec::len).sum())
    }

    pub fn components(&self) -> Components {
        let ends = (self.edges.iter().enumerate())
            .flat_map(|(from, edges)| edges.iter().map(move |edge| (from, edge.0)));
        let members: Vec<_> = strongly_connected(self.edges.len(), ends).map(sorted).collect();
        let mut of = vec![0; self.edges.len()];
        for (index, states) in members.iter().enumerate() {
            states.iter().for_each(|&q| of[q] = index);
        }
        let accepts = |states: &Vec<usize>| {
            let inner = || self.inner(states, &of).map(|(_, _, label)| label);
            inner().next().is_some_and(|first| {
                let is_kept = |promise| inner().any(|it| it.puts_off(promise) != it.letters);
                first.put_off.iter().all(|it| is_kept(it.0))
            })
        };
        Components { accepts: members.iter().map(accepts).collect(), members, of }
    }

    /// The edges within a component.
    pub fn inner<'s>(
        &'s self,
        states: &'s [usize],
        component: &'s [usize],
    ) -> impl Iterator<Item = (usize, usize, &'s Label)> + Clone {
        states.iter().flat_map(move |&from| {
            let edges = self.edges[from].iter().map(move |(to, label)| (from, *to, label));
            edges.filter(move |edge| component[edge.1] == component[from])
        })
    }

    /// What the start still reaches when each state is replaced by `instead` of it, or by nothing.
    pub fn redirected(
        mut self,
        instead: impl Fn(usize) -> Option<usize>,
        conditions: &mut Conditions,
    ) -> Self {
        let mut order = Interner::from_iter(instead(0));
        let mut all = Vec::new();
        while let Some(&q) = order.get_index(all.len()) {
            let edges = std::mem::take(&mut self.edges[q]).into_iter();
            let mut edges = (edges.filter(|edge| !edge.1.letters.is_empty()))
                .filter_map(|(to, label)| Some((order.insert_full(instead(to)?).0, label)))
                .collect();
            merge(&mut edges, conditions);
            all.push(edges);
        }
        all.resize(all.len().max(1), Vec::new());
        Self { edges: all }
    }

    /// Drops the states that accept nothing, and the promises that a component does not need. The
    /// others are numbered from 0 in each. An edge that no accepting run repeats puts off promise 0.
    pub fn trimmed(mut self, conditions: &mut Conditions) -> Result<Self, LimitError> {
        let Components { members, of, accepts } = self.components();
        let mut is_live = accepts.clone();
        for (index, states) in members.iter().enumerate() {
            let mut targets = states.iter().flat_map(|&q| &self.edges[q]).map(|edge| of[edge.0]);
            is_live[index] |= targets.any(|it| is_live[it]);
            let needed =
                if accepts[index] { self.needed(states, &of, conditions)? } else { Vec::new() };
            for &q in states {
                for (to, label) in &mut self.edges[q] {
                    if accepts[index] && of[*to] == index {
                        let put_off = (0..).zip(needed.iter().map(|&it| label.puts_off(it)));
                        label.put_off = put_off.filter(|it| !it.1.is_empty()).collect();
                    } else {
                        *label = Label::putting_off(0, label.letters);
                    }
                }
            }
        }
        let trimmed = self.redirected(|q| is_live[of[q]].then_some(q), conditions);
        conditions.check().map(|()| trimmed)
    }

    /// The promises that some cycle puts off for ever, and that no other one implies.
    fn needed(
        &self,
        states: &[usize],
        component: &[usize],
        conditions: &mut Conditions,
    ) -> Result<Vec<Promise>, LimitError> {
        let inner = self.inner(states, component);
        let all = sorted(inner.clone().flat_map(|edge| &edge.2.put_off).map(|it| it.0));
        let mut needed = all.clone();
        for promise in all {
            conditions.check()?;
            let index = |q| states.partition_point(|&it| it < q);
            let idle: Vec<_> = (inner.clone())
                .filter(|edge| !edge.2.puts_off(promise).is_empty())
                .map(|(from, to, label)| (index(from), index(to), label))
                .collect();
            let mut part = vec![0; states.len()];
            let ends = idle.iter().map(|edge| (edge.0, edge.1));
            for (number, members) in strongly_connected(states.len(), ends).enumerate() {
                members.into_iter().for_each(|it| part[it] = number);
            }
            let cyclic = || idle.iter().filter(|edge| part[edge.0] == part[edge.1]).map(|it| it.2);
            let mut follows = |other: Promise| {
                cyclic().all(|it| conditions.implies(it.puts_off(promise), it.puts_off(other)))
            };
            if cyclic().next().is_none() || needed.iter().any(|&it| it != promise && follows(it)) {
                needed.retain(|&it| it != promise);
            }
        }
        Ok(needed)
    }
}
