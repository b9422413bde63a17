//! `musaic game` on parity games: the variants of the format, solutions, and the corpus.

use serde_json::json;

use crate::support::{Scratch, corpus, corpus_table, musaic, musaic_with_stdin};

const DETOUR: &str = "models/detour.pg";

#[test]
fn every_variant_of_the_format_gives_the_same_solution() {
    for text in [
        "parity 2;\n0 2 0 1,2;\n1 3 1 0,1;\n2 0 1 0;\n",
        "parity 3;\n0 2 0 1,2;\n1 3 1 0,1;\n2 0 1 0;\n",
        "parity 0;\r\n0 2 0 1, 2;\r\n1 3 1 0 , 1;\r\n2 0 1 0",
        "start 0; 2 0 1 0 \"a; b\"; 1 3 1 0,1 \"\"; 0 2 0 1,2 \"a; b\";",
        "0 2 0\n1,2\n; 1 99999999999 1 0,1; 2 0 1 0;",
        "0 1 1 0; 1 3 1 0,1; 2 0 1 0; 0 2 0 1,2;",
        "0 00000002 0 1,000000002; 1 3 1 0,1; 2 0 1 0;",
    ] {
        let solved = musaic_with_stdin(&["game", "solve", "-", "--json"], text).exits(0).json();
        let found = json!([solved["even"], solved["odd"], solved["strategy"]]);
        assert_eq!(found, json!([[0, 2], [1], { "0": 2, "1": 1 }]), "{text}");
    }
}

#[test]
fn ids_with_gaps_names_and_the_start_are_kept() {
    let text = "start 5000000000; 7 0 0 7; 5000000000 1 1 7,5000000000 \"far\";";
    let run = musaic_with_stdin(&["game", "solve", "-"], text).exits(0);
    run.prints("Odd wins from vertex 5000000000 (far)\nEven wins: 7\n");
    let run = musaic_with_stdin(&["game", "solve", "-"], "start 1; 0 0 0 0; 1 1 1 0 \"b\"; 2 0 0;");
    run.exits(0).prints("Even wins from vertex 1 (b)").prints("Odd wins: 2");
}

#[test]
fn a_faulty_game_is_refused_at_its_place() {
    let rows = [
        ("parity 1;\n0 0 0 1;\n1 0 0 0,2;\n", "3:9", "no vertex 2"),
        ("0 0 0 4294967296;", "1:7", "no vertex 4294967296"),
        ("start 3;\n0 0 0 0;", "1:7", "no vertex 3"),
        ("0 0 2 0;", "1:5", "an owner, 0 or 1"),
        ("0 0 0 0\n1 0 0 0;", "2:1", "`;`"),
        ("0 0 0 0,;", "1:9", "a successor"),
        ("0 -1 0 0;", "1:3", "a priority"),
        ("0 99999999999999999999 0 0;", "1:3", "too large"),
        ("0 0 0 0 \"open;", "1:9", "no closing quote"),
        ("parity 0;", "1:", "has no vertex"),
    ];
    Scratch::new().refuses(&["game", "solve", "game.pg"], "game.pg", &rows);
}

#[test]
fn each_solver_writes_a_solution_that_verifies() {
    for solver in ["auto", "zielonka", "tangle-learning", "progress-measures"] {
        let solution = musaic(&["game", "solve", DETOUR, "--solver", solver, "-o", "-"]).exits(0);
        musaic_with_stdin(&["game", "verify", DETOUR, "-"], solution.stdout).exits(0);
    }
}

#[test]
fn a_corrupted_solution_is_refuted_with_its_flaw() {
    let right = "0 0 2; 1 1 3; 2 0; 3 1 3; 4 0 2; 5 1;";
    musaic_with_stdin(&["game", "verify", DETOUR, "-"], right).exits(0);
    for (old, new, flaw) in [
        ("0 0 2;", "0 0;", "has no move there"),
        ("0 0 2;", "0 0 4;", "no such edge"),
        ("0 0 2;", "0 0 1;", "Even moves from 0 (start) to 1 (shortcut), out of Even's region"),
        ("1 1 3;", "1 0;", "Odd can move from 1 (shortcut) to 3 (ditch), out of Even's region"),
        ("1 1 3; 2 0; 3 1 3; 4 0 2; 5 1;", "1 0; 2 0; 3 0; 4 0 2; 5 0 3;", "a cycle that Odd wins"),
        ("1 1 3;", "", "gives 1 (shortcut) no winner"),
        ("5 1;", "5 1; 6 1;", "no vertex 6"),
    ] {
        let wrong = right.replace(old, new);
        musaic_with_stdin(&["game", "verify", DETOUR, "-"], wrong).exits(1).prints(flaw);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_games_have_their_known_winners() {
    let folder = Scratch::new();
    for row in corpus_table("games/expected.tsv") {
        let game = corpus(&format!("games/{}", row["game"]));
        let args = ["game", "solve", &game, "--json", "-o", "game.sol", "--timeout", "120"];
        let solved = folder.musaic(&args).exits(0).json();
        let even = solved["even"].as_array().expect("a list");
        let found = [usize::from(!even.contains(&json!(0))), even.len()].map(|n| n.to_string());
        assert_eq!(found.each_ref(), [&row["winner_of_0"], &row["won_by_even"]], "{game}");
        folder.musaic(&["game", "verify", &game, "game.sol"]).exits(0);
    }
}
