//! What users see: lassos, warnings, refusals, words, automata and limits.

use serde_json::json;

use crate::support::{Run, Scratch, musaic};

fn check(model: &str, property: &str, more: &[&str]) -> Run {
    let args = [&["check", "m.kripke", "-e", property], more].concat();
    Scratch::new().with("m.kripke", model).musaic(&args)
}

const LOSSY: &str = "init a \n a -> b [send] \n b -> c [lose] \n c -> b \n b -> d [pass] \n d -> a
                     b: req \n d: ack";

#[test]
fn a_lasso_is_marked_where_the_subformulas_decide_it() {
    let run = check(LOSSY, "G (req -> F ack)", &[]).exits(1);
    let expected = "\
fails: G (req -> F ack)
  0  a
  1  --send--> b {req}
       `req` holds
       `F ack` fails: from here on, `ack` never holds
  2  --lose--> c
  3  --> b {req}
       back at step 1: steps 2 to 3 repeat for ever
";
    assert_eq!(run.stdout, expected);
    check(LOSSY, "G ({pass} -> H !{lose})", &[]).exits(1).prints("the next step matches `{lose}`");
    check(LOSSY, "G (req -> F[1,4] ack)", &[])
        .exits(1)
        .prints("from 1 to 4 steps ahead, `ack` never");
}

#[test]
fn a_lasso_does_not_unroll_for_the_automaton() {
    let run = check("init a \n a -> a", "X[9] !true | F G p", &["--json"]).exits(1);
    assert_eq!(run.json()["explanation"].as_array().unwrap().len(), 2);
}

#[test]
fn a_path_stays_in_a_dead_end_and_is_not_fair_there() {
    let model = "init a \n a -> b [go] \n b: p";
    check(model, "F G (p & !{true})", &[]).exits(0).reports("stays there for ever");
    check(model, "G F {go}", &[]).exits(1).prints("so the path stays here");
    check(model, "G F {go}", &["--fair", "true"]).exits(0).reports("no fair path");
}

#[test]
fn strong_fairness_serves_ltl_and_ctl() {
    let fair = ["--fair", "G F <pass>true -> G F {pass}"];
    for property in ["G (req -> F ack)", "AG (req -> AF ack)"] {
        check(LOSSY, property, &fair).exits(0);
        check(LOSSY, property, &["--fair", "F G <pass>true -> G F {pass}"]).exits(1);
    }
    for property in ["F G !ack", "AF false"] {
        check(LOSSY, property, &fair)
            .exits(1)
            .prints("-> G F {pass}` is met here")
            .prints("for ever");
    }
    check(LOSSY, "F ack", &["--fair", "G F req & F ack"])
        .exits(2)
        .reports("no fairness constraint");
}

#[test]
fn the_automaton_grows_linearly_with_strong_fairness() {
    let states = |count: usize| {
        let pairs = (0..count).map(|it| format!("(G F p{it} -> G F {{a{it}}})"));
        let formula = format!("{} -> G (p -> F q)", Vec::from_iter(pairs).join(" & "));
        musaic(&["automaton", "from", "--basic", "-e", &formula]).exits(0).stdout.lines().count()
    };
    let [few, more, most] = [6, 12, 18].map(states);
    assert_eq!(more - few, most - more);
}

#[test]
fn vacuity_is_found_inside_path_formulas() {
    for property in [
        "G (req & ack -> F ack)",
        "G (req & ack -> ack)",
        "ack -> X req",
        "G ({pass} & !req -> F ack)",
    ] {
        check(LOSSY, property, &[]).exits(0).reports("the left side never holds");
    }
    for property in ["G (ack -> X !ack)", "G (req & ack -> false)", "F G !ack | G (ack -> Y req)"] {
        check(LOSSY, property, &["--strict"]).exits(0);
    }
    let run = check(LOSSY, "G (ack -> X (!req | F ack & req))", &["--vacuity"]).exits(0);
    assert_eq!(run.reports("`F ack & req` does not affect").stderr.matches("warning").count(), 1);
    check(LOSSY, "G (ack -> Y req)", &["--vacuity", "--strict"]).exits(0);
}

#[test]
fn a_witness_is_shown_as_a_word() {
    let formula = "p & X G !p & G {go}";
    musaic(&["sat", "-e", formula]).exits(0).prints("# as a word: {p} --go--> ({} --go-->)^ω");
    let answer = musaic(&["sat", "-e", formula, "--json"]).exits(0).json();
    let letter = |props: &[&str]| json!([{ "props": props, "action": "go" }]);
    assert_eq!(answer["word"], json!({ "prefix": letter(&["p"]), "loop": letter(&[]) }));
    let smallest = musaic(&["sat", "--smallest", "-e", "F Y Y Y p"]).exits(0);
    smallest.prints("1 state (the fewest possible)").prints("({p})^ω");
    musaic(&["sat", "-e", "G F gear != 1 & G F gear = 1"]).exits(0).prints("2 states");
    // Two paths are needed here.
    musaic(&["implies", "-e", "E G F p", "-e", "G F p"]).exits(1).prints("counter-model");
}

