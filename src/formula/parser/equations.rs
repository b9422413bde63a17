//! An `.ata` file: its states become variables, and its transition conditions formulas over them.

use std::sync::Arc;

use pest::Parser as _;
use pest::iterators::Pair;

use super::{Layer, Parsed, Parser};
use crate::diagnostic::{Source, Span, SyntaxError, nearest};
use crate::file::Format;
use crate::formula::error::FormulaError;
use crate::formula::lexer::{Grammar, Lexer, Rule, Token, is_no_remark};
use crate::formula::syntax::{Equation, Formula, Kind, VariableId};

const HELP: &str = "an automaton has a line `start Q`, and lines such as `Q @1 = p | <>Q`";

fn token<'a>(pair: &Pair<'a, Rule>) -> Token<'a> {
    Token { rule: pair.as_rule(), text: pair.as_str(), span: pair.as_span().into() }
}

pub(super) fn parse(source: &Arc<Source>) -> Parsed<Formula> {
    let mut parser = Parser::new(source, Format::Ata, false);
    let tokens = |span| Lexer::new(&source.text, span, Format::Ata);
    let statements = Grammar::parse(Rule::statements, &source.text).expect("it may match nothing");
    let (mut start, mut equations, mut end) = (None::<Token>, Vec::new(), 0);
    for statement in statements.filter(is_no_remark) {
        end = statement.as_span().end();
        let parts: Vec<_> =
            statement.into_inner().filter(is_no_remark).map(|pair| token(&pair)).collect();
        match parts[..] {
            [state, priority, condition] => {
                let Ok(priority) = priority.text.parse() else {
                    parser.tokens = tokens(priority.span);
                    return Err(parser.unexpected(&["a priority from 0 to 4294967295"], HELP));
                };
                equations.push((parser.declare_state(state)?, priority, condition.span));
            }
            [state, condition] => equations.push((parser.declare_state(state)?, 0, condition.span)),
            _ => {
                if let Some(first) = start.replace(parts[0]) {
                    let error = FormulaError::TwoStarts { first: source.place(first.span) };
                    return Err(error.at(source.place(parts[0].span)));
                }
            }
        }
    }
    for (state, priority, span) in equations {
        parser.tokens = tokens(span);
        let condition = parser.whole(Layer::State)?;
        parser.eat(Rule::semicolon);
        if parser.peek().rule != Rule::EOI {
            return Err(parser.unexpected(&["an operator", "a new statement"], HELP));
        }
        parser.formula.equations.push(Equation { state, priority, condition });
    }
    parser.tokens = tokens(Span::new(end, source.text.len()));
    parser.expect(Rule::EOI, "`start` and a state, or an equation", HELP)?;
    let start = start.ok_or_else(|| FormulaError::NoStart.at(source.place(Span::default())))?;
    let Some(state) = parser.bound(Layer::State, start) else {
        let name = start.name();
        let states = parser.formula.variables.iter().map(|state| state.name.as_str());
        let nearest = nearest(&name, states).map(str::to_owned);
        return Err(FormulaError::UndefinedStart { name, nearest }.at(source.place(start.span)));
    };
    parser.formula.root = parser.formula.add(Kind::Variable(state), start.span);
    Ok(parser.formula)
}

impl Parser<'_> {
    fn declare_state(&mut self, name: Token) -> Parsed<VariableId> {
        if matches!(name.text, "true" | "false" | "TRUE" | "FALSE") {
            let error = SyntaxError {
                expected: vec!["the name of a state"],
                found: name.name(),
                help: HELP.to_owned(),
            };
            return Err(FormulaError::Syntax(error).at(self.place(name.span)));
        }
        let state = self.declare(name.name(), name.span, None);
        match self.scope.insert((Layer::State, name.name()), state) {
            Some(first) => {
                let first = self.formula.binder(first);
                Err(FormulaError::DefinedTwice { name: name.name(), first }
                    .at(self.place(name.span)))
            }
            None => Ok(state),
        }
    }
}
