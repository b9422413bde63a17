//! Precedence, spellings, and the reports on text that is no formula.

use musaic::{Automaton, Limits, Property};

use crate::support::{Run, Scratch};

#[track_caller]
fn reading(text: &str) -> String {
    Property::parse(text).unwrap().to_string()
}

fn read_mcf(text: &str) -> Run {
    Scratch::new().with("f.mcf", text).musaic(&["formula", "f.mcf"])
}

#[test]
fn operators_group_as_documented() {
    for (text, expected) in [
        ("a | b & c -> d -> e <-> f", "((a | (b & c)) -> (d -> e)) <-> f"),
        ("AG p & !EF q", "(AG p) & (!(EF q))"),
        ("<a>mu X. p | <>X", "<a>(mu X. (p | (<>X)))"),
        ("p & nu X. q | X", "p & (nu X. (q | X))"),
        ("A(p | q U r)", "A[(p | q) U r]"),
        ("E[U R W]", "E[U R W]"),
        ("A & E", "A & E"),
        ("\"a\tb\" & \"\\u{70}\"", "\"a\\tb\" & p"),
        ("[a.b + c*.d+]p", "[(a . b) + ((c*) . (d+))]p"),
        ("<!a* . b || c && d>p", "<((!a)*) . (b || (c && d))>p"),
        ("<a+ + b>p", "<(a+) + b>p"),
        ("<put(_, -1) | get>p", "<put(_, 0 - 1)|get>p"),
        ("\"mu\" & \"a \\\" b\"", "\"mu\" & \"a \\\" b\""),
    ] {
        assert_eq!(reading(text), expected);
        assert_eq!(reading(expected), expected);
    }
}

#[test]
fn the_spellings_of_papers_and_other_tools_are_read() {
    for (text, plain) in [
        ("νX.μY.(p ∧ ◇X) ∨ ◇Y", "nu X. mu Y. (p & <>X) | <>Y"),
        ("𝜈𝑍. ¬𝑝 ∧ □𝑍", "nu Z. !p & []Z"),
        ("µ X · ⟨a⟩⊤ ⇒ ◻X", "mu X. <a>true -> []X"),
        ("∀□(p → ∃◊q) ↔ ∀○⊥", "AG (p -> EF q) <-> AX false"),
        ("μY. ⟨−⟩tt ∧ [−a]Y ∧ [−]p", "mu Y. <>true & [!a]Y & [true]p"),
        ("∀(p U q)", "A[p U q]"),
        ("A G (p ==> A((tt) U (~q))) <==> ff", "AG (p -> A[true U !q]) <-> false"),
        ("AGEF p && TRUE || FALSE => q <=> r", "AG EF p & true | false -> q <-> r"),
        ("A[] p /\\ E<> q \\/ E(G r)", "AG p & EF q | EG r"),
        ("p -- one\n& q // two\n& r % three\n# four", "p & q & r"),
        ("\u{feff}[true∗]\u{a0}⟨“SEND !1”⟩tt;", "[true*]<\"SEND !1\">true"),
        ("AG (запрос → AF 応答)", "AG (запрос -> AF 応答)"),
        ("μX₁. p ∨ ◇X₁", "mu X₁. p | <>X₁"),
    ] {
        assert_eq!(reading(text), reading(plain), "{text}");
    }
}

