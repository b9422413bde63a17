//! Verdicts, warnings, traces and files, from both engines.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, musaic, musaic_with_stdin};

const ENGINES: [&str; 2] = ["explicit", "symbolic"];

const COUNTER: &str = "\
MODULE main
IVAR cmd : {go, stop}; press : boolean;
VAR x : 0..3; q#0 : boolean; a-b : -1..1;
DEFINE big := x > 2; odd := x mod 2 = 1;
ASSIGN init(x) := 0; next(x) := cmd = go ? (x + 1) mod 4 : x; q#0 := odd; a-b := 1;
";

fn check(text: &str, engine: &str, args: &[&str]) -> Run {
    musaic_with_stdin(&[&["check", "-", "--engine", engine], args].concat(), text)
}

fn column(lines: &[Value], key: &str) -> Value {
    lines.iter().map(|line| line[key].clone()).collect()
}

#[test]
fn specifications_come_in_the_order_of_their_text_and_of_their_instances() {
    let text = "MODULE part(p) INVARSPEC NAME on := p
        MODULE main VAR x : 0..3; b : part(FALSE); a : part(TRUE);
        ASSIGN init(x) := 0; next(x) := {x, (x + 1) mod 4};
        COMPUTE MIN [x = 0, x = 3] COMPUTE MAX [x = 0, x = 3] COMPUTE MAX [FALSE, x = 3]
        PSLSPEC always x; LTLSPEC G (x = 1 -> Y x < 2) SPEC EBF 3..3 x = 3";
    for engine in ENGINES {
        let lines = check(text, engine, &["--json"]).exits(1).json_lines();
        let kinds =
            ["invariant", "invariant", "compute", "compute", "compute", "psl", "ltl", "ctl"];
        assert_eq!(column(&lines, "kind"), json!(kinds));
        assert_eq!(
            column(&lines, "answer"),
            json!([false, true, true, true, true, null, true, true])
        );
        assert_eq!(column(&lines[2..5], "value"), json!([3, "infinity", "undefined"]));
        assert_eq!(lines[5]["reason"], "unsupported");
        check(text, engine, &["--spec", "a.on", "--spec", "6"]).exits(3).prints("holds: a.on := p");
        check(text, engine, &["--spec", "3"]).exits(0).prints("3: MIN [x = 0, x = 3]");
    }
}

#[test]
fn properties_outside_the_file_read_its_names_and_inputs() {
    for (property, status) in [
        ("AG (q#0 <-> x in {1, 3})", 0),
        ("AG (a-b-1 = 0 & x-1 < 3)", 0),
        ("mu X. x + 1 > 3 | <>X", 0),
        ("AG !x = 1", 1),
        ("<\"cmd = go\" && press>x = 1 & [\"cmd = stop\"]x = 0", 0),
        ("[press]x = 0", 1),
        ("G F {\"cmd = go\"} -> G F big", 0),
        ("E (G F big & G {press})", 0),
    ] {
        for engine in ENGINES {
            check(COUNTER, engine, &["-e", property]).exits(status);
        }
    }
    check(COUNTER, "auto", &["-e", "AG AF big"]).exits(1);
    check(COUNTER, "auto", &["-e", "AG AF big", "--fair", "{\"cmd = go\"}"]).exits(0);
}

#[test]
fn a_trace_shows_all_values_once_and_then_what_changes() {
    for engine in ENGINES {
        let run = check(COUNTER, engine, &["-e", "AG !big"]).exits(1);
        let run = run.prints("0  x = 0, q#0 = FALSE, a-b = 1, big = FALSE\n");
        run.prints("3  --cmd=go, !press--> x = 3, q#0 = TRUE, big = TRUE\n");
        let report = check(COUNTER, engine, &["-e", "AG !big", "--json"]).json();
        let steps = report["explanation"].as_array().unwrap();
        assert_eq!((steps.len(), steps[0].get("inputs")), (4, None));
        assert_eq!(steps[3]["values"], json!({ "x": 3, "q#0": true, "a-b": 1 }));
        assert_eq!(steps[3]["inputs"]["cmd"], "go");
        assert_eq!(
            (&report["initial_count"], &report["initial"][0]["answer"]),
            (&json!("1"), &json!(false))
        );
    }
}

#[test]
fn a_lone_atom_that_holds_is_explained() {
    for engine in ENGINES {
        check(COUNTER, engine, &["-e", "x = 0", "--explain"]).exits(0).prints("0  x = 0");
    }
}

