//! `game solve` on arenas: the regions by McNaughton's algorithm, and the machines by their plays.

use serde_json::Value;

use super::generate::KINDS;
use super::oracle::{Condition, Game, Set, Vertex};
use crate::support::{Scratch, musaic, musaic_with_stdin};

fn number(name: &Value) -> usize {
    name.as_str().unwrap().parse().unwrap()
}

/// Whether every play that follows `machine` from `region` is won by its player.
fn wins(game: &Game, is_even: bool, region: &Set, machine: &[Value]) -> bool {
    let mut reached: Vec<(usize, usize)> = region.iter().map(|&v| (v, 0)).collect();
    let mut vertices = Vec::new();
    while let Some(&(v, memory)) = reached.get(vertices.len()) {
        let (vertex, rule) = (&game.vertices[v], &machine[memory][v.to_string()]);
        let mut moves = vertex.successors.clone();
        if vertex.is_even == is_even {
            assert!(moves.contains(&number(&rule["move"])));
            moves = vec![number(&rule["move"])];
        }
        let next = rule["next"].as_u64().unwrap() as usize;
        let successor = |to| {
            reached.iter().position(|&known| known == (to, next)).unwrap_or_else(|| {
                reached.push((to, next));
                reached.len() - 1
            })
        };
        vertices.push(Vertex { successors: moves.into_iter().map(successor).collect(), ..*vertex });
    }
    let even = Game { vertices, condition: game.condition.clone() }.solve();
    even.len() == if is_even { reached.len() } else { 0 }
}

#[test]
fn regions_are_right_and_machines_win() {
    let mut with_memory = 0;
    testkit::cases(1, 400, |rng| {
        let kind = [rng.usize(..KINDS.len()), 3][usize::from(rng.u8(..5) == 4)];
        let (size, colours) = (rng.usize(1..25), rng.usize(2..6));
        let mut game = Game::random(rng, kind, size, colours);
        // Memory is needed mostly where one player has a free hand.
        if let Some(owner) = [None, Some(true), Some(false)][rng.usize(..3)] {
            game.vertices.iter_mut().filter(|_| rng.u8(..4) > 0).for_each(|v| v.is_even = owner);
        }
        let json =
            musaic_with_stdin(&["game", "solve", "-", "--json"], game.to_text()).exits(0).json();
        let even = game.solve();
        let odd = &(0..size).collect() - &even;
        for (player, is_even, region) in [("even", true, even), ("odd", false, odd)] {
            let claimed: Set = json[player].as_array().unwrap().iter().map(number).collect();
            assert_eq!(claimed, region, "{}", game.to_text());
            let machine = json["machines"][player].as_array().unwrap();
            assert!(wins(&game, is_even, &region, machine), "{}\n{json}", game.to_text());
            let may_remember = match game.condition {
                Condition::Muller(_) => true,
                Condition::Rabin(_) => !is_even,
                Condition::Streett(_) => is_even,
                _ => false,
            };
            assert!(may_remember || machine.len() == 1, "{}", game.to_text());
            with_memory += usize::from(machine.len() > 1);
        }
    });
    assert!(with_memory > 20, "{with_memory}");
}

#[test]
fn passing_both_doors_takes_one_bit() {
    let run = musaic(&["game", "solve", "models/trees/both-doors.arena"]).exits(0);
    run.prints("Even wins: hall, left, right\n  by a machine with 2 states")
        .prints("Odd wins: cellar");
}

#[test]
fn numbers_are_their_own_colours_under_parity() {
    let arena = |order| format!("accept parity {order}\neven v: 1 -> w\nodd w: 2 -> v\n");
    musaic_with_stdin(&["game", "solve", "-"], arena("max"))
        .exits(0)
        .prints("Even wins from vertex v");
    musaic_with_stdin(&["game", "solve", "-"], arena("min"))
        .exits(0)
        .prints("Odd wins from vertex v");
}

#[test]
fn faults_are_shown_at_their_place() {
    let rows = [
        ("accept buchi {v}\neven v -> vv\n", "2:11", "the vertex `vv` is never defined"),
        ("accept buchi {v}\neven v -> v\nodd v\n", "3:5", "the vertex `v` is given twice"),
        ("accept parity max\neven v: red -> v\n", "2:9", "`red` has no colour"),
        ("accept buchi {v}\nstart w\neven v\n", "2:7", "the vertex `w` is never defined"),
        ("accept buchi {v}\nv -> v\n", "2:1", "`even`, `odd`"),
        ("even v -> v\n", "1:1", "there is no `accept` line"),
        ("accept buchi {}\n", "1:1", "there is no `even` or `odd` line"),
    ];
    Scratch::new().refuses(&["game", "solve", "g.arena"], "g.arena", &rows);
}
