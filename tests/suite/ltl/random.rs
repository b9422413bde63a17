//! Seeded random models, formulas and constraints, against the tableau and against lassos.

use musaic::{Checker, Model, Property, Style};
use serde_json::Value;
use testkit::Rng;
use testkit::oracle::{Kripke, random_model};
use testkit::paths::{Lasso, Letter, Logic, Tableau, Temporal, random_constraint};

struct Case {
    kripke: Kripke,
    model: Model,
    fair: Vec<Temporal>,
}

pub fn parse(formula: &Temporal) -> Property {
    Property::parse(&formula.to_string()).unwrap()
}

impl Case {
    /// Half have dead ends, and a third have constraints.
    fn new(rng: &mut Rng) -> Self {
        let (states, total) = (rng.usize(1..7), rng.bool());
        let mut kripke = random_model(rng, states, total);
        kripke.initial.extend((1..states).filter(|_| rng.u8(..8) == 7));
        let constraints = if rng.u8(..3) == 2 { rng.usize(1..4) } else { 0 };
        let fair = (0..constraints).map(|_| random_constraint(rng)).collect();
        Self { model: Model::parse(&kripke.to_text()).unwrap(), kripke, fair }
    }

    fn checker<'a>(&self, model: &'a Model) -> Checker<'a> {
        self.fair.iter().fold(Checker::new(model), |checker, it| checker.fair(&parse(it)))
    }

    fn about(&self, formula: &Temporal) -> String {
        let fair: Vec<_> = self.fair.iter().map(Temporal::to_string).collect();
        format!("{formula}\nfair: {fair:?}\n{}", self.kripke.to_text())
    }

    fn agrees(&self, formula: &Temporal) {
        let (checker, property) = (self.checker(&self.model), parse(formula));
        let (verdict, about) = (checker.check(&property).unwrap(), self.about(formula));
        let answers = Tableau::new(&self.kripke, &self.fair).answers(formula);
        let expected = (0..answers.len()).filter(|&s| answers[s] == Some(true));
        assert!(verdict.states().map(|it| it.index()).eq(expected), "{answers:?} for {about}");
        let holds = self.kripke.initial.iter().all(|&s| answers[s] != Some(false));
        assert_eq!(verdict.holds(), holds, "{about}");
        assert_eq!(checker.verify(&checker.certify(&property).unwrap(), &property).unwrap(), holds);
        let evidence = checker.evidence(&property).unwrap();
        assert_eq!(self.checker(&evidence).check(&property).unwrap().holds(), holds, "{about}");
    }
}

#[test]
fn every_state_agrees_with_the_tableau_and_every_proof_holds() {
    for (seed, logic) in (1..).zip([Logic::FUTURE, Logic::LTL, Logic::CTL_STAR, Logic::FULL]) {
        testkit::cases(seed, 150, |rng| {
            let (size, case) = (rng.usize(1..8), Case::new(rng));
            case.agrees(&logic.formula(rng, size));
        });
    }
}

#[test]
fn fairness_may_be_assumed_in_the_formula() {
    testkit::cases(5, 25, |rng| {
        let (mut case, size) = (Case::new(rng), rng.usize(..2));
        case.fair.truncate(1);
        let often = |rng: &mut Rng| Logic::LTL.formula(rng, 0).under("F").under("G");
        let [first, second] = [(); 2].map(|()| often(rng).with("->", often(rng)));
        let second = second.with("&", often(rng));
        case.agrees(&first.with("&", second).with("->", Logic::LTL.formula(rng, size)));
    });
}

#[test]
fn a_failure_of_ltl_is_one_fair_lasso_that_breaks_the_formula() {
    let mut failures = 0;
    testkit::cases(6, 600, |rng| {
        let (size, case) = (rng.usize(1..9), Case::new(rng));
        let formula = Logic::LTL.formula(rng, size);
        let checker = case.checker(&case.model).style(Style::json());
        let verdict = checker.check(&parse(&formula)).unwrap();
        if verdict.holds() || !formula.is_path() {
            return;
        }
        let report: Value = serde_json::from_str(&verdict.to_string()).unwrap();
        let (steps, model) = (report["explanation"].as_array().unwrap(), &case.kripke);
        let about = format!("{report}\n{}", case.about(&formula));
        let state = |step: &Value| model.index(step["state"].as_str().unwrap());
        let letter =
            |step: &Value, next| Letter { props: model.props[state(step)].clone(), step: next };
        let mut letters = Vec::new();
        for (index, pair) in steps.windows(2).enumerate() {
            let action = pair[1]["action"].as_str().map(str::to_owned);
            let taken = (state(&pair[0]), &action, state(&pair[1]));
            assert_eq!(pair[1]["after"], index, "{about}");
            assert!(model.edges.iter().any(|it| (it.from, &it.action, it.to) == taken), "{about}");
            letters.push(letter(&pair[0], Some(action)));
        }
        let last = &steps[letters.len()];
        let entry = last["loops_to"].as_u64().map_or(letters.len(), |it| it as usize);
        assert!(model.initial.contains(&state(&steps[0])) && state(&steps[entry]) == state(last));
        if entry == letters.len() {
            assert!(
                case.fair.is_empty() && model.edges.iter().all(|it| it.from != state(last)),
                "{about}"
            );
            letters.push(letter(last, None));
        }
        let lasso = Lasso { letters, entry };
        assert!(!lasso.satisfies(&formula), "{about}");
        for constraint in &case.fair {
            // A combination of `G F` and `F G` holds everywhere if it holds anywhere.
            assert!(lasso.satisfies(&constraint.clone().under("F").under("G")), "{about}");
        }
        failures += 1;
    });
    assert!(failures > 200, "{failures}");
}
