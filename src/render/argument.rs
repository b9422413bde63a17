//! An argument that there is no model, as sentences: in text, in JSON and on a page.
//!
//! Each step is one sentence, with the user's text between backquotes. The three forms have the same.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::quotation::{instance, quotation, short};
use crate::automaton::{Operator, Origin};
use crate::diagnostic::{Place, counted};
use crate::explain::refutation::{Argument, Claim, Fact, Inference, Statement, Step};
use crate::picture::{Outline, write_outline};

/// A sentence lists no more claims than this.
const MOST_CLAIMS: usize = 6;
const MOST_STATEMENTS: usize = 12;

/// The arguments for one answer: two for an equivalence, and else one.
pub struct Arguments<'a> {
    pub all: &'a [Argument],
    /// What follows, if it is more than that there is no model.
    pub conclusion: Option<&'a str>,
}

struct Sentence {
    kind: &'static str,
    number: usize,
    text: String,
    /// Each with its heading.
    cases: Vec<(String, Vec<Sentence>)>,
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MOST_CLAIMS + 1 {
        let more = format!("{} more", items.len() - MOST_CLAIMS);
        items.truncate(MOST_CLAIMS);
        items.push(more);
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

struct Writer {
    is_linear: bool,
}

impl Writer {
    fn text(origin: &Origin, is_operand: bool) -> String {
        use Operator::*;
        let text = quotation(&origin.place);
        let is_loose = match origin.operator {
            And | Or | Implies | Iff | Mu | Nu | Forall | Exists => true,
            Path | AllPaths => text.contains(' ') && !text.starts_with(['X', 'F', 'G']),
            _ => false,
        };
        let text =
            if is_loose && (is_operand || origin.negated) { format!("({text})") } else { text };
        if origin.negated { format!("!{text}") } else { text }
    }

    /// A claim in the syntax of formulas.
    fn formula(&self, claim: &Claim, is_operand: bool) -> String {
        match claim {
            Claim::Text(origin) => Self::text(origin, is_operand),
            Claim::Before(origin, value) => {
                format!("{}Y {}", if *value { "" } else { "!" }, Self::text(origin, true))
            }
            Claim::Rest(origin) => format!("(the rest of {})", Self::text(origin, true)),
            Claim::Elided => "…".into(),
            Claim::Constant(value) => value.to_string(),
            Claim::Next { is_universal, action, then } => {
                let operator = match (action.as_deref().map(short), is_universal) {
                    (None, _) if self.is_linear => "X ".into(),
                    (None, true) => "AX ".into(),
                    (None, false) => "EX ".into(),
                    (Some(action), true) => format!("[{action}]"),
                    (Some(action), false) => format!("<{action}>"),
                };
                operator + &self.formula(then, true)
            }
            Claim::Junction { is_conjunction, parts } => {
                let parts = Vec::from_iter(parts.iter().map(|it| self.formula(it, true)));
                let text = parts.join(if *is_conjunction { " & " } else { " | " });
                if is_operand && parts.len() > 1 { format!("({text})") } else { text }
            }
        }
    }

    /// A claim as a noun.
    fn name(&self, claim: &Claim) -> String {
        match claim {
            Claim::Text(origin) => format!("`{}`{}", Self::text(origin, false), instance(origin)),
            Claim::Rest(origin) => format!("the rest of `{}`", Self::text(origin, false)),
            other => format!("`{}`", self.formula(other, false)),
        }
    }

    /// A claim as a clause.
    fn clause(&self, claim: &Claim) -> String {
        match claim {
            Claim::Text(origin) if origin.negated => {
                format!("`{}`{} fails", quotation(&origin.place), instance(origin))
            }
            other => format!("{} holds", self.name(other)),
        }
    }

    fn fact(&self, Fact { claim, by }: &Fact) -> String {
        self.clause(claim)
            + &by.as_ref().map_or(String::new(), |by| format!(" (by {})", self.name(by)))
    }

    fn clauses(&self, claims: &[Claim]) -> String {
        listed(claims.iter().map(|it| self.clause(it)).collect())
    }

    fn names(&self, claims: &[Claim]) -> String {
        listed(claims.iter().map(|it| self.name(it)).collect())
    }

    fn sentences(&self, steps: &[Step]) -> Vec<Sentence> {
        steps.iter().map(|step| self.sentence(step)).collect()
    }

    fn sentence(&self, Step { number, inference }: &Step) -> Sentence {
        let (state, next) = if self.is_linear {
            ("position", "the next position")
        } else {
            ("state", "a successor")
        };
        let mut cases = Vec::new();
        let (kind, text) = match inference {
            Inference::Deduce { choice, given, so } => {
                let facts = std::iter::once(choice).chain(given).map(|it| self.fact(it));
                ("deduction", format!("{}, so {}.", listed(facts.collect()), self.clause(so)))
            }
            Inference::Fulfil { choice, so } => {
                let (due, so) = (self.name(&choice.claim), self.clause(so));
                (
                    "eventuality",
                    format!("{due} cannot be put off for ever, so go on to a {state} where {so}."),
                )
            }
            Inference::Cases { choice, cases: all } => {
                cases.extend(
                    all.iter()
                        .map(|it| (format!("If {}:", self.clause(&it.0)), self.sentences(&it.1))),
                );
                ("cases", format!("{}, so there are these cases.", self.fact(choice)))
            }
            Inference::Advance { diamond, to } => {
                let there = if to.is_empty() {
                    String::new()
                } else {
                    format!(" There {}.", self.clauses(to))
                };
                match diamond {
                    Some(diamond) => (
                        "step",
                        format!("{}, so go to such a successor.{there}", self.fact(diamond)),
                    ),
                    None => ("step", format!("Go to {next}.{there}")),
                }
            }
            Inference::Clash(facts) => match &facts[..] {
                [only] => ("clash", format!("But {}, which is impossible.", self.fact(only))),
                all => (
                    "clash",
                    format!(
                        "But {}: a contradiction.",
                        listed(all.iter().map(|it| self.fact(it)).collect())
                    ),
                ),
            },
            Inference::Again { step, put_off } if put_off.is_empty() => {
                ("again", format!("That is ruled out as from step {step} on."))
            }
            Inference::Again { step, put_off } => {
                let (names, one) =
                    (self.names(put_off), if put_off.len() > 1 { "one of " } else { "" });
                (
                    "loop",
                    format!(
                        "That is as before step {step}. Going round like this puts off {one}{names} for ever."
                    ),
                )
            }
            Inference::Circular(claim) => {
                ("loop", format!("But then {} rests on itself alone, for ever.", self.name(claim)))
            }
            Inference::Exhaust { among, cases: all } => {
                let heading = |there: &[Claim]| format!("If at {next} {}:", self.clauses(there));
                cases.extend(all.iter().map(|it| (heading(&it.0), self.sentences(&it.1))));
                let rest = if all.is_empty() { "" } else { ", or to one of these cases" };
                (
                    "cases",
                    format!(
                        "Each of the many ways to meet {} leads to a contradiction{rest}.",
                        self.names(among)
                    ),
                )
            }
            Inference::Fold { situations, then } => {
                let (count, verb) = (
                    counted(*situations, "more situation"),
                    if *situations == 1 { "is" } else { "are" },
                );
                let then = then
                    .as_ref()
                    .map_or(String::new(), |it| format!(" In the last, {}.", self.clauses(it)));
                ("folded", format!("{count} {verb} ruled out in the same way.{then}"))
            }
        };
        Sentence {
            kind,
            number: *number,
            text: text.replacen("the rest", "The rest", usize::from(text.starts_with("the rest"))),
            cases,
        }
    }
}

fn statements(argument: &Argument) -> impl Iterator<Item = (&Statement, (usize, usize))> {
    argument.supposed.iter().take(MOST_STATEMENTS).map(|it| (it, position(&it.place)))
}

fn position(place: &Place) -> (usize, usize) {
    place.source.line_and_column(place.span.start as usize)
}

fn supposition(argument: &Argument) -> Vec<String> {
    let line = |(Statement { place, name, holds }, (line, column)): (&Statement, _)| {
        let name = name.as_ref().map_or(String::new(), |name| format!("{}, ", short(name)));
        let (verb, file) = (if *holds { "holds" } else { "fails" }, short(&place.source.name));
        format!("`{}` {verb} ({name}{file}:{line}:{column})", quotation(place))
    };
    let more = argument.supposed.len().saturating_sub(MOST_STATEMENTS);
    statements(argument)
        .map(line)
        .chain((more > 0).then(|| format!("and {more} more (`--json` gives all)")))
        .collect()
}

fn sentences(argument: &Argument) -> Vec<Sentence> {
    Writer { is_linear: argument.is_linear }.sentences(&argument.steps)
}

fn write_steps(steps: &[Sentence], indent: usize, out: &mut dyn Write) -> io::Result<()> {
    for Sentence { number, text, cases, .. } in steps {
        writeln!(out, "{:indent$}{number}. {text}", "")?;
        for (heading, inside) in cases {
            writeln!(out, "{:indent$}   {heading}", "")?;
            write_steps(inside, indent + 3, out)?;
        }
    }
    Ok(())
}

fn json_steps(steps: &[Sentence]) -> Value {
    let step = |Sentence { kind, number, text, cases }: &Sentence| {
        let mut step = json!({ "number": number, "kind": kind, "text": text });
        if !cases.is_empty() {
            step["cases"] = cases
                .iter()
                .map(|it| json!({ "text": it.0, "steps": json_steps(&it.1) }))
                .collect();
        }
        step
    };
    steps.iter().map(step).collect()
}

fn outline(steps: Vec<Sentence>) -> Vec<Outline> {
    let case = |(text, inside)| Outline { number: None, text, inside: outline(inside) };
    let step = |Sentence { number, text, cases, .. }| Outline {
        number: Some(number),
        text,
        inside: cases.into_iter().map(case).collect(),
    };
    steps.into_iter().map(step).collect()
}

const SUPPOSE: &str = "Suppose that";

impl Arguments<'_> {
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for argument in self.all {
            for (index, line) in supposition(argument).iter().enumerate() {
                writeln!(
                    out,
                    "  {:>1$} {line}",
                    if index == 0 { SUPPOSE } else { "and" },
                    SUPPOSE.len()
                )?;
            }
            write_steps(&sentences(argument), 2, out)?;
        }
        self.conclusion.map_or(Ok(()), |it| writeln!(out, "  So {it}."))
    }

