//! Seeded random questions and word automata, against evaluation on lassos and the tableau.

use musaic::{Decider, Decision, Export, Format, Limits, WordAutomaton};
use testkit::Rng;
use testkit::oracle::{Edge, Kripke, PROPOSITIONS, random_model};
use testkit::paths::{Lasso, Letter, Logic, Tableau};

use super::random::parse;

fn witness(decision: &Decision) -> Option<Kripke> {
    let text = decision.model()?.export(Format::Json, Limits::default()).unwrap().to_string();
    Some(Kripke::from_json(&serde_json::from_str(&text).unwrap()))
}

fn random_lasso(rng: &mut Rng, length: usize) -> Lasso {
    let letter = |_| Letter {
        props: PROPOSITIONS.iter().filter(|_| rng.bool()).map(|&it| it.into()).collect(),
        step: Some([None, Some("a"), Some("b")][rng.usize(..3)].map(String::from)),
    };
    Lasso { letters: (0..length).map(letter).collect(), entry: rng.usize(..length) }
}

/// The model whose paths are all words without actions.
fn all_words() -> Kripke {
    let holding =
        |s: usize| (0..3).filter(move |bit| s >> bit & 1 == 1).map(|it| PROPOSITIONS[it].into());
    Kripke {
        names: (0..8).map(|s| format!("s{s}")).collect(),
        props: (0..8).map(|s| holding(s).collect()).collect(),
        edges: (0..64).map(|it| Edge { from: it / 8, action: None, to: it % 8 }).collect(),
        initial: vec![0],
    }
}

#[test]
fn the_four_questions_agree_with_the_tableau_and_give_lassos() {
    let (logic, model, mut refuted) = (Logic { steps: false, ..Logic::LTL }, all_words(), 0);
    testkit::cases(1, 150, |rng| {
        let [f, g] = [(); 2].map(|()| logic.formula(rng, 2).under(["F", "G"][rng.usize(..2)]));
        let (decider, [left, right]) = (Decider::new(), [&f, &g].map(parse));
        let (decision, sought, is_sat) = match rng.u8(..4) {
            0 => (decider.sat(&parse(&f.clone().with("&", g.clone()))), f.with("&", g), true),
            1 => (decider.valid(&left), f.under("!"), false),
            2 => (decider.implies(&left, &right), f.with("&", g.under("!")), false),
            _ => (decider.equiv(&left, &right), f.with("<->", g).under("!"), false),
        };
        let (decision, answers) =
            (decision.unwrap(), Tableau::new(&model, &[]).answers(&sought.clone().under("E")));
        let exists = answers.contains(&Some(true));
        assert_eq!(decision.answer(), exists == is_sat, "{sought}");
        assert_eq!(witness(&decision).is_some_and(|it| Lasso::of(&it).satisfies(&sought)), exists);
        refuted += usize::from(!exists);
    });
    assert!(refuted > 10, "{refuted}");
}

#[test]
fn no_lasso_is_shorter_than_the_smallest() {
    testkit::cases(2, 100, |rng| {
        let formula = Logic::LTL.formula(rng, 4).with("&", Logic::LTL.formula(rng, 2).under("X"));
        let decision = Decider::new().smallest().sat(&parse(&formula)).unwrap();
        let found = witness(&decision).map(|it| Lasso::of(&it));
        assert!(
            found.iter().all(|it| it.satisfies(&formula) && decision.is_smallest()),
            "{formula}"
        );
        let shortest = found.map_or(4, |it| it.letters.len());
        for length in (1..shortest).flat_map(|it| [it; 40]) {
            assert!(!random_lasso(rng, length).satisfies(&formula), "{formula}");
        }
    });
}