#[test]
fn a_table_has_every_step_and_no_formula() {
    let text = "MODULE main VAR x : 0..300; w : signed word[2]; INIT x = 0 INVAR w = -0sd2_1
                TRANS next(x) = min(x + 1, 300) LTLSPEC G F x = 0";
    let folder = Scratch::new().with("m.smv", text);
    for engine in ENGINES {
        folder
            .musaic(&["check", "m.smv", "--engine", engine, "-o", "t.csv"])
            .exits(1)
            .prints("left out");
        let table = folder.read("t.csv");
        let rows = Vec::from_iter(table.lines());
        assert_eq!((rows[0], rows[151]), ("step,x,w,loop", "150,150,'-0sd2_1,FALSE"));
        assert_eq!(rows[302..], ["301,300,'-0sd2_1,TRUE"]);
    }
}

#[test]
fn a_hollow_answer_has_a_warning() {
    for (rest, warning) in [
        ("INIT x = 0 TRANS x = 0 | x = 1 & next(x) = 1 SPEC AG x != 2", "--> x = 2"),
        ("INIT FALSE INVARSPEC FALSE", "no initial state"),
        ("TRANS next(x) = x FAIRNESS x = 1 LTLSPEC x = 1", "some initial states have no fair path"),
        ("FAIRNESS FALSE SPEC FALSE", "no fair path starts in any initial state"),
        ("COMPASSION (TRUE, x = 1) SPEC EG x = 0 | x != 0", "ignore `COMPASSION`"),
    ] {
        let text = format!("MODULE main VAR x : 0..2; {rest}");
        for engine in ENGINES {
            check(&text, engine, &[]).exits(0).reports(warning);
        }
    }
    let stuck = "MODULE main VAR x : 0..2; INIT x = 0 TRANS x < 2 SPEC EF x = 1";
    check(stuck, "auto", &["--strict"]).exits(0);
    check(stuck, "auto", &["-e", "[true*]<true>true"]).exits(1).prints("a dead end");
    check(COUNTER, "explicit", &["-e", "AG (x > 3 -> AX odd)"]).exits(0).reports("vacuously");
}

#[test]
fn an_invariant_with_next_in_its_text_is_passed_by_a_dead_end() {
    let text =
        "MODULE main VAR x : 0..1; INIT x = 0 TRANS next(x) = x + 1 DEFINE never := next(x) > 1;
                INVARSPEC x = 0 | never INVARSPEC x = 0";
    for engine in ENGINES {
        assert_eq!(
            column(&check(text, engine, &["--json"]).json_lines(), "answer"),
            json!([true, false])
        );
    }
}

#[test]
fn the_older_style_is_read_with_a_note() {
    let text = "MODULE counter VAR v : boolean; s : {a, b};
        ASSIGN init(v) := 0; next(v) := (v + 1) mod 2; s := case v = 1 : b; 1 : a; esac;
        SPEC AG (!s = a <-> v)";
    check(text, "auto", &["--strict", "--input-format", "smv"])
        .exits(0)
        .reports("older style")
        .reports("no module `main`");
}

#[test]
fn a_limit_leaves_what_was_found() {
    let text = "MODULE main VAR x : 0..2000000000; INIT x = 0 TRANS next(x) in x + 1 union x + 2
                INVARSPEC x >= 0 INVARSPEC x != 5";
    let model = musaic::SmvModel::parse(text).unwrap();
    // Any process holds more than this, so the first look at the memory ends the search.
    let checker = musaic::Checker::of_smv(&model).engine(musaic::Engine::Explicit);
    let (checker, mut reports) =
        (checker.limits(musaic::Limits::default().megabytes(1)), String::new());
    let result = checker.answer_all(&Vec::from_iter(model.specifications()), |event| {
        if let musaic::Event::Verdict(verdict) = event {
            reports += &verdict.to_string();
        }
        Ok(())
    });
    assert_eq!(result.unwrap_err().limit(), Some("memory"));
    assert!(
        reports.contains("no counterexample within") && reports.contains("fails: x != 5"),
        "{reports}"
    );
}

#[test]
fn evidence_and_certificates_are_checked_again() {
    let folder = Scratch::new()
        .with("m.smv", format!("{COUNTER}FAIRNESS press SPEC AG EF big LTLSPEC F big"));
    for engine in ENGINES {
        let args =
            ["check", "m.smv", "--engine", engine, "--certificate", "c.json", "-o", "e.kripke"];
        folder.musaic(&args).exits(1);
        folder.musaic(&["verify", "c.json", "m.smv"]).exits(0).prints("F big fails");
        folder.musaic(&["check", "e.kripke", "-e", "AG x = 0", "--strict"]).exits(0);
    }
    folder.write("other.smv", folder.read("m.smv").replace("x > 2", "x > 1"));
    folder.musaic(&["verify", "c.json", "other.smv"]).exits(1);
    folder.musaic(&["check", "m.smv", "-e", "odd", "--states"]).prints("holds in 2 of 4");
}

