//! Values, each stored once. So equal values have one number, and no depth costs any stack.
//!
//! A value may be *abstract*, and stand for several. What is said of it holds for each of them.

use index_vec::IndexVec;
use num_bigint::BigInt;

use crate::formula::error::ParseError;
use crate::formula::label;
use crate::formula::pattern::ABSENT;
use crate::interner::Interner;
use crate::stack::deeper;

index_vec::define_index_type! {
    pub struct ValueId = u32;
}

index_vec::define_index_type! {
    /// The canonical name of a constructor.
    pub struct Symbol = u32;
}

/// The least and the greatest of some numbers, where there is one.
pub type Bounds = [Option<BigInt>; 2];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NormalForm {
    Bool(bool),
    Number(BigInt),
    Constructed(Symbol, Box<[ValueId]>),
    Nil,
    /// With the length of the whole list.
    Cons(ValueId, ValueId, u32),
    /// In the order of their numbers.
    Set(Box<[ValueId]>),
    /// Any of several numbers.
    Range(Box<Bounds>),
    /// Any value but these, which are in order.
    Other(Box<[ValueId]>),
    /// No equation applies, for the reason with this number.
    Undefined(usize),
}

#[derive(Default)]
pub struct Store {
    forms: Interner<NormalForm>,
    is_concrete: IndexVec<ValueId, bool>,
    symbols: Interner<String>,
    faults: Vec<ParseError>,
}

impl std::ops::Index<ValueId> for Store {
    type Output = NormalForm;

    fn index(&self, value: ValueId) -> &NormalForm {
        &self.forms[value.index()]
    }
}

impl Store {
    pub fn add(&mut self, form: NormalForm) -> ValueId {
        let is_concrete = match &form {
            NormalForm::Constructed(_, all) => all.iter().all(|&it| self.is_concrete[it]),
            &NormalForm::Cons(head, tail, _) => self.is_concrete[head] && self.is_concrete[tail],
            NormalForm::Range(_) | NormalForm::Other(_) | NormalForm::Undefined(_) => false,
            _ => true,
        };
        let (index, is_new) = self.forms.insert_full(form);
        self.is_concrete.extend(is_new.then_some(is_concrete));
        ValueId::new(index)
    }

    pub fn is_concrete(&self, value: ValueId) -> bool {
        self.is_concrete[value]
    }

