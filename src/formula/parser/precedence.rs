//! How operators group: one table for formulas, actions and data, and precedence climbing over it.

use super::builder::{Builder, Pair, Pairs, Parsed};
use super::temporal::link;
use crate::diagnostic::Span;
use crate::formula::syntax::{Arithmetic, Choice, DataOperator, Kind, NodeId};
use crate::formula::tokens::Rule;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Set,
    Choice,
    Sequence,
    Repetition,
    /// The body of a binder takes the operators from here on.
    Iff,
    Implies,
    Or,
    And,
    Link,
    Comparison,
    Order,
    Cons,
    Snoc,
    Concat,
    Sum,
    Quotient,
    Product,
    Prefix,
}

#[derive(Clone, Copy)]
enum Grouping {
    Left(fn(NodeId, NodeId) -> Kind),
    Right(fn(NodeId, NodeId) -> Kind),
    /// A run of the operator is one node.
    Flat(fn(Vec<NodeId>) -> Kind),
    /// To the left.
    Data(DataOperator),
    Postfix(fn(NodeId) -> Kind),
    /// To the left, and made of several nodes or of one that its spelling chooses.
    Derived,
}

fn operator(rule: Rule) -> Option<(Level, Grouping)> {
    use Arithmetic::{Add, Multiply, Subtract};
    use Grouping::{Data, Derived, Flat, Left, Postfix, Right};
    let (any, all) =
        (|all| Kind::Junction(Choice::Some, all), |all| Kind::Junction(Choice::All, all));
    Some(match rule {
        Rule::one_of => (Level::Set, Flat(any)),
        Rule::choice => (Level::Choice, Flat(Kind::Alternatives)),
        Rule::then => (Level::Sequence, Flat(Kind::Sequence)),
        Rule::star => (Level::Repetition, Postfix(Kind::Star)),
        Rule::plus => (Level::Repetition, Postfix(Kind::Plus)),
        Rule::iff | Rule::iff_word => (Level::Iff, Left(Kind::Iff)),
        Rule::leads_to => (Level::Iff, Derived),
        Rule::implies | Rule::implies_word => (Level::Implies, Right(Kind::Implies)),
        Rule::or | Rule::bar | Rule::or_word => (Level::Or, Flat(any)),
        Rule::xor => (Level::Or, Derived),
        Rule::and | Rule::and_word => (Level::And, Flat(all)),
        Rule::link => (Level::Link, Derived),
        Rule::equal => (Level::Comparison, Left(Kind::Equal)),
        Rule::unequal => (Level::Comparison, Derived),
        Rule::add => (Level::Sum, Left(|f, g| Kind::Arithmetic(Add, f, g))),
        Rule::subtract => (Level::Sum, Left(|f, g| Kind::Arithmetic(Subtract, f, g))),
        Rule::multiply => (Level::Product, Left(|f, g| Kind::Arithmetic(Multiply, f, g))),
        Rule::below => (Level::Order, Data(DataOperator::Less)),
        Rule::at_most => (Level::Order, Data(DataOperator::AtMost)),
        Rule::above => (Level::Order, Data(DataOperator::Greater)),
        Rule::at_least => (Level::Order, Data(DataOperator::AtLeast)),
        Rule::in_word => (Level::Order, Data(DataOperator::In)),
        Rule::cons => (Level::Cons, Right(|f, g| Kind::Operation(DataOperator::Cons, vec![f, g]))),
        Rule::snoc => (Level::Snoc, Data(DataOperator::Snoc)),
        Rule::concat => (Level::Concat, Data(DataOperator::Concat)),
        Rule::div_word => (Level::Quotient, Data(DataOperator::Div)),
        Rule::mod_word => (Level::Quotient, Data(DataOperator::Mod)),
        Rule::item_at => (Level::Product, Data(DataOperator::Index)),
        _ => return None,
    })
}

impl Builder {
    /// The next pair's entry in the table, if it is an operator that follows an operand.
    fn next_operator(&self, pairs: &Pairs) -> Option<(Level, Grouping)> {
        operator(pairs.peek().filter(|next| Some(next.span) != self.loosest_link)?.rule)
    }

    pub fn next_level(&self, pairs: &Pairs) -> Option<Level> {
        self.next_operator(pairs).map(|(level, _)| level)
    }

