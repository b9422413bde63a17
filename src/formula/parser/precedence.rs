//! How operators group: one table for formulas, actions and data, and precedence climbing over it.

use super::builder::{Builder, Pair, Pairs, Parsed};
use crate::diagnostic::Span;
use crate::formula::syntax::{Arithmetic, Choice, Kind, NodeId};
use crate::formula::tokens::Rule;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Choice,
    Sequence,
    Repetition,
    /// The body of a binder takes the operators from here on.
    Iff,
    Implies,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
}

#[derive(Clone, Copy)]
enum Grouping {
    Left(fn(NodeId, NodeId) -> Kind),
    Right(fn(NodeId, NodeId) -> Kind),
    /// A run of the operator is one node.
    Flat(fn(Vec<NodeId>) -> Kind),
    Postfix(fn(NodeId) -> Kind),
}

fn operator(rule: Rule) -> Option<(Level, Grouping)> {
    use Arithmetic::{Add, Multiply, Subtract};
    use Grouping::{Flat, Left, Postfix, Right};
    Some(match rule {
        Rule::choice => (Level::Choice, Flat(Kind::Alternatives)),
        Rule::then => (Level::Sequence, Flat(Kind::Sequence)),
        Rule::star => (Level::Repetition, Postfix(Kind::Star)),
        Rule::plus => (Level::Repetition, Postfix(Kind::Plus)),
        Rule::iff => (Level::Iff, Left(Kind::Iff)),
        Rule::implies => (Level::Implies, Right(Kind::Implies)),
        Rule::or | Rule::bar => (Level::Or, Flat(|all| Kind::Junction(Choice::Some, all))),
        Rule::and => (Level::And, Flat(|all| Kind::Junction(Choice::All, all))),
        Rule::equal | Rule::unequal => (Level::Comparison, Left(Kind::Equal)),
        Rule::add => (Level::Sum, Left(|f, g| Kind::Arithmetic(Add, f, g))),
        Rule::subtract => (Level::Sum, Left(|f, g| Kind::Arithmetic(Subtract, f, g))),
        Rule::multiply => (Level::Product, Left(|f, g| Kind::Arithmetic(Multiply, f, g))),
        _ => return None,
    })
}

/// The level of the next pair, if it is an operator that follows an operand.
pub fn next_level(pairs: &Pairs) -> Option<Level> {
    Some(operator(pairs.peek()?.rule)?.0)
}

impl Builder {
    pub fn whole(&mut self, pairs: &mut Pairs) -> Parsed {
        self.expression(pairs, None, Level::Iff)
    }

    /// The operand of a prefix operator that begins at `start`.
    pub fn prefixed(&mut self, pairs: &mut Pairs, start: Span) -> Parsed {
        self.nested(start, |builder| builder.operand(pairs, Level::Prefix))
    }

    /// An expression whose operators all bind more tightly than `outer`. `after` is the level of the
    /// operator before it.
    pub fn expression(&mut self, pairs: &mut Pairs, outer: Option<Level>, after: Level) -> Parsed {
        self.climb(pairs, after, |level| Some(level) > outer)
    }

    /// An expression with the operators that `takes` admits.
    pub fn climb(
        &mut self,
        pairs: &mut Pairs,
        after: Level,
        takes: impl Fn(Level) -> bool,
    ) -> Parsed {
        let start = pairs.peek().expect("the grammar has an operand or a mistake here").span;
        let mut left = self.operand(pairs, after)?;
        while next_level(pairs).is_some_and(&takes) {
            let sign = self.take(pairs)?;
            let kind = self.apply(sign, left, pairs)?;
            left = self.add(kind, start)?;
            if sign.rule == Rule::unequal {
                left = self.add(Kind::Not(left), start)?;
            }
        }
        Ok(left)
    }

    fn apply(&mut self, sign: Pair, left: NodeId, pairs: &mut Pairs) -> Parsed<Kind> {
        let (level, grouping) = operator(sign.rule).expect("it has a level");
        let after = level.max(Level::Iff);
        Ok(match grouping {
            Grouping::Postfix(kind) => kind(left),
            Grouping::Left(kind) => kind(left, self.expression(pairs, Some(level), after)?),
            Grouping::Right(kind) => {
                let right = |builder: &mut Self| builder.climb(pairs, after, |it| it >= level);
                kind(left, self.nested(sign.span, right)?)
            }
            Grouping::Flat(kind) => {
                let mut operands = vec![left, self.expression(pairs, Some(level), after)?];
                while next_level(pairs) == Some(level) {
                    self.take(pairs)?;
                    operands.push(self.expression(pairs, Some(level), after)?);
                }
                kind(operands)
            }
        })
    }

    /// A primary with the prefix operators before it. A binder among them takes in what follows.
    fn operand(&mut self, pairs: &mut Pairs, after: Level) -> Parsed {
        let pair = self.take(pairs)?;
        let kind = match pair.rule {
            Rule::name | Rule::quoted => self.atom(pair, pairs)?,
            Rule::group | Rule::action_group | Rule::value_group => {
                return self.inside(pair, Self::whole);
            }
            Rule::truth | Rule::any_action => Kind::Constant(true),
            Rule::falsity => Kind::Constant(false),
            Rule::not | Rule::all_but => Kind::Not(self.prefixed(pairs, pair.span)?),
            Rule::r#box | Rule::diamond => self.modality(pair, pairs)?,
            Rule::fixpoint => self.fixpoint(pair, pairs, after)?,
            Rule::quantifier => return self.quantifier(pair, pairs, after),
            Rule::ctl_pair | Rule::ctl_pairs => return self.ctl_run(pair, pairs),
            Rule::ctl_prefix | Rule::ctl_brackets => self.ctl(pair, pairs)?,
            Rule::val => Kind::Val(self.whole(&mut { pair.inner })?),
            Rule::tt_or_ff | Rule::quoted_label | Rule::action => self.action(pair)?,
            _ => self.value(pair, pairs)?,
        };
        self.add(kind, pair.span)
    }
}
