//! The symbolic engine against the explicit one, with random techniques switched off.

use std::collections::BTreeSet;
use std::sync::Arc;

use testkit::oracle::Grammar;
use testkit::{Rng, cases};

use super::technique::Optimisations;
use super::{DiagramChecker, SymbolicQuery};
use crate::automaton::{Query, Setting};
use crate::bdd::{Bit, Manager, Time};
use crate::budget::Budget;
use crate::check::{Position, SolvedQuery};
use crate::diagnostic::Source;
use crate::explain::{Step, vacuities};
use crate::formula::Property;
use crate::model::State;
use crate::smv::circuit::Vector;
use crate::smv::{
    BinaryOperator, Distance, ExploreError, ListingExtent, SmvFile, SmvQuestion, StateSpace,
    System, ValueError, explore,
};

pub const ATOMS: [&str; 6] = ["b", "n < 1", "e = red", "w = 0ud2_3", "k", "n = 2 | b"];
const STEPS: [&str; 4] = ["i = 0", "i != 1", "i = 2 & b", "i = 1 | n = 0"];

/// Counters that take turns or move at will, with a free variable, and parts that no property reads.
fn interleaved(rng: &mut Rng) -> String {
    let mut text = String::from(
        "MODULE main\nVAR b : boolean; n : -1..2; e : {red, 0, 2}; w : word[2]; t : 0..2;\n\
         FROZENVAR k : boolean;\nIVAR i : 0..2;\nASSIGN init(n) := 0; init(w) := 0ud2_0;\n",
    );
    let is_circuit = rng.u8(..3) == 0;
    let updates = [("b", "!b"), ("n", "(n + 2) mod 4 - 1"), ("e", "{red, 2}"), ("w", "w + 0ud2_1")];
    for (name, value) in updates {
        let turn = format!("{} = {}", ["i", "t"][rng.usize(..2)], rng.u8(..3));
        let guard = ["TRUE", "TRUE", "!b", "n != 1", "e != 0", "w < 0ud2_2"][rng.usize(..6)];
        let value = match is_circuit {
            true => format!("({guard} ? {value} : {name}) union {name}"),
            false => format!("{turn} & {guard} ? {value} : {name}"),
        };
        text += &format!("next({name}) := {value};\n");
    }
    text + ["", "", "TRANS n != 2 | b\n", "TRANS next(n != 1 | b)\n", "INIT k & !k\n"]
        [rng.usize(..5)]
}

fn path_formula(rng: &mut Rng, depth: u8) -> String {
    let operand = |rng: &mut Rng| path_formula(rng, depth - 1);
    match rng.u8(..if depth == 0 { 1 } else { 6 }) {
        0 => format!("({})", ATOMS[rng.usize(..ATOMS.len())]),
        1..4 => format!("{} {}", ["G", "F", "X", "!", "G F", "Y"][rng.usize(..6)], operand(rng)),
        _ => {
            format!("({} {} {})", operand(rng), ["U", "&", "|", "->"][rng.usize(..4)], operand(rng))
        }
    }
}

/// A model with an invariant and an LTL specification, in which the names that random formulas use
/// are defined. `b` is both an action and a variable.
pub fn random_text(rng: &mut Rng, may_fail: bool) -> String {
    let model =
        if rng.u8(..3) == 0 { interleaved(rng) } else { testkit::smv::model(rng, may_fail) };
    let mut condition = |steps: bool| match steps && rng.bool() {
        true => STEPS[rng.usize(..STEPS.len())],
        false => ATOMS[rng.usize(..ATOMS.len())],
    };
    let [p, q, r] = [(); 3].map(|()| condition(false));
    let [a, bad, fair, other, asked, given] = [(); 6].map(|()| condition(true));
    let mut more = format!("DEFINE p0 := {p}; q := {q}; r := {r}; a := {a};\n");
    more += &format!("INVARSPEC !({bad}) | !({r})\nLTLSPEC {}\n", path_formula(rng, 3));
    let constraints = [
        format!("FAIRNESS {fair}\n"),
        format!("FAIRNESS {other}\n"),
        format!("COMPASSION ({asked}, {given})\n"),
    ];
    more.extend(constraints.into_iter().filter(|_| rng.u8(..4) == 0));
    model.replacen("MODULE main\n", &format!("MODULE main\n{more}"), 1)
}

pub fn random_techniques(rng: &mut Rng) -> Optimisations {
    Optimisations(if rng.bool() { 0 } else { rng.u32(..1 << 16) })
}

pub fn listed(system: &Arc<System>) -> Result<(StateSpace, usize), ExploreError> {
    // Either way of listing is right if it agrees with the diagrams.
    let forces_lanes = Some(system.expressions.count().is_multiple_of(2));
    let found = explore(
        system,
        ListingExtent { forces_lanes, ..ListingExtent::CHECKING },
        &Budget::unlimited(),
        &mut |_, _| {},
    )?;
    Ok((found.space, found.depth.unwrap_or(0)))
}

