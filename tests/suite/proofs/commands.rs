//! `--certificate` and `verify`, as users meet them.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, corpus, corpus_table, musaic};

const ALTERNATING: &str = "(nu X. <>true & []X & AF p) & mu X. nu Y. (p & <>X) | (!p & <>Y)";

/// The name of a stored proof, its question, its formulas, and its answer.
const QUESTIONS: [(&str, &str, &[&str], bool); 12] = [
    ("ctl", "sat", &["AG (req -> AF ack) & EF req & AG !ack"], false),
    ("ltl", "sat", &["G F p & F G !p"], false),
    ("alternating", "sat", &[ALTERNATING], false),
    ("unguarded", "sat", &["<a>(mu X. X & p | <b>false) & [!b]q"], false),
    ("model", "sat", &["<a>p & <a>!p & [b]false & nu X. mu Y. p & <>X | <>Y"], true),
    ("past", "valid", &["G (p -> O q) & F p -> F q"], true),
    ("counter-model", "valid", &["AG EF p -> AG AF p"], false),
    ("star", "implies", &["E G F p & A G (p -> X q)", "E F q"], true),
    ("lasso", "implies", &["G F {a}", "F G (p | Y p)"], false),
    ("both-ways", "equiv", &["<(a*)*>p", "mu X. p | <a>X"], true),
    ("one-way", "equiv", &["AF AX p", "AX AF p"], false),
    ("bounded", "equiv", &["F[1,2] p", "X (p | X p)"], true),
];

