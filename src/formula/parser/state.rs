//! The operands of state formulas: atoms, modalities and CTL.

use super::builder::{Builder, Namespace, Pair, Pairs, Parsed, name_of};
use crate::diagnostic::Span;
use crate::formula::error::Feature;
use crate::formula::syntax::{Choice, Kind, NodeId, Path};
use crate::formula::tokens::{Rule, is_ctl_prefix, is_number};

fn unary_path(operator: &str) -> fn(NodeId) -> Path {
    match operator.chars().next() {
        Some('X' | '○' | '◯') => Path::Next,
        Some('F' | '◇' | '<') => Path::Finally,
        _ => Path::Globally,
    }
}

fn path_quantifier(text: &str) -> Choice {
    Choice::Some.dual_if(text.starts_with(['A', '∀']))
}

impl Builder {
    /// A name, whose meaning depends on the binders around it.
    pub fn atom(&mut self, name: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        let (text, mcf) = (name.text(), self.is_mcf());
        let kind = match (self.bound(Namespace::Fixpoints, name), text) {
            (Some(variable), _) => Kind::Variable(variable),
            _ if !mcf && text.len() == 2 && is_ctl_prefix(text) => {
                return Err(self.expected_formula(name.span.end));
            }
            _ if self.bound(Namespace::Data, name).is_some() => {
                let value = if text == "_" { Kind::Wildcard } else { self.term(name, pairs)? };
                Kind::Val(self.add(value, name.span)?)
            }
            _ if mcf && (matches!(text, "inf" | "sup" | "sum") || is_number(text)) => {
                return Err(self.unsupported(Feature::Quantities, name.span.start));
            }
            (_, "delay" | "yaled") if mcf => {
                return Err(self.unsupported(Feature::Time, name.span.start));
            }
            (_, "tt" | "1") => Kind::Constant(true),
            (_, "ff" | "0") => Kind::Constant(false),
            _ if is_number(text) => return Err(self.expected_formula(name.span.start)),
            _ => {
                self.free_names += 1;
                Kind::Proposition(name_of(name).into())
            }
        };
        match (pairs.eat(Rule::arguments), &kind) {
            (None, _) => Ok(kind),
            (Some(_), Kind::Variable(_)) => Err(self.unsupported(Feature::Parameters, self.taken)),
            (Some(_), _) => {
                self.add(kind, name.span)?;
                Err(self.after_formula(self.taken))
            }
        }
    }

    pub fn modality(&mut self, modality: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        let path = match modality.inner.peek() {
            Some(_) => self.inside(modality, Self::whole)?,
            None => self.add(Kind::Constant(true), modality.span)?,
        };
        let choice = Choice::All.dual_if(modality.rule == Rule::diamond);
        Ok(Kind::Modality(choice, path, self.prefixed(pairs, modality.span)?))
    }

    /// `AG f`, or a run such as `AGEF f`.
    pub fn ctl_run(&mut self, run: Pair, pairs: &mut Pairs) -> Parsed {
        let (text, operand) = (run.text(), self.prefixed(pairs, run.span)?);
        (0..text.len()).step_by(2).try_rfold(operand, |operand, at| {
            let path = unary_path(&text[at + 1..])(operand);
            let start = Span { start: run.span.start + at as u32, ..run.span };
            self.add(Kind::Ctl(path_quantifier(&text[at..]), path), start)
        })
    }

    /// `A G f`, `A(G f)` or `A[f U g]`.
    pub fn ctl(&mut self, pair: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        let mut parts = pair.inner;
        let (quantifier, operator) = (self.take(&mut parts)?, self.take(&mut parts)?);
        let path = match operator.rule {
            Rule::path => self.inside(operator, Self::path)?,
            _ => unary_path(operator.text())(self.prefixed(pairs, pair.span)?),
        };
        Ok(Kind::Ctl(path_quantifier(quantifier.text()), path))
    }

    fn path(&mut self, pairs: &mut Pairs) -> Parsed<Path> {
        if let Some(tense) = self.eat(pairs, Rule::tense) {
            return Ok(unary_path(tense.text())(self.prefixed(pairs, tense.span)?));
        }
        let (left, until, right) = (self.whole(pairs)?, self.take(pairs)?, self.whole(pairs)?);
        Ok(match until.text() {
            "U" => Path::Until(left, right),
            "R" => Path::Release(left, right),
            _ => Path::WeakUntil(left, right),
        })
    }
}