#[test]
fn reachable_states_dead_ends_invariants_and_errors_are_those_of_the_explicit_engine() {
    let (mut faulty, mut violated, mut dead) = (0, 0, 0);
    cases(1, 80, |rng| {
        let may_fail = rng.bool();
        let text = random_text(rng, may_fail);
        let file = SmvFile::read(&Source::new("model.smv", text.as_str())).unwrap();
        let SmvQuestion::Invariant(invariant, property) = &file.specifications[0].question else {
            panic!()
        };
        let (system, budget) = (file.system_for([property]), Budget::unlimited());
        let engine = DiagramChecker::with(&system, random_techniques(rng), &budget).unwrap();
        let (space, depth) = match (listed(&system), engine.value_error().unwrap()) {
            (Ok(listed), None) => listed,
            (Err(ExploreError::Value(expected)), Some(run)) => {
                assert_eq!(run.len(), expected.len(), "{text}");
                assert!(ValueError::at_end(&system, run).is_some(), "{text}");
                return faulty += 1;
            }
            (_, run) => panic!("the engines differ on {run:?}\n{text}"),
        };
        let run = engine.dead_end(u64::MAX).unwrap();
        let expected = space.first_dead_end().map(|state| space.run_to(state).len());
        assert_eq!(run.as_ref().map(Vec::len), expected, "{text}");
        if let Some(run) = run {
            assert!(
                system.is_run(&run) && engine.is_dead_end(&run[run.len() - 1]).unwrap(),
                "{text}"
            );
            let run = engine.dead_end(0).unwrap().unwrap();
            assert!(
                system.is_run(&run) && engine.is_dead_end(&run[run.len() - 1]).unwrap(),
                "{text}"
            );
            dead += 1;
        }

        let query = query(&system, &[], property);
        let solved = SolvedQuery::new(&query, &space.model, &budget).unwrap();
        let run = engine.violation(invariant).unwrap();
        assert_eq!(run.is_none(), solved.holds(), "{text}");
        if let Some(run) = run {
            let steps = solved.explain(&budget).unwrap().unwrap().steps;
            assert_eq!(Some(run.len() - 1), steps.iter().map(|step| step.depth).max(), "{text}");
            assert!(system.is_run(&run), "{text}");
            violated += 1;
        }
        assert_eq!(engine.reachable_count().unwrap(), space.model.state_count().to_string());
        assert_eq!(engine.initial_count().unwrap(), space.model.initial().len().to_string());
        assert_eq!(engine.depth().unwrap(), depth as u64, "{text}");
    });
    assert!(faulty > 2 && violated > 10 && dead > 2, "{faulty}, {violated} and {dead}");
}

pub fn query(system: &System, fair: &[Property], property: &Property) -> Query {
    let names: Vec<String> = system.atoms.keys().cloned().collect();
    let budget = Budget::unlimited();
    Setting::new(&names, &names, fair, &budget).unwrap().query(property, &budget).unwrap()
}

/// The fragment is a part of the model, gives every position its true winner, and can be explained.
fn check_fragment(symbolic: &SymbolicQuery, explicit: &SolvedQuery, whole: &StateSpace) -> bool {
    let (Some(fragment), system) = (symbolic.fragment().unwrap(), whole.system()) else {
        return false;
    };
    let (automaton, budget) = (&explicit.query.automaton, Budget::unlimited());
    assert!(system.is_initial(&fragment.states[0]));
    assert!(fragment.steps.iter().all(|(_, from, to)| system.is_step(from, &fragment.states[*to])));
    let part = StateSpace::of_steps(system, &fragment.states, &[0], &fragment.steps, |_| false);
    let acceptance = fragment.acceptance(automaton, &part.model);
    let numbers = fragment
        .states
        .iter()
        .map(|state| whole.model.states().find(|&s| whole.valuation(s, None) == *state));
    let numbers: Vec<State> = numbers.map(Option::unwrap).collect();
    for (s, &number) in part.model.states().zip(&numbers) {
        let agrees = |q| acceptance.wins(q, s) == explicit.acceptance.wins(q, number);
        assert!(automaton.states.indices().all(agrees));
    }
    assert_eq!(explicit.at(numbers[0]), Some(explicit.holds()));
    let start = |s| Position { q: explicit.query.body, s };
    let shown = acceptance.explain(start(State::new(0)), 30, &budget).unwrap().steps;
    let expected = explicit.acceptance.explain(start(numbers[0]), 30, &budget).unwrap().steps;
    let is_path = |steps: &[Step]| steps.iter().all(|it| !it.incomplete && it.branches.is_empty());
    is_path(&expected) && !is_path(&shown)
}

