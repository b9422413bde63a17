//! Files of several properties.

use musaic::{Checker, Event, Model, Property};
use serde_json::{Value, json};

use crate::support::Scratch;

const MODEL: &str = "init a\na: p\nb: q\na -> b\nb -> b";
const LISTS: [&str; 2] = [
    "start: p;\nAG p;\n# why\nends: AF q;\n",
    "CTLSPEC NAME start := p\nSPEC AG p\nCTLSPEC NAME ends := AF q\n",
];

fn folder(list: &str) -> Scratch {
    Scratch::new().with("m.kripke", MODEL).with("r.ctl", list)
}

fn pick(lines: Vec<Value>, last: &str) -> Value {
    let keys = ["property", "name", "index", last];
    lines.iter().map(|line| Value::from_iter(keys.map(|key| line[key].clone()))).collect()
}

#[test]
fn check_and_verify_answer_each() {
    let expected = json!([
        ["r.ctl", "start", 1, true],
        ["r.ctl", null, 2, false],
        ["r.ctl", "ends", 3, true],
        ["EX q", null, null, true]
    ]);
    for folder in LISTS.map(folder) {
        let question = ["m.kripke", "r.ctl", "-e", "EX q", "--json"];
        let run = folder.musaic(&[&["check", "--certificate", "c.json"], &question[..]].concat());
        assert_eq!(pick(run.exits(1).json_lines(), "answer"), expected);
        let run = folder.musaic(&[&["verify", "c.json"], &question[..]].concat());
        assert_eq!(pick(run.exits(0).json_lines(), "holds"), expected);
        (folder.musaic(&["check", "m.kripke", "r.ctl"]))
            .prints("holds: r.ctl: start\nfails: r.ctl: AG p\n")
            .prints("holds: r.ctl: ends\n");
    }
}

#[test]
fn a_lone_property_keeps_its_name() {
    let run = folder("start: p;").musaic(&["check", "m.kripke", "r.ctl", "--json"]);
    assert_eq!(pick(run.exits(0).json_lines(), "answer"), json!([["r.ctl", "start", 1, true]]));
}

#[test]
fn each_is_left_open_by_a_limit() {
    let run = folder(LISTS[0]).musaic(&["check", "m.kripke", "r.ctl", "--json", "--timeout", "0"]);
    let lines = run.exits(3).json_lines();
    assert_eq!(lines.len(), 3);
    assert_eq!(pick(lines, "reason")[2], json!(["r.ctl", "ends", 3, "timeout"]));
}

#[test]
fn other_commands_take_the_conjunction() {
    let folder = folder(LISTS[0]);
    folder.musaic(&["equiv", "r.ctl", "-e", "AG p & AF q"]).exits(0);
    folder.write("r.ctl", "safe: AG p & EF q;\nidle: EF r;\nlive: EF !p;");
    folder.musaic(&["sat", "r.ctl", "--core"]).exits(1).prints("in `safe`").prints("in `live`");
    let core = &folder.musaic(&["sat", "r.ctl", "--core", "--json"]).json()["core"];
    assert_eq!(core[1], json!({ "text": "EF !p", "line": 3, "column": 7, "name": "live" }));
}

#[test]
fn the_library_answers_each_or_all_at_once() {
    let (model, list) = (Model::parse(MODEL).unwrap(), Property::parse(LISTS[0]).unwrap());
    let (checker, mut answers) = (Checker::new(&model), Vec::new());
    assert!(!checker.check(&list).unwrap().holds());
    let summary = checker.check_all(&[list], |event| {
        if let Event::Verdict(verdict) = event {
            answers.push(verdict.holds());
        }
        Ok(())
    });
    assert!(!summary.unwrap().holds());
    assert_eq!(answers, [true, false, true]);
}
