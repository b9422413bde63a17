//! `model compare`, and `model minimize` by other equivalences than the strong one.

use std::fmt::Write;

use musaic::{Comparer, Equivalence, Model};
use serde_json::json;

use crate::support::{Run, Scratch, corpus, corpus_table, musaic, musaic_with_stdin};

fn compare(a: &str, b: &str, more: &[&str]) -> Run {
    Scratch::new()
        .with("a", a)
        .with("b", b)
        .musaic(&[&["model", "compare", "a", "b"], more].concat())
}

#[test]
fn each_kind_ignores_what_it_should() {
    let base = "init 0\n0 -> 1 [a]\n1 -> 2 [tau]\n1 -> 3 [c]\n2 -> 3 [b]\n";
    // In the order of `Equivalence::ALL`.
    for (more, expected) in [
        ("0 -> 4 [a]\n4 -> 2 [tau]\n4 -> 3 [c]", [true; 6]),
        ("0 -> 4 [tau]\n4 -> 1 [a]", [false, true, true, true, false, true]),
        ("3 -> 3 [tau]", [false, true, false, true, false, true]),
        ("0 -> 2 [a]", [false, false, false, true, false, true]),
        ("0 -> 3 [a]", [false, false, false, false, true, true]),
        ("3 -> 3", [false; 6]),
        ("3 -> 4 [tau]\n4: p", [false; 6]),
    ] {
        for (kind, is_equivalent) in Equivalence::ALL.iter().zip(expected) {
            let run =
                compare(base, &format!("{base}{more}"), &["--equivalence", kind.name(), "--json"]);
            let answer = run.exits(i32::from(!is_equivalent)).json();
            assert_eq!(answer["formula"].is_null(), is_equivalent, "{answer}");
        }
    }
}

#[test]
fn the_formula_is_one_that_check_reads() {
    let folder = Scratch::new()
        .with("a.aut", "des (0,2,3)\n(0,i,1)\n(1,\"PUT !1\",2)")
        .with("b.kripke", "init s\ns -> t [c(2)]\nt -> u [PUT( 1 )]\nu -> s [not (go on)]");
    let args =
        ["model", "compare", "a.aut", "b.kripke", "--equivalence", "weak-trace", "--tau", "i"];
    let run = folder.musaic(&[&args[..], &["--tau", "c(...)", "-o", "f.mu"]].concat()).exits(1);
    run.prints("[(i || c(2))* . PUT(1) . (i || c(2))* . \"not (go on)\"]false");
    folder.musaic(&["check", "a.aut", "f.mu"]).exits(0);
    folder.musaic(&["check", "b.kripke", "f.mu"]).exits(1);
    folder
        .musaic(&[&args[..], &["--tau", "c", "--strict"]].concat())
        .exits(2)
        .reports("write `c(...)`");
}

#[test]
fn several_initial_states_may_allow_only_the_reverse() {
    let (both, one) = ("init s, t\ns: p", "init s\ns: p");
    let answer =
        |side| json!({"equivalence": "strong", "answer": false, "formula": "p", "holds_in": side});
    assert_eq!(compare(one, both, &["--json"]).exits(1).json(), answer("A"));
    assert_eq!(compare(both, one, &["--json"]).exits(1).json(), answer("B"));
}

#[test]
fn a_transition_without_an_action_can_be_named_among_many() {
    let base = "init s\ns -> s [a]\ns -> s [b]\ns -> s [c]\ns -> s [d]\ns -> s [e]\n";
    compare(&format!("{base}s -> s"), base, &[]).exits(1).prints("re\"");
}

#[test]
fn a_quotient_keeps_a_loop_only_for_divergence() {
    let model = "init a\na -> b [i]\nb -> a [i]\nb -> c [go]\nc -> d [i]\n";
    let minimize = |kind| {
        musaic_with_stdin(&["model", "minimize", "-", "--tau", "i", "--equivalence", kind], model)
    };
    assert_eq!(minimize("branching").exits(0).stdout, "init a\na:\nc:\na -> c [go]\n");
    minimize("divergence-branching").exits(0).prints("a -> a [i]");
    minimize("trace").exits(2).reports("no bisimulation");
}

#[test]
fn the_trace_kinds_obey_the_limits() {
    // Both accept every word, and each must remember the last forty letters in its own way.
    let remembering = |letter| {
        let chain = (1..40).map(|it| format!("{it} -> {0} [a]\n{it} -> {0} [b]\n", it + 1));
        format!("init 0\n0 -> 0 [a]\n0 -> 0 [b]\n0 -> 1 [{letter}]\n{}", chain.collect::<String>())
    };
    let run = compare(
        &remembering('a'),
        &remembering('b'),
        &["--equivalence", "trace", "--timeout", "0.3", "--json"],
    );
    assert_eq!(
        run.exits(3).json(),
        json!({"equivalence": "trace", "answer": null, "reason": "timeout"})
    );
}

/// Refining in rounds is quadratic here, so the other refinement has to finish.
#[test]
fn a_long_silent_chain_with_distinct_exits_is_reduced() {
    let mut text = "init 0\n".to_owned();
    (0..3000)
        .for_each(|s| writeln!(text, "{s} -> {} [tau]\n{s} -> end [a{}]", s + 1, s / 2).unwrap());
    let (model, comparer) = (Model::parse(&text).unwrap(), Comparer::new(Equivalence::Branching));
    assert_eq!(comparer.minimize(&model).unwrap().states().len(), 1501);
    let other = Model::parse(&text.replace("[a1499]", "[a0]")).unwrap();
    assert!(comparer.compare(&model, &other).unwrap().formula().is_some_and(|it| it.len() < 100));
}

#[test]
#[ignore = "needs the corpus"]
fn quotients_have_the_sizes_that_mcrl2_finds() {
    let folder = Scratch::new();
    let output = folder.path("small.aut").display().to_string();
    for row in corpus_table("lts/reductions.tsv") {
        let (model, kind) = (corpus(&format!("lts/{}", row["model"])), &row["equivalence"]);
        let args = ["model", "minimize", &model, "--equivalence", kind, "-o", &output, "--json"];
        let answer = musaic(&args).exits(0).json();
        assert_eq!(answer["state_count"].to_string(), row["states"], "{row:?}");
        assert!(
            kind == "weak"
                || answer["transition_count"] == row["transitions"].parse::<u64>().unwrap(),
            "{row:?}"
        );
    }
}
