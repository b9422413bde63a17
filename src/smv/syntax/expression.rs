//! Groups the operands and operators of an expression by precedence, with Dijkstra's shunting yard.
//!
//! Only brackets recurse, and a chain of `&`, `|` or `union` becomes one node.

use std::sync::Arc;

use super::grammar::{DEEPEST_NESTING, Rule, parts, take, too_deep};
use super::literal;
use super::tree::{Function, Infix, PhraseForm, PhraseId, Phrases, SmvPhrase, Temporal, Window};
use crate::diagnostic::{Place, Source, Span, counted};
use crate::formula::{Choice, Link, Tense};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::system::Type;
use crate::stack::deeper;

pub type SmvPair<'a> = crate::grammar::Pair<'a, Rule>;

/// How loosely an operator binds, the tightest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum BindingLevel {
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

pub struct PhraseReader<'a> {
    pub source: &'a Arc<Source>,
    pub phrases: &'a mut Phrases,
    pub depth: usize,
}

impl PhraseReader<'_> {
    pub fn place(&self, pair: SmvPair) -> Place {
        self.source.place(pair.span)
    }

    fn add(&mut self, form: PhraseForm, span: Span) -> Operand {
        let is_temporal = matches!(form, PhraseForm::Temporal(_))
            || form.operands().iter().any(|&operand| self.phrases[operand].is_temporal);
        (self.phrases.push(SmvPhrase { form, place: self.source.place(span), is_temporal }), span)
    }

    /// An expression or a path.
    pub fn expression(&mut self, pair: SmvPair) -> Result<PhraseId, SmvReadError> {
        self.nested(pair, None)
    }

    /// `quantifier` stands before the square brackets around the expression.
    fn nested(
        &mut self,
        pair: SmvPair,
        quantifier: Option<Choice>,
    ) -> Result<PhraseId, SmvReadError> {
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
        pair: SmvPair,
        mut quantifier: Option<Choice>,
    ) -> Result<PhraseId, SmvReadError> {
        let mut operands: Vec<Operand> = Vec::new();
        let mut operators: Vec<(Pending, BindingLevel, Span)> = Vec::new();
        for part in pair.inner {
            match part.rule {
                Rule::sign | Rule::temporal | Rule::bounded_ctl | Rule::bounded_ltl => {
                    let (operator, level) = self.prefix(part)?;
                    operators.push((operator, level, part.span));
                }
                Rule::infix | Rule::question | Rule::bounded_until => {
                    let (operator, level) = self.infix(part, &mut quantifier)?;
                    let to_the_right =
                        matches!(level, BindingLevel::Question | BindingLevel::Implies);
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
            (Pending::Junction(choice), PhraseForm::Junction(inner, all))
                if continues && choice == *inner =>
            {
                all.push(b);
                (left.place.span, left.is_temporal) = (span, left.is_temporal || is_temporal);
                return operands.push((a, span));
            }
            (Pending::Union, PhraseForm::Set(all)) if continues && !is_temporal => {
                all.push(b);
                left.place.span = span;
                return operands.push((a, span));
            }
            (Pending::Plus, _) => return operands.push((b, span)),
            (Pending::Not, _) => PhraseForm::Not(b),
            (Pending::Negate, _) => PhraseForm::Negate(b),
            (Pending::Tense(Some(choice), tense, window), _) => {
                PhraseForm::Temporal(Temporal::Ctl(choice, tense, window, b))
            }
            (Pending::Tense(None, tense, window), _) => {
                PhraseForm::Temporal(Temporal::Ltl(tense, window, b))
            }
            (Pending::Infix(infix), _) => PhraseForm::Infix(infix, a, b),
            (Pending::Junction(choice), _) => PhraseForm::Junction(choice, vec![a, b]),
            (Pending::Union, _) => PhraseForm::Set(vec![a, b]),
            (Pending::Link(link), _) => PhraseForm::Temporal(Temporal::LtlLink(link, a, b)),
            (Pending::Until(choice, window), _) => {
                PhraseForm::Temporal(Temporal::CtlUntil(choice, window, a, b))
            }
            (Pending::Question(then), _) => PhraseForm::Case(vec![(a, then)], Some(b)),
        };
        operands.push(self.add(form, span));
    }

    fn prefix(&self, pair: SmvPair) -> Result<(Pending, BindingLevel), SmvReadError> {
        let word = pair.text().split(|c: char| !c.is_ascii_uppercase()).next().unwrap_or_default();
        let tense = match (word.chars().last(), pair.text()) {
            (None, "!") => return Ok((Pending::Not, BindingLevel::Sign)),
            (None, "-") => return Ok((Pending::Negate, BindingLevel::Sign)),
            (None, "+") => return Ok((Pending::Plus, BindingLevel::Sign)),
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
        Ok((Pending::Tense(choice, tense, self.window(pair)?), BindingLevel::Temporal))
    }

    fn stray(&self, pair: SmvPair) -> SmvReadError {
        SmvError::mismatch("an operator", "a control character").at(&self.place(pair))
    }

    fn window(&self, pair: SmvPair) -> Result<Option<Window>, SmvReadError> {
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
        pair: SmvPair,
        quantifier: &mut Option<Choice>,
    ) -> Result<(Pending, BindingLevel), SmvReadError> {
        if pair.rule == Rule::question {
            return Ok((
                Pending::Question(self.expression(take(&mut parts(pair)))?),
                BindingLevel::Question,
            ));
        }
        let is_bounded = pair.rule == Rule::bounded_until;
        if let Some(choice) = quantifier.take_if(|_| is_bounded || pair.text() == "U") {
            return Ok((Pending::Until(choice, self.window(pair)?), BindingLevel::Until));
        } else if is_bounded {
            let help = "write `A [ p BU 1..3 q ]` or `E [ p BU 1..3 q ]`";
            return Err(SmvError::Misplaced { what: "`BU`", help }.at(&self.place(pair)));
        }
        let (infix, level) = match pair.text() {
            "&" => return Ok((Pending::Junction(Choice::All), BindingLevel::And)),
            "|" => return Ok((Pending::Junction(Choice::Some), BindingLevel::Or)),
            "union" => return Ok((Pending::Union, BindingLevel::Union)),
            "U" => return Ok((Pending::Link(Link::Until), BindingLevel::Link)),
            "V" => return Ok((Pending::Link(Link::Release), BindingLevel::Link)),
            "S" => return Ok((Pending::Link(Link::Since), BindingLevel::Link)),
            "T" => return Ok((Pending::Link(Link::Trigger), BindingLevel::Link)),
            "::" => (Infix::Concatenate, BindingLevel::Concatenation),
            "*" => (Infix::Multiply, BindingLevel::Product),
            "/" => (Infix::Divide, BindingLevel::Product),
            "mod" => (Infix::Mod, BindingLevel::Product),
            "+" => (Infix::Add, BindingLevel::Sum),
            "-" => (Infix::Subtract, BindingLevel::Sum),
            "<<" => (Infix::ShiftLeft, BindingLevel::Shift),
            ">>" => (Infix::ShiftRight, BindingLevel::Shift),
            ".." => (Infix::Range, BindingLevel::Range),
            "in" => (Infix::In, BindingLevel::In),
            "=" => (Infix::Equal, BindingLevel::Comparison),
            "!=" => (Infix::Unequal, BindingLevel::Comparison),
            "<" => (Infix::Less, BindingLevel::Comparison),
            "<=" => (Infix::AtMost, BindingLevel::Comparison),
            ">" => (Infix::Greater, BindingLevel::Comparison),
            ">=" => (Infix::AtLeast, BindingLevel::Comparison),
            "xor" => (Infix::Xor, BindingLevel::Or),
            "xnor" => (Infix::Iff, BindingLevel::Or),
            "<->" => (Infix::Iff, BindingLevel::Iff),
            "->" => (Infix::Implies, BindingLevel::Implies),
            _ => return Err(self.stray(pair)),
        };
        Ok((Pending::Infix(infix), level))
    }

    fn suffix(&mut self, (base, start): Operand, pair: SmvPair) -> Result<Operand, SmvReadError> {
        let span = start.to(pair.span);
        let form = if pair.rule == Rule::member {
            if matches!(self.phrases[base].form, PhraseForm::Constant(Type::Integer, _)) {
                let (what, help) = ("real numbers are", "scale them to bounded integers");
                return Err(SmvError::Unsupported { what, help }.at(&self.source.place(span)));
            }
            PhraseForm::Member(base, self.add(PhraseForm::Name, take(&mut parts(pair)).span).0)
        } else {
            match *self.expressions(pair)? {
                [high, low] => PhraseForm::Bits(base, high, low),
                ref index => PhraseForm::Index(base, index[0]),
            }
        };
        Ok(self.add(form, span))
    }

    /// The expressions directly inside a pair.
    pub fn expressions(&mut self, pair: SmvPair) -> Result<Vec<PhraseId>, SmvReadError> {
        let inside = pair.inner.filter(|part| part.rule == Rule::expression);
        inside.map(|part| self.expression(part)).collect()
    }

    fn primary(&mut self, pair: SmvPair) -> Result<Operand, SmvReadError> {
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
            Rule::truth => PhraseForm::Constant(Type::Boolean, (pair.text() == "TRUE").into()),
            Rule::number => PhraseForm::Constant(
                Type::Integer,
                literal::integer(pair.text()).map_err(located)?.into(),
            ),
            Rule::word => literal::word(pair.text())
                .map(|(ty, it)| PhraseForm::Constant(ty, it))
                .map_err(located)?,
            Rule::set => PhraseForm::Set(self.expressions(pair)?),
            Rule::list => PhraseForm::List(self.expressions(pair)?),
            Rule::case => PhraseForm::Case(
                self.expressions(pair)?.chunks(2).map(|it| (it[0], it[1])).collect(),
                None,
            ),
            Rule::call => call(pair.text(), self.expressions(pair)?).map_err(located)?,
            _ => PhraseForm::Name,
        };
        Ok(self.add(form, pair.span))
    }
}

fn quantifier_of(text: &str) -> Choice {
    if text.starts_with('A') { Choice::All } else { Choice::Some }
}

fn call(text: &str, arguments: Vec<PhraseId>) -> Result<PhraseForm, SmvError> {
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
    Ok(PhraseForm::Call(function, arguments))
}
