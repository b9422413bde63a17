//! Seeded comparisons of the searches with each other and with the oracle.

use std::cell::RefCell;

use testkit::{Rng, cases};

use super::demand::Demand;
use super::prepare::{Classes, prepare};
use super::technique::{Technique, Techniques};
use super::tiler::Tiler;
use super::*;
use crate::automaton::{Automaton, Conjoin, Question, TransitionCondition, Translation};
use crate::budget::Budget;
use crate::formula::Property;
use crate::game::{Player, Vertex, solve};
use crate::omega::sorted;
use testkit::known::Construction;
use testkit::oracle::{
    Connective, Formula, Grammar, Kripke, Oracle, Path, Quantifier, random_model,
};
use testkit::paths::Logic;

fn automaton(formula: &Formula) -> Automaton {
    automaton_of(&formula.to_string())
}

fn both(left: Formula, right: Formula) -> Formula {
    Formula::Binary(Connective::And, Box::new(left), Box::new(right))
}

fn grammar(rng: &mut Rng) -> Grammar {
    let grammars = [Grammar::MU, Grammar::MU, Grammar::LABELLED_MU, Grammar::CTL, Grammar::FULL];
    Grammar { propositions: rng.usize(1..=3), ..grammars[rng.usize(..grammars.len())] }
}

/// A conjunction, partly of invariants, so that about as many are satisfiable as not.
fn specification(rng: &mut Rng, size: usize) -> Formula {
    let grammar = grammar(rng);
    let conjunct = |_| {
        let size = rng.usize(1..=size);
        let formula = grammar.formula(rng, size);
        match rng.u8(..3) {
            0 => Formula::Ctl(Quantifier::All, Path::Globally(Box::new(formula))),
            _ => formula,
        }
    };
    (0..3).map(conjunct).reduce(both).unwrap()
}

fn structures(rng: &mut Rng) -> Structures {
    if rng.bool() { Structures::Total } else { Structures::WithDeadEnds }
}

/// The answer, unless it takes long: without some techniques, a few small formulas do.
fn ask(question: Question, among: Structures, techniques: Techniques) -> Option<Answer> {
    ask_for(Size::Any, question, among, techniques)
}

fn ask_for(
    size: Size,
    question: Question,
    among: Structures,
    techniques: Techniques,
) -> Option<Answer> {
    let (searches, refuted) = (question.searches(), RefCell::default());
    let search = |budget: &Budget| {
        let search =
            Search { techniques, refuted: Some(&refuted), ..Search::new(among, size, budget) };
        match search.answer(question) {
            Err(SatError::Exhausted(limit)) => Err(limit),
            result => Ok(result.unwrap()),
        }
    };
    let answer = Budget::unlimited().within(50_000, search).unwrap()?;
    if answer.example.is_none() {
        assert_eq!(refuted.borrow().len(), searches.len());
        for (refuted, claims) in refuted.take().into_iter().zip(searches) {
            assert_proved(refuted, &Automaton::conjoin(&claims), among, techniques);
        }
    }
    Some(answer)
}

fn assert_proved(
    refuted: Refuted,
    automaton: &Automaton,
    among: Structures,
    techniques: Techniques,
) {
    let budget = &Budget::unlimited();
    let origins = automaton.states.iter().filter_map(|it| it.origin.as_ref());
    let text = sorted(origins.map(|it| &it.place.source.text));
    let proof = refuted
        .prove(budget)
        .unwrap_or_else(|why| panic!("{why}: {text:?} {among:?} {techniques:?}"));
    let found = proof.verify(automaton, among == Structures::Total, budget);
    assert_eq!(found, Ok(()), "{text:?} {among:?} {techniques:?} {}", serde_json::json!(proof));
}

fn has_model(automaton: &Automaton, among: Structures, techniques: Techniques) -> Option<bool> {
    ask(Question::Satisfiable(automaton), among, techniques).map(|verdict| verdict.answer)
}

fn kripke(example: &Example) -> Kripke {
    Kripke::from_json(&serde_json::json!(example.model.to_json()))
}

