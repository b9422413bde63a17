//! An explanation as text: one line for each step, with its remarks below it.

use std::fmt::Write;
use std::sync::Arc;

use serde_json::{Value, json};

use super::paths;
use super::quotation::{LONGEST_QUOTATION, instance, quotation, short};
use super::style::{Palette, one_line};
use super::values::{Visit, add_values, step_text};
use crate::automaton::{Operator, Origin, StateId, TransitionCondition};
use crate::check::Acceptance;
use crate::diagnostic::Place;
use crate::explain::{Explanation, Remark, Step};
use crate::model::{Model, State};

const MOST_PROPOSITIONS: usize = 12;
const MARGIN: &str = "  ";
const MOST_REMARKS: usize = 8;

pub(super) struct Writer<'a> {
    pub acceptance: &'a Acceptance<'a>,
    /// The property's text, as against that of a fairness constraint.
    pub place: &'a Place,
    pub explanation: &'a Explanation,
    /// What the headline calls the property. That this holds or fails needs no remark.
    pub title: &'a str,
    pub palette: Palette,
}

/// As in `--send-->`, or `-->` without an action.
pub(super) fn arrow(action: &str) -> String {
    if action.is_empty() { "-->".into() } else { format!("--{}-->", one_line(action)) }
}

/// As in `--send--> busy {req, grant}`.
pub(super) fn state_text(model: &Model, (state, label): Visit, palette: Palette) -> String {
    let mut line = label.map_or(String::new(), |label| arrow(&model.labels()[label.index()]) + " ");
    line += &palette.strong(&one_line(&model.name(state)));
    let mut holding = model.holding(state);
    let mut names: Vec<String> = holding.by_ref().take(MOST_PROPOSITIONS).map(short).collect();
    names.extend(holding.next().map(|_| "…".to_owned()));
    if !names.is_empty() {
        line += &format!(" {{{}}}", names.join(", "));
    }
    line
}

fn visit(step: &Step) -> Visit {
    (step.state, step.transition.map(|transition| transition.label))
}

