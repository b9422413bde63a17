//! The orders of states and of options. They matter only for speed.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::automaton::{StateId, TransitionCondition};
use crate::omega::strongly_connected;
use crate::sat::closure::Layers;
use crate::sat::closure::local_successors;

const LITERAL: u64 = 1;
const BOX: u64 = 16;
/// Boxes cost nothing but through the ports of diamonds, so no number of them weighs as much as one.
const DIAMOND: u64 = 1 << 32;
/// Added for a modality that sends on a least fixpoint.
const DEBT: u64 = 64;

/// Each state after those that it demands locally, unless they share a cycle.
fn bottom_up(conditions: &IndexVec<StateId, TransitionCondition>) -> Vec<StateId> {
    let edges = conditions.iter().enumerate().flat_map(|(from, condition)| {
        local_successors(condition).iter().map(move |to| (from, to.index()))
    });
    strongly_connected(conditions.len(), edges).flatten().map(StateId::new).collect()
}

/// First those that leave the layer, and so discharge a least fixpoint, and among equals those that
/// ask least of the successors. Gives the states below which there is no modality and no cycle.
pub fn sort_options(
    conditions: &mut IndexVec<StateId, TransitionCondition>,
    layers: &Layers,
) -> FixedBitSet {
    let mut is_boolean = FixedBitSet::with_capacity(conditions.len());
    // Only an unguarded cycle reads a cost before it is set.
    let mut costs = index_vec![DIAMOND + DEBT; conditions.len()];
    for q in bottom_up(conditions) {
        let operands = local_successors(&conditions[q]);
        let is_local = operands.len() == conditions[q].successors().len();
        is_boolean.set(q.index(), is_local && operands.iter().all(|it| is_boolean[it.index()]));
        let debt = |target| if layers.is_in_any(target) { DEBT } else { 0 };
        costs[q] = match &conditions[q] {
            TransitionCondition::True => 0,
            TransitionCondition::False => u64::MAX,
            TransitionCondition::Literal(..) => LITERAL,
            TransitionCondition::Box(_, target) => BOX + debt(*target),
            TransitionCondition::Diamond(_, target) => DIAMOND + debt(*target),
            TransitionCondition::Or(options) => {
                options.iter().map(|&it| costs[it]).fold(u64::MAX, u64::min)
            }
            all => all.successors().iter().map(|&it| costs[it]).fold(0, u64::saturating_add),
        };
    }
    for (q, condition) in conditions.iter_mut_enumerated() {
        if let TransitionCondition::Or(options) = condition {
            options.sort_by_key(|&option| {
                (layers.share_marks(q, option), layers.share(q, option), costs[option])
            });
        }
    }
    is_boolean
}

/// Moves each literal up to the first of its proposition. Sets of states are kept in tries, which
/// would otherwise branch on all the negative literals before they could tell two sets apart.
pub fn pair_literals(states: &mut [StateId], conditions: &IndexVec<StateId, TransitionCondition>) {
    let (mut places, mut firsts) = (index_vec![0; conditions.len()], FxHashMap::default());
    for (place, &q) in states.iter().enumerate() {
        places[q] = match conditions[q] {
            TransitionCondition::Literal(proposition, _) => {
                *firsts.entry(proposition).or_insert(place)
            }
            _ => place,
        };
    }
    states.sort_by_key(|&q| places[q]);
}
