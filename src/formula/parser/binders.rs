//! Fixpoints and quantifiers, with the scope of their variables.

use rustc_hash::FxHashMap;

use super::builder::{Builder, Cut, Namespace, Pair, Pairs, Parsed, name_of};
use super::precedence::Level;
use crate::diagnostic::{Span, abridged};
use crate::formula::error::FormulaError;
use crate::formula::sorts::Sort;
use crate::formula::syntax::{Choice, DataOperator, Fixpoint, Kind, NodeId, Variable, VariableId};
use crate::formula::tokens::Rule;

impl Builder {
    pub fn declare(&mut self, name: String, span: Span, sort: Option<Sort>) -> VariableId {
        self.formula.variables.push(Variable { name, span, sort, parameters: Vec::new() })
    }

    pub fn fixpoint(&mut self, binder: Pair, pairs: &mut Pairs, after: Level) -> Parsed<Kind> {
        let (variable, initial) = self.inside(binder, |builder, parts| {
            let sign = builder.take(parts)?;
            if sign.rule == Rule::joined {
                return Ok((
                    builder.declare(sign.text().chars().skip(1).collect(), sign.span, None),
                    Vec::new(),
                ));
            }
            let name = builder.take(parts)?;
            let variable = builder.declare(name_of(name), name.span, None);
            let read = |this: &mut Self, parts: &mut Pairs| this.parameters(variable, parts);
            Ok((
                variable,
                parts
                    .eat(Rule::parameters)
                    .map_or(Ok(Vec::new()), |it| builder.inside(it, read))?,
            ))
        })?;
        let fixpoint = Fixpoint::Greatest
            .dual_if(["mu", "min", "μ"].iter().any(|word| binder.text().starts_with(word)));
        let bound = [&[variable], &self.formula.variables[variable].parameters[..]].concat();
        let kind = Kind::Fixpoint(fixpoint, variable, self.body(binder, &bound, pairs, after)?);
        Ok(if initial.is_empty() {
            kind
        } else {
            Kind::Call(self.add(kind, binder.span)?, initial)
        })
    }

    /// Declares the parameters of a fixpoint, and gives their initial values.
    fn parameters(&mut self, fixpoint: VariableId, parts: &mut Pairs) -> Parsed<Vec<NodeId>> {
        let (mut initial, mut names) = (Vec::new(), FxHashMap::default());
        while let Some(Pair { mut inner, .. }) = parts.eat(Rule::parameter) {
            let name = self.take(&mut inner)?;
            if let Some(first) = names.insert(name_of(name), name.span) {
                return Err(FormulaError::DefinedTwice {
                    name: name_of(name),
                    first: self.place(first),
                }
                .at(self.place(name.span)));
            }
            let sort = self.take(&mut inner).and_then(|sort| self.sort(sort))?;
            let parameter = self.declare(name_of(name), name.span, Some(sort));
            self.formula.variables[fixpoint].parameters.push(parameter);
            self.take(&mut inner)?;
            initial.push(self.whole(&mut inner)?);
            inner.try_for_each(|rest| self.refuse_mistake(rest))?;
        }
        Ok(initial)
    }

    /// A use of a fixpoint's variable, with a value for each parameter.
    pub fn recursion(&mut self, variable: VariableId, name: Pair, pairs: &mut Pairs) -> Parsed {
        let callee = self.add(Kind::Variable(variable), name.span)?;
        let (arguments, wanted) =
            (self.arguments(pairs)?, self.formula.variables[variable].parameters.len());
        if arguments.len() != wanted {
            let (text, binder) = (abridged(&name_of(name)).into(), self.formula.binder(variable));
            return Err(FormulaError::Arity { name: text, wanted, found: arguments.len(), binder }
                .at(self.place(self.since(name.span))));
        }
        if wanted == 0 { Ok(callee) } else { self.add(Kind::Call(callee, arguments), name.span) }
    }

    /// `{x: D | condition}`, which holds the quantifier `exists x: D. condition`.
    pub fn comprehension(&mut self, set: Pair) -> Parsed<Kind> {
        let inner = self.inside(set, |builder, parts| {
            let name = builder.take(parts)?;
            let sort = builder.take(parts).and_then(|sort| builder.sort(sort))?;
            let variable = builder.declare(name_of(name), name.span, Some(sort));
            let condition = builder.body(set, &[variable], parts, Level::Iff)?;
            builder.add(Kind::Quantifier(Choice::Some, variable, condition), name.span)
        })?;
        Ok(Kind::Operation(DataOperator::Comprehension, vec![inner]))
    }

    pub fn quantifier(&mut self, binder: Pair, pairs: &mut Pairs, after: Level) -> Parsed {
        let (choice, variables) = self.inside(binder, |builder, parts| {
            let choice = Choice::All.dual_if(builder.take(parts)?.rule == Rule::exists);
            let mut variables = Vec::new();
            while let Some(Pair { mut inner, .. }) = parts.eat(Rule::variables) {
                let names = builder.names(&mut inner)?;
                let sort = builder.take(&mut inner).and_then(|sort| builder.sort(sort))?;
                for name in names {
                    variables.push(builder.declare(name_of(name), name.span, Some(sort.clone())));
                }
            }
            Ok((choice, variables))
        })?;
        let body = self.body(binder, &variables, pairs, after)?;
        variables.into_iter().try_rfold(body, |body, variable| {
            self.add(Kind::Quantifier(choice, variable, body), binder.span)
        })
    }

    /// The body of a binder, with its `variables` in scope.
    fn body(
        &mut self,
        binder: Pair,
        variables: &[VariableId],
        pairs: &mut Pairs,
        after: Level,
    ) -> Parsed {
        let mut shadowed = Vec::new();
        for &variable in variables {
            let Variable { name, sort, .. } = &self.formula.variables[variable];
            let namespace = if sort.is_some() { Namespace::Data } else { Namespace::Fixpoints };
            let key = (namespace, name.clone());
            shadowed.push((key.clone(), self.scope.insert(key, variable)));
        }
        let reach = if self.short_reach { after } else { Level::Iff };
        let body =
            self.nested(binder.span, |this| this.expression(pairs, reach, |it| it >= reach))?;
        if let Some(operator) = pairs.peek().filter(|_| self.next_level(pairs) >= Some(Level::Iff))
        {
            self.cut.get_or_insert(Cut { binder: binder.span, operator: operator.span });
        }
        for (key, outer) in shadowed.into_iter().rev() {
            match outer {
                Some(outer) => self.scope.insert(key, outer),
                None => self.scope.remove(&key),
            };
        }
        Ok(body)
    }
}
