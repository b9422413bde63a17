//! Formulas of CTL* with the past, steps and fixpoints, printed with every bracket.

use std::fmt::{self, Display, Formatter};

/// An operator is the text that spells it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    Constant(bool),
    Proposition(&'static str),
    /// The next transition has this action, or with `false`, there is one that has not.
    Step(&'static str, bool),
    /// The variable of the fixpoint that stands inside so many others.
    Variable(usize),
    /// `mu` or `nu`, with the number of its variable.
    Fixpoint(&'static str, usize, Box<Self>),
    /// `!`, `A`, `E`, or one of `X F G Y Z O H`.
    Unary(&'static str, Box<Self>),
    /// `&`, `|`, `->`, `<->`, or one of `U R W M S T`.
    Binary(&'static str, Box<Self>, Box<Self>),
    /// `F` or `G`, from so many steps ahead to so many.
    Bounded(&'static str, usize, usize, Box<Self>),
}

impl Temporal {
    pub fn under(self, operator: &'static str) -> Self {
        Self::Unary(operator, Box::new(self))
    }

    pub fn with(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(operator, Box::new(self), Box::new(right))
    }

    /// Whether it has a path operator whose quantifier stands further out.
    pub fn is_path(&self) -> bool {
        match self {
            Self::Step(..) | Self::Bounded(..) => true,
            Self::Unary("!", f) => f.is_path(),
            Self::Unary(operator, _) => !["A", "E"].contains(operator),
            Self::Binary("&" | "|" | "->" | "<->", f, g) => f.is_path() || g.is_path(),
            Self::Binary(..) => true,
            _ => false,
        }
    }
}

impl Display for Temporal {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Proposition(name) => write!(out, "{name}"),
            Self::Step(action, is) => write!(out, "{{{}{action}}}", if *is { "" } else { "!" }),
            Self::Variable(number) => write!(out, "V{number}"),
            Self::Fixpoint(binder, number, body) => write!(out, "({binder} V{number}. {body})"),
            Self::Unary(operator, f) => write!(out, "({operator} {f})"),
            Self::Binary(operator, f, g) => write!(out, "({f} {operator} {g})"),
            Self::Bounded(operator, from, to, f) => write!(out, "({operator}[{from},{to}] {f})"),
        }
    }
}
