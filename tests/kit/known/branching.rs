//! The constructions for the μ-calculus and CTL.

use crate::Rng;
use crate::oracle::Connective::{self, And, Iff, Implies, Or};
use crate::oracle::Quantifier::{self, All, Exists};
use crate::oracle::{Formula, Grammar, Oracle, PROPOSITIONS, Path, Regular, random_model};

fn grammar(rng: &mut Rng) -> Grammar {
    [Grammar::MU, Grammar::LABELLED_MU, Grammar::CTL, Grammar::FULL, Grammar::FULL][rng.usize(..5)]
}

fn join(left: Formula, connective: Connective, right: Formula) -> Formula {
    Formula::Binary(connective, Box::new(left), Box::new(right))
}

fn everywhere(formula: Formula) -> Formula {
    Formula::Ctl(All, Path::Globally(Box::new(formula)))
}

fn bind(is_least: bool, name: &str, body: Formula) -> Formula {
    (if is_least { Formula::Mu } else { Formula::Nu })(name.to_owned(), Box::new(body))
}

/// Each conjunct is about the first state, or about all states with the propositions of one.
pub fn theory(rng: &mut Rng, size: usize, is_total: bool) -> Formula {
    let (grammar, states) = (grammar(rng), rng.usize(1..=8));
    let model = random_model(rng, states, is_total);
    let mut oracle = Oracle::new(&model);
    let mut all = Formula::Constant(true);
    for _ in 0..rng.usize(1..=3 * size) {
        let (size, state) = (rng.usize(1..=size), rng.usize(..states));
        let formula = grammar.formula(rng, size);
        let truth = oracle.satisfying(&formula);
        let signed = |state: usize| if truth[state] { formula.clone() } else { formula.negated() };
        let literals = PROPOSITIONS.map(|name| match Formula::Proposition(name.into()) {
            atom if model.props[state].iter().any(|it| it == name) => atom,
            atom => atom.negated(),
        });
        let guarded = |count: usize| {
            let guard = |rest, it: &Formula| join(it.clone(), Implies, rest);
            everywhere(literals[..count].iter().fold(signed(state), guard))
        };
        let invariant = (0..=literals.len()).map(guarded).find(|it| oracle.holds(it));
        all = join(all, And, invariant.filter(|_| rng.u8(..4) > 0).unwrap_or_else(|| signed(0)));
    }
    all
}

/// What a step keeps implies the greatest fixpoint, and follows from the least.
pub fn induction(rng: &mut Rng, size: usize) -> Formula {
    let (grammar, is_least) = (grammar(rng), rng.bool());
    let (step, invariant) = (grammar.function_of(rng, size, "Y"), grammar.formula(rng, size / 2));
    let towards = |other| match is_least {
        true => join(other, Implies, invariant.clone()),
        false => join(invariant.clone(), Implies, other),
    };
    let premise = everywhere(towards(substituted(&step, "Y", &invariant)));
    join(premise, Implies, towards(bind(is_least, "Y", step))).negated()
}

pub fn rewriting(rng: &mut Rng, size: usize) -> Formula {
    let formula = grammar(rng).formula(rng, size);
    let copy = Rewriter { rng, names: 0 }.rewritten(&formula);
    join(formula, Iff, copy).negated()
}

fn with_operands(formula: &Formula, mut change: impl FnMut(&Formula) -> Formula) -> Formula {
    let mut new = |it: &Formula| Box::new(change(it));
    match formula {
        Formula::Constant(_) | Formula::Proposition(_) | Formula::Variable(_) => formula.clone(),
        Formula::Not(f) => Formula::Not(new(f)),
        Formula::Binary(connective, f, g) => Formula::Binary(*connective, new(f), new(g)),
        Formula::Modal(quantifier, path, f) => Formula::Modal(*quantifier, path.clone(), new(f)),
        Formula::Mu(x, f) => Formula::Mu(x.clone(), new(f)),
        Formula::Nu(x, f) => Formula::Nu(x.clone(), new(f)),
        Formula::Ctl(quantifier, path) => Formula::Ctl(
            *quantifier,
            match path {
                Path::Next(f) => Path::Next(new(f)),
                Path::Finally(f) => Path::Finally(new(f)),
                Path::Globally(f) => Path::Globally(new(f)),
                Path::Until(f, g) => Path::Until(new(f), new(g)),
                Path::Release(f, g) => Path::Release(new(f), new(g)),
                Path::WeakUntil(f, g) => Path::WeakUntil(new(f), new(g)),
            },
        ),
    }
}

