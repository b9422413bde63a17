//! The solver against truth tables, with clauses and questions in any order.

use testkit::{Rng, cases};

use super::*;

/// Decides the variables in their order, with the signs of a mask.
struct InOrder<'a>(&'a [Lit], u32);

impl Guide for InOrder<'_> {
    fn decide(&mut self, trail: &Trail, _: Level) -> Option<Lit> {
        let open = self.0.iter().find(|&&it| trail.value(it).is_none())?;
        Some(*open ^ (self.1 >> open.variable() & 1 == 1))
    }
}

fn holds(row: u32, literal: Lit) -> bool {
    (row >> literal.variable() & 1) as usize != literal.index() & 1
}

#[test]
fn answers_models_and_cores_agree_with_a_truth_table() {
    let (budget, mut answers) = (Budget::unlimited(), [0, 0]);
    cases(1, 400, |rng| {
        let mut solver = SatSolver::new(&budget);
        let variables: Vec<_> = (0..rng.usize(3..=11)).map(|_| solver.variable()).collect();
        let literal = |rng: &mut Rng| variables[rng.usize(..variables.len())] ^ rng.bool();
        let (mut rows, mut assumed) = (Vec::from_iter(0..1 << variables.len()), Vec::new());
        for _ in 0..30 {
            for _ in 0..rng.usize(..5) {
                let length = [3, 3, 3, 3, 4, 4, 5, 6, 2, 1][rng.usize(..10)] + rng.usize(..2);
                let clause: Vec<_> = (0..length).map(|_| literal(rng)).collect();
                rows.retain(|&row| clause.iter().any(|&it| holds(row, it)));
                solver.add(clause);
            }
            assumed.truncate(rng.usize(..=assumed.len()));
            assumed.extend((0..rng.usize(..4)).map(|_| literal(rng)));
            solver.blames_nearest = rng.bool();
            let answer = if rng.bool() {
                solver.solve(&assumed, u64::MAX)
            } else if rng.bool() {
                solver.assume(&assumed);
                solver.search_in_turns(&mut InOrder(&variables, rng.u32(..))).map(Some)
            } else {
                solver.set_free(rng.bool());
                solver.assume(&assumed);
                solver.search(&mut InOrder(&variables, rng.u32(..)), u64::MAX)
            };
            let is_satisfiable = answer.unwrap().unwrap();
            if is_satisfiable {
                let bit = |it: &Lit| u32::from(solver.trail.value(*it).unwrap()) << it.variable();
                let row = variables.iter().map(bit).sum();
                assert!(rows.contains(&row) && assumed.iter().all(|&it| holds(row, it)));
            } else {
                let core = || assumed.iter().filter(|&&it| solver.blames(it));
                assert!(!rows.iter().any(|&row| core().all(|&it| holds(row, it))));
            }
            answers[usize::from(is_satisfiable)] += 1;
        }
    });
    assert!(answers.iter().all(|&count| count > 2000), "{answers:?}");
}

/// Long enough for restarts, and for learnt clauses to be forgotten.
#[test]
fn pigeons_fit_only_once_the_last_hole_is_open() {
    let budget = Budget::unlimited();
    let mut solver = SatSolver::new(&budget);
    let sits = [(); 8].map(|()| [(); 8].map(|()| solver.variable()));
    let closed = solver.passive_variable();
    for (pigeon, holes) in sits.iter().enumerate() {
        solver.add(*holes);
        solver.add([!closed, !holes[7]]);
        for other in &sits[..pigeon] {
            holes.iter().zip(other).for_each(|(&one, &other)| solver.add([!one, !other]));
        }
    }
    assert_eq!(solver.solve(&[closed], 10), Ok(None));
    assert_eq!(solver.solve(&[closed], u64::MAX), Ok(Some(false)));
    assert!(solver.blames(closed) && solver.conflicts() > FEWEST_LEARNT as u64);
    assert_eq!(solver.solve(&[], u64::MAX), Ok(Some(true)));
    assert!((0..8).all(|hole| sits.iter().filter(|it| solver.value(it[hole])).count() == 1));
}