    pub fn json(&self) -> Value {
        let argument = |argument: &Argument| {
            let places = Vec::from_iter(argument.supposed.iter().map(|it| it.place.clone()));
            let is_one_text =
                places.windows(2).all(|it| std::sync::Arc::ptr_eq(&it[0].source, &it[1].source));
            let positions = match is_one_text {
                true => Vec::from_iter(Place::lines_and_columns(&places)),
                false => places.iter().map(position).collect(),
            };
            let part = |(Statement { place, name, holds }, (line, column)): (
                &Statement,
                (usize, usize),
            )| {
                let file = &place.source.name;
                json!({ "text": place.text(), "file": file, "line": line, "column": column, "name": name, "holds": holds })
            };
            let conflict: Value = argument.supposed.iter().zip(positions).map(part).collect();
            json!({ "conflict": conflict, "steps": json_steps(&sentences(argument)) })
        };
        self.all.iter().map(argument).collect()
    }

    pub fn write_page(&self, title: &str, out: &mut dyn Write) -> io::Result<()> {
        let plain = |text| Outline { number: None, text, inside: Vec::new() };
        let section = |argument: &Argument| {
            let inside = supposition(argument).into_iter().map(plain).collect();
            let mut items = vec![Outline { inside, ..plain(SUPPOSE.into()) }];
            items.extend(outline(sentences(argument)));
            items
        };
        let mut sections = Vec::from_iter(self.all.iter().map(section));
        sections.extend(self.conclusion.map(|it| vec![plain(format!("So {it}."))]));
        write_outline(title, &sections, out)
    }
}
