//! The SAT searches against the explicit engine, each alone and both together.

use std::sync::Arc;

use testkit::{Rng, cases};

use super::{Response, Ruling, SafetyProver};
use crate::budget::Budget;
use crate::check::SolvedQuery;
use crate::diagnostic::Source;
use crate::formula::Property;
use crate::smv::{SmvFile, SmvQuestion, StateSpace, System};
use crate::symbolic::technique::{Optimisation, Optimisations};
use crate::symbolic::tests::{ATOMS, listed, query, random_text};

/// One of the two searches may be off. Bounded model checking alone proves nothing.
fn techniques(rng: &mut Rng) -> Optimisations {
    let [unrolling, ic3] = [Optimisation::Unrolling, Optimisation::Ic3].map(|it| 1 << it as u32);
    Optimisations(
        rng.u32(..1 << 16) & !unrolling & !ic3 | [0, unrolling, unrolling, ic3][rng.usize(..4)],
    )
}

fn decide(
    system: &System,
    claim: Response,
    fairness: Option<bool>,
    techniques: Optimisations,
) -> Option<Ruling> {
    let steps = if techniques.has(Optimisation::Ic3) { 3_000_000 } else { 100_000 };
    SafetyProver::new(system, claim, fairness, &Budget::unlimited())
        .with(techniques)
        .decide(steps)
        .unwrap()
}

fn is_refuted_by(
    system: &Arc<System>,
    part: &StateSpace,
    fair: &[Property],
    it: &Property,
) -> bool {
    !SolvedQuery::new(&query(system, fair, it), &part.model, &Budget::unlimited()).unwrap().holds()
}

#[test]
fn invariants_are_proved_or_refuted_by_a_shortest_run() {
    let (mut proved, mut refuted) = (0, 0);
    cases(3, 150, |rng| {
        let text = random_text(rng, false);
        let file = SmvFile::read(&Source::new("model.smv", text.as_str())).unwrap();
        let SmvQuestion::Invariant(invariant, property) = &file.specifications[0].question else {
            panic!()
        };
        let (system, techniques) = (file.system_for([property]), techniques(rng));
        let (space, _) = listed(&system).unwrap();
        let claim = Response::of_invariant(property, invariant.holds);
        match (decide(&system, claim, None, techniques), space.violation(invariant)) {
            (Some(Ruling::Holds(initial)), None) => {
                assert_eq!(initial.is_none(), space.model.initial().is_empty(), "{text}");
                assert!(initial.is_none_or(|state| system.is_initial(&state)), "{text}");
                proved += 1;
            }
            (Some(Ruling::Fails(run, None)), Some(expected)) => {
                assert!(run.len() == expected.len() && system.is_run(&run), "{text}");
                let part = StateSpace::of_run(&system, &run, false);
                assert!(is_refuted_by(&system, &part, &[], property), "{text}");
                refuted += 1;
            }
            (None, None) if !techniques.has(Optimisation::Ic3) => {}
            _ => panic!("the engines differ\n{text}"),
        }
    });
    assert!(proved > 15 && refuted > 15, "{proved} and {refuted}");
}

#[test]
fn responses_are_proved_or_refuted_by_a_fair_lasso() {
    let (mut proved, mut refuted, mut open) = (0, 0, 0);
    cases(4, 100, |rng| {
        let [p, q] = [(); 2].map(|()| format!("({})", ATOMS[rng.usize(..ATOMS.len())]));
        let claim = match rng.u8(..6) {
            0 => format!("AG ({p} -> {q})"),
            1 => format!("G !{p}"),
            2 => format!("AG AF {q}"),
            3 => format!("{p} -> F {q}"),
            4 => format!("G ({p} | F !{q})"),
            _ => format!("AG ({p} -> AF {q})"),
        };
        let text = random_text(rng, false);
        let mut file = SmvFile::read(&Source::new("model.smv", text.as_str())).unwrap();
        let property = Property::from_text(&claim).unwrap();
        file.bind(&property).unwrap();
        let (system, obeys_compassion) = (file.system_for([&property]), rng.bool());
        let mut fair = [&file.justice[..], &[Property::from_text("true").unwrap()]].concat();
        fair.extend(file.compassion.iter().filter(|_| obeys_compassion).cloned());
        let fails = is_refuted_by(&system, &listed(&system).unwrap().0, &fair, &property);
        let response = Response::of(&property).unwrap();
        match decide(&system, response, Some(obeys_compassion), techniques(rng)) {
            Some(Ruling::Holds(_)) if !fails => proved += 1,
            Some(Ruling::Fails(run, Some(stem))) if fails => {
                assert!(system.is_run(&run), "{claim}\n{text}");
                let same =
                    system.state_variables().all(|it| run[stem][it] == run[run.len() - 1][it]);
                let part = StateSpace::of_lasso(&system, &run, stem);
                assert!(same && is_refuted_by(&system, &part, &fair, &property), "{claim}\n{text}");
                refuted += 1;
            }
            None => open += 1,
            _ => panic!("the engines differ on {claim}\n{text}"),
        }
    });
    assert!(
        proved > 15 && refuted > 15 && 2 * open < proved + refuted,
        "{proved}, {refuted}, {open}"
    );
}

#[test]
fn other_properties_are_left_to_the_game() {
    for text in
        ["p", "EG p", "AG EF p", "G (F p | F q)", "AG (AF p -> q)", "F G p", "G F {a}", "AG !AF p"]
    {
        assert!(Response::of(&Property::from_text(text).unwrap()).is_none(), "{text}");
    }
}

#[test]
fn a_cycle_through_a_plain_assignment_is_two_constraints() {
    let text =
        "MODULE main VAR x : 0..2; y : 0..2; ASSIGN y := x; init(x) := 0; next(x) := next(y);
                INVARSPEC y < 2 INVARSPEC y = 0 | y = 1 | x = 2";
    let file = SmvFile::read(&Source::new("model.smv", text)).unwrap();
    let lengths = file.specifications.iter().map(|specification| {
        let SmvQuestion::Invariant(invariant, property) = &specification.question else { panic!() };
        let claim = Response::of_invariant(property, invariant.holds);
        match decide(file.system(), claim, None, Optimisations::default()).unwrap() {
            Ruling::Fails(run, _) => file.system().is_run(&run).then_some(run.len()),
            Ruling::Holds(_) => Some(0),
        }
    });
    assert!(lengths.eq([Some(2), Some(0)]));
}
