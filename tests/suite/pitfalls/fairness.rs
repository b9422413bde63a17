//! Explanations and evidence under fairness.

use serde_json::Value;
use testkit::oracle::{
    Connective, Formula, Grammar, Kripke, Oracle, Path, Quantifier, random_model,
};

use crate::support::Scratch;

const SERVER: &str =
    "init s0\ns0: served\ns1: want\ns2: asleep\ns0 -> s2\ns1 -> s2\ns2 -> s0, s1\n";

#[test]
fn a_fair_counterexample_is_one_lasso_that_avoids_the_goal() {
    let scratch = Scratch::new().with("m.kripke", SERVER);
    for fair in ["served | asleep", "EF served", "AX served | EX want"] {
        let args = ["check", "m.kripke", "-e", "AG (want -> AF served)", "--fair", fair];
        let text = scratch.musaic(&args).exits(1).prints("repeat for ever").stdout;
        let (_, rest) = text.split_once("never comes true").unwrap();
        assert!(!rest.contains("s0") && !text.contains('─'), "{text}");
    }
}

#[test]
fn a_fair_lasso_is_all_the_evidence() {
    let scratch = Scratch::new().with("m.kripke", SERVER);
    let property = "AG (want -> AF served)";
    scratch
        .musaic(&["check", "m.kripke", "-e", property, "--fair", "served | asleep", "-o", "e.json"])
        .exits(1);
    let evidence = Kripke::from_json(&serde_json::from_str(&scratch.read("e.json")).unwrap());
    assert!(evidence.edges.iter().all(|edge| evidence.names[edge.to] != "s0"), "{evidence:?}");
}

#[test]
fn the_lack_of_a_fair_path_is_said_in_words() {
    let scratch = Scratch::new().with("m.kripke", "init s\ns: q\nt: p\ns -> s, t\nt -> t");
    let run = scratch.musaic(&["check", "m.kripke", "-e", "EX p", "--fair", "q"]);
    run.exits(1).prints("no fair path starts here");
}

#[test]
fn fair_explanations_replay_against_the_property() {
    let all = |path| Box::new(Formula::Ctl(Quantifier::All, path));
    let mut lassos = 0;
    testkit::cases(12, 150, |rng| {
        let states = rng.usize(2..7);
        let model = random_model(rng, states, false);
        let [want, served] = [(); 2].map(|()| Grammar::BOOLEAN.formula(rng, 1));
        let fair: Vec<_> = (0..rng.usize(1..3)).map(|_| Grammar::CTL.formula(rng, 1)).collect();
        let is_safety = rng.u8(..4) == 0;
        let goal = Box::new(served.clone());
        let goal = if is_safety { goal } else { all(Path::Finally(goal)) };
        let rule = Formula::Binary(Connective::Implies, Box::new(want.clone()), goal);
        let property = all(Path::Globally(Box::new(rule)));
        if Oracle::new(&model).fair(&fair).holds(&property) {
            return;
        }
        let (text, constraints) = (property.to_string(), fair.iter().map(Formula::to_string));
        let constraints: Vec<_> = constraints.collect();
        let mut args = vec!["check", "m.kripke", "--json", "-e", &text];
        args.extend(constraints.iter().flat_map(|it| ["--fair", it]));
        let answer = Scratch::new().with("m.kripke", model.to_text()).musaic(&args).exits(1).json();
        let steps = answer["explanation"].as_array().unwrap();
        let state = |step: &Value| model.index(step["state"].as_str().unwrap());
        let path: Vec<usize> = steps.iter().map(state).collect();
        for (index, pair) in path.windows(2).enumerate() {
            assert_eq!(steps[index + 1]["after"], index, "{answer}");
            assert!(model.edges.iter().any(|edge| [edge.from, edge.to] == pair));
        }
        let [want, served] = [want, served].map(|f| Oracle::new(&model).satisfying(&f));
        let last = path.len() - 1;
        if is_safety {
            assert!(want[path[last]] && !served[path[last]], "{answer}");
            assert!(Oracle::new(&model).fair(&fair).fair_states()[path[last]]);
            return;
        }
        let entry = steps[last]["loops_to"].as_u64().expect("a lasso") as usize;
        assert!(entry < last && path[entry] == path[last], "{answer}");
        let starves = |at: usize| path[at.min(entry)..].iter().all(|&s| !served[s]);
        assert!((0..=last).any(|at| want[path[at]] && starves(at)), "{answer}");
        for constraint in &fair {
            let holds = Oracle::new(&model).satisfying(constraint);
            assert!(path[entry..].iter().any(|&s| holds[s]), "{answer}");
        }
        lassos += 1;
    });
    assert!(lassos > 5, "{lassos}");
}
