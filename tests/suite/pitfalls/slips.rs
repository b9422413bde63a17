//! Warnings where an answer may not mean what it seems to, and none elsewhere.

use super::{assert_no_warning, check, fan};

#[test]
fn propositions_that_look_like_one_are_pointed_out() {
    for twin in ["Pending", "\" pending\"", "PENDING"] {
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
fn deadlock_is_no_proposition() {
    check("init a\na: deadline", "AG !deadlock").exits(0).reports("write `[]false`");
    assert_no_warning(check("init a\na: deadlock", "AG !deadlock").exits(1));
}
