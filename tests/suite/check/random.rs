//! Seeded random models and formulas, against the oracle.

use serde_json::{Value, json};
use testkit::Rng;

use crate::support::{Run, Scratch};
use testkit::oracle::{Formula, Grammar, Kripke, Oracle, random_model};

/// A model in a folder of its own, with fairness constraints in one case out of three.
struct Case {
    model: Kripke,
    fair: Vec<Formula>,
    scratch: Scratch,
}

impl Case {
    fn new(rng: &mut Rng) -> Self {
        let (states, total) = (rng.usize(1..14), rng.bool());
        let mut model = random_model(rng, states, total);
        model.initial.extend((1..states).filter(|_| rng.u8(..10) == 0));
        let constraints = if rng.u8(..3) == 0 { rng.usize(1..4) } else { 0 };
        let fair = (0..constraints).map(|size| Grammar::BOOLEAN.formula(rng, size)).collect();
        Self { scratch: Scratch::new().with("m.kripke", model.to_text()), model, fair }
    }

    fn oracle(&self) -> Oracle<'_> {
        Oracle::new(&self.model).fair(&self.fair)
    }

    /// The answer in each state; `None` without a fair path.
    fn answers(&self, formula: &Formula) -> Vec<Option<bool>> {
        let fair = self.oracle().fair_states();
        let answers = self.oracle().satisfying(formula).into_iter().zip(fair);
        answers.map(|(holds, fair)| (fair || self.fair.is_empty()).then_some(holds)).collect()
    }

    fn holds(&self, formula: &Formula) -> bool {
        let answers = self.answers(formula);
        self.model.initial.iter().all(|&s| answers[s] != Some(false))
    }

    fn run(&self, words: &str, formulas: &[Formula]) -> Run {
        let mut args: Vec<String> = words.split(' ').map(String::from).collect();
        args.extend(formulas.iter().flat_map(|f| ["-e".into(), f.to_string()]));
        args.extend(self.fair.iter().flat_map(|f| ["--fair".into(), f.to_string()]));
        self.scratch.musaic(&args.iter().map(String::as_str).collect::<Vec<_>>())
    }

    #[track_caller]
    fn assert(&self, is_right: bool, formula: &Formula) {
        let fair: Vec<_> = self.fair.iter().map(Formula::to_string).collect();
        assert!(is_right, "{formula}\nfair: {fair:?}\n{}", self.model.to_text());
    }
}

fn formula(rng: &mut Rng) -> Formula {
    let grammar = [Grammar::FULL, Grammar::FULL, Grammar::MU, Grammar::CTL][rng.usize(..4)];
    let size = rng.usize(..10);
    grammar.formula(rng, size)
}

/// Whether each step that follows another directly is a transition of the model.
fn follows_the_model(steps: &[Value], model: &Kripke) -> bool {
    let state = |step: &Value| model.index(step["state"].as_str().unwrap());
    steps.iter().skip(1).all(|step| {
        let before = &steps[step["after"].as_u64().unwrap() as usize];
        let taken = (state(before), step["action"].as_str(), state(step));
        let loops_back = step["loops_to"].as_u64().map(|to| state(&steps[to as usize]));
        let is_cut = step["step"].as_u64() > before["step"].as_u64().map(|depth| depth + 1);
        (is_cut
            || model.edges.iter().any(|edge| (edge.from, edge.action.as_deref(), edge.to) == taken))
            && loops_back.is_none_or(|to| to == state(step))
    })
}

#[test]
fn every_state_agrees_with_the_oracle_and_every_certificate_verifies() {
    testkit::cases(1, 150, |rng| {
        let case = Case::new(rng);
        let formulas: Vec<Formula> = (0..20).map(|_| formula(rng)).collect();
        let all_hold = formulas.iter().all(|formula| case.holds(formula));
        let run =
            case.run("check m.kripke --json --states --explain --certificate c.json", &formulas);
        let answers = run.exits(i32::from(!all_hold)).json_lines();
        let proofs = case.run("verify c.json m.kripke --json", &formulas).exits(0).json_lines();
        assert_eq!((answers.len(), proofs.len()), (formulas.len(), formulas.len()));
        for ((formula, answer), proof) in formulas.iter().zip(answers).zip(proofs) {
            let expected = case.answers(formula);
            let names = case.model.names.iter().zip(&expected);
            let states: Vec<_> = names.filter(|it| *it.1 == Some(true)).map(|it| it.0).collect();
            let initial = case.model.initial.iter();
            let initial =
                initial.map(|&s| json!({ "state": case.model.names[s], "answer": expected[s] }));
            case.assert(answer["states"] == json!(states), formula);
            case.assert(answer["initial"] == initial.collect::<Value>(), formula);
            case.assert(answer["answer"] == case.holds(formula), formula);
            case.assert(proof["holds"] == answer["answer"], formula);
            let steps = answer["explanation"].as_array().map_or(&[][..], Vec::as_slice);
            case.assert(follows_the_model(steps, &case.model), formula);
        }
    });
}

#[test]
fn evidence_proves_the_answer_against_the_whole_model() {
    testkit::cases(2, 500, |rng| {
        let (case, formulas) = (Case::new(rng), [formula(rng)]);
        let [formula] = &formulas;
        let holds = case.holds(formula);
        case.run("check m.kripke -o e.json", &formulas).exits(i32::from(!holds));
        case.run("check e.json", &formulas).exits(i32::from(!holds));

        let mut evidence =
            Kripke::from_json(&serde_json::from_str(&case.scratch.read("e.json")).unwrap());
        assert_eq!(evidence.initial.len(), if holds { case.model.initial.len() } else { 1 });
        let claim = if holds { formula.clone() } else { formula.negated() };
        // A state without a fair path is in the evidence to show just that.
        let (answers, names) = (case.answers(formula), evidence.names.clone());
        evidence.initial.retain(|&s| answers[case.model.index(&names[s])].is_some());
        case.assert(case.oracle().is_proved_by(&evidence, &claim), formula);
    });
}

#[test]
fn the_number_of_threads_does_not_show() {
    let mut explained = 0;
    testkit::cases(3, 10, |rng| {
        let case = Case::new(rng);
        let formulas: Vec<Formula> = (0..30).map(|_| formula(rng)).collect();
        let [one, many] =
            [1, 4].map(|n| case.run(&format!("check m.kripke --explain --threads {n}"), &formulas));
        explained += usize::from(one.stdout.lines().count() > formulas.len());
        assert_eq!((one.stdout, one.stderr), (many.stdout, many.stderr));
    });
    assert!(explained > 6, "{explained}");
}

#[test]
fn even_wins_the_exported_game_where_the_property_holds() {
    testkit::cases(4, 150, |rng| {
        let (case, formulas) = (Case::new(rng), [formula(rng)]);
        case.run("automaton game m.kripke -o g.pg", &formulas).exits(0);
        let solution = case.scratch.musaic(&["game", "solve", "g.pg", "--json"]).exits(0).json();
        case.assert((solution["even"][0] == 0) == case.holds(&formulas[0]), &formulas[0]);
    });
}