impl Writer<'_> {
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.path(0, MARGIN, MARGIN, &mut text);
        let steps = &self.explanation.steps;
        if steps.iter().any(|step| step.incomplete || self.skipped(step) > 0) {
            let hint = match self.acceptance.product().model.valuations() {
                Some(_) => {
                    "`-o trace.csv` writes every step, and `-o evidence.html` lets you explore it"
                }
                None => {
                    "`-o evidence.kripke` writes all of it, and `-o evidence.html` lets you explore it"
                }
            };
            text += &format!("  {}\n", self.palette.faint(hint));
        }
        text
    }

    /// The steps, each with the index of the one that it follows.
    pub fn json(&self) -> Value {
        let model = self.acceptance.product().model;
        let entry = |step: &Step| {
            let loops = step.remarks.iter().find_map(|remark| match remark {
                Remark::Loop { to, .. } => Some(to),
                _ => None,
            });
            let mut entry = json!({
                "step": step.depth,
                "after": step.transition.map(|_| step.parent),
                "action": self.action(step).filter(|action| !action.is_empty()),
                "state": model.name(step.state),
                "loops_to": loops,
                "remarks": self.remarks(step),
            });
            add_values(&mut entry, model, visit(step), self.atoms());
            entry
        };
        self.explanation.steps.iter().map(entry).collect()
    }

    fn action(&self, step: &Step) -> Option<&str> {
        step.transition.map(|t| self.acceptance.product().model.labels()[t.label.index()].as_str())
    }

    fn skipped(&self, step: &Step) -> usize {
        (step.depth - self.explanation.steps[step.parent].depth).saturating_sub(1)
    }

    /// Writes a step and all that follows it. Only branches recurse, and there are few of them.
    fn path(&self, mut index: usize, first_margin: &str, margin: &str, out: &mut String) {
        let mut lead = first_margin;
        loop {
            let step = &self.explanation.steps[index];
            if let skipped @ 1.. = self.skipped(step) {
                let gap = format!(
                    "⋮  {skipped} {} left out",
                    if skipped == 1 { "step" } else { "steps" }
                );
                let _ = writeln!(out, "{lead}{}", self.palette.faint(&gap));
                lead = margin;
            }
            let inner = format!("{margin}{}  ", " ".repeat(step.depth.to_string().len()));
            let _ = writeln!(
                out,
                "{lead}{}  {}",
                self.palette.faint(&step.depth.to_string()),
                self.line(step, &inner)
            );

            let mut branches: Vec<usize> = step.children().collect();
            // A long main line stays at the margin; elsewhere only a lone successor does.
            let goes_on = |next: usize| self.explanation.steps[next].next.is_some();
            let is_main = margin == MARGIN && step.next.is_some_and(goes_on);
            let next =
                branches.pop_if(|_| is_main || (step.children().count() == 1 && !step.incomplete));
            let bar = if branches.is_empty() { "  " } else { "│ " };
            for remark in self.remarks(step) {
                let _ = writeln!(out, "{inner}{bar}{}", self.palette.remark(&remark));
            }
            for (number, &branch) in branches.iter().enumerate() {
                let last = number + 1 == branches.len() && !step.incomplete;
                let (twig, bar) = if last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                self.path(branch, &format!("{inner}{twig}"), &format!("{inner}{bar}"), out);
            }
            if step.incomplete {
                let more =
                    if branches.is_empty() { "  … and so on" } else { "└─ … and more" };
                let _ = writeln!(out, "{inner}{}", self.palette.faint(more));
            }
            let Some(next) = next else { return };
            (index, lead) = (next, margin);
        }
    }

    /// Further lines start with `margin`.
    fn line(&self, step: &Step, margin: &str) -> String {
        let model = self.acceptance.product().model;
        let Some(valuations) = model.valuations() else {
            return state_text(model, visit(step), self.palette);
        };
        let before = step.transition.map(|_| visit(&self.explanation.steps[step.parent]));
        step_text(model, valuations, visit(step), before, self.atoms(), margin)
    }

    fn atoms(&self) -> &[String] {
        &self.acceptance.product().automaton.propositions.raw
    }

    fn remarks(&self, step: &Step) -> Vec<String> {
        let is_last = step.children().next().is_none() && !step.incomplete;
        let is_claim = |remark: &&Remark| {
            matches!(
                remark,
                Remark::Claim(_)
                    | Remark::Instance(_)
                    | Remark::Matched(_)
                    | Remark::Part { .. }
                    | Remark::Fair { .. }
            )
        };
        let ending = step.remarks.iter().find(|remark| matches!(remark, Remark::Loop { .. }));
        let ending = ending.or_else(|| step.remarks.iter().find(|r| is_last && !is_claim(r)));
        let asides = if is_last && ending.is_none() { &step.asides[..] } else { &[] };
        let mut lines: Vec<String> = Vec::new();
        let claims =
            step.remarks.iter().filter(is_claim).filter(|&&it| !self.is_redundant(step, it));
        for remark in claims.chain(asides) {
            if lines.len() == MOST_REMARKS {
                lines.push("…".into());
                break;
            }
            lines.extend(self.remark(step, *remark).filter(|line| !lines.contains(line)));
        }
        lines.extend(ending.and_then(|&remark| self.remark(step, remark)));
        let model = self.acceptance.product().model;
        let is_dead_end = model.valuations().is_none_or(|it| it.is_dead_end(step.state.index()));
        if is_dead_end && model.transitions(step.state).is_empty() {
            let stays =
                if step.remarks.contains(&Remark::Ends) { ", so the path stays here" } else { "" };
            lines.push(format!("a dead end: no transition leaves this state{stays}"));
        }
        lines
    }

    /// Whether a claim was made just before, or is too long to quote and its part comes next.
    fn is_redundant(&self, step: &Step, remark: Remark) -> bool {
        let place = |remark: &Remark| match *remark {
            Remark::Claim(q) => self.origin(q).map(|origin| &origin.place),
            _ => None,
        };
        let Some(own) = place(&remark) else { return false };
        let is_same = |other: &&Place| Arc::ptr_eq(&other.source, &own.source);
        let is_part = |other: &Place| other.span != own.span && own.span.to(other.span) == own.span;
        let before =
            step.transition.map_or(&[][..], |_| &self.explanation.steps[step.parent].remarks);
        (step.children().next().is_some() || step.incomplete) && before.contains(&remark)
            || own.text().len() > LONGEST_QUOTATION
                && step
                    .remarks
                    .iter()
                    .take(4 * MOST_REMARKS)
                    .filter_map(place)
                    .filter(is_same)
                    .any(is_part)
    }

    fn origin(&self, q: StateId) -> Option<&Origin> {
        self.acceptance.product().automaton.states[q].origin.as_ref()
    }

    fn remark(&self, step: &Step, remark: Remark) -> Option<String> {
        let product = self.acceptance.product();
        match remark {
            Remark::Claim(q) => self.claim(q, step.state),
            Remark::Instance(q) => {
                let Origin { name, values, .. } = self.origin(q)?;
                Some(format!("`{}` has {}", short(name.as_ref()?), short(values.as_ref()?)))
            }
            Remark::Matched(q) => {
                let origin = self
                    .origin(q)
                    .filter(|it| matches!(it.operator, Operator::Box | Operator::Diamond))?;
                Some(format!(
                    "this completes the path of `{}`{}",
                    quotation(&origin.place),
                    instance(origin)
                ))
            }
            Remark::Blocked(q) => match *product.condition(q) {
                TransitionCondition::Box(action, _) | TransitionCondition::Diamond(action, _)
                    if !product.model.transitions(step.state).is_empty() =>
                {
                    let action = product.automaton.actions[action].to_string();
                    Some(format!("no transition from here matches `{}`", short(&action)))
                }
                _ => None,
            },
            Remark::Part { quantifier, part, throughout, round } => paths::part(
                &product.automaton.paths[quantifier],
                part,
                throughout,
                round,
                self.title,
            ),
            Remark::Fair { quantifier, pair } => {
                paths::fair(&product.automaton.paths[quantifier], pair)
            }
            Remark::Ends => None,
            Remark::Unfair => Some("no fair path starts here".into()),
            Remark::Loop { to, top } => {
                Some(self.repetition(step, to) + &self.culprit(top, step.state))
            }
            Remark::Again(to)
                if self.explanation.steps.iter().all(|s| s.children().count() < 2) =>
            {
                Some(self.repetition(step, to))
            }
            Remark::Again(to) => {
                let steps = &self.explanation.steps;
                let mut ancestors = std::iter::successors(Some(step.parent), |&at| {
                    (at > 0).then(|| steps[at].parent)
                });
                Some(match ancestors.any(|ancestor| ancestor == to) {
                    true => format!("back at step {}", steps[to].depth),
                    false => format!("as at step {} of another branch", steps[to].depth),
                })
            }
        }
    }

    fn repetition(&self, step: &Step, to: usize) -> String {
        let (from, last) = (self.explanation.steps[to].depth, step.depth);
        match last.saturating_sub(from) {
            0 => "the property turns in a circle without taking a transition".into(),
            1 => format!("back at step {from}: step {last} repeats for ever"),
            _ => format!("back at step {from}: steps {} to {last} repeat for ever", from + 1),
        }
    }

    /// Names the fixpoint that decides a loop, if the user wrote one.
    fn culprit(&self, top: StateId, s: State) -> String {
        let Some(origin) = self.origin(top) else {
            return String::new();
        };
        let text = quotation(&origin.place);
        match (origin.operator, self.acceptance.wins(top, s) != origin.negated) {
            (Operator::Mu, false) => format!(", so `{text}` never comes true"),
            (Operator::Nu, true) => format!(", so `{text}` stays true"),
            _ => String::new(),
        }
    }

    fn claim(&self, q: StateId, s: State) -> Option<String> {
        use Operator::*;
        let origin = self.origin(q)?;
        let (text, holds) =
            (quotation(&origin.place), self.acceptance.wins(q, s) != origin.negated);
        let claim = match (origin.operator, holds) {
            (_, true) if !Arc::ptr_eq(&origin.place.source, &self.place.source) => {
                format!("for fairness, `{text}` holds")
            }
            (AllFinally, false) => format!("from here, `{text}` never comes true"),
            (AllFinally | AllUntil, true) => {
                format!("from here, `{text}` comes true on every path")
            }
            (ExistsFinally | ExistsUntil, false) => {
                format!("from here, no path makes `{text}` come true")
            }
            (ExistsGlobally, true) => format!("from here, `{text}` stays true on this path"),
            (ExistsGlobally, false) => format!("from here, every path breaks `{text}`"),
            (AllGlobally, true) => format!("from here, `{text}` stays true on every path"),
            (AllPaths, true) => format!("from here, `{text}` holds on every path"),
            (ExistsPaths, false) => format!("from here, no path makes `{text}` true"),
            _ if origin.place.text() == self.title.trim() => return None,
            (_, true) => format!("`{text}` holds"),
            (_, false) => format!("`{text}` fails"),
        };
        Some(claim + instance(origin).as_str())
    }
}
