//! A whole file: its properties, and the declarations around them.
//!
//! Sorts and their constructors are kept. Of the other sections we note the place, and the
//! names of functions, so that none is ever taken for a value.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Pair, Pairs, Parsed, name_of};
use crate::diagnostic::Span;
use crate::formula::error::FormulaError;
use crate::formula::sorts::{Constructor, Definition};
use crate::formula::syntax::{Choice, Kind, Member, NodeId};
use crate::formula::tokens::Rule;

impl Builder {
    pub fn file(mut self, mut pairs: Pairs) -> Parsed<Self> {
        self.sections(&mut pairs)?;
        let mut titles = FxHashMap::default();
        while pairs.eat(Rule::EOI).is_none() {
            let (title, root) = self.member(&mut pairs)?;
            if let Some(title) = title
                && let Some(first) = titles.insert(name_of(title), title.span)
            {
                let error =
                    FormulaError::DefinedTwice { name: name_of(title), first: self.place(first) };
                return Err(error.at(self.place(title.span)));
            }
            self.formula.members.push(Member { name: title.map(name_of), root });
            self.sections(&mut pairs)?;
        }
        let roots: Vec<_> = self.formula.members.iter().map(|member| member.root).collect();
        self.formula.root = match roots[..] {
            [first, .., last] => {
                let span = self.formula.nodes[first].span.to(self.formula.nodes[last].span);
                self.add_at(Kind::Junction(Choice::All, roots), span)?
            }
            _ => roots[0],
        };
        Ok(self)
    }

    /// One property of the file, with its name if it has one.
    fn member<'a>(&mut self, pairs: &mut Pairs<'a>) -> Parsed<(Option<Pair<'a>>, NodeId)> {
        if let Some(block) = pairs.eat(Rule::spin_property) {
            let head = block.text().find('{').unwrap_or_default() as u32 + block.span.start;
            return self.inside(block, |builder, parts| {
                builder.take(parts)?;
                let title =
                    parts.peek().filter(|it| it.span.start < head).and_then(|_| parts.next());
                Ok((title, builder.property(parts)?))
            });
        }
        self.eat(pairs, Rule::spec_word);
        let title = self.eat(pairs, Rule::title).and_then(|title| title.inner.last());
        Ok((title, self.property(pairs)?))
    }

    pub fn sections(&mut self, pairs: &mut Pairs) -> Parsed<()> {
        use Rule::*;
        let first = pairs.peek().map_or(0, |it| it.span.start);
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
                _ => {
                    self.sections.extend(
                        (first < pair.span.start)
                            .then_some(Span { start: first, end: pair.span.start }),
                    );
                    break;
                }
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
        let (mut projections, mut recogniser) = (Vec::new(), None);
        while inner.peek().is_some() {
            let mut part = self.take(&mut inner)?;
            if part.rule == Rule::sort {
                arguments.push(self.sort(part)?);
                projections.resize(arguments.len(), None);
            } else {
                let function = name_of(self.take(&mut part.inner)?);
                self.formula.declarations.functions.insert(function.clone());
                match part.rule {
                    Rule::projection => projections.push(Some(function)),
                    _ => recogniser = Some(function),
                }
            }
        }
        Ok(Constructor { name, arguments, projections, recogniser, is_structured: true })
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
            let constructor = |name| Constructor {
                name,
                arguments: arguments.clone(),
                projections: Vec::new(),
                recogniser: None,
                is_structured: false,
            };
            known.extend(names.into_iter().map(constructor));
        }
        Ok(())
    }
}
