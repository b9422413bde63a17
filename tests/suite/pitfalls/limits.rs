//! A limit ends a run with a report, and takes no answer away.

use std::time::{Duration, Instant};

use musaic::{Decider, Error, ErrorKind, Event, Limits, Property, Question};

use super::shell;
use crate::support::Scratch;

#[test]
#[cfg(target_os = "linux")]
fn a_refused_allocation_is_no_answer() {
    // Each needs far more than it gets: at once, in many small pieces, and for a stack.
    let folder = Scratch::new()
        .with("m.aut", "des (0,0,4000000)\n")
        .with("wide.mu", (0..400_000).map(|it| format!("p{it} & ")).collect::<String>() + "q")
        .with("deep.mu", "(".repeat(20_000) + "p" + &")".repeat(20_000));
    for line in ["model minimize m.aut", "sat wide.mu"] {
        let run = shell(&folder, &format!("ulimit -v 70000; musaic {line} --json"));
        let answer = run.exits(3).reports("out of memory").json();
        assert_eq!((answer["answer"].is_null(), &answer["reason"]), (true, &"memory".into()));
    }
    for line in ["sat deep.mu", "check m.aut -e true -e false --threads 64"] {
        let run = shell(&folder, &format!("ulimit -v 70000; musaic {line}"));
        assert!(run.status == 0 || run.exits(3).stderr.contains("out of memory"));
    }
}

#[test]
fn the_verdict_stands_where_a_limit_ends_the_search_for_a_core() {
    let property = Property::parse("p & q & r & !p").unwrap();
    let deadline = Instant::now() + Duration::from_secs(2);
    let decider = Decider::new().core(true).limits(Limits::default().deadline(deadline));
    let decision = decider.decide(Question::Satisfiable(&property), |event| {
        if let Event::Provisional(decision) = event {
            assert!(!decision.answer());
            std::thread::sleep(deadline.saturating_duration_since(Instant::now()));
        }
        Ok(())
    });
    let decision = decision.unwrap();
    assert!(!decision.answer() && !decision.is_core_minimal());
    assert_eq!(decision.core().unwrap().len(), 4);
}

#[test]
fn a_core_is_printed_once_and_strictness_still_counts() {
    let run =
        |formula| Scratch::new().musaic(&["sat", "--core", "--json", "--strict", "-e", formula]);
    assert_eq!(run("p & q & !p").exits(1).json()["minimal"], true);
    assert_eq!(run("p & !p & mu X. <>Y").exits(2).stdout, "");
}

#[test]
fn the_handler_of_progress_can_end_a_search() {
    let property = Property::parse("AG EF p & AG EF !p").unwrap();
    let result = Decider::new().decide(Question::Satisfiable(&property), |event| match event {
        Event::Progress(_) => Err(Error::out_of_memory()),
        _ => Ok(()),
    });
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Memory);
}