#[test]
fn a_converted_model_has_its_values_as_propositions() {
    let folder = Scratch::new().with("m.smv", format!("{COUNTER}FAIRNESS press"));
    folder.musaic(&["model", "convert", "m.smv", "-o", "m.kripke"]).exits(0).reports("no fairness");
    let property = "AG (big <-> x = 3) & <\"cmd=go, press\">(odd & x = 1)";
    folder.musaic(&["check", "m.kripke", "-e", property, "--strict"]).exits(0);
    let info = folder.musaic(&["model", "info", "m.kripke", "--json"]).json();
    assert_eq!(
        (&info["reachable"], &info["depth"], &info["transition_count"]),
        (&json!("4"), &json!(3), &json!(16))
    );
}

#[test]
fn a_simulation_is_seeded_or_picked() {
    let simulate = |model, seed| {
        musaic(&["model", "simulate", model, "--steps", "30", "--seed", seed]).exits(0).stdout
    };
    for model in ["models/alternating-bit.smv", "models/mutex.kripke"] {
        assert_eq!(simulate(model, "1"), simulate(model, "1"));
        assert_ne!(simulate(model, "1"), simulate(model, "2"));
        assert!(simulate(model, "1").contains("  30  "));
    }
    let picked = musaic_with_stdin(
        &["model", "simulate", "models/mutex-bug.smv", "--interactive"],
        "9\n5\nq\n",
    );
    assert!(picked.exits(0).stdout.ends_with("  1  --p2--> p2.state = trying\n"));
}

#[test]
fn our_models_have_their_answers() {
    musaic(&["check", "models/lift.smv", "--strict"]).exits(0);
    musaic(&["check", "models/alternating-bit.smv", "--strict"]).exits(0);
    for engine in ENGINES {
        let run = musaic(&[
            "check",
            "models/mutex-bug.smv",
            "--spec",
            "exclusion",
            "--json",
            "--engine",
            engine,
        ]);
        let report = run.exits(1).json();
        assert_eq!(report["explanation"].as_array().unwrap().len(), 7);
        assert!(report["explanation"][6]["process"].is_string());
    }
    let info = musaic(&["model", "info", "models/alternating-bit.smv", "--json"]).json();
    assert!(info["reachable"].as_str().unwrap().len() > 12 && info["dead_ends"] == false, "{info}");
}

#[test]
fn compassion_on_the_values_of_an_input_is_not_exponential() {
    let model = |pairs: usize| {
        let compassion =
            (0..pairs).map(|it| format!("COMPASSION (cmd = {it}, cmd = {})\n", it + 1));
        let head = "MODULE main IVAR cmd : 0..24; VAR top : boolean; ASSIGN next(top) := cmd = 24;";
        format!("{head}\n{}LTLSPEC G F top", String::from_iter(compassion))
    };
    for engine in ENGINES {
        check(&model(24), engine, &[]).exits(0);
        check(&model(23), engine, &[]).exits(1).prints("cmd=23");
    }
}

#[test]
fn compassion_on_independent_inputs_is_not_exponential() {
    let model = |inputs: usize, pairs: usize| {
        let compassion = (0..pairs).map(|it| format!("COMPASSION (i[{it}], i[{}])\n", it + 1));
        let head = format!("MODULE main IVAR i : array 0..{inputs} of boolean; VAR top : boolean;");
        let compassion = String::from_iter(compassion);
        format!(
            "{head} ASSIGN next(top) := i[{inputs}]; FAIRNESS i[0]\n{compassion}LTLSPEC G F top"
        )
    };
    for (engine, inputs) in [("explicit", 5), ("auto", 24)] {
        check(&model(inputs, inputs), engine, &[]).exits(0);
        let report = check(&model(inputs, inputs - 1), engine, &["--json"]).exits(1).json();
        let last = report["explanation"].as_array().unwrap().last().unwrap();
        assert_eq!(last["values"], json!({ "top": false }));
    }
}

#[test]
fn a_difference_is_not_the_variable_that_is_spelled_like_it() {
    let text = "MODULE main VAR a : 0..3; b : 0..3; a-b : 0..3; ASSIGN a := 2; b := 1; a-b := 3;";
    for engine in ENGINES {
        check(text, engine, &["-e", "a - b = 1 & !(a-b = 1)", "-e", "a-b != 1"]).exits(0);
        check(text, engine, &["-e", "a - b in {1} & a-b in {3} & !(a -b in {3})"]).exits(0);
        check(text, engine, &["-e", "a-b = 3 & a - b = 3"]).exits(1);
    }
    musaic(&["equiv", "-e", "a - b = 1", "-e", "a-b=1"]).exits(0);
}
