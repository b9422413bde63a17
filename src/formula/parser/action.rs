//! The operands of action formulas.

use super::builder::{Builder, Pair, Pairs, Parsed, name_of};
use crate::formula::syntax::Kind;
use crate::formula::tokens::Rule;

impl Builder {
    /// What stands between brackets. A `-` before a set takes all of it.
    pub fn actions(&mut self, pairs: &mut Pairs) -> Parsed {
        let is_set = { *pairs }.any(|pair| pair.rule == Rule::one_of);
        let Some(minus) = is_set.then(|| self.eat(pairs, Rule::all_but)).flatten() else {
            return self.whole(pairs);
        };
        let set = self.whole(pairs)?;
        self.add(Kind::Not(set), minus.span)
    }

    pub fn action(&mut self, action: Pair) -> Parsed<Kind> {
        Ok(match action.rule {
            Rule::tt_or_ff => Kind::Constant(action.text() == "tt"),
            Rule::quoted_label => Kind::Label(name_of(action).into()),
            Rule::regex => Kind::Regex(action.text()["re\"".len()..action.text().len() - 1].into()),
            _ => {
                let calls = action.inner.filter(|part| part.rule != Rule::bar);
                Kind::Action(calls.map(|call| self.call(call)).collect::<Parsed<_>>()?)
            }
        })
    }

    fn call(&mut self, call: Pair) -> Parsed {
        if call.rule == Rule::ellipsis {
            self.taken = call.span.end;
            return self.add(Kind::Rest, call.span);
        }
        let mut parts = call.inner;
        let (name, mut arguments) = (self.take(&mut parts)?, self.arguments(&mut parts)?);
        while let Some(offer) = self.eat(&mut parts, Rule::offer) {
            arguments.push(self.prefixed(&mut parts, offer.span)?);
        }
        self.add(Kind::Term(name_of(name).into(), arguments), name.span)
    }
}
