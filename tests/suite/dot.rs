//! State graphs in DOT.

use musaic::{Export, Format, Limits, Model, ModelBuilder};

use crate::support::{Scratch, musaic, musaic_with_stdin};

/// The model as the lines of a `.kripke` file, joined by ` ; `.
fn read(text: &str) -> String {
    let model = Model::parse(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    Vec::from_iter(model.to_string().lines()).join(" ; ")
}

fn assert_reads_as(dot: &str, kripke: &str) {
    assert_eq!(read(dot), read(&kripke.replace(" ; ", "\n")), "{dot}");
}

#[test]
fn tlc_marks_initial_states_by_filling_and_adds_a_legend() {
    let dot = r#"strict digraph DiskGraph {
node [shape=box,style=rounded]
edge [colorscheme="paired12"]
nodesep=0.35;
subgraph cluster_graph {
color="white";
-5 [label="/\\ pc = \"a, b = c\"\n/\\ q = << [ k |-> 1,\n     v |-> {} ] >>",style = filled]
-5 -> 7 [label="Send",color="2",fontcolor="2"];
-5 -> 7 [label="Drop(1)",color="3",fontcolor="3"];
7 [label="/\\ pc = TRUE\n/\\ f = 1 :> 2 @@\n  2 :> 3",tooltip="/\\ z = 0"];
7 -> 7 [style="dashed",color="lightgray"];
7 -> 9 [label=""];
9 [label="x = -1",style = filled, fillcolor=lightyellow];
{rank = same; -5;}
{rank = same; 7;9;}
}
subgraph cluster_legend {graph[style=bold];label = "Next State Actions" style="solid"
node [ labeljust="l",colorscheme="paired12",style=filled,shape=record ]
Send [label="Send",fillcolor=2]
M:Drop [label="M!Drop",fillcolor=3]
}}"#;
    let kripke = r#"init "-5" ; "-5": "pc=\"a, b = c\"", "q=<< [ k |-> 1, v |-> {} ] >>" ; 7: "pc=TRUE", "f=1 :> 2 @@ 2 :> 3" ; 9: "x=-1" ; "-5" -> 7 [Send] ; "-5" -> 7 [Drop(1)] ; 7 -> 7 ; 7 -> 9"#;
    assert_reads_as(dot, kripke);
    musaic(&[
        "check",
        "models/traffic.dot",
        "--strict",
        "-e",
        r#"G (waiting = 1 -> F light = "green")"#,
    ])
    .exits(0);
}

