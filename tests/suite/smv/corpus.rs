//! NuSMV's verdicts and counts of states, with each engine.

use musaic::{Checker, Engine, Error, ErrorKind, Event, Limits, SmvModel};
use serde_json::Value;

use crate::support::corpus;

/// Larger models are left to the diagrams: listing them takes minutes in a test build.
const MOST_LISTED: f64 = 50_000.0;

/// A letter for each verdict, and the number of reachable states.
fn answers(text: &str, engine: Engine) -> Result<(String, f64), Error> {
    let (model, mut letters) = (SmvModel::parse(text)?, String::new());
    let specifications =
        model.specifications().filter(|it| !["compute", "psl"].contains(&it.kind()));
    let checker = Checker::of_smv(&model).engine(engine).explain(false);
    checker.answer_all(&Vec::from_iter(specifications), |event| {
        if let Event::Verdict(verdict) = event {
            letters.push(if verdict.holds() { 'T' } else { 'F' });
        }
        Ok(())
    })?;
    let info = model.info(engine, Limits::default(), |_| Ok(()))?;
    Ok((letters, info.reachable().parse().unwrap()))
}

/// For a text whose constraints and specifications each have a line, all in `main`.
fn with_compassion_as_premise(text: &str) -> String {
    let pairs = text.lines().filter_map(|line| line.strip_prefix("COMPASSION (")?.split_once(", "));
    // The second condition still has the bracket that closes the pair.
    let premise = String::from_iter(pairs.map(|(p, q)| format!("(G F ({p}) -> G F ({q}) -> ")));
    let rewrite = |line: &str| match line.strip_prefix("LTLSPEC") {
        Some(rest) => format!("LTLSPEC {premise}({})\n", rest.rsplit(":=").next().unwrap()),
        None => format!("{line}\n"),
    };
    text.lines().filter(|line| !line.starts_with("COMPASSION")).map(rewrite).collect()
}

fn agrees_on(file: &str, engine: Engine) {
    let (rows, mut wrong) = (std::fs::read_to_string(corpus(file)).unwrap(), Vec::new());
    for (number, line) in rows.lines().enumerate() {
        let row: Value = serde_json::from_str(line).unwrap();
        let text = row["text"].as_str().unwrap();
        let count = row["reachable"].as_str().and_then(|count| count.parse::<f64>().ok());
        if engine == Engine::Explicit && count > Some(MOST_LISTED) {
            continue;
        }
        let found = answers(text, engine);
        // With both, NuSMV 2.6 answers as if `main` alone ever ran. It gives our verdicts once the
        // constraint is a premise of each specification, so they are compared in that form.
        let verdicts = match text.contains("COMPASSION") && text.contains("FAIRNESS running") {
            true => answers(&with_compassion_as_premise(text), engine).unwrap().0.into(),
            false => row["verdicts"].clone(),
        };
        let is_right = match (&found, row["reachable"].as_str()) {
            // NuSMV prints six digits.
            (Ok((letters, count)), Some(expected)) => {
                verdicts == *letters
                    && (count - expected.parse::<f64>().unwrap()).abs()
                        <= count / 1e5 * f64::from(*count > 1e6)
            }
            (Ok(_), None) => row["harmless"] == true,
            (Err(error), None) => {
                error.kind() == ErrorKind::Invalid && error.line_and_column().is_some()
            }
            (Err(_), Some(_)) => false,
        };
        wrong.extend((!is_right).then(|| format!("{number} {}: {found:?}", row["name"])));
    }
    assert!(rows.lines().count() > 200 && wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs the corpus"]
fn probes_on_listed_states() {
    agrees_on("smv/probes.jsonl", Engine::Explicit);
}

#[test]
#[ignore = "needs the corpus"]
fn probes_on_diagrams() {
    agrees_on("smv/probes.jsonl", Engine::Symbolic);
}

#[test]
#[ignore = "needs the corpus"]
fn random_models_on_listed_states() {
    agrees_on("smv/random.jsonl", Engine::Explicit);
}

#[test]
#[ignore = "needs the corpus"]
fn random_models_on_diagrams() {
    agrees_on("smv/random.jsonl", Engine::Symbolic);
}

#[test]
#[ignore = "needs the corpus"]
fn probes_and_random_models_without_a_choice_of_engine() {
    agrees_on("smv/probes.jsonl", Engine::Auto);
    agrees_on("smv/random.jsonl", Engine::Auto);
}

#[test]
fn compassion_beside_fair_processes_lets_every_process_move() {
    let text = "MODULE part VAR y : boolean; ASSIGN init(y) := FALSE; next(y) := TRUE;
MODULE main VAR p : process part; FAIRNESS running
COMPASSION (TRUE, TRUE)
LTLSPEC NAME still := G !p.y
";
    for text in [text, &with_compassion_as_premise(text)] {
        assert_eq!(answers(text, Engine::Auto).unwrap().0, "F");
    }
}
