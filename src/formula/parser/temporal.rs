//! Path operators and their quantifiers.
//!
//! A quantifier directly before one operator of CTL on state formulas becomes a [`Kind::Ctl`], however
//! it is spelled. Any other becomes a [`Kind::Paths`].

use super::builder::{Builder, Pair, Pairs, Parsed};
use crate::diagnostic::{Diagnostic, Span, abridged};
use crate::file::Format;
use crate::formula::error::FormulaError;
use crate::formula::syntax::{Choice, Kind, Link, NodeId, Path, Tense};
use crate::formula::tokens::Rule;

fn tense(operator: &str) -> Tense {
    match operator.chars().next() {
        Some('X' | '○' | '◯' | '(' | 'n') => Tense::Next,
        Some('F' | '◇' | '<' | 'e') => Tense::Finally,
        Some('Y') => Tense::Yesterday,
        Some('Z') => Tense::WeakYesterday,
        Some('O') => Tense::Once,
        Some('H') => Tense::Historically,
        _ => Tense::Globally,
    }
}

pub fn link(operator: &str) -> Link {
    match operator {
        "R" | "V" | "release" => Link::Release,
        "W" | "weakuntil" => Link::WeakUntil,
        "M" => Link::StrongRelease,
        "S" => Link::Since,
        "T" => Link::Trigger,
        _ => Link::Until,
    }
}

fn path_quantifier(text: &str) -> Choice {
    Choice::Some.dual_if(text.starts_with(['A', '∀']))
}

/// The part of `span` from so many bytes on.
fn from(span: Span, offset: usize) -> Span {
    Span { start: span.start + offset as u32, ..span }
}

impl Builder {
    /// A prefix operator of `grammar/temporal.pest`, with its operand.
    pub fn temporal(&mut self, pair: Pair, pairs: &mut Pairs) -> Parsed {
        let (text, mut parts) = (pair.text(), pair.inner);
        match pair.rule {
            Rule::ctl_pair | Rule::ctl_pairs => {
                let (last, bounds) = (text.len() - 2, pairs.eat(Rule::bounds));
                let node =
                    self.tensed(&text[last + 1..], bounds, from(pair.span, last + 1), pairs)?;
                let node =
                    self.quantify(path_quantifier(&text[last..]), node, from(pair.span, last))?;
                (0..last).step_by(2).try_rfold(node, |node, at| {
                    let node =
                        self.tense_run(&text[at + 1..at + 2], from(pair.span, at + 1), node)?;
                    self.quantify(path_quantifier(&text[at..]), node, from(pair.span, at))
                })
            }
            Rule::quantified_tense => {
                let (_, operator) = (self.take(&mut parts)?, self.take(&mut parts)?);
                let node = self.tensed(operator.text(), parts.next(), operator.span, pairs)?;
                self.quantify(path_quantifier(text), node, pair.span)
            }
            Rule::path_quantifier => {
                let node = self.prefixed(pairs, pair.span)?;
                if !self.formula.is_path(node)
                    && pairs.peek().is_some_and(|it| it.rule == Rule::link)
                {
                    let help =
                        format!("put brackets around what it is about, as in `{text}[p U q]`");
                    let warning =
                        Diagnostic::warning("this quantifier takes only the next operand");
                    self.warn(
                        warning.at(self.place(self.since(pair.span)), "it ends here").help(help),
                    );
                }
                self.quantify(path_quantifier(text), node, pair.span)
            }
            Rule::bounded => self.tensed(text, Some(pair), pair.span, pairs),
            Rule::tense_run => {
                let operand = self.prefixed(pairs, pair.span)?;
                self.tense_run(text, pair.span, operand)
            }
            _ => self.tensed(text, None, pair.span, pairs),
        }
    }

