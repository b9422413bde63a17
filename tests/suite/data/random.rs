//! Seeded formulas with parameters and quantified numbers, against a plain evaluator that tabulates
//! each fixpoint over all values.

use std::fmt;

use musaic::{Checker, Model, Property};
use testkit::Rng;

/// A variable by the number of binders outside its own, plus a constant.
#[derive(Clone, Copy)]
struct Term(Option<usize>, usize);

enum Formula {
    Less(Term, Term),
    Marked,
    Not(Box<Self>),
    Junction(bool, Box<[Self; 2]>),
    /// Of the labels `a(term)`, or of all others.
    Modality(bool, Term, bool, Box<Self>),
    /// Over the numbers below the bound; without one, over those of the labels that follow.
    Quantifier(bool, usize, Option<usize>, Box<Self>),
    Fixpoint(bool, usize, Term, Box<Self>),
    Call(usize, Term),
}

/// `marked` and the results are sets of states, as bits.
struct System {
    edges: Vec<(usize, usize, usize)>,
    marked: u8,
    /// Parameters count round from here to 0.
    modulus: usize,
}

const STATES: usize = 4;
const ALL: u8 = (1 << STATES) - 1;

impl Formula {
    /// `binders` tells for each variable whether it belongs to a fixpoint that may be called.
    fn random(rng: &mut Rng, size: usize, binders: &[bool], fixpoints: usize) -> Self {
        let term = |rng: &mut Rng| {
            Term(rng.choice(0..binders.len()).filter(|_| rng.u8(..5) > 0), rng.usize(..3))
        };
        let inner = |rng: &mut Rng, more: &[bool]| {
            Self::random(
                rng,
                size - 1,
                &[binders, more].concat(),
                fixpoints - usize::from(more == [true]),
            )
        };
        let callee = rng.choice(Vec::from_iter((0..binders.len()).filter(|&it| binders[it])));
        match (if size == 0 { rng.u8(..4) } else { rng.u8(4..14) }, callee) {
            (0, _) => Self::Marked,
            (2 | 3, Some(callee)) => Self::Call(callee, term(rng)),
            (..4, _) => Self::Less(term(rng), term(rng)),
            (4, _) => Self::Not(
                Self::random(rng, size - 1, &vec![false; binders.len()], fixpoints).into(),
            ),
            (5, _) => Self::Quantifier(
                rng.bool(),
                binders.len(),
                rng.bool().then(|| rng.usize(..4)),
                inner(rng, &[false]).into(),
            ),
            (6..9, _) if fixpoints > 0 => {
                Self::Fixpoint(rng.bool(), binders.len(), term(rng), inner(rng, &[true]).into())
            }
            (..11, _) => Self::Modality(rng.bool(), term(rng), rng.bool(), inner(rng, &[]).into()),
            _ => Self::Junction(
                rng.bool(),
                [Self::random(rng, size / 2, binders, 0), inner(rng, &[])].into(),
            ),
        }
    }

    fn text(&self, modulus: usize) -> String {
        let (of, pick) = (
            |it: &Self| it.text(modulus),
            |is_all: &bool, all, some| if *is_all { all } else { some },
        );
        let modality = |is_all: bool, action: String| {
            if is_all { format!("[{action}]") } else { format!("<{action}>") }
        };
        match self {
            Self::Less(left, right) => format!("val({left} < {right})"),
            Self::Marked => "p".into(),
            Self::Not(operand) => format!("!{}", of(operand)),
            Self::Junction(is_all, both) => {
                format!("({} {} {})", of(&both[0]), pick(is_all, "&&", "||"), of(&both[1]))
            }
            Self::Modality(is_all, term, is_other, then) => {
                modality(*is_all, format!("{}a({term})", pick(is_other, "!", ""))) + &of(then)
            }
            Self::Quantifier(is_all, it, bound, body) => {
                let guard = bound.map_or(modality(*is_all, format!("a(n{it})")), |bound| {
                    format!("val(n{it} < {bound}) {} ", pick(is_all, "=>", "&&"))
                });
                format!("({} n{it}: Nat. {guard}{})", pick(is_all, "forall", "exists"), of(body))
            }
            Self::Fixpoint(is_greatest, it, first, body) => {
                format!(
                    "({} X{it}(n{it}: Nat = ({first}) mod {modulus}). {})",
                    pick(is_greatest, "nu", "mu"),
                    of(body)
                )
            }
            Self::Call(callee, term) => format!("X{callee}(({term}) mod {modulus})"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |it| write!(f, "n{it} + ")).and_then(|()| write!(f, "{}", self.1))
    }
}

impl System {
    fn before(&self, is_all: bool, follows: impl Fn(usize) -> bool, then: u8) -> u8 {
        let deciding =
            self.edges.iter().filter(|it| follows(it.1) && (then >> it.2 & 1 == 1) != is_all);
        deciding.fold(0, |set, it| set | 1 << it.0) ^ if is_all { ALL } else { 0 }
    }

