//! The operands of data, and sorts.

use super::builder::{Builder, Namespace, Pair, Pairs, Parsed, name_of};
use crate::formula::sorts::Sort;
use crate::formula::syntax::{Arithmetic, DataOperator, Kind, NodeId};
use crate::formula::tokens::Rule;

impl Builder {
    pub fn value(&mut self, value: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        Ok(match value.rule {
            Rule::wildcard => Kind::Wildcard,
            Rule::ellipsis => Kind::Rest,
            Rule::list => Kind::List(self.inside(value, Self::values)?),
            Rule::set => Kind::Operation(DataOperator::Set, self.inside(value, Self::values)?),
            Rule::length => {
                Kind::Operation(DataOperator::Length, vec![self.prefixed(pairs, value.span)?])
            }
            Rule::minus => {
                let zero = self.add(Kind::Term("0".into(), Vec::new()), value.span)?;
                Kind::Arithmetic(Arithmetic::Subtract, zero, self.prefixed(pairs, value.span)?)
            }
            _ => {
                let mut parts = value.inner;
                let name = self.take(&mut parts)?;
                self.term(name, &mut parts)?
            }
        })
    }

    pub fn where_clause(&mut self, body: NodeId, clause: Pair) -> Parsed {
        let (start, mut operands) = (self.formula.nodes[body].span, vec![body]);
        self.inside(clause, |builder, parts| {
            while matches!(builder.take(parts)?.rule, Rule::where_word | Rule::comma) {
                let name = builder.take(parts)?;
                operands
                    .push(builder.add(Kind::Term(name_of(name).into(), Vec::new()), name.span)?);
                builder.take(parts)?;
                operands.push(builder.whole(parts)?);
            }
            Ok(())
        })?;
        self.add(Kind::Operation(DataOperator::Where, operands), start)
    }

    /// A name with the arguments that follow it.
    pub fn term(&mut self, name: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        let arguments = self.arguments(pairs)?;
        Ok(match self.bound(Namespace::Data, name) {
            Some(variable) if arguments.is_empty() => Kind::DataVariable(variable),
            _ => {
                self.free_names += 1;
                Kind::Term(name_of(name).into(), arguments)
            }
        })
    }

    /// The arguments in round brackets that come next, if any do.
    pub fn arguments(&mut self, pairs: &mut Pairs) -> Parsed<Vec<NodeId>> {
        pairs.eat(Rule::arguments).map_or(Ok(Vec::new()), |it| self.inside(it, Self::values))
    }

    fn values(&mut self, pairs: &mut Pairs) -> Parsed<Vec<NodeId>> {
        let mut values = Vec::new();
        while pairs.peek().is_some() && (values.is_empty() || pairs.eat(Rule::comma).is_some()) {
            values.push(self.whole(pairs)?);
        }
        Ok(values)
    }

    /// The names that come next.
    pub fn names<'a>(&mut self, pairs: &mut Pairs<'a>) -> Parsed<Vec<Pair<'a>>> {
        let mut names = vec![self.take(pairs)?];
        while pairs.peek().is_some_and(|next| matches!(next.rule, Rule::name | Rule::quoted)) {
            names.push(self.take(pairs)?);
        }
        Ok(names)
    }

    /// A sort as it is written, without its spaces.
    pub fn sort(&mut self, sort: Pair) -> Parsed<Sort> {
        let mut text = Sort::new();
        for token in sort.inner.descendants().filter(|it| it.rule != Rule::simple_sort) {
            self.refuse_mistake(token)?;
            self.taken = token.span.end;
            text += &if token.rule == Rule::quoted {
                name_of(token)
            } else {
                token.text().replace('♯', "#")
            };
        }
        Ok(text)
    }
}
