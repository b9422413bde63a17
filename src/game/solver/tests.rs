//! The solvers against a plain fixpoint, against each other, and against the verifier.

use testkit::Rng;

use super::{Method, solve, solve_with, solved_board};
use crate::budget::{Budget, LimitError};
use crate::game::verifier::{Claim, Claims, verify};
use crate::game::{Game, GameBuilder, Player, Priority, Solution, Vertex};

const SOLVERS: [Method; 4] =
    [Method::Auto, Method::Zielonka, Method::TangleLearning, Method::ProgressMeasures];

/// Edges lead at most `reach` vertices away, so a short reach gives many components.
fn random_game(rng: &mut Rng, size: usize, priorities: Priority, reach: usize) -> Game {
    let (least, most) = (usize::from(rng.u8(..4) > 0), rng.usize(2..=4));
    let mut game = GameBuilder::default();
    for v in 0..size {
        let near = v.saturating_sub(reach)..size.min(v + reach + 1);
        let degree = rng.usize(least..=most);
        let successors: Vec<_> =
            (0..degree).map(|_| Vertex::new(rng.usize(near.clone()))).collect();
        game.push(Player::of(rng.u32(..)), rng.u32(..priorities), successors);
    }
    game.finish()
}

fn tiny_game(rng: &mut Rng) -> Game {
    let (size, priorities) = (rng.usize(..9), rng.u32(1..7));
    random_game(rng, size, priorities, size)
}

/// Even's region as nested fixpoints, one for each priority below `level`.
fn oracle(game: &Game, level: Priority, sets: &mut [Vec<bool>]) -> Vec<bool> {
    let Some(priority) = level.checked_sub(1) else {
        let wins = |v| {
            let mut moves = game.successors(v).iter();
            let good = |to: &Vertex| sets[game.priority(v) as usize][to.index()];
            if game.owner(v) == Player::Even { moves.any(good) } else { moves.all(good) }
        };
        return game.vertices().map(wins).collect();
    };
    let mut set = vec![Player::of(priority) == Player::Even; game.vertex_count()];
    while set != sets[priority as usize] {
        sets[priority as usize] = set;
        set = oracle(game, priority, sets);
    }
    sets[priority as usize].clear();
    set
}

fn claims(game: &Game, solution: &Solution) -> Claims {
    let claim = |v| Claim { winner: solution.winner(v), strategy: solution.strategy(v) };
    game.vertices().map(|v| Some(claim(v))).collect()
}

fn is_accepted(game: &Game, claims: &Claims) -> bool {
    verify(game, claims, &Budget::unlimited()).unwrap().is_none()
}

/// Even's region, after the verifier has accepted the solution.
#[track_caller]
fn verified_region(solver: Method, game: &Game) -> Vec<bool> {
    let solution = solve_with(solver, game, &Budget::unlimited()).unwrap();
    assert!(is_accepted(game, &claims(game, &solution)), "{solver:?} on {game:?}");
    game.vertices().map(|v| solution.winner(v) == Player::Even).collect()
}

#[test]
fn every_solver_agrees_with_nested_fixpoints() {
    testkit::cases(1, 3000, |rng| {
        let game = tiny_game(rng);
        let expected = oracle(&game, 6, &mut vec![Vec::new(); 6]);
        for solver in SOLVERS {
            assert_eq!(verified_region(solver, &game), expected, "{solver:?} on {game:?}");
        }
    });
}

#[test]
fn the_solvers_agree_on_larger_games() {
    testkit::cases(2, 400, |rng| {
        // Progress measures are slow on many priorities, so they sit out half of the cases.
        let (size, priorities, solvers) = match rng.u8(..2) {
            0 => (rng.usize(10..60), rng.u32(2..7), &SOLVERS[1..]),
            _ => (rng.usize(30..500), rng.u32(2..300), &SOLVERS[1..3]),
        };
        let reach = [2, 4, 10, size][rng.usize(..4)];
        let game = random_game(rng, size, priorities, reach);
        let expected = verified_region(Method::Auto, &game);
        for &solver in solvers {
            assert_eq!(verified_region(solver, &game), expected, "{solver:?} on {game:?}");
        }
    });
}

/// Whether each player wins all that the claims give it, when held to the claimed moves.
fn are_right(game: &Game, claims: &Claims) -> bool {
    [Player::Even, Player::Odd].into_iter().all(|player| {
        let claim = |v: Vertex| claims[v].filter(|claim| claim.winner == player);
        let mut held = GameBuilder::default();
        for v in game.vertices() {
            let moves = game.successors(v).iter().copied();
            match claim(v) {
                None => held.push(player, 0, []),
                Some(claim) => {
                    let allowed = |&to: &_| game.owner(v) != player || claim.strategy == Some(to);
                    held.push(game.owner(v), game.priority(v), moves.filter(allowed))
                }
            };
        }
        let even = oracle(&held.finish(), 6, &mut vec![Vec::new(); 6]);
        game.vertices().all(|v| claim(v).is_none() || even[v.index()] == (player == Player::Even))
    })
}

