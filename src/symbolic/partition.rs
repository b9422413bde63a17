//! A relation as a conjunction of clusters, for images that quantify each variable as soon as no
//! later cluster reads it (Burch, Clarke and Long 1991; Ranjan and others 1995).
//!
//! Each direction has its own order of the clusters, chosen greedily in quadratic time.

use rustc_hash::FxHashMap;

use super::space::Space;
use crate::bdd::{Bdd, Bit, Direction, Time};
use crate::budget::LimitError;

/// A cluster grows up to this many nodes.
const LARGEST_CLUSTER: usize = 2500;
/// More parts than this keep their order.
const MOST_ORDERED: usize = 2000;

type BddVariable = (Bit, Time);

/// The parts in the order of one direction, each with what is quantified along with it.
pub struct ImageSchedule {
    /// What no part reads.
    unread: Bdd,
    parts: Vec<(Bdd, Bdd)>,
}

/// Whether an image in this direction quantifies the variable.
fn is_bound(space: &Space, direction: Direction, (bit, time): BddVariable) -> bool {
    space.is_input(bit) || (time == Time::Current) == (direction == Direction::Forward)
}

/// Next comes the part that lets the most variables go, and brings the fewest in.
fn ordered(space: &Space, direction: Direction, supports: &[Vec<BddVariable>]) -> Vec<usize> {
    let mut left: Vec<usize> = (0..supports.len()).collect();
    if supports.len() > MOST_ORDERED {
        return left;
    }
    let slot = |&(bit, time): &BddVariable| 2 * bit.index() + time as usize;
    // How many parts still read each variable, and whether the product does.
    let mut readers = vec![0u32; 2 * space.owners.len()];
    let mut is_present = vec![false; readers.len()];
    for variable in supports.iter().flatten() {
        readers[slot(variable)] += 1;
        is_present[slot(variable)] =
            !space.is_input(variable.0) && is_bound(space, direction, *variable);
    }
    let mut order = Vec::new();
    while !left.is_empty() {
        let cost = |variable: &BddVariable| {
            let (slot, is_bound) = (slot(variable), is_bound(space, direction, *variable));
            let leaves = if is_bound { 1000 / i64::from(readers[slot]).pow(2) } else { 0 };
            1000 * i64::from(!is_present[slot]) - leaves
        };
        let cost = |&index: &usize| supports[left[index]].iter().map(cost).sum::<i64>();
        let best = left.remove((0..left.len()).min_by_key(cost).expect("a part is left"));
        for slot in supports[best].iter().map(slot) {
            (readers[slot], is_present[slot]) = (readers[slot] - 1, true);
        }
        order.push(best);
    }
    order
}

/// Joins parts that follow each other in an image, while they stay small.
pub fn cluster(space: &Space, parts: &[Bdd]) -> Result<Vec<Bdd>, LimitError> {
    let (m, mut clusters) = (&space.m, Vec::<Bdd>::new());
    let supports: Vec<_> = parts.iter().map(|part| m.support(part)).collect();
    for part in ordered(space, Direction::Forward, &supports).into_iter().map(|it| &parts[it]) {
        if let Some(last) = clusters.last_mut()
            && let Some(both) = m.within(8 * LARGEST_CLUSTER as u64, || m.and(last, part))?
            && m.size(&both, LARGEST_CLUSTER) < LARGEST_CLUSTER
        {
            *last = both;
        } else {
            clusters.push(part.clone());
        }
    }
    Ok(clusters)
}

impl ImageSchedule {
    pub fn new(space: &Space, direction: Direction, parts: &[Bdd]) -> Self {
        let supports: Vec<_> = parts.iter().map(|part| space.m.support(part)).collect();
        let order = ordered(space, direction, &supports);
        let mut last_reader = FxHashMap::default();
        for (turn, &part) in order.iter().enumerate() {
            last_reader.extend(supports[part].iter().map(|&variable| (variable, turn + 1)));
        }
        let mut leaving = vec![Vec::new(); parts.len() + 1];
        for variable in
            space.owners.indices().flat_map(|it| [(it, Time::Current), (it, Time::Next)])
        {
            if is_bound(space, direction, variable) {
                leaving[last_reader.get(&variable).map_or(0, |&turn| turn)]
                    .push((variable.0, variable.1, true));
            }
        }
        let mut cubes = leaving.into_iter().map(|variables| space.m.cube(variables));
        let unread = cubes.next().expect("there is one more than parts");
        Self {
            unread,
            parts: order.into_iter().map(|part| parts[part].clone()).zip(cubes).collect(),
        }
    }

    /// The conjunction of `set` and all parts, with the bound variables quantified.
    pub fn product(&self, space: &Space, set: &Bdd) -> Result<Bdd, LimitError> {
        let start = space.m.exists(set, &self.unread)?;
        self.parts
            .iter()
            .try_fold(start, |product, (part, leaving)| space.m.and_exists(&product, part, leaving))
    }
}
