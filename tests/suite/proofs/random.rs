//! Seeded random questions in every logic. Each answer has a certificate, which is read back and verified.

use std::time::Duration;

use musaic::{Certificate, Decider, Limits, Property, Question, Report, Style};
use testkit::Rng;
use testkit::oracle::Grammar;
use testkit::paths::Logic;

/// A formula, and another that is often close to it.
fn formulas(rng: &mut Rng, formula: &impl Fn(&mut Rng, usize) -> String) -> [String; 2] {
    let conjunction = |rng: &mut Rng| {
        let parts = (0..rng.usize(1..4)).map(|_| {
            let size = rng.usize(1..6);
            format!("({})", formula(rng, size))
        });
        Vec::from_iter(parts).join(" & ")
    };
    let swaps = [
        ("mu", "nu"),
        ("nu", "mu"),
        (" & ", " | "),
        (" | ", " & "),
        ("F ", "G "),
        ("G ", "F "),
        ("p", "q"),
    ];
    let (first, (old, new)) = (conjunction(rng), swaps[rng.usize(..swaps.len())]);
    let second = if rng.u8(..3) == 0 { conjunction(rng) } else { first.replacen(old, new, 1) };
    [first, second]
}

fn answers_are_proved(seed: u64, formula: impl Fn(&mut Rng, usize) -> String) {
    // With a model, without one, and without an answer.
    let mut counts = [0; 3];
    testkit::cases(seed, 125, |rng| {
        let texts = formulas(rng, &formula);
        let both = [format!("({}) & !({})", texts[0], texts[1])];
        let kind = rng.u8(..5);
        let texts = [&texts[..1], &texts[..1], &both, &texts, &texts][usize::from(kind)];
        let properties = Vec::from_iter(texts.iter().map(|it| Property::parse(it).unwrap()));
        let question = match (kind, &properties[..]) {
            (1, [only]) => Question::Valid(only),
            (_, [only]) => Question::Satisfiable(only),
            (3, _) => Question::Implies(&properties[0], &properties[1]),
            _ => Question::Equivalent(&properties[0], &properties[1]),
        };
        let limits = Limits::default().time(Duration::from_secs(5));
        let decider = Decider::new().total(rng.u8(..3) > 0).limits(limits).keep_certificate(true);
        let decision = match decider.explain(rng.u8(..4) == 0).decide(question, |_| Ok(())) {
            Err(error) if error.limit().is_some() => return counts[2] += 1,
            other => other.unwrap_or_else(|error| panic!("{question:?}: {error}")),
        };
        let certificate = Certificate::parse(&decision.certificate().unwrap().to_string()).unwrap();
        let found = Decider::new().verify(&certificate, &properties, |_| Ok(())).unwrap();
        assert_eq!(found.holds(), Some(decision.answer()), "{question:?}: {found:?}");
        let report = decision.report(&Style::text()).to_string();
        assert!(
            !["\\0", "\\u{0}", "tile", "automat"].iter().any(|it| report.contains(it)),
            "{report}"
        );
        counts[usize::from(decision.model().is_none())] += 1;
    });
    println!("seed {seed}: {counts:?}");
    assert!(counts[..2].iter().all(|&count| count > 20 + 4 * counts[2]), "{counts:?}");
}

#[test]
fn in_the_calculus_and_in_ctl() {
    for (seed, grammar) in
        (1..).zip([Grammar::MU, Grammar::LABELLED_MU, Grammar::CTL, Grammar::FULL])
    {
        answers_are_proved(seed, |rng, size| grammar.formula(rng, size).to_string());
    }
}

#[test]
fn in_ltl_and_in_ctl_star() {
    for (seed, logic) in (5..).zip([Logic::FUTURE, Logic::LTL, Logic::CTL_STAR, Logic::FULL]) {
        answers_are_proved(seed, |rng, size| logic.formula(rng, size - 1).to_string());
    }
}

#[test]
fn a_file_of_path_formulas_is_their_conjunction() {
    testkit::cases(9, 100, |rng| {
        let logic = [Logic::LTL, Logic::CTL_STAR][rng.usize(..2)];
        let [f, g] = [(); 2].map(|()| {
            let size = rng.usize(..4);
            logic.formula(rng, size).to_string()
        });
        let properties = [format!("{f}; {g};"), format!("({f}) & ({g})")]
            .map(|text| Property::parse(&text).unwrap());
        let [file, conjunction] = &properties;
        let decider = Decider::new().total(true).keep_certificate(true);
        let decide = |question| decider.decide(question, |_| Ok(())).unwrap();
        let same = decide(Question::Equivalent(file, conjunction));
        let found = decider.verify(same.certificate().unwrap(), &properties, |_| Ok(())).unwrap();
        assert_eq!(found.holds(), Some(true), "{f}; {g}");
        for question in [Question::Satisfiable, Question::Valid] {
            let answers = [file, conjunction].map(|it| decide(question(it)).answer());
            assert_eq!(answers[0], answers[1], "{f}; {g}");
        }
    });
}
