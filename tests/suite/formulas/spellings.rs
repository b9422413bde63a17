//! Properties as the users of other tools write them.

use musaic::{Limits, Property};

use crate::support::Scratch;

#[track_caller]
fn assert_read_alike(pairs: &[(&str, &str)]) {
    let reading =
        |text: &str| Property::parse(text).unwrap_or_else(|it| panic!("{it}")).to_string();
    for (text, plain) in pairs {
        assert_eq!(reading(text), reading(plain), "{text}");
        assert_eq!(reading(&reading(text)), reading(text), "{text}");
    }
}

fn in_file(name: &str, text: &str) -> crate::support::Run {
    Scratch::new().with(name, text).musaic(&["formula", name])
}

#[test]
fn every_text_keeps_its_released_parse() {
    let folder = Scratch::new();
    for line in include_str!("released.jsonl").lines() {
        let [extension, text, reading]: [String; 3] = serde_json::from_str(line).unwrap();
        let name = format!("f.{extension}");
        folder.write(&name, &text);
        let property = Property::read(folder.path(&name)).unwrap_or_else(|it| panic!("{it}"));
        let printed = property.to_string();
        match printed.split_once("\nform ") {
            // A formula that calls a function is printed with the sections that define it, in full.
            Some((_, formula)) => assert!(reading.ends_with(&format!(";\n{formula}")), "{text}"),
            None => assert_eq!(printed, reading, "{text}"),
        }
    }
}

#[test]
fn connectives_can_be_words() {
    assert_read_alike(&[
        ("not p and q or r imply s", "!p & q | r -> s"),
        ("NOT (p AND q) IMPLIES r Iff s", "!(p & q) -> r <-> s"),
        ("p xor q or r", "(p <-> !q) | r"),
        ("<not a and not (b|c) or d implies e>p", "<!a && !(b|c) || d => e>p"),
        ("[not (a or b)]p", "[!(a || b)]p"),
        ("[a xor b]p", "[a <=> !b]p"),
        ("not <-> p", "\"not\" <-> p"),
        ("not and and", "\"not\" & \"and\""),
        ("not not not", "!!\"not\""),
    ]);
    in_file("f.mcf", "not <a or b>true and true").exits(0).prints("(!(<a || b>true)) & true");
}

#[test]
fn a_comparison_is_a_proposition() {
    for (text, expected) in [
        ("AG gear=1", "AG gear=1"),
        ("AG (gear == 1 -> AF gear ≠ 1)", "AG (gear=1 -> (AF gear!=1))"),
        ("!p1.state = trying | p1.ready", "(!p1.state=trying) | \"p1.ready\""),
        ("mu X. (n + 1) mod 2 > a[i - 1] | <>X", "mu X. ((n+1)mod 2>a[i - 1] | (<>X))"),
        ("x in {a, b} & -y <= abs(z)", "\"x in{a,b}\" & -y<=abs(z)"),
        ("EF NF-kB", "EF \"NF-kB\""),
    ] {
        assert_eq!(Property::parse(text).unwrap().to_string(), expected);
    }
    let automaton = "start Q\nQ = gear=1 &\n  []R\nR = /* a\n b = c */ gear = 2";
    in_file("f.ata", automaton).exits(0).prints("Q @0 = gear=1 & ([]R)\nR @0 = gear=2\n");
}

#[test]
fn the_notations_of_process_algebra_are_read() {
    assert_read_alike(&[
        ("min X. p | <>X", "mu X. p | <>X"),
        ("max X = p & []X", "nu X. p & []X"),
        ("min & max", "\"min\" & \"max\""),
        ("<a,b>p", "<a || b>p"),
        ("[-a,b]p", "[!(a || b)]p"),
        ("[-(a || b)]p & [-{a, b}]p", "[!(a || b)]p & [!(a || b)]p"),
        ("<<a>>p", "<tau*.a.tau*>p"),
        ("[[a + b]]<<>>[[]]p", "[tau*.(a + b).tau*]<tau*>[tau*]p"),
        (
            "<put(…) . get(1, ...) . alarm|... . re\"o.*\">p",
            "<put(...).get(1,...).alarm|....re\"o.*\">p",
        ),
        ("p & r ~> q", "AG (p & r -> AF q)"),
        ("p /* & q */ & (* r\n *) <(a*)*>s", "p & <(a*)*>s"),
    ]);
}

