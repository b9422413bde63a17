//! Groups the operands and operators of an expression by precedence, with Dijkstra's shunting yard.
//!
//! Only brackets recurse, and a chain of `&`, `|` or `union` becomes one node.

use std::sync::Arc;

use super::grammar::{DEEPEST_NESTING, Rule, parts, take, too_deep};
use super::literal;
use super::tree::{Form, Function, Infix, Phrase, PhraseId, Phrases, Temporal, Window};
use crate::diagnostic::{Place, Source, Span, counted};
use crate::formula::{Choice, Link, Tense};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::system::Type;
use crate::stack::deeper;

type Pair<'a> = crate::grammar::Pair<'a, Rule>;

/// How loosely an operator binds, the tightest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Sign,
    Concatenation,
    Product,
    Sum,
    Shift,
    Range,
    Union,
    In,
    Comparison,
    Temporal,
    Link,
    And,
    Or,
    Question,
    Iff,
    Implies,
    /// The `U` of `A [ p U q ]`.
    Until,
}

#[derive(Clone, Copy)]
enum Pending {
    Not,
    Negate,
    Plus,
    Tense(Option<Choice>, Tense, Option<Window>),
    Infix(Infix),
    Junction(Choice),
    Union,
    Link(Link),
    Until(Choice, Option<Window>),
    Question(PhraseId),
}

/// An expression, and its span with any brackets around it.
type Operand = (PhraseId, Span);

pub struct Reader<'a> {
    pub source: &'a Arc<Source>,
    pub phrases: &'a mut Phrases,
    pub depth: usize,
}

