//! 64-bit digests: of a model, whatever its order and its file format, and of an automaton.
//!
//! One tells a user that a certificate belongs to something else. No proof rests on it, so it need not
//! resist forgery. It is a part of the file format, and must never change.

use super::name::StateName;
use crate::model::Model;

/// The finaliser of SplitMix64.
fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// FNV-1a.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

/// The hashes of the states' conditions, and their priorities, mixed in order.
pub(super) fn digest(states: impl Iterator<Item = (String, u32)>) -> String {
    let words = states.flat_map(|(condition, priority)| [hash(&condition), priority.into()]);
    format!("{:016x}", words.fold(0, |h, word| mix(h ^ word)))
}

/// The sum of a hash of each state, initial state, proposition of a state, and transition.
pub(super) fn fingerprint(model: &Model) -> String {
    let names: Vec<u64> = model.states().map(|s| StateName::of(model, s).with_text(hash)).collect();
    let labels: Vec<u64> = model.labels().iter().map(|label| hash(label)).collect();
    let mut sum = 0u64;
    let mut add =
        |fact: &[u64]| sum = sum.wrapping_add(fact.iter().fold(0, |h, &word| mix(h ^ word)));
    model.initial().iter().for_each(|s| add(&[1, names[s.index()]]));
    for (s, &name) in model.states().zip(&names) {
        add(&[2, name]);
        model.holding(s).for_each(|proposition| add(&[3, name, hash(proposition)]));
        for t in model.transitions(s) {
            add(&[4, name, labels[t.label.index()], names[t.to.index()]]);
        }
    }
    format!("{sum:016x}")
}
