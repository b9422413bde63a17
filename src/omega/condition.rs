//! Conditions on the set Inf of colours that an infinite sequence shows infinitely often.
//!
//! Beside the verdict on a set, a condition tells how a subset could get the other verdict. That is
//! one level of its Zielonka tree (Zielonka, 1998), and all that the solver and the appearance
//! records need of it. Every set is a sorted vector without repeats, so a condition is no larger
//! than its text.

use std::collections::BTreeSet;

/// What a condition speaks of: a state of an automaton, or the colour of a vertex.
pub type Colour = u32;

/// The greatest priority that a play sees infinitely often decides it, by its parity.
pub type Priority = u32;

/// Which rank of Inf decides a parity condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extremum {
    Min,
    Max,
}

/// (E, F). Inf *fires* the pair if it misses E and meets F.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub missed: Vec<Colour>,
    pub met: Vec<Colour>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Inf meets the set.
    Buchi(Vec<Colour>),
    /// The extreme rank in Inf is even. There is a rank for every colour.
    Parity(Extremum, Vec<u32>),
    /// Inf is one of the sets.
    Muller(BTreeSet<Vec<Colour>>),
    /// Inf fires some pair.
    Rabin(Vec<Pair>),
    /// Inf fires no pair.
    Streett(Vec<Pair>),
}

/// A way for a subset to get the other verdict: it must avoid some colours, and may have to meet
/// one of some others.
#[derive(Debug)]
pub struct Escape<'a> {
    /// Never empty.
    pub avoid: Vec<Colour>,
    pub meet: Option<&'a [Colour]>,
}

pub fn contains(set: &[Colour], colour: Colour) -> bool {
    set.binary_search(&colour).is_ok()
}

/// The members of both sets, found at the cost of the smaller.
fn common<'a>(a: &'a [Colour], b: &'a [Colour]) -> impl Iterator<Item = Colour> + 'a {
    let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    small.iter().copied().filter(|&colour| contains(large, colour))
}

pub fn meets(a: &[Colour], b: &[Colour]) -> bool {
    common(a, b).next().is_some()
}

/// These items as a set.
pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut set: Vec<T> = items.into_iter().collect();
    set.sort_unstable();
    set.dedup();
    set
}

impl Pair {
    fn fires(&self, inf: &[Colour]) -> bool {
        !meets(&self.missed, inf) && meets(&self.met, inf)
    }
}

impl Extremum {
    /// A key under which the deciding rank is the greatest.
    fn weight(self, rank: u32) -> u32 {
        if self == Self::Max { rank } else { !rank }
    }
}

impl Condition {
    pub fn accepts(&self, inf: &[Colour]) -> bool {
        match self {
            Self::Buchi(set) => meets(set, inf),
            Self::Parity(extremum, ranks) => {
                let ranks = inf.iter().map(|&colour| ranks[colour as usize]);
                ranks.max_by_key(|&rank| extremum.weight(rank)).is_some_and(|rank| rank % 2 == 0)
            }
            Self::Muller(family) => family.contains(inf),
            Self::Rabin(pairs) => pairs.iter().any(|pair| pair.fires(inf)),
            Self::Streett(pairs) => !pairs.iter().any(|pair| pair.fires(inf)),
        }
    }

