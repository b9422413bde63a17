//! Which labels an action formula matches.

use super::{assert_no_warning, check, fan};
use crate::support::{Scratch, musaic};

#[test]
fn spaces_count_only_between_words() {
    for (label, written) in [
        ("open / ok", "\"open/ok\""),
        ("open/ok", "\" open  / ok\""),
        ("go  on", "\"go on\""),
        ("x := 1", "\"x:=1\""),
        ("n(1 / 2)|b", "b|n(\"1/2\")"),
        ("ch ? x", "\"ch?x\""),
        ("f(a) -> b", "\"f( a )->b\""),
    ] {
        assert_no_warning(check(&fan(&[label]), &format!("[{written}]false")).exits(1));
    }
    check(&fan(&["n(1 2)"]), "[n(12)]false").exits(0);
    musaic(&["sat", "-e", "<\"open / ok\">true & [\"open/ok\"]false"]).exits(1);
}

#[test]
fn not_with_brackets_negates() {
    for (formula, matched) in [
        ("not (lose)", &["win", "put(1)", "put(2)"][..]),
        ("NOT(put(_))", &["win", "lose"]),
        ("not (lose || put(1))", &["win", "put(2)"]),
        ("not (win + lose)", &["put(1)", "put(2)"]),
        ("not (not (win))", &["win"]),
        ("not (!win) || lose", &["win", "lose"]),
        ("not (true)", &[]),
        ("not (ff) && not (\"put( 1 )\")", &["win", "lose", "put(2)"]),
        ("forall d: D. not (put(d))", &["win", "lose"]),
        ("exists d: D. not (!put(d) || val(d == 1))", &["put(2)"]),
        ("\"not\"(lose)", &[]),
        ("not !lose", &[]),
    ] {
        let labels = ["win", "lose", "put(1)", "put(2)"];
        let each =
            labels.map(|it| format!("(<({formula}) && {it}>true <-> {})", matched.contains(&it)));
        check(&fan(&labels), &each.join(" & ")).exits(0);
    }
    check(&fan(&["put(1)", "put(2)"]), "forall d: D. <not (put(d))>true").exits(0).reports("1, 2");
    musaic(&["equiv", "-e", "[not (lose)]p", "-e", "[!lose]p"]).exits(0);
}

#[test]
fn not_is_an_action_where_the_model_or_mcrl2_says_so() {
    check(&fan(&["not(lose)", "win"]), "[not (lose) && win]false").exits(0);
    check(&fan(&["not(win)"]), "[not (lose)]false").exits(1);
    let model = fan(&["not(put(1))", "put(2)"]);
    check(&model, "forall d: D. <not (put(d))>val(d == 1)").exits(0);
    let folder = Scratch::new().with("m.aut", fan(&["win"])).with("f.mcf", "[not (lose)]false");
    folder.musaic(&["check", "m.aut", "f.mcf"]).exits(0);
    folder.musaic(&["automaton", "from", "f.mcf", "-o", "f.ata"]).exits(0);
    folder.musaic(&["check", "m.aut", "f.ata"]).exits(0);
}

#[test]
fn dots_and_regular_expressions_match_what_they_say_and_print_so() {
    let labels = [
        "put",
        "put(1)",
        "PUT !1 !2",
        "put(1, f(2, 3))",
        "put(2)|alarm",
        "alarm",
        "opén",
        "reopen",
    ];
    let folder = Scratch::new().with("m.aut", fan(&labels));
    for (action, matched) in [
        ("put(...)", &[0, 1, 3][..]),
        ("put(1, ...)", &[1, 3]),
        ("put(_, ...)|...", &[1, 3, 4]),
        ("put(_, f(...))", &[3]),
        ("PUT(1, ...)", &[2]),
        ("alarm|...", &[4, 5]),
        ("alarm|alarm|...", &[]),
        ("exists d: D. put(d, ...)|... && val(d != 1)", &[4]),
        (r#"re"op\w+""#, &[6]),
        (r#"re"put|.*n""#, &[0, 6, 7]),
        (r#"!re"(?i)put.*" && !re"[^\"]*m""#, &[6, 7]),
    ] {
        let each = labels.iter().enumerate().map(|(index, label)| {
            format!("(<({action}) && \"{label}\">true <-> {})", matched.contains(&index))
        });
        folder.write("f.mu", each.collect::<Vec<_>>().join(" & "));
        folder.musaic(&["formula", "--nnf", "f.mu", "-o", "nnf.mu"]).exits(0);
        folder.musaic(&["check", "m.aut", "f.mu", "nnf.mu"]).exits(0);
        if !action.starts_with("exists") {
            folder.musaic(&["automaton", "from", "f.mu", "-o", "f.ata"]).exits(0);
            folder.musaic(&["check", "m.aut", "f.ata"]).exits(0);
        }
    }
    check(&fan(&["opened"]), r#"[re"open"]false"#).exits(0).reports("must match all of a label");
    musaic(&["formula", "-e", r#"<re"ab(c">p"#]).exits(2).reports("unclosed group").reports(":1:7");
}

#[test]
fn without_a_model_dots_are_decided_and_regular_expressions_refused() {
    for (formula, is_satisfiable) in [
        ("<put(...)>true & [put(_, ...)]false", true),
        ("<put(...)>true & [put(_, ...) || put]false", false),
        ("<(a|...) && (b|...)>true & [a|b]false", true),
        ("<(f(1, _)|...) && (f(_, 2)|...)>true & [f(1, 2)|...]false", true),
        ("<a|b>true & [a|...]false", false),
    ] {
        musaic(&["sat", "-e", formula]).exits(i32::from(!is_satisfiable));
    }
    for command in [
        &["sat"][..],
        &["valid"],
        &["automaton", "tiles"],
        &["automaton", "forget", "--props", "p"],
    ] {
        let run = musaic(&[command, &["-e", r#"<re"a.*">p"#]].concat());
        run.exits(2).reports("not decided for regular expressions");
    }
}

#[test]
fn graphviz_gets_short_strings_and_narrow_lines() {
    let label = "W\\é&".repeat(5000);
    let props: Vec<_> = (0..4000).map(|number| format!("p{number}")).collect();
    let model = format!("init a\na -> b, c [{label}]\nb: {}\n", props.join(", "));
    let folder = Scratch::new().with("m.kripke", model);
    folder.musaic(&["model", "convert", "m.kripke", "-o", "m.dot"]).exits(0);
    let dot = folder.read("m.dot");
    assert!(dot.split('"').all(|string| string.len() < 16_000));
    let joined = dot.replace("\" + \"", "");
    assert!(joined.split("\\l").flat_map(|it| it.split("\\n")).all(|line| line.len() < 2000));
    assert!(joined.replace("\\\\", "/").replace("\\l", "").contains(&"W/é&amp;".repeat(5000)));
    let mut graphviz = std::process::Command::new("dot");
    // It is asked as well, where it is installed.
    if let Ok(drawn) = graphviz.arg("-Tsvg").arg(folder.path("m.dot")).output() {
        assert!(drawn.status.success(), "{}", String::from_utf8_lossy(&drawn.stderr));
    }
}
