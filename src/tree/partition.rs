//! The coarsest partition of a graph's vertices in which equal ones have equal signatures (Blom and
//! Orzan, 2003).
//!
//! Only a vertex whose successor has just changed class is looked at again, so a long chain costs
//! linear time.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, LimitError};
use crate::interner::Interner;
use crate::omega::{Graph, sorted};

/// For each vertex, the least one of its class. Vertices of different `kinds` stay apart. A
/// signature is computed from the classes so far, and must show the class of every successor.
pub fn representatives<S: Eq + Hash>(
    graph: &Graph,
    kinds: impl IntoIterator<Item: Eq + Hash>,
    budget: &Budget,
    mut signature: impl FnMut(u32, &[u32]) -> S,
) -> Result<Vec<u32>, LimitError> {
    let mut known = Interner::default();
    let mut classes: Vec<u32> = kinds.into_iter().map(|k| known.insert_full(k).0 as u32).collect();
    let mut sizes = vec![0; known.len()];
    classes.iter().for_each(|&class| sizes[class as usize] += 1);
    let predecessors = graph.reversed();
    let mut stale = graph.vertices();
    while !stale.is_empty() {
        let mut groups = IndexMap::<_, Vec<u32>, FxBuildHasher>::default();
        for v in stale {
            budget.tick()?;
            let class = classes[v as usize];
            if sizes[class as usize] > 1 {
                groups.entry((class, signature(v, &classes))).or_default().push(v);
            }
        }
        // The largest group comes last, and keeps the class's number if nothing else is left in it.
        let mut groups: Vec<Vec<u32>> = groups.into_values().collect();
        groups.sort_by_key(Vec::len);
        let mut affected = Vec::new();
        for group in groups {
            let old = classes[group[0] as usize] as usize;
            if sizes[old] > group.len() {
                sizes[old] -= group.len();
                for &v in &group {
                    classes[v as usize] = sizes.len() as u32;
                    affected.extend_from_slice(&predecessors.0[v as usize]);
                }
                sizes.push(group.len());
            }
        }
        stale = sorted(affected);
    }
    let mut least = vec![None; sizes.len()];
    Ok((0..).zip(classes).map(|(v, class)| *least[class as usize].get_or_insert(v)).collect())
}
