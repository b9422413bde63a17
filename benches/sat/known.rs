//! Formulas whose answer is known by construction, decided through the library.
//!
//! `MUSAIC_FORMULAS` sets their number. Each that is slow is printed, as a row for a table.

use std::time::Duration;

use musaic::{Decider, Limits, Property};
use testkit::Rng;
use testkit::known::Construction;

use crate::support::{Table, own_cpu_seconds};

const FORMULAS: u64 = 100_000;
const SLOW: f64 = 0.2;
const LIMIT: f64 = 2.0;

pub fn table() {
    let count =
        std::env::var("MUSAIC_FORMULAS").map_or(FORMULAS, |it| it.parse().expect("a count"));
    let table = Table::new(&["logic", "kind", "formulas", "mean ms", "over 0.2 s", "over 2 s"]);
    let mut slow = Vec::new();
    for (logic, share) in [("μ-calculus and CTL", count / 4), ("LTL", count.div_ceil(12))] {
        for construction in Construction::ALL {
            let mut times = Vec::new();
            for seed in 0..share {
                let rng = &mut Rng::with_seed(seed);
                let (size, is_total) = (rng.usize(2..=12), logic == "LTL" || rng.bool());
                let text = match logic {
                    "LTL" => construction.linear(rng, size),
                    _ => construction.branching(rng, size, is_total),
                };
                let (answer, seconds) = decide(&text, is_total);
                assert_ne!(answer, Some(!construction.is_satisfiable()), "{text}");
                if seconds > SLOW {
                    let flag = if is_total { "--total" } else { "--dead-ends" };
                    slow.push(format!("{construction:?}\t{seconds:.2}\t{flag}\t{text}"));
                }
                times.push(seconds);
            }
            let mean = Table::figure(1000.0 * times.iter().sum::<f64>() / share as f64);
            let [slow, late] = [SLOW, LIMIT].map(|it| times.iter().filter(|&&s| s > it).count());
            table.row(&[&logic, &format!("{construction:?}"), &share, &mean, &slow, &late]);
        }
    }
    println!("\n{}", slow.join("\n"));
}

/// The answer unless the limit is reached, and the CPU seconds.
fn decide(text: &str, is_total: bool) -> (Option<bool>, f64) {
    let start = own_cpu_seconds();
    let limits = Limits::default().time(Duration::from_secs(60));
    let property = Property::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let question = musaic::Question::Satisfiable(&property);
    let decision = Decider::new().total(is_total).limits(limits).decide(question, |_| {
        match own_cpu_seconds() - start > LIMIT {
            true => Limits::default().time(Duration::ZERO).check(),
            false => Ok(()),
        }
    });
    let answer = match decision {
        Ok(decision) => Some(decision.answer()),
        Err(error) if error.kind() == musaic::ErrorKind::Timeout => None,
        Err(error) => panic!("{text}: {error}"),
    };
    (answer, own_cpu_seconds() - start)
}
