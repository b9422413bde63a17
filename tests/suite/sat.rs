//! `sat`, `valid`, `implies`, `equiv`, `automaton tiles` and `automaton forget`, as users meet them.

use serde_json::{Value, json};

use crate::support::{Scratch, corpus, corpus_table, musaic, musaic_with_stdin};
use testkit::oracle::Kripke;

fn witness(args: &[&str]) -> Kripke {
    Kripke::from_json(&musaic(&[args, &["--json"]].concat()).json()["model"])
}

/// A binary counter, whose models all have 2^bits states.
fn counter(bits: usize) -> String {
    let rule = |bit: usize| {
        let carry = (0..bit).fold("true".to_owned(), |all, low| format!("{all} & c{low}"));
        format!(
            "!c{bit} & AG ((c{bit} <-> {carry}) -> AX !c{bit}) & AG (!(c{bit} <-> {carry}) -> AX c{bit})"
        )
    };
    (0..bits).map(rule).collect::<Vec<_>>().join(" & ")
}

#[test]
fn unguarded_fixpoints_have_their_meaning() {
    musaic(&["sat", "-e", "mu X. X & p"]).exits(1).prints("unsatisfiable");
    musaic(&["valid", "-e", "nu X. X"]).exits(0).prints("valid");
    musaic(&["equiv", "-e", "<(a*)*>p", "-e", "<a*>p"]).exits(0).prints("equivalent");
    musaic(&["equiv", "-e", "nu X. mu Y. (p & X) | Y", "-e", "p"]).exits(0);
}

#[test]
fn constants_may_stand_in_every_operand() {
    for quantifier in ["A", "E"] {
        for (path, same) in [
            ("true R p", "p"),
            ("p R true", "true"),
            ("p R false", "false"),
            ("false U p", "p"),
            ("p U true", "true"),
            ("p U false", "false"),
            ("true W p", "true"),
            ("false W p", "p"),
        ] {
            musaic(&["equiv", "-e", &format!("{quantifier}[{path}]"), "-e", same]).exits(0);
        }
    }
}

#[test]
fn ctl_is_about_total_structures_unless_told_otherwise() {
    let dead_end = witness(&["sat", "-e", "[]false"]);
    assert_eq!((dead_end.len(), dead_end.edges.len()), (1, 0));
    assert!(witness(&["sat", "-e", "EF p"]).is_total());
    musaic(&["sat", "-e", "AX false"]).exits(1).prints("total structures");
    musaic(&["sat", "-e", "AX false", "--dead-ends"]).exits(0).prints("dead ends allowed");
    musaic(&["sat", "-e", "[]false", "--total"]).exits(1);
    Scratch::new().with("a.ctl", "[]false").musaic(&["sat", "a.ctl"]).exits(1);
}

#[test]
fn the_set_of_actions_is_open() {
    musaic(&["sat", "-e", "<true>true & [a]false"]).exits(0);
    musaic(&["sat", "-e", "<put(_, 1)>true & [put(0, _)]false"]).exits(0).prints("put(");
    musaic(&["sat", "-e", "<put(0, 1)>true & [put(_, 1)]false"]).exits(1);
}

#[test]
fn a_counter_model_tells_the_properties_apart() {
    let folder = Scratch::new();
    let [first, second] = ["AX AF p", "AF AX p"];
    let run = folder.musaic(&["equiv", "-e", first, "-e", second, "-o", "m.kripke", "--json"]);
    let answer = run.exits(1).json();
    assert_eq!(answer["holds"], json!([true, false]));
    assert!(Kripke::from_json(&answer["model"]).len() <= 4);
    folder.musaic(&["check", "m.kripke", "-e", first]).exits(0);
    folder.musaic(&["check", "m.kripke", "-e", second]).exits(1);
    folder.musaic(&["implies", "-e", second, "-e", first, "-o", "none.json"]).exits(0);
    assert!(!folder.path("none.json").exists());
}

#[test]
fn the_smallest_model_is_proved_so() {
    let answer = musaic(&["sat", "--smallest", "--json", "-e", &counter(2)]).exits(0).json();
    assert_eq!((Kripke::from_json(&answer["model"]).len(), &answer["smallest"]), (4, &json!(true)));
}

#[test]
fn a_limit_leaves_the_best_model_so_far() {
    let run = musaic(&["sat", "--smallest", "--timeout", "3", "-e", &counter(7)]);
    run.exits(0).prints("128 states (not proved smallest");
}

#[test]
fn a_limit_ends_the_search_and_says_how_far_it_came() {
    for limit in [["--timeout", "0.5"], ["--memory", "30"]] {
        let run = musaic(&[&["sat", "--json", "-e", &counter(40)], &limit[..]].concat());
        assert_eq!(run.exits(3).reports("no answer").json()["answer"], Value::Null);
    }
}

