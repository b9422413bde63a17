//! The operands of action formulas.

use super::builder::{Builder, Pair, Parsed, name_of};
use crate::formula::syntax::Kind;
use crate::formula::tokens::Rule;

impl Builder {
    pub fn action(&mut self, action: Pair) -> Parsed<Kind> {
        Ok(match action.rule {
            Rule::tt_or_ff => Kind::Constant(action.text() == "tt"),
            Rule::quoted_label => Kind::Label(name_of(action).into()),
            _ => {
                let calls = action.inner.filter(|part| part.rule != Rule::bar);
                Kind::Action(calls.map(|call| self.call(call)).collect::<Parsed<_>>()?)
            }
        })
    }

    fn call(&mut self, call: Pair) -> Parsed {
        let mut parts = call.inner;
        let (name, mut arguments) = (self.take(&mut parts)?, self.arguments(&mut parts)?);
        while let Some(offer) = self.eat(&mut parts, Rule::offer) {
            arguments.push(self.prefixed(&mut parts, offer.span)?);
        }
        self.add(Kind::Term(name_of(name).into(), arguments), name.span)
    }
}
