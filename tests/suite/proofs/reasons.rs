//! `--explain`, where there is no model.

use serde_json::json;

use crate::support::{Scratch, musaic};

#[test]
fn a_textbook_conflict_is_told_in_under_ten_lines() {
    for (formula, words) in [
        (
            "AG (req -> AF ack) & EF req & AG !ack",
            ["`EF req` cannot be put off", "`AF ack` cannot be put off", "(by `AG !ack`)"],
        ),
        (
            "G F p & F G !p",
            ["`F G !p` cannot be put off", "`F p` cannot be put off", "a contradiction"],
        ),
        (
            "p & AG (p -> AX p) & AF !p",
            ["Go to a successor", "puts off `AF !p` for ever", "<formula>:1:22"],
        ),
    ] {
        let run = musaic(&["sat", "--explain", "-e", formula]).exits(1);
        assert!(run.stdout.lines().count() < 10, "{run:?}");
        words.into_iter().fold(run, |run, it| run.prints(it));
    }
}

#[test]
fn a_claim_is_told_as_its_proof() {
    musaic(&["valid", "--explain", "-e", "G p -> F p"])
        .exits(0)
        .prints("fails")
        .prints("So `G p -> F p` is valid.");
    let run = musaic(&["implies", "--explain", "-e", "EF q & AG AF p", "-e", "AG EF p"]).exits(0);
    assert!(!run.stdout.contains("`EF q` holds"), "{run:?}");
    run.prints("`AG EF p` fails (<formula 2>:1:1)")
        .prints("So `EF q & AG AF p` implies `AG EF p`.");
    let answer =
        musaic(&["equiv", "--explain", "--json", "-e", "F F p", "-e", "F p"]).exits(0).json();
    assert_eq!(answer["explanation"].as_array().unwrap().len(), 2);
    assert!(
        musaic(&["sat", "--explain", "--json", "-e", "p"]).exits(0).json()["explanation"].is_null()
    );
}

#[test]
fn requirements_go_by_their_names() {
    let text = "served: AG (req -> AF ack);\nlive: EF done;\nasked: EF req;\nmute: AG !ack;\n";
    let folder = Scratch::new().with("spec.ctl", text);
    folder
        .musaic(&["sat", "--core", "spec.ctl"])
        .exits(1)
        .prints("`served`")
        .prints("`asked`")
        .prints("`mute`");
    folder.musaic(&["sat", "--explain", "spec.ctl"]).exits(1).prints("(asked, spec.ctl:3:8)");
    let answer = folder.musaic(&["sat", "--explain", "--json", "spec.ctl"]).json();
    let conflict = answer["explanation"][0]["conflict"].as_array().unwrap().iter();
    assert_eq!(
        json!(Vec::from_iter(conflict.map(|it| &it["name"]))),
        json!(["served", "asked", "mute"])
    );
}

#[test]
fn cases_are_shown_and_long_ones_are_folded() {
    let formula = "(EF a | EX b) & AG (a -> EX c) & AG (b -> AF c) & AG !c";
    musaic(&["sat", "--explain", "-e", formula])
        .exits(1)
        .prints("If `EF a` holds:")
        .prints("If `EX b` holds:");
    let links = (0..300).map(|n| format!("G (p{n} -> X p{})", n + 1));
    let chain = format!("p0 & {} & G !p300", Vec::from_iter(links).join(" & "));
    let run = musaic(&["sat", "--explain", "-e", &chain])
        .exits(1)
        .prints("more situations")
        .prints("a contradiction");
    assert!(run.stdout.lines().count() < 70, "{run:?}");
}

#[test]
fn the_page_keeps_the_text_as_text() {
    let (folder, name) = (Scratch::new(), "\"</p><script>x</script>\"");
    let formula = format!("AG {name} & EF !{name}");
    folder
        .musaic(&["sat", "--explain", "-e", &formula, "-o", "why.html"])
        .exits(1)
        .prints("Suppose");
    let page = folder.read("why.html");
    assert!(
        page.contains("&lt;script&gt;")
            && !page.contains("<script")
            && page.contains("a contradiction")
    );
}

#[test]
fn a_file_of_ltl_requirements_is_argued_in_ltl() {
    let text = "served: G (req -> F ack);\nmute: G (stop -> G !ack);\nlate: F (stop & F req);\n";
    let run = Scratch::new().with("spec.ltl", text).musaic(&["sat", "--explain", "spec.ltl"]);
    let run = run.exits(1).prints("`F ack` cannot be put off").prints("(mute, spec.ltl:2:7)");
    assert!(!run.stdout.contains('…') && !run.stdout.contains("rest of"), "{run:?}");
}

#[test]
fn ltl_beside_branching_is_argued_by_its_own_subformulas() {
    let formula = "(G (req -> F ack)) & EF (req & EG !ack)";
    let run = musaic(&["sat", "--explain", "-e", formula]).exits(1).prints("`F ack`");
    assert!(!run.stdout.contains('…') && !run.stdout.contains("rest of"), "{run:?}");
}
