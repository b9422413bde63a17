//! Warnings where an answer may not mean what it seems to, and none elsewhere.

use super::{assert_no_warning, check, fan};

#[test]
fn states_that_look_like_one_are_pointed_out() {
    for (model, pair) in [
        ("init s(1,2)\ns(1,2) -> s(1, 2)\ns(1, 2) -> s(1,2)", "`s(1,2)` and `s(1, 2)`"),
        ("init Idle\nIdle: p\nIdle -> busy\nbusy -> idle", "`Idle` and `idle`"),
        ("init idle\nIdle: p\nidle -> idle", "`idle` and `Idle`"),
        ("init a\na -> Busy\nBusy: p\nbusy -> a", "`Busy` and `busy`"),
        ("init s1\ns1 -> ｓ１\nｓ１ -> s1", "`s1` and `ｓ１`"),
    ] {
        check(model, "true").exits(0).reports(&format!("the states {pair} look like one"));
        assert_eq!(musaic::Model::parse(model).unwrap().diagnostics().len(), 1);
    }
    for model in ["init a\na -> A\nA -> a", "init a\na -> A\nA:", "init ab\nab -> ba"] {
        assert_no_warning(check(model, "true").exits(0));
    }
}

#[test]
fn one_slip_among_many_states_is_found() {
    let mut model: String = (0..3000).map(|s| format!("S({s}, 0) -> S({}, 0)\n", s + 1)).collect();
    model += "init S(0, 0)\nS(7, 0) -> S(2024,0)";
    let model = musaic::Model::parse(&model).unwrap();
    let messages: Vec<_> = model.diagnostics().iter().map(|it| it.message()).collect();
    assert_eq!(messages, ["the states `S(2024, 0)` and `S(2024,0)` look like one, but are two"]);
}

#[test]
fn a_json_key_that_was_meant_is_named() {
    let model = |state: &str, transition: &str| {
        let states = format!(r#""states": [{{"name": "a", {state}}}, {{"name": "b", {state}}}]"#);
        format!(
            r#"{{"initial": ["a"], {states}, "transitions": [{{"from": "a", "to": "b", {transition}}}]}}"#
        )
    };
    for key in ["prop", "labels", "label", "Props", "porps", "propositions"] {
        let run =
            check(&model(&format!(r#""{key}": ["p"]"#), r#""action": "go""#), "true").exits(0);
        let run =
            run.reports(&format!("the key `{key}` is ignored")).reports("did you mean `props`?");
        assert_eq!(run.stderr.matches("warning").count(), 1);
    }
    check(&model(r#""props": []"#, r#""label": "go""#), "true").reports("did you mean `action`?");
    assert_no_warning(
        check(&model(r#""label": "A", "props": []"#, r#""weight": 2"#), "true").exits(0),
    );
}

#[test]
fn propositions_that_look_like_one_are_pointed_out() {
    for twin in ["Pending", "\" pending\"", "PENDING", "\"pending.\""] {
        let model = format!("init a\na: pending\nb: {twin}\na -> b\nb -> a");
        check(&model, "AG pending")
            .exits(1)
            .reports(&format!("`pending` and `{twin}` look like one"));
        assert_no_warning(check(&model, &format!("AG (pending | {twin})")).exits(0));
        assert_no_warning(check(&model, "AG <>true").exits(0));
    }
    assert_no_warning(check("init a\na: p, P", "p").exits(0));
}

#[test]
fn a_label_that_is_narrowly_missed_is_named() {
    for (labels, action, help) in [
        (["alarm", "tick|alarm"], "alarm", "`alarm|...` matches it too"),
        (["PUT !1", "PUT !2 !TRUE"], "PUT(_)", "`PUT(_, ...)` matches it too"),
        (["put", "put(1)|tick"], "put", "`put(...)|...` matches it too"),
        (["send", "Send"], "send", "add `|| \"Send\"`"),
        (["put(red)", "put(Red)"], "put(red)", "look like one action"),
        (["lock", "lock.get"], "lock.get", "write `\"lock.get\"`"),
        (["get", "m.lock.get(1)"], "true* . m.lock.get(_)", "write `\"m.lock.get(1)\"`"),
    ] {
        let missed = format!("does not match the model's label `{}`", labels[1]);
        check(&fan(&labels), &format!("[{action}]false")).reports(&missed).reports(help);
        let both = check(&fan(&labels), &format!("[{action}][\"{}\"]false", labels[1]));
        assert!(!both.stderr.contains(&missed), "{}", both.stderr);
    }
    check(&fan(&["tick|alarm"]), "[alarm]false").exits(0).reports("`alarm|...`");
    assert_no_warning(check(&fan(&["put(1)", "put(2, 3)", "a", "A"]), "<put(1)><a>true"));
}

#[test]
fn an_mcrl2_formula_that_also_negates_the_action_gets_only_a_note() {
    let folder = crate::support::Scratch::new().with("m.aut", fan(&["eat", "eat|lock"]));
    for (formula, status) in [("mu X. [!eat]X", 0), ("[eat]false", 2)] {
        folder.write("f.mcf", formula);
        folder.musaic(&["check", "m.aut", "f.mcf", "--strict"]).exits(status).reports("`eat|...`");
    }
}

#[test]
fn deadlock_is_no_proposition() {
    check("init a\na: deadline", "AG !deadlock").exits(0).reports("write `[]false`");
    assert_no_warning(check("init a\na: deadlock\na -> a", "AG !deadlock").exits(1));
}
