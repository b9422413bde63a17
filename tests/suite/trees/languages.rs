//! Every operation on seeded random automata of every kind, tested by the trees that it accepts.
//!
//! The oracle says what the operands accept. A result is printed, read back and asked through
//! `accepts`, which the first test holds to the oracle.

use std::cell::Cell;

use musaic::{ConditionKind, ErrorKind, Limits, Model, Property, TreeAutomaton, TreeNode};
use testkit::Rng;

use super::generate::{KINDS, Shape};
use super::oracle::{Automaton, Condition, Formula, Game, Tree, Vertex};
use testkit::oracle::{Grammar, Oracle, random_model};

/// Random operands over one alphabet.
struct Case<'a> {
    rng: &'a mut Rng,
    shape: Shape,
    /// How often the expected answer was no, and yes.
    answers: &'a [Cell<usize>; 2],
}

fn limits() -> Limits {
    Limits::default()
}

/// Runs `test` on many cases, and makes sure that both answers were common.
fn for_cases(count: u32, test: impl Fn(&mut Case)) {
    let answers = Default::default();
    testkit::cases(1, count, |rng| {
        let degrees = [&[2][..], &[2], &[1], &[1, 2], &[0, 2], &[3]][rng.usize(..6)].to_vec();
        let letters = rng.usize(2..=3);
        let shape =
            Shape { kind: 0, states: 0, letters, degrees, is_alternating: false, rows: 0..=2 };
        test(&mut Case { rng, shape, answers: &answers });
    });
    let [no, yes] = answers.map(Cell::into_inner);
    assert!(no.min(yes) * 12 > no + yes, "{no} times no, and {yes} times yes");
}

impl Case<'_> {
    /// An automaton of any kind. It is smaller than `most` where constructions blow it up.
    fn automaton(&mut self, most: usize) -> (Automaton, TreeAutomaton) {
        let (kind, is_alternating) = (self.rng.usize(..KINDS.len()), self.rng.u8(..3) == 0);
        let most = most - usize::from(kind > 2) - usize::from(is_alternating);
        let states = self.rng.usize(2..=most.max(2));
        let plain =
            Shape { kind, states, is_alternating, ..self.shape.clone() }.automaton(self.rng);
        let parsed = TreeAutomaton::parse(&plain.to_text()).unwrap();
        (plain, parsed)
    }

    fn trees(&mut self) -> Vec<Tree> {
        (0..12).map(|round| self.shape.tree(self.rng, 1 + round / 2)).collect()
    }

    fn count(&self, answer: bool) -> bool {
        self.answers[usize::from(answer)].update(|count| count + 1);
        answer
    }

    /// Asserts the language of `result` on random trees, and on one that it accepts.
    #[track_caller]
    fn assert_language(
        &mut self,
        result: &TreeAutomaton,
        operands: &[&Automaton],
        expected: impl Fn(&Tree) -> bool,
    ) {
        let result = TreeAutomaton::parse(&result.to_string()).unwrap();
        assert_eq!(result.warnings().count(), 0, "{result}");
        let witness = result.is_nondeterministic().then(|| result.witness(limits()).unwrap());
        for tree in self.trees().into_iter().chain(witness.flatten().as_ref().map(plain)) {
            assert_eq!(
                result.accepts(&parsed(&tree), limits()).unwrap(),
                self.count(expected(&tree)),
                "{}\n{result}\n{}",
                operands.iter().map(|it| it.to_text()).collect::<Vec<_>>().join("\n"),
                tree.to_text()
            );
        }
    }
}

fn parsed(tree: &Tree) -> musaic::Tree {
    musaic::Tree::parse(&tree.to_text()).unwrap()
}

/// A witness, whose nodes are named `n0`, `n1` and so on.
fn plain(tree: &musaic::Tree) -> Tree {
    let node = |node: TreeNode| {
        let children = node.children().map(|child| child.name()[1..].parse().unwrap()).collect();
        (usize::from(node.letter().as_bytes()[0] - b'a'), children)
    };
    Tree(tree.nodes().map(node).collect())
}

#[test]
fn acceptance_agrees_with_mcnaughton() {
    for_cases(600, |case| {
        let (a, automaton) = case.automaton(5);
        for tree in case.trees() {
            let answer = automaton.accepts(&parsed(&tree), limits()).unwrap();
            assert_eq!(answer, case.count(a.accepts(&tree)), "{}\n{}", a.to_text(), tree.to_text());
        }
    });
}

/// Whether a formula is true when just the moves that satisfy `chosen` are.
fn satisfied(formula: &Formula, chosen: &dyn Fn(usize, usize) -> bool) -> bool {
    match formula {
        Formula::Move(direction, state) => chosen(*direction, *state),
        Formula::All(parts) => parts.iter().all(|part| satisfied(part, chosen)),
        Formula::Any(parts) => parts.iter().any(|part| satisfied(part, chosen)),
    }
}

