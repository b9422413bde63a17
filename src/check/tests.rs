//! The implicit solver against the explicit game, on automata that need not come from formulas.

use testkit::Rng;

use super::solver::Tactics;
use super::{Acceptance, AcceptanceGame, Plan};
use crate::automaton::{
    ActionSet, Automaton, AutomatonState, Proposition, StateId, TransitionCondition,
};
use crate::budget::Budget;
use crate::formula::ActionFormula;
use crate::game::{self, GameBuilder, Vertex};
use crate::model::{Model, ModelBuilder};

/// Half of the automata let one player make nearly all choices.
pub fn random_automaton(rng: &mut Rng) -> Automaton {
    let (size, priorities, even_share) =
        (rng.usize(1..14), rng.u32(1..12), [0, 5, 5, 10][rng.usize(..4)]);
    let state = |_| {
        let mut next = || StateId::new(rng.usize(..size));
        let (first, second, third) = (next(), next(), next());
        let operands = [first, second, third][..rng.usize(2..=3)].to_vec();
        let condition = match (rng.u8(..10), rng.u8(..10) < even_share) {
            (0 | 1, _) => {
                TransitionCondition::Literal(Proposition::new(rng.usize(..2)), rng.bool())
            }
            (2, _) => TransitionCondition::State(first),
            (3..7, true) => TransitionCondition::Or(operands),
            (3..7, false) => TransitionCondition::And(operands),
            (_, true) => TransitionCondition::Diamond(ActionSet::new(0), first),
            (_, false) => TransitionCondition::Box(ActionSet::new(0), first),
        };
        AutomatonState { condition, priority: rng.u32(..priorities), origin: None }
    };
    Automaton {
        states: (0..size).map(state).collect(),
        start: StateId::new(0),
        propositions: ["p", "q"].map(String::from).into_iter().collect(),
        actions: [ActionFormula::any()].into_iter().collect(),
        paths: Vec::new(),
    }
}

/// Every state is initial.
pub fn random_model(rng: &mut Rng) -> Model {
    let (size, local) = (rng.usize(1..80), rng.bool());
    let mut model = ModelBuilder::default();
    let states: Vec<_> = (0..size).map(|s| model.state(&s.to_string())).collect();
    for (index, &s) in states.iter().enumerate() {
        model.mark_initial(s);
        ["p", "q"].iter().filter(|_| rng.bool()).for_each(|p| model.add_proposition(s, p));
        for _ in 0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)] {
            let near = index.saturating_sub(1)..size.min(index + 3);
            model.add_transition(s, "", states[rng.usize(if local { near } else { 0..size })]);
        }
    }
    model.finish()
}

/// Asserts that the winners stay the same when each keeps to the strategy in their own region.
fn assert_wins(acceptance: &Acceptance, explicit: &AcceptanceGame, budget: &Budget) {
    let (game, mut bound) = (&explicit.game, GameBuilder::default());
    for v in game.vertices() {
        let chosen = explicit.position(v).and_then(|at| acceptance.strategy(at));
        let allowed =
            |&to: &Vertex| chosen.is_none_or(|step| explicit.position(to) == Some(step.to));
        bound.push(
            game.owner(v),
            game.priority(v),
            game.successors(v).iter().copied().filter(allowed),
        );
    }
    for game in [game, &bound.finish()] {
        let solution = game::solve(game, budget).unwrap();
        for v in game.vertices() {
            let Some(at) = explicit.position(v) else { continue };
            assert_eq!(acceptance.winner(at), solution.winner(v), "{at:?}");
            assert_eq!(acceptance.strategy(at).is_some(), game.owner(v) == solution.winner(v));
        }
    }
}

#[test]
fn every_tactic_finds_the_winners_and_winning_strategies() {
    let budget = Budget::unlimited();
    testkit::cases(1, 1500, |rng| {
        let (automaton, model) = (random_automaton(rng), random_model(rng));
        let plan = Plan::new(&automaton);
        let usual = plan.solve(&model, &budget).unwrap();
        let explicit = AcceptanceGame::new(usual.product(), &budget).unwrap();
        assert_wins(&usual, &explicit, &budget);
        for (cycle_search, batch) in [(true, 64), (false, 64), (false, 1)] {
            let tactics = Tactics { zielonka: false, cycle_search, batch };
            let other = Acceptance::solve_by(&plan, &model, &budget, tactics).unwrap();
            assert_wins(&other, &explicit, &budget);
        }
    });
}