fn with<'a>(args: &[&'a str], formulas: &[&'a str]) -> Vec<&'a str> {
    args.iter().copied().chain(formulas.iter().flat_map(|it| ["-e", it])).collect()
}

fn proved(question: &str, formulas: &[&str]) -> (Scratch, Value) {
    let folder = Scratch::new();
    let run = folder.musaic(&with(&[question, "--certificate", "p.json"], formulas));
    assert!(run.status < 2, "{run:?}");
    let proof = serde_json::from_str(&folder.read("p.json")).unwrap();
    (folder, proof)
}

fn verify(folder: &Scratch, proof: &Value, formulas: &[&str]) -> Run {
    folder.write("q.json", proof.to_string());
    folder.musaic(&with(&["verify", "q.json"], formulas))
}

#[test]
fn each_answer_has_a_proof_and_the_stored_ones_of_version_1_verify() {
    for (name, question, formulas, answer) in QUESTIONS {
        let (folder, _) = proved(question, formulas);
        let asked =
            folder.musaic(&with(&[question, "--json"], formulas)).exits(i32::from(!answer)).json();
        let stored =
            format!("{}/tests/suite/proofs/stored/{name}.json", env!("CARGO_MANIFEST_DIR"));
        for file in ["p.json", &stored] {
            let found = folder.musaic(&with(&["verify", file, "--json"], formulas)).exits(0).json();
            assert_eq!(
                [&found["question"], &found["answer"], &found["result"]],
                [&json!(question), &json!(true), &json!(answer)]
            );
            assert_eq!(found["total"], asked["total"], "{name}");
        }
    }
}

#[test]
fn a_proof_is_for_its_own_formulas_in_their_order() {
    let (folder, proof) = proved("sat", &["AG AF p & EG !p"]);
    verify(&folder, &proof, &["(AG (AF p))\n& EG !p # respelled"])
        .exits(0)
        .prints("is unsatisfiable (total structures)");
    verify(&folder, &proof, &["AG EF p & EG !p"])
        .exits(1)
        .prints("another property: it has images for");
    let (other, least) = proved("sat", &["mu X. <>X"]);
    verify(&other, &least, &["nu X. <>X"]).exits(1).prints("another property: a good cycle");
    verify(&folder, &proof, &["AG AF q & EG !q"]).exits(1).prints("another property");
    verify(&folder, &proof, &["p", "q"]).exits(2).reports("`sat`, which takes one property");
    for question in ["implies", "equiv"] {
        let (folder, proof) = proved(question, &["G p", "!F !p"]);
        verify(&folder, &proof, &["G p", "!F !p"]).exits(0);
        verify(&folder, &proof, &["G p", "G q"]).exits(1);
        verify(&folder, &proof, &["AG p", "EF !p"]).exits(1).prints("about LTL");
    }
    let (folder, proof) = proved("implies", &["AG p", "AF p"]);
    verify(&folder, &proof, &["AF p", "AG p"]).exits(1).prints("another order");
}

#[test]
fn a_proof_is_for_its_own_question_answer_and_kind_of_structure() {
    for (_, question, formulas, _) in QUESTIONS {
        let (folder, proof) = proved(question, formulas);
        let refuses = |changes: &[(&str, Value)]| {
            let mut changed = proof.clone();
            changes.iter().for_each(|(key, value)| changed[key] = value.clone());
            verify(&folder, &changed, formulas).exits(1).prints("not verified");
        };
        let flipped = |key: &'static str| (key, json!(proof[key] == false));
        refuses(&[flipped("result")]);
        refuses(&[flipped("words")]);
        if formulas.len() == 1 {
            refuses(&[
                ("question", json!(if question == "sat" { "valid" } else { "sat" })),
                flipped("result"),
            ]);
        }
        if proof["evidence"]["witness"].is_null() {
            refuses(&[flipped("total")]);
        }
        let other = if proof["total"] == true { "--dead-ends" } else { "--total" };
        folder
            .musaic(&with(&["verify", "p.json", other], formulas))
            .exits(1)
            .prints("other kind of structure");
    }
    let (folder, mut proof) = proved("sat", &["[]false"]);
    proof["total"] = true.into();
    verify(&folder, &proof, &["[]false"]).exits(1).prints("has no successor");
    let (folder, mut proof) = proved("implies", &["AG p", "AF p"]);
    proof["question"] = "equiv".into();
    verify(&folder, &proof, &["AG p", "AF p"]).exits(1);
}

#[test]
fn a_witness_is_checked_and_is_a_model_file() {
    for formula in ["AG EF p & AG EF !p", "G F p & G F !p"] {
        let (folder, mut proof) = proved("sat", &[formula]);
        let model = &mut proof["evidence"]["witness"]["model"];
        folder.write("m.json", model.to_string());
        folder.musaic(&["check", "m.json", "-e", formula]).exits(0);
        model["states"].as_array_mut().unwrap().iter_mut().for_each(|it| it["props"] = json!([]));
        verify(&folder, &proof, &[formula]).exits(1);
    }
}

#[test]
fn a_damaged_file_is_an_error_or_a_flaw() {
    let (folder, proof) = proved("sat", &[ALTERNATING]);
    let (text, args) = (proof.to_string(), ["verify", "q.json", "-e", ALTERNATING]);
    let newer = text.replace("\"version\":1", "\"version\":2");
    let huge = text.replace("\"start\":0", "\"start\":99999999999");
    let rows = [
        (&text[..text.len() / 2], "1:", "not a certificate"),
        (&newer, "1:1", "version 2"),
        (&huge, "1:", "expected u32"),
    ];
    folder.refuses(&args, "q.json", &rows);
    folder.write("q.json", text.replace("\"start\":0", "\"start\":4294967295"));
    folder.musaic(&args).exits(1).prints("out of range");
}

#[test]
fn the_file_says_whether_a_model_follows() {
    let folder = proved("sat", &["p"]).0.with("m.kripke", "init s\ns -> s\n").with("f.mu", "p");
    folder.musaic(&["check", "m.kripke", "f.mu", "--certificate", "c.json"]).exits(1);
    folder.musaic(&["verify", "p.json", "f.mu"]).exits(0);
    folder.musaic(&["verify", "c.json", "m.kripke", "f.mu"]).exits(0);
    folder.musaic(&["verify", "p.json", "m.kripke", "f.mu"]).exits(2);
    folder.musaic(&["verify", "c.json", "-e", "p"]).exits(2).reports("MODEL");
    folder.musaic(&["verify", "p.json", "f.mu", "--fair", "p"]).exits(2).reports("all models");
    folder.musaic(&["sat", "f.mu", "--certificate", "f.mu"]).exits(2).reports("also an input");
    folder.musaic(&["sat", "f.mu", "--certificate", "x.json", "-o", "x.json"]).exits(2);
    assert_eq!(
        folder.musaic(&["sat", "f.mu", "--certificate", "-"]).exits(0).json()["result"],
        true
    );
}

#[test]
fn a_core_and_an_explanation_come_with_a_proof_of_the_whole() {
    let (folder, formula) = (Scratch::new(), "EF r & AG p & EF !p");
    let run = folder.musaic(&[
        "sat",
        "-e",
        formula,
        "--core",
        "--explain",
        "--json",
        "--certificate",
        "p.json",
    ]);
    let answer = run.exits(1).json();
    assert_eq!(answer["core"].as_array().unwrap().len(), 2);
    assert!(answer["explanation"].is_array());
    folder.musaic(&["verify", "p.json", "-e", formula]).exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_answers_have_proofs() {
    for table in ["sat/random.tsv", "ltl/sat.tsv"] {
        for row in corpus_table(table) {
            let property = [musaic::Property::parse(&row["formula"]).unwrap()];
            let decider = musaic::Decider::new().keep_certificate(true).explain(true);
            let decision = decider.sat(&property[0]).unwrap();
            let found =
                decider.verify(decision.certificate().unwrap(), &property, |_| Ok(())).unwrap();
            assert_eq!(found.holds(), Some(decision.answer()), "{}", row["formula"]);
        }
    }
    let valid = corpus("sat/lwb/k_branch_p-12.mu.gz");
    musaic(&["valid", &valid, "--certificate", "-"]).exits(0).prints("refutations");
}

#[test]
fn repeated_operands_do_not_spoil_the_proof_of_a_complement() {
    let formula =
        "(nu X. <true>X | (nu X. <true>(X & X))) & !(nu X. <true>X & (nu X. <true>(X & X)))";
    let formula = ["-e", formula];
    let folder = Scratch::new();
    folder.musaic(&[&["sat", "--certificate", "p.json"], &formula[..]].concat()).exits(1);
    folder.musaic(&[&["verify", "p.json"], &formula[..]].concat()).exits(0);
}