    /// Every non-empty subset of `inf` with the other verdict takes one of these escapes.
    ///
    /// There is at most one where the verdict is a Rabin condition's yes, which is why the player
    /// with such a condition needs no memory.
    pub fn escapes(&self, inf: &[Colour]) -> Vec<Escape<'_>> {
        let avoiding = |avoid| Escape { avoid, meet: None };
        let mut escapes = match self {
            Self::Buchi(set) => vec![avoiding(common(set, inf).collect())],
            Self::Parity(extremum, ranks) => {
                let rank = |colour: &Colour| ranks[*colour as usize];
                let other = u32::from(self.accepts(inf));
                let rivals = inf.iter().map(rank).filter(|rank| rank % 2 == other);
                let rival = rivals.map(|rank| extremum.weight(rank)).max();
                let above = inf.iter().filter(|c| Some(extremum.weight(rank(c))) > rival);
                vec![avoiding(above.copied().collect())]
            }
            Self::Muller(family) => muller_escapes(family, inf).into_iter().map(avoiding).collect(),
            Self::Rabin(pairs) | Self::Streett(pairs) => {
                let fired = pairs.iter().filter(|pair| pair.fires(inf));
                let met = sorted(fired.flat_map(|pair| common(&pair.met, inf)));
                if met.is_empty() {
                    let near = pairs.iter().filter(|pair| meets(&pair.met, inf));
                    near.map(|pair| Escape {
                        avoid: common(&pair.missed, inf).collect(),
                        meet: Some(&pair.met[..]),
                    })
                    .collect()
                } else {
                    vec![avoiding(met)]
                }
            }
        };
        escapes.retain(|escape| (1..inf.len()).contains(&escape.avoid.len()));
        escapes
    }

    /// For a Büchi or parity condition on `colours` colours, the same as a max-parity condition
    /// without gaps.
    pub fn priorities(&self, colours: usize) -> Option<Vec<u32>> {
        match self {
            Self::Buchi(set) => {
                Some((0..colours as u32).map(|c| 1 + u32::from(contains(set, c))).collect())
            }
            Self::Parity(extremum, ranks) => {
                let levels = sorted(ranks.iter().map(|&rank| (extremum.weight(rank), rank % 2)));
                let climb = |priority: &mut u32, &(_, parity): &(u32, u32)| {
                    *priority += u32::from(*priority % 2 != parity);
                    Some(*priority)
                };
                let priorities: Vec<u32> = levels.iter().scan(0, climb).collect();
                let level = |rank| levels.partition_point(|l| l.0 < extremum.weight(rank));
                Some(ranks.iter().map(|&rank| priorities[level(rank)]).collect())
            }
            Self::Muller(_) | Self::Rabin(_) | Self::Streett(_) => None,
        }
    }

    /// The condition on new colours, where new colour `i` stands for `old[i]`. A Muller condition
    /// keeps its meaning only if no colour of its sets is stood for twice.
    pub fn pulled_back(&self, old: &[Colour]) -> Self {
        let by_old = sorted(old.iter().copied().zip(0..));
        let copies = |colour: Colour| {
            let from = by_old.partition_point(|&(old, _)| old < colour);
            by_old[from..].iter().take_while(move |&&(old, _)| old == colour).map(|&(_, new)| new)
        };
        let set = |set: &Vec<Colour>| sorted(set.iter().flat_map(|&colour| copies(colour)));
        let pairs = |pairs: &[Pair]| {
            let pairs = pairs.iter().map(|p| Pair { missed: set(&p.missed), met: set(&p.met) });
            sorted(pairs.filter(|pair| !pair.met.is_empty()))
        };
        match self {
            Self::Buchi(accepting) => Self::Buchi(set(accepting)),
            Self::Parity(extremum, ranks) => {
                Self::Parity(*extremum, old.iter().map(|&c| ranks[c as usize]).collect())
            }
            Self::Muller(family) => {
                let survives = |set: &&Vec<Colour>| set.iter().all(|&c| copies(c).next().is_some());
                Self::Muller(family.iter().filter(survives).map(set).collect())
            }
            Self::Rabin(rabin) => Self::Rabin(pairs(rabin)),
            Self::Streett(streett) => Self::Streett(pairs(streett)),
        }
    }

    /// For each of `colours` colours, a value that is equal only for colours that can stand in for
    /// each other.
    pub fn roles(&self, colours: usize) -> Vec<Vec<u32>> {
        let mut roles = vec![Vec::new(); colours];
        let mut mark =
            |set: &[Colour], role| set.iter().for_each(|&c| roles[c as usize].push(role));
        match self {
            Self::Buchi(set) => mark(set, 0),
            Self::Parity(_, ranks) => (0..).zip(ranks).for_each(|(c, &rank)| mark(&[c], rank)),
            Self::Muller(family) => {
                sorted(family.iter().flatten().copied()).into_iter().for_each(|c| mark(&[c], c));
            }
            Self::Rabin(pairs) | Self::Streett(pairs) => {
                let sets = pairs.iter().flat_map(|pair| [&pair.missed, &pair.met]);
                sets.zip(0..).for_each(|(set, role)| mark(set, role));
            }
        }
        roles
    }
}

/// The least sets whose removal takes `inf` into the family, or out of it.
fn muller_escapes(family: &BTreeSet<Vec<Colour>>, inf: &[Colour]) -> Vec<Vec<Colour>> {
    let without = |removed: &[Colour]| -> Vec<Colour> {
        inf.iter().copied().filter(|&colour| !contains(removed, colour)).collect()
    };
    let within = |a: &[Colour], b: &[Colour]| a.iter().all(|&colour| contains(b, colour));
    let mut least: Vec<Vec<Colour>> = Vec::new();
    if !family.contains(inf) {
        let mut inside: Vec<_> = family.iter().filter(|set| within(set, inf)).collect();
        inside.sort_by_key(|set| std::cmp::Reverse(set.len()));
        for removed in inside.into_iter().map(|set| without(set)) {
            if !least.iter().any(|smaller| within(smaller, &removed)) {
                least.push(removed);
            }
        }
        return least;
    }
    // Level by level, the removals that stay in the family, as all their subsets do.
    let mut harmless = BTreeSet::from([Vec::new()]);
    while !harmless.is_empty() {
        let mut next = BTreeSet::new();
        for smaller in &harmless {
            for &colour in inf.iter().filter(|&colour| Some(colour) > smaller.last()) {
                let removed = [&smaller[..], &[colour]].concat();
                let dropping = |i: usize| [&removed[..i], &removed[i + 1..]].concat();
                if !(0..smaller.len()).all(|i| harmless.contains(&dropping(i))) {
                    continue;
                }
                if family.contains(&without(&removed)) {
                    next.insert(removed);
                } else {
                    least.push(removed);
                }
            }
        }
        harmless = next;
    }
    least
}