    pub fn whole(&mut self, pairs: &mut Pairs) -> Parsed {
        let mut whole = self.expression(pairs, Level::Iff, |_| true)?;
        while let Some(clause) = pairs.eat(Rule::where_clause) {
            whole = self.where_clause(whole, clause)?;
        }
        Ok(whole)
    }

    /// The operand of a prefix operator that begins at `start`.
    pub fn prefixed(&mut self, pairs: &mut Pairs, start: Span) -> Parsed {
        self.nested(start, |builder| builder.operand(pairs, Level::Prefix))
    }

    /// An expression with the operators that it `takes`. `after` is the level of the one before it.
    pub fn expression(
        &mut self,
        pairs: &mut Pairs,
        after: Level,
        takes: impl Fn(Level) -> bool,
    ) -> Parsed {
        let start = pairs.peek().expect("the grammar has an operand or a mistake here").span;
        let mut left = self.operand(pairs, after)?;
        while self.next_level(pairs).is_some_and(&takes) {
            left = self.apply(left, pairs, start)?;
        }
        Ok(left)
    }

    /// Joins `left`, which begins at `start`, with the next operator and what that takes.
    fn apply(&mut self, left: NodeId, pairs: &mut Pairs, start: Span) -> Parsed {
        let sign = self.take(pairs)?;
        let (level, grouping) = operator(sign.rule).expect("it has a level");
        let after = level.max(Level::Iff);
        let tighter =
            |this: &mut Self, pairs: &mut Pairs| this.expression(pairs, after, |it| it > level);
        let kind = match grouping {
            Grouping::Postfix(kind) => kind(left),
            Grouping::Left(kind) => kind(left, tighter(self, pairs)?),
            Grouping::Data(operator) => {
                Kind::Operation(operator, vec![left, tighter(self, pairs)?])
            }
            Grouping::Right(kind) => {
                let right = |this: &mut Self| this.expression(pairs, after, |it| it >= level);
                kind(left, self.nested(sign.span, right)?)
            }
            Grouping::Flat(kind) => {
                let mut operands = vec![left, tighter(self, pairs)?];
                while matches!(self.next_operator(pairs), Some((it, Grouping::Flat(_))) if it == level)
                {
                    self.take(pairs)?;
                    operands.push(tighter(self, pairs)?);
                }
                kind(operands)
            }
            Grouping::Derived => match (sign.rule, tighter(self, pairs)?) {
                (Rule::leads_to, right) => return self.leads_to(left, right, start),
                (Rule::link, right) => Kind::Binary(link(sign.text()), left, right),
                (Rule::xor, right) => Kind::Iff(left, self.add(Kind::Not(right), sign.span)?),
                (_, right) => Kind::Not(self.add(Kind::Equal(left, right), start)?),
            },
        };
        self.add(kind, start)
    }

    /// A primary with the prefix operators before it. A binder among them takes in what follows.
    fn operand(&mut self, pairs: &mut Pairs, after: Level) -> Parsed {
        use Rule::*;
        let pair = self.take(pairs)?;
        let is_conditional = |part: Pair| part.rule == conditional;
        let kind = match pair.rule {
            _ if let Some(last) = pairs.eat(comparison) => self.comparison(pair, Some(last))?,
            long_name | function | case | negative => self.comparison(pair, None)?,
            group if { pair.inner }.last().is_some_and(is_conditional) => {
                self.comparison(pair, None)?
            }
            name | quoted | callee => return self.atom(pair, pairs),
            group | value_group => return self.inside(pair, Self::whole),
            action_group => return self.inside(pair, Self::actions),
            truth | any_action => Kind::Constant(true),
            falsity => Kind::Constant(false),
            not | not_word | all_but => Kind::Not(self.prefixed(pairs, pair.span)?),
            r#box | diamond | weak_box | weak_diamond => self.modality(pair, pairs)?,
            fixpoint => self.fixpoint(pair, pairs, after)?,
            quantifier => return self.quantifier(pair, pairs, after),
            quantified_path => return self.quantified_path(pair),
            step => Kind::Step(self.inside(pair, Self::actions)?),
            val => Kind::Val(self.whole(&mut { pair.inner })?),
            comprehension => self.comprehension(pair)?,
            tt_or_ff | quoted_label | regex | action => self.action(pair)?,
            wildcard | ellipsis | list | set | length | minus | term => self.value(pair, pairs)?,
            _ => return self.temporal(pair, pairs),
        };
        self.add(kind, pair.span)
    }
}
