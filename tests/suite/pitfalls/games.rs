//! Parity games from other tools: cut off, out of order, or min-parity.

use musaic::{Limits, ParityGame, Player};

use crate::support::{Run, Scratch};

fn solve(game: &str, options: &[&str]) -> Run {
    Scratch::new().with("g.pg", game).musaic(&[&["game", "solve", "g.pg"], options].concat())
}

#[test]
fn a_header_that_promises_more_is_warned_of() {
    let game = |header| format!("parity {header};\n0 0 0 1;\n1 1 1 0;");
    solve(&game(3), &[]).exits(0).reports("may be cut off").reports("g.pg:1:8");
    solve(&game(u64::MAX), &["--strict"]).exits(2);
    for header in 0..=2 {
        assert_eq!(solve(&game(header), &[]).stderr, "");
    }
    assert_eq!(solve("parity 9; 0 0 0 9; 9 0 0 0;", &[]).stderr, "");
}

#[test]
fn a_first_vertex_that_is_not_the_lowest_gets_a_note() {
    let game = "1 1 0 1;\n0 2 0 0;";
    (solve(game, &["--strict"]).exits(0).prints("Even wins from vertex 0"))
        .reports("the lowest vertex, 0")
        .reports("Odd wins from the first vertex, 1");
    assert_eq!(solve(&format!("start 0;\n{game}"), &[]).stderr, "");
    assert_eq!(solve("3 1 0 3; 7 2 0 7;", &[]).stderr, "");
}

#[test]
fn min_parity_is_solved_verified_and_drawn() {
    let folder = Scratch::new().with("g.pg", "0 7 0 1; 1 4294967295 0 2; 2 12 0 0; 3 0 0 3;");
    let game = |args: &[&str]| folder.musaic(&[&["game"], args].concat());
    folder.write("even.pg", "0 6 0 1; 1 9 0 0;");
    game(&["solve", "even.pg", "--min-parity", "-o", "s.sol"]).prints("Even wins from");
    game(&["verify", "even.pg", "s.sol", "--min-parity"]).exits(0);
    game(&["verify", "even.pg", "s.sol"]).exits(1);
    game(&["solve", "g.pg", "--min-parity"]).prints("Odd wins: 0, 1, 2").prints("Even wins: 3");
    game(&["solve", "g.pg", "--min-parity", "-o", "g.dot"]).exits(0);
    assert!(folder.read("g.dot").contains("priority 12"));
    folder.write("g.arena", "accept buchi {a}\neven a -> a");
    game(&["solve", "g.arena", "--min-parity"]).exits(2).reports("its own condition");
}

#[test]
fn the_least_priority_of_a_cycle_decides_it() {
    testkit::cases(1, 200, |rng| {
        let priority = |_| if rng.bool() { rng.u32(..6) } else { u32::MAX - rng.u32(..3) };
        let priorities: Vec<_> = (0..4).map(priority).collect();
        let cycle = priorities.iter().zip(1..).map(|(&it, next)| (Player::Odd, it, [next % 4]));
        let game = ParityGame::new(cycle).unwrap().min_parity().min_parity();
        let even_wins = game.solve(Limits::default()).unwrap().winner(0) == Some(Player::Even);
        assert_eq!(even_wins, priorities.iter().min().unwrap() % 2 == 0);
    });
}