    /// One operator, with the numbers in `bounds` if it has any, and its operand.
    fn tensed(
        &mut self,
        operator: &str,
        bounds: Option<Pair>,
        at: Span,
        pairs: &mut Pairs,
    ) -> Parsed {
        let Some(bounds) = bounds else {
            let operand = self.prefixed(pairs, at)?;
            return self.add(Kind::Unary(tense(operator), operand), at);
        };
        let numbers = bounds.inner.descendants().filter(|part| part.rule == Rule::number);
        let numbers: Result<Vec<u32>, _> = numbers.map(|it| it.text().parse()).collect();
        let range = match (tense(operator), numbers.as_deref()) {
            (Tense::Next, Ok(&[only])) => [only, only],
            (Tense::Finally | Tense::Globally, Ok(&[least, most])) if least <= most => {
                [least, most]
            }
            _ => return Err(FormulaError::Bounds.at(self.place(bounds.span))),
        };
        let choice = Choice::Some.dual_if(tense(operator) == Tense::Globally);
        let operand = self.prefixed(pairs, at)?;
        self.add(Kind::Bounded(choice, range, operand), at)
    }

    /// One operator for each letter, the first of which stands at the start of `at`.
    pub fn tense_run(&mut self, letters: &str, at: Span, operand: NodeId) -> Parsed {
        (0..letters.len()).try_rfold(operand, |operand, index| {
            self.add(Kind::Unary(tense(&letters[index..]), operand), from(at, index))
        })
    }

    /// Puts a quantifier, which stands at `start`, before the last node.
    pub fn quantify(&mut self, choice: Choice, node: NodeId, start: Span) -> Parsed {
        let kind = self.formula.kind(node);
        let path = match *kind {
            _ if kind.operands().iter().any(|&operand| self.formula.is_path(operand)) => None,
            Kind::Unary(Tense::Next, f) => Some(Path::Next(f)),
            Kind::Unary(Tense::Finally, f) => Some(Path::Finally(f)),
            Kind::Unary(Tense::Globally, f) => Some(Path::Globally(f)),
            Kind::Binary(Link::Until, f, g) => Some(Path::Until(f, g)),
            Kind::Binary(Link::Release, f, g) => Some(Path::Release(f, g)),
            Kind::Binary(Link::WeakUntil, f, g) => Some(Path::WeakUntil(f, g)),
            _ => None,
        };
        let Some(path) = path else { return self.add(Kind::Paths(choice, node), start) };
        self.truncate(node);
        self.add(Kind::Ctl(choice, path), start)
    }

    /// `A[f]` or `A(f)`.
    pub fn quantified_path(&mut self, pair: Pair) -> Parsed {
        let mut parts = pair.inner;
        let (quantifier, path) = (self.take(&mut parts)?, self.take(&mut parts)?);
        let node = self.inside(path, Self::path)?;
        if !self.formula.is_path(node) {
            self.refuse_missing_spaces(quantifier, path)?;
        }
        self.quantify(path_quantifier(quantifier.text()), node, pair.span)
    }

    /// One `U`, `R` or `W` between two state formulas is the loosest operator here. Whether they are
    /// state formulas shows only once they are built, so the other reading is a second attempt.
    fn path(&mut self, pairs: &mut Pairs) -> Parsed {
        let first = pairs.peek().expect("the grammar has an operand or a mistake here");
        let mut links = { *pairs }.filter(|pair| pair.rule == Rule::link);
        if let (Some(until), None) = (links.next(), links.next())
            && matches!(until.text(), "U" | "R" | "W")
            && !self.tight_links.contains(&until.span)
        {
            let (mark, start) = (self.mark(), *pairs);
            let outer = self.loosest_link.replace(until.span);
            let left = self.whole(pairs)?;
            self.loosest_link = outer;
            if self.take(pairs)?.span == until.span {
                let right = self.whole(pairs)?;
                if !self.formula.is_path(left) && !self.formula.is_path(right) {
                    return self.add(Kind::Binary(link(until.text()), left, right), first.span);
                }
            }
            self.tight_links.insert(until.span);
            self.roll_back(mark);
            *pairs = start;
        }
        let node = self.whole(pairs)?;
        match *self.formula.kind(node) {
            Kind::Bounded(_, _, operand)
                if first.rule == Rule::bounded
                    && first.text().starts_with('X')
                    && !self.formula.is_path(operand) =>
            {
                self.truncate(node);
                self.next_and_box(first, operand)
            }
            _ => Ok(node),
        }
    }