#[test]
fn no_technique_changes_an_answer_and_the_oracle_agrees() {
    let mut answers = [0, 0];
    cases(1, 1500, |rng| {
        let (formula, among) = (specification(rng, 7), structures(rng));
        let automaton = automaton(&formula);
        let Some(expected) = has_model(&automaton, among, Techniques::NONE) else { return };
        for techniques in [Techniques::ALL, Techniques::random(rng), Techniques::random(rng)] {
            let Some(verdict) = ask(Question::Satisfiable(&automaton), among, techniques) else {
                continue;
            };
            assert_eq!(verdict.answer, expected, "{formula} {among:?} {techniques:?}");
            if let Some(model) = verdict.example.as_ref().map(kripke) {
                assert!(Oracle::new(&model).holds(&formula), "{formula}\n{}", model.to_text());
                assert!(among != Structures::Total || model.is_total(), "{formula}");
            }
        }
        for states in (1..=3).cycle().take(if expected { 0 } else { 12 }) {
            let model = random_model(rng, states, among == Structures::Total);
            assert!(!Oracle::new(&model).satisfying(&formula).contains(&true), "{formula}");
        }
        answers[usize::from(expected)] += 1;
    });
    assert!(answers.iter().all(|&count| count > 300), "{answers:?}");
}

#[test]
fn no_formula_is_satisfiable_with_its_negation() {
    let mut refuted = 0;
    cases(2, 1000, |rng| {
        let size = rng.usize(1..9);
        let formula = grammar(rng).formula(rng, size);
        let contradiction = automaton(&both(formula.negated(), formula.clone()));
        // Merging sees the contradiction at once.
        let techniques = Techniques::random(rng).without(Technique::Merge);
        for techniques in [techniques, Techniques::ALL] {
            let answer = has_model(&contradiction, structures(rng), techniques);
            assert_ne!(answer, Some(true), "{formula} {techniques:?}");
            refuted += usize::from(answer.is_some());
        }
    });
    assert!(refuted > 1900, "{refuted}");
}

/// Most of these searches end before the simulation game is due, so here it is played alone.
#[test]
fn simulation_refutes_only_what_has_no_model() {
    let (budget, mut refuted) = (Budget::unlimited(), 0);
    cases(3, 1000, |rng| {
        let (grammar, among) = (grammar(rng), structures(rng));
        let formula = grammar.formula(rng, 6);
        // A near copy, which may be weaker, stronger or neither.
        let swaps =
            [("mu", "nu"), ("nu", "mu"), ("&", "|"), ("|", "&"), ("[]", "<>"), ("AF", "EF")];
        let (old, new) = swaps[rng.usize(..swaps.len())];
        let text = format!("({formula}) & !({})", formula.to_string().replacen(old, new, 1));
        let Ok(property) = Property::from_text(&text) else { return };
        let automaton = property.automaton(&Translation::default()).unwrap().automaton;
        let techniques = Techniques::random(rng).without(Technique::Simulation);
        let closure = prepare(&automaton, among, Classes::Quietest, techniques, &budget).unwrap();
        let mut tiler = Tiler::new(&closure, techniques, &budget);
        tiler.journal = Some(proof::Journal::default());
        simulation::play(&closure, &mut tiler, 100_000).unwrap();
        if tiler.knows_lost(&Demand::of(closure.start)) {
            let answer =
                has_model(&automaton, among, Techniques::ALL.without(Technique::Simulation));
            assert_ne!(answer, Some(true), "{text} {among:?}");
            refuted += usize::from(answer.is_some());
            let journal = tiler.journal.take().unwrap();
            assert_proved(Refuted { closure, journal }, &automaton, among, techniques);
        }
    });
    assert!(refuted > 300, "{refuted}");
}

/// Formulas that all hold in one state of the model.
fn theory_of(rng: &mut Rng, model: &Kripke, count: usize) -> Formula {
    let grammar = grammar(rng);
    let conjunct = |_| {
        let size = rng.usize(2..10);
        let formula = grammar.formula(rng, size);
        if Oracle::new(model).holds(&formula) { formula } else { formula.negated() }
    };
    (0..count).map(conjunct).reduce(both).unwrap()
}