/// The formula must bind no variable that is free in `value`.
fn substituted(formula: &Formula, name: &str, value: &Formula) -> Formula {
    match formula {
        Formula::Variable(x) if x == name => value.clone(),
        Formula::Mu(x, _) | Formula::Nu(x, _) if x == name => formula.clone(),
        _ => with_operands(formula, |it| substituted(it, name, value)),
    }
}

/// Applies laws that hold with dead ends too. It gives each binder a name of its own.
struct Rewriter<'a> {
    rng: &'a mut Rng,
    names: usize,
}

impl Rewriter<'_> {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("Z{}", self.names)
    }

    fn rewritten(&mut self, formula: &Formula) -> Formula {
        if let Formula::Mu(old, body) | Formula::Nu(old, body) = formula {
            let name = self.name();
            let body = self.rewritten(&substituted(body, old, &Formula::Variable(name.clone())));
            return self.fixpoint(matches!(formula, Formula::Mu(..)), &name, body);
        }
        let formula = with_operands(formula, |it| self.rewritten(it));
        if self.rng.bool() {
            return formula;
        }
        match formula {
            Formula::Binary(Implies, f, g) => join(g.negated(), Implies, f.negated()),
            Formula::Binary(outer @ (And | Or), f, g) => match *g {
                Formula::Binary(inner @ (And | Or), g, h) => {
                    join(join((*f).clone(), outer, *g), inner, join(*h, outer, *f))
                }
                g => join(g, outer, *f),
            },
            Formula::Modal(quantifier, path, f) => self.modality(quantifier, path, *f),
            Formula::Ctl(quantifier, Path::Globally(f)) => {
                let dual = if quantifier == All { Exists } else { All };
                Formula::Ctl(dual, Path::Finally(Box::new(f.negated()))).negated()
            }
            Formula::Ctl(quantifier, Path::Finally(f)) => {
                let inner = Formula::Ctl(quantifier, Path::Finally(f));
                Formula::Ctl(quantifier, Path::Finally(Box::new(inner)))
            }
            Formula::Ctl(quantifier, Path::Until(f, g)) => {
                Formula::Ctl(quantifier, Path::Until(Box::new(join(*f, Or, (*g).clone())), g))
            }
            other => other,
        }
    }

    fn fixpoint(&mut self, is_least: bool, name: &str, body: Formula) -> Formula {
        let variable = Formula::Variable(name.to_owned());
        match self.rng.u8(..8) {
            0 => substituted(&body, name, &bind(is_least, name, body.clone())),
            1 => bind(is_least, name, join(body, if is_least { Or } else { And }, variable)),
            2 => {
                let negated = substituted(&body, name, &variable.negated()).negated();
                bind(!is_least, name, negated).negated()
            }
            _ => bind(is_least, name, body),
        }
    }

    fn modality(&mut self, quantifier: Quantifier, path: Option<Regular>, f: Formula) -> Formula {
        let over = |path, f| Formula::Modal(quantifier, path, Box::new(f));
        let connective = if quantifier == All { And } else { Or };
        match (path, f) {
            (Some(Regular::Sequence(r, s)), f) => over(Some(*r), over(Some(*s), f)),
            (Some(Regular::Choice(r, s)), f) => {
                join(over(Some(*s), f.clone()), connective, over(Some(*r), f))
            }
            (Some(Regular::Plus(r)), f) => over(Some(Regular::Star(r.clone())), over(Some(*r), f)),
            (Some(Regular::Star(r)), f) => {
                let name = self.name();
                let again = over(Some(*r), Formula::Variable(name.clone()));
                bind(quantifier == Exists, &name, join(f, connective, again))
            }
            (path, Formula::Binary(same, f, g)) if same == connective => {
                join(over(path.clone(), *f), connective, over(path, *g))
            }
            (path, f) => over(path, f),
        }
    }
}