    /// `A(X[3] f)` is `AX [3]f`, as `A(X[a] f)` is `AX [a]f`.
    fn next_and_box(&mut self, bounded: Pair, operand: NodeId) -> Parsed {
        let number = { bounded.inner }.last().expect("it has a number");
        let term = self.add_at(Kind::Term(number.text().into(), Vec::new()), number.span)?;
        let action = self.add_at(Kind::Action(vec![term]), number.span)?;
        let start = from(bounded.span, bounded.text().find('[').unwrap_or_default());
        let modality = self.add(Kind::Modality(Choice::All, action, operand), start)?;
        self.add(Kind::Unary(Tense::Next, modality), bounded.span)
    }

    /// Typesetting leaves out the spaces of `E[req U ack]`.
    fn refuse_missing_spaces(&self, quantifier: Pair, path: Pair) -> Parsed<()> {
        for name in path.inner.filter(|pair| pair.rule == Rule::name) {
            let text = name.text();
            let is_link = |&(at, _): &(usize, &str)| {
                let is_small = |c: char| c.is_lowercase() || c.is_numeric();
                text[..at].ends_with(is_small) && text[at + 1..].starts_with(is_small)
            };
            if let Some((at, link)) = text.match_indices(['U', 'R', 'W']).find(is_link) {
                let split = (name.span.start - path.span.start) as usize + at;
                let (before, after) = (&path.text()[..split], &path.text()[split + 1..]);
                let mended = format!("{}{before} {link} {after}", quantifier.text());
                let error = FormulaError::MissingSpaces { mended: abridged(&mended).into_owned() };
                return Err(error.at(self.place(name.span)));
            }
        }
        Ok(())
    }

    /// `f ~> g`, which is `AG (f -> AF g)`. The last node is `g`.
    pub fn leads_to(&mut self, f: NodeId, g: NodeId, start: Span) -> Parsed {
        let (goal, is_path) =
            (self.formula.nodes[g].span, self.formula.is_path(f) || self.formula.is_path(g));
        let finally = if is_path {
            Kind::Unary(Tense::Finally, g)
        } else {
            Kind::Ctl(Choice::All, Path::Finally(g))
        };
        let finally = self.add_at(finally, goal)?;
        let implication = self.add(Kind::Implies(f, finally), start)?;
        let always = self.add(Kind::Unary(Tense::Globally, implication), start)?;
        if is_path { Ok(always) } else { self.quantify(Choice::All, always, start) }
    }

    /// The tools whose files these are have no constants `tt` and `ff`, so in an `.ltl` file with a
    /// path operator they are names.
    pub fn free_abbreviations(&mut self) {
        let formula = &mut self.formula;
        if formula.format != Format::Ltl || !formula.nodes.indices().any(|it| formula.is_path(it)) {
            return;
        }
        let (mut pending, mut first) = (vec![formula.root], None);
        while let Some(node) = pending.pop() {
            let place = formula.place(node);
            match *formula.kind(node) {
                Kind::Constant(value) if matches!(place.text(), "tt" | "ff") => {
                    formula.nodes[node].kind = Kind::Proposition(place.text().into());
                    first = Some((place, value));
                }
                Kind::Modality(_, _, operand) => pending.push(operand),
                Kind::Step(_) | Kind::Val(_) => {}
                ref other => pending.extend(other.operands()),
            }
        }
        if let Some((place, value)) = first {
            let note = Diagnostic::note(format!("`{}` is read as a proposition", place.text()));
            let help = format!("in an .ltl file, the constant is `{value}`");
            self.warn(note.at(place, "a name").help(help));
        }
    }

    /// A whole property. A path formula is about all paths.
    pub fn property(&mut self, pairs: &mut Pairs) -> Parsed {
        let node = self.whole(pairs)?;
        if !self.formula.is_path(node) {
            return Ok(node);
        }
        self.add_at(Kind::Paths(Choice::All, node), self.formula.nodes[node].span)
    }
}
