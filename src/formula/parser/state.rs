//! The operands of state formulas: atoms, modalities, fixpoints and CTL.

use super::{Layer, Level, Parsed, Parser};
use crate::diagnostic::Span;
use crate::formula::error::{Feature, ParseError};
use crate::formula::lexer::{Rule, Token};
use crate::formula::syntax::{Choice, Fixpoint, Kind, NodeId, Path};

/// Whether `name` needs quotes to be read as a proposition or a variable wherever it stands.
pub fn is_keyword(name: &str) -> bool {
    const WORDS: &str = "true false TRUE FALSE tt ff mu nu μ ν forall exists val sort form";
    WORDS.split(' ').any(|word| word == name) || is_ctl_prefix(name) || is_number(name)
}

fn is_number(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}

/// `AG`, and runs such as `AGEF`.
pub fn is_ctl_prefix(name: &str) -> bool {
    let operator = |pair: &[u8]| matches!(pair, [b'A' | b'E', b'X' | b'F' | b'G']);
    !name.is_empty() && name.as_bytes().chunks(2).all(operator)
}

fn unary_path(operator: &str) -> Option<fn(NodeId) -> Path> {
    match operator {
        "X" | "○" | "◯" => Some(Path::Next),
        "F" | "◇" => Some(Path::Finally),
        "G" | "□" => Some(Path::Globally),
        _ => None,
    }
}

fn binary_path(operator: &str) -> Option<fn(NodeId, NodeId) -> Path> {
    match operator {
        "U" => Some(Path::Until),
        "R" => Some(Path::Release),
        "W" => Some(Path::WeakUntil),
        _ => None,
    }
}

fn path_quantifier(name: &str) -> Option<Choice> {
    match name {
        "A" | "∀" => Some(Choice::All),
        "E" | "∃" => Some(Choice::Some),
        _ => None,
    }
}

fn begins_formula(next: Token) -> bool {
    use Rule::*;
    next.is_name()
        || matches!(next.rule, open | open_angle | open_square | not | top | bottom)
        || matches!(next.rule, square | lozenge | circle | forall | exists)
}