#[test]
fn what_holds_somewhere_is_satisfiable_in_ctl_star() {
    testkit::cases(3, 150, |rng| {
        let [f, g] =
            [(); 2].map(|()| Logic::CTL_STAR.formula(rng, 3).under(["A", "E"][rng.usize(..2)]));
        let (formula, total) = (f.with("&", g), rng.bool());
        let holds_in = |model: &Kripke| Tableau::new(model, &[]).answers(&formula);
        match witness(&Decider::new().total(total).sat(&parse(&formula)).unwrap()) {
            Some(model) => assert_eq!(holds_in(&model)[model.initial[0]], Some(true), "{formula}"),
            None => {
                assert!(!holds_in(&random_model(rng, 12, total)).contains(&Some(true)), "{formula}")
            }
        }
    });
}

/// Whether an automaton in HOA, with sums of cubes as its labels, accepts the word.
fn accepts(hoa: &str, word: &Lasso) -> bool {
    let names = hoa.lines().find(|it| it.starts_with("AP:")).unwrap().split('"').skip(1).step_by(2);
    let names: Vec<_> = names.collect();
    let states: Vec<_> = hoa.trim_end_matches("--END--\n").split("\nState: ").skip(1).collect();
    let successors = |(q, at): (usize, usize)| {
        let holds = |literal: &str| match literal.trim_start_matches('!').parse::<usize>() {
            Ok(atom) => {
                word.letters[at].props.iter().any(|it| it == names[atom])
                    != literal.starts_with('!')
            }
            Err(_) => literal == "t",
        };
        let edges = states[q].lines().skip(1).map(|it| it[1..].split_once("] ").unwrap());
        let open = edges.filter(|it| it.0.split(" | ").any(|cube| cube.split('&').all(holds)));
        let next = if at + 1 == word.letters.len() { word.entry } else { at + 1 };
        open.map(|it| (it.1.parse().unwrap(), next)).collect::<Vec<_>>()
    };
    let reached = |start| {
        let (mut pending, mut seen) = (successors(start), std::collections::BTreeSet::new());
        while let Some(pair) = pending.pop() {
            pending.extend(if seen.insert(pair) { successors(pair) } else { Vec::new() });
        }
        seen
    };
    reached((0, 0)).into_iter().any(|it| states[it.0].contains("{0}") && reached(it).contains(&it))
}

#[test]
fn a_word_automaton_accepts_the_lassos_that_satisfy_its_formula() {
    testkit::cases(4, 600, |rng| {
        let (logic, size) = (Logic { past: rng.bool(), ..Logic::FUTURE }, rng.usize(1..12));
        let formula = logic.formula(rng, size);
        let hoa = WordAutomaton::of(&parse(&formula), &Limits::default()).unwrap().to_string();
        for length in [1, 2, 2, 3, 3, 4, 5, 6] {
            let word = random_lasso(rng, length);
            assert_eq!(
                accepts(&hoa, &word),
                word.satisfies(&formula),
                "{formula}\n{word:?}\n{hoa}"
            );
        }
    });
}

/// More than a few conjuncts `F G f` are translated together, unless an `X` stands before each.
#[test]
fn many_persistences_mean_what_they_do_one_by_one() {
    let mut answers = [0, 0];
    testkit::cases(5, 150, |rng| {
        let context = Logic::LTL.formula(rng, 3);
        let (mut together, mut apart) = (context.clone(), context);
        for _ in 0..rng.usize(5..8) {
            let lasting = Logic::LTL.formula(rng, 1).with("|", Logic::LTL.formula(rng, 0));
            let operators = [["G", "F"], ["G", "F"], ["G", "F"], ["G", "F"], ["F", "G"]];
            let part = operators[rng.usize(..5)].into_iter().fold(lasting, |f, it| f.under(it));
            (together, apart) =
                (together.with("&", part.clone()), part.under("X").with("&", apart));
        }
        let [found, plain] = [&together, &apart].map(|it| Decider::new().sat(&parse(it)).unwrap());
        assert_eq!(found.answer(), plain.answer(), "{together}");
        assert!(witness(&found).iter().all(|it| Lasso::of(it).satisfies(&apart)), "{together}");
        answers[usize::from(found.answer())] += 1;
    });
    assert!(answers.iter().all(|&count| count > 15), "{answers:?}");
}
