//! `verify` accepts right proofs and no others.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, musaic};
use testkit::oracle::{Grammar, Oracle, random_model};

const MODEL: &str = "init s\nu: p\ns -> t, u\nt -> s\nu -> u";

/// A folder with the model, and the certificate of a formula.
fn certified(model: &str, formula: &str) -> (Scratch, Value) {
    let scratch = Scratch::new().with("m.kripke", model);
    scratch.musaic(&["check", "m.kripke", "-e", formula, "--certificate", "c.json"]);
    let certificate = serde_json::from_str(&scratch.read("c.json")).unwrap();
    (scratch, certificate)
}

fn verify(scratch: &Scratch, certificate: &Value, formula: &str) -> Run {
    scratch.write("c.json", certificate.to_string());
    scratch.musaic(&["verify", "c.json", "m.kripke", "-e", formula])
}

fn edited(certificate: &Value, old: &str, new: &str) -> Value {
    assert!(certificate.to_string().contains(old), "{certificate}");
    serde_json::from_str(&certificate.to_string().replacen(old, new, 1)).unwrap()
}

/// These files were written by version 0.1.0. Every later version must verify them as they are.
#[test]
fn stored_certificates_of_version_1_verify() {
    let run = |name: &str, arguments: &[&str]| {
        let path = format!("tests/suite/check/stored/{name}.json");
        musaic(&[&["verify", &path, "--strict"], arguments].concat()).exits(0)
    };
    let channel = "tests/suite/check/stored/model.kripke";
    let mu = [
        "-e",
        "[true*.send] nu X. mu Y. [lose]X & [!lose && !deliver]Y",
        "-e",
        "[(send + lose)+]!lost",
    ];
    run("mu", &[&[channel][..], &mu].concat()).prints("]Y holds").prints("!lost fails");
    let ctl =
        ["-e", "AG (pending -> A[pending U delivered])", "-e", "E[!lost W lost] <-> AX EG true"];
    run("ctl", &[&[channel][..], &ctl].concat()).prints("delivered]) fails");
    run("fair", &[&[channel, "--fair", "arrived", "--fair", "lost"][..], &ctl].concat())
        .prints("delivered]) holds");
}

/// These pin the word automata and the states of fairness, as the others pin the translation.
#[test]
fn stored_certificates_of_path_formulas_verify() {
    let run = |name: &str, more: &[&str]| {
        let [proof, model, properties] = [&format!("{name}.json"), "model.kripke", "paths.mu"]
            .map(|file| format!("tests/suite/check/stored/{file}"));
        musaic(&[&["verify", &proof, &model, &properties], more].concat()).exits(0)
    };
    run("paths", &[]).prints("response fails").prints("cause holds");
    run("strong", &["--fair", "G F <pass>true -> G F {pass}"]).prints("response holds");
}

