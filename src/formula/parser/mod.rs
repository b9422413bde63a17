//! Tokens to a [`Formula`], by precedence climbing, in linear time.
//!
//! Names are resolved on the way: `scope` always holds the binders around the next token. This
//! file has what state formulas, action formulas and data share, the Boolean connectives and the
//! binders; the operands of each have a file of their own.

mod data;
mod declarations;
mod equations;
mod modality;
mod state;

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::error::{
    DEEPEST_NESTING, Feature, FormulaError, LONGEST_AUTOMATON, LONGEST_FORMULA, ParseError,
};
use super::lexer::{Lexer, Rule, Token};
use super::sorts::Sort;
use super::syntax::{Choice, Formula, Kind, Node, NodeId, Variable, VariableId, deeper};
use crate::diagnostic::{Diagnostic, Place, Source, Span, SyntaxError, abridged};
use crate::file::Format;

pub(super) use state::{is_ctl_prefix, is_keyword};

type Parsed<T = NodeId> = Result<T, ParseError>;

/// Reads a formula or an automaton, and warns of binders that could be read in two ways.
pub(super) fn parse(source: &Arc<Source>, format: Format) -> Parsed<(Formula, Vec<Diagnostic>)> {
    let longest = if format == Format::Ata { LONGEST_AUTOMATON } else { LONGEST_FORMULA };
    if source.text.len() > longest {
        return Err(FormulaError::TooLong(longest).at(source.place(Span::default())));
    }
    if format == Format::Ata {
        return Ok((equations::parse(source)?, Vec::new()));
    }
    let short = Parser::new(source, format, format == Format::Mcf).file()?;
    let Some(cut) = short.cut else { return Ok((short.formula, Vec::new())) };
    let (binder, operator) = (source.place(cut.binder), source.place(cut.operator));
    let long = Parser::new(source, format, false).file().ok().filter(|long| {
        // Nothing is a proposition in a .mcf file, but data may be a constant.
        let closed = |node: &Node| !matches!(node.kind, Kind::Proposition(_));
        long.free_names < short.free_names && long.formula.nodes.iter().all(closed)
    });
    let (formula, message, label) = match long {
        Some(long) => (
            long.formula,
            "this binder is read as reaching to the end, so that it binds its variable; mCRL2 \
             would refuse the formula",
            "mCRL2 ends it before this operator",
        ),
        None => (
            short.formula,
            "this binder follows an operator, so as in mCRL2 it does not reach to the end",
            "it ends before this operator",
        ),
    };
    let warning = Diagnostic::warning(message).at(binder, "the binder").at(operator, label);
    Ok((formula, vec![warning.help("put brackets around the binder, or around its body")]))
}

/// What an expression stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Layer {
    State,
    Action,
    Data,
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Iff,
    Implies,
    Or,
    And,
    Prefix,
}

/// A binder whose body stops at an operator that the longer reach would take in.
#[derive(Clone, Copy)]
struct Cut {
    binder: Span,
    operator: Span,
}

