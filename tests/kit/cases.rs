//! Runs a test on seeded random cases. proptest shrinks a failure, and the report replays it.

use std::cell::{Cell, RefCell};
use std::sync::Once;

use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use crate::Rng;

/// How many choices of a case can be shrunk.
const TAPE: usize = 160;
const SHRINKING_MILLIS: u32 = 20_000;

thread_local! {
    /// Set while the many failures on the way to the smallest would only be noise.
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Calls `test` on `count` cases, which `seed` fixes. `MUSAIC_TEST_FACTOR` multiplies the count, and
/// `MUSAIC_REPLAY` runs just the case that a failure printed.
#[track_caller]
pub fn cases(seed: u64, count: u32, mut test: impl FnMut(&mut Rng)) {
    let place = std::panic::Location::caller().line();
    if let Ok(code) = std::env::var("MUSAIC_REPLAY")
        && let Some(mut rng) = decode(&code, seed, place)
    {
        test(&mut rng);
        panic!("the replayed case passes; unset MUSAIC_REPLAY to run them all");
    }
    let factor = std::env::var("MUSAIC_TEST_FACTOR").map_or(1, |it| it.parse().expect("a number"));
    let mut runner = TestRunner::new(Config {
        cases: count * factor,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: u32::MAX - 1,
        max_shrink_time: SHRINKING_MILLIS,
        ..Config::default()
    });
    let test = RefCell::new(test);
    let run = |tape, rest| test.borrow_mut()(&mut Rng::with_tape(tape, rest));
    let result = quietly(|| {
        runner.run(&(vec(any::<u16>(), TAPE), any::<u64>().no_shrink()), |(tape, rest)| {
            run(tape, rest);
            Ok(())
        })
    });
    if let Err(TestError::Fail(reason, (tape, rest))) = &result {
        let name = std::thread::current().name().unwrap_or_default().to_owned();
        let code = encode(tape, *rest, seed, place);
        eprintln!("To replay the smallest failing case:\n  MUSAIC_REPLAY={code} cargo test {name}");
        run(tape.clone(), *rest);
        panic!("{reason}");
    }
    result.expect("no case is rejected");
}

fn quietly<T>(run: impl FnOnce() -> T) -> T {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                usual(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = run();
    IS_QUIET.set(false);
    result
}

/// The seed and the line tell apart the calls of one test.
fn encode(tape: &[u16], rest: u64, seed: u64, line: u32) -> String {
    let used = tape.iter().rposition(|&mark| mark != 0).map_or(0, |last| last + 1);
    let marks = tape[..used].iter().map(|&mark| u64::from(mark));
    let numbers = [seed, line.into(), rest].into_iter().chain(marks);
    numbers.map(|number| format!("{number:x}")).collect::<Vec<_>>().join(".")
}

fn decode(code: &str, seed: u64, line: u32) -> Option<Rng> {
    let number = |digits| u64::from_str_radix(digits, 16).expect("a code that a failure printed");
    let numbers: Vec<u64> = code.split('.').map(number).collect();
    let (&[its_seed, its_line, rest], marks) = numbers.split_first_chunk()?;
    let mut tape: Vec<u16> = marks.iter().map(|&mark| mark as u16).collect();
    tape.resize(TAPE, 0);
    ((its_seed, its_line) == (seed, line.into())).then(|| Rng::with_tape(tape, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_is_shrunk_to_the_least() {
        let mut last = Vec::new();
        let test = std::panic::AssertUnwindSafe(|| {
            cases(1, 100, |rng| {
                last = (0..rng.usize(..20)).map(|_| rng.u32(..100)).collect();
                assert!(last.iter().all(|&number| number < 90));
            });
        });
        assert!(std::panic::catch_unwind(test).is_err());
        assert_eq!(last.pop(), Some(90));
        assert!(last.iter().all(|&number| number == 0), "{last:?}");
    }

    #[test]
    fn a_code_replays_its_case() {
        let mut tape = vec![0; TAPE];
        tape[..3].copy_from_slice(&[40_000, 0, 7]);
        let draws = |mut rng: Rng| (0..2 * TAPE).map(|_| rng.u64(..)).collect::<Vec<_>>();
        let code = encode(&tape, 99, 5, 12);
        assert_eq!(draws(decode(&code, 5, 12).unwrap()), draws(Rng::with_tape(tape, 99)));
        assert!(decode(&code, 5, 13).is_none());
    }
}