#[test]
fn properties_hold_where_they_do_for_the_explicit_engine() {
    let (mut holding, mut failing, mut worse) = (0, 0, 0);
    cases(2, 60, |rng| {
        let text = random_text(rng, false);
        let mut file = SmvFile::read(&Source::new("model.smv", text.as_str())).unwrap();
        let SmvQuestion::Ltl(ltl) = file.specifications[1].question.clone() else { panic!() };
        let mut properties = vec![ltl];
        for grammar in [Grammar::FULL, Grammar::LABELLED_MU, Grammar::CTL, Grammar::CTL] {
            let size = rng.usize(1..10);
            let formula = grammar.formula(rng, size).to_string();
            let words = formula.split_inclusive(|it: char| !it.is_alphanumeric());
            let rename = |word: &str| match word.strip_prefix('p') {
                Some(rest) if !rest.starts_with(char::is_alphanumeric) => format!("p0{rest}"),
                _ => word.to_owned(),
            };
            properties.push(Property::from_text(&words.map(rename).collect::<String>()).unwrap());
            file.bind(&properties[properties.len() - 1]).unwrap();
        }
        let (system, budget) = (file.system_for(&properties), Budget::unlimited());
        let mut fair = [&file.justice[..], &file.compassion[..]].concat();
        fair.extend(rng.bool().then(|| Property::from_text("true").unwrap()));
        let (space, _) = listed(&system).unwrap();
        let engine = DiagramChecker::with(&system, random_techniques(rng), &budget).unwrap();
        for property in &properties {
            let query = query(&system, &fair, property);
            let explicit = SolvedQuery::new(&query, &space.model, &budget).unwrap();
            let symbolic = engine.check(&query).unwrap();
            for answer in [None, Some(false), Some(true)] {
                let expected = explicit.initial_with(answer).map(|s| space.valuation(s, None));
                let found = BTreeSet::from_iter(symbolic.initial_with(answer, usize::MAX).unwrap());
                assert!(found == expected.collect(), "{}\n{text}", query.place.text());
            }
            if symbolic.holds() {
                let expected = explicit.vacuities(&budget).unwrap();
                assert_eq!(
                    vacuities(&symbolic).unwrap(),
                    expected,
                    "{}\n{text}",
                    query.place.text()
                );
            }
            worse += u32::from(check_fragment(&symbolic, &explicit, &space));
            *if symbolic.holds() { &mut holding } else { &mut failing } += 1;
        }
    });
    assert!(holding > 50 && failing > 50, "{holding} and {failing}");
    assert!(20 * worse < holding + failing, "{worse} paths were not shown whole");
}

#[test]
fn distances_count_the_steps_between_fair_states() {
    let text = "MODULE main VAR n : 0..9; ASSIGN init(n) := 0;
        next(n) := case n < 6 : {n + 1, n + 2}; n = 6 : {6, 0}; TRUE : 8; esac; FAIRNESS n = 0
        COMPUTE MIN [n = 0, n = 5] COMPUTE MAX [n = 0, n >= 5] COMPUTE MAX [n = 6, n = 0]
        COMPUTE MIN [n = 0, n = 8] COMPUTE MAX [n = 9, n = 0] COMPUTE MIN [n = 1, n < 2]";
    let (file, budget) =
        (SmvFile::read(&Source::new("model.smv", text)).unwrap(), Budget::unlimited());
    let engine = DiagramChecker::new(file.system(), &budget).unwrap();
    let distances = file.specifications.iter().map(|specification| {
        let SmvQuestion::Compute { longest, from, to } = &specification.question else { panic!() };
        let [from, to] = [from, to].map(|it| query(file.system(), &file.justice, it));
        engine.distance(*longest, &from, &to).unwrap()
    });
    use Distance::{Infinity, Steps, Undefined};
    assert!(distances.eq([Steps(3), Steps(5), Infinity, Infinity, Undefined, Steps(0)]));
}

#[test]
fn vectors_compute_what_the_operators_do() {
    use BinaryOperator::*;
    let budget = Budget::unlimited();
    let m = Manager::new((0..8).map(|bit| vec![Bit::new(bit)]).collect(), false, &budget);
    let operand = |first: usize| {
        Vector((first..first + 4).map(|it| m.variable(Bit::new(it), Time::Current)).collect())
    };
    let (a, b) = (operand(0), operand(4));
    let operators =
        [Add, Subtract, Multiply, Divide, Remainder, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight];
    let results = operators.map(|operator| a.apply(&m, operator, &b, 12).unwrap());
    let (equal, less) = (a.equal(&m, &b).unwrap(), a.less(&m, &b).unwrap());
    for (x, y) in (-8..8).flat_map(|x| (-8..8).map(move |y| (x, y))) {
        let truth = |f| m.evaluate(f, |bit, _| ((x & 15) | y << 4) >> bit.index() & 1 == 1);
        assert_eq!((truth(&equal), truth(&less)), (x == y, x < y));
        for (operator, result) in operators.iter().zip(&results) {
            let agrees =
                |index| truth(result.bit(index)) == (operator.apply(x, y) >> index & 1 == 1);
            assert!((0..12).all(agrees), "{x} {operator:?} {y}");
        }
    }
}