impl Parser<'_> {
    pub(super) fn state_operand(&mut self, after: Level) -> Parsed {
        let token = self.peek();
        match token.rule {
            Rule::open => return self.bracketed(Layer::State),
            Rule::open_square | Rule::square => return self.modality(Choice::All),
            Rule::open_angle | Rule::lozenge => return self.modality(Choice::Some),
            // Stirling's `⟨−⟩`. No equivalence can begin a formula.
            Rule::iff if token.text == "<->" => return self.modality(Choice::Some),
            _ => {}
        }
        if let Some(node) = self.constant_or_negation(Layer::State)? {
            return Ok(node);
        }
        if let Some(node) = self.quantifier_or_val(Layer::State, after)? {
            return Ok(node);
        }
        if let Some(node) = self.fixpoint(after)? {
            return Ok(node);
        }
        if !self.is_mcf()
            && let Some(node) = self.ctl()?
        {
            return Ok(node);
        }
        self.atom()
    }

    fn atom(&mut self) -> Parsed {
        let (token, mcf) = (self.peek(), self.is_mcf());
        let quantity = matches!(token.text, "-" | "inf" | "sup" | "sum")
            || (token.rule == Rule::name && is_number(token.text));
        let kind = match (self.bound(Layer::State, token), token.text) {
            (Some(variable), _) if token.is_name() => Kind::Variable(variable),
            _ if self.bound(Layer::Data, token).is_some() => {
                let condition = self.data_operand()?;
                return self.add(Kind::Val(condition), token.span);
            }
            _ if mcf && quantity => return Err(self.unsupported(Feature::Quantities)),
            (_, "delay" | "yaled") if mcf => return Err(self.unsupported(Feature::Time)),
            (_, "tt" | "1") => Kind::Constant(true),
            (_, "ff" | "0") => Kind::Constant(false),
            _ if token.is_name() && !is_number(token.text) => {
                self.free_names += 1;
                Kind::Proposition(token.name().into())
            }
            _ => {
                let help = "a formula looks like `p`, `<a>true`, `AG p` or `mu X. p | <>X`";
                return Err(self.unexpected(&["a formula"], help));
            }
        };
        self.tokens.take();
        if matches!(kind, Kind::Variable(_)) && self.peek().rule == Rule::open {
            return Err(self.unsupported(Feature::Parameters));
        }
        self.add(kind, token.span)
    }

    fn modality(&mut self, choice: Choice) -> Parsed {
        let open = self.tokens.take();
        let is_sign = matches!(open.rule, Rule::square | Rule::lozenge | Rule::iff);
        let closing = if choice == Choice::All { Rule::close_square } else { Rule::close_angle };
        let path = if is_sign || self.eat(closing) {
            self.add(Kind::Constant(true), open.span)?
        } else {
            let path = self.regular()?;
            self.close(open, Layer::Action)?;
            path
        };
        let operand = self.prefixed(Layer::State)?;
        self.add(Kind::Modality(choice, path, operand), open.span)
    }

    /// `mu X. body`, if it comes next.
    fn fixpoint(&mut self, after: Level) -> Parsed<Option<NodeId>> {
        const HELP: &str = "a fixpoint reads `mu X. …` or `nu X. …`";
        let (first, second) = (self.peek(), self.tokens.peek(1));
        let spaced = matches!(first.text, "mu" | "nu" | "μ" | "ν");
        // In `μX.` the sign and the variable are one word.
        let joined = first.text.strip_prefix(['μ', 'ν']).filter(|_| second.rule == Rule::dot);
        if !spaced && joined.is_none() {
            return Ok(None);
        }
        self.tokens.take();
        let (name, span) = match joined.filter(|_| !spaced) {
            Some(name) => (name.to_owned(), first.span),
            None if matches!(second.text, "true" | "false" | "TRUE" | "FALSE") => {
                return Err(self.unexpected(&["a variable"], HELP));
            }
            None => (self.name("a variable", HELP)?.name(), second.span),
        };
        if self.peek().rule == Rule::open && self.tokens.peek(2).rule == Rule::colon {
            return Err(self.unsupported(Feature::Parameters));
        }
        self.expect(Rule::dot, "`.`", HELP)?;
        let variable = self.declare(name, span, None);
        let body = self.body(&[variable], Layer::State, after, first.span)?;
        let fixpoint =
            if first.text.starts_with(['m', 'μ']) { Fixpoint::Least } else { Fixpoint::Greatest };
        Ok(Some(self.add(Kind::Fixpoint(fixpoint, variable, body), first.span)?))
    }

    /// An operator of CTL with its operands, if one comes next.
    fn ctl(&mut self) -> Parsed<Option<NodeId>> {
        let [first, second, third] = [0, 1, 2].map(|skip| self.tokens.peek(skip));
        if is_ctl_prefix(first.text) {
            let is_name = first.text.len() > 2 || self.bound(Layer::State, first).is_some();
            if is_name && (!begins_formula(second) || binary_path(second.text).is_some()) {
                return Ok(None);
            }
            self.tokens.take();
            let mut node = self.prefixed(Layer::State)?;
            for at in (0..first.text.len()).step_by(2).rev() {
                let choice = path_quantifier(&first.text[at..=at]).expect("it is A or E");
                let path = unary_path(&first.text[at + 1..=at + 1]).expect("it is X, F or G");
                let start = Span { start: first.span.start + at as u32, ..first.span };
                node = self.add(Kind::Ctl(choice, path(node)), start)?;
            }
            return Ok(Some(node));
        }
        let Some(choice) = path_quantifier(first.text) else { return Ok(None) };
        let (unary, length) = match (second.rule, third.rule) {
            (Rule::open_square, Rule::close_square) => (unary_path("□"), 3),
            (Rule::open_angle, Rule::close_angle) => (unary_path("◇"), 3),
            _ => (unary_path(second.text), 2),
        };
        let path = if let Some(unary) = unary {
            (0..length).for_each(|_| _ = self.tokens.take());
            unary(self.prefixed(Layer::State)?)
        } else if matches!(second.rule, Rule::open | Rule::open_square) {
            self.tokens.take();
            self.bracketed_path()?
        } else {
            return Ok(None);
        };
        Ok(Some(self.add(Kind::Ctl(choice, path), first.span)?))
    }

    /// `[f U g]`, or `(G f)`.
    fn bracketed_path(&mut self) -> Parsed<Path> {
        let open = self.tokens.take();
        let (first, second) = (self.peek(), self.tokens.peek(1));
        let is_unary = first.rule == Rule::name && begins_formula(second);
        let unary =
            unary_path(first.text).filter(|_| is_unary && binary_path(second.text).is_none());
        let path = if let Some(unary) = unary {
            self.tokens.take();
            unary(self.prefixed(Layer::State)?)
        } else {
            let left = self.whole(Layer::State)?;
            let Some(binary) = binary_path(self.peek().text) else {
                let help = "a path quantifier takes one temporal operator, as in `A[p U q]`";
                return Err(self.unexpected(&["`U`", "`R`", "`W`"], help));
            };
            self.tokens.take();
            binary(left, self.whole(Layer::State)?)
        };
        self.close(open, Layer::State)?;
        Ok(path)
    }

    /// The error of a token that neither goes on with a state formula nor is its `end`.
    pub(super) fn after_formula(&self, end: &'static str) -> ParseError {
        let token = self.peek();
        let previous = self.formula.nodes.last().map(|node| &node.kind);
        let name = if let Some(Kind::Proposition(name)) = previous { &**name } else { "" };
        let help = match token.text {
            "+" | "*" | "-" if self.is_mcf() => return self.unsupported(Feature::Quantities),
            _ if self.is_mcf() && (is_ctl_prefix(name) || path_quantifier(name).is_some()) => {
                "a .mcf file has no CTL: name the file .mu or .ctl"
            }
            _ if binary_path(token.text).is_some() => "write `A[p U q]` or `E[p U q]`",
            _ if matches!(name, "G" | "F" | "X" | "GF" | "FG") && begins_formula(token) => {
                "a temporal operator needs a path quantifier, as in `AG p` or `EF p`"
            }
            _ if matches!(name, "SPEC" | "CTLSPEC") => "leave out NuSMV's keyword",
            "." | "=" | "==" | "!=" | "-" | "(" if !name.is_empty() => {
                "to make any text one proposition, put it in double quotes"
            }
            ")" | "]" | ">" => "this bracket closes none that is open here",
            _ => "join formulas by `&`, `|`, `->` or `<->`",
        };
        self.unexpected(&["an operator", end], help)
    }
}