#[test]
fn a_core_is_made_of_the_conjuncts_under_the_quantifier() {
    let answer =
        musaic(&["sat", "--core", "--json", "-e", "G p & F q & !G O p & q"]).exits(1).json();
    let texts = answer["core"].as_array().unwrap().iter().map(|it| it["text"].as_str().unwrap());
    assert!(texts.eq(["G p", "!G O p"]), "{answer}");
    let mixed = "!G p & EF q & G p";
    assert_eq!(
        musaic(&["sat", "--core", "--json", "-e", mixed]).exits(1).json()["core"][0]["text"],
        "!G p"
    );
}

#[test]
fn a_word_automaton_is_printed_and_drawn() {
    let word = |formula: &str| musaic(&["automaton", "word", "-e", formula]);
    word("F G \"a b\"").exits(0).prints("AP: 1 \"a b\"").prints("States: 2").prints("State: 1 {0}");
    word("G p & F !p").exits(0).prints("States: 1").prints("State: 0\n--END--");
    word("G gear != 1 | F gear = 1").exits(0).prints("AP: 1 \"gear=1\"");
    word("G EF p").exits(2).reports("this is no LTL");
    let clauses = Vec::from_iter((0..30).map(|it| format!("(a{it} | b{it})"))).join(" & ");
    let large = word(&format!("G ({clauses})")).exits(0).prints("Alias: @c0");
    assert!(large.stdout.len() < 5000);
    let often = Vec::from_iter((0..30).map(|it| format!("G F p{it}"))).join(" & ");
    word(&often).exits(0).prints("States: 31");
    let causes = Vec::from_iter((0..30).map(|it| format!("G (a{it} -> O b{it})"))).join(" & ");
    let automaton = musaic(&["automaton", "word", "--json", "-e", &format!("!({causes})")]).json();
    assert!(automaton["states"].as_u64() < Some(100));
    let scratch = Scratch::new();
    scratch.musaic(&["automaton", "word", "-e", "F \"<b>\"", "-o", "w.svg"]).exits(0);
    assert!(scratch.read("w.svg").contains("&lt;b&gt;"));
}

#[test]
fn pages_and_pictures_are_written() {
    let scratch = Scratch::new().with("m.kripke", LOSSY);
    scratch.musaic(&["check", "m.kripke", "-e", "G (req -> F ack)", "-o", "e.html"]).exits(1);
    assert!(scratch.read("e.html").contains("F ack"));
    scratch.musaic(&["check", "m.kripke", "-e", "G (req -> F ack)", "-o", "e.kripke"]).exits(1);
    assert_eq!(scratch.read("e.kripke").matches("->").count(), 3);
    scratch.musaic(&["sat", "-e", "G F (p & Y !p)", "-o", "w.html"]).exits(0);
}

#[test]
fn a_huge_automaton_obeys_the_limits() {
    use musaic::{Checker, ErrorKind, Limits, Model, Property, WordAutomaton};
    let limits = Limits::default().time(std::time::Duration::from_millis(50));
    let [huge, negated] =
        ["G (p -> X[40] q)", "!G (p -> X[40] q)"].map(|it| Property::parse(it).unwrap());
    assert_eq!(WordAutomaton::of(&huge, &limits).unwrap_err().kind(), ErrorKind::Timeout);
    let model = Model::parse(LOSSY).unwrap();
    assert_eq!(
        Checker::new(&model).limits(limits).check(&negated).unwrap_err().kind(),
        ErrorKind::Timeout
    );
    let run = check(LOSSY, "!G (req -> X[40] ack)", &["--memory", "30", "--json"]).exits(3);
    assert_eq!((&run.json()["reason"], &run.json()["answer"]), (&json!("memory"), &json!(null)));
    check(LOSSY, "X[4000000000] ack", &["--json"]).exits(3).prints("size");
}

#[test]
fn a_limit_in_one_automaton_loses_no_answer_before_it() {
    let run = check(LOSSY, "F req", &["-e", "X[4000000000] ack", "--json"]).exits(3);
    let answers = Vec::from_iter(run.json_lines().iter().map(|it| it["answer"].clone()));
    assert_eq!(answers, [json!(true), json!(null)]);
    // The second has 2¹¹ states, so it is translated when its turn comes.
    let run = check(LOSSY, "F req", &["-e", "!G (req -> X[11] akc)"]).exits(0).reports("`akc`");
    assert_eq!(run.stdout.matches("holds").count(), 2);
}

#[test]
fn tt_and_ff_are_names_among_the_path_formulas_of_an_ltl_file() {
    let sat = |text: &str| Scratch::new().with("f.ltl", text).musaic(&["sat", "--strict", "f.ltl"]);
    sat("G F ff & G (ff -> X !tt)").exits(0).reports("`ff` is read as a proposition");
    sat("p & ff").exits(1);
    sat("F {ff}").exits(1);
    musaic(&["sat", "-e", "G F ff"]).exits(1);
    sat("G (p & q -> F r)").exits(0).reports("(p & q) -> (F r)");
}

#[test]
fn a_box_beside_an_ltl_file_gets_a_note() {
    let folder = Scratch::new().with("spec.ltl", "[] p");
    let run = folder.musaic(&["implies", "--strict", "spec.ltl", "-e", "[]p"]);
    run.exits(0).reports("`[]` is `G` only in an .ltl file");
    assert_eq!(folder.musaic(&["equiv", "spec.ltl", "spec.ltl"]).exits(0).stderr, "");
}
