//! What the commands print, and what they refuse.

use serde_json::json;

use crate::support::{Run, Scratch, musaic};

fn from_ata(text: &str) -> Run {
    Scratch::new().with("a.ata", text).musaic(&["automaton", "from", "a.ata"])
}

#[test]
fn each_line_has_its_subformula() {
    let run = musaic(&["automaton", "from", "-e", "nu Z. [a]Z & # why\n AF p"]).exits(0);
    let expected = "\
start Z
Z  @0 = [a]Z & Q0            # nu Z. [a]Z & AF p
Q0 @1 = p | ([]Q0 & <>true)  # AF p
";
    assert_eq!(run.stdout, expected);
}

#[test]
fn a_state_never_takes_the_name_of_a_proposition() {
    let folder = Scratch::new()
        .with("a.ata", "start Q\nQ = <>Q & Q0")
        .with("b.ata", "start Q0\nQ0 = Q & \"mu\" & <\"a b\">start\nstart = \"p q\"")
        .with("m.kripke", "init s\ns: Q0, Q, mu, \"p q\"\ns -> s [\"a b\"]")
        .with("n.kripke", "init s\ns: Q, mu, \"p q\"\ns -> s [\"a b\"]");
    folder.musaic(&["automaton", "intersect", "a.ata", "b.ata", "-o", "c.ata"]).exits(0);
    folder.musaic(&["automaton", "formula", "c.ata", "-o", "c.mu"]).exits(0);
    for file in ["c.ata", "c.mu"] {
        folder.musaic(&["check", "m.kripke", file]).exits(0);
        folder.musaic(&["check", "n.kripke", file]).exits(1);
    }
}

#[test]
fn faults_in_an_automaton_are_reported_at_their_place() {
    let rows = [
        ("start Qq\nQ = p", "1:7", "the start state `Qq` has no equation"),
        ("start Q\nQ = p\nQ @1 = q", "3:1", "`Q` is defined twice"),
        ("start Q\nQ = p & !R\nR = q", "2:10", "the state `R` is negated"),
        ("start Q\nQ = (R -> p)\nR = q", "2:6", "the state `R` is negated"),
        ("Q = p", "1:1", "no start state"),
        ("start Q\nstart R\nQ = p", "2:7", "two start states"),
        ("start Q\nQ @-1 = p", "2:4", "a priority"),
        ("start Q\nQ = p &\nR = q", "2:8", "expected a formula"),
        ("start Q\nQ = p\nP q", "3:1", "a new statement"),
    ];
    Scratch::new().refuses(&["automaton", "from", "a.ata"], "a.ata", &rows);
}

#[test]
fn a_condition_may_take_several_lines_and_any_priority() {
    let run = from_ata("Q @4294967295 = p # first\n  | <>Q\n\nstart Q").exits(0);
    assert_eq!(run.stdout, "start Q\nQ @1 = p | <>Q\n");
}

#[test]
fn buchi_points_at_the_alternation() {
    let buchi = |formula| musaic(&["automaton", "from", "--buchi", "-e", formula]);
    buchi("q & mu X. nu Y. (p & []X) | (!p & []Y)").exits(2).reports("alternate").reports(":1:5");
    buchi("nu X. <true*.a>X").exits(2).reports("the inner one");
    buchi("nu X. []X & mu Y. p | <>Y").exits(0).prints("X @2").prints("Y @1");
    musaic(&["automaton", "from", "--buchi", "models/automata/infinitely-often.ata"]).exits(0);
    musaic(&["automaton", "from", "--buchi", "models/automata/finitely-often.ata"]).exits(2);
}

#[test]
fn a_formula_has_its_measures() {
    for (formula, fragment, depth, guarded, closure) in [
        ("p & !q", "propositional logic", 0, true, 3),
        ("<a>p | <a>p", "modal logic", 0, true, 3),
        ("EF p", "CTL", 1, true, 3),
        ("<(a*)*>p", "PDL", 1, false, 4),
        ("mu X. p | <>X", "alternation-free μ-calculus", 1, true, 4),
        ("nu X. mu Y. <>Y | (nu Z. []Z)", "alternation-free μ-calculus", 1, true, 6),
        ("nu X. <a*>[]X", "μ-calculus", 2, true, 4),
        ("mu X. nu Y. mu Z. X | <>Y | []Z", "μ-calculus", 3, false, 6),
        ("forall d: D. <r(d)>val(d == e)", "modal logic", 0, true, 3),
    ] {
        let answer = musaic(&["formula", "--json", "-e", formula]).exits(0).json();
        let size = answer["closure"].as_array().unwrap().len();
        let found =
            json!([answer["fragment"], answer["alternation_depth"], answer["guarded"], size]);
        assert_eq!(found, json!([fragment, depth, guarded, closure]), "{formula}");
    }
}

#[test]
fn exponential_results_end_with_no_answer() {
    let equivalences = (0..60).fold("p".to_owned(), |f, i| format!("(q{i} <-> {f})"));
    let everyone: Vec<_> = (0..30).map(|i| format!("Q{i}")).collect();
    let equation = |(i, q)| format!("{q} @{i} = <>{q} | {}\n", everyone.join(" | "));
    let tangle: String = everyone.iter().enumerate().map(equation).collect();
    let folder =
        Scratch::new().with("f.mu", equivalences).with("a.ata", format!("start Q0\n{tangle}"));
    folder.musaic(&["formula", "--nnf", "f.mu"]).exits(3).reports("too large");
    for command in [&["formula", "--guarded", "a.ata"], &["automaton", "formula", "a.ata"]] {
        let run = folder.musaic(&[&command[..], &["--json", "--timeout", "0.05"]].concat());
        assert!(run.exits(3).json()["answer"].is_null());
    }
    folder.musaic(&["automaton", "from", "f.mu"]).exits(0);
}
