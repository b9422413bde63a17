//! The operands of state formulas: atoms and modalities.

use super::builder::{Builder, Namespace, Pair, Pairs, Parsed, name_of};
use crate::diagnostic::Span;
use crate::file::{Format, Role};
use crate::formula::error::{Feature, FormulaError};
use crate::formula::syntax::{Choice, Kind, Tense};
use crate::formula::tokens::{Rule, is_bare_name, is_ctl_prefix, is_number, joined_tenses, tokens};

impl Builder {
    /// A name, whose meaning depends on the binders around it.
    pub fn atom(&mut self, name: Pair, pairs: &mut Pairs) -> Parsed {
        let (text, mcf) = (name.text(), self.is_mcf());
        let kind = match (self.bound(Namespace::Fixpoints, name), text) {
            (Some(variable), _) => return self.recursion(variable, name, pairs),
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
            _ if self.formula.format == Format::Ltl && joined_tenses(text) > 0 => {
                let (tenses, rest) = text.split_at(joined_tenses(text));
                let start = Span { start: name.span.start + tenses.len() as u32, ..name.span };
                let operand = self.add(Kind::Proposition(rest.into()), start)?;
                let node = self.tense_run(tenses, name.span, operand)?;
                return pairs
                    .eat(Rule::arguments)
                    .map_or(Ok(node), |_| Err(self.after_formula(self.taken)));
            }
            _ => {
                self.free_names += 1;
                Kind::Proposition(name_of(name).into())
            }
        };
        let node = self.add(kind, name.span)?;
        pairs.eat(Rule::arguments).map_or(Ok(node), |_| Err(self.after_formula(self.taken)))
    }

    /// The proposition whose name is the text from `first` to the end of its `comparison`, with no
    /// spaces but those between words.
    pub fn comparison(&mut self, first: Pair, comparison: Option<Pair>) -> Parsed<Kind> {
        let span = comparison.map_or(first.span, |last| first.span.to(last.span));
        let (mut name, mut ends_in_word, mut end) = (String::new(), false, span.start);
        for (token, _) in tokens(self.text(), span) {
            let text = &self.formula.source.text[token.start as usize..token.end as usize];
            let is_word =
                text.starts_with(|c: char| c.is_alphanumeric() || c == '_') || is_bare_name(text);
            let is_bound = |space| is_word && self.scope.contains_key(&(space, text.to_owned()));
            if is_bound(Namespace::Data) || is_bound(Namespace::Fixpoints) {
                return Err(FormulaError::ComparedVariable.at(self.place(token)));
            }
            if text == "\"" {
                return Err(FormulaError::UnclosedQuote.at(self.place(token)));
            }
            // The name is printed as it is, and must not hold a comment then. And to an .smv model,
            // `a - b` is not the name `a-b`.
            let fuses = |sign: &&str| name.ends_with(&sign[..1]) && text.starts_with(&sign[1..]);
            let is_apart = token.start > end
                && (name.ends_with('-')
                    || (text == "-" && ends_in_word)
                    || ["//", "/*", "(*"].iter().any(fuses));
            name.extend((is_apart || (is_word && ends_in_word)).then_some(' '));
            name += match text {
                "==" => "=",
                "≠" => "!=",
                "≤" => "<=",
                "≥" => ">=",
                other => other,
            };
            (ends_in_word, end) = (is_word, token.end);
        }
        self.taken = end;
        let is_relation = |part: Pair| matches!(part.rule, Rule::relation | Rule::less);
        let is_condition = match comparison {
            Some(mut comparison) => comparison.inner.any(is_relation),
            None => !name.starts_with(|c: char| c.is_ascii_digit() || c == '-'),
        };
        // `-e spec.mu` is a slip for the file.
        let is_file = Format::of_path(name.as_ref()).and_then(Role::of) == Some(Role::Property);
        if !is_condition || (is_file && self.text().trim() == name) {
            return Err(FormulaError::NoCondition.at(self.place(self.since(span))));
        }
        Ok(Kind::Proposition(name.into()))
    }

    pub fn modality(&mut self, modality: Pair, pairs: &mut Pairs) -> Parsed<Kind> {
        let choice =
            Choice::All.dual_if(matches!(modality.rule, Rule::diamond | Rule::weak_diamond));
        let is_empty = modality.inner.peek().is_none();
        let path = match modality.rule {
            Rule::weak_box | Rule::weak_diamond => self.weak_path(modality)?,
            _ if !is_empty => self.inside(modality, Self::actions)?,
            _ if self.formula.format == Format::Ltl && modality.text() != "<->" => {
                let tense = if choice == Choice::All { Tense::Globally } else { Tense::Finally };
                return Ok(Kind::Unary(tense, self.prefixed(pairs, modality.span)?));
            }
            _ => self.add(Kind::Constant(true), modality.span)?,
        };
        Ok(Kind::Modality(choice, path, self.prefixed(pairs, modality.span)?))
    }

    /// `tau* . r . tau*`, or `tau*` alone. The silent steps have no text of their own.
    fn weak_path(&mut self, modality: Pair) -> Parsed {
        let nowhere = Span { end: modality.span.start, ..modality.span };
        let silence = |this: &mut Self| {
            let tau = this.add_at(Kind::Term("tau".into(), Vec::new()), nowhere)?;
            let action = this.add_at(Kind::Action(vec![tau]), nowhere)?;
            this.add_at(Kind::Star(action), nowhere)
        };
        let before = silence(self)?;
        if modality.inner.peek().is_none() {
            return Ok(before);
        }
        let steps = vec![before, self.inside(modality, Self::actions)?, silence(self)?];
        self.add(Kind::Sequence(steps), modality.span)
    }
}
