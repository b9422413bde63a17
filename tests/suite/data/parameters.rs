//! Fixpoints with parameters, as users meet them.

use serde_json::json;

use crate::support::{Scratch, musaic};

const BUFFER: &str =
    "init s0\ns0 -> s1 [put]\ns1 -> s2 [put]\ns2 -> s1 [get]\ns1 -> s0 [get]\ns2: full\n";
const NO_UNDERFLOW: &str =
    "nu X(n: Nat = 0). [put]X(n + 1) && [get](val(n > 0) && X(Int2Nat(n - 1)))";

fn buffer() -> Scratch {
    Scratch::new().with("m.kripke", BUFFER)
}

#[test]
fn only_the_model_need_bound_a_parameter() {
    let folder = buffer().with("f.mcf", NO_UNDERFLOW);
    for property in [&["f.mcf"][..], &["-e", NO_UNDERFLOW]] {
        let with = |args: &[&str]| folder.musaic(&[args, property].concat());
        with(&["check", "m.kripke", "--strict", "--certificate", "c.json", "-o", "e.html"])
            .exits(0);
        with(&["verify", "c.json", "m.kripke"]).exits(0).prints("holds");
        let answer =
            with(&["check", "m.kripke", "--states", "--json", "--certificate", "c.json"]).json();
        assert_eq!(answer["states"], json!(["s0"]));
        with(&["verify", "c.json", "m.kripke"]).exits(0);
    }
    let counting = "nu F(k: Nat = 0). val(k < 3) & (full -> []F(0)) & (!full -> [put]F(k + 1))";
    folder.musaic(&["check", "m.kripke", "-e", counting]).exits(0);
    let queue =
        "nu X(q: List(Bool) = []). val(#q <= 2) & [put]X(true |> q) & [get]X(rtail(q)) # no more";
    folder.musaic(&["check", "m.kripke", "-e", queue]).exits(0);
}

#[test]
fn an_explanation_has_the_values_at_each_step() {
    let formula = "nu X(n: Int = 0). val(n < 2) && [put]X(n + 1) && [get]X(n - 1)";
    let run = buffer().musaic(&["check", "m.kripke", "-e", formula]).exits(1);
    run.prints("`X` has n = 0").prints("`X` has n = 1").prints("`X` has n = 2");
}

#[test]
fn a_parameter_that_grows_without_bound_is_named() {
    let formula = "nu X(b: Bool = true, sent: Nat = 0). [put]X(!b, sent + 1) && [get]X(b, sent)";
    for (limit, reason) in [(["--timeout", "0.5"], "timeout"), (["--timeout", "600"], "size")] {
        let run = buffer()
            .musaic(&[&["check", "m.kripke", "--json", "-e", formula], &limit[..]].concat());
        assert_eq!(run.exits(3).reports("the parameter `sent` of `X`").json()["reason"], reason);
    }
}

#[test]
fn a_finite_one_needs_no_model() {
    let thrice = "mu X(n: Nat = 0). val(n == 3) && p || val(n < 3) && <a>X(n + 1)";
    musaic(&["equiv", "-e", thrice, "-e", "<a . a . a>p"]).exits(0);
    musaic(&["formula", "--nnf", "-e", &format!("!{thrice}")])
        .exits(0)
        .prints("nu X(n: Nat = 0). ");
    musaic(&["formula", "-e", NO_UNDERFLOW]).exits(0).prints("X(n + 1)");
    let lift = "nu X(n: Nat = 0). val(n < 3) -> floor <= 3 & []X(n + 1)";
    musaic(&["check", "models/lift.smv", "-e", lift]).exits(0);
}

#[test]
fn a_name_is_a_call_only_where_its_binder_has_parameters() {
    let run = musaic(&["formula", "-e", "(nu X(n: Nat = 0). X(n)) & A X (p) & nu X. A X (X)"]);
    run.exits(0).prints("(nu X(n: Nat = 0). X(n)) & (AX p) & (nu X. (AX X))");
}

#[test]
fn mistakes_are_refused_at_their_place() {
    let rows = [
        ("nu X(n: Nat). X(n)", "1:12", "an initial value"),
        ("nu X(n: Nat = 0). X", "1:19", "takes 1 argument, not 0"),
        ("nu X. X(1)", "1:7", "takes 0 arguments, not 1"),
        ("nu X(n: Nat = 0, n: Nat = 1). true", "1:18", "defined twice"),
        ("nu X(n: Nat = 0). [put]X(n - 1)", "1:26", "`Int2Nat(…)`"),
        ("nu X(n: Nat = true). true", "1:15", "of sort `Bool`"),
        ("nu X(n: Nat = 0). !X(n)", "1:20", "not monotone"),
        ("nu X(n: Nat = 0). [put]X(Int2Nat(n - 1))", "1:26", "has no value"),
    ];
    buffer().refuses(&["check", "m.kripke", "f.mcf"], "f.mcf", &rows);
}
