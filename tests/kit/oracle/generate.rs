//! Seeded random formulas and models over a few propositions and actions.
//!
//! Formulas are closed and monotone. They are rich in what solvers get wrong: alternation,
//! unguarded and shadowed variables, negated fixpoints and nested stars.

use crate::Rng;

use super::{Action, Connective, Edge, Formula, Kripke, Path, Quantifier, Regular};

pub const PROPOSITIONS: [&str; 3] = ["p", "q", "r"];
pub const ACTIONS: [&str; 2] = ["a", "b"];

/// Which operators a random formula may have.
#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    pub fixpoints: bool,
    pub modalities: bool,
    /// Action formulas and regular expressions in the modalities.
    pub actions: bool,
    pub ctl: bool,
    /// How many of [`PROPOSITIONS`].
    pub propositions: usize,
}

/// The variables that may be used here, each with whether it stands under an even number of
/// negations, counted from its binder.
type Scope = Vec<(String, bool)>;

fn quantifier(rng: &mut Rng) -> Quantifier {
    if rng.bool() { Quantifier::All } else { Quantifier::Exists }
}

fn negate(scope: &Scope) -> Scope {
    scope.iter().map(|(name, positive)| (name.clone(), !positive)).collect()
}

impl Grammar {
    pub const FULL: Self =
        Self { fixpoints: true, modalities: true, actions: true, ctl: true, propositions: 3 };
    pub const MU: Self = Self { actions: false, ctl: false, ..Self::FULL };
    pub const LABELLED_MU: Self = Self { ctl: false, ..Self::FULL };
    pub const CTL: Self = Self { fixpoints: false, modalities: false, ..Self::FULL };
    pub const BOOLEAN: Self = Self { ctl: false, ..Self::CTL };

    /// A formula with about `size` operators.
    pub fn formula(&self, rng: &mut Rng, size: usize) -> Formula {
        let binders = if self.fixpoints && rng.bool() { rng.usize(2..=4) } else { 0 };
        self.alternating(rng, size, binders, &Scope::new())
    }

    /// A formula that is monotone in a free variable, whose name must not start with `X`.
    pub fn function_of(&self, rng: &mut Rng, size: usize, variable: &str) -> Formula {
        let binders = if self.fixpoints && rng.u8(..4) == 0 { rng.usize(1..=3) } else { 0 };
        self.alternating(rng, size, binders, &vec![(variable.to_owned(), true)])
    }

    /// `binders` fixpoints of alternating kinds around a body in which all their variables are free.
    fn alternating(&self, rng: &mut Rng, size: usize, binders: usize, scope: &Scope) -> Formula {
        let greatest = rng.bool();
        let names: Vec<String> = (0..binders).map(|level| format!("X{level}")).collect();
        let scope = [scope.clone(), names.iter().map(|x| (x.clone(), true)).collect()].concat();
        let body = self.grow(rng, size, &scope);
        names.into_iter().enumerate().rfold(body, |body, (level, name)| {
            let bind = if level.is_multiple_of(2) == greatest { Formula::Nu } else { Formula::Mu };
            bind(name, Box::new(body))
        })
    }

    fn leaf(&self, rng: &mut Rng, scope: &Scope) -> Formula {
        if !scope.is_empty() && rng.u8(..10) < 7 {
            let (name, positive) = &scope[rng.usize(..scope.len())];
            let variable = Formula::Variable(name.clone());
            let variable = if *positive { variable } else { variable.negated() };
            let guard = self.modalities && rng.u8(..4) > 0;
            return if guard { self.modal(rng, variable) } else { variable };
        }
        if self.propositions == 0 || rng.u8(..8) == 0 {
            return Formula::Constant(rng.bool());
        }
        let atom = Formula::Proposition(PROPOSITIONS[rng.usize(..self.propositions)].into());
        if rng.u8(..3) == 0 { atom.negated() } else { atom }
    }

    fn modal(&self, rng: &mut Rng, body: Formula) -> Formula {
        let size = if rng.u8(..3) == 0 { rng.usize(1..4) } else { 0 };
        let path = (self.actions && rng.u8(..4) > 0).then(|| regular(rng, size));
        Formula::Modal(quantifier(rng), path, Box::new(body))
    }

