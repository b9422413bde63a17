//! Fixpoints and quantifiers, with the scope of their variables.

use super::builder::{Builder, Cut, Namespace, Pair, Pairs, Parsed, name_of};
use super::precedence::Level;
use crate::diagnostic::Span;
use crate::formula::sorts::Sort;
use crate::formula::syntax::{Choice, Fixpoint, Kind, Variable, VariableId};
use crate::formula::tokens::Rule;

impl Builder {
    pub fn declare(&mut self, name: String, span: Span, sort: Option<Sort>) -> VariableId {
        self.formula.variables.push(Variable { name, span, sort })
    }

    pub fn fixpoint(&mut self, binder: Pair, pairs: &mut Pairs, after: Level) -> Parsed<Kind> {
        let variable = self.inside(binder, |builder, parts| {
            let sign = builder.take(parts)?;
            if sign.rule == Rule::joined {
                return Ok(builder.declare(sign.text().chars().skip(1).collect(), sign.span, None));
            }
            let name = builder.take(parts)?;
            Ok(builder.declare(name_of(name), name.span, None))
        })?;
        let fixpoint = Fixpoint::Greatest
            .dual_if(["mu", "min", "μ"].iter().any(|word| binder.text().starts_with(word)));
        Ok(Kind::Fixpoint(fixpoint, variable, self.body(binder, &[variable], pairs, after)?))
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
