//! A whole file: the formula, and the declarations around it.
//!
//! Sorts and their constructors are kept. Of the other sections we keep only the names of
//! functions, so that none is ever taken for a value.

use super::builder::{Builder, Pair, Pairs, Parsed, name_of};
use crate::diagnostic::Span;
use crate::formula::error::FormulaError;
use crate::formula::sorts::{Constructor, Definition};
use crate::formula::tokens::Rule;

impl Builder {
    pub fn file(mut self, mut pairs: Pairs) -> Parsed<Self> {
        self.sections(&mut pairs)?;
        self.formula.root = self.whole(&mut pairs)?;
        self.sections(&mut pairs)?;
        self.take(&mut pairs)?;
        Ok(self)
    }

    fn sections(&mut self, pairs: &mut Pairs) -> Parsed<()> {
        use Rule::*;
        while let Some(pair) = pairs.peek() {
            match pair.rule {
                sort_declaration => self.inside(pair, Self::sort_declaration)?,
                constructors => self.inside(pair, Self::constructors)?,
                functions => self.inside(pair, |builder, parts| {
                    let declared = builder.names(parts)?.into_iter().map(name_of);
                    builder.formula.declarations.functions.extend(declared);
                    Ok(())
                })?,
                no_name | no_semicolon => self.refuse_mistake(pair)?,
                sort_word | cons_word | map_word | eqn_word | other_word | form | token => {}
                _ => break,
            }
            pairs.next();
        }
        Ok(())
    }

    fn sort_declaration(&mut self, parts: &mut Pairs) -> Parsed<()> {
        let name = self.names(parts)?[0];
        if self.eat(parts, Rule::equals).is_none() {
            return Ok(());
        }
        let first = self.take(parts)?;
        let definition = if first.rule == Rule::sort {
            Definition::Alias(self.sort(first)?)
        } else {
            let mut constructors = Vec::new();
            while let Some(constructor) = parts.eat(Rule::constructor) {
                constructors.push(self.constructor(constructor)?);
                parts.eat(Rule::bar);
            }
            Definition::Struct(constructors)
        };
        match self.formula.declarations.sorts.insert(name_of(name), (definition, name.span)) {
            Some((_, first)) => {
                let error =
                    FormulaError::DefinedTwice { name: name_of(name), first: self.place(first) };
                Err(error.at(self.place(name.span)))
            }
            None => Ok(()),
        }
    }

    fn constructor(&mut self, Pair { mut inner, .. }: Pair) -> Parsed<Constructor> {
        let (name, mut arguments) = (name_of(self.take(&mut inner)?), Vec::new());
        self.formula.declarations.constructors.insert(name.clone());
        while inner.peek().is_some() {
            let mut part = self.take(&mut inner)?;
            if part.rule == Rule::sort {
                arguments.push(self.sort(part)?);
            } else {
                let function = name_of(self.take(&mut part.inner)?);
                self.formula.declarations.functions.insert(function);
            }
        }
        Ok(Constructor { name, arguments })
    }

    fn constructors(&mut self, parts: &mut Pairs) -> Parsed<()> {
        let names: Vec<_> = self.names(parts)?.into_iter().map(name_of).collect();
        let first = self.take(parts)?;
        let mut arguments = vec![self.sort(first)?];
        for sort in { *parts }.filter(|part| part.rule == Rule::simple_sort) {
            arguments.push(self.sort(sort)?);
        }
        let target = arguments.pop().expect("one sort was read");
        let place = first.inner.peek().map_or_else(Span::default, |name| name.span);
        let declarations = &mut self.formula.declarations;
        declarations.constructors.extend(names.iter().cloned());
        let empty = (Definition::Struct(Vec::new()), place);
        if let (Definition::Struct(known), _) = declarations.sorts.entry(target).or_insert(empty) {
            let constructor = |name| Constructor { name, arguments: arguments.clone() };
            known.extend(names.into_iter().map(constructor));
        }
        Ok(())
    }
}