    /// Each binder has the value of its variable, and the table of its fixpoint.
    fn evaluate(&self, formula: &Formula, binders: &[(usize, &[u8])]) -> u8 {
        let value = |term: &Term| term.0.map_or(0, |it| binders[it].0) + term.1;
        let under =
            |body, value, table| self.evaluate(body, &[binders, &[(value, table)]].concat());
        let join = |is_all: bool, all: &mut dyn Iterator<Item = u8>| {
            if is_all { all.fold(ALL, |a, b| a & b) } else { all.fold(0, |a, b| a | b) }
        };
        match formula {
            Formula::Less(left, right) => ALL * u8::from(value(left) < value(right)),
            Formula::Marked => self.marked,
            Formula::Not(operand) => ALL ^ self.evaluate(operand, binders),
            Formula::Junction(is_all, both) => {
                join(*is_all, &mut both.iter().map(|it| self.evaluate(it, binders)))
            }
            Formula::Modality(is_all, term, is_other, then) => self.before(
                *is_all,
                |it| (it == value(term)) != *is_other,
                self.evaluate(then, binders),
            ),
            Formula::Quantifier(is_all, _, Some(bound), body) => {
                join(*is_all, &mut (0..*bound).map(|n| under(body, n, &[])))
            }
            Formula::Quantifier(is_all, _, None, body) => join(
                *is_all,
                &mut (0..4).map(|n| self.before(*is_all, |it| it == n, under(body, n, &[]))),
            ),
            Formula::Call(callee, term) => binders[*callee].1[value(term) % self.modulus],
            Formula::Fixpoint(is_greatest, _, first, body) => {
                let mut table = vec![ALL * u8::from(*is_greatest); self.modulus];
                loop {
                    let next = (0..self.modulus)
                        .map(|n| self.evaluate(body, &[binders, &[(n, &table[..])]].concat()));
                    let next = Vec::from_iter(next);
                    if next == table {
                        return table[value(first) % self.modulus];
                    }
                    table = next;
                }
            }
        }
    }
}

/// With the larger modulus, the instances are too many to be built without the model.
#[test]
fn every_answer_agrees_with_tables_of_all_values() {
    let mut answers = [0, 0];
    for (seed, modulus, fixpoints) in [(1, 3, 2), (2, 70, 1)] {
        testkit::cases(seed, 200, |rng| {
            let edges = (0..rng.usize(1..9))
                .map(|_| (rng.usize(..STATES), rng.usize(..3), rng.usize(..STATES)))
                .collect();
            let system = System { edges, marked: rng.u8(..=ALL), modulus };
            let states = (0..STATES)
                .map(|s| format!("s{s}: {}\n", if system.marked >> s & 1 == 1 { "p" } else { "" }));
            let edges =
                system.edges.iter().map(|(from, n, to)| format!("s{from} -> s{to} [a({n})]\n"));
            let text: String = states.chain(edges).chain(["init s0".into()]).collect();
            let body = Formula::random(rng, 5, &[true], fixpoints - 1);
            let formula = Formula::Fixpoint(rng.bool(), 0, Term(None, rng.usize(..3)), body.into());
            let (expected, formula) = (system.evaluate(&formula, &[]), formula.text(modulus));

            let (model, property) =
                (Model::parse(&text).unwrap(), Property::parse(&formula).unwrap());
            let (checker, holds) = (Checker::new(&model).explain(true), expected & 1 == 1);
            assert_eq!(checker.check(&property).unwrap().holds(), holds, "{formula}\n{text}");
            assert_eq!(
                checker.verify(&checker.certify(&property).unwrap(), &property).unwrap(),
                holds
            );
            let evidence = checker.evidence(&property).unwrap();
            assert_eq!(evidence.check(&property).unwrap().holds(), holds, "{formula}\n{text}");
            let everywhere = checker.list_states(true).check(&property).unwrap();
            assert_eq!(
                everywhere.states().map(|it| 1 << it.index()).sum::<u8>(),
                expected,
                "{formula}\n{text}"
            );
            answers[usize::from(holds)] += 1;
        });
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}
