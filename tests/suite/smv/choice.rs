//! `auto` on models that stall the diagrams.

use serde_json::{Value, json};

use crate::support::{Run, musaic_with_stdin};

fn check(text: &str, args: &[&str]) -> Run {
    musaic_with_stdin(&[&["check", "-", "--json", "--stats"], args].concat(), text)
}

fn steps(report: &Value) -> usize {
    report["explanation"].as_array().map_or(0, Vec::len)
}

/// Two copies of a product of wide words, which has no small diagram.
const PRODUCTS: &str = "MODULE main IVAR i : word[24]; VAR x : word[24]; y : word[24]; n : 0..3;
    ASSIGN init(x) := 0ud24_1; init(y) := 0ud24_1; init(n) := 0;
    next(x) := n < 3 ? x * i : 0ud24_0; next(y) := n < 3 ? x * i : 0ud24_0; next(n) := min(n + 1, 3);
    INVARSPEC x = y
    SPEC AG !(n = 2 & x = 0ud24_1234567)
    LTLSPEC G (n = 1 -> F x = 0ud24_7)
    SPEC AG (x != y -> n = 0)";

#[test]
fn sat_proves_and_refutes_where_diagrams_blow_up() {
    let run = check(PRODUCTS, &[]).exits(1).reports("the left side never holds");
    let lines = run.json_lines();
    let answers = Value::from_iter(lines.iter().map(|line| line["answer"].clone()));
    assert_eq!(answers, json!([true, false, false, true]));
    assert!(lines.iter().all(|line| line["stats"]["engine"] == "sat"), "{}", run.stdout);
    assert_eq!((&lines[0]["stats"]["method"], steps(&lines[1])), (&json!("IC3"), 3));
}

#[test]
fn states_are_listed_where_diagrams_stall() {
    let text = "MODULE main VAR x : word[16]; ASSIGN init(x) := 0ud16_0;
        next(x) := x * 0ud16_25173 + 0ud16_13849; SPEC AG EF x = 0ud16_1";
    let report = check(text, &[]).exits(0).json();
    assert_eq!(
        (&report["stats"]["engine"], &report["stats"]["states"]),
        (&json!("explicit"), &json!(65536))
    );
}

#[test]
fn a_dead_end_far_into_interleavings_is_shown() {
    let moves = (0..12).map(|it| {
        let others =
            (0..12).filter(|&other| other != it).map(|it| format!(" & next(c[{it}]) = c[{it}]"));
        format!("next(c[{it}]) = c[{it}] + 1{} | ", String::from_iter(others))
    });
    let starts = String::from_iter((0..12).map(|it| format!("INIT c[{it}] = 0 ")));
    let text = format!(
        "MODULE main VAR c : array 0..11 of 0..30; {starts} TRANS {}FALSE SPEC AG c[0] < 3",
        String::from_iter(moves)
    );
    check(&text, &[]).exits(0).reports("can reach a dead end").reports("  360  ");
}