#[test]
fn what_is_refused_gets_its_mend() {
    for (text, column, words) in [
        ("p EU q", 3, "write `E[p U q]`"),
        ("E[reqUack]", 3, "write `E[req U ack]`"),
        ("<a^->p", 3, "backward modalities"),
        ("P>=0.5 [F p]", 1, "probabilities"),
        ("P=? [F p]", 1, "probabilities"),
        ("G X[!] p", 3, "finite traces"),
        ("<a>F p", 4, "write `A (F p)`"),
        ("mu X. p U X", 7, "write `A (p U X)`"),
        ("F[3,1] p", 1, "the lesser bound first"),
        ("{a.b}", 2, "regular formula"),
        ("p + q", 1, "compare it"),
        ("p <a> q", 3, "before a modality"),
        ("forall d, e: D. d == e", 17, "inside `val`"),
        ("<put(*)>p & <(a*)>q", 6, "write `_`"),
        ("p /* q", 3, "close the comment"),
        ("GF p", 4, "name the file .ltl"),
        ("a: p; a: q;", 7, "defined twice"),
    ] {
        let error = Property::parse(text).unwrap_err();
        assert_eq!(error.line_and_column(), Some((1, column)), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
    in_file("f.ctl", "AG p\nEF q\n").exits(2).reports("end each property with `;`");
}

#[test]
fn a_file_can_have_several_properties() {
    assert_read_alike(&[
        ("safe: AG p; EF q", "safe: AG p;\nEF q;"),
        ("SPEC AG p CTLSPEC NAME live := AF q; LTLSPEC F G p", "AG p; live: AF q; F G p;"),
        ("no-deadlock: AG <>true;", "\"no-deadlock\": AG <>true"),
        ("sort D = struct d; safe: p; gear = 1", "sort D = struct d; SPEC safe: p; gear=1"),
        ("SPEC & SPEC", "\"SPEC\" & \"SPEC\""),
    ]);
}

#[test]
fn path_operators_group_as_documented() {
    assert_read_alike(&[
        ("G p U q & r -> F s", "(((G p) U q) & r) -> (F s)"),
        ("p U q V r S s", "((p U q) R r) S s"),
        ("AF G p", "A (F (G p))"),
        ("A((X p)) & ∀○p & E X p", "AX p & AX p & EX p"),
        ("E[p & q U r]", "E[(p & q) U r]"),
        ("E[F p & q U r]", "E ((F p) & (q U r))"),
        ("E[p & q U r U s]", "E (p & ((q U r) U s))"),
        ("A[mu Y. p | <>Y U q]", "A[(mu Y. p | <>Y) U q]"),
        ("F[1:3] G[0..2] X[2] {a, b}", "F[1,3] G[0,2] X[2] {a || b}"),
        ("AF[1,3] p", "A (F[1,3] p)"),
        ("A(X[3] p)", "AX [3]p"),
        ("F & G", "\"F\" & \"G\""),
        ("G U U X", "(G \"U\") U \"X\""),
        ("nu X. A (X X)", "nu X. AX X"),
        ("act U done", "(act) U done"),
        ("F p ~> q", "G (F p -> F q)"),
    ]);
}

#[test]
fn a_negated_path_formula_is_its_dual() {
    let normal = |text| Property::parse(text).unwrap().to_nnf(&Limits::default()).unwrap();
    assert_eq!(
        normal("!((p W q) & F[1,2] Y {a} & O (p S q))"),
        "(!p M !q) | G[1,2] Z !{a} | H (!p T !q)"
    );
    assert_eq!(normal("!E (G F p)"), "A (F G !p)");
    // In a dead end, `AX` holds whatever follows, but the `X` of a path sees the dead end again.
    assert_eq!(normal("A !X p"), "A (true & X !p)");
}

#[test]
fn an_ltl_file_has_the_spellings_of_spin_and_spot() {
    for (text, expected) in [
        ("[]<>p", "G (F p)"),
        ("□(p → ◇q)", "G (p -> (F q))"),
        ("GF p & GFreq & Xp1 & Fail", "(G (F p)) & (G (F req)) & (X p1) & Fail"),
        ("always (p implies eventually (q until ()r))", "G (p -> (F (q U (X r))))"),
        ("ltl safe { [] (x == 1) }\nltl { <>p; }", "safe: G x=1;\nF p;"),
    ] {
        let run = in_file("f.ltl", text).exits(0).prints("fragment: LTL");
        assert!(run.stdout.starts_with(&format!("{expected}\n")), "{}", run.stdout);
    }
    in_file("f.ltl", "GFreq").reports("note: `GFreq` is read as `G F req`");
    in_file("f.mu", "[]<>p").prints("fragment: modal logic");
    in_file("f.mu", "E G F p").prints("fragment: CTL*");
}

#[test]
fn a_note_tells_where_another_tool_would_differ() {
    let folder = Scratch::new();
    let read = |text| folder.musaic(&["formula", "--strict", "-e", text]).exits(0);
    for (text, words) in [
        ("req --> ack", "UPPAAL means `AG (req -> AF ack)`"),
        ("A[] a -> b", "write `A[] (a -> b)`"),
        ("E<> a & b", "write `E<> (a & b)`"),
        ("p U q U r", "read as `(p U q) U r`"),
        ("p U q & r", "read as `(p U q) & r`"),
        ("F p & q", "read as `(F p) & q`"),
        ("AX[3] p", "`3` is read as an action"),
    ] {
        read(text).reports(words);
    }
    for text in
        ["G (req -> F ack)", "G F p -> G F q", "(p U q) & r", "(A[] a) -> b", "E[p & q U r]"]
    {
        assert_eq!(read(text).stderr, "", "{text}");
    }
    folder.musaic(&["formula", "--strict", "-e", "E p U q"]).exits(2).reports("`E[p U q]`");
}

#[test]
fn in_mcf_an_upper_case_constant_is_an_action() {
    let folder = Scratch::new().with("a.aut", "des (0,2,2)\n(0,a,1)\n(0,FALSE,1)");
    for (text, status) in [("<TRUE>true", 1), ("<FALSE>true", 0), ("<true>TRUE", 0)] {
        folder.write("f.mcf", text);
        folder.musaic(&["check", "a.aut", "f.mcf"]).exits(status);
    }
}

#[test]
fn the_new_spellings_have_their_meaning_on_a_model() {
    let model = "init s\ns: \"gear = 1\"\nt: gear=2\ns -> t [a]\nt -> s [b]";
    let folder = Scratch::new().with("m.kripke", model);
    for (text, status) in [
        ("gear == 1 & AX (gear != 1 & gear = 2)", 0),
        ("gear != 1", 1),
        ("<a xor b>true & [a xor (a or b)]false & <a iff not b>true", 0),
        ("<<a>>gear = 2 & [[b]]false & <<>>gear = 1", 0),
        ("[-a,b]false & (gear=1 ~> gear=2)", 0),
    ] {
        folder.musaic(&["check", "--strict", "m.kripke", "-e", text]).exits(status);
    }
    folder
        .musaic(&["check", "m.kripke", "-e", "AG gear != 2"])
        .exits(1)
        .prints("`gear != 2` fails");
    folder.musaic(&["valid", "-e", "gear = 1 | gear != 1"]).exits(0);
    folder
        .musaic(&["sat", "-e", "gear = 1 & gear = 2"])
        .exits(0)
        .reports("independent propositions");
}

#[test]
fn signs_that_would_begin_a_comment_stay_apart_in_print() {
    for (text, printed) in [
        ("a - -b = 1 & q", "a - -b=1 & q"),
        ("a = (b / *c) & q", "a=(b/ *c) & q"),
        ("(n) mod '2 > 1", "(n)mod '2>1"),
    ] {
        assert_eq!(musaic::Property::parse(text).unwrap().to_string(), printed);
        assert_eq!(musaic::Property::parse(printed).unwrap().to_string(), printed);
    }
    let error = musaic::Property::parse("x = (\") & q").unwrap_err();
    assert_eq!(error.line_and_column(), Some((1, 6)));
}