#[test]
fn the_core_names_conjuncts_at_their_places() {
    let folder = Scratch::new().with("spec.ctl", "AG (p -> AF q)\n& EF r\n& p\n& AG !q\n& EX true");
    let answer = folder.musaic(&["sat", "--core", "--json", "spec.ctl"]).exits(1).json();
    let lines: Vec<_> = answer["core"].as_array().unwrap().iter().map(|it| &it["line"]).collect();
    assert_eq!(lines, [1, 3, 4]);
    folder
        .musaic(&["sat", "--core", "spec.ctl"])
        .prints("3 conjuncts conflict")
        .prints("spec.ctl:1");
}

#[test]
fn statistics_name_the_cheapest_tracker() {
    for (formula, tracker) in [
        ("AG p & EX !p", "none"),
        ("AF p & AG !p", "breakpoint"),
        ("(nu X. <>true & []X & AF p) & mu X. nu Y. (p & <>X) | (!p & <>Y)", "safra"),
    ] {
        let answer = musaic(&["sat", "--stats", "--json", "-e", formula]).exits(1).json();
        assert_eq!(answer["stats"]["tracker"], tracker, "{formula}");
    }
}

#[test]
fn even_wins_the_exported_tile_game_if_there_is_a_model() {
    let folder = Scratch::new();
    for (formula, winner) in [("AG EF p & EG !p", "even"), ("AG AF p & EG !p", "odd")] {
        folder.musaic(&["automaton", "tiles", "-e", formula, "-o", "tiles.pg"]).exits(0);
        let solution = folder.musaic(&["game", "solve", "tiles.pg", "--json"]).json();
        assert!(solution[winner].as_array().unwrap().contains(&json!(0)), "{formula}");
        assert!(
            ["\"demand {", "\"tile {", "\"port "]
                .iter()
                .all(|it| folder.read("tiles.pg").contains(it))
        );
    }
}

#[test]
fn the_tile_game_of_an_unguarded_choice_between_equals_is_finite() {
    let folder = Scratch::new();
    folder.musaic(&["automaton", "tiles", "-e", "mu X. X | X", "-o", "tiles.pg"]).exits(0);
    let solution = folder.musaic(&["game", "solve", "tiles.pg", "--json"]).json();
    assert!(solution["odd"].as_array().unwrap().contains(&json!(0)));
}

#[test]
fn forgetting_decides_the_proposition_once_for_each_state() {
    let folder = Scratch::new();
    for (formula, rest) in [
        ("<>p & <>!p", "<>true"),
        ("<>p & []!p", "false"),
        ("<a>(p & q) & [true](p -> r) & [b]p", "<a>(q & r) & [b]r"),
        ("p & nu X. []X & (p -> q & []!p) & (!p -> []p)", "nu X. q & [][]X"),
        ("(nu X. mu Y. (p & <>X) | <>Y) & nu Z. (p -> q) & []Z", "nu X. mu Y. (q & <>X) | <>Y"),
    ] {
        folder
            .musaic(&["automaton", "forget", "-e", formula, "--props", "p", "-o", "f.ata"])
            .exits(0);
        folder.musaic(&["equiv", "f.ata", "-e", rest]).exits(0);
    }
    musaic(&["automaton", "forget", "-e", "grant", "--props", "grnat"]).reports("`grant`");
}

#[test]
fn deep_and_wide_formulas_are_decided() {
    let deep = format!("{}p & {}!p", "<>".repeat(20_000), "[]".repeat(20_000));
    musaic_with_stdin(&["sat", "-"], deep).exits(1);
    let wide: Vec<_> = (0..100_000).map(|it| format!("(p{it} -> p{})", it + 1)).collect();
    let wide = format!("p0 & {} & !p100000", wide.join(" & "));
    musaic_with_stdin(&["sat", "-"], wide).exits(1);
    let diamonds: Vec<_> = (0..100_000).map(|it| format!("<>p{it}")).collect();
    musaic_with_stdin(&["sat", "-"], diamonds.join(" & ")).exits(0).prints("with 1 state");
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_of_random_formulas() {
    for row in corpus_table("sat/random.tsv") {
        let structures = if row["logic"] == "ctl" { "--total" } else { "--dead-ends" };
        musaic(&["sat", structures, "-e", &row["formula"]])
            .exits((row["verdict"] == "unsat").into());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_of_benchmarks_that_a_peer_solves_quickly() {
    for row in corpus_table("sat/benchmarks.tsv") {
        if row["best_peer_s"].parse().is_ok_and(|seconds: f64| seconds < 5.0) {
            let file = corpus(&format!("sat/{}", row["file"]));
            musaic(&["sat", &file]).exits((row["verdict"] == "unsat").into());
        }
    }
}
