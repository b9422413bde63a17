//! Labels with arguments, quantifiers, `val`, and what is refused by name.

use crate::support::{Run, Scratch};

const MODEL: &str = r#"des (0, 8, 4)
(0, "r(d1)", 1)
(0, "r(d2)", 2)
(1, "s(d1, true)", 0)
(2, "s(d1, false)", 0)
(0, "b|a", 3)
(0, "SEND !1 !TRUE", 3)
(0, "put(pair(1, [d1, d2]))", 3)
(3, "n(2)", 3)
"#;

fn check(name: &str, formula: &str) -> Run {
    Scratch::new().with("m.aut", MODEL).with(name, formula).musaic(&["check", "m.aut", name])
}

#[test]
fn a_label_matches_however_it_is_written() {
    for formula in [
        "<a | b>true",
        "<r(_)><s( d1,TRUE )>true",
        "<\"SEND !1 !TRUE\">true",
        "<SEND !1 !TRUE>true",
        "<SEND(_, true)>true",
        "<put(pair(_, [d1, _]))><n(1 + 1)>true",
    ] {
        assert_eq!(check("f.mu", formula).exits(0).stderr, "", "{formula}");
    }
}

#[test]
fn an_action_that_the_model_lacks_gets_advice() {
    for (formula, advice) in [
        ("<a>true", "no action `a`"),
        ("<r(d1)|r(d2)>true", "write `r(d1) + r(d2)`"),
        ("<s>true", "it has arguments"),
        ("<r(d3)>true", "did you mean `r(d1)`?"),
        ("<pot(_)>true", "did you mean `put`?"),
    ] {
        check("f.mu", formula).exits(1).reports(advice);
    }
}

#[test]
fn a_variable_ranges_over_its_sort_or_the_values_of_the_model() {
    for (formula, holds) in [
        ("forall d: D. <r(d)>true", true),
        ("sort D = struct d1 | d2 | d3; form forall d: D. <r(d)>true;", false),
        ("sort E = D; D = struct d1 | d2; forall d: E. <r(d)>true", true),
        ("forall d: D. [r(d)]exists b: Bool. <s(d, b)>true", false),
        ("exists d: D. [r(d)]exists b: Bool. <s(d, b)>val(b)", true),
        ("forall b: Bool. <true . s(d1, b)>true", true),
        ("forall d, e: D. val(d != e) => [r(d)]<exists b: Bool. s(e, b)>true || <r(e)>true", true),
        ("[exists d: D. r(d) && val(d != d1)]<s(d1, false)>true", true),
        ("<forall d: D. !r(d)><n(2)>true", true),
        ("[true*]forall k: Nat. [n(k)]val(k == 2)", true),
        ("exists k: Nat. val(k == 3) && [true*.n(k)]false", true),
        ("exists x: D. <put(pair(1, [d1, x]))>val(x == d2)", true),
    ] {
        check("f.mcf", formula).exits(i32::from(!holds));
    }
    check("f.mcf", "forall d: D. <r(d)>true").reports("`d` ranges over the model's values: d1, d2");
}

#[test]
fn printed_data_reads_back_with_the_same_verdict() {
    let formula = "sort D = struct d1 | d2; cons c: Bool # D -> E; map f: D -> D; \
                   form !forall d: D. [r(d) && val(!(d == d1) => false)]<exists b: Bool. s(d, b)>true;";
    let folder = Scratch::new().with("m.aut", MODEL).with("f.mcf", formula);
    for (command, file) in [
        (&["formula"][..], "read.mu"),
        (&["formula", "--nnf"], "nnf.mu"),
        (&["formula", "--mu"], "plain.mu"),
        (&["automaton", "from"], "f.ata"),
    ] {
        folder.musaic(&[command, &["f.mcf", "-o", file]].concat()).exits(0);
        folder.musaic(&["check", "m.aut", file]).exits(1);
    }
}

#[test]
fn what_cannot_be_known_is_refused_by_name() {
    for (formula, name) in [
        ("<a @ 3>true", "time is not supported"),
        ("delay", "time is not supported"),
        ("1/2 * <a>true", "probabilities"),
        ("forall d: D. [r(d)]<s(other(d), true)>true", "`other` may be a function"),
        ("map N: Nat; form <n(N)>true;", "`N` has no value"),
        ("forall i: Nat. [n(i)]val(i == N)", "`N` may be a function"),
        ("forall d: D. val(d == d1)", "the values of `d` are not known"),
        ("<r({1, 2})>true", "sets as the arguments"),
    ] {
        check("f.mcf", formula).exits(2).reports(name).reports("f.mcf:1:");
    }
}
