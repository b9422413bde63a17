//! The explicit engine, and the conditions for failure, against a search through all valuations.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::*;
use crate::budget::Budget;
use crate::diagnostic::Source;

fn read(text: &str) -> Arc<System> {
    let file = SmvFile::read(&Source::new("model.smv", text));
    file.unwrap_or_else(|error| panic!("{}\n{text}", error.problem)).system_for([])
}

/// `base` with each choice of values for the variables.
fn varied(
    system: &System,
    base: &VarValues,
    variables: impl Iterator<Item = VarId>,
) -> Vec<VarValues> {
    variables.fold(vec![base.clone()], |all, variable| {
        let domain = &system.variables[variable].domain;
        let with = |(mut valuation, number): (VarValues, u64)| {
            valuation[variable] = domain.value(number);
            valuation
        };
        all.iter()
            .flat_map(|it| (0..=domain.last()).map(|number| (it.clone(), number)))
            .map(with)
            .collect()
    })
}

/// The value that a symbolic engine gives an expression, in which a failure is some value.
fn total(system: &System, expr: ExprId, current: &VarValues, next: &VarValues) -> Value {
    let (node, of) = (&system.expressions[expr], |a| total(system, a, current, next));
    let value = match node.op {
        Op::Constant(value) => value,
        Op::Current(variable) => current[variable],
        Op::Next(variable) => next[variable],
        Op::Fail(_) => node.low,
        Op::Not(a) => 1 - of(a),
        Op::And(ref all) => all.iter().all(|&a| of(a) == 1).into(),
        Op::Or(ref all) => all.iter().any(|&a| of(a) == 1).into(),
        Op::If(condition, a, b) => of(if of(condition) == 1 { a } else { b }),
        Op::Equal(a, b) => (of(a) == of(b)).into(),
        Op::Less(a, b) => (of(a) < of(b)).into(),
        Op::Binary(operator, a, b) => node.ty.wrap(operator.apply(of(a), of(b))),
        Op::Convert(a) => node.ty.wrap(of(a)),
        Op::Union(_) | Op::Between(..) => panic!("a condition holds no set"),
    };
    assert!((node.low..=node.high).contains(&value), "{value} is outside {node:?}");
    value
}

/// Whether the constraints, each over its two valuations, all hold; `None` if they are in error.
fn all_hold<'a>(
    system: &System,
    constraints: impl Iterator<Item = (&'a SmvCondition, &'a VarValues, &'a VarValues)>,
) -> Option<bool> {
    let mut result = Some(true);
    for (constraint, current, next) in constraints {
        if total(system, constraint.fails, current, next) == 1 {
            result = None;
        } else if total(system, constraint.holds, current, next) == 0 {
            return Some(false);
        }
    }
    result
}

type Steps = BTreeSet<(VarValues, VarValues)>;

/// The initial states and the reachable steps; `None` if the model is in error.
fn search_all(system: &System) -> Option<(BTreeSet<VarValues>, Steps)> {
    let states = varied(system, &system.least_valuation(), system.state_variables());
    let (mut initial, mut steps) = (BTreeSet::new(), Steps::new());
    for state in &states {
        let constraints = system.initial_constraints().chain(system.state_constraints());
        if all_hold(system, constraints.map(|it| (it, state, state)))? {
            initial.insert(state.clone());
        }
    }
    let (mut seen, mut pending) = (initial.clone(), Vec::from_iter(initial.clone()));
    let frozen = Vec::from_iter(
        system.variables.indices().filter(|&it| system.variables[it].role == VarRole::Frozen),
    );
    while let Some(state) = pending.pop() {
        for from in varied(system, &state, system.inputs()) {
            let process = &system.processes[system.selector.map_or(0, |it| from[it] as usize)];
            let keeps =
                |to: &&VarValues| frozen.iter().chain(&process.keeps).all(|&it| from[it] == to[it]);
            for to in states.iter().filter(keeps) {
                let step = process.next.iter().map(|it| &it.constraint).chain(&system.trans);
                let target = system.state_constraints().map(|it| (it, to, to));
                if all_hold(system, step.map(|it| (it, &from, to)).chain(target))? {
                    steps.insert((from.clone(), to.clone()));
                    pending.extend(seen.insert(to.clone()).then(|| to.clone()));
                }
            }
        }
    }
    Some((initial, steps))
}

fn listed(
    system: &Arc<System>,
    every_input: bool,
    by_lanes: bool,
) -> Result<StateSpace, ExploreError> {
    let extent =
        ListingExtent { every_input, forces_lanes: Some(by_lanes), ..ListingExtent::CHECKING };
    explore(system, extent, &Budget::unlimited(), &mut |_, _| {}).map(|it| it.space)
}

fn steps_of(space: &StateSpace, with_inputs: bool) -> Vec<(VarValues, VarValues)> {
    let all =
        space.model.states().flat_map(|s| space.model.transitions(s).iter().map(move |t| (s, t)));
    let mut steps = Vec::from_iter(all.map(|(from, t)| {
        (space.valuation(from, Some(t.label).filter(|_| with_inputs)), space.valuation(t.to, None))
    }));
    steps.sort();
    steps
}

#[test]
fn the_explicit_engine_finds_the_steps_and_errors_that_trying_all_values_does() {
    let (mut sound, mut faulty) = (0, 0);
    testkit::cases(1, 140, |rng| {
        let may_fail = rng.bool();
        let text = testkit::smv::model(rng, may_fail);
        let (system, by_lanes) = (read(&text), rng.bool());
        match (search_all(&system), listed(&system, true, by_lanes)) {
            (Some((initial, steps)), Ok(space)) => {
                let found = space.model.initial().iter().map(|&s| space.valuation(s, None));
                assert_eq!(BTreeSet::from_iter(found), initial, "{text}");
                assert!(steps.iter().take(20).all(|(from, to)| system.is_step(from, to)), "{text}");
                assert!(steps_of(&space, true) == Vec::from_iter(steps), "{text}");
                let mut merged = steps_of(&space, false);
                merged.dedup();
                assert!(
                    steps_of(&listed(&system, false, by_lanes).unwrap(), false) == merged,
                    "{text}"
                );
                sound += 1;
            }
            (None, Err(ExploreError::Value(run))) => {
                assert!(may_fail && ValueError::at_end(&system, run).is_some(), "{text}");
                faulty += 1;
            }
            (expected, _) => panic!("in error: {}\n{text}", expected.is_none()),
        }
    });
    assert!(sound > 20 && faulty > 10, "{sound} and {faulty}");
}

#[test]
fn a_wide_range_costs_only_the_values_that_its_constraints_allow() {
    for (rest, states) in [
        ("x : 0..2147483647; INIT x = 7 TRANS next(x) = x + 1 & x < 9 | next(x) = 0", 10),
        ("x : 0..2147483647; INIT x < 3 TRANS next(x) - 1 = x INVAR x <= 5", 6),
        ("x : -2147483647..2147483647; ASSIGN next(x) := -9..2147483647; INVAR x in -2..2", 5),
        (
            "w : word[64]; INIT w > 0uh64_fffffffffffffffd TRANS next(w) = w / 0uh64_ffffffffffffffff",
            4,
        ),
        ("b : boolean; IVAR i : word[64]; ASSIGN next(b) := !b;", 2),
    ] {
        let space = listed(&read(&format!("MODULE main VAR {rest}")), false, false).unwrap();
        assert_eq!(space.model.state_count(), states, "{rest}");
    }
}
