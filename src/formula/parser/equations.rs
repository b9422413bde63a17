//! An `.ata` file: its states become variables, and its transition conditions formulas over them.

use std::sync::Arc;

use super::builder::{Builder, Namespace, Pair, Parsed, name_of};
use super::mistakes::AUTOMATON_HELP as HELP;
use crate::diagnostic::{Span, nearest};
use crate::formula::error::FormulaError;
use crate::formula::syntax::{Equation, Kind, VariableId};
use crate::formula::tokens::{Rule, tokens};

pub(super) fn parse(mut builder: Builder) -> Parsed<Builder> {
    let source = &Arc::clone(&builder.formula.source);
    let (all, text) = (builder.extent, &source.text);
    let tree = builder.parse(Rule::automaton)?;
    let (mut start, mut equations, mut end) = (None::<Pair>, Vec::new(), 0);
    for statement in tree.pairs(text).flat_map(|automaton| automaton.inner) {
        end = statement.span.end;
        let mut parts = statement.inner;
        let state = builder.take(&mut parts)?;
        let priority = parts.eat(Rule::priority).map_or(Ok(0), |it| builder.priority(it))?;
        if let Some(lines) = parts.next() {
            equations.push((builder.declare_state(state)?, priority, lines.span));
        } else if let Some(first) = start.replace(state) {
            let error = FormulaError::TwoStarts { first: source.place(first.span) };
            return Err(error.at(source.place(state.span)));
        }
    }
    for (state, priority, lines) in equations {
        (builder.extent, builder.taken) = (lines, lines.start);
        let tree = builder.parse(Rule::condition)?;
        let mut pairs = tree.pairs(text);
        let condition = builder.property(&mut pairs)?;
        builder.take(&mut pairs)?;
        builder.formula.equations.push(Equation { state, priority, condition });
    }
    builder.extent = Span { start: end, ..all };
    if tokens(builder.text(), builder.extent).next().is_some() {
        return Err(builder.unexpected(end, &["`start` and a state, or an equation"], HELP));
    }
    let start = start.ok_or_else(|| FormulaError::NoStart.at(source.place(Span::default())))?;
    let Some(state) = builder.bound(Namespace::Fixpoints, start) else {
        let name = name_of(start);
        let states = builder.formula.variables.iter().map(|state| state.name.as_str());
        let nearest = nearest(&name, states).map(str::to_owned);
        return Err(FormulaError::UndefinedStart { name, nearest }.at(source.place(start.span)));
    };
    builder.formula.root = builder.formula.add(Kind::Variable(state), start.span);
    Ok(builder)
}

impl Builder {
    fn priority(&self, digits: Pair) -> Parsed<u32> {
        let expected = &["a priority from 0 to 4294967295"];
        digits.text().parse().map_err(|_| self.unexpected(digits.span.start, expected, HELP))
    }

    fn declare_state(&mut self, name: Pair) -> Parsed<VariableId> {
        if matches!(name.text(), "true" | "false" | "TRUE" | "FALSE") {
            return Err(self.unexpected(name.span.start, &["the name of a state"], HELP));
        }
        let state = self.declare(name_of(name), name.span, None);
        match self.scope.insert((Namespace::Fixpoints, name_of(name)), state) {
            Some(first) => {
                let first = self.formula.binder(first);
                let error = FormulaError::DefinedTwice { name: name_of(name), first };
                Err(error.at(self.place(name.span)))
            }
            None => Ok(state),
        }
    }
}