    pub fn symbol(&mut self, canonical: &str) -> Symbol {
        let known = self.symbols.get_index_of(canonical);
        Symbol::new(known.unwrap_or_else(|| self.symbols.insert_full(canonical.to_owned()).0))
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()]
    }

    pub fn constant(&mut self, canonical: &str) -> ValueId {
        let symbol = self.symbol(canonical);
        self.add(NormalForm::Constructed(symbol, Box::default()))
    }

    pub fn unknown(&mut self) -> ValueId {
        self.add(NormalForm::Other(Box::default()))
    }

    pub fn boolean(&mut self, truth: Option<bool>) -> ValueId {
        self.add(truth.map_or(NormalForm::Other(Box::default()), NormalForm::Bool))
    }

    pub fn truth(&self, value: ValueId) -> Option<bool> {
        if let NormalForm::Bool(truth) = self[value] { Some(truth) } else { None }
    }

    pub fn number(&mut self, number: impl Into<BigInt>) -> ValueId {
        self.add(NormalForm::Number(number.into()))
    }

    pub fn range(&mut self, bounds: Bounds) -> ValueId {
        match bounds {
            [Some(least), Some(most)] if least == most => self.number(least),
            bounds => self.add(NormalForm::Range(Box::new(bounds))),
        }
    }

    /// `None` if it is no number.
    pub fn bounds(&self, value: ValueId) -> Option<Bounds> {
        match &self[value] {
            NormalForm::Number(it) => Some([Some(it.clone()), Some(it.clone())]),
            NormalForm::Range(bounds) => Some((**bounds).clone()),
            _ => None,
        }
    }

    pub fn undefined(&mut self, fault: ParseError) -> ValueId {
        self.faults.push(fault);
        self.add(NormalForm::Undefined(self.faults.len() - 1))
    }

    pub fn fault(&self, value: ValueId) -> Option<&ParseError> {
        if let NormalForm::Undefined(index) = self[value] {
            Some(&self.faults[index])
        } else {
            None
        }
    }

    /// `None` if it is no list.
    pub fn length(&self, list: ValueId) -> Option<u32> {
        match self[list] {
            NormalForm::Nil => Some(0),
            NormalForm::Cons(.., length) => Some(length),
            _ => None,
        }
    }

    pub fn items(&self, mut list: ValueId) -> impl Iterator<Item = ValueId> {
        std::iter::from_fn(move || {
            let NormalForm::Cons(head, tail, _) = self[list] else { return None };
            list = tail;
            Some(head)
        })
    }

    /// The items before `tail`, which must be a list.
    pub fn prepend(&mut self, items: &[ValueId], tail: ValueId) -> ValueId {
        let lengths = self.length(tail).unwrap_or(0) + 1..;
        items
            .iter()
            .rev()
            .zip(lengths)
            .fold(tail, |tail, (&head, length)| self.add(NormalForm::Cons(head, tail, length)))
    }

    pub fn list(&mut self, items: &[ValueId]) -> ValueId {
        let nil = self.add(NormalForm::Nil);
        self.prepend(items, nil)
    }

    /// `None` if that depends on what abstract values stand for.
    pub fn are_equal(&self, left: ValueId, right: ValueId) -> Option<bool> {
        use NormalForm::{Cons, Constructed, Nil, Other};
        if self.is_concrete[left] && self.is_concrete[right] {
            return Some(left == right);
        }
        let differ =
            |(one, other): (ValueId, ValueId)| deeper(|| self.are_equal(one, other)) == Some(false);
        let are_apart = match (&self[left], &self[right]) {
            (Other(excluded), _) => excluded.binary_search(&right).is_ok(),
            (_, Other(excluded)) => excluded.binary_search(&left).is_ok(),
            (Constructed(one, these), Constructed(other, those)) => {
                one != other
                    || these.len() != those.len()
                    || these.iter().copied().zip(those.iter().copied()).any(differ)
            }
            (Cons(..) | Nil, Cons(..) | Nil) => {
                self.length(left) != self.length(right)
                    || self.items(left).zip(self.items(right)).any(differ)
            }
            _ => self.is_less(left, right) == Some(true) || self.is_less(right, left) == Some(true),
        };
        are_apart.then_some(false)
    }

    /// For numbers.
    pub fn is_less(&self, left: ValueId, right: ValueId) -> Option<bool> {
        match (self.bounds(left)?, self.bounds(right)?) {
            ([_, Some(most)], [Some(least), _]) if most < least => Some(true),
            ([Some(least), _], [_, Some(most)]) if least >= most => Some(false),
            _ => None,
        }
    }

    /// The value of the canonical text of an argument.
    pub fn read(&mut self, text: &str) -> ValueId {
        // Each open bracket, with its constructor if it has one, and the values before it.
        let (mut open, mut values) = (Vec::new(), Vec::new());
        let mut tokens = label::tokens(text).peekable();
        while let Some(token) = tokens.next() {
            let value = match token {
                "," | " " => continue,
                ")" | "]" if let Some((symbol, before)) = open.pop() => {
                    match (symbol, values.split_off(before)) {
                        (Some(symbol), all) => {
                            self.add(NormalForm::Constructed(symbol, all.into()))
                        }
                        (None, all) => self.list(&all),
                    }
                }
                _ if token == "[" || tokens.next_if_eq(&"(").is_some() => {
                    open.push(((token != "[").then(|| self.symbol(token)), values.len()));
                    continue;
                }
                "true" | "false" => self.add(NormalForm::Bool(token == "true")),
                _ => match number(token.trim_matches('"')) {
                    Some(number) => self.number(number),
                    None => self.constant(token),
                },
            };
            values.push(value);
        }
        values.pop().unwrap_or_else(|| self.unknown())
    }

    /// The canonical text, or a start of it that has `most` bytes or a little more.
    pub fn text(&self, value: ValueId, most: usize) -> String {
        let mut text = String::new();
        self.write(value, most, &mut text);
        text
    }

    fn write(&self, value: ValueId, most: usize, out: &mut String) {
        let (brackets, items): (_, &mut dyn Iterator<Item = ValueId>) = match &self[value] {
            NormalForm::Bool(truth) => return *out += &truth.to_string(),
            NormalForm::Number(number) => return *out += &label::argument(&number.to_string()),
            NormalForm::Constructed(symbol, all) => {
                *out += self.name(*symbol);
                (if all.is_empty() { ["", ""] } else { ["(", ")"] }, &mut all.iter().copied())
            }
            NormalForm::Nil | NormalForm::Cons(..) => (["[", "]"], &mut self.items(value)),
            NormalForm::Set(all) => (["{", "}"], &mut all.iter().copied()),
            _ => return *out += ABSENT,
        };
        *out += brackets[0];
        for (index, item) in items.enumerate() {
            if out.len() > most {
                return;
            }
            *out += if index == 0 { "" } else { ", " };
            deeper(|| self.write(item, most, out));
        }
        *out += brackets[1];
    }
}

/// The number that `text` is the usual spelling of.
pub fn number(text: &str) -> Option<BigInt> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_usual =
        digits.bytes().all(|it| it.is_ascii_digit()) && (text == "0" || !digits.starts_with('0'));
    is_usual.then(|| text.parse().ok())?
}