struct Parser<'a> {
    tokens: Lexer<'a>,
    formula: Formula,
    /// The innermost binder of each name, among fixpoints and among data.
    scope: FxHashMap<(Layer, String), VariableId>,
    depth: usize,
    /// The nesting below each node. `depth` misses what is read in a loop, such as `a***`.
    heights: IndexVec<NodeId, usize>,
    /// Whether a binder after an operator takes only operators at least as tight, as in mCRL2.
    short_reach: bool,
    /// The first binder that the short reach has cut.
    cut: Option<Cut>,
    /// How many names no binder has claimed.
    free_names: usize,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Arc<Source>, format: Format, short_reach: bool) -> Self {
        // An automaton's conditions are read one by one, each with tokens of its own.
        let end = if format == Format::Ata { 0 } else { source.text.len() };
        Self {
            tokens: Lexer::new(&source.text, Span::new(0, end), format),
            formula: Formula::new(Arc::clone(source), format),
            scope: FxHashMap::default(),
            depth: 0,
            heights: IndexVec::new(),
            short_reach,
            cut: None,
            free_names: 0,
        }
    }

    fn is_mcf(&self) -> bool {
        self.formula.format == Format::Mcf
    }

    fn peek(&self) -> Token<'a> {
        self.tokens.peek(0)
    }

    fn eat(&mut self, rule: Rule) -> bool {
        (self.peek().rule == rule).then(|| self.tokens.take()).is_some()
    }

    fn eat_text(&mut self, text: &str) -> bool {
        (self.peek().text == text).then(|| self.tokens.take()).is_some()
    }

    fn place(&self, span: Span) -> Place {
        self.formula.source.place(span)
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.tokens.taken }
    }

    fn add(&mut self, kind: Kind, start: Span) -> Parsed {
        let height = kind.operands().iter().map(|&it| self.heights[it] + 1).max().unwrap_or(0);
        if height > DEEPEST_NESTING {
            return Err(FormulaError::TooDeep.at(self.place(self.since(start))));
        }
        self.heights.push(height);
        Ok(self.formula.add(kind, self.since(start)))
    }

    /// The error of finding the next token where one of `expected` belongs.
    fn unexpected(&self, expected: &[&'static str], help: &str) -> ParseError {
        let token = self.peek();
        let help = match token.text {
            "\"" => "close the quotation mark on the same line",
            sign if sign.starts_with(char::is_control) => {
                "this is a control character, such as a colour code; save the text without it"
            }
            _ => help,
        };
        let found = abridged(token.text).into_owned();
        let error = SyntaxError { expected: expected.to_vec(), found, help: help.to_owned() };
        FormulaError::Syntax(error).at(self.place(token.span))
    }

    fn unsupported(&self, feature: Feature) -> ParseError {
        FormulaError::Unsupported(feature).at(self.place(self.peek().span))
    }

    fn expect(&mut self, rule: Rule, expected: &'static str, help: &str) -> Parsed<()> {
        if self.eat(rule) { Ok(()) } else { Err(self.unexpected(&[expected], help)) }
    }

    fn name(&mut self, expected: &'static str, help: &str) -> Parsed<Token<'a>> {
        if self.peek().is_name() {
            Ok(self.tokens.take())
        } else {
            Err(self.unexpected(&[expected], help))
        }
    }

    /// Takes the bracket that closes `open`, around an expression of `layer`.
    fn close(&mut self, open: Token, layer: Layer) -> Parsed<()> {
        let (rule, expected) = match open.rule {
            Rule::open => (Rule::close, "`)`"),
            Rule::open_square => (Rule::close_square, "`]`"),
            _ => (Rule::close_angle, "`>`"),
        };
        if self.eat(rule) {
            return Ok(());
        }
        if self.peek().rule == Rule::EOI {
            let end = self.place(self.peek().span);
            let error = FormulaError::Unclosed { bracket: open.text.to_owned(), end };
            return Err(error.at(self.place(open.span)));
        }
        Err(match layer {
            Layer::State => self.after_formula(expected),
            Layer::Action => self.after_action(expected),
            Layer::Data => {
                self.unexpected(&["an operator", expected], "separate arguments by commas")
            }
        })
    }

    /// Runs a step that may recurse.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST_NESTING {
            return Err(FormulaError::TooDeep.at(self.place(self.peek().span)));
        }
        self.depth += 1;
        let result = deeper(|| step(self));
        self.depth -= 1;
        result
    }

    /// The level of the next token, if it is a connective of `layer`.
    fn connective(&self, layer: Layer) -> Option<Level> {
        match self.peek().rule {
            Rule::and => Some(Level::And),
            Rule::or => Some(Level::Or),
            Rule::bar if layer == Layer::State => Some(Level::Or),
            Rule::implies => Some(Level::Implies),
            Rule::iff if layer == Layer::State => Some(Level::Iff),
            _ => None,
        }
    }

    fn whole(&mut self, layer: Layer) -> Parsed {
        self.expression(layer, Level::Iff, Level::Iff)
    }

    /// An expression whose connectives are at least as tight as `loosest`. `after` is the level of
    /// the operator before it.
    fn expression(&mut self, layer: Layer, loosest: Level, after: Level) -> Parsed {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = match layer {
                Layer::State => parser.state_operand(after),
                Layer::Action => parser.action_operand(after),
                Layer::Data => parser.comparison(),
            }?;
            while let Some(level) = parser.connective(layer).filter(|&level| level >= loosest) {
                left = parser.connect(layer, level, left, start)?;
            }
            Ok(left)
        })
    }

    /// Joins `left` with what follows the next connective, which is of `level`.
    fn connect(&mut self, layer: Layer, level: Level, left: NodeId, start: Span) -> Parsed {
        let operand = |parser: &mut Self, loosest| {
            parser.tokens.take();
            parser.expression(layer, loosest, level)
        };
        let kind = match level {
            Level::Iff => Kind::Iff(left, operand(self, Level::Implies)?),
            Level::Implies => Kind::Implies(left, operand(self, Level::Implies)?),
            _ => {
                let (choice, tighter) = match level {
                    Level::Or => (Choice::Some, Level::And),
                    _ => (Choice::All, Level::Prefix),
                };
                let mut operands = vec![left];
                while self.connective(layer) == Some(level) {
                    operands.push(operand(self, tighter)?);
                }
                Kind::Junction(choice, operands)
            }
        };
        self.add_boolean(kind, start)
    }

    /// Adds a Boolean operator, which cannot take regular formulas.
    fn add_boolean(&mut self, kind: Kind, start: Span) -> Parsed {
        match kind.operands().into_iter().find(|&node| self.formula.kind(node).is_regular()) {
            Some(path) => Err(FormulaError::RegularOperand.at(self.formula.place(path))),
            None => self.add(kind, start),
        }
    }

    /// The operand of a prefix operator.
    fn prefixed(&mut self, layer: Layer) -> Parsed {
        self.expression(layer, Level::Prefix, Level::Prefix)
    }

    /// The operands that every layer has: constants and negations.
    fn constant_or_negation(&mut self, layer: Layer) -> Parsed<Option<NodeId>> {
        let token = self.peek();
        let kind = match token.text {
            "true" | "TRUE" | "⊤" => Kind::Constant(true),
            "false" | "FALSE" | "⊥" => Kind::Constant(false),
            _ if token.rule == Rule::not => {
                self.tokens.take();
                let operand = self.prefixed(layer)?;
                return self.add_boolean(Kind::Not(operand), token.span).map(Some);
            }
            _ => return Ok(None),
        };
        self.tokens.take();
        Ok(Some(self.add(kind, token.span)?))
    }

    fn bound(&self, layer: Layer, token: Token) -> Option<VariableId> {
        self.scope.get(&(layer, token.name())).copied()
    }

    fn declare(&mut self, name: String, span: Span, sort: Option<Sort>) -> VariableId {
        self.formula.variables.push(Variable { name, span, sort })
    }

    /// The body of the binder that began at `start`, with its `variables` in scope.
    fn body(
        &mut self,
        variables: &[VariableId],
        layer: Layer,
        after: Level,
        start: Span,
    ) -> Parsed {
        let binder = self.since(start);
        let mut shadowed = Vec::new();
        for &variable in variables {
            let Variable { name, sort, .. } = &self.formula.variables[variable];
            let key = (if sort.is_some() { Layer::Data } else { Layer::State }, name.clone());
            shadowed.push((key.clone(), self.scope.insert(key, variable)));
        }
        let reach = if self.short_reach { after } else { Level::Iff };
        let body = self.expression(layer, reach, reach)?;
        if self.connective(layer).is_some() {
            self.cut.get_or_insert(Cut { binder, operator: self.peek().span });
        }
        for (key, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(outer) => self.scope.insert(key, outer),
                None => self.scope.remove(&key),
            };
        }
        Ok(body)
    }

    /// `forall d, e: D, b: Bool. body` or `val(data)`, if one comes next.
    fn quantifier_or_val(&mut self, layer: Layer, after: Level) -> Parsed<Option<NodeId>> {
        const HELP: &str = "a quantifier reads `forall d: D. …` or `exists d, e: D, b: Bool. …`";
        let [first, second, third] = [0, 1, 2].map(|skip| self.tokens.peek(skip));
        let declares =
            second.is_name() && matches!(third.rule, Rule::colon | Rule::comma | Rule::dot);
        let choice = match first.text {
            "forall" | "∀" if declares => Choice::All,
            "exists" | "∃" if declares => Choice::Some,
            "val" if second.rule == Rule::open => {
                self.tokens.take();
                let condition = self.bracketed(Layer::Data)?;
                return Ok(Some(self.add(Kind::Val(condition), first.span)?));
            }
            _ => return Ok(None),
        };
        self.tokens.take();
        let mut variables = Vec::new();
        loop {
            let names = self.separated(Rule::comma, |parser| parser.name("a variable", HELP))?;
            self.expect(Rule::colon, "`:` and a sort", HELP)?;
            let sort = self.sort()?;
            for name in names {
                variables.push(self.declare(name.name(), name.span, Some(sort.clone())));
            }
            if !self.eat(Rule::comma) {
                break;
            }
        }
        self.expect(Rule::dot, "`.`", HELP)?;
        let mut body = self.body(&variables, layer, after, first.span)?;
        for variable in variables.into_iter().rev() {
            body = self.add_boolean(Kind::Quantifier(choice, variable, body), first.span)?;
        }
        Ok(Some(body))
    }

    /// The expression in the bracket that the next token opens.
    fn bracketed(&mut self, layer: Layer) -> Parsed {
        let open = self.tokens.take();
        let inner = if layer == Layer::Action { self.regular() } else { self.whole(layer) }?;
        self.close(open, layer)?;
        Ok(inner)
    }

    /// One or more items, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: Rule,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