#[test]
fn what_holds_in_a_model_is_satisfiable_with_no_more_states() {
    let mut smallest = 0;
    cases(4, 400, |rng| {
        let (among, states) = (structures(rng), rng.usize(1..5));
        let model = random_model(rng, states, among == Structures::Total);
        let formula = theory_of(rng, &model, 6);
        let (automaton, techniques) = (automaton(&formula), Techniques::random(rng));
        let question = Question::Satisfiable(&automaton);
        let Some(verdict) = ask_for(Size::Smallest, question, among, techniques) else { return };
        let example = verdict.example.unwrap_or_else(|| panic!("{formula} {techniques:?}"));
        smallest += usize::from(example.is_smallest);
        assert!(!example.is_smallest || example.model.state_count() <= states, "{formula}");
        assert!(Oracle::new(&kripke(&example)).holds(&formula), "{formula}");
    });
    assert!(smallest > 380, "{smallest}");
}

#[test]
fn the_whole_tile_game_is_won_exactly_if_there_is_a_model() {
    let mut answers = [0, 0];
    cases(5, 300, |rng| {
        let (formula, among) = (specification(rng, 4), structures(rng));
        let (automaton, budget) = (automaton(&formula), Budget::unlimited());
        let built = budget.within(5000, |budget| TileGame::new(&automaton, among, budget));
        let Some(TileGame { game, names }) = built.unwrap() else { return };
        assert_eq!(names.len(), game.vertex_count());
        let is_won = solve(&game, &budget).unwrap().winner(Vertex::new(0)) == Player::Even;
        assert_eq!(Some(is_won), has_model(&automaton, among, Techniques::ALL), "{formula}");
        answers[usize::from(is_won)] += 1;
    });
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn forgetting_keeps_exactly_the_consequences_without_the_proposition() {
    let budget = Budget::unlimited();

    let implies = |left: &_, right: &_| {
        ask(Question::Implies(left, right), Structures::WithDeadEnds, Techniques::ALL)
            .map(|it| it.answer)
    };
    let mut answers = [0, 0];
    cases(6, 300, |rng| {
        let grammar = Grammar { propositions: 2, ..grammar(rng) };
        let formula = both(grammar.formula(rng, 3), grammar.formula(rng, 3));
        let original = automaton(&formula);
        let forgetful = forget(&original, &["q".to_owned()], &budget).unwrap();
        for state in &forgetful.states {
            if let TransitionCondition::Literal(proposition, _) = state.condition {
                assert_eq!(forgetful.propositions[proposition], "p", "{formula}");
            }
        }
        assert_ne!(implies(&original, &forgetful), Some(false), "{formula}");
        for _ in 0..6 {
            let other = Grammar { propositions: 1, ..grammar }.formula(rng, 3);
            let both = [&original, &forgetful].map(|premise| implies(premise, &automaton(&other)));
            if let [Some(follows), Some(still_follows)] = both {
                assert_eq!(still_follows, follows, "{formula} and {other}");
                answers[usize::from(follows)] += 1;
            }
        }
    });
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn a_conflict_is_unsatisfiable_and_minimal() {
    let budget = Budget::unlimited();
    let search = Search::new(Structures::Total, Size::Any, &budget);
    let mut conflicts = 0;
    cases(7, 150, |rng| {
        let parts: Vec<_> = (0..9).map(|_| Grammar::CTL.formula(rng, 2)).collect();
        let is_satisfiable = |chosen: &mut dyn Iterator<Item = usize>| {
            let formula = chosen.map(|it| parts[it].clone()).fold(Formula::Constant(true), both);
            has_model(&automaton(&formula), Structures::Total, Techniques::ALL).unwrap()
        };
        if !is_satisfiable(&mut (0..parts.len())) {
            let conflict =
                search.conflict(&parts.iter().map(automaton).collect::<Vec<_>>()).unwrap();
            let core = conflict.conjuncts.iter().copied();
            assert!(conflict.is_minimal && !is_satisfiable(&mut core.clone()));
            assert!(
                core.clone().all(|out| is_satisfiable(&mut core.clone().filter(|&it| it != out)))
            );
            conflicts += 1;
        }
    });
    assert!(conflicts > 30);
}

#[test]
fn a_long_chain_of_implications_is_found_necessary_in_a_few_searches() {
    let (budget, searches) = (Budget::unlimited(), std::cell::Cell::new(0));
    let observer = &|it: &Statistics| searches.update(|n| n + usize::from(it.tiles == 0));
    let search = Search { observer, ..Search::new(Structures::Total, Size::Any, &budget) };
    for link in ["(p# -> p@)", "AG (p# -> AX p@)", "AG (p# -> AF p@)"] {
        let link = |n: usize| link.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
        let others = ["p0", "AG !p200", "EF q", "(p7 | r)"].map(String::from);
        let parts = (0..200).map(link).chain(others).map(|text| automaton_of(&text));
        let conflict = search.conflict(&parts.collect::<Vec<_>>()).unwrap();
        assert!(conflict.is_minimal && conflict.conjuncts.into_iter().eq(0..202));
        assert!(searches.take() < 50);
    }
}

fn automaton_of(text: &str) -> Automaton {
    Property::from_text(text).unwrap().automaton(&Translation::default()).unwrap().automaton
}

/// Its smallest model is a full binary tree, in which each node remembers the way to it.
fn branching(depth: usize) -> String {
    let level = |n: usize| {
        let kept = (0..n).map(|i| format!(" & (p{i} -> []p{i}) & (!p{i} -> []!p{i})"));
        format!("{}(<>p{n} & <>!p{n}{})", "[]".repeat(n), kept.collect::<String>())
    };
    (0..depth).map(level).collect::<Vec<_>>().join(" & ")
}

#[test]
fn a_deep_or_a_shallow_failure_is_found_without_building_the_tree() {
    let (budget, positions) = (Budget::unlimited(), std::cell::Cell::new(0));
    let observer = &|it: &Statistics| positions.set(it.positions);
    let techniques = Techniques::ALL.without(Technique::Simulation).without(Technique::SmallModels);
    let search = Search {
        observer,
        techniques,
        ..Search::new(Structures::WithDeadEnds, Size::Any, &budget)
    };
    let (tree, clash) = (branching(14), "([]q & [](q -> r) & <>!r)");
    for text in [
        format!("{tree} & {}{clash}", "[]".repeat(14)),
        format!("<>({tree}) & <><>{clash}"),
        format!("<><>{clash} & <>({tree})"),
    ] {
        assert!(matches!(search.run(&automaton_of(&text)), Ok(Finding::NoModel)));
        assert!(positions.get() < 1000, "{} positions", positions.get());
    }
}

fn modal_formula(rng: &mut Rng, depth: usize) -> String {
    let literal = |rng: &mut Rng| match (["", "!"][rng.usize(..2)], depth > 0 && rng.u8(..3) > 0) {
        (sign, true) => format!("{sign}[]({})", modal_formula(rng, depth - 1)),
        (sign, false) => format!("{sign}p{}", rng.u8(..2)),
    };
    format!("{} | {}", literal(rng), literal(rng))
}

#[test]
fn the_order_of_goals_changes_no_answer() {
    let mut answers = [0, 0];
    cases(8, 200, |rng| {
        let clauses = (0..rng.usize(8..30)).map(|_| format!("({})", modal_formula(rng, 3)));
        let text = clauses.collect::<Vec<_>>().join(" & ");
        let (automaton, among) = (automaton_of(&text), structures(rng));
        let techniques = Techniques::ALL.without(Technique::SmallModels);
        let [plain, diving] = [techniques.without(Technique::DepthFirst), techniques]
            .map(|it| has_model(&automaton, among, it).unwrap());
        assert_eq!(diving, plain, "{text} {among:?}");
        answers[usize::from(plain)] += 1;
    });
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

/// These clauses have no units, so each refutation learns from conflicts under the descent's guesses.
#[test]
fn the_descent_survives_conflicts_under_its_guesses() {
    let mut answers = [0, 0];
    cases(9, 100, |rng| {
        let clauses: Vec<_> =
            (0..56).map(|_| [(); 3].map(|()| (rng.u32(..12), rng.bool()))).collect();
        let holds = |bits: u32| {
            clauses.iter().all(|it| it.iter().any(|&(p, value)| (bits >> p & 1 == 1) == value))
        };
        let expected = (0..1 << 12).any(holds);
        let literal = |(p, value)| format!("{}p{p}", if value { "" } else { "!" });
        let texts = clauses.iter().map(|it| format!("({})", it.map(literal).join(" | ")));
        let text = texts.collect::<Vec<_>>().join(" & ");
        let techniques = Techniques::of([Technique::Guide, Technique::Breakpoint]);
        let answer = has_model(&automaton_of(&text), Structures::WithDeadEnds, techniques);
        assert_eq!(answer, Some(expected), "{text}");
        answers[usize::from(expected)] += 1;
    });
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

/// The simulation game follows the boxes that sent axioms, by ranks that were found without them. A
/// trace that passes one for ever must not count as bad, whatever else it passes.
#[test]
fn the_box_of_an_axiom_has_the_most_significant_even_rank() {
    let mut boxes = 0;
    cases(10, 500, |rng| {
        let (formula, among) = (specification(rng, 7), structures(rng));
        let (automaton, techniques) = (automaton(&formula), Techniques::random(rng));
        let closure =
            prepare(&automaton, among, Classes::Quietest, techniques, &Budget::unlimited())
                .unwrap();
        for (q, _) in closure.axiom_boxes.iter_enumerated().filter(|it| it.1.is_some()) {
            assert_eq!(closure.layers.rank(q), 0, "{formula} {techniques:?}");
            boxes += 1;
        }
    });
    assert!(boxes > 100, "{boxes}");
}

/// Lets one source of lemmas work alone, and proves the start if that is lost.
fn refutes_alone(
    text: &str,
    among: Structures,
    techniques: Techniques,
    source: impl Fn(&closure::Closure, &mut Tiler),
) -> bool {
    let (automaton, budget) = (automaton_of(text), Budget::unlimited());
    let closure = prepare(&automaton, among, Classes::Quietest, techniques, &budget).unwrap();
    let mut tiler = Tiler::new(&closure, techniques, &budget);
    tiler.journal = Some(proof::Journal::default());
    source(&closure, &mut tiler);
    let is_lost = tiler.knows_lost(&Demand::of(closure.start));
    if let Some(journal) = tiler.journal.take().filter(|_| is_lost) {
        assert_proved(Refuted { closure, journal }, &automaton, among, techniques);
    }
    is_lost
}

fn by_simulation(closure: &closure::Closure, tiler: &mut Tiler) {
    simulation::play(closure, tiler, 100_000).unwrap();
}

fn by_narrow_games(closure: &closure::Closure, tiler: &mut Tiler) {
    narrow::NarrowSearch::new().catch_up(closure, tiler, 100_000).unwrap();
}

#[test]
fn formulas_get_the_answer_that_they_were_made_to_have() {
    let mut answered = 0;
    cases(11, 300, |rng| {
        let (construction, among) = (Construction::ALL[rng.usize(..3)], structures(rng));
        let text = construction.branching(rng, 4, among == Structures::Total);
        let answer = has_model(&automaton_of(&text), among, Techniques::random(rng));
        assert_ne!(answer, Some(!construction.is_satisfiable()), "{text} {among:?}");
        answered += usize::from(answer.is_some());
    });
    assert!(answered > 270, "{answered}");
}

/// A changed fixpoint or connective makes many of these satisfiable, though only just.
#[test]
fn cuts_and_narrow_games_refute_only_what_has_no_model() {
    let mut refuted = [0, 0];
    cases(12, 300, |rng| {
        let (construction, among) = (Construction::ALL[rng.usize(1..3)], structures(rng));
        let swaps = [("mu", "nu"), ("nu", "mu"), ("&", "|"), ("AG", "EG"), ("AF", "EF"), ("", "")];
        let (old, new) = swaps[rng.usize(..swaps.len())];
        let text = construction.branching(rng, 4, false).replacen(
            &format!("{old} "),
            &format!("{new} "),
            1,
        );
        if Property::from_text(&text).is_err() {
            return;
        }
        let others = Techniques::ALL.without(Technique::Simulation).without(Technique::Narrow);
        for (source, count) in [by_simulation, by_narrow_games].into_iter().zip(&mut refuted) {
            let techniques = if rng.bool() { Techniques::ALL } else { Techniques::random(rng) };
            if refutes_alone(&text, among, techniques, source) {
                assert_ne!(has_model(&automaton_of(&text), among, others), Some(true), "{text}");
                *count += 1;
            }
        }
    });
    assert!(refuted.iter().all(|&count| count > 100), "{refuted:?}");
}

#[test]
fn only_with_cuts_does_the_simulation_game_use_a_premise() {
    let induction = "AG (p -> <>AF p) & p & !(nu Y. <>AF Y)";
    let relay = "(nu G. <>true & []G & (mu F. a & []b | []F) & (mu F. b & []a | []F) \
        & mu X. (a -> [](nu Y. []Y & (a -> []X))) & (b -> [](nu Y. []Y & (b -> []X))))";
    for text in [induction, relay] {
        let refutes = |it| refutes_alone(text, Structures::WithDeadEnds, it, by_simulation);
        assert!(
            refutes(Techniques::ALL) && !refutes(Techniques::ALL.without(Technique::Cuts)),
            "{text}"
        );
    }
}

#[test]
fn a_narrow_game_undoes_a_distributive_law() {
    let text = "(nu X. mu Y. p & (<a>X | <b>Y)) & !(nu X. mu Y. p & <a>X | p & <b>Y)";
    let refutes = |source| refutes_alone(text, Structures::WithDeadEnds, Techniques::ALL, source);
    assert_eq!([by_simulation, by_narrow_games].map(refutes), [false, true]);
}

/// These are hard enough for a fixed order and the solver's own to take turns.
#[test]
fn pigeons_fit_exactly_if_there_are_enough_holes() {
    for (pigeons, holes) in [(8, 7), (8, 8)] {
        let somewhere = |i| {
            format!("({})", Vec::from_iter((0..holes).map(|h| format!("p{i}_{h}"))).join(" | "))
        };
        let pairs = (0..pigeons).flat_map(|i| (0..i).map(move |j| (i, j)));
        let apart =
            pairs.flat_map(|(i, j)| (0..holes).map(move |h| format!("!(p{i}_{h} & p{j}_{h})")));
        let text = Vec::from_iter((0..pigeons).map(somewhere).chain(apart)).join(" & ");
        let answer = has_model(
            &automaton_of(&format!("<>({text})")),
            Structures::WithDeadEnds,
            Techniques::ALL,
        );
        assert_eq!(answer, Some(pigeons <= holes));
    }
}

#[test]
fn a_path_formula_that_is_read_as_ctl_keeps_its_meaning() {
    let mut read = 0;
    cases(14, 1000, |rng| {
        let (logic, size) =
            (Logic { past: false, steps: false, ..Logic::CTL_STAR }, rng.usize(1..6));
        let text = logic.formula(rng, size).to_string();
        let property = Property::from_text(&text).unwrap();
        let Some(readable) = property.as_ctl(&Budget::unlimited()) else { return };
        let question = Question::Equivalent(&readable, &automaton_of(&text));
        assert!(
            ask(question, Structures::Total, Techniques::ALL).is_none_or(|it| it.answer),
            "{text}"
        );
        read += 1;
    });
    assert!(read > 200, "{read}");
}

#[test]
fn complements_are_proved_where_an_unfolding_merges_with_its_fixpoint() {
    let step = |x: &str| format!("{x} | [true]AF ({x} | <false>{x})");
    let fixpoint = format!("(nu Z. mu Y. {})", step("Z"));
    let left = "nu A. mu B. nu C. mu D. [true]AF (<false>C | C) | C";
    let given = automaton_of(&format!("!(({left}) <-> (mu V. {}))", step(&fixpoint)));
    let techniques = Techniques::ALL.without(Technique::Simplify);
    assert_eq!(has_model(&given, Structures::WithDeadEnds, techniques), Some(false));
}

#[test]
fn a_counter_that_must_overflow_is_refuted_without_a_lemma_for_each_value() {
    let carry =
        |bit: usize| Vec::from_iter((0..bit).map(|it| format!("b{it} & "))).concat() + "true";
    let flip = |bit| {
        format!("(({0} <-> b{bit}) -> []!b{bit}) & (!({0} <-> b{bit}) -> []b{bit})", carry(bit))
    };
    let rules = Vec::from_iter((0..7).map(flip)).join(" & ");
    let zero = Vec::from_iter((0..7).map(|bit| format!("!b{bit}"))).join(" & ");
    let given = automaton_of(&format!("{zero} & AG ({rules} & !({}))", carry(7)));
    let lemmas = |techniques| {
        let (budget, lemmas) = (Budget::unlimited(), std::cell::Cell::new(0));
        let observer = &|it: &Statistics| lemmas.set(it.lemmas);
        let search =
            Search { techniques, observer, ..Search::new(Structures::Total, Size::Any, &budget) };
        assert!(matches!(search.run(&given), Ok(Finding::NoModel)));
        assert_eq!(has_model(&given, Structures::Total, techniques), Some(false));
        lemmas.get()
    };
    assert!(lemmas(Techniques::ALL) < 20);
    assert!(lemmas(Techniques::ALL.without(Technique::ForcedLosses)) > 100);
}
