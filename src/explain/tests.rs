//! Routes, replayed on random automata and models.

use super::route::{End, Purpose, Router};
use crate::budget::Budget;
use crate::check::tests::{random_automaton, random_model};
use crate::check::{Acceptance, Position};
use crate::game::Player;

#[test]
fn routes_are_plays_that_the_winner_wins() {
    let budget = Budget::unlimited();
    let mut loops = 0;
    testkit::cases(2, 3000, |rng| {
        let (automaton, model) = (random_automaton(rng), random_model(rng));
        let acceptance = Acceptance::solve(&automaton, &model, &budget).unwrap();
        let (product, s) = (acceptance.product(), model.initial()[0]);
        let winner = acceptance.winner(product.start(s));
        let mut router = Router::new(&acceptance, winner, Purpose::Evidence, &budget);
        if rng.bool() {
            router.limits = [0, rng.usize(..12)];
        }
        let route = router.route(product.start(s)).unwrap();
        for pair in route.positions.windows(2) {
            assert!(product.moves(pair[0]).any(|step| step.to == pair[1]));
            assert_eq!(acceptance.winner(pair[1]), winner);
        }
        if let End::Loop(entry) = route.end {
            let priority = |at: &Position| automaton.states[at.q].priority;
            let highest = route.positions[entry..].iter().map(priority).max();
            assert_eq!(highest.map(Player::of), Some(winner));
            assert_eq!(route.positions.last(), Some(&route.positions[entry]));
            loops += 1;
        }
        for step in acceptance.explain(product.start(s), 30, &budget).unwrap().steps.iter().skip(1)
        {
            assert_eq!(step.transition.map(|t| t.to), Some(step.state));
        }
    });
    assert!(loops > 200, "{loops}");
}