impl Reader<'_> {
    pub fn place(&self, pair: Pair) -> Place {
        self.source.place(pair.span)
    }

    fn add(&mut self, form: Form, span: Span) -> Operand {
        let is_temporal = matches!(form, Form::Temporal(_))
            || form.operands().iter().any(|&operand| self.phrases[operand].is_temporal);
        (self.phrases.push(Phrase { form, place: self.source.place(span), is_temporal }), span)
    }

    /// An expression or a path.
    pub fn expression(&mut self, pair: Pair) -> Result<PhraseId, SmvReadError> {
        self.nested(pair, None)
    }

    /// `quantifier` stands before the square brackets around the expression.
    fn nested(&mut self, pair: Pair, quantifier: Option<Choice>) -> Result<PhraseId, SmvReadError> {
        if self.depth > DEEPEST_NESTING {
            return Err(too_deep(&self.source.place(Span { end: pair.span.start, ..pair.span })));
        }
        self.depth += 1;
        let phrase = deeper(|| self.group(pair, quantifier));
        self.depth -= 1;
        phrase
    }

    fn group(
        &mut self,
        pair: Pair,
        mut quantifier: Option<Choice>,
    ) -> Result<PhraseId, SmvReadError> {
        let mut operands: Vec<Operand> = Vec::new();
        let mut operators: Vec<(Pending, Level, Span)> = Vec::new();
        for part in pair.inner {
            match part.rule {
                Rule::sign | Rule::temporal | Rule::bounded_ctl | Rule::bounded_ltl => {
                    let (operator, level) = self.prefix(part)?;
                    operators.push((operator, level, part.span));
                }
                Rule::infix | Rule::question | Rule::bounded_until => {
                    let (operator, level) = self.infix(part, &mut quantifier)?;
                    let to_the_right = matches!(level, Level::Question | Level::Implies);
                    while let Some((pending, _, span)) =
                        operators.pop_if(|top| top.1 < level || top.1 == level && !to_the_right)
                    {
                        self.reduce(pending, span, &mut operands);
                    }
                    operators.push((operator, level, part.span));
                }
                Rule::member | Rule::index => {
                    let base = operands.pop().expect("a suffix follows an operand");
                    operands.push(self.suffix(base, part)?);
                }
                _ => operands.push(self.primary(part)?),
            }
        }
        while let Some((pending, _, span)) = operators.pop() {
            self.reduce(pending, span, &mut operands);
        }
        if quantifier.is_some() {
            let error = SmvError::mismatch("`p U q` in the brackets", "one formula");
            return Err(error.at(&self.source.place(operands[0].1)));
        }
        Ok(operands[0].0)
    }

    fn reduce(&mut self, operator: Pending, span: Span, operands: &mut Vec<Operand>) {
        let mut pop = || operands.pop().expect("an operator has its operands");
        let (b, end) = pop();
        let is_prefix =
            matches!(operator, Pending::Not | Pending::Negate | Pending::Plus | Pending::Tense(..));
        let (a, start) = if is_prefix { (b, span) } else { pop() };
        let span = start.to(end);
        let is_temporal = self.phrases[b].is_temporal;
        let left = &mut self.phrases[a];
        let continues = left.place.span == start;
        let form = match (operator, &mut left.form) {
            (Pending::Junction(choice), Form::Junction(inner, all))
                if continues && choice == *inner =>
            {
                all.push(b);
                (left.place.span, left.is_temporal) = (span, left.is_temporal || is_temporal);
                return operands.push((a, span));
            }
            (Pending::Union, Form::Set(all)) if continues && !is_temporal => {
                all.push(b);
                left.place.span = span;
                return operands.push((a, span));
            }
            (Pending::Plus, _) => return operands.push((b, span)),
            (Pending::Not, _) => Form::Not(b),
            (Pending::Negate, _) => Form::Negate(b),
            (Pending::Tense(Some(choice), tense, window), _) => {
                Form::Temporal(Temporal::Ctl(choice, tense, window, b))
            }
            (Pending::Tense(None, tense, window), _) => {
                Form::Temporal(Temporal::Ltl(tense, window, b))
            }
            (Pending::Infix(infix), _) => Form::Infix(infix, a, b),
            (Pending::Junction(choice), _) => Form::Junction(choice, vec![a, b]),
            (Pending::Union, _) => Form::Set(vec![a, b]),
            (Pending::Link(link), _) => Form::Temporal(Temporal::LtlLink(link, a, b)),
            (Pending::Until(choice, window), _) => {
                Form::Temporal(Temporal::CtlUntil(choice, window, a, b))
            }
            (Pending::Question(then), _) => Form::Case(vec![(a, then)], Some(b)),
        };
        operands.push(self.add(form, span));
    }

    fn prefix(&self, pair: Pair) -> Result<(Pending, Level), SmvReadError> {
        let word = pair.text().split(|c: char| !c.is_ascii_uppercase()).next().unwrap_or_default();
        let tense = match (word.chars().last(), pair.text()) {
            (None, "!") => return Ok((Pending::Not, Level::Sign)),
            (None, "-") => return Ok((Pending::Negate, Level::Sign)),
            (None, "+") => return Ok((Pending::Plus, Level::Sign)),
            (None, _) => return Err(self.stray(pair)),
            (Some('X'), _) => Tense::Next,
            (Some('F'), _) => Tense::Finally,
            (Some('G'), _) => Tense::Globally,
            (Some('Y'), _) => Tense::Yesterday,
            (Some('Z'), _) => Tense::WeakYesterday,
            (Some('O'), _) => Tense::Once,
            (Some(_), _) => Tense::Historically,
        };
        let choice = (word.len() > 1).then(|| quantifier_of(word));
        Ok((Pending::Tense(choice, tense, self.window(pair)?), Level::Temporal))
    }

    fn stray(&self, pair: Pair) -> SmvReadError {
        SmvError::mismatch("an operator", "a control character").at(&self.place(pair))
    }

    fn window(&self, pair: Pair) -> Result<Option<Window>, SmvReadError> {
        let numbers = pair.inner.filter(|part| part.rule == Rule::number);
        let bounds: Result<Vec<_>, _> = numbers.map(|it| literal::integer(it.text())).collect();
        match *bounds.map_err(|error| error.at(&self.place(pair)))? {
            [first, last] if first <= last => Ok(Some([first as u32, last as u32])),
            [_, _] => Err(SmvError::constant("no step lies within these bounds", "swap them")
                .at(&self.place(pair))),
            _ => Ok(None),
        }
    }

    /// The first `U` or `BU` takes the quantifier.
    fn infix(
        &mut self,
        pair: Pair,
        quantifier: &mut Option<Choice>,
    ) -> Result<(Pending, Level), SmvReadError> {
        if pair.rule == Rule::question {
            return Ok((
                Pending::Question(self.expression(take(&mut parts(pair)))?),
                Level::Question,
            ));
        }
        let is_bounded = pair.rule == Rule::bounded_until;
        if let Some(choice) = quantifier.take_if(|_| is_bounded || pair.text() == "U") {
            return Ok((Pending::Until(choice, self.window(pair)?), Level::Until));
        } else if is_bounded {
            let help = "write `A [ p BU 1..3 q ]` or `E [ p BU 1..3 q ]`";
            return Err(SmvError::Misplaced { what: "`BU`", help }.at(&self.place(pair)));
        }
        let (infix, level) = match pair.text() {
            "&" => return Ok((Pending::Junction(Choice::All), Level::And)),
            "|" => return Ok((Pending::Junction(Choice::Some), Level::Or)),
            "union" => return Ok((Pending::Union, Level::Union)),
            "U" => return Ok((Pending::Link(Link::Until), Level::Link)),
            "V" => return Ok((Pending::Link(Link::Release), Level::Link)),
            "S" => return Ok((Pending::Link(Link::Since), Level::Link)),
            "T" => return Ok((Pending::Link(Link::Trigger), Level::Link)),
            "::" => (Infix::Concatenate, Level::Concatenation),
            "*" => (Infix::Multiply, Level::Product),
            "/" => (Infix::Divide, Level::Product),
            "mod" => (Infix::Mod, Level::Product),
            "+" => (Infix::Add, Level::Sum),
            "-" => (Infix::Subtract, Level::Sum),
            "<<" => (Infix::ShiftLeft, Level::Shift),
            ">>" => (Infix::ShiftRight, Level::Shift),
            ".." => (Infix::Range, Level::Range),
            "in" => (Infix::In, Level::In),
            "=" => (Infix::Equal, Level::Comparison),
            "!=" => (Infix::Unequal, Level::Comparison),
            "<" => (Infix::Less, Level::Comparison),
            "<=" => (Infix::AtMost, Level::Comparison),
            ">" => (Infix::Greater, Level::Comparison),
            ">=" => (Infix::AtLeast, Level::Comparison),
            "xor" => (Infix::Xor, Level::Or),
            "xnor" => (Infix::Iff, Level::Or),
            "<->" => (Infix::Iff, Level::Iff),
            "->" => (Infix::Implies, Level::Implies),
            _ => return Err(self.stray(pair)),
        };
        Ok((Pending::Infix(infix), level))
    }

    fn suffix(&mut self, (base, start): Operand, pair: Pair) -> Result<Operand, SmvReadError> {
        let span = start.to(pair.span);
        let form = if pair.rule == Rule::member {
            if matches!(self.phrases[base].form, Form::Constant(Type::Integer, _)) {
                let (what, help) = ("real numbers are", "scale them to bounded integers");
                return Err(SmvError::Unsupported { what, help }.at(&self.source.place(span)));
            }
            Form::Member(base, self.add(Form::Name, take(&mut parts(pair)).span).0)
        } else {
            match *self.expressions(pair)? {
                [high, low] => Form::Bits(base, high, low),
                ref index => Form::Index(base, index[0]),
            }
        };
        Ok(self.add(form, span))
    }

    /// The expressions directly inside a pair.
    pub fn expressions(&mut self, pair: Pair) -> Result<Vec<PhraseId>, SmvReadError> {
        let inside = pair.inner.filter(|part| part.rule == Rule::expression);
        inside.map(|part| self.expression(part)).collect()
    }

    fn primary(&mut self, pair: Pair) -> Result<Operand, SmvReadError> {
        let source = self.source;
        let located = |error: SmvError| error.at(&source.place(pair.span));
        let form = match pair.rule {
            Rule::group => return Ok((self.expression(take(&mut parts(pair)))?, pair.span)),
            Rule::until => {
                let inside = take(&mut parts(pair).skip(1));
                let until = self.nested(inside, Some(quantifier_of(pair.text())))?;
                self.phrases[until].place.span = pair.span;
                return Ok((until, pair.span));
            }
            Rule::truth => Form::Constant(Type::Boolean, (pair.text() == "TRUE").into()),
            Rule::number => Form::Constant(
                Type::Integer,
                literal::integer(pair.text()).map_err(located)?.into(),
            ),
            Rule::word => literal::word(pair.text())
                .map(|(ty, it)| Form::Constant(ty, it))
                .map_err(located)?,
            Rule::set => Form::Set(self.expressions(pair)?),
            Rule::list => Form::List(self.expressions(pair)?),
            Rule::case => Form::Case(
                self.expressions(pair)?.chunks(2).map(|it| (it[0], it[1])).collect(),
                None,
            ),
            Rule::call => call(pair.text(), self.expressions(pair)?).map_err(located)?,
            _ => Form::Name,
        };
        Ok(self.add(form, pair.span))
    }
}

fn quantifier_of(text: &str) -> Choice {
    if text.starts_with('A') { Choice::All } else { Choice::Some }
}

fn call(text: &str, arguments: Vec<PhraseId>) -> Result<Form, SmvError> {
    let name = text.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
    let (function, arity) = match name {
        "next" => (Function::Next, 1),
        "abs" => (Function::Abs, 1),
        "min" => (Function::Min, 2),
        "max" => (Function::Max, 2),
        "count" => (Function::Count, arguments.len()),
        "toint" => (Function::ToInt, 1),
        "bool" => (Function::Bool, 1),
        "word1" => (Function::Word1, 1),
        "signed" => (Function::Signed, 1),
        "unsigned" => (Function::Unsigned, 1),
        "extend" => (Function::Extend, 2),
        "resize" => (Function::Resize, 2),
        "sizeof" => (Function::SizeOf, 1),
        "uwconst" => (Function::UnsignedConstant, 2),
        _ => (Function::SignedConstant, 2),
    };
    if arguments.len() != arity {
        let found = format!("a call with {}", arguments.len());
        return Err(SmvError::mismatch(
            format!("{} for `{name}`", counted(arity, "argument")),
            found,
        ));
    }
    Ok(Form::Call(function, arguments))
}
