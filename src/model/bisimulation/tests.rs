use std::collections::BTreeSet;

use crate::budget::Budget;
use crate::interner::Interner;
use crate::model::{Model, ModelBuilder, State};

fn random_model(random: &mut testkit::Rng) -> Model {
    let mut builder = ModelBuilder::default();
    let states: Vec<State> =
        (0..random.usize(1..25)).map(|number| builder.state(&format!("s{number}"))).collect();
    let actions = &["", "a", "b"][..random.usize(1..=3)];
    builder.mark_initial(states[0]);
    for _ in 0..random.usize(..3) {
        builder
            .add_proposition(states[random.usize(..states.len())], ["p", "q"][random.usize(..2)]);
    }
    for _ in 0..random.usize(..3 * states.len()) {
        let [from, to] = [(); 2].map(|()| states[random.usize(..states.len())]);
        builder.add_transition(from, actions[random.usize(..actions.len())], to);
    }
    builder.finish()
}

/// The definition: round n parts the states that differ within n steps.
fn classes_by_rounds(model: &Model) -> Vec<State> {
    let mut classes = vec![State::new(0); model.state_count()];
    for _ in model.states() {
        let mut signatures = Interner::default();
        let class = |state| {
            let moves = model.transitions(state).iter().map(|t| (t.label, classes[t.to.index()]));
            let signature = (model.labelling.at(state), moves.collect::<BTreeSet<_>>());
            State::new(signatures.insert_full(signature).0)
        };
        classes = model.states().map(class).collect();
    }
    classes
}

#[test]
fn refinement_agrees_with_the_definition() {
    let budget = Budget::unlimited();
    let mut shrunk = 0;
    testkit::cases(1, 3000, |rng| {
        let model = random_model(rng);
        let classes = classes_by_rounds(&model);
        assert_eq!(model.bisimulation(&budget).unwrap(), classes, "{model:?}");
        let quotient = model.quotient(&budget).unwrap();
        assert_eq!(quotient.state_count(), classes.iter().max().unwrap().index() + 1);
        assert!(classes_by_rounds(&quotient).into_iter().eq(quotient.states()));
        shrunk += usize::from(quotient.state_count() < model.state_count());
    });
    assert!(shrunk > 1000, "only {shrunk} models had bisimilar states");
}
