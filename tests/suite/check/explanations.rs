//! What the terminal says about an answer.

use serde_json::json;

use super::{check, check_with};
use crate::support::{Scratch, musaic};
use testkit::oracle::{Kripke, random_model};

const LOCK: &str = "init idle\nwaiting: req\nbusy: req, grant\nidle -> idle, waiting\n\
                    waiting -> waiting [spin]\nwaiting -> busy [enter]\nbusy -> idle [leave]";

#[test]
fn a_liveness_failure_is_a_lasso_in_the_users_words() {
    let expected = "\
fails: AG (req -> AF grant)
  0  idle
  1  --> waiting {req}
       `req` holds
       from here, `AF grant` never comes true
  2  --spin--> waiting {req}
       back at step 1: step 2 repeats for ever
";
    assert_eq!(check(LOCK, "AG (req -> AF grant)").exits(1).stdout, expected);
}

#[test]
fn a_property_that_holds_is_explained_only_on_request() {
    assert_eq!(check(LOCK, "EF grant").exits(0).stdout, "holds: EF grant\n");
    check_with(LOCK, "EF grant", &["--explain"]).exits(0).prints("2  --enter--> busy {req, grant}");
}

#[test]
fn a_tree_is_shown_where_no_path_is_enough() {
    let run = check("init s\nt: p\nu: q\ns -> t, u\nt -> t\nu -> u", "AX p | AX q").exits(1);
    run.prints("├─ 1  --> t {p}").prints("└─ 1  --> u {q}");
}

#[test]
fn the_conjunct_at_fault_is_named() {
    check(LOCK, "AG (req & grant | !req)").exits(1).prints("`req & grant | !req` fails");
    check(LOCK, "!grant & req").exits(1).prints("`req` fails");
    check(LOCK, "[true*.enter.leave]false").exits(1).prints("this completes the path");
}

#[test]
fn the_value_at_fault_is_named() {
    let model = "des (0,3,3)\n(0,\"put(red)\",1)\n(0,\"put(blue)\",2)\n(1,\"get(red)\",0)";
    let scratch = Scratch::new()
        .with("m.aut", model)
        .with("f.mcf", "forall c: Colour . [put(c)]<get(c)>true");
    scratch
        .musaic(&["check", "m.aut", "f.mcf"])
        .exits(1)
        .prints("`<get(c)>true` fails (for c = blue)");
}

#[test]
fn a_fair_loop_meets_every_constraint() {
    let model = "init s\nt: p\nu: q\nv: r\ns -> s, t, u, v\nt -> s\nu -> s\nv -> v";
    let run = check_with(model, "AF r", &["--fair", "p", "--fair", "q", "--json"]).exits(1).json();
    let steps = run["explanation"].as_array().unwrap();
    let entry = steps[steps.len() - 1]["loops_to"].as_u64().unwrap() as usize;
    let visits = |name| steps[entry..].iter().any(|step| step["state"] == name);
    assert!(visits("t") && visits("u") && !visits("v"), "{run}");
}

#[test]
fn a_long_trace_is_cut_in_the_middle() {
    let chain: String = (0..100).map(|s| format!("s{s} -> s{}\n", s + 1)).collect();
    let run = check(&format!("init s0\n{chain}"), "[true*]<true>true").exits(1);
    let run = run
        .prints("8  --> s8\n  ⋮  83 steps left out\n  92  --> s92")
        .prints("`-o evidence.kripke`");
    assert!(run.stdout.lines().count() < 25);
}

#[test]
fn the_evidence_of_a_deadlock_is_the_path_to_it() {
    let scratch = Scratch::new().with("m.kripke", "init a\na -> a, x, b\nx -> a\nb -> c [go]");
    scratch.musaic(&["check", "m.kripke", "-e", "[true*]<true>true", "-o", "e.json"]).exits(1);
    let evidence: serde_json::Value = serde_json::from_str(&scratch.read("e.json")).unwrap();
    let path = json!([{ "from": "a", "to": "b" }, { "from": "b", "to": "c", "action": "go" }]);
    assert_eq!((&evidence["initial"], &evidence["transitions"]), (&json!(["a"]), &path));
}

#[test]
fn evidence_keeps_the_numbers_of_an_aut_file() {
    let scratch = Scratch::new().with("m.aut", "des (2,3,9)\n(2,a,7)\n(2,b,2)\n(7,c,5)\n");
    let run = scratch.musaic(&["check", "m.aut", "-e", "<a><c>true", "-o", "e.aut"]).exits(0);
    assert_eq!(
        (scratch.read("e.aut"), run.stderr),
        ("des (2,2,8)\n(2,\"a\",7)\n(7,\"c\",5)\n".into(), "".into())
    );
}

#[test]
fn evidence_is_about_the_first_property_that_fails() {
    let args = [
        "check",
        "models/mutex.kripke",
        "-e",
        "EF crit2",
        "-e",
        "AG !wait1",
        "-e",
        "AG !wait2",
        "-o",
        "-",
    ];
    let run = musaic(&args).exits(1).prints("idle_idle -> wait_idle");
    assert!(!run.stdout.contains("idle_wait") && !run.stdout.contains("fails"));
}

#[test]
fn names_cannot_drive_the_terminal() {
    let model = json!({ "initial": ["\u{1b}[2J"], "states": [{ "name": "\u{1b}[2J", "props": ["\u{7}"] }], "transitions": [] });
    let run = Scratch::new()
        .with("m.json", model.to_string())
        .musaic(&["check", "m.json", "-e", "AF p"])
        .exits(1);
    assert!(!(run.stdout + run.stderr.as_str()).contains(['\u{1b}', '\u{7}']));
}

/// The fewest transitions from an initial state to a state with all of these propositions.
fn distance(model: &Kripke, goal: [&str; 3]) -> Option<usize> {
    let mut layer = model.initial.clone();
    (0..model.len()).find(|_| {
        let found =
            layer.iter().any(|&s| goal.iter().all(|p| model.props[s].iter().any(|it| it == p)));
        layer = model
            .edges
            .iter()
            .filter(|edge| layer.contains(&edge.from))
            .map(|edge| edge.to)
            .collect();
        found
    })
}

#[test]
fn the_path_to_a_bad_state_is_a_shortest_one() {
    let mut longest = 0;
    let formulas =
        ["AG !(p & q & r)", "[true*](p -> !q | !r)", "!EF (p & q & r)", "nu X. []X & !(p & q & r)"];
    testkit::cases(6, 400, |rng| {
        let mut model = random_model(rng, 25, false);
        model.initial.extend((1..25).filter(|_| rng.u8(..25) == 0));
        let Some(shortest) = distance(&model, ["p", "q", "r"]) else { return };
        let property = musaic::Property::parse(formulas[rng.usize(..formulas.len())]).unwrap();
        let model = musaic::Model::parse(&model.to_text()).unwrap();
        let text = model.check(&property).unwrap().to_string();
        assert_eq!(text.matches("-->").count(), shortest, "{text}");
        assert_eq!(
            musaic::Checker::new(&model).evidence(&property).unwrap().states().len(),
            shortest + 1
        );
        longest = longest.max(shortest);
    });
    assert!(longest > 5);
}
