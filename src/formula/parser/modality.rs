//! What stands inside a box or a diamond: regular formulas, and the operands of action formulas.

use super::{Layer, Level, Parsed, Parser};
use crate::formula::error::{Feature, ParseError};
use crate::formula::lexer::Rule;
use crate::formula::syntax::{Kind, NodeId};

impl Parser<'_> {
    pub(super) fn regular(&mut self) -> Parsed {
        self.joined(Rule::plus, Kind::Alternatives, |parser| {
            parser.joined(Rule::dot, Kind::Sequence, Self::repetition)
        })
    }

    fn joined(
        &mut self,
        separator: Rule,
        kind: fn(Vec<NodeId>) -> Kind,
        item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed {
        let start = self.peek().span;
        let items = self.separated(separator, item)?;
        Ok(if let [only] = items[..] { only } else { self.add(kind(items), start)? })
    }

    fn repetition(&mut self) -> Parsed {
        let start = self.peek().span;
        let mut path = self.whole(Layer::Action)?;
        loop {
            let next = self.tokens.peek(1);
            let operand_follows = next.is_name()
                || matches!(next.rule, Rule::open | Rule::not | Rule::top | Rule::bottom)
                || matches!(next.rule, Rule::forall | Rule::exists);
            let kind = match self.peek().rule {
                Rule::star => Kind::Star(path),
                Rule::plus if !operand_follows => Kind::Plus(path),
                _ => return Ok(path),
            };
            self.tokens.take();
            path = self.add(kind, start)?;
        }
    }

    pub(super) fn action_operand(&mut self, after: Level) -> Parsed {
        let token = self.peek();
        if token.rule == Rule::open {
            return self.bracketed(Layer::Action);
        }
        if let Some(node) = self.constant_or_negation(Layer::Action)? {
            return Ok(node);
        }
        if let Some(node) = self.quantifier_or_val(Layer::Action, after)? {
            return Ok(node);
        }
        let continues = matches!(self.tokens.peek(1).rule, Rule::open | Rule::bar | Rule::not);
        let kind = match token.text {
            // Stirling's `[−]` and `[−a]`: all actions, and all but one.
            _ if self.eat_text("-") => match self.peek().rule {
                Rule::name | Rule::quoted => Kind::Not(self.prefixed(Layer::Action)?),
                _ => Kind::Constant(true),
            },
            "tt" | "ff" if !continues && !self.is_mcf() => {
                Kind::Constant(self.tokens.take().text == "tt")
            }
            _ if !continues && token.rule == Rule::quoted => {
                Kind::Label(self.tokens.take().name().into())
            }
            _ => Kind::Action(self.separated(Rule::bar, Self::call)?),
        };
        self.add(kind, token.span)
    }

    /// `put(1, d)`, or as CADP writes it, `put !1 !d`.
    fn call(&mut self) -> Parsed {
        let help =
            "an action looks like `send` or `put(_, 1)`; `||` is or, and `|` is a multi-action";
        if matches!(self.peek().text, "true" | "false") {
            return Err(self.unexpected(&["an action"], help));
        }
        let name = self.name("an action", help)?;
        let mut arguments = self.arguments()?;
        while self.eat_text("!") {
            arguments.push(self.prefixed_data()?);
        }
        self.add(Kind::Term(name.name().into(), arguments), name.span)
    }

    /// The error of a token that neither goes on with a regular formula nor is its `end`.
    pub(super) fn after_action(&self, end: &'static str) -> ParseError {
        let help = match self.peek().text {
            "@" => return self.unsupported(Feature::Time),
            "|" => "`|` joins the names of a multi-action; for a choice write `||` or `+`",
            "," => "for a choice write `+`, and for a sequence `.`",
            "&&" | "||" | "&" | "=>" | "->" => "operators on actions cannot follow `*` or `+`",
            _ => "join actions by `.` or `+`; to make any text one action, put it in double quotes",
        };
        self.unexpected(&["an operator", end], help)
    }
}