#[test]
fn each_kind_of_wrong_proof_is_refused() {
    let (scratch, good) = certified(MODEL, "EF p");
    verify(&scratch, &good, "EF p").exits(0).prints("verified: EF p holds");
    verify(&scratch, &good, "AF p").exits(1).prints("another property");
    for (old, new, flaw) in [
        (r#""holds":true"#, r#""holds":false"#, "no legal move"),
        (r#""initial":["s"]"#, r#""initial":[]"#, "initial states"),
        (r#""initial":["s"]"#, r#""initial":["u"]"#, "initial states"),
        (r#"["s","u"]"#, r#"["s","s"]"#, "no legal move"),
        (r#"["s","u"]"#, r#"["s","t"]"#, "no legal move"),
        (r#"["s","u"]"#, r#"["s","v"]"#, "no state `v`"),
        (r#"["s","u"]"#, r#"["s","u"],["s","t"]"#, "two moves"),
        (r#"["s",2]"#, r#"["s",1]"#, "no legal move"),
        (r#"["s",2]"#, r#"["s",4294967295]"#, "no legal move"),
        (r#""priority":1"#, r#""priority":2"#, "another property"),
    ] {
        verify(&scratch, &edited(&good, old, new), "EF p").exits(1).prints(flaw);
    }
    let circling = edited(
        &edited(&good, r#"["s","u"]"#, r#"["s","t"],["t","s"]"#),
        r#"["s",2]"#,
        r#"["s",2],["t",2]"#,
    );
    verify(&scratch, &circling, "EF p").exits(1).prints("loses on a cycle");
}

#[test]
fn the_model_counts_and_its_spelling_does_not() {
    let (scratch, good) = certified(MODEL, "EF p");
    scratch.write("m.kripke", "u -> u\nt -> s\ns -> u, t\nu: p\ninit s");
    verify(&scratch, &good, "EF p").exits(0);
    for change in ["t -> t", "t: q", "init t", "v:"] {
        scratch.write("m.kripke", format!("{MODEL}\n{change}"));
        verify(&scratch, &good, "EF p").exits(1).prints("another model");
    }
}

#[test]
fn what_is_no_certificate_is_bad_input() {
    let (scratch, good) = certified(MODEL, "EF p");
    verify(&scratch, &edited(&good, r#""version":1"#, r#""version":2"#), "EF p")
        .exits(2)
        .reports("version 2");
    for other in [
        json!({}),
        json!([1]),
        edited(&good, "musaic-", ""),
        edited(&good, r#"["s",2]"#, r#"["s",-2]"#),
    ] {
        verify(&scratch, &other, "EF p").exits(2);
    }
    scratch.write("c.json", &good.to_string()[..100]);
    scratch
        .musaic(&["verify", "c.json", "m.kripke", "-e", "EF p"])
        .exits(2)
        .reports("not a certificate");
}

#[test]
fn fairness_is_never_assumed_in_silence() {
    let scratch = Scratch::new().with("m.kripke", MODEL);
    scratch
        .musaic(&["check", "m.kripke", "-e", "AF p", "--fair", "p", "--certificate", "c.json"])
        .exits(0);
    let run = |more: &[&str]| {
        scratch.musaic(&[&["verify", "c.json", "m.kripke", "-e", "AF p"], more].concat())
    };
    run(&["--fair", "p", "--strict"]).exits(0);
    run(&[]).exits(0).prints("holds under --fair 'p'").reports("rests on fairness");
    run(&["--fair", "true"]).exits(1);
}

#[test]
fn a_certificate_never_replaces_another_file() {
    let scratch = Scratch::new().with("m.kripke", MODEL);
    scratch.musaic(&["check", "m.kripke", "-e", "p", "--certificate", "m.kripke"]).exits(2);
    scratch
        .musaic(&["check", "m.kripke", "-e", "p", "--certificate", "x.json", "-o", "./x.json"])
        .exits(2);
    assert_eq!(scratch.read("m.kripke"), MODEL);
}

/// The proof for a slightly different model gets this model's fingerprint, so only the game stands
/// between it and a wrong answer.
#[test]
fn no_forged_proof_of_a_wrong_answer_verifies() {
    let mut refused = 0;
    testkit::cases(5, 20_000, |rng| {
        let (model, formula) = (random_model(rng, 5, false), Grammar::FULL.formula(rng, 4));
        let mut other = model.clone();
        if let Some(edge) = other.edges.get_mut(rng.usize(..6)) {
            edge.to = rng.usize(..5);
        }
        if Oracle::new(&model).holds(&formula) == Oracle::new(&other).holds(&formula) {
            return;
        }
        let property = musaic::Property::parse(&formula.to_string()).unwrap();
        let [model, other] = [model, other].map(|it| musaic::Model::parse(&it.to_text()).unwrap());
        let [own, mut forged] = [&model, &other].map(|it| {
            let certificate = musaic::Checker::new(it).certify(&property).unwrap();
            serde_json::from_str::<Value>(&certificate.to_string()).unwrap()
        });
        forged["model"] = own["model"].clone();
        let forged = musaic::Certificate::parse(&forged.to_string()).unwrap();
        let flaw = musaic::Checker::new(&model).verify(&forged, &property).unwrap_err();
        assert!(flaw.to_string().contains("the strategy"), "{flaw}");
        refused += 1;
    });
    assert!(refused > 100, "{refused}");
}
