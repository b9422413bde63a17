//! The answers of NuSMV, aalta, BLACK and MLSolver.

use musaic::{Checker, Decider, Model, Property};
use serde_json::{Value, json};
use testkit::oracle::Kripke;

use crate::support::{corpus, corpus_table};

#[test]
#[ignore = "needs the corpus"]
fn every_case_is_checked_state_by_state_and_certified() {
    let lines = std::fs::read_to_string(corpus("ltl/check.jsonl")).unwrap();
    assert_eq!(lines.lines().count(), 300);
    for line in lines.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let parse = |text: &Value| Property::parse(text.as_str().unwrap()).unwrap();
        let model = Model::parse(&Kripke::from_json(&case["model"]).to_text()).unwrap();
        let constraints = case["fair"].as_array().into_iter().flatten();
        let checker = constraints.fold(Checker::new(&model), |it, text| it.fair(&parse(text)));
        let property = parse(&case["formula"]);
        let verdict = checker.check(&property).unwrap();
        assert_eq!(json!(verdict.holds()), case["holds"], "{line}");
        let states = Value::from_iter(verdict.states().map(|it| it.name().into_owned()));
        assert!(case["states"].is_null() || states == case["states"], "{states} in {line}");
        let certificate = checker.certify(&property).unwrap();
        assert_eq!(checker.verify(&certificate, &property).unwrap(), verdict.holds(), "{line}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_formula_is_decided() {
    let rows = corpus_table("ltl/sat.tsv");
    assert_eq!(rows.len(), 400);
    for row in rows {
        let property = Property::parse(&row["formula"]).unwrap();
        let decision = Decider::new().sat(&property).unwrap();
        assert_eq!(decision.answer(), row["verdict"] == "sat", "{row:?}");
        let Some(model) = decision.model() else { continue };
        assert!(model.check(&property).unwrap().holds(), "{row:?}");
        let is_lasso = model.states().all(|it| it.transitions().len() == 1);
        assert!(is_lasso || row["logic"] == "ctlstar", "{row:?}");
    }
}
