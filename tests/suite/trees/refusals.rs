//! Bad input to `musaic tree` gets a report at its place.

use crate::support::{Scratch, musaic};

const HEAD: &str = "alphabet a b\nstart q\naccept parity min q:0\n";

#[test]
fn faults_in_an_automaton() {
    let rows = [
        ("q a -> (q, q, q)", "4:8", "this has 3 children, but a node must have 2"),
        ("q a/1 -> 0:q", "4:5", "this has 1 child"),
        ("q c -> (q, q)", "4:3", "the letter `c` is not in the alphabet"),
        ("q a -> (q, r)", "4:12", "`r` has no colour"),
        ("q a -> 0:q & 2:q", "4:14", "there is no direction 2"),
        ("q a -> (0:q & 1:q", "4:8", "this bracket has no partner"),
        ("q a -> 0:q)", "4:11", "this bracket has no partner"),
        ("q a -> 0:q & !1:q", "4:14", "but found `!`"),
        ("q a (q, q)", "4:5", "expected `->`"),
        ("q a -> 99999999999:q", "4:8", "this number is greater than"),
        ("start r", "4:1", "`start` is given twice"),
        ("accept fair {q}", "4:8", "`buchi`"),
    ];
    let rows = rows.map(|(rest, place, cause)| (format!("{HEAD}{rest}"), place, cause));
    Scratch::new().refuses(&["tree", "empty", "a.nta"], "a.nta", &rows);
    for (index, keyword) in ["alphabet", "start", "accept"].into_iter().enumerate() {
        let text = HEAD.replace(HEAD.lines().nth(index).unwrap(), "");
        let run = Scratch::new().with("a.nta", text).musaic(&["tree", "empty", "a.nta"]);
        run.exits(2).reports(&format!("there is no `{keyword}` line"));
    }
}

#[test]
fn faults_in_a_tree() {
    let json = r#"{"root": "n", "nodes": [{"name": "n", "letter": "c", "children": ["n", "n"]}]}"#;
    for (name, text, message, place) in [
        ("t.tree", "root n\nn a -> (n)", "this has 1 child", "t.tree:2:8"),
        ("t.tree", "root n\nn c -> (n, n)", "the letter `c` is not", "t.tree:2:3"),
        ("t.tree", "root n\nn a -> (n, m)", "the node `m` is never defined", "t.tree:2:12"),
        ("t.tree", "root n\nn a -> (n, n)\nn b -> (n, n)", "is given twice", "t.tree:3:1"),
        ("t.tree", "n a -> (n, n)", "there is no `root` line", "t.tree:1:1"),
        ("t.json", json, "the letter `c` is not", "t.json:1:50"),
        ("t.json", r#"{"root": "n"}"#, "missing field `nodes`", "t.json:1:13"),
        ("m.kripke", "init s\ns: a\ns -> s", "the state `s` has 1 child", "a.nta:1:1"),
        ("m.kripke", "init s\ns: a, b\ns -> s, s", "the propositions `{a,b}`", "a.nta:1:1"),
    ] {
        let scratch = Scratch::new().with("a.nta", HEAD).with(name, text);
        scratch
            .musaic(&["tree", "accepts", "a.nta", name])
            .exits(2)
            .reports(message)
            .reports(place);
    }
}

#[test]
fn two_automata_need_the_same_letters_and_degrees() {
    let scratch = Scratch::new()
        .with("a.nta", HEAD)
        .with("letters.nta", HEAD.replace("a b", "a"))
        .with("degrees.nta", format!("{HEAD}degrees 2 3"));
    for verb in ["union", "intersect", "included"] {
        let run = scratch.musaic(&["tree", verb, "a.nta", "letters.nta"]);
        run.exits(2).reports("only one has the letter `b`").reports("a.nta:1:1");
        let run = scratch.musaic(&["tree", verb, "a.nta", "degrees.nta"]);
        run.exits(2).reports("only one automaton has 3").reports("degrees.nta:4:1");
    }
}

#[test]
fn faults_in_options() {
    let automaton = "models/trees/finitely-many-b.nta";
    for (args, message) in [
        (&["convert", automaton, "--to", "buchi"][..], "may have no Büchi equivalent"),
        (&["project", automaton, "--map", "x=a"], "the letter `x` is not"),
        (&["project", automaton, "--map", "a=c,a=d"], "the image of `a` is given twice"),
        (&["project", automaton, "--map", "a"], "expected `=`"),
        (&["from", "-e", "<go>p"], "names actions"),
        (&["from", "-e", "p", "--degrees", "99999"], "the degrees must be"),
        (&["from", "-e", "p", "--props", "a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,q"], "17 propositions"),
        (&["complement", automaton, "-o", "x.tree"], "no such format"),
    ] {
        musaic(&[&["tree"], args].concat()).exits(2).reports(message);
    }
}

#[test]
fn a_name_that_looks_like_a_slip_gets_a_warning() {
    let text = "alphabet a\nstart loop\naccept buchi {lopp}\nloop a -> (loop, looop)";
    let run = Scratch::new().with("a.nta", text).musaic(&["tree", "empty", "a.nta"]).exits(0);
    run.reports("`lopp` occurs only here")
        .reports("`looop` has no row")
        .reports("did you mean `loop`?");
}
