//! Warnings of states whose names look like one.
//!
//! Names that differ in their spaces or in look-alike letters always do. Names that differ in case
//! do if one of them is only half there. One pass hashes each name into a table of bits, and only
//! the few names that collide are looked at again.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use super::{Model, State};
use crate::diagnostic::{Diagnostic, abridged};
use crate::file::{folded, skeleton};

const MOST_WARNINGS: usize = 10;
const BITS_PER_STATE: usize = 16;
/// How many of the names that look alike are compared in pairs.
const LARGEST_GROUP: usize = 16;

/// A hash of the [`skeleton`], which is not built for a name in ASCII.
fn hash(name: &str) -> u64 {
    let of = |text: &str| {
        let bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        let step = |hash: u64, byte: u8| hash.rotate_left(7) ^ u64::from(byte.to_ascii_lowercase());
        let mix = |hash: u64, byte| step(hash, byte).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        bytes.fold(0, mix)
    };
    if name.is_ascii() { of(name) } else { of(&skeleton(name)) }
}

impl Model {
    /// A state `is_declared` if the file lists it apart from its transitions.
    pub(super) fn twin_states(&self, is_declared: impl Fn(State) -> bool) -> Vec<Diagnostic> {
        let mut entered = None;
        let mut is_stray = |state: State| {
            let entered = entered.get_or_insert_with(|| {
                let targets = self.transitions.iter().map(|it| it.to).chain(self.initial.clone());
                targets.map(State::index).collect::<FixedBitSet>()
            });
            let lacks = [self.transitions(state).is_empty(), !entered.contains(state.index())];
            lacks == [true; 2] || (lacks.contains(&true) && !is_declared(state))
        };
        let unspaced = |state| folded(&self.name(state)).replace(char::is_whitespace, "");
        let slip = |group: Vec<State>| {
            let mut pairs = (1..group.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
            let pair = pairs.find(|pair| {
                let [a, b] = pair.map(|index| group[index]);
                unspaced(a) == unspaced(b) || is_stray(a) || is_stray(b)
            })?;
            let [a, b] = pair.map(|index| abridged(&self.name(group[index])).into_owned());
            let warning = format!("the states `{a}` and `{b}` look like one, but are two");
            Some(Diagnostic::warning(warning).help("if they are one state, spell it in one way"))
        };
        self.groups_of_look_alikes().filter_map(slip).take(MOST_WARNINGS).collect()
    }

    fn groups_of_look_alikes(&self) -> impl Iterator<Item = Vec<State>> {
        let mut groups: IndexMap<String, Vec<State>> = IndexMap::new();
        if let Some(names) = self.names.as_ref().filter(|names| !names.are_lowercase_words()) {
            let mut hashes: Vec<u64> = names.iter().map(hash).collect();
            let size = BITS_PER_STATE * hashes.len();
            let slot = |hash: u64| ((u128::from(hash) * size as u128) >> 64) as usize;
            let [mut seen, mut twice] = [(); 2].map(|()| FixedBitSet::with_capacity(size));
            twice.extend(hashes.iter().map(|&it| slot(it)).filter(|&slot| seen.put(slot)));
            let colliding = hashes.drain(..).zip(self.states()).filter(|it| twice[slot(it.0)]);
            let mut colliding: Vec<_> = colliding.collect();
            colliding.sort_unstable();
            let mut equal: Vec<_> =
                colliding.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1).collect();
            equal.sort_unstable_by_key(|run| run[0].1);
            for &(_, state) in equal.into_iter().flat_map(|run| run.iter().take(LARGEST_GROUP)) {
                groups.entry(skeleton(names.get(state.index()))).or_default().push(state);
            }
        }
        groups.into_values()
    }
}