#[test]
fn learners_point_at_the_initial_state_from_an_invisible_node() {
    let learnlib = r#"digraph g {
        s0 [shape="circle" label="0"]; s1 [shape="doublecircle" label="1"];
        s0 -> s1 [label="coin / ok"]; s1 -> s0 [label=<push<br />&lt;go&gt;>];
        __start0 [label="" shape="none" width="0" height="0"]; __start0 -> s1; }"#;
    assert_reads_as(
        learnlib,
        "s0: ; s1: accepting ; init s1 ; s0 -> s1 [coin / ok] ; s1 -> s0 [push <go>]",
    );
    let aalpy = r#"digraph "models/m" { s0 [label="s0|idle", shape=record, style=rounded]; s0 -> s0  [label=a];
        __start0 [label="", shape=none]; __start0 -> s0  [label=""]; "\n"; }"#;
    assert_reads_as(aalpy, r#"init s0 ; s0: "output=idle" ; s0 -> s0 [a]"#);
    let run = musaic_with_stdin(
        &["check", "-", "-e", r#"[true*]<"coin/ok">true || accepting"#],
        learnlib,
    );
    run.exits(0);
}

#[test]
fn the_language_is_read_whole() {
    for (dot, kripke) in [
        ("digraph{a->b->c[label=x]}", "init a ; a -> b [x] ; b -> c [x]"),
        (
            "DiGraph { a -> {b c} -> d; {a; d} -> a }",
            "init a ; a -> b, c ; b -> d ; c -> d ; a -> a ; d -> a",
        ),
        (
            "digraph { a, b -> subgraph s { c -> d [label=x] } [label=y] }",
            "init a ; b: ; c -> d [x] ; a -> c, d [y] ; b -> c, d [y]",
        ),
        (
            "digraph { edge [label=x]; { edge [label=y]; a -> b } b:n -> a:p:sw }",
            "init a ; a -> b [y] ; b -> a [x]",
        ),
        (
            "/* a\n*/ digraph { // b\n# c\n \"a\" + \"\\\nb\" -> 1.5 [label=\"say \\\"x\\\"\"][bold] }",
            r#"init ab ; ab -> "1.5" ["say \"x\""]"#,
        ),
        (
            "digraph { a; i [style=invis]; i -> b; a -> b [style=invis]; b -> a }",
            "a: ; init b ; b -> a",
        ),
        (
            "digraph { a; { node [style=filled]; b; c } a [label=\"x = 1, y = [2, 3]\"] }",
            r#"a: "x=1", "y=[2, 3]" ; init b, c"#,
        ),
        ("digraph { node [shape=point]; a -> b }", "init a ; a -> b"),
        ("digraph { subgraph key { label=Legend; p -> q } a; legend }", "init a"),
    ] {
        assert_reads_as(dot, kripke);
    }
    let folder = Scratch::new().with("m.gv", "digraph { a -> a }");
    folder
        .musaic(&["check", "m.gv", "--strict", "-e", "<>true"])
        .exits(0)
        .reports("the first node, `a`");
}

#[test]
fn mistakes_are_refused_at_their_place() {
    let deep = format!("digraph {}", "{".repeat(5000));
    let rows = [
        ("graph { a -- b }", "1:1", "no direction"),
        ("digraph { a -- b }", "1:13", "no direction"),
        ("digraph {\n a -> ; }", "2:7", "a name"),
        ("digraph { a [label=x; b -> c }", "1:25", "`]`"),
        ("digraph { a [label=\"x] }", "1:20", "a name"),
        ("digraph { a", "1:12", "`}`"),
        ("digraph { a } digraph { b }", "1:15", "the end of the file"),
        ("a -> b", "1:1", "`digraph`"),
        ("digraph { }", "1:1", "no initial state"),
        (&deep, "1:1009", "nested"),
    ];
    Scratch::new().refuses(&["check", "m.dot", "-e", "true"], "m.dot", &rows);
}

#[test]
fn a_statement_may_lie_across_the_pieces_of_a_long_file() {
    let edges =
        (0..30_000).map(|n| format!("s{n}\n->\n\"s\"\n+ \"{}\" [\nlabel=\"a\nb\"\n]\n", n + 1));
    let text = format!("digraph {{ {{\n{}}}\n-> last\n", String::from_iter(edges));
    let model = Model::parse(&format!("{text}}}")).unwrap();
    assert_eq!(model.states().map(|it| it.transitions().len()).sum::<usize>(), 60_001);
    let error = Model::parse(&format!("{text}-> ]")).unwrap_err();
    assert_eq!(error.line_and_column(), Some((30_000 * 7 + 4, 4)));
}

#[test]
fn our_own_picture_of_a_model_reads_back_as_that_model() {
    let long = "x".repeat(4100);
    let signs = [
        "a", "é", " ", ", ", " = ", "\n", "\t", "\\", "\\l", "\"", "&amp;", "<b>", "\u{a0}",
        "\u{7f}", "__start", &long,
    ];
    testkit::cases(1, 300, |rng| {
        let mut word = || String::from_iter((0..rng.usize(1..4)).flat_map(|_| rng.choice(signs)));
        let ([first, second], mut builder) = ([word(), word()], ModelBuilder::default());
        builder.state(&first, [&*word(), &*word()]).initial(&second);
        builder.transition(&first, Some(&word()), &second).transition(&second, None, &first);
        let model = builder.build().unwrap();
        let picture = model.export(Format::Dot, Limits::default()).unwrap().to_string();
        assert_eq!(Model::parse(&picture).unwrap().to_string(), model.to_string(), "{picture}");
    });
}
