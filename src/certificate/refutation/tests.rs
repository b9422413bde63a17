//! Each rule for pairs that rests on an invariant, with the least changes that make it unsound.

use serde_json::{Value, json};

use super::weakening::{Labels, invariants};
use super::{PairId, Refutation, RefutationFlaw, pairs};
use crate::automaton::Translation;
use crate::budget::Budget;
use crate::formula::Property;

/// State 0 is an axiom that demands itself everywhere, `p | q`, and a step on `a`.
const CONDITIONS: &str = r#"[
    {"and": [0, 1, 2, 7]}, {"box": [0, 0]}, {"or": [3, 4]},
    {"literal": [0, true]}, {"literal": [1, true]}, {"literal": [0, false]}, {"literal": [1, false]},
    {"diamond": [0, 8]}, "true", {"and": [5, 6]},
    {"box": [1, 3]}, {"box": [1, 5]}, {"box": [2, 5]}, {"or": []}
]"#;

/// Checks pairs that are given as their states, their moves or their cut, and their next pairs. The
/// action sets are all actions, `a` and `b`.
fn check(axioms: &[u32], all: Value) -> Result<(), RefutationFlaw> {
    let given = Property::from_text("[]p & [a]q & [b]p").unwrap();
    let given = given.automaton(&Translation::default()).unwrap().automaton;
    let labels = Labels::new(&given, false, &Budget::unlimited())?;
    assert!(labels.is_everything(0.into()) && given.actions.len() == 3);
    let pair = |it: &Value| match &it[1] {
        Value::Number(cut) => {
            json!({ "states": it[0], "moves": [false, false], "cut": cut, "next": it[2] })
        }
        moves => json!({ "states": it[0], "moves": moves, "next": it[2] }),
    };
    let simplified = json!({
        "conditions": serde_json::from_str::<Value>(CONDITIONS).unwrap(),
        "ranks": [0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0],
        "classes": [[0, 1]], "start": 0, "axioms": axioms, "totality": null,
    });
    let pairs = Vec::from_iter(all.as_array().unwrap().iter().map(pair));
    let proof = json!({
        "simplified": simplified, "pairs": pairs,
        "images": [], "picks": [], "variables": [], "lemmas": [],
    });
    let proof: Refutation = serde_json::from_value(proof).unwrap();
    pairs::check(&proof, &labels, &invariants(&proof.simplified, &labels)?, &Budget::unlimited())
}

const CLASH: [bool; 2] = [false; 2];
const FIRST: [bool; 2] = [true, false];
const BOTH: [bool; 2] = [true; 2];
const ILLEGAL: Result<(), RefutationFlaw> =
    Err(RefutationFlaw::Move(PairId::from_raw_unchecked(0)));

#[test]
fn a_cut_is_on_an_invariant_and_leaves_out_no_case() {
    let with = |states: [u32; 2], cut: u32, next: &[u32]| {
        json!([
            [states, cut, next],
            [[9, 3], FIRST, [3]],
            [[9, 4], FIRST, [4]],
            [[5, 3], CLASH, []],
            [[6, 4], CLASH, []]
        ])
    };
    assert_eq!(check(&[0], with([9, 8], 2, &[1, 2])), Ok(()));
    assert_eq!(check(&[], with([9, 8], 2, &[1, 2])), ILLEGAL);
    // An option of an invariant is none itself.
    assert_eq!(check(&[0], with([9, 8], 3, &[1])), ILLEGAL);
    for cases in [&[][..], &[1], &[1, 1], &[2, 1], &[1, 2, 2]] {
        assert_eq!(check(&[0], with([9, 8], 2, cases)), ILLEGAL, "{cases:?}");
    }
    // The state that stays must be one of the pair, on its own side.
    for states in [[8, 8], [8, 9]] {
        assert_eq!(check(&[0], with(states, 2, &[1, 2])), ILLEGAL);
    }
}

#[test]
fn a_trace_that_a_cut_starts_anew_is_not_bad() {
    // `p` has an odd rank, and the first pair comes back to it for ever.
    let endless = json!([[[5, 3], 2, [0, 1]], [[5, 4], 2, [0, 1]]]);
    assert!(matches!(check(&[0], endless), Err(RefutationFlaw::PairCycle(_))));
    let only_odd = json!([[[9, 3], 2, [0, 1]], [[9, 4], FIRST, [2]], [[6, 4], CLASH, []]]);
    assert!(matches!(check(&[0], only_odd), Err(RefutationFlaw::PairCycle(_))));
}

#[test]
fn two_boxes_meet_only_under_a_diamond_that_both_cover() {
    let boxes = |other: u32| json!([[[10, other], BOTH, [1]], [[3, 5], CLASH, []]]);
    assert_eq!(check(&[0], boxes(11)), Ok(()));
    assert_eq!(check(&[], boxes(11)), ILLEGAL);
    assert_eq!(check(&[0], boxes(12)), ILLEGAL);
}

#[test]
fn only_a_choice_without_options_ends_a_pair_by_a_move() {
    let ending = |state: u32| json!([[[state, 8], FIRST, []]]);
    assert_eq!(check(&[], ending(13)), Ok(()));
    for state in [2, 7, 8, 9] {
        assert_eq!(check(&[], ending(state)), ILLEGAL);
    }
}
