//! Action formulas: the sets of labels that a modality follows.
//!
//! Quantifiers and data are gone by now, and a Boolean combination of patterns is left. It is kept
//! flat, each operator before its operands, so that no operation on it recurses.

use std::fmt;

use super::pattern::Pattern;
use super::regex::Regex;
use super::syntax::Choice;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ActionFormula {
    pub(super) symbols: Vec<Symbol>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Action(Pattern),
    Regex(Regex),
    Not,
    /// With the number of its operands. Without any, it is a constant.
    Junction(Choice, usize),
}

impl Symbol {
    pub fn constant(value: bool) -> Self {
        Self::Junction(Choice::Some.dual_if(value), 0)
    }
}

impl ActionFormula {
    /// Every transition, with or without an action.
    pub fn any() -> Self {
        Self { symbols: vec![Symbol::constant(true)] }
    }

    pub fn is_any(&self) -> bool {
        self.symbols == [Symbol::constant(true)]
    }

    /// The transitions with this label, however it is spaced.
    pub fn label(text: &str) -> Self {
        Self { symbols: vec![Symbol::Action(Pattern::of_label(text))] }
    }

    pub fn negated(&self) -> Self {
        match &self.symbols[..] {
            [Symbol::Not, operand @ ..] => Self { symbols: operand.to_vec() },
            symbols => Self { symbols: [&[Symbol::Not], symbols].concat() },
        }
    }

    /// The transitions that all the parts follow.
    pub fn all(parts: Vec<Self>) -> Self {
        let junction = (parts.len() != 1).then_some(Symbol::Junction(Choice::All, parts.len()));
        let operands = parts.into_iter().flat_map(|part| part.symbols);
        Self { symbols: junction.into_iter().chain(operands).collect() }
    }

    pub fn has_regex(&self) -> bool {
        self.symbols.iter().any(|symbol| matches!(symbol, Symbol::Regex(_)))
    }

    /// Its value, given that of each action by its name or its quoted text.
    pub fn fold<T>(
        &self,
        mut leaf: impl FnMut(&str) -> T,
        not: impl Fn(T) -> T,
        junction: impl Fn(Choice, Vec<T>) -> T,
    ) -> T {
        let mut stack = Vec::new();
        for symbol in self.symbols.iter().rev() {
            let value = match *symbol {
                Symbol::Action(Pattern { written: Some(ref text), .. }) => leaf(text),
                Symbol::Action(ref pattern) => leaf(&super::label::plain_text(&pattern.key)),
                Symbol::Regex(ref regex) => leaf(&regex.to_string()),
                Symbol::Not => not(stack.pop().expect("a negation has an operand")),
                Symbol::Junction(choice, count) => {
                    junction(choice, stack.split_off(stack.len() - count))
                }
            };
            stack.push(value);
        }
        stack.pop().expect("a formula has a symbol")
    }

    pub(super) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.symbols.iter().filter_map(|symbol| match symbol {
            Symbol::Action(pattern) => Some(pattern),
            _ => None,
        })
    }
}

/// As it stands between the brackets of a modality.
impl fmt::Display for ActionFormula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each open junction: its sign, how many operands are left, and what closes it.
        let mut open = Vec::new();
        for (index, symbol) in self.symbols.iter().enumerate() {
            match *symbol {
                Symbol::Action(ref pattern) => write!(f, "{pattern}")?,
                Symbol::Regex(ref regex) => write!(f, "{regex}")?,
                Symbol::Junction(choice, 0) => write!(f, "{}", choice.unit())?,
                Symbol::Not => {
                    f.write_str("!")?;
                    continue;
                }
                Symbol::Junction(choice, count) => {
                    let (before, after) = if index == 0 { ("", "") } else { ("(", ")") };
                    f.write_str(before)?;
                    open.push((if choice == Choice::All { " && " } else { " || " }, count, after));
                    continue;
                }
            }
            while let Some((sign, left, after)) = open.pop() {
                if left > 1 {
                    f.write_str(sign)?;
                    open.push((sign, left - 1, after));
                    break;
                }
                f.write_str(after)?;
            }
        }
        Ok(())
    }
}
