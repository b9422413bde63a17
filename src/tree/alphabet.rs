//! What trees an automaton reads: their letters, and how many children a node may have.
//!
//! A letter is kept as a file spells it, in one canonical way, so equal letters have equal text.
//! It stands for a set of propositions: `{p,q}` for those two, and a name for itself.

use std::sync::Arc;

use super::error::{TreeError, TreeInputError};
use crate::diagnostic::{Place, Source, nearest};
use crate::file::folded;
use crate::interner::Interner;
use crate::notation::{Line, Rule, Token, name, parts, spelled};
use crate::omega::sorted;

/// The most children of a node. A tuple is that long, and `from` writes as many moves.
pub const GREATEST_DEGREE: u32 = 10_000;

index_vec::define_index_type! {
    /// A letter of an alphabet.
    pub struct Letter = u32;
}

/// What an automaton sees of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol {
    pub letter: Letter,
    pub degree: u32,
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// Never empty.
    pub letters: Interner<String>,
    /// Sorted, and never empty.
    pub degrees: Vec<u32>,
    pub letters_place: Place,
    pub degrees_place: Place,
}

impl Alphabet {
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        let letters = (0..self.letters.len()).map(Letter::new);
        letters.flat_map(|letter| self.degrees.iter().map(move |&degree| Symbol { letter, degree }))
    }

    pub fn text(&self, letter: Letter) -> &str {
        &self.letters[letter.index()]
    }

    pub fn letter(&self, text: &str) -> Result<Letter, TreeInputError> {
        self.letters.get_index_of(text).map(Letter::new).ok_or_else(|| {
            TreeInputError::UnknownLetter {
                letter: text.into(),
                near: (self.letters.get(&format!("{{{text}}}")).map(String::as_str))
                    .or_else(|| nearest(text, self.letters.iter().map(String::as_str)))
                    .map(str::to_owned),
                alphabet: self.letters_place.clone(),
            }
        })
    }

    pub fn degree(&self, children: usize) -> Result<u32, TreeInputError> {
        let degree = self.degrees.iter().copied().find(|&degree| degree as usize == children);
        degree
            .ok_or_else(|| TreeInputError::WrongDegree { children, degrees: self.degrees.clone() })
    }

    /// Our letter for each letter of `other`, which must have the same letters and degrees.
    pub fn matching(&self, other: &Self) -> Result<Vec<Letter>, TreeError> {
        for (has, lacks) in [(other, self), (self, other)] {
            if let Some(letter) = has.letters.difference(&lacks.letters).next() {
                let (letter, other) = (letter.clone(), lacks.letters_place.clone());
                return Err(TreeInputError::LettersDiffer { letter, other }.at(&has.letters_place));
            }
            if let Some(&degree) = has.degrees.iter().find(|d| !lacks.degrees.contains(d)) {
                let other = lacks.degrees_place.clone();
                return Err(TreeInputError::DegreesDiffer { degree, other }.at(&has.degrees_place));
            }
        }
        Ok(other.letters.iter().filter_map(|text| self.letter(text).ok()).collect())
    }
}

/// The letter for a set of propositions.
pub fn set_letter<'a>(propositions: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<_> = sorted(propositions).into_iter().map(spelled).collect();
    format!("{{{}}}", names.join(","))
}

/// The canonical text of a `letter` token.
pub fn letter_text(token: &Token) -> String {
    let inner = token.clone().into_inner().next().expect("a letter is a name or a set");
    if inner.as_rule() == Rule::name {
        return spelled(&name(&inner)).into_owned();
    }
    let names: Vec<_> = parts(&inner, Rule::name).map(|token| name(&token)).collect();
    set_letter(names.iter().map(|name| &**name))
}

/// Applies `read` to the token of `text`, if that is exactly one letter.
fn with_letter<T>(text: &str, read: impl FnOnce(&Token) -> T) -> Option<T> {
    let source = Source::new("", text);
    let token = Line::whole(&source).parse(Rule::letter, &source.text, "").ok()?.next()?;
    (token.as_str() == text).then(|| read(&token))
}

/// The letter that a JSON string stands for: a set if it is written as one, and else a name.
pub fn letter_from_json(text: &str) -> String {
    let set = text.starts_with('{').then(|| with_letter(text, letter_text)).flatten();
    set.unwrap_or_else(|| spelled(text).into_owned())
}

/// The propositions that a letter stands for, folded and sorted.
pub fn propositions(letter: &str) -> Vec<String> {
    let names = |token: &Token| {
        let tokens = token.clone().into_inner().flatten().filter(|it| it.as_rule() == Rule::name);
        sorted(tokens.map(|token| folded(&name(&token)).into_owned()))
    };
    with_letter(letter, names).unwrap_or_default()
}

/// The letters in the value of an option, each with its place.
pub fn letters_in(
    source: &Arc<Source>,
    rule: Rule,
    help: &'static str,
) -> Result<Vec<(String, Place)>, TreeError> {
    let line = Line::whole(source);
    let tokens = line.parse(rule, &source.text, help)?.filter(|it| it.as_rule() == Rule::letter);
    Ok(tokens.map(|token| (letter_text(&token), line.place(&token))).collect())
}