#[test]
fn the_verifier_accepts_just_the_corrupted_solutions_that_are_still_right() {
    let mut verdicts = [0; 2];
    testkit::cases(3, 6000, |rng| {
        let game = tiny_game(rng);
        let mut claims = claims(&game, &solve(&game, &Budget::unlimited()).unwrap());
        let everywhere = rng.u8(..4) == 0;
        let winner = Player::of(rng.u32(..));
        for (v, claim) in claims.iter_mut_enumerated() {
            let claim = claim.as_mut().unwrap();
            match rng.u8(..24) {
                _ if everywhere => claim.winner = winner,
                0 => claim.winner = claim.winner.opponent(),
                1 => claim.strategy = rng.choice(game.vertices().collect::<Vec<_>>()),
                _ => {}
            }
            if everywhere || rng.u8(..4) == 0 {
                claim.strategy = rng.choice(game.successors(v)).copied();
            }
        }
        let accepted = is_accepted(&game, &claims);
        assert_eq!(accepted, are_right(&game, &claims), "{claims:?} on {game:?}");
        verdicts[usize::from(accepted)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}

/// How the links of a chain are joined, beside the edge from each to the next.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Line,
    /// The last link leads back to the first, through the top priority.
    Ring,
    /// Odd may also step back.
    Ladder,
    /// One vertex leads to every link.
    Fan,
    /// Every link has priorities of its own.
    Staircase,
}

/// Links of an odd cycle that Even must leave, through an even priority. Odd wins everywhere, but
/// plain Zielonka finds that out one link at a time.
fn chain(shape: Shape, links: usize) -> Game {
    let mut game = GameBuilder::default();
    let (entry, end) = (|link: usize| Vertex::new(3 * link), Vertex::new(3 * links));
    for link in 0..links {
        let base = if let Shape::Staircase = shape { 2 * (links - link) as Priority } else { 0 };
        let here = game.push(Player::Even, base + 1, [entry(link) + 1]);
        game.push(Player::Even, base, [here, here + 2]);
        let back = matches!(shape, Shape::Ladder).then_some(entry(link.saturating_sub(1)));
        game.push(Player::Odd, base + 2, back.into_iter().chain([entry(link + 1)]));
    }
    let onward = match shape {
        Shape::Ring => game.push(Player::Even, 3, [entry(0)]),
        _ => game.push(Player::Even, 1, [end]),
    };
    if let Shape::Fan = shape {
        game.push(Player::Even, 2, (0..links).map(entry).chain([onward]));
    }
    game.finish()
}

#[test]
fn the_default_does_linear_work_on_chains_of_small_cycles() {
    let budget = Budget::unlimited();
    for shape in [Shape::Line, Shape::Ring, Shape::Ladder, Shape::Fan, Shape::Staircase] {
        let game = chain(shape, 20_000);
        let board = solved_board(Method::Auto, &game, &budget).unwrap();
        let sweeps = board.work / (game.vertex_count() + game.edge_count());
        assert!(sweeps < 100, "{sweeps} sweeps on a {shape:?}");
        assert!(board.winners.iter().all(|&winner| winner == Player::Odd), "{shape:?}");
        assert!(is_accepted(&game, &claims(&game, &board.into_solution())), "{shape:?}");
    }
}

#[test]
fn many_priorities_do_not_cost_a_sweep_each() {
    let (mut rng, size, budget) = (Rng::with_seed(4), 20_000, Budget::unlimited());
    let mut game = GameBuilder::default();
    // The players move in turn, so that neither wins by keeping the play to itself.
    for v in 0..size {
        let successors = [(); 2].map(|()| Vertex::new(rng.usize(..size / 2) * 2 + 1 - v % 2));
        game.push(Player::of(v as u32), rng.u32(..size as u32), successors);
    }
    let game = game.finish();
    let board = solved_board(Method::Auto, &game, &budget).unwrap();
    let sweeps = board.work / (game.vertex_count() + game.edge_count());
    assert!(sweeps < 100, "{sweeps} sweeps");
    assert!(is_accepted(&game, &claims(&game, &board.into_solution())));
}

#[test]
fn every_solver_stops_at_the_time_limit() {
    let game = chain(Shape::Line, 1000);
    for solver in SOLVERS {
        let budget = Budget::new(Some(std::time::Duration::ZERO), None);
        assert_eq!(solve_with(solver, &game, &budget).unwrap_err(), LimitError::Time);
    }
}