#[test]
fn a_fault_has_its_place_and_its_advice() {
    for (text, column, words) in [
        ("mu X. !X", 8, "not monotone in `X`"),
        ("mu X. (X <-> p)", 8, "bound here"),
        ("nu X. X -> p", 7, "not monotone"),
        ("AG (p", 4, "never closed"),
        ("p &", 4, "expected a formula"),
        ("", 1, "expected a formula"),
        ("<!(a.b)>p", 4, "applied to a regular formula"),
        ("<\"a>p", 2, "close the quotation mark"),
        ("mu X p", 6, "a fixpoint reads"),
    ] {
        let error = Property::parse(text).unwrap_err();
        assert_eq!(error.line_and_column(), Some((1, column)), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn negations_count_from_the_binder_of_each_variable() {
    let folder = Scratch::new().with("m.kripke", "init s");
    for (text, status) in
        [("nu X. mu X. X", 1), ("!(mu X. (X | mu X. X))", 0), ("nu X. !mu X. X", 0)]
    {
        folder.musaic(&["check", "m.kripke", "-e", text]).exits(status);
    }
}

#[test]
fn a_name_that_misses_its_binder_is_warned_of() {
    let warnings = |text| Property::parse(text).unwrap().warnings().collect::<String>();
    assert!(warnings("mu X. <>Y").contains("did you mean `X`?"));
    assert!(warnings("(mu X. p) | <>X").contains("does not reach it"));
    assert!(warnings("AG(p → AFq)").contains("write `AF q`"));
    assert_eq!(warnings("EXIT & \"AFq\""), "");
    assert_eq!(warnings("mu X. P | <>X"), "");
}

#[test]
fn a_binder_in_mcf_has_the_reach_that_mcrl2_gives_it() {
    let run = read_mcf("false && mu X. false || true").exits(0);
    run.prints("(false & (mu X. false)) | true").reports("does not reach to the end");
    let run = read_mcf("[a]nu X. true && [b]X").exits(0);
    run.prints("[a](nu X. (true & ([b]X)))").reports("mCRL2 would refuse");
    assert_eq!(read_mcf("true => nu X. false || X").exits(0).stderr, "");
    read_mcf("nu X. <a>Y").exits(2).reports("`Y` is not bound");
}

#[test]
fn any_run_of_tokens_is_refused_or_prints_as_it_reads() {
    let words = "p q X A E U R G AG EX start act form tt in _ 1 é \"_\" \"mu\" \"A\" \"#\" \"\" \"µ\" \"a|b\" \"1\"";
    let shapes = "(@) !@ @&@ @|@ @->@ @<->@ <@>@ [@]@ <>@ [-]@ @.@ @+@ @* @+ @(@) @(@,@) [@] -@ @==@ @!@ \
                  val(@) mu~#.@ nu~#.@ exists~#:Bool.@ forall~#:#.@ A[@~U~@] E(@~W~@) A~@ AF~@ sort~#=struct~#|#;@";
    let [words, shapes] = [words, shapes].map(|it| it.split_whitespace().collect::<Vec<_>>());
    let mut accepted = 0;
    testkit::cases(8, 6000, |rng| {
        let mut text = "@".to_owned();
        for _ in 0..rng.usize(1..6) {
            let holes: Vec<_> = text.match_indices('@').map(|it| it.0).collect();
            let hole = holes[rng.usize(..holes.len())];
            text.replace_range(hole..=hole, shapes[rng.usize(..shapes.len())]);
        }
        let fill = |c: char| match c {
            '@' | '#' => words[rng.usize(..words.len())].to_owned(),
            '~' => " ".to_owned(),
            c => c.to_string(),
        };
        let text: String = text.chars().map(fill).collect();
        let Ok(property) = Property::parse(&text) else { return };
        let again =
            |printed: &str| Property::parse(printed).unwrap_or_else(|it| panic!("{text}: {it}"));
        let printed = again(&property.to_string()).to_string();
        assert_eq!(reading(&printed), printed, "{text}");
        property.profile().unwrap();
        let Ok(automaton) = Automaton::of(&property) else { return };
        let reread =
            Automaton::parse(&automaton.to_string()).unwrap_or_else(|it| panic!("{text}: {it}"));
        let plain = automaton.to_formula(&Limits::default()).unwrap();
        assert_eq!(
            Automaton::of(&again(&printed)).unwrap().to_formula(&Limits::default()).unwrap(),
            plain,
            "{text}"
        );
        again(&plain);
        again(&reread.to_formula(&Limits::default()).unwrap());
        accepted += 1;
    });
    assert!(accepted > 600, "{accepted}");
}