#[test]
fn evidence_meets_the_rows_and_all_its_paths_are_won() {
    let at = |node: TreeNode| node.name()[1..].split('.').next().unwrap().parse::<usize>().unwrap();
    let state = |node: TreeNode| node.letter()[1..].parse::<usize>().unwrap();
    for_cases(200, |case| {
        let (a, automaton) = case.automaton(5);
        for tree in case.trees() {
            let is_run = case.count(a.accepts(&tree));
            let evidence = automaton.evidence(&parsed(&tree), limits()).unwrap();
            let index = |node: TreeNode| evidence.nodes().position(|it| it.name() == node.name());
            let vertex = |node: TreeNode| {
                let (letter, children) = &tree.0[at(node)];
                // A run makes δ true by its moves alone; a refutation makes it false without them.
                let is_true = |d: usize, q| {
                    node.children().any(|it| (at(it), state(it)) == (children[d], q)) == is_run
                };
                let here = (state(node), *letter, children.len());
                let mut rows = a.rows.iter().filter(|it| (it.state, it.letter, it.degree) == here);
                assert_eq!(rows.any(|row| satisfied(&row.formula, &is_true)), is_run, "{evidence}");
                let successors = node.children().filter_map(index).collect();
                Vertex { is_even: !is_run, colour: Some(state(node)), successors }
            };
            let paths = Game {
                vertices: evidence.nodes().map(vertex).collect(),
                condition: a.condition.clone(),
            };
            assert_eq!(paths.solve().contains(&0), is_run, "{}\n{evidence}", a.to_text());
        }
    });
}

#[test]
fn a_large_witness_is_checked_along_its_run() {
    let shape = Shape {
        kind: 0,
        states: 5000,
        letters: 2,
        degrees: vec![2],
        is_alternating: false,
        rows: 2..=2,
    };
    let mut a = shape.automaton(&mut Rng::with_seed(1));
    // Each state reads one letter, and so no small tree is accepted.
    a.rows.iter_mut().for_each(|row| row.letter = row.state % 2);
    a.condition = Condition::Streett(vec![]);
    let witness = TreeAutomaton::parse(&a.to_text()).unwrap().witness(limits()).unwrap().unwrap();
    assert!(witness.nodes().len() > 1000);
}

#[test]
fn a_witness_is_accepted_and_an_empty_automaton_accepts_nothing() {
    for_cases(800, |case| {
        let (a, automaton) = case.automaton(4);
        let witness = automaton.witness(limits()).unwrap();
        case.count(witness.is_some());
        match witness {
            Some(tree) => assert!(a.accepts(&plain(&tree)), "{}", a.to_text()),
            None if a.is_alternating => assert!(!case.trees().iter().any(|tree| a.accepts(tree))),
            None => assert!(a.is_empty(), "{}", a.to_text()),
        }
    });
}

#[test]
fn conversions_keep_the_language() {
    use ConditionKind::*;
    let refused = Cell::new(0);
    for_cases(400, |case| {
        let (a, automaton) = case.automaton(4);
        let size = automaton.convert(Parity, limits()).unwrap().state_count();
        for kind in [Parity, Rabin, Streett, Muller, Buchi] {
            if kind == Muller && size > 9 {
                continue;
            }
            match automaton.convert(kind, limits()) {
                Ok(result) => {
                    assert!(result.is_nondeterministic() && result.kind() == kind, "{result}");
                    case.assert_language(&result, &[&a], |tree| a.accepts(tree));
                }
                Err(error) => {
                    assert!(kind == Buchi && automaton.kind() != Buchi, "{error}");
                    refused.update(|count| count + 1);
                }
            }
        }
    });
    assert!(refused.get() > 10);
}

#[test]
fn each_tree_is_in_an_automaton_or_in_its_complement() {
    for_cases(600, |case| {
        let (a, automaton) = case.automaton(3);
        let complement = automaton.complement(limits()).unwrap();
        assert!(complement.is_nondeterministic() && complement.kind() == ConditionKind::Parity);
        case.assert_language(&complement, &[&a], |tree| !a.accepts(tree));
        let both = automaton
            .convert(ConditionKind::Parity, limits())
            .unwrap()
            .intersect(&complement, limits());
        assert!(both.unwrap().witness(limits()).unwrap().is_none(), "{}", a.to_text());
    });
}

