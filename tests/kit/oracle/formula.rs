//! Formulas as plain trees, printed with every bracket so that no precedence is assumed.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug)]
pub enum Formula {
    Constant(bool),
    Proposition(String),
    Variable(String),
    Not(Box<Formula>),
    Binary(Connective, Box<Formula>, Box<Formula>),
    /// `[r]f` or `<r>f`; without `r`, one step along any transition.
    Modal(Quantifier, Option<Regular>, Box<Formula>),
    Mu(String, Box<Formula>),
    Nu(String, Box<Formula>),
    Ctl(Quantifier, Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Exists,
}

#[derive(Clone, Debug)]
pub enum Path {
    Next(Box<Formula>),
    Finally(Box<Formula>),
    Globally(Box<Formula>),
    Until(Box<Formula>, Box<Formula>),
    Release(Box<Formula>, Box<Formula>),
    WeakUntil(Box<Formula>, Box<Formula>),
}

#[derive(Clone, Debug)]
pub enum Regular {
    Step(Action),
    Sequence(Box<Regular>, Box<Regular>),
    Choice(Box<Regular>, Box<Regular>),
    Star(Box<Regular>),
    Plus(Box<Regular>),
}

#[derive(Clone, Debug)]
pub enum Action {
    Constant(bool),
    Named(String),
    Not(Box<Action>),
    And(Box<Action>, Box<Action>),
    Or(Box<Action>, Box<Action>),
}

impl Formula {
    pub fn negated(&self) -> Self {
        Self::Not(Box::new(self.clone()))
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Proposition(name) | Self::Variable(name) => write!(out, "{name}"),
            Self::Not(f) => write!(out, "!{f}"),
            Self::Binary(connective, f, g) => {
                let sign = match connective {
                    Connective::And => "&",
                    Connective::Or => "|",
                    Connective::Implies => "->",
                    Connective::Iff => "<->",
                };
                write!(out, "({f} {sign} {g})")
            }
            Self::Modal(quantifier, path, f) => {
                let path = path.as_ref().map(Regular::to_string).unwrap_or_default();
                match quantifier {
                    Quantifier::All => write!(out, "[{path}]{f}"),
                    Quantifier::Exists => write!(out, "<{path}>{f}"),
                }
            }
            Self::Mu(x, f) => write!(out, "(mu {x}. {f})"),
            Self::Nu(x, f) => write!(out, "(nu {x}. {f})"),
            Self::Ctl(quantifier, path) => {
                let q = if *quantifier == Quantifier::All { 'A' } else { 'E' };
                match path {
                    Path::Next(f) => write!(out, "({q}X {f})"),
                    Path::Finally(f) => write!(out, "({q}F {f})"),
                    Path::Globally(f) => write!(out, "({q}G {f})"),
                    Path::Until(f, g) => write!(out, "{q}[{f} U {g}]"),
                    Path::Release(f, g) => write!(out, "{q}[{f} R {g}]"),
                    Path::WeakUntil(f, g) => write!(out, "{q}[{f} W {g}]"),
                }
            }
        }
    }
}

impl Display for Regular {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Step(action) => write!(out, "{action}"),
            Self::Sequence(r, s) => write!(out, "({r} . {s})"),
            Self::Choice(r, s) => write!(out, "({r} + {s})"),
            Self::Star(r) => write!(out, "({r}*)"),
            Self::Plus(r) => write!(out, "({r}+)"),
        }
    }
}

impl Display for Action {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Named(name) => write!(out, "{name}"),
            Self::Not(a) => write!(out, "!{a}"),
            Self::And(a, b) => write!(out, "({a} && {b})"),
            Self::Or(a, b) => write!(out, "({a} || {b})"),
        }
    }
}