    fn grow(&self, rng: &mut Rng, size: usize, scope: &Scope) -> Formula {
        let Some(rest) = size.checked_sub(1) else { return self.leaf(rng, scope) };
        let left = rng.usize(..=rest);
        let right = rest - left;
        let part = |rng: &mut Rng, size, scope: &Scope| Box::new(self.grow(rng, size, scope));
        loop {
            let choice = rng.u8(..24);
            return match choice {
                0..9 => {
                    let connective = if rng.bool() { Connective::And } else { Connective::Or };
                    Formula::Binary(connective, part(rng, left, scope), part(rng, right, scope))
                }
                9 => {
                    let premise = part(rng, left, &negate(scope));
                    Formula::Binary(Connective::Implies, premise, part(rng, right, scope))
                }
                // No variable may be free under an equivalence.
                10 if scope.is_empty() => Formula::Binary(
                    Connective::Iff,
                    part(rng, left, scope),
                    part(rng, right, scope),
                ),
                11 => Formula::Not(part(rng, rest, &negate(scope))),
                12..15 if self.modalities => {
                    let body = self.grow(rng, rest, scope);
                    self.modal(rng, body)
                }
                15..19 if self.fixpoints => {
                    let name = format!("X{}", rng.usize(..5));
                    let mut inner: Scope = scope.iter().filter(|x| x.0 != name).cloned().collect();
                    inner.push((name.clone(), true));
                    let bind = if rng.bool() { Formula::Mu } else { Formula::Nu };
                    bind(name, part(rng, rest, &inner))
                }
                19.. if self.ctl => {
                    let path = match rng.u8(..9) {
                        0 => Path::Next(part(rng, rest, scope)),
                        1 | 2 => Path::Finally(part(rng, rest, scope)),
                        3..6 => Path::Globally(part(rng, rest, scope)),
                        6 => Path::Until(part(rng, left, scope), part(rng, right, scope)),
                        7 => Path::Release(part(rng, left, scope), part(rng, right, scope)),
                        _ => Path::WeakUntil(part(rng, left, scope), part(rng, right, scope)),
                    };
                    Formula::Ctl(quantifier(rng), path)
                }
                _ => continue,
            };
        }
    }
}

fn regular(rng: &mut Rng, size: usize) -> Regular {
    let Some(rest) = size.checked_sub(1) else { return Regular::Step(action(rng)) };
    let left = rng.usize(..=rest);
    let part = |rng: &mut Rng, size| Box::new(regular(rng, size));
    match rng.u8(..7) {
        0 | 1 => Regular::Sequence(part(rng, left), part(rng, rest - left)),
        2 => Regular::Choice(part(rng, left), part(rng, rest - left)),
        3 => Regular::Plus(part(rng, rest)),
        _ => Regular::Star(part(rng, rest)),
    }
}

fn action(rng: &mut Rng) -> Action {
    let part = |rng: &mut Rng| Box::new(action(rng));
    match rng.u8(..16) {
        0 => Action::And(part(rng), part(rng)),
        1 => Action::Or(part(rng), part(rng)),
        2..5 => Action::Not(part(rng)),
        5..8 => Action::Constant(rng.u8(..8) > 0),
        _ => Action::Named(ACTIONS[rng.usize(..ACTIONS.len())].into()),
    }
}

/// A model with states `s0`, `s1` and so on, of which `s0` is initial. Half of them are made of
/// mostly short transitions, which gives many strongly connected components.
pub fn random_model(rng: &mut Rng, states: usize, total: bool) -> Kripke {
    let mut model = Kripke { initial: vec![0], ..Kripke::default() };
    let local = rng.bool();
    for from in 0..states {
        model.names.push(format!("s{from}"));
        model.props.push(PROPOSITIONS.iter().filter(|_| rng.bool()).map(|&p| p.into()).collect());
        let degree = if !total && rng.u8(..8) == 0 { 0 } else { rng.usize(1..=3) };
        for _ in 0..degree {
            let near = from.saturating_sub(1)..states.min(from + 3);
            let to = if local { rng.usize(near) } else { rng.usize(..states) };
            let action = (rng.u8(..6) > 0).then(|| ACTIONS[rng.usize(..ACTIONS.len())].into());
            model.edges.push(Edge { from, action, to });
        }
    }
    model
}