#[test]
fn larger_complements_on_words() {
    for_cases(300, |case| {
        let (kind, is_alternating) = (case.rng.usize(..3), case.rng.bool());
        case.shape =
            Shape { kind, states: 4, degrees: vec![1], is_alternating, ..case.shape.clone() };
        let a = case.shape.automaton(case.rng);
        let automaton = TreeAutomaton::parse(&a.to_text()).unwrap();
        case.assert_language(&automaton.complement(limits()).unwrap(), &[&a], |tree| {
            !a.accepts(tree)
        });
    });
}

#[test]
fn union_and_intersection() {
    for_cases(600, |case| {
        let [(a, left), (b, right)] = [case.automaton(4), case.automaton(4)];
        let (union, both) =
            (left.union(&right, limits()).unwrap(), left.intersect(&right, limits()).unwrap());
        case.assert_language(&union, &[&a, &b], |tree| a.accepts(tree) || b.accepts(tree));
        case.assert_language(&both, &[&a, &b], |tree| a.accepts(tree) && b.accepts(tree));
        if !a.is_alternating && !b.is_alternating {
            assert!(union.is_nondeterministic() && both.is_nondeterministic());
        }
    });
}

#[test]
fn a_projection_accepts_the_images() {
    for_cases(400, |case| {
        case.shape.letters = 3;
        let (a, automaton) = case.automaton(3);
        let result = automaton.project("a=b, b=a, c=a", limits()).unwrap();
        let image = |letter: &mut usize| *letter = usize::from(*letter == 0);
        for mut tree in case.trees().into_iter().filter(|tree| a.accepts(tree)) {
            tree.0.iter_mut().for_each(|node| image(&mut node.0));
            assert!(result.accepts(&parsed(&tree), limits()).unwrap(), "{}", a.to_text());
        }
        let is_empty = |it: &TreeAutomaton| it.witness(limits()).unwrap().is_none();
        assert_eq!(is_empty(&result), is_empty(&automaton), "{}", a.to_text());
        if !a.is_alternating {
            let mut renamed = a.clone();
            renamed.rows.iter_mut().for_each(|row| image(&mut row.letter));
            case.shape.letters = 2;
            case.assert_language(&result, &[&a], |tree| renamed.accepts(tree));
        }
    });
}

#[test]
fn inclusion_agrees_with_the_complement_and_its_trees_separate() {
    for_cases(600, |case| {
        let [(a, left), (b, right)] = [case.automaton(3), case.automaton(3)];
        let tree = left.separating_tree(&right, limits()).unwrap();
        let left = left.convert(ConditionKind::Parity, limits()).unwrap();
        let outside = left.intersect(&right.complement(limits()).unwrap(), limits()).unwrap();
        assert_eq!(case.count(tree.is_some()), outside.witness(limits()).unwrap().is_some());
        let separates = |tree: &Tree| a.accepts(tree) && !b.accepts(tree);
        match tree {
            Some(tree) => assert!(separates(&plain(&tree))),
            None => {
                assert!(!case.trees().iter().any(separates), "{}\n{}", a.to_text(), b.to_text())
            }
        }
    });
}

#[test]
fn the_automaton_of_a_formula_accepts_the_structures_that_satisfy_it() {
    for_cases(1500, |case| {
        let rng = &mut *case.rng;
        let is_ctl = rng.u8(..3) == 0;
        let grammar =
            if is_ctl { Grammar::CTL } else { Grammar { actions: false, ..Grammar::FULL } };
        let size = rng.usize(2..16);
        let formula = grammar.formula(rng, size);
        let property = Property::parse(&formula.to_string()).unwrap();
        let (states, total) = (rng.usize(1..6), rng.u8(..4) > 0);
        let kripke = random_model(rng, states, total);
        let model = Model::parse(&kripke.to_text()).unwrap();
        let degrees: Vec<_> =
            model.states().map(|state| state.transitions().count() as u32).collect();
        let automaton = TreeAutomaton::from_property(&property, &degrees, &[], limits()).unwrap();
        assert!(!is_ctl || automaton.kind() == ConditionKind::Buchi, "{formula}");
        let automaton = TreeAutomaton::parse(&automaton.to_string()).unwrap();
        let answer = automaton.accepts_model(&model, limits()).unwrap();
        assert_eq!(answer, case.count(Oracle::new(&kripke).holds(&formula)), "{formula}\n{model}");
        assert_eq!(answer, model.check(&property).unwrap().holds());
    });
}

#[test]
fn a_limit_ends_a_complement() {
    let shape = Shape {
        kind: 2,
        states: 40,
        letters: 2,
        degrees: vec![2],
        is_alternating: true,
        rows: 1..=1,
    };
    let automaton =
        TreeAutomaton::parse(&shape.automaton(&mut Rng::with_seed(1)).to_text()).unwrap();
    let error = automaton.complement(limits().time(std::time::Duration::ZERO)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
}
